//! Each technique that cuts the search finishes a problem that the search cannot finish without it.

use super::{Tuning, search_with, text};
use crate::base::budget::{Budget, Stop};
use crate::base::source::{Failure, Sources};
use crate::scasp::engine::{Rules, Search};
use crate::scasp::parse;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

const PLAIN: Tuning =
    Tuning { patience: None, checks_eagerly: false, jumps_back: false, most_steps: 60_000 };
const SOLVER: Tuning = Tuning { patience: Some(1_000), jumps_back: true, ..PLAIN };

/// The number of answers, or `None` if the search does not finish.
fn count(program: &str, query: &str, wanted: usize, tuning: Tuning) -> Option<usize> {
    search_with(program, query, wanted, tuning).ok().filter(|it| it.1).map(|it| it.0.len())
}

#[test]
fn a_goal_that_had_no_part_in_a_failure_is_not_proved_again() {
    let program = "#abducible a(X). #abducible b(X). e(N) :- a(N). e(N) :- b(N).
        all(0). all(N) :- N > 0, e(N), M is N - 1, all(M).";
    for (query, expected) in [("all(25), a(z), not a(z)", 0), ("all(25), not a(25)", 1)] {
        assert_eq!(count(program, query, 1, Tuning { jumps_back: true, ..PLAIN }), Some(expected));
        assert_eq!(count(program, query, 1, PLAIN), None);
    }
}

#[test]
fn a_denial_is_checked_as_the_model_grows() {
    let program = "n(1). n(2). n(3). n(4). n(5). n(6). #abducible q(R,C).
        rows(0). rows(R) :- R > 0, n(C), q(R,C), S is R - 1, rows(S).
        :- n(R), n(C), q(R,C), n(S), q(S,C), R \\= S.
        :- n(R), n(C), q(R,C), n(S), n(D), q(S,D), R < S, S - R =:= abs(C - D).";
    let is_found = |tuning| count(program, "rows(6)", 1, tuning);
    assert_eq!(is_found(Tuning { checks_eagerly: true, ..PLAIN }), Some(1));
    assert_eq!(is_found(PLAIN), None);
}

#[test]
fn the_solver_refutes_a_finite_part() {
    let pigeons = "p(X) :- between(1,6,X). h(X) :- between(1,5,X). #abducible in(P,H). has(P) :- h(H), in(P,H).
        :- p(P), not has(P). :- p(P), p(Q), h(H), P < Q, in(P,H), in(Q,H). long([_|T]) :- long(T). long([]).";
    let tournament = "b(a,b). b(b,c). b(c,d). b(d,a). b(X,Y) :- not b(Y,X). long([]).";
    for program in [pigeons, tournament] {
        assert_eq!(count(program, "long([])", 1, SOLVER), Some(0));
        assert_eq!(count(program, "long([])", 1, PLAIN), None);
    }
}

#[test]
fn an_unsafe_equivalence_is_tabulated() {
    let program =
        "s(a,b). s(c,d). s(d,e). s(f,e). s(X,X). s(X,Y) :- s(Y,X). s(X,Z) :- s(X,Y), s(Y,Z).
        n(a). n(b). n(c). n(g(1)).";
    for (query, expected) in
        [("not s(X,Y), n(X), n(Y)", 10), ("s(X,f), n(X)", 1), ("not s(X,X)", 0)]
    {
        let (answers, is_whole) = search_with(program, query, 10_000, SOLVER).unwrap();
        let bindings = answers.iter().map(|it| Vec::from_iter(it.bindings.iter().map(text)));
        assert_eq!((BTreeSet::from_iter(bindings).len(), is_whole), (expected, true), "{query}");
    }
    assert_eq!(count(program, "not s(a,c)", 1, PLAIN), None);
}

#[test]
fn the_solver_leads_to_each_cycle_of_a_complete_graph() {
    let program = "v(1). v(2). v(3). v(4). v(5). e(X,Y) :- v(X), v(Y), X \\= Y.
        in(X,Y) :- e(X,Y), not out(X,Y). out(X,Y) :- e(X,Y), not in(X,Y).
        r(Y) :- in(X,Y), r(X). r(Y) :- in(1,Y).
        :- v(X), not r(X). :- in(X,Y), in(X,Z), Y \\= Z. :- in(X,Y), in(Z,Y), X \\= Z.";
    let (answers, is_whole) =
        search_with(program, "r(1)", 1_000, Tuning { most_steps: 400_000, ..SOLVER }).unwrap();
    let arcs = |answer: &crate::scasp::syntax::Answer| {
        BTreeSet::from_iter(answer.model.iter().map(text).filter(|it| it.starts_with("in(")))
    };
    let cycles: BTreeSet<_> = answers.iter().map(arcs).collect();
    assert!(is_whole && cycles.len() == 24 && cycles.iter().all(|it| it.len() == 5), "{cycles:?}");
}

#[test]
fn a_table_ends_any_recursion_over_a_graph() {
    let ring: String = (0..12)
        .map(|it| format!("e({it},{}). e({it},{}). ", (it + 1) % 12, (it + 5) % 12))
        .collect();
    let program = format!("{ring} e(12,0). r(X,Y) :- r(X,Z), r(Z,Y). r(X,Y) :- e(X,Y).");
    assert_eq!(
        count(&program, "r(0,Y), not r(Y,12)", 99, Tuning { most_steps: 400_000, ..SOLVER }),
        Some(12)
    );
}

/// Each of these does exponential work in one step, so that it would never end if that did not poll.
#[test]
fn a_deadline_stops_a_single_step() {
    let shared = "grow(0,T,T). grow(N,T,U) :- N > 0, M is N - 1, grow(M,T+T,U).";
    let steps: String = (0..80)
        .map(|it| format!("X{} = X{it}+X{it}, Y{} = Y{it}+Y{it}, ", it + 1, it + 1))
        .collect();
    for query in [
        "grow(80,1,U)".to_owned(),
        "grow(80,1,U), X is U".into(),
        format!("{steps} X80 = Y80"),
        "grow(80,1,U), grow(80,1,V), U = V".into(),
    ] {
        let mut sources = Sources::default();
        let file = sources.add("test.pl", shared);
        let rules = Rules::new(&parse::read(&mut sources, &[file]).unwrap().program).unwrap();
        let mut search = Search::new(
            &rules,
            &parse::query(&mut sources, &query).unwrap(),
            false,
            Tuning::default(),
        )
        .unwrap();
        let budget = Budget {
            deadline: Some(Instant::now() + Duration::from_millis(50)),
            ..Budget::default()
        };
        assert!(matches!(search.next(&budget), Err(Failure::Stopped(Stop::TimeLimit))), "{query}");
    }
}
