//! A grounder and a solver that hold the same program: steps 0 to some length, with the query
//! switched on at that length and released at those tried before.

use super::{Mode, Observer, Problem, Summary};
use crate::budget::{Budget, Stop};
use crate::ground::Grounder;
use crate::module::External;
use crate::script::Runtime;
use crate::solve::{Progress, Solver};
use crate::source::{Diagnostic, Failure};
use crate::term::{Name, Value};

/// The observer hears from a long search after this many conflicts.
const CONFLICTS_PER_PAUSE: u64 = 5_000;

/// Models that come without conflicts come fast, so the clock is read only once in this many.
const MODELS_PER_CHECK: u64 = 64;

/// Static mode grounds all steps at once, but no more than this many, so that it can stop in time.
const STATIC_STEPS_PER_MODULE: u32 = 10_000;

pub struct Engine {
    grounder: Grounder,
    solver: Solver,
    /// How many steps are grounded, counting step 0.
    steps: u32,
}

impl Engine {
    pub fn new(problem: &Problem, scripts: &Runtime) -> Result<Self, Failure> {
        let grounder =
            Grounder::new(problem.program, problem.grounding.clone(), Box::new(scripts.clone()))?;
        Ok(Self { grounder, solver: Solver::new(problem.solving.clone()), steps: 0 })
    }

    /// Adds the steps up to `length`, which grows with each call, and the query at that length.
    pub fn extend(&mut self, length: u32, mode: Mode, budget: &Budget) -> Result<(), Failure> {
        if let Some(previous) = self.steps.checked_sub(1) {
            self.set_query(previous, External::Released);
        }
        let steps_per_module = match mode {
            Mode::Incremental => 1,
            Mode::Static => STATIC_STEPS_PER_MODULE,
        };
        while self.steps <= length {
            budget.check()?;
            let last = length.min(self.steps + steps_per_module - 1);
            let mut parts: Vec<_> = (self.steps..=last).map(part).collect();
            if last == length {
                parts.push((Name::new("check"), vec![number(length)]));
            }
            let module = self.grounder.ground(&parts, budget)?;
            self.solver.add(&module, budget)?;
            self.steps = last + 1;
        }
        self.set_query(length, External::True);
        Ok(())
    }

    fn set_query(&mut self, step: u32, value: External) {
        if let Some(atom) = self.grounder.atom(&Value::function("query", vec![number(step)])) {
            self.solver.set_external(atom, value);
        }
    }

    /// Hands the models of the present length to the observer, and counts them in `summary`.
    pub fn enumerate(
        &mut self,
        budget: &Budget,
        observer: &mut impl Observer,
        summary: &mut Summary,
    ) -> Result<(), Stop> {
        let grounder = &self.grounder;
        let mut search = self.solver.search(&[]);
        loop {
            match search.advance(CONFLICTS_PER_PAUSE, budget)? {
                Progress::Paused => observer.searching(),
                Progress::Exhausted => {
                    summary.exhausted = summary.models > 0;
                    return Ok(());
                }
                Progress::Model => {
                    if summary.models == 0 {
                        let shown = grounder.shown().iter();
                        observer.shown(
                            &mut shown.map(|&(term, literal)| (grounder.value(term), literal)),
                        );
                    }
                    summary.models += 1;
                    if observer.model(search.model()).is_break() {
                        summary.exhausted = search.is_exhausted();
                        return Ok(());
                    }
                    if summary.models.is_multiple_of(MODELS_PER_CHECK) {
                        budget.check()?;
                    }
                }
            }
        }
    }

    pub fn is_inconsistent(&self) -> bool {
        self.solver.is_inconsistent()
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.grounder.take_warnings()
    }
}

fn number(step: u32) -> Value {
    Value::Integer(step as i32)
}

fn part(step: u32) -> (Name, Vec<Value>) {
    match step {
        0 => (Name::new("base"), Vec::new()),
        _ => (Name::new("step"), vec![number(step)]),
    }
}
