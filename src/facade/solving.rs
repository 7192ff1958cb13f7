//! Solving: the models of the loop over lengths, passed on as histories.

use super::{Description, Error, Message, Request, with_large_stack};
use crate::budget::Stop;
use crate::horizon::{Observer, Problem, Summary};
use crate::module::Literal;
use crate::script::Runtime;
use crate::solve::Model;
use crate::source::{Diagnostic, Failure, Sources, Span};
use crate::term::Value;
use crate::transition::{History, Table};
use rustc_hash::FxHashSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// Whether a query has a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A solution was found.
    Satisfiable,
    /// No length in the range has a solution.
    Unsatisfiable,
    /// The run ended before either was known.
    Unknown,
}

/// What a run found out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether there is a solution.
    pub verdict: Verdict,
    /// How many histories were found.
    pub solutions: u64,
    /// Whether it is known that their length has no others.
    pub complete: bool,
    /// The lengths that were tried and have no solution.
    pub ruled_out: Range<u32>,
    /// At how many lengths a search was started.
    pub calls: u32,
    /// Set if the time limit or the interrupt ended the run.
    pub stopped: Option<Stop>,
    /// The warnings from grounding.
    pub warnings: Vec<Message>,
}

/// Hears of a run while it goes on.
pub trait Listener {
    fn history(&mut self, history: History<'_>) -> ControlFlow<()>;

    fn searching(&mut self) {}

    fn warning(&mut self, _: &Message) {}
}

impl<F: FnMut(History<'_>) -> ControlFlow<()>> Listener for F {
    fn history(&mut self, history: History<'_>) -> ControlFlow<()> {
        self(history)
    }
}

impl Description {
    /// Finds the least length at which the query has a solution, and passes the histories of that
    /// length to `visit`, one at a time, until it breaks. None is kept, so there may be millions.
    pub fn solve(
        &self,
        request: &Request,
        mut visit: impl FnMut(History<'_>) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let (outcome, error) = self.run(request, &mut visit)?;
        error.map_or(Ok(outcome), Err)
    }

    /// Runs the scripts within the request's limits, and looks up each function that is called.
    pub(crate) fn check_scripts(&self, request: &Request) -> Result<(), Error> {
        let mut program = self.rules(None)?;
        for query in &self.translation.queries {
            program.statements.extend_from_slice(&query.program.statements);
        }
        Runtime::start(&program, self.access, &request.budget())
            .and_then(|scripts| scripts.check_calls(program))
            .map_err(|failure| Error::of(failure, Vec::new(), &self.sources))
    }

    /// An error in the midst of the run comes with what was found out until then.
    pub(crate) fn run(
        &self,
        request: &Request,
        listener: &mut impl Listener,
    ) -> Result<(Outcome, Option<Error>), Error> {
        let budget = request.budget();
        let (min_length, max_length) = self.lengths(request)?;
        let mut relay = Relay {
            listener,
            sources: &self.sources,
            table: Table::default(),
            warnings: Vec::new(),
            warned: FxHashSet::default(),
        };
        let summary = with_large_stack(|| {
            let program = &self.rules(Some(request))?;
            let (mode, (grounding, solving)) = (request.mode, Default::default());
            let access = self.access;
            let problem =
                Problem { program, min_length, max_length, mode, access, grounding, solving };
            Ok(problem.solve(&budget, &mut relay))
        })?;
        Ok(self.conclude(summary, relay.warnings))
    }

    fn conclude(&self, summary: Summary, warnings: Vec<Message>) -> (Outcome, Option<Error>) {
        let Summary { ruled_out, models: solutions, exhausted: complete, calls, failure } = summary;
        let verdict = match (solutions, complete) {
            (1.., _) => Verdict::Satisfiable,
            (0, true) => Verdict::Unsatisfiable,
            (0, false) => Verdict::Unknown,
        };
        let (stopped, error) = match failure {
            None => (None, None),
            Some(Failure::Stopped(stop)) => (Some(stop), None),
            Some(failure) => (None, Some(Error::of(failure, Vec::new(), &self.sources))),
        };
        (Outcome { verdict, solutions, complete, ruled_out, calls, stopped, warnings }, error)
    }
}

struct Relay<'a, L> {
    listener: &'a mut L,
    sources: &'a Arc<Sources>,
    table: Table,
    warnings: Vec<Message>,
    warned: FxHashSet<(Span, String)>,
}

impl<L: Listener> Observer for Relay<'_, L> {
    fn shown(&mut self, terms: &mut dyn Iterator<Item = (Value, Option<Literal>)>) {
        self.table = Table::new(terms);
    }

    fn model(&mut self, model: Model<'_>) -> ControlFlow<()> {
        self.listener.history(self.table.history(|literal| model.holds(literal)))
    }

    fn searching(&mut self) {
        self.listener.searching();
    }

    fn warning(&mut self, warning: Diagnostic) {
        if self.warned.insert((warning.span, warning.message.clone())) {
            let message = Message::new(warning, self.sources);
            self.listener.warning(&message);
            self.warnings.push(message);
        }
    }
}
