use crate::harness::{case, values};
use cplus2asp::Language;

fn standard(formula: &str) -> Vec<i32> {
    values(case, "-3..3", formula)
}

fn ccalc(formula: &str) -> Vec<i32> {
    values(|text| case(text).ccalc(), "-3..3", formula)
}

#[test]
fn precedence_and_associativity() {
    assert_eq!(standard("x=1 ++ x=2 & false"), [1]);
    assert_eq!(standard("x=1 ++ x=2, x>1"), [2]);
    assert_eq!(standard("false ->> false ->> x=0").len(), 7);
    assert_eq!(standard("x=7-2*2-1"), [2]);
    assert_eq!(standard("x=-1&-(x=0)"), [-1]);
    assert_eq!(standard("not x<3"), [3]);
}

#[test]
fn a_minus_before_a_comparison() {
    assert_eq!(standard("-x=1"), [-3, -2, -1, 0, 2, 3]);
    assert_eq!(ccalc("-x=1"), [-1]);
    assert_eq!(standard("(-x)=1"), [-1]);
    assert_eq!(standard("-1=x"), [-1]);
    assert_eq!(standard("-x+1=0"), [1]);
}

#[test]
fn arithmetic() {
    assert_eq!(standard("x = (0-7)//2"), [-3]);
    assert_eq!((standard("x = -7 mod 2"), ccalc("x = -7 mod 2")), (vec![-1], vec![1]));
    assert_eq!(
        (standard("x mod -2 = 1"), ccalc("x mod -2 = -1")),
        (vec![1, 3], vec![-3, -1, 1, 3])
    );
    assert_eq!(ccalc("x rem 2 = -1"), [-3, -1]);
    assert_eq!(standard("min(x,1) = 1 & max(x,2) = 2"), [1, 2]);
    assert_eq!(standard("gcd(x,6) = 2 & abs x > 0"), [-2, 2]);
    assert_eq!((standard("x/2 = 1"), standard("x/2 > 1")), (vec![2], vec![3]));
    assert_eq!(standard("6//x > 2"), [1, 2]);
}

#[test]
fn comparisons_in_every_spelling() {
    for (spellings, expected) in [
        ("= eq == is =:=", 1),
        ("\\= neq <> != =\\=", 6),
        ("=< <= @=< @<=", 5),
        (">= => @>= @=>", 3),
    ] {
        for op in spellings.split(' ') {
            assert_eq!(standard(&format!("x {op} 1")).len(), expected, "{op}");
        }
    }
}

#[test]
fn objects_are_ordered_by_name_not_by_declaration() {
    let text = ":- sorts s. :- objects f(1..1), zed, b, 2 :: s. :- constants c :: s. exogenous c. constraint c @> b.";
    assert_eq!(case(text).states(), ["c=f(1)", "c=zed"]);
}

#[test]
fn nested_constants_unfold_at_the_atom() {
    let text =
        ":- constants a, b :: exogenousAction; z :: attribute(1..2) of a. always b ++ z+1>2.";
    let expected = [
        "0: ACTIONS: a b z=1 1:",
        "0: ACTIONS: a b z=2 1:",
        "0: ACTIONS: a z=2 1:",
        "0: ACTIONS: b 1:",
    ];
    assert_eq!(case(text).solve("transitions"), expected);
    let head = ":- constants n :: simpleFluent(1..2); m :: sdFluent(1..3). caused m=n+1.";
    assert_eq!(case(head).states(), ["m=2 n=1", "m=3 n=2"]);
}

#[test]
fn an_atom_outside_its_sorts_is_false() {
    let counter = ":- constants n :: inertialFluent(0..2); a :: action. :- variables X :: 0..2. caused a. :- query maxstep :: 1..1; 0: n=2.";
    assert!(case(format!("{counter} a causes n=X+1 if n=X.")).solve("0").is_empty());
    assert_eq!(
        case(format!("{counter} a causes n=X if X=n+1.")).solve("0"),
        ["0: n=2 ACTIONS: a 1: n=2"]
    );
    let body = ":- constants f(1..1), p :: boolean. f(1). default -p. caused p if f(9) ++ -f(9).";
    assert_eq!(case(body).states(), ["f(1)"]);
}

#[test]
fn cardinality_and_choice() {
    let declarations = ":- constants p(1..3) :: sdFluent. :- variables X :: 1..3.";
    let count = |laws: &str| {
        case(format!("{declarations} {laws}")).language(Language::BcPlus).states().len()
    };
    assert_eq!(count("{~p(X)}. 1 { X | p(X) } 2."), 6);
    assert_eq!(count("{~p(X)}. { X | p(X) } 1."), 4);
    assert_eq!(count("exogenous p(X). constraint 2 { X | p(X) }."), 4);
    assert_eq!(count("{~p(X)}. p(1) | p(2)."), 2);
}

#[test]
fn typeset_blanks_and_quotes() {
    let text =
        ":-\u{a0}sorts s.\u{200b}:- objects ‘a’, “b” :: s.\t:- constants c :: s. c=a./* x */";
    assert_eq!(case(text).states(), ["c=a"]);
}
