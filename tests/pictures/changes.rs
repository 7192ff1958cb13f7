use crate::document;
use crate::harness::Folder;

fn steps(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.strip_prefix('\t')).collect()
}

#[test]
fn a_step_lists_what_changed() {
    let expected = [
        "0:  count=0 fresh idle",
        "ACTIONS:  add",
        "1:  count=1 -fresh",
        "ACTIONS:  add",
        "2:  count=2",
    ];
    assert_eq!(steps(&document("counter query=up --changes")), expected);
}

#[test]
fn a_value_that_would_not_print_is_a_change_too() {
    let text = "\
        :- sorts thing. :- objects key, none :: thing.
        :- constants held :: inertialFluent(thing); drop :: exogenousAction.
        drop causes held=none.
        :- query label :: q; maxstep :: 2..2; 0: held=key & drop; 1: -drop.";
    for (show, change) in [("", "1:  held=none"), (":- show held=key.", "1:  held\\=key")] {
        let run = Folder::new().with("hand", format!("{text}{show}")).run("hand query=q --changes");
        assert_eq!(steps(&run.out), ["0:  held=key", "ACTIONS:  drop", change, "2:"], "{run:?}");
    }
}
