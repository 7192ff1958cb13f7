//! Random transition systems have the same models with each technique as in static mode.

use super::super::unroll::{Shape, Unroller};
use super::*;
use crate::asp::ground::Grounder;
use crate::solve::Solver;
use fastrand::Rng;

/// Four fluents, a counter, two actions and a rigid atom, under random laws. Some programs have
/// positive loops, name steps, or break the pattern that steps are copied by.
pub fn program(rng: &mut Rng) -> String {
    let literal = |rng: &mut Rng, step: &str, actions: bool| {
        let atom = match rng.u8(..10) {
            0 => "r".to_owned(),
            1 | 2 => format!("n({},{step})", rng.u8(..4)),
            3..=6 if actions => format!("a({},t-1)", rng.u8(..2)),
            _ => format!("f({},{step})", rng.u8(..4)),
        };
        format!("{}{atom}", if rng.u8(..3) == 0 { "not " } else { "" })
    };
    let mut text = String::from("{r}. n(0,0).");
    for fluent in 0..4 {
        text += [
            &format!("f({fluent},0)."),
            &format!("{{f({fluent},0)}}."),
            &format!("{{f({fluent},0)}}. :- f({fluent},0)."),
            "",
        ][rng.usize(..4)];
    }
    text +=
        "\n#program step(t). {a(0..1,t-1)} 1. f(X,t) :- f(X,t-1), not off(X,t). #defined off/2.";
    text += [
        "n((N+1)\\4,t) :- n(N,t-1), a(0,t-1). n(N,t) :- n(N,t-1), not a(0,t-1).",
        "n(N+1,t) :- n(N,t-1), N<3.",
        "n(3-N,t) :- n(N,t-1).",
    ][rng.usize(..3)];
    for _ in 0..rng.u8(3..9) {
        let (fluent, old, older, new) = (
            rng.u8(..4),
            literal(rng, "t-1", true),
            literal(rng, "t-1", true),
            literal(rng, "t", false),
        );
        text += &match rng.u8(..24) {
            0..=6 => format!("f({fluent},t) :- {old}, {older}."),
            7..=12 => format!("off({fluent},t) :- {old}, {older}."),
            13..=15 => format!("f({fluent},t) :- {new}, {}.", literal(rng, "t", false)),
            16..=18 => format!(":- {old}, {older}, {new}."),
            19 => format!("f({fluent},t); off({},t) :- {old}.", rng.u8(..4)),
            20 => format!(":- t = {}, {new}.", rng.u8(1..4)),
            21 => format!("off({fluent},t) :- {old}, f({},{}).", rng.u8(..4), rng.u8(..2)),
            22 => format!("off({fluent},t) :- {old}, not f(_,t-1)."),
            _ => format!(
                "f({fluent},t) :- {}.",
                ["t\\3 = 0", "f(1,t-2)", "n(t,t-1)", "a(1,T), T < t-1, f(0,t-1)"][rng.usize(..4)]
            ),
        };
    }
    text += "\n#program check(t). #external query(t).";
    for _ in 0..rng.u8(1..4) {
        let step = if rng.u8(..8) == 0 { "t-1" } else { "t" };
        text += &format!(":- query(t), not {}.", literal(rng, step, step != "t"));
    }
    text + [
        "#show f/2. #show a/2. #show r/0.",
        "#show. #program step(t). #show b(X,t-1) : a(X,t-1), not r.",
    ][rng.usize(..2)]
}

pub fn parse(text: &str) -> Program {
    let mut sources = Sources::default();
    let file = sources.add("test.lp", text);
    crate::asp::parse(&mut sources, file).unwrap()
}

/// The length of the models, and the models.
fn models(problem: Problem) -> (Option<u32>, Vec<Vec<Value>>) {
    let mut horizon = Horizon::new(problem, Budget::default());
    let mut models = Vec::new();
    loop {
        match horizon.advance().unwrap() {
            Event::Working => {}
            Event::Model => {
                let shown = horizon
                    .shown()
                    .filter(|(_, literal)| literal.is_none_or(|it| horizon.holds(it)));
                let mut model: Vec<_> = shown.map(|(term, _)| term).collect();
                model.sort();
                models.push(model);
            }
            Event::End => break,
        }
    }
    models.sort();
    ((!models.is_empty()).then_some(horizon.summary().length), models)
}

#[test]
fn no_technique_changes_the_models() {
    let eager = Techniques { head_start: 1 << 40, ..Techniques::default() };
    let settings = [
        Techniques::default(),
        Techniques { copy_steps: false, ..eager },
        Techniques { explore: false, exclusions: false, ..eager },
        Techniques { explore: false, ..eager },
    ];
    let mut long_plans = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (text, min_length) = (program(rng), [0, 0, 2, 5][rng.usize(..4)]);
        let problem = || Problem {
            program: parse(&text).into(),
            min_length,
            max_length: Some(7),
            ..Problem::default()
        };
        let expected = models(Problem { mode: Mode::Static, ..problem() });
        long_plans += usize::from(expected.0 > Some(2));
        // Each seed tries all techniques together, and one other setting.
        for techniques in [settings[seed as usize % settings.len()], eager] {
            assert!(
                models(Problem { techniques, ..problem() }) == expected,
                "{seed} from {min_length} {techniques:?}\n{text}"
            );
        }
    }
    assert!(long_plans > 50, "{long_plans}");
}

/// With 128 states, a shortest plan from length 5 has fewer than 140 steps.
#[test]
fn induction_proves_just_what_a_search_of_all_lengths_finds() {
    let mut proofs = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (text, min_length) = (program(rng), [0, 0, 2, 5][rng.usize(..4)]);
        if copied_step(&text).is_none() {
            continue;
        }
        let run = |techniques, max_length| {
            let problem = Problem {
                program: parse(&text).into(),
                min_length,
                max_length,
                techniques,
                ..Problem::default()
            };
            let mut horizon = Horizon::new(problem, Budget::default());
            while horizon.advance().unwrap() == Event::Working {
                assert!(horizon.summary().length <= 140, "{seed}: no proof\n{text}");
            }
            horizon.summary().clone()
        };
        let alone = Techniques { explore: false, exclusions: false, ..Techniques::default() };
        let (found, expected) =
            (run(Techniques { head_start: 1 << 40, ..alone }, None), run(alone, Some(140)));
        let plan = |summary: &Summary| (summary.models > 0).then_some(summary.length);
        assert_eq!(plan(&found), plan(&expected), "{seed} from {min_length}\n{text}");
        proofs +=
            usize::from(matches!(found.proof, Some(Proof::Invariant(cubes)) if !cubes.is_empty()));
    }
    assert!(proofs > 20, "{proofs}");
}

/// The length of the step that is copied.
fn copied_step(text: &str) -> Option<u32> {
    let (program, budget) =
        (parse(&format!("{text} #program check(t). #external query(t).")), Budget::default());
    let scripts = Runtime::start(&program, &Access::default(), &budget).unwrap();
    let mut unroller = Unroller::new(
        Grounder::new(&program, Default::default(), Box::new(scripts)).unwrap(),
        parts::Checks::Always,
        Shape::of(&program, &[]),
    );
    let (mut solver, mut effort) = (Solver::new(Default::default()), Effort::default());
    (0..12).for_each(|step| unroller.add(step, true, &mut solver, &mut effort, &budget).unwrap());
    unroller.system().map(|system| system.start() + 1)
}

#[test]
fn a_step_is_copied_once_the_possible_atoms_repeat() {
    assert_eq!(copied_step("{p(0)}. #program step(t). {p(t)} :- p(t-1)."), Some(1));
    assert_eq!(copied_step("n(0,0). #program step(t). {n(N..N+1,t)} :- n(N,t-1), N<2."), Some(3));
    assert_eq!(copied_step("{p(0)}. #program step(t). {p(t)}. :- t=4, p(t)."), Some(5));
    assert_eq!(copied_step("n(0,0). #program step(t). {n(N+1,t)} :- n(N,t-1)."), None);
    assert_eq!(copied_step("{p(0)}. #program step(t). {p(t)} :- t\\2=0."), None);
}

#[test]
fn a_long_plan_over_few_states_needs_few_conflicts() {
    // A counter of seven bits, which may count up or stay.
    let text = "b(0..6). {on(B,0)} :- b(B). :- on(B,0).
        #program step(t). {carry(0,t)}. carry(B+1,t) :- carry(B,t), on(B,t-1).
        on(B,t) :- on(B,t-1), not carry(B,t). on(B,t) :- b(B), carry(B,t), not on(B,t-1).
        #program check(t). #external query(t). :- query(t), b(B), not on(B,t).";
    let conflicts = |explore| {
        let techniques = Techniques { explore, ..Techniques::default() };
        let mut horizon = Horizon::new(
            Problem { program: parse(text).into(), techniques, ..Problem::default() },
            Budget::default(),
        );
        while horizon.advance().unwrap() != Event::Model {}
        assert_eq!(horizon.summary().length, 127);
        horizon.conflicts()
    };
    assert!(conflicts(true) * 5 < conflicts(false));
}
