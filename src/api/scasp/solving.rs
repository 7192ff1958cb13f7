//! Answering a query of s(CASP).

use super::loading::{Goal, Scasp};
use crate::api::picture::proofs;
use crate::api::run::{Run, Search, Step, within};
use crate::api::{Error, Message, Outcome, Request};
use crate::base::budget::Budget;
use crate::base::search::Summary;
use crate::base::term::Names;
use crate::scasp::engine::{Search as Machine, Tuning};
use crate::scasp::print::Style;
use crate::scasp::syntax;
use serde_json::Value;
use std::fmt;
use std::iter::FusedIterator;
use std::time::{Duration, Instant};

const PLAIN: Style = Style::PLAIN;

self_cell::self_cell!(
    /// A search, together with the query and the program that it borrows.
    struct OwnedMachine {
        owner: Goal,
        #[not_covariant]
        dependent: Machine,
    }
);

impl Scasp {
    /// Starts to answer a query. The request holds its goals, as `Request::new("p(X), X > 1")`
    /// does, or it is `Request::default()` for the program's own query. The iterator does the work.
    pub fn solve(&self, request: &Request) -> Result<Answers, Error> {
        self.goal(request.query.as_deref())?
            .ok_or_else(|| self.lacks_query())?
            .solve(request, request.justifies)
    }
}

impl Goal {
    /// Takes only the limits from the request. With `justify`, each answer keeps its proof.
    pub fn solve(&self, request: &Request, justify: bool) -> Result<Answers, Error> {
        let run = Run::new(&self.0.names, &self.0.sources);
        let machine = within(&run.names, || {
            OwnedMachine::try_new(self.clone(), |Goal(it)| {
                Machine::new(&it.program.rules, &it.clause, justify, Tuning::default())
            })
        });
        let machine = machine.map_err(|failure| Error::of(failure, &run.sources))?;
        let summary = Summary { calls: 1, ..Summary::default() };
        Ok(Answers { machine, budget: request.budget(), summary, has_ended: false, run })
    }
}

/// The answers to a query of s(CASP), each found when it is asked for. There may be infinitely many.
///
/// The iteration ends after an error, and at the time limit or the interrupt, which
/// [`outcome`](Self::outcome) tells from a complete answer. The outcome is not complete either if
/// the search may have lost answers, and then the [`warnings`](Self::warnings) say where.
#[must_use = "nothing is solved until the iterator is advanced"]
pub struct Answers {
    machine: OwnedMachine,
    budget: Budget,
    summary: Summary,
    has_ended: bool,
    run: Run,
}

impl Answers {
    /// What is known so far.
    pub fn outcome(&self) -> Outcome {
        Outcome::without_proof(&self.summary, self.run.stopped)
    }

    /// The warnings of the search so far. They say where it has been incomplete.
    pub fn warnings(&self) -> &[Message] {
        &self.run.warnings
    }
}

impl Search for Answers {
    type Found = Answer;

    fn step(&mut self) -> Result<Step<Answer>, Error> {
        if self.has_ended {
            return Ok(Step::End);
        }
        let (start, names) = (Instant::now(), self.run.names.clone());
        let (next, notes) = names.enter(|| {
            self.machine.with_dependent_mut(|_, it| (it.next(&self.budget), it.take_notes()))
        });
        self.run.warn(notes);
        self.has_ended = !matches!(next, Ok(Some(_)));
        match next {
            Ok(Some(tree)) => {
                self.summary.models += 1;
                let (goal, number) = (self.machine.borrow_owner().clone(), self.summary.models);
                Ok(Step::Found(Answer { goal, tree, number, time: start.elapsed(), _names: names }))
            }
            Ok(None) => {
                self.summary.exhausted = self.machine.with_dependent(|_, it| it.is_complete());
                Ok(Step::End)
            }
            Err(failure) => self.run.absorb(failure).map(|()| Step::End),
        }
    }

    fn warnings(&self) -> &[Message] {
        Self::warnings(self)
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.find_next(true)
    }
}

impl FusedIterator for Answers {}

/// One answer to a query of s(CASP). It displays as the command line prints it.
#[derive(Clone)]
pub struct Answer {
    goal: Goal,
    tree: syntax::Answer,
    /// The first answer has the number 1.
    number: u64,
    /// How long the search took since the answer before.
    time: Duration,
    /// The search may have made names that the answer holds.
    _names: Names,
}

impl Answer {
    /// Each variable of the query that the answer binds or constrains, with its value as text.
    pub fn bindings(&self) -> Vec<(String, String)> {
        let json = self.json(PLAIN);
        let bindings = json["bindings"].as_object().into_iter().flatten();
        bindings.filter_map(|(name, it)| Some((name.clone(), it.as_str()?.to_owned()))).collect()
    }

    /// The constraints that tie several variables of the bindings together.
    pub fn constraints(&self) -> Vec<String> {
        texts(&self.json(PLAIN)["constraints"])
    }

    /// The literals on which the answer rests, such as `p(1)` and `not q(1)`.
    pub fn model(&self) -> Vec<String> {
        texts(&self.json(PLAIN)["model"])
    }

    /// The tree of the proof, as lines with their depths. Each literal comes before the reasons for it,
    /// and is in English where `#pred` gives words. It is empty without [`Request::justify`].
    pub fn justification(&self) -> Vec<(usize, String)> {
        let outline = self.goal.print(PLAIN, |printer| printer.outline(&self.tree));
        outline.reasons.into_iter().map(|it| (it.depth, it.text)).collect()
    }

    pub(crate) fn html(&self, style: Style) -> String {
        proofs::section(&self.goal.print(style, |printer| printer.outline(&self.tree)), self.number)
    }

    pub(crate) fn text(&self, style: Style) -> String {
        self.goal.print(style, |printer| printer.text(&self.tree, self.number, self.time))
    }

    pub(crate) fn json(&self, style: Style) -> Value {
        self.goal.print(style, |printer| printer.json(&self.tree))
    }
}

fn texts(list: &Value) -> Vec<String> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(PLAIN))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Answer({})", self.json(PLAIN))
    }
}
