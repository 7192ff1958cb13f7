//! The loop over lengths: extend the program, switch the query on, solve.
//!
//! Lengths are tried upwards, by default up to the first that has a model. Both modes give
//! the solver the same program at each length, so they have the same models. The loop is a state
//! machine that its caller advances, so it can be left after any event.

mod assist;
mod course;
mod effort;
mod engine;
pub mod parts;
mod prover;
mod question;
mod terms;
#[cfg(test)]
mod tests;
mod unroll;

pub use course::Course;
pub use effort::Effort;
pub use question::{Question, Quota};

use crate::asp::Program;
use crate::asp::ground;
use crate::asp::script::{Access, Runtime};
use crate::base::budget::Budget;
use crate::base::module::{Literal, Weight};
use crate::base::search::{Event, Proof, Summary};
use crate::base::source::{Diagnostic, Failure};
use crate::base::term::Value;
use crate::solve::{self, Progress};
use course::Until;
use engine::Engine;
use prover::Prover;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Grounding a rule costs at least as much as this many propagations.
const GROUNDING_WORK: u64 = 20;
/// One skip adds at most this many steps, so that the next event comes soon.
const MAX_SKIP: u32 = 8;

/// How the program for each length is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Each step is grounded once, and the solver keeps what it has learned.
    #[default]
    Incremental,
    /// Each length is grounded and solved afresh.
    Static,
}

/// The shortcuts that incremental mode takes where all steps are alike. No setting changes the
/// models.
#[derive(Clone, Copy, Debug)]
pub struct Techniques {
    /// Copy a step instead of grounding the next. The other techniques need this one.
    pub copy_steps: bool,
    /// Search the states breadth first, beside the solver.
    pub explore: bool,
    /// Find the pairs of atoms that no reachable state has, and tell the solver.
    pub exclusions: bool,
    /// With no bound on the length, look for an invariant that excludes the goal.
    pub induction: bool,
    /// The work, in propagations, that each of the three searches above may do before the solver
    /// has done any.
    pub head_start: u64,
    /// Replaces the explorer's guide with a wrong one.
    #[cfg(test)]
    pub misleads: bool,
}

impl Default for Techniques {
    fn default() -> Self {
        Self {
            copy_steps: true,
            explore: true,
            exclusions: true,
            induction: true,
            head_start: 0,
            #[cfg(test)]
            misleads: false,
        }
    }
}

/// A program with the parts `base`, `step(t)` and `check(t)`, and the external `query(t)`.
#[derive(Default)]
pub struct Problem {
    pub program: Arc<Program>,
    /// A second program with the same models, for the `Prover`. It has larger steps than `program`,
    /// but they are alike from an earlier step on.
    pub steady: Option<Program>,
    pub course: Course,
    pub question: Question,
    pub min_length: u32,
    /// The last length to try, or `None` if there is no bound.
    pub max_length: Option<u32>,
    pub mode: Mode,
    pub access: Access,
    pub grounding: ground::Options,
    pub solving: solve::Options,
    /// The number of threads that the search may use beside the caller's.
    pub helpers: usize,
    pub techniques: Techniques,
}

#[derive(Clone, Copy)]
enum Phase {
    Grounding,
    Searching,
    /// The present length has given all the models that are wanted.
    Answered,
    Ended,
}

/// One run of the loop over lengths. Its caller drives it with `advance`.
pub struct Horizon {
    problem: Problem,
    budget: Budget,
    phase: Phase,
    until: Until,
    /// All engines share the scripts, so that a call has one result at every length.
    scripts: Option<Runtime>,
    engine: Option<Engine>,
    summary: Summary,
    /// The effort of the engines that static mode has dropped, one for each earlier length.
    earlier: Effort,
    earlier_work: u64,
    prover: Option<Prover>,
}

impl Horizon {
    pub fn new(problem: Problem, budget: Budget) -> Self {
        let ruled_out = problem.min_length..problem.min_length;
        let summary = Summary { ruled_out, length: problem.min_length, ..Summary::default() };
        let until = Until::first_model(if problem.course == Course::Base {
            Some(0)
        } else {
            problem.max_length
        });
        let (scripts, engine, earlier, earlier_work) = Default::default();
        let prover = Prover::new(&problem);
        Self {
            problem,
            budget,
            phase: Phase::Grounding,
            until,
            scripts,
            engine,
            summary,
            earlier,
            earlier_work,
            prover,
        }
    }

    /// Uses scripts that the caller has already started, instead of starting them again.
    pub fn with_scripts(self, scripts: Runtime) -> Self {
        Self { scripts: Some(scripts), ..self }
    }

    /// Works up to the next event. After a failure, every further call returns `End`.
    pub fn advance(&mut self) -> Result<Event, Failure> {
        let event = match self.phase {
            Phase::Grounding => self.ground(),
            Phase::Searching => self.search(),
            Phase::Answered => Ok(self.leave_length()),
            Phase::Ended => Ok(Event::End),
        };
        if matches!(event, Ok(Event::End) | Err(_)) {
            self.phase = Phase::Ended;
        }
        event
    }

    fn ground(&mut self) -> Result<Event, Failure> {
        if self.problem.mode == Mode::Static {
            self.retire_engine();
        }
        let scripts = match &mut self.scripts {
            Some(scripts) => scripts,
            none => none.insert(Runtime::start(
                &self.problem.program,
                &self.problem.access,
                &self.budget,
            )?),
        };
        let engine = match &mut self.engine {
            Some(engine) => engine,
            none => none.insert(Engine::new(&self.problem, scripts)?),
        };
        if self.problem.course == Course::Incmode && self.summary.calls == 0 {
            self.until = Until::of_constants(engine.grounder())?;
            if self.until.end == 0 {
                return Ok(Event::End);
            }
        }
        let is_last_chance = self.until.ends_at_first_model(self.summary.length);
        engine.extend(self.summary.length, is_last_chance, &self.problem, &self.budget)?;
        self.summary.calls += 1;
        self.phase = Phase::Searching;
        Ok(Event::Working)
    }

    /// Drops the engine, so that the next length starts afresh, and keeps count of its effort.
    fn retire_engine(&mut self) {
        if let Some(used) = self.engine.take() {
            self.earlier.add(used.effort());
            self.earlier_work += used.work();
        }
    }

    /// Takes all advice back, and searches again from `length`. A solver cannot unlearn what it has
    /// concluded from advice, so a new one takes its place.
    fn retract_advice(&mut self, length: u32) -> Event {
        self.retire_engine();
        (self.problem.techniques.explore, self.problem.techniques.exclusions) = (false, false);
        self.summary.ruled_out.end = self.summary.ruled_out.end.min(length);
        self.take_up(length)
    }

    fn search(&mut self) -> Result<Event, Failure> {
        if let Some(proof) = self.prove() {
            self.summary.ruled_out.end += 1;
            (self.summary.exhausted, self.summary.proof) = (true, Some(proof));
            return Ok(Event::End);
        }
        let engine = self.engine.as_mut().expect("grounding precedes the search");
        let summary = &mut self.summary;
        match engine.search(summary, &self.problem, &self.budget)? {
            Progress::Paused => Ok(Event::Working),
            Progress::Model => {
                let is_optimising = summary.improving == summary.present;
                let count = summary.present - if is_optimising { 0 } else { summary.improving };
                let has_costs = !summary.costs.is_empty();
                if self.problem.question.is_answered(count, is_optimising, has_costs) {
                    self.phase = Phase::Answered;
                }
                Ok(Event::Model)
            }
            Progress::Exhausted => Ok(self.leave_length()),
        }
    }

    /// Bounds the steps of joins that the grounder may take for one length. Passing that is a failure.
    pub fn limit_joins(&mut self, joins: u64) {
        self.problem.grounding.limits.joins = joins;
        self.engine.iter_mut().for_each(|engine| engine.limit_joins(joins));
    }

    pub fn has_passed_joins(&self) -> bool {
        self.engine.as_ref().is_some_and(|engine| engine.grounder().has_passed_joins())
    }

    /// Leaves some lengths below `bound`, which the caller knows to have no model.
    pub fn skip_towards(&mut self, bound: u32) {
        let (summary, is_searching) = (&mut self.summary, matches!(self.phase, Phase::Searching));
        let target = bound.min(summary.length.saturating_add(MAX_SKIP)).min(self.until.end - 1);
        if target > summary.length && summary.models == 0 && !matches!(self.phase, Phase::Ended) {
            summary.calls += target - summary.length - u32::from(is_searching);
            summary.ruled_out.end = target;
            self.take_up(target);
        }
    }

    /// The number of ground rules that the solver holds, and of their steps.
    pub fn ground_size(&self) -> (u64, u64) {
        self.engine.as_ref().map_or((0, 0), Engine::ground_size)
    }

    /// The work so far, in propagations.
    pub fn work(&self) -> u64 {
        self.earlier_work
            + GROUNDING_WORK * self.earlier.rules
            + self.engine.as_ref().map_or(0, Engine::work)
    }

    /// Gives the prover its turn, unless a model is known or the engine looks for a proof itself. A
    /// proof from the prover rules out the present length too.
    fn prove(&mut self) -> Option<Proof> {
        let is_needed = self.summary.models == 0 && !self.engine.as_ref()?.has_assistant();
        let work = (is_needed && self.prover.is_some()).then(|| self.work())?;
        self.prover.as_mut()?.attempt(work, &self.problem, self.scripts.as_ref()?, &self.budget)
    }

    /// Ends the present length, and decides whether the loop goes on to the next.
    fn leave_length(&mut self) -> Event {
        let failed = self.engine.as_ref().filter(|_| self.summary.present == 0);
        if let Some(length) = failed.and_then(|engine| engine.doubt(self.summary.length)) {
            return self.retract_advice(length);
        }
        let summary = &mut self.summary;
        if summary.models == 0 {
            summary.ruled_out.end += 1;
        }
        summary.proof = self.engine.as_ref().and_then(|engine| engine.proof(summary.length));
        let hopeless = summary.proof.is_some();
        if !self.until.goes_on(summary.length, summary.present > 0, hopeless) {
            return Event::End;
        }
        self.take_up(self.summary.length + 1)
    }

    fn take_up(&mut self, length: u32) -> Event {
        let Summary { models, calls, ref ruled_out, .. } = self.summary;
        self.summary =
            Summary { ruled_out: ruled_out.clone(), length, models, calls, ..Summary::default() };
        self.phase = Phase::Grounding;
        Event::Working
    }

    /// Starts the present length anew after a model, to minimise the given costs. Ever cheaper
    /// models come, and then all the cheapest. A cost with no literal is always paid.
    pub fn minimise(&mut self, costs: impl IntoIterator<Item = (Option<Literal>, Weight)>) {
        self.engine.as_mut().expect("a model has an engine").minimise(costs);
        (self.summary.exhausted, self.phase) = (false, Phase::Searching);
    }

    /// Lists the numbers of the terms that the model just found shows, or of the consequences so
    /// far. A term keeps its number for as long as the grounder lives.
    pub fn answer(&mut self, terms: &mut Vec<usize>) {
        terms.clear();
        self.engine.iter_mut().for_each(|engine| engine.answer(terms));
    }

    /// Returns the term for a number that `answer` has listed.
    pub fn term(&self, number: usize) -> Value {
        self.engine.as_ref().expect("an answer has an engine").term(number)
    }

    /// Returns each shown term of the present length with the literal under which it is shown, or
    /// with `None` if it is always shown.
    pub fn shown(&self) -> impl Iterator<Item = (Value, Option<Literal>)> {
        self.engine.iter().flat_map(Engine::shown)
    }

    /// Whether the literal holds in the model that `advance` has just found.
    pub fn holds(&self, literal: Literal) -> bool {
        self.engine.as_ref().is_some_and(|engine| engine.holds(literal))
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    pub fn conflicts(&self) -> u64 {
        self.earlier.conflicts + self.engine.as_ref().map_or(0, Engine::conflicts)
    }

    pub fn effort(&self) -> Effort {
        let mut effort = self.earlier.clone();
        self.engine.iter().for_each(|engine| effort.add(engine.effort()));
        effort
    }

    /// Returns the grounder's warnings since the last call. Call it after each event, since static
    /// mode drops the grounder with each length. A new grounder may repeat earlier warnings.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.engine.as_mut().map(Engine::take_warnings).unwrap_or_default()
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
