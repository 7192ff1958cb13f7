//! Plans onwards from what has been observed, or from a position that a user has stepped to.
//!
//! A query is grounded once, and its trail follows the observations as they come. Where that does
//! not apply, the observations become conditions of the query, which is then solved from step 0.

use super::compiled::Description;
use super::objective;
use super::session::{Session, Subject};
use super::solving::Solutions;
use crate::api::run::within;
use crate::api::{Error, Objective};
use crate::asp::script::Runtime;
use crate::base::budget::Budget;
use crate::base::search::{Proof, Summary};
use crate::base::source::{Diagnostic, Failure, Span};
use crate::reason::plan::{Course, Halt, Meter, Outset, Technique, Terms, Trail, Values};
use crate::theory::formula::Record;
use std::sync::Arc;

/// A session keeps this many groundings, and drops the oldest for a new one.
const MAX_GROUNDED: usize = 8;
/// Grounding for a trail may take this much work.
const GROUNDING: u64 = 1_000_000_000;

/// One query, grounded for one objective.
pub(super) struct Grounded {
    description: Description,
    /// The position of the query, the objective, and the number of sorts that were known.
    key: (usize, Option<Objective>, usize),
    /// The states that agree with the observations, or why the query has no such form.
    trail: Result<Trail, &'static str>,
}

impl Grounded {
    pub fn truncate(&mut self, states: u32) {
        self.trail.iter_mut().for_each(|it| it.truncate(states));
    }
}

impl Session {
    pub(super) fn runtime(&self, budget: &Budget) -> Result<Runtime, Failure> {
        let of = &self.description.0;
        Runtime::start(&of.scripts().unwrap_or_default(), &of.access, budget)
    }

    /// Returns the position in `grounded` of the subject's query, which is grounded if it is new.
    /// The objective is the request's, or else the theory's metric.
    fn ground(&mut self, subject: &Subject, budget: &Budget) -> Result<usize, Error> {
        let of = &subject.description.0;
        let (theory, query) = (of.unobserved("following a plan")?, of.find(&subject.request)?.0);
        let metric = (theory.metric.is_some() && query == 0).then_some(Objective::Metric);
        let key = (
            query,
            objective::settle(&subject.request, of).objective.or(metric),
            self.sort_count(),
        );
        let is_same = |it: &Grounded| Arc::ptr_eq(&it.description.0, of) && it.key == key;
        if let Some(position) = self.grounded.iter().position(is_same) {
            return Ok(position);
        }
        let price = key.1.as_ref().map(|it| objective::price(it, of)).transpose()?;
        let scripts = (!theory.scripts.is_empty())
            .then(|| self.runtime(budget))
            .transpose()
            .map_err(|it| self.error(it))?;
        let course = match () {
            _ if theory.needs_smt() => Err(Halt::Unfit("the description has real numbers")),
            _ if theory.timeless => Err(Halt::Unfit("the description has no steps")),
            _ if of.only == Some(Technique::Lengths) => {
                Err(Halt::Unfit("only the loop over lengths may run"))
            }
            _ => Course::new(
                self.completed(theory),
                query,
                price.as_ref(),
                scripts,
                &mut Meter::new(GROUNDING, budget),
            ),
        };
        let trail = match course {
            Ok(course) => Ok(Trail::new(course.into())),
            Err(halt) => Err(halt.reason().map_err(|it| self.error(it))?),
        };
        if self.grounded.len() == MAX_GROUNDED {
            self.grounded.remove(0);
        }
        self.grounded.push(Grounded { description: subject.description.clone(), key, trail });
        Ok(self.grounded.len() - 1)
    }

    /// The subject's query as ground laws, or why it has no such form.
    pub(super) fn course(
        &mut self,
        subject: &Subject,
        budget: &Budget,
    ) -> Result<Result<Arc<Course>, &'static str>, Error> {
        let position = self.ground(subject, budget)?;
        Ok(self.grounded[position].trail.as_ref().map(|it| it.course.clone()).map_err(|it| *it))
    }

    /// A technique that stands down gives `None`, and a stop is an error.
    pub(super) fn unless_unfit<T>(&self, result: Result<T, Halt>) -> Result<Option<T>, Error> {
        result.map(Some).or_else(|it| it.reason().map(|_| None).map_err(|it| self.error(it)))
    }

    /// Solves the subject's request for histories that agree with the observations, and that begin
    /// with the `walked` steps if there are any.
    pub(super) fn solve_onwards(
        &mut self,
        subject: &Subject,
        walked: Option<(&Course, &[Values])>,
    ) -> Result<Solutions<'static>, Error> {
        let (description, budget, mut run) =
            (&subject.description, subject.request.budget(), self.run());
        let heading = description.0.heading(description.0.find(&subject.request)?);
        let past = self.record.needed_length().max(walked.map_or(0, |it| it.1.len() as u32 - 1));
        let first = subject
            .request
            .min_length
            .unwrap_or(heading.min_length)
            .max(heading.needed_length)
            .max(past);
        let last = subject.request.max_length.unwrap_or(heading.max_length);
        if let Some(last) = last.filter(|&it| it < past) {
            let message =
                format!("the query ends by step {last}, but a history must reach step {past}");
            run.warn([Diagnostic::warning(Span::NONE, message)
                .with_help("`maxstep=infinite` lifts the bound")]);
            return Ok(description.no_solution(Summary::default(), run));
        }
        description.check_objective(&subject.request)?;
        let request = subject.request.clone().min_length(first);
        let is_claim =
            !description.0.obligations(description.0.find(&request)?, &request).is_empty();
        let is_plain = !is_claim
            && Outset::can_wait(first - past)
            && !(request.projected && last.is_some_and(|it| it <= 1));
        within(&self.names.clone(), || {
            let outset =
                if is_plain { self.outset(subject, past, walked, &budget) } else { Ok(None) };
            match outset {
                Ok(Some(Ok(outset))) => {
                    description.solve_from(&request.spending(&budget), Some(outset), run)
                }
                Ok(Some(Err(end))) => {
                    let proof = last.is_none().then_some(Proof::DeadEnd(end));
                    Ok(description.no_solution(Summary { proof, ..Summary::default() }, run))
                }
                Ok(None) => {
                    let mut theory = self.observed(subject, "an observation")?;
                    walked.into_iter().for_each(|(course, path)| {
                        super::pinning::pin_path(&mut theory, course, path)
                    });
                    self.derived(subject, theory)?.solve_from(&request.spending(&budget), None, run)
                }
                Err(error) if error.stop().is_some() => {
                    run.stopped = error.stop();
                    Ok(description.no_solution(Summary::default(), run))
                }
                Err(error) => Err(error),
            }
        })
    }

    /// Follows the past up to the state `past`. The inner error is the first state that no history
    /// reaches, and `None` says that the past cannot be followed in this way.
    fn outset(
        &mut self,
        subject: &Subject,
        past: u32,
        walked: Option<(&Course, &[Values])>,
        budget: &Budget,
    ) -> Result<Option<Result<Outset, u32>>, Error> {
        let position = self.ground(subject, budget)?;
        let Ok(trail) = &mut self.grounded[position].trail else { return Ok(None) };
        let given = walked.map_or(Vec::new(), |(other, path)| trail.course.copied(other, path));
        if walked.is_some() {
            trail.truncate(0);
        }
        let outset = follow(trail, given, &self.record, past, &mut Meter::new(u64::MAX, budget));
        // The trail is kept for the observations alone.
        trail.truncate(if walked.is_some() { 0 } else { past + 1 });
        self.unless_unfit(outset)
    }
}

/// `given` has the terms of the first states, and the record those of the others.
fn follow(
    trail: &mut Trail,
    given: Vec<Terms>,
    record: &Record,
    past: u32,
    meter: &mut Meter,
) -> Result<Result<Outset, u32>, Halt> {
    let mut given = given.into_iter();
    trail.truncate(past + 1);
    for state in trail.states()..=past {
        let terms = given.next().map_or_else(|| trail.course.observed(record.due_at(state)), Ok)?;
        if !trail.push(terms, meter)? {
            return Ok(Err(state));
        }
    }
    Ok(Ok(trail.outset()))
}
