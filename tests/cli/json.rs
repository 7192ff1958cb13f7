//! `--format=json`.

use crate::harness::{Folder, LAMP, lamp, run};
use crate::schema::document;
use serde_json::json;

#[test]
fn a_solution_has_typed_values() {
    let text = r#":- sorts s. :- objects 'a"b', 7 :: s.
        :- constants c, d :: s; p :: inertialFluent; a :: exogenousAction; n :: attribute(1..1) of a.
        c='a"b'. d=7. :- query maxstep :: 1..1; 0: -p, -a."#;
    let answer = document(&Folder::new().pipe(text, "- query=0 all --format json").out);
    let expected = json!([{
        "rigid": {"c": "'a\"b'", "d": 7},
        "states": [{"p": false}, {"p": false}],
        "actions": [{"a": false, "n": "none"}],
    }]);
    assert_eq!(answer["solutions"], expected);
    let rest = json!([answer["result"], answer["query"], answer["steps"], answer["complete"]]);
    assert_eq!(rest, json!(["SATISFIABLE", "0", 1, true]));
}

#[test]
fn the_verdict_and_the_count_are_those_of_the_text() {
    for (arguments, result, count, complete) in [
        ("minstep=4 all", "SATISFIABLE", 8, true),
        ("minstep=4 3", "SATISFIABLE", 3, false),
        ("maxstep=0", "UNSATISFIABLE", 0, true),
    ] {
        let answer = document(&lamp(&format!("query=on --format=json {arguments}")).out);
        assert_eq!(answer["solutions"].as_array().unwrap().len(), count);
        assert_eq!(json!([answer["result"], answer["complete"]]), json!([result, complete]));
    }
}

#[test]
fn every_failure_is_a_document() {
    let overflow = format!("{LAMP}:- variables N :: 1..2. caused lit where (N+2)*2000000000 > 1.");
    let folder = Folder::new().with("lamp", LAMP).with("overflow", overflow);
    for (arguments, status, phrase) in [
        ("", 2, "no input file"),
        ("lamp --frobnicate", 2, "--frobnicate"),
        ("lamp query=on maxstep=x", 2, "`x`"),
        ("lamp query=off", 2, "no query `off`"),
        ("lamp --to-translator", 2, "earlier stage"),
        ("gone query=on", 1, "cannot read"),
        ("overflow query=on", 1, "overflow"),
    ] {
        let run = folder.run(&format!("{arguments} --format=json"));
        run.assert_error(status, &[phrase]);
        let failure = document(&run.out);
        assert_eq!(failure["result"], "ERROR");
        assert!(failure["diagnostics"][0]["message"].as_str().unwrap().contains(phrase), "{run:?}");
    }
}

#[test]
fn a_diagnostic_has_its_place() {
    let folder = Folder::new().with("lamp", LAMP.replace("causes -lit", "causes -litt"));
    let error = &document(&folder.run("--format=JSON lamp query=on").out)["diagnostics"][0];
    let place = json!([error["severity"], error["file"], error["line"], error["column"]]);
    assert_eq!(place, json!(["error", "lamp", 3, 14]));
    let warned = document(&lamp("query=on unused=1 --format=json").out);
    assert_eq!(warned["diagnostics"][0]["severity"], "warning");
}

#[test]
fn checking_and_listing_are_documents_too() {
    assert_eq!(document(&lamp("--check --format=json").out)["result"], "OK");
    for arguments in ["--format=json", "--format=json --automated"] {
        let first = json!({"label": "on", "minstep": 0, "maxstep": 9, "built_in": false});
        assert_eq!(document(&lamp(arguments).out)["queries"][0], first);
    }
}

#[test]
fn statistics_name_the_largest_law() {
    let text = format!(
        "{LAMP}:- variables N :: 1..500.\n:- constants p(1..500) :: sdFluent.\n\
        default -p(N).\ncaused p(N) if lit."
    );
    let folder = Folder::new().with("lamp", text);
    let answer = document(&folder.run("lamp query=on --stats --format=json").out);
    let laws = answer["statistics"]["laws"].as_array().unwrap();
    let law = laws.iter().find(|law| law["line"] == 8).unwrap();
    // One instance for each N in each of the two states, unless the grounder can spare the first.
    assert!(law["instances"] == 1000 || law["instances"] == 500, "{law}");
    assert!(laws.is_sorted_by_key(|law| -law["instances"].as_i64().unwrap()));
    assert!(answer["statistics"]["stages"][1]["rules"].as_u64() > Some(500));
    let text = folder.run("lamp query=on --stats").out;
    assert!(text.contains("lamp:8  caused p(N) if lit") && text.contains("  grounder  "), "{text}");
}

#[test]
fn the_time_limit_leaves_a_whole_document() {
    let run = run("hanoi-test query=move disks=30 --time-limit=1 --format=json");
    let answer = document(&run.out);
    assert_eq!(
        json!([run.status, answer["result"], answer["stopped"]]),
        json!([3, "UNKNOWN", "time-limit"])
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_a_whole_document() {
    use std::io::Read;
    let folder = Folder::new().with("lamp", LAMP);
    let mut child =
        folder.command("lamp query=on maxstep=60..60 all --format=json").spawn().unwrap();
    let (mut output, mut text) = (child.stdout.take().unwrap(), String::new());
    output.by_ref().take(5000).read_to_string(&mut text).unwrap();
    crate::harness::interrupt(&child);
    output.read_to_string(&mut text).unwrap();
    let answer = document(&text);
    assert_eq!(json!([answer["result"], answer["stopped"]]), json!(["SATISFIABLE", "interrupt"]));
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
