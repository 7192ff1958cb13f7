//! Descriptions so long that a quadratic pass would take minutes.

use crate::harness::case;
use cplus2asp::ErrorKind;

const SIZE: usize = 20_000;

fn list(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..SIZE).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_long_table_of_macros() {
    let table = list(";", |n| format!("m(o{n}) -> {n}"));
    let uses = list("&", |n| format!("m(o{n})={n}"));
    let text = format!(":- macros {table}. :- constants p :: boolean. caused p where {uses}.");
    assert_eq!(case(text).states(), ["p"]);
}

#[test]
fn a_long_head_is_split_unless_its_body_is_long_too() {
    let names = list(",", |n| format!("p{n}"));
    let constants = format!(":- constants {names} :: boolean. :- show {names}.");
    assert_eq!(case(format!("{constants} caused {names}.")).warnings(), [""; 0]);
    let error = case(format!("{constants} caused {names} if {names}.")).load().err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_law_with_too_many_instances_is_named_unless_its_variables_are_narrowed() {
    let law = |text: &str| {
        case(format!(
            ":- constants p(0..999) :: inertialFluent; r(0..999) :: boolean.
             :- variables W, X, Y, Z :: 0..999. default -r(X). r(1).\n{text}."
        ))
    };
    for text in ["constraint p(X) & p(Y) & p(Z) ->> X*Y > Z*W", "caused p(0) where W*X = Y*Z"] {
        let error = law(text).load().err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_eq!(error.messages()[0].location().unwrap().line, 3);
    }
    for text in
        ["caused p(W) if r(X) & r(Y) & W*X = Y*Z", "caused p(W) where X=W & Y=W & W*X = Y*Z"]
    {
        assert!(law(text).load().is_ok(), "{text}");
    }
}
