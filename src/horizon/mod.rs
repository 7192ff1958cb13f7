//! The loop over lengths: extend the program, switch the query on, solve.
//!
//! Lengths are tried upwards, and only the first that has a model is enumerated. Both modes give
//! the solver the same program at each length, so they have the same models.

mod engine;
#[cfg(test)]
mod tests;

use crate::asp::Program;
use crate::budget::Budget;
use crate::ground;
use crate::module::Literal;
use crate::script::{Access, Runtime};
use crate::solve::{self, Model};
use crate::source::{Diagnostic, Failure};
use crate::term::Value;
use engine::Engine;
use std::ops::{ControlFlow, Range};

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
pub struct Problem<'a> {
    pub program: &'a Program,
    pub min_length: u32,
    /// `None` if there is no bound.
    pub max_length: Option<u32>,
    pub mode: Mode,
    pub access: Access,
    pub grounding: ground::Options,
    pub solving: solve::Options,
}

/// Receives the models as they are found.
pub trait Observer {
    /// Comes once, before the first model: each shown term, with the literal under which it is.
    fn shown(&mut self, terms: &mut dyn Iterator<Item = (Value, Option<Literal>)>);

    /// `Break` ends the run.
    fn model(&mut self, model: Model<'_>) -> ControlFlow<()>;

    /// Comes now and then during a long search.
    fn searching(&mut self) {}

    /// May repeat an earlier warning.
    fn warning(&mut self, warning: Diagnostic);
}

/// How far a run came.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The lengths that were tried and have no model. If there are models, the end is their length.
    pub ruled_out: Range<u32>,
    pub models: u64,
    /// Whether it is known that there are no more models.
    pub exhausted: bool,
    /// How many searches were started.
    pub calls: u32,
    /// What ended the run early.
    pub failure: Option<Failure>,
}

impl Problem<'_> {
    pub fn solve(&self, budget: &Budget, observer: &mut impl Observer) -> Summary {
        let mut summary =
            Summary { ruled_out: self.min_length..self.min_length, ..Summary::default() };
        summary.failure = self.try_lengths(budget, observer, &mut summary).err();
        summary
    }

    fn try_lengths(
        &self,
        budget: &Budget,
        observer: &mut impl Observer,
        summary: &mut Summary,
    ) -> Result<(), Failure> {
        // All engines share the scripts, so that a call has one result at every length.
        let scripts = Runtime::start(self.program, self.access, budget)?;
        let mut kept = None;
        for length in self.min_length..=self.max_length.unwrap_or(MAX_LENGTH) {
            let mut engine = kept.take().map_or_else(|| Engine::new(self, &scripts), Ok)?;
            let extended = engine.extend(length, self.mode, budget);
            engine.take_warnings().into_iter().for_each(|warning| observer.warning(warning));
            extended?;
            summary.calls += 1;
            engine.enumerate(budget, observer, summary)?;
            if summary.models > 0 {
                return Ok(());
            }
            summary.ruled_out.end = length + 1;
            // More steps only add rules, which cannot mend a conflict that needs no query.
            if engine.is_inconsistent() {
                break;
            }
            kept = (self.mode == Mode::Incremental).then_some(engine);
        }
        summary.exhausted = true;
        Ok(())
    }
}

/// A step is an integer of the rules.
pub const MAX_LENGTH: u32 = i32::MAX as u32;
