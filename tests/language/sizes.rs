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
