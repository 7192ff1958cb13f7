//! A grounder and a solver that hold the same program: steps 0 to some length, with the query
//! switched on at that length and released at those tried before.

use super::terms::Terms;
use super::{Course, Effort, Mode, Problem, Question, Summary};
use crate::budget::{Budget, Stop};
use crate::ground::Grounder;
use crate::module::{External, Literal};
use crate::script::Runtime;
use crate::solve::{Progress, Reasoner, Solver, Statistics};
use crate::source::{Diagnostic, Failure};
use crate::term::{Name, Value};
use std::time::{Duration, Instant};

/// A long search pauses after this many conflicts, so that its progress can be shown.
const CONFLICTS_PER_PAUSE: u64 = 2_000;

/// Static mode grounds all steps at once, but no more than this many, so that it can stop in time.
const STATIC_STEPS_PER_MODULE: u32 = 10_000;

pub struct Engine {
    pub grounder: Grounder,
    solver: Solver,
    /// `None` until the first length is grounded.
    reasoner: Option<Reasoner>,
    terms: Terms,
    /// How many steps are grounded, counting step 0.
    steps: u32,
    /// Without what the grounder and the solver count themselves.
    effort: Effort,
}

impl Engine {
    pub fn new(problem: &Problem, scripts: &Runtime) -> Result<Self, Failure> {
        let mut effort = Effort::default();
        let grounder = timed(&mut effort.grounding, || {
            Grounder::new(&problem.program, problem.grounding.clone(), Box::new(scripts.clone()))
        })?;
        let solver = Solver::new(problem.solving.clone());
        Ok(Self { grounder, solver, reasoner: None, terms: Terms::default(), steps: 0, effort })
    }

    /// Adds the steps up to `length`, which grows with each call, and starts to search for the
    /// models of the query at that length.
    pub fn extend(
        &mut self,
        length: u32,
        problem: &Problem,
        budget: &Budget,
    ) -> Result<(), Failure> {
        if let Some(previous) = self.steps.checked_sub(1) {
            self.set_query(previous, External::Released);
        }
        let has_query = problem.course != Course::Base;
        let steps_per_module = match problem.mode {
            Mode::Incremental => 1,
            Mode::Static => STATIC_STEPS_PER_MODULE,
        };
        while self.steps <= length {
            budget.check()?;
            let last = length.min(self.steps + steps_per_module - 1);
            let mut parts: Vec<_> = (self.steps..=last).map(part).collect();
            if last == length && has_query {
                parts.push((Name::new("check"), vec![number(length)]));
            }
            self.add(&parts, budget)?;
            self.steps = last + 1;
        }
        if has_query {
            self.set_query(length, External::True);
        }
        self.ask(&problem.question);
        Ok(())
    }

    fn ask(&mut self, question: &Question) {
        let task = question.task(&self.solver, || {
            self.terms.catch_up(self.grounder.shown());
            self.terms.entries.clone()
        });
        self.reasoner = Some(Reasoner::start(&mut self.solver, &task, &[]));
    }

    fn add(&mut self, parts: &[(Name, Vec<Value>)], budget: &Budget) -> Result<(), Failure> {
        let effort = &mut self.effort;
        let module = timed(&mut effort.grounding, || self.grounder.ground(parts, budget))?;
        effort.atoms = module.atom_count.into();
        effort.rules += module.rule_count() as u64;
        Ok(timed(&mut effort.solving, || self.solver.add(&module, budget))?)
    }

    fn set_query(&mut self, step: u32, value: External) {
        if let Some(atom) = self.grounder.atom(&Value::function("query", vec![number(step)])) {
            self.solver.set_external(atom, value);
        }
    }

    /// Also brings up to date what the summary says of the present search.
    pub fn search(&mut self, summary: &mut Summary, budget: &Budget) -> Result<Progress, Stop> {
        budget.check()?;
        let reasoner = self.reasoner.as_mut().expect("`extend` precedes the search");
        let progress = timed(&mut self.effort.solving, || {
            reasoner.advance(&mut self.solver, CONFLICTS_PER_PAUSE, budget)
        });
        summary.exhausted = reasoner.is_exhausted();
        summary.optimal = reasoner.is_optimal();
        if progress == Ok(Progress::Model) {
            summary.models += 1;
            summary.present += 1;
            summary.improving += u64::from(reasoner.is_optimising());
            reasoner.costs().clone_into(&mut summary.costs);
            summary.consequences = reasoner.consequences().map(|found| found.bounds());
        }
        progress
    }

    pub fn answer(&mut self, terms: &mut Vec<usize>) {
        self.terms.catch_up(self.grounder.shown());
        match self.reasoner.as_ref().and_then(Reasoner::consequences) {
            Some(found) => {
                terms.extend((0..self.terms.symbols.len()).filter(|&n| found.includes(n)))
            }
            None => self.terms.select(|literal| self.holds(literal), terms),
        }
    }

    pub fn term(&self, number: usize) -> Value {
        self.grounder.value(self.terms.symbols[number])
    }

    pub fn shown(&self) -> impl Iterator<Item = (Value, Option<Literal>)> {
        self.grounder.shown().iter().map(|&(term, literal)| (self.grounder.value(term), literal))
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.solver.model().holds(literal)
    }

    pub fn is_inconsistent(&self) -> bool {
        self.solver.is_inconsistent()
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.statistics().conflicts
    }

    pub fn effort(&self) -> Effort {
        let Statistics { variables, constraints, conflicts, decisions, .. } =
            self.solver.statistics();
        let instances = self.grounder.instance_counts().into_iter().collect();
        Effort { variables, constraints, conflicts, decisions, instances, ..self.effort }
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.grounder.take_warnings()
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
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
