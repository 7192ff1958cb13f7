//! Arithmetic, `findall`, disjunction and the list predicates.

use super::{answers, holds, is_unknown, search};
use crate::base::source::Failure;

#[test]
fn functions_have_the_types_of_iso_prolog() {
    let table = "ceiling(2.5) 3; floor(-2.5) -3; truncate(2.5) 2; round(2.5) 3; round(-2.5) -3; integer(2.4) 2;
        float(2) 2.0; float_integer_part(-2.5) -2.0; float_fractional_part(2.75) 0.75; abs(-2.0) 2.0; sign(-3) -1;
        sign(2.5) 1.0; sqrt(25) 5.0; 4**0.5 2.0; 2**3 8; 2.0**3 8.0; 2^10 1024; 2**(-1) 1/2; exp(0) 1.0; log(1) 0.0;
        sin(0) 0.0; cos(0) 1.0; atan2(0,1) 0.0; floor(pi*100) 314; floor(e*100) 271; -7//2 -3; div(-7,2) -4;
        rem(-7,2) -1; mod(-7,2) 1; gcd(12,-18) 6; gcd(5,0) 5; max(1,2.0) 2.0; max(3,2.0) 3; min(1,2.0) 1;
        1<<70>>69 2; -5>>1 -3; 6/\\3 2; 6\\/3 7; xor(6,3) 5; \\(5) -6; 1+2.0 3.0; 7/2 7/2; 0.1+0.2 0.3;
        1_000_000+1r3 3000001/3";
    for (formula, value) in table.split(';').map(|it| it.trim().split_once(' ').unwrap()) {
        assert_eq!(answers("", &format!("X is {formula}")), [value], "{formula}");
    }
    for undefined in ["1/0", "sqrt(-1)", "log(0)", "2.5 mod 2", "4.0 // 2"] {
        assert!(!holds("", &format!("X is {undefined}")), "{undefined}");
    }
}

#[test]
fn an_unknown_function_is_an_error_wherever_it_is_reached() {
    for goal in [
        "X is sqr(2)",
        "sqr(2) > 1",
        "X #= sqr(2)",
        "X is pie",
        "E = sqr(2), X is E + 1",
        "findall(X, X is sqr(2), _)",
    ] {
        for query in ["p", "not p"] {
            let result = search(&format!("p :- {goal}."), query, 1);
            assert!(
                matches!(result, Err(Failure::Input(it)) if it[0].message.contains("no arithmetic function")),
                "{goal}"
            );
        }
    }
    assert!(holds("p. p :- X is sqr(2).", "p"));
}

/// Each order of the goals must give these answers. The search cannot move a goal past `late`.
#[track_caller]
fn in_both_orders(program: &str, [first, second]: [&str; 2], expected: &[&str]) {
    let program = format!(
        "{program} one(X) :- {first}. two(X) :- {second}. late(X) :- late(X). late(X) :- two(X)."
    );
    for query in [
        format!("{first}, {second}"),
        format!("{second}, {first}"),
        "one(X), late(X)".into(),
        "late(X), one(X)".into(),
    ] {
        assert_eq!(answers(&program, &query), expected, "{query}");
    }
}

#[test]
fn the_order_of_goals_changes_no_answer() {
    let values = "v(unknown). v(7). v(200). high(V) :- V #> 100. low(V) :- V #=< 100. big(V) :- V > 100. odd(V) :- W is V mod 2, W = 1.";
    in_both_orders(values, ["not high(X)", "v(X)"], &["7", "unknown"]);
    in_both_orders(values, ["not high(X), not low(X)", "v(X)"], &["unknown"]);
    in_both_orders(values, ["not big(X)", "v(X)"], &["7", "unknown"]);
    in_both_orders(values, ["not odd(X)", "v(X)"], &["200", "unknown"]);
    in_both_orders(values, ["X > 100", "v(X)"], &["200"]);
    for (constraint, fact) in [("2.5", "2.5"), ("5/2", "2.5"), ("2", "2.0"), ("2.0", "2")] {
        for query in [format!("X #= {constraint}, w(X)"), format!("w(X), X #= {constraint}")] {
            assert!(holds(&format!("w({fact})."), &query), "{query}");
        }
        assert!(!holds(&format!("w({fact}). p :- X #= {constraint}, w(X)."), "not p"));
    }
    assert!(!holds("w(2).", "w(2.0)"));
}

#[test]
fn findall_counts_derivations_as_prolog_does() {
    let sales = "sale(ann,pen). sale(bob,pen). sold(I) :- sale(_,I). price(pen,3). income(P) :- price(I,P), sold(I).";
    assert_eq!(answers(sales, "sold(pen), findall(P, income(P), L)"), ["_ [3,3]"]);
    assert_eq!(
        answers(&format!("{sales} #table_once sold/1."), "findall(P, income(P), L)"),
        ["_ [3]"]
    );
    assert_eq!(answers(sales, "findall(X, (X #> 1, X #< 3), [Y]), Y #>= 3"), [""; 0]);
}

#[test]
fn findall_holds_under_not_and_in_denials() {
    let family = "c(a,x). c(a,y). c(b,z). p(a). p(b). p(d). n(P,N) :- p(P), findall(C, c(P,C), L), length(L,N).";
    for (rule, expected) in [
        ("n(P,N), N > 1", true),
        ("n(P,N), N > 2", false),
        ("n(P,0)", true),
        ("findall(C, c(P,C), [_,_,_]), p(P)", true),
    ] {
        assert_eq!(holds(&format!("{family} q :- {rule}."), "not q"), !expected, "{rule}");
        assert_eq!(holds(&format!("{family} :- {rule}."), "true"), !expected, "{rule}");
    }
    assert!(
        holds(family, "not findall(C, c(a,C), [x])")
            && !holds(family, "not findall(C, c(a,C), [x,y])")
    );
}

#[test]
fn findall_under_not_is_right_for_each_value_of_a_free_variable() {
    let family = "c(a,x). c(a,y). c(b,z). many(P) :- findall(C, c(P,C), [_,_|_]).
        none(P) :- findall(C, c(P,C), []). n(a). n(b). n(d).";
    // No goal is moved past a disjunction, so `not` runs before P has a value.
    assert_eq!(answers(family, "not many(P), (n(P) ; fail)"), ["b", "d"]);
    assert_eq!(answers(family, "not none(P), (n(P) ; fail)"), ["a", "b"]);
    assert!(is_unknown("t(5). calm(T) :- findall(S, (t(S), S #< T), [_]).", "not calm(T)"));
}

#[test]
fn findall_lists_what_holds_in_one_model() {
    let choice = "i(1). i(2). i(3). #abducible pick(X). all(L) :- findall(X, (i(X), pick(X)), L).";
    assert_eq!(answers(choice, "all(L), not pick(2)"), ["[1,3]", "[1]", "[3]", "[]"]);
    let at_most_one = format!("{choice} :- all([_,_|_]).");
    assert!(holds(&at_most_one, "pick(3)") && !holds(&at_most_one, "pick(1), pick(3)"));
    assert!(is_unknown(choice, "findall(X, pick(X), [])"));
}

#[test]
fn a_body_may_have_alternatives() {
    let program =
        "a(1). b(2). c(2). c(3). p(X) :- a(X) ; b(X), c(X). q(X) :- c(X), (a(X) ; not b(X)).";
    assert_eq!(answers(program, "p(X)"), ["1", "2"]);
    assert_eq!(answers(program, "not p(X), c(X) ; q(X), a(X)"), ["3"]);
    assert_eq!(answers(program, "findall(X, (b(X) ; c(X)), L), not (a(2) ; q(2))"), ["_ [2,2,3]"]);
    assert!(!holds("p :- q ; not p.", "true") && !holds("a(1). :- a(X), (X = 2 ; X < 2).", "true"));
}

#[test]
fn the_list_predicates_agree_with_prolog() {
    for (query, expected) in [
        ("member(X, [a,b])", &["a", "b"][..]),
        ("append(X, [c], [a,b,c])", &["[a,b]"]),
        ("length([a,b], X)", &["2"]),
        ("length(X, 2)", &["[_,_]"]),
        ("reverse(X, [a,b])", &["[b,a]"]),
        ("last([a,b], X), nth0(1, [a,b], X), nth1(2, [a,b], X), memberchk(X, [b,b])", &["b"]),
        ("select(a, [a,b,a], X)", &["[a,b]", "[b,a]"]),
        ("permutation(X, [1,2])", &["[1,2]", "[2,1]"]),
        (
            "delete([a,b,a], a, X), subtract([a,b,c], [a,c], X), intersection([a,b], [b,c], X)",
            &["[b]"],
        ),
        (
            "union([a,b], [b,c], X), list_to_set([a,b,a,c], X), subset([c,a], X), is_list(X)",
            &["[a,b,c]"],
        ),
        ("sum_list([1,2], X), max_list([1,3,2], X), min_list([4,3], X)", &["3"]),
        ("max_member(X, [a,c,b]), min_member(X, [d,c]), nth(2, [a,c], X)", &["c"]),
        ("flatten([a,[[b],[]],f([c]),a], X), same_length(X, [1,2,3,4])", &["[a,b,f([c]),a]"]),
        ("nextto(a, X, [a,b,a,c])", &["b", "c"]),
        ("msort([b,f(a),2,a,1.5,b], X)", &["[1.5,2,a,b,b,f(a)]"]),
        ("sort([3,1,2,1], X), numlist(1, 3, X)", &["[1,2,3]"]),
        ("between(1, 3, X), not member(X, [2]), not length([a], X)", &["3"]),
    ] {
        assert_eq!(answers("", query), expected, "{query}");
    }
    assert_eq!(answers("member(ann, club).", "member(X, Y)"), ["ann club"]);
    assert!(
        holds("append(a, b, c).", "last([a], a)")
            && !holds(":- dynamic member/2. p :- member(a, [a]).", "p")
    );
}

#[test]
fn arithmetic_in_a_recursive_rule_waits_past_a_disjunction() {
    for body in [
        "Y > X, p(X), (a = b ; d(X)), d(Y)",
        "Y > X, (Y = 2 ; Y = 3), p(X)",
        "Y is X + 1, (d(Y) ; a = b), p(X)",
    ] {
        let program = format!("d(1). d(2). d(3). p(1). p(Y) :- {body}.");
        assert_eq!(answers(&program, "p(3), not p(4), X = yes"), ["yes"], "{body}");
    }
    let program = "d(a). d(2). s(Y) :- not X > Y, d(Y), (a = b ; d(Y)), d(X).
        s(X) :- X \\= X, not r(X), d(X). r(X) :- not s(X), d(X).";
    assert_eq!(answers(program, "s(X)"), ["2", "a"]);
}
