//! Errors, limits and their exit statuses.

use crate::harness::{Folder, LAMP, lamp, run};

#[test]
fn a_mistake_in_a_file_is_shown_in_its_line() {
    let run = Folder::new()
        .with("lamp", LAMP.replace("flip causes -lit", "flip causes -litt"))
        .run("lamp query=on");
    run.assert_error(
        1,
        &["undeclared identifier", "lamp:3:14", "flip causes -litt if lit.", "`lit`"],
    );
    assert_eq!(run.out, "");
}

#[test]
fn unreadable_files_are_faulty_input() {
    let folder = Folder::new()
        .with("lamp.cp", LAMP)
        .with("picture", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
        .with("sub/x", "");
    folder.run("lamp").assert_error(1, &["cannot read `lamp`", "did you mean `lamp.cp`?"]);
    folder.run("bw-tset").assert_error(1, &["did you mean `bw-test`?"]);
    folder.run("picture").assert_error(1, &["not plain text"]);
    folder.run("sub").assert_error(1, &["cannot read `sub`"]);
    folder.pipe(":- include 'gone'.", "-").assert_error(1, &["`gone`", "<stdin>:1:"]);
}

#[test]
fn a_faulty_command_line_has_status_two() {
    run("").assert_error(2, &["no input file"]);
    run("bw-test query=simpel").assert_error(2, &["no query `simpel`", "did you mean `simple`?"]);
    for (arguments, phrase) in [
        ("--frobnicate", "--frobnicate"),
        ("query=on maxstep=-1", "`-1`"),
        ("query=on maxstep=99999999999", "99999999999"),
        ("query=on maxstep=5..2", "no length to try"),
        ("query=", "needs a value"),
        ("-c n", "NAME=VALUE"),
        ("--language=cobol", "bc+"),
        ("--time-limit=soon", "seconds"),
        ("--check --to-translator", "cannot be used with"),
    ] {
        lamp(arguments).assert_error(2, &[phrase]);
    }
}

#[test]
fn a_definition_that_nothing_uses_gets_a_warning() {
    let run = lamp("query=on maxsteps=5 maxAdditive=3");
    assert_eq!((run.shape(), run.err.matches("Warning").count()), ((1, 1), 1));
    assert!(run.err.contains("did you mean `maxstep`?"), "{run:?}");
}

#[test]
fn the_time_limit_reports_the_lengths_ruled_out() {
    // The shortest plan has a billion moves.
    let run = run("hanoi-test query=move disks=30 --time-limit 2");
    assert_eq!(run.status, 3, "{run:?}");
    assert!(run.out.contains("\nUNKNOWN\nModels       : 0+\n"), "{run:?}");
    assert!(run.out.contains("Ruled out    : lengths 0.."), "{run:?}");
}

#[cfg(unix)]
#[test]
fn an_interrupt_still_prints_the_verdict() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::new().with("lamp", LAMP);
    let mut child = folder.command("lamp query=on maxstep=60..60 all").spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "Solution: 2"));
    crate::harness::interrupt(&child);
    let models = lines.filter(|line| line.starts_with("Models")).last().unwrap();
    assert!(models.ends_with('+'), "{models}");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
