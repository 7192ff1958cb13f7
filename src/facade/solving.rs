//! Solving: the models of the loop over lengths, passed on as histories.

use super::{Description, Error, Message, Request, with_large_stack};
use crate::asp::{Statement, StatementKind};
use crate::budget::Stop;
use crate::horizon::{Event, Horizon, Problem, Summary};
use crate::script::Runtime;
use crate::source::{Diagnostic, Failure, Severity, Span};
use crate::transition::{History, Table};
use rustc_hash::FxHashSet;
use std::iter::FusedIterator;
use std::ops::Range;

/// Whether a query has a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A solution was found.
    Satisfiable,
    /// No length in the range has a solution.
    Unsatisfiable,
    /// Neither is known.
    Unknown,
}

/// What a run has found out.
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
}

impl Outcome {
    pub(crate) fn new(summary: &Summary, stopped: Option<Stop>) -> Self {
        let &Summary { ref ruled_out, models: solutions, exhausted: complete, calls, .. } = summary;
        let verdict = match (solutions, complete) {
            (1.., _) => Verdict::Satisfiable,
            (0, true) => Verdict::Unsatisfiable,
            (0, false) => Verdict::Unknown,
        };
        Self { verdict, solutions, complete, ruled_out: ruled_out.clone(), calls, stopped }
    }
}

impl Description {
    /// Starts to look for the least length at which the query has a solution. The iterator does
    /// the work. This call fails only if the request names no query or leaves no length to try.
    pub fn solve(&self, request: &Request) -> Result<Solutions<'_>, Error> {
        let (min_length, max_length) = self.lengths(request)?;
        let program = with_large_stack(|| self.rules(Some(request)))?;
        let is_cost = |it: &&Statement| matches!(it.kind, StatementKind::Minimize { .. });
        let ignored = program.statements.iter().find(is_cost).map(|cost| {
            let warning = Diagnostic::warning(cost.span, "costs have no effect on histories")
                .with_help("to optimise, export with `--to-pre-processor` and run that `.lp` file");
            Message::new(warning, &self.sources)
        });
        let (mode, access) = (request.mode, self.access);
        let problem =
            Problem { program, min_length, max_length, mode, access, ..Problem::default() };
        let horizon = Horizon::new(problem, request.budget());
        let mut warnings = Vec::from_iter(ignored);
        if request.threads.get() > 1 {
            let text = "`--threads` has no effect: the search runs in one thread";
            warnings.push(Message::new(
                Diagnostic::new(Severity::Note, Span::NONE, text),
                &self.sources,
            ));
        }
        let (table, stopped, warned) = Default::default();
        Ok(Solutions { description: self, horizon, table, stopped, warnings, warned })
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

    /// How many non-ground rules there are, without those of the queries.
    pub(crate) fn rule_count(&self) -> usize {
        self.translation.program.statements.len()
    }
}

/// The histories of the least length that has any, each found when it is asked for. None is kept,
/// so there may be millions.
///
/// The iteration ends after an error, and at the time limit or the interrupt, which
/// [`outcome`](Self::outcome) tells from a complete answer.
#[must_use = "nothing is solved until the iterator is advanced"]
pub struct Solutions<'a> {
    description: &'a Description,
    horizon: Horizon,
    /// Made at the first model.
    table: Option<Table>,
    stopped: Option<Stop>,
    warnings: Vec<Message>,
    warned: FxHashSet<(Span, String)>,
}

/// What comes of a stretch of work.
pub enum Step {
    Working,
    Found(History),
    End,
}

impl Solutions<'_> {
    /// What is known so far.
    pub fn outcome(&self) -> Outcome {
        Outcome::new(self.horizon.summary(), self.stopped)
    }

    /// The warnings from grounding so far.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// Like `next`, but also returns now and then while it works. Needs a large stack.
    pub(crate) fn step(&mut self) -> Result<Step, Error> {
        let event = self.horizon.advance();
        let sources = &self.description.sources;
        for warning in self.horizon.take_warnings() {
            if self.warned.insert((warning.span, warning.message.clone())) {
                self.warnings.push(Message::new(warning, sources));
            }
        }
        match event {
            Ok(Event::Working) => Ok(Step::Working),
            Ok(Event::Model) => {
                let table = self.table.get_or_insert_with(|| Table::new(self.horizon.shown()));
                Ok(Step::Found(table.history(|literal| self.horizon.holds(literal))))
            }
            Ok(Event::End) => Ok(Step::End),
            Err(Failure::Stopped(stop)) => {
                self.stopped = Some(stop);
                Ok(Step::End)
            }
            Err(failure) => Err(Error::of(failure, Vec::new(), sources)),
        }
    }

    fn find_history(&mut self) -> Result<Option<History>, Error> {
        loop {
            match self.step()? {
                Step::Working => {}
                Step::Found(history) => return Ok(Some(history)),
                Step::End => return Ok(None),
            }
        }
    }

    pub(crate) fn horizon(&self) -> &Horizon {
        &self.horizon
    }

    pub(crate) fn conflicts(&self) -> u64 {
        self.horizon.conflicts()
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<History, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        // All recursion is over by the first model, and a new stack costs more than a model does.
        match self.table {
            None => with_large_stack(|| self.find_history()).transpose(),
            Some(_) => self.find_history().transpose(),
        }
    }
}

impl FusedIterator for Solutions<'_> {}
