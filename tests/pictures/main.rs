//! The formats DOT, SVG and HTML, and `--changes`, through the real binary.

mod changes;
mod graphs;
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/harness.rs"]
mod harness;
mod page;
#[path = "../tools/mod.rs"]
mod tools;

use harness::{Folder, LAMP, Run};

/// A fluent, a value, an action and a label whose names mean something in DOT, XML or HTML.
const ODD: &str = "\
:- sorts name.
:- objects '</script><b>', '<!--<script>', 'a\"b', 'c\\\\N', '&amp;]]>', 'größe雪', 'x\u{1}\u{FFFF}' :: name.
:- variables N :: name.
:- constants at :: inertialFluent(name); is(name) :: sdFluent; go(name) :: exogenousAction.
go(N) causes at=N.
caused is(N) if at=N.
default -is(N).
noconcurrency.
:- query label :: '</title><i>&\"'; maxstep :: 1..1; 0: at='</script><b>'.
";

/// 2^30 states, in which `show` can tell just the first switch.
const SWITCHES: &str = "\
:- sorts switch. :- objects 1..30 :: switch. :- variables S :: switch.
:- constants on(switch) :: inertialFluent; flip(switch) :: exogenousAction.
flip(S) causes on(S) if -on(S).
flip(S) causes -on(S) if on(S).
noconcurrency.
";

const COUNTER: &str = "\
:- sorts number. :- objects 0..200 :: number. :- variables N :: number.
:- constants count :: inertialFluent(number); fresh, idle :: inertialFluent; add :: action.
caused add.
add causes count=N+1 if count=N where N<200.
add causes -fresh.
:- query label :: up; maxstep :: 2..2; 0: count=0 & fresh & idle.
";

fn run(arguments: &str) -> Run {
    let files = [("lamp", LAMP), ("odd", ODD), ("switches", SWITCHES), ("counter", COUNTER)];
    files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text)).run(arguments)
}

fn document(arguments: &str) -> String {
    let run = run(arguments);
    assert_eq!(run.status, 0, "{arguments}: {}", run.err);
    run.out
}

/// The names of `ODD` as the JSON format has them.
fn odd_names() -> Vec<String> {
    let json: serde_json::Value =
        serde_json::from_str(&document("odd query=states all --format=json")).unwrap();
    let solutions = json["solutions"].as_array().unwrap().iter();
    let names: Vec<_> =
        solutions.map(|it| it["states"][0]["at"].as_str().unwrap().into()).collect();
    assert_eq!(names.len(), 7);
    names
}

const ODD_QUERY: &str = "odd query=</title><i>&\" all";

#[test]
fn what_has_no_picture_is_refused() {
    for option in ["--format=dot", "--format=svg", "--format=html", "--changes"] {
        for (arguments, cause) in
            [("queens.lp", "plain ASP"), ("lamp query=on --to-grounder", "earlier stage")]
        {
            let run = run(&format!("{arguments} {option}"));
            assert_eq!((run.status, &*run.out), (2, ""));
            assert!(run.err.contains(option) && run.err.contains(cause), "{}", run.err);
        }
    }
    for (arguments, status, cause) in [
        ("lamp --format=svg", 2, "needs a query"),
        ("lamp query=on --format=dot --changes", 2, "is for text"),
        ("missing query=on --format=html", 1, "missing"),
    ] {
        let run = run(arguments);
        assert_eq!((run.status, &*run.out), (status, ""));
        assert!(run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn saved_answers_give_the_same_output() {
    let answers = document("lamp query=on minstep=3 all --to-solver");
    let folder = Folder::new().with("answers", answers);
    for option in ["--format=dot", "--format=svg", "--format=html"] {
        let resumed = folder.run(&format!("answers --from-post-processor query=on {option}"));
        assert_eq!(resumed.out, document(&format!("lamp query=on minstep=3 all {option}")));
        assert!(resumed.err.starts_with("SATISFIABLE"), "{}", resumed.err);
    }
}
