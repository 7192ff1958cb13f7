//! The loop over lengths: extend the program, switch the query on, solve.
//!
//! Lengths are tried upwards, and only the first that has a model is enumerated. Both modes give
//! the solver the same program at each length, so they have the same models. The loop is a state
//! machine that its caller advances, so it can be left after any event.

mod effort;
mod engine;
#[cfg(test)]
mod tests;

pub use effort::Effort;

use crate::asp::Program;
use crate::budget::Budget;
use crate::ground;
use crate::module::Literal;
use crate::script::{Access, Runtime};
use crate::solve::{self, Progress};
use crate::source::{Diagnostic, Failure};
use crate::term::Value;
use engine::Engine;
use std::ops::Range;

/// A step is an integer of the rules.
pub const MAX_LENGTH: u32 = i32::MAX as u32;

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

/// A program with the parts `base`, `step(t)` and `check(t)`, and the external `query(t)`.
pub struct Problem {
    pub program: Program,
    pub min_length: u32,
    /// `None` if there is no bound.
    pub max_length: Option<u32>,
    pub mode: Mode,
    pub access: Access,
    pub grounding: ground::Options,
    pub solving: solve::Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A length has been grounded or ruled out, or a long search has paused.
    Working,
    /// `Horizon::holds` reads it until the next event.
    Model,
    End,
}

/// How far a run has come.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The lengths that were tried and have no model. The end is the present length.
    pub ruled_out: Range<u32>,
    pub models: u64,
    /// Whether it is known that there are no more models.
    pub exhausted: bool,
    /// How many searches were started.
    pub calls: u32,
}

#[derive(Clone, Copy)]
enum Phase {
    Grounding,
    Searching,
    Ended,
}

pub struct Horizon {
    problem: Problem,
    budget: Budget,
    phase: Phase,
    /// All engines share the scripts, so that a call has one result at every length.
    scripts: Option<Runtime>,
    engine: Option<Engine>,
    summary: Summary,
    /// That of the engines which static mode has put away.
    earlier: Effort,
}

impl Horizon {
    pub fn new(problem: Problem, budget: Budget) -> Self {
        let ruled_out = problem.min_length..problem.min_length;
        let summary = Summary { ruled_out, ..Summary::default() };
        let (scripts, engine, earlier) = Default::default();
        Self { problem, budget, phase: Phase::Grounding, scripts, engine, summary, earlier }
    }

    /// After a failure only `End` comes.
    pub fn advance(&mut self) -> Result<Event, Failure> {
        let event = match self.phase {
            Phase::Grounding => self.ground(),
            Phase::Searching => self.search(),
            Phase::Ended => Ok(Event::End),
        };
        if matches!(event, Ok(Event::End) | Err(_)) {
            self.phase = Phase::Ended;
        }
        event
    }

    fn ground(&mut self) -> Result<Event, Failure> {
        let scripts = match &mut self.scripts {
            Some(scripts) => scripts,
            none => none.insert(Runtime::start(
                &self.problem.program,
                self.problem.access,
                &self.budget,
            )?),
        };
        if let Some(used) = self.engine.take_if(|_| self.problem.mode == Mode::Static) {
            self.earlier.add(used.effort());
        }
        let engine = match &mut self.engine {
            Some(engine) => engine,
            none => none.insert(Engine::new(&self.problem, scripts)?),
        };
        engine.extend(self.summary.ruled_out.end, self.problem.mode, &self.budget)?;
        self.summary.calls += 1;
        self.phase = Phase::Searching;
        Ok(Event::Working)
    }

    fn search(&mut self) -> Result<Event, Failure> {
        let engine = self.engine.as_mut().expect("grounding precedes the search");
        let summary = &mut self.summary;
        match engine.search(&self.budget)? {
            Progress::Paused => return Ok(Event::Working),
            Progress::Model => {
                summary.models += 1;
                summary.exhausted = engine.is_exhausted();
                return Ok(Event::Model);
            }
            Progress::Exhausted => {}
        }
        if summary.models == 0 {
            summary.ruled_out.end += 1;
            let last = self.problem.max_length.unwrap_or(MAX_LENGTH);
            // More steps only add rules, which cannot mend a conflict that needs no query.
            if summary.ruled_out.end <= last && !engine.is_inconsistent() {
                self.phase = Phase::Grounding;
                return Ok(Event::Working);
            }
        }
        summary.exhausted = true;
        Ok(Event::End)
    }

    /// Each shown term of the present length, with the literal under which it is shown.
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

    /// Those since the last call, which belongs after each event. They may repeat earlier ones.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.engine.as_mut().map(Engine::take_warnings).unwrap_or_default()
    }
}
