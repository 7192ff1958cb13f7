//! Checks the search on small programs whose answers are known.

mod built_ins;
mod pruning;
mod random;

use super::{Rules, Search, Tuning};
use crate::base::budget::Budget;
use crate::base::source::{Failure, Sources};
use crate::scasp::parse;
use crate::scasp::syntax::{Answer, Term};

use std::collections::BTreeSet;

fn text(term: &Term) -> String {
    let all = |terms: &[Term]| terms.iter().map(text).collect::<Vec<_>>().join(",");
    match term {
        Term::Variable(_) => "_".into(),
        Term::Atom(name) => name.to_string(),
        Term::Number(number) => number.to_string(),
        Term::Float(number) => format!("{number:?}"),
        Term::Compound(name, arguments) => match (name.as_str(), &arguments[..]) {
            ("not", [atom]) => format!("not {}", text(atom)),
            ("-", [atom]) => format!("-{}", text(atom)),
            (_, [left, right]) if !name.as_str().starts_with(char::is_alphabetic) => {
                format!("{}{name}{}", text(left), text(right))
            }
            _ => format!("{name}({})", all(arguments)),
        },
        Term::List(items, _) => format!("[{}]", all(items)),
    }
}

/// Returns up to `wanted` answers. If there are no more, it also says whether none may be lost.
fn search_with(
    program: &str,
    query: &str,
    wanted: usize,
    tuning: Tuning,
) -> Result<(Vec<Answer>, bool), Failure> {
    let mut sources = Sources::default();
    let file = sources.add("test.pl", program);
    let rules = Rules::new(&parse::read(&mut sources, &[file])?.program)?;
    let mut search = Search::new(&rules, &parse::query(&mut sources, query)?, false, tuning)?;
    let answers = std::iter::from_fn(|| search.next(&Budget::default()).transpose()).take(wanted);
    let answers = answers.collect::<Result<Vec<_>, _>>()?;
    let is_whole = answers.len() == wanted || search.is_complete();
    Ok((answers, is_whole))
}

/// The search must not end in doubt.
#[track_caller]
fn search(program: &str, query: &str, wanted: usize) -> Result<Vec<Answer>, Failure> {
    let (answers, is_whole) = search_with(program, query, wanted, Tuning::default())?;
    assert!(is_whole, "`{query}` is in doubt");
    Ok(answers)
}

fn is_unknown(program: &str, query: &str) -> bool {
    matches!(search_with(program, query, 1, Tuning::default()), Ok((_, false)))
}

/// The distinct bindings, each with the constraints of its answer.
#[track_caller]
fn answers(program: &str, query: &str) -> Vec<String> {
    let line = |answer: &Answer| {
        answer.bindings.iter().chain(&answer.constraints).map(text).collect::<Vec<_>>().join(" ")
    };
    search(program, query, 100)
        .unwrap()
        .iter()
        .map(line)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

#[track_caller]
fn holds(program: &str, query: &str) -> bool {
    !search(program, query, 1).unwrap().is_empty()
}

#[test]
fn even_odd_and_positive_loops() {
    assert!(holds("p :- not q. q :- not p.", "p") && !holds("p :- not q. q :- not p.", "p, q"));
    assert!(!holds("p. q :- not q.", "p") && holds("p. q :- not q, not p.", "p"));
    assert!(!holds("p :- q. q :- p.", "p") && holds("p :- q. q :- p.", "not p"));
    // p is proved while q is assumed, and must not then support q.
    assert!(!holds("q :- not r, p. r :- not p. p :- q.", "q"));
}

#[test]
fn a_forall_accepts_no_partial_cover() {
    let program = "f(a,c). f(b,d). equal(a,a). equal(b,b). g(A) :- f(A,_), f(B,_), not equal(A,B).";
    for unrelated in ["", "z(1). z(f(e))."] {
        assert!(
            holds(&format!("{program} {unrelated}"), "g(a)")
                && !holds(&format!("{program} {unrelated}"), "not g(a)")
        );
    }
    let choice = "p(X) :- not q(X). q(X) :- not p(X). some :- not p(X).";
    assert!(
        holds(choice, "not some")
            && !holds(choice, "not some, q(1)")
            && !holds(choice, "q(1), not some")
    );
}

#[test]
fn a_forall_covers_the_numbers_by_regions() {
    let rules = |upper| format!("q(X) :- X #< 3. q(X) :- X {upper} 3. gap :- not q(X).");
    assert!(holds(&rules("#>="), "not gap") && !holds(&rules("#>"), "not gap"));
    assert!(holds(&rules("#>="), "forall(X, q(X))") && holds(&rules("#>"), "not forall(X, q(X))"));
    assert_eq!(answers("h(4). stop(T) :- h(S), 2 #< S, S #< T.", "not stop(T)"), ["_ _#=<4"]);
    // The second constraint is on the X of `low(X)` in the model.
    assert_eq!(
        answers("low(X) :- X #< 5. bad(T) :- X #< T, not low(X).", "not bad(T)"),
        ["_ _#=<5 _#>_"]
    );
}

#[test]
fn disequality_is_constructive() {
    assert_eq!(answers("b(a).", "not b(X)"), ["_ _\\=a"]);
    assert_eq!(answers("b(a). c(a). c(d).", "not b(X), c(X)"), ["d"]);
    assert_eq!(answers("", "f(X,Y) \\= f(a,b), X = a"), ["a _ _\\=b"]);
    assert!(holds("", "X \\= Y, X = 1, Y = 2") && !holds("", "X \\= Y, X = 1, Y = 1"));
    assert!(!holds("", "X \\= Y, X #=< Y, Y #=< X") && !holds("", "X = f(X)"));
    assert_eq!(answers("pair([_,_]).", "not pair(L), L = [1]"), ["[1]"]);
}

#[test]
fn arithmetic_is_exact_and_binds_what_is_determined() {
    assert_eq!(answers("", "X + Y #= 10, X - Y #= 3"), ["13/2 7/2"]);
    assert_eq!(answers("", "X #>= 2, X #=< 2, Y is 1/2 + X"), ["2 5/2"]);
    assert_eq!(answers("", "X #= Y * Z, Y = 2, Z = 3"), ["6 2 3"]);
    assert_eq!(answers("", "X #> 1, X #< 4, sup(2*X, S), X = 2"), ["2 8"]);
    assert_eq!(answers("", "X is 2**70 // 2**69 + -7 mod 3"), ["4"]);
    assert!(holds("", "1+1 =:= 2, not 1 =\\= 1") && !holds("", "X #< 1, X #> 1"));
    assert!(is_unknown("", "X > 1") && is_unknown("", "not X > 1"));
}

#[test]
fn meta_calls() {
    assert_eq!(answers("m(1). m(2). all(L) :- findall(X, m(X), L).", "all(L)"), ["[1,2]"]);
    assert!(
        holds("p :- not call(undefined).", "p")
            && holds("m(1). do(G) :- call(G).", "do(m(1)), not do(m(2))")
    );
    assert!(
        holds("#abducible a(X). :- a(1).", "a(2), not a(3)")
            && !holds("#abducible a(X). :- a(1).", "a(1)")
    );
}

#[test]
fn left_recursion_over_constants_loses_nothing() {
    let program =
        "r(X,Y) :- r(X,Z), e(Z,Y). r(X,Y) :- e(X,Y). e(a,b). e(b,c). e(c,a). e(d,a). z([_]).";
    assert_eq!(answers(program, "r(a,Y)"), ["a", "b", "c"]);
    assert!(holds(program, "not r(a,d)") && !holds(program, "not r(d,c)"));
}

#[test]
fn a_deep_derivation_needs_no_stack_and_an_endless_one_is_named() {
    let count = "down(0, []). down(N, [N|T]) :- N > 0, M is N-1, down(M, T). go :- not stuck(20000). stuck(N) :- N > 0, M is N-1, stuck(M).";
    assert!(holds(count, "go"));
    let Err(Failure::Limit(error)) = search("up(N) :- M is N+1, up(M).", "up(0)", 1) else {
        panic!()
    };
    assert!(error.message.contains("`up/1`"), "{error:?}");
}

#[test]
fn a_loop_under_negation_is_assumed_only_where_that_is_an_induction() {
    let numbers = "nat(0). nat(s(X)) :- nat(X). even(0). even(s(s(X))) :- even(X). odd :- nat(X), not even(X).";
    assert!(
        holds(numbers, "odd")
            && !matches!(search_with(numbers, "not odd", 1, Tuning::default()), Ok((found, _)) if !found.is_empty())
    );
    assert!(holds("p(s(X)) :- p(X). some :- p(X).", "not some"));
}

#[test]
fn a_dense_cyclic_graph_is_not_searched_path_by_path() {
    let edges: String =
        (0..15).flat_map(|x| (0..15).map(move |y| format!("e({x},{y}). "))).collect();
    for rule in ["r(X,Z), e(Z,Y)", "e(X,Z), r(Z,Y)"] {
        let program = format!("{edges} e(15,0). r(X,Y) :- {rule}. r(X,Y) :- e(X,Y).");
        assert!(!holds(&program, "r(0,15)") && holds(&program, "not r(0,15), r(15,14)"), "{rule}");
    }
}

#[test]
fn negation_with_free_variables_is_complete_over_recursion() {
    let wed = "wed(a,b). wed(X,Y) :- wed(Y,X). any(X) :- X \\= z.";
    for (pair, expected) in
        [("a,b", false), ("b,a", false), ("a,a", true), ("c,b", true), ("c,d", true)]
    {
        assert_eq!(
            holds(wed, &format!("not wed(X,Y), call([X,Y] = [{pair}])")),
            expected,
            "{pair}"
        );
    }
    let chain =
        "p(X) :- X \\= a, X \\= b. r(X) :- r(Y), e(Y,X). r(X) :- p(X). e(Y,a) :- Y \\= c, p(Y).";
    assert!(holds(chain, "r(a)"));
    assert_eq!(answers(chain, "not r(X)"), ["b"]);
}

#[test]
fn a_schema_gives_way_at_the_points_that_a_later_literal_needs() {
    let program = "#abducible p(X). #abducible q(X). :- not p(X), not q(X). :- p(a). :- q(b).";
    assert!(holds(program, "true") && !holds(program, "not q(a)"));
    // Each pair needs one order, so a model cannot treat all values alike.
    assert!(is_unknown("b(X,Y) :- X \\= Y, not b(Y,X).", "true"));
    assert!(!holds("s(X) :- not r(X). r(X) :- not s(X). s(Y) :- not r(X).", "r(b), s(a)"));
}

#[test]
fn a_default_cannot_contradict_its_own_negation() {
    let lists = "has(X,[X|_]). has(X,[_|T]) :- has(X,T). meet(A,B) :- has(X,A), has(X,B).";
    for rules in [
        "-p(A,B) :- meet(A,B). p(A,B) :- not -p(A,B).",
        "p(A,B) :- not meet(A,B). -p(A,B) :- not p(A,B).",
    ] {
        let program = format!("{lists} {rules}");
        assert_eq!(answers(&program, "p([a],[b]), -p([a],[c,a])"), [""]);
    }
    assert!(!holds("p :- not -p. p :- q. -p :- q. q.", "q"));
}

#[test]
fn a_repeat_is_doubted_only_if_its_ancestor_has_an_answer() {
    let rule = "p(f(X)) :- q(X). q(X) :- q(Y), g(X,f(Y)).";
    assert!(!holds(rule, "p(X)"));
    assert!(is_unknown(&format!("{rule} q(f(_)). g(h(Z),Z)."), "p(X), X = f(h(_))"));
    let bounded = "n(1). n(X) :- n(Y), Y < 4, X is Y + 1.";
    assert_eq!(answers(bounded, "n(X)"), ["1", "2", "3", "4"]);
}
