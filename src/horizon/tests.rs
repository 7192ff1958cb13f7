use super::*;
use crate::budget::Stop;
use crate::source::Sources;
use std::time::Instant;

/// A counter that grows by 1 or 2 in each step, from 0 to exactly 7.
const COUNTER: &str = "
    at(0,0). #show add/2.
    #program step(t). 1 { add(1..2,t) } 1. at(N+D,t) :- at(N,t-1), add(D,t).
    #program check(t). #external query(t). :- query(t), not at(7,t).";

struct Collector {
    shown: Vec<(Value, Option<Literal>)>,
    models: Vec<Vec<Value>>,
    wanted: usize,
}

impl Observer for Collector {
    fn shown(&mut self, terms: &mut dyn Iterator<Item = (Value, Option<Literal>)>) {
        self.shown = terms.collect();
        self.shown.sort();
    }

    fn model(&mut self, model: Model<'_>) -> ControlFlow<()> {
        let holding =
            self.shown.iter().filter(|(_, literal)| literal.is_none_or(|l| model.holds(l)));
        self.models.push(holding.map(|(term, _)| term.clone()).collect());
        if self.models.len() == self.wanted {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn warning(&mut self, _: Diagnostic) {}
}

/// Solves in both modes, which must agree.
fn run(text: &str, lengths: (u32, Option<u32>), wanted: usize, budget: &Budget) -> Summary {
    let mut sources = Sources::default();
    let file = sources.add("test.lp", text);
    let program = &crate::asp::parse(&mut sources, file).unwrap();
    let (min_length, max_length) = lengths;
    let [incremental, fresh] = [Mode::Incremental, Mode::Static].map(|mode| {
        let (access, grounding, solving) = Default::default();
        let problem = Problem { program, min_length, max_length, mode, access, grounding, solving };
        let mut collector = Collector { shown: Vec::new(), models: Vec::new(), wanted };
        let summary = problem.solve(budget, &mut collector);
        collector.models.sort();
        collector.models.dedup();
        assert_eq!(collector.models.len() as u64, summary.models);
        (summary, collector.models)
    });
    assert_eq!(incremental.0.exhausted, fresh.0.exhausted);
    assert!(!incremental.0.exhausted || incremental.1 == fresh.1);
    incremental.0
}

#[test]
fn the_first_length_with_a_model_is_enumerated() {
    // Seven in k steps has 7-k twos among them: C(4,3), C(5,2), C(6,1) and C(7,0) ways.
    for (min_length, length, models) in [(0, 4, 4), (5, 5, 10), (6, 6, 6), (7, 7, 1)] {
        let summary = run(COUNTER, (min_length, None), usize::MAX, &Budget::default());
        assert_eq!((summary.ruled_out, summary.models), (min_length..length, models));
        assert_eq!((summary.calls, summary.exhausted), (length - min_length + 1, true));
    }
}

#[test]
fn the_observer_can_end_the_run() {
    let summary = run(COUNTER, (5, None), 3, &Budget::default());
    assert_eq!((summary.models, summary.exhausted), (3, false));
}

#[test]
fn a_range_without_models_is_ruled_out() {
    let summary = run(COUNTER, (8, Some(10)), 1, &Budget::default());
    assert_eq!((summary.ruled_out, summary.models, summary.exhausted), (8..11, 0, true));
}

#[test]
fn a_dead_end_stops_an_unbounded_search() {
    let summary =
        run(&format!("{COUNTER} #program step(t). :- t = 3."), (0, None), 1, &Budget::default());
    assert_eq!((summary.models, summary.exhausted), (0, true));
}

#[test]
fn a_spent_budget_rules_nothing_out() {
    let budget = Budget { deadline: Some(Instant::now()), ..Budget::default() };
    let summary = run(COUNTER, (8, None), 1, &budget);
    assert_eq!(summary.failure, Some(Failure::Stopped(Stop::TimeLimit)));
    assert!(summary.ruled_out.is_empty() && !summary.exhausted);
}
