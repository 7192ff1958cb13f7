//! Says what a picture shows.

use crate::api::{Outcome, PlanKind, Verdict};

/// A picture is seen without its verdict, so it says itself whether it is whole.
pub fn caption(query: &str, drawn: u64, outcome: &Outcome) -> String {
    let content = match (drawn, outcome.complete && drawn == outcome.solutions) {
        _ if outcome.counterexample.is_some() => "a counterexample to the invariant".into(),
        (0, _) if outcome.verdict == Verdict::Unsatisfiable => "no solution".into(),
        (0, _) => "no solution was found before the search stopped".into(),
        (1, true) => "the only solution".into(),
        (1, false) => "the first solution".into(),
        (_, true) => format!("all {drawn} solutions"),
        (_, false) => format!("the first {drawn} solutions"),
    };
    let content = match &outcome.optimum {
        Some(it) if drawn > 0 => {
            let status = match (it.proved, outcome.plan) {
                (true, PlanKind::Cheapest) => "optimal",
                (true, _) => "optimal at this length",
                (false, _) => "perhaps not the cheapest",
            };
            format!("{content}, {status}, with {} = {}", it.objective.name(), it.cost)
        }
        _ if drawn > 0 && outcome.plan == PlanKind::Any => {
            format!("{content}, perhaps not a shortest one")
        }
        _ => content,
    };
    if query.is_empty() { content } else { format!("Query {query}: {content}") }
}
