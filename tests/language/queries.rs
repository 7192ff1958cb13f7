use crate::harness::{Case, case};

/// A counter that `up` raises by one, so the last `n` shows how often it did.
fn counter(items: &str) -> Case {
    case(format!(
        ":- constants n :: inertialFluent(0..9); up :: exogenousAction.
         :- variables N :: 0..9; T :: step; A :: astep; K :: 0..20.
         up causes n=N+1 if n=N.
         :- query 0: n=0; {items}."
    ))
}

fn lengths(case: Case) -> Vec<usize> {
    case.solve("0").iter().map(|history| history.matches("n=").count() - 1).collect()
}

#[test]
fn the_dialect_decides_what_one_number_means() {
    assert_eq!(lengths(counter("maxstep :: 1+1")), [0]);
    assert_eq!(lengths(counter("maxstep :: 1+1").ccalc()), [2; 4]);
    assert_eq!(lengths(counter("maxstep: n=3")), [3]);
    assert_eq!(lengths(counter("maxstep: n=3").ccalc()), [0; 0]);
    assert_eq!(lengths(counter("maxstep :: 1..infinity; maxstep: n=3").ccalc()), [3]);
}

#[test]
fn a_length_is_tried_only_if_the_named_steps_exist() {
    assert_eq!(lengths(counter("2: n=0")), [2]);
    assert_eq!(lengths(counter("2:-up; 2: n=0")), [3]);
}

#[test]
fn a_variable_speaks_only_of_steps_that_exist() {
    for item in [
        "T: up",
        "A: up",
        "K: up",
        "-(K: -up)",
        "(T+1: n) = (T: n)+1",
        "T<maxstep ->> T: up",
        "[/\\K | K: n=K]",
    ] {
        assert_eq!(
            counter(&format!("maxstep :: 2..2; {item}")).solve("0"),
            ["0: n=0 ACTIONS: up 1: n=1 ACTIONS: up 2: n=2"],
            "{item}"
        );
    }
    assert_eq!(lengths(counter("maxstep :: 2..2; [\\/T | T: up]")).len(), 3);
    assert_eq!(lengths(counter("maxstep :: 2..2; [\\/K | -(K: up)]")).len(), 3);
}

#[test]
fn stamps_combine() {
    assert_eq!(lengths(counter("maxstep :: 2..2; (0: up) ++ (1: up)")).len(), 3);
    assert_eq!(lengths(counter("maxstep :: 0..5; maxstep-1: n=2, up")), [3]);
    assert_eq!(lengths(counter("(0: n) \\= (maxstep: n)")), [1]);
}

#[test]
fn a_fixed_length_holds_for_all_queries() {
    let text =
        ":- maxstep :: 2. :- constants p :: inertialFluent; c :: step. c=maxstep. :- query 0: p.";
    assert_eq!(case(text).solve("0"), ["c=2 0: p 1: p 2: p"]);
    assert_eq!(case(text).solve("sat").len(), 2);
}

#[test]
fn the_first_of_two_equal_labels_wins() {
    let text =
        ":- constants p :: simpleFluent. :- query label :: q; 0: p. :- query label :: q; 0: -p.";
    assert_eq!(case(text).solve("q"), ["0: p"]);
}

#[test]
fn a_stamp_keeps_its_variable() {
    assert_eq!(lengths(counter("maxstep :: 2..2; K: [/\\K | n=0]")), [2]);
    assert_eq!(lengths(counter("A: up & 1=2")), [0]);
}
