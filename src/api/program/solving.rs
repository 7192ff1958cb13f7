//! Solving a plain program: the models of the loop over lengths, passed on as answer sets.

use super::loading::{Parsed, Program};
use super::spelling::Spellings;
use crate::api::run::{Run, Search, Step, within};
use crate::api::{Error, ErrorKind, Message, Outcome, Request, Statistics};
use crate::asp::StatementKind;
use crate::base::search::{Event, Summary};
use crate::base::source::{Diagnostic, Span};
use crate::reason::horizon::{Course, Horizon, Problem};
use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::time::Duration;

impl Program {
    /// Runs the program's scripts, and starts to look for its answer sets. The iterator does the
    /// work. A program has no queries, so the request is `Request::default()` with any limits.
    pub fn solve(&self, request: &Request) -> Result<AnswerSets, Error> {
        let (parsed, budget) = (&self.0, request.budget());
        if let Some(label) = &request.query {
            let message = format!("there is no query `{label}`: a plain program has none");
            return Err(parsed
                .origin
                .error(Diagnostic::error(Span::NONE, message))
                .of_kind(ErrorKind::Request));
        }
        let mut problem = Problem {
            program: parsed.rules.clone(),
            course: parsed.course,
            question: request.question.clone(),
            access: parsed.access.clone(),
            grounding: parsed.grounding.clone(),
            helpers: request.threads.get() - 1,
            ..Problem::default()
        };
        problem.solving.domain_heuristic = request.domain_heuristic;
        let mut run = Run::new(&parsed.origin.names, &parsed.origin.sources);
        let horizon = within(&run.names.clone(), || match parsed.start_scripts(&budget) {
            Ok(scripts) => Ok(Horizon::new(problem, budget).with_scripts(scripts)),
            Err(failure) => run.absorb(failure).map(|()| Horizon::new(problem, budget)),
        })?;
        Ok(AnswerSets { program: parsed.clone(), horizon: horizon.into(), spellings: None, run })
    }
}

/// The answer sets of a program, each found when it is asked for.
///
/// If the program has costs, each answer set is cheaper than the one before, and the last is
/// optimal if the [`outcome`](Self::outcome) is complete. The iteration ends after an error, and
/// at the time limit or the interrupt.
#[must_use = "nothing is solved until the iterator is advanced"]
pub struct AnswerSets {
    program: Arc<Parsed>,
    horizon: Box<Horizon>,
    /// A face that prints answers gets them spelt from here.
    spellings: Option<Spellings>,
    run: Run,
}

impl AnswerSets {
    /// What is known so far.
    pub fn outcome(&self) -> Outcome {
        Outcome::without_proof(self.summary(), self.run.stopped)
    }

    /// The warnings from grounding so far.
    pub fn warnings(&self) -> &[Message] {
        &self.run.warnings
    }

    /// The counts and the costs that clingo would print now.
    pub(crate) fn summary(&self) -> &Summary {
        self.horizon.summary()
    }

    /// Spells the answer that `step` has just found, without making an `AnswerSet` of it. All calls
    /// must ask for the same format.
    pub(crate) fn spell(&mut self, as_json: bool, separator: &str) -> (&[u8], &Summary) {
        let spellings = self.spellings.get_or_insert_with(|| Spellings::new(as_json, separator));
        (spellings.answer(&mut self.horizon), self.horizon.summary())
    }

    /// The caller has timed the `loading` of the program and the `running` of this search.
    pub(crate) fn statistics(&self, loading: Duration, running: Duration) -> Statistics {
        let sizes = self.program.rules.statements.iter().map(|statement| match &statement.kind {
            StatementKind::Facts(facts) => facts.count(),
            _ => 1,
        });
        Statistics::of_program(sizes.sum(), loading, &self.horizon, &self.run.sources, running)
    }

    fn answer_set(&mut self) -> AnswerSet {
        let mut numbers = Vec::new();
        self.horizon.answer(&mut numbers);
        let mut terms: Vec<_> = numbers.into_iter().map(|it| self.horizon.term(it)).collect();
        terms.sort_unstable();
        let atoms = terms.iter().map(ToString::to_string).collect();
        AnswerSet { atoms, costs: self.summary().costs.clone() }
    }
}

impl Search for AnswerSets {
    /// The answer stays in the solver, from where `spell` or the iterator takes it.
    type Found = ();

    fn step(&mut self) -> Result<Step<()>, Error> {
        if self.run.stopped.is_some() {
            return Ok(Step::End);
        }
        let event = self.run.names.enter(|| self.horizon.advance());
        self.run.warn(self.horizon.take_warnings());
        match event {
            Ok(Event::Working) => Ok(Step::Working),
            Ok(Event::Model) => Ok(Step::Found(())),
            Ok(Event::End) => Ok(Step::End),
            Err(failure) => self.run.absorb(failure).map(|()| Step::End),
        }
    }

    fn warnings(&self) -> &[Message] {
        Self::warnings(self)
    }
}

impl Iterator for AnswerSets {
    type Item = Result<AnswerSet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        // Only an incremental program goes on to ground after it has had an answer.
        let may_recurse = self.summary().models == 0 || self.program.course == Course::Incmode;
        Some(self.find_next(may_recurse)?.map(|()| self.answer_set()))
    }
}

impl FusedIterator for AnswerSets {}

/// What one answer set shows. It displays as its atoms between blanks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnswerSet {
    atoms: Vec<String>,
    costs: Vec<i64>,
}

impl AnswerSet {
    /// The shown atoms and terms, spelt and sorted as in clingo.
    pub fn atoms(&self) -> impl Iterator<Item = &str> {
        self.atoms.iter().map(String::as_str)
    }

    /// The cost at each priority, the highest first. The list is empty if the program has no costs.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }
}

impl fmt::Display for AnswerSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.atoms.join(" "))
    }
}
