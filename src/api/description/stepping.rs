//! Steps through a history of a query, one state at a time.

use super::plan_file::PlanFile;
use super::session::{Session, Subject};
use super::solving::Solutions;
use super::validating::{Obstacle, chosen};
use crate::api::run::within;
use crate::api::{Assignment, Error, History, Message, Request};
use crate::base::source::{Diagnostic, Sources, Span};
use crate::base::term::Value;
use crate::reason::plan::{Course, Halt, Listed, Meter, Trail, Values};
use std::sync::Arc;

/// The most states that are offered as a choice.
const MAX_CHOICES: usize = 20;

pub(super) struct Walk {
    subject: Subject,
    trail: Trail,
    /// The first state, and then each step.
    steps: Vec<Stride>,
}

struct Stride {
    listed: Vec<Listed>,
    /// The states that may follow the actions, and whether there are no others.
    choices: Vec<Values>,
    has_all: bool,
    chosen: usize,
}

/// Where a session has stepped to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Position {
    /// The steps so far. The last state of this history is the present one.
    pub history: History,
    /// Whether the query allows the history to end here.
    pub is_goal: bool,
    /// If the last step could lead to several states: for each, the values in which they differ.
    pub choices: Vec<Vec<Assignment>>,
    /// The position of the present state among the choices.
    pub chosen: usize,
    /// Whether there are further states to choose from, which are not listed.
    pub has_more_choices: bool,
}

impl Walk {
    fn path(&self) -> Vec<Values> {
        self.steps.iter().map(|it| it.choices[it.chosen].clone()).collect()
    }

    fn state(&self) -> Option<&Values> {
        self.steps.last().map(|it| &it.choices[it.chosen])
    }

    /// Takes a step, or finds a first state. Returns false if there is none.
    fn advance(&mut self, listed: Vec<Listed>, session: &Session) -> Result<bool, Halt> {
        let (course, before) = (self.trail.course.clone(), self.state().cloned());
        let mut terms = course.observed(session.record.due_at(self.steps.len() as u32))?;
        if before.is_some() {
            course.add_actions(&mut terms, &listed, &course.rest(&chosen(&course.theory).1));
        }
        let meter = &mut Meter::new(u64::MAX, &self.subject.request.budget());
        let (choices, has_all) = self.trail.steps(before.as_deref(), &terms, MAX_CHOICES, meter)?;
        let goes_on = !choices.is_empty();
        self.steps.extend(goes_on.then_some(Stride { listed, choices, has_all, chosen: 0 }));
        Ok(goes_on)
    }
}

impl Session {
    fn walk(&self) -> Result<&Walk, Error> {
        self.walk.as_ref().ok_or_else(|| self.not_started())
    }

    fn not_started(&self) -> Error {
        self.refusal("no query has been started", "`start QUERY` begins to step through one")
    }

    fn halted(&self, halt: Halt) -> Error {
        halt.reason().map_or_else(
            |stop| self.error(stop),
            |reason| self.refusal(format!("cannot step through this query: {reason}"), ""),
        )
    }

    /// Lends the walk to `work`, which may also read the session.
    fn with_walk<T>(
        &mut self,
        work: impl FnOnce(&mut Walk, &Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut walk = self.walk.take().ok_or_else(|| self.not_started())?;
        let result = within(&self.names, || work(&mut walk, self));
        self.walk = Some(walk).filter(|it| !it.steps.is_empty());
        result
    }

    /// Begins to step through a history of the request's query, at a first state. Returns why there
    /// is none, if so. The request's limits hold for each later step.
    pub fn start(&mut self, request: &Request) -> Result<Option<Obstacle>, Error> {
        let subject = self.subject(&Request { objective: None, plan: None, ..request.clone() })?;
        let budget = request.budget();
        let course = within(&self.names.clone(), || self.course(&subject, &budget))?;
        let course: Arc<Course> = course.map_err(|it| self.halted(Halt::Unfit(it)))?;
        self.walk = Some(Walk { subject, trail: Trail::new(course), steps: Vec::new() });
        self.with_walk(|walk, this| {
            match walk.advance(Vec::new(), this).map_err(|it| this.halted(it))? {
                true => Ok(None),
                false => this.no_start(&walk.subject, &budget).map(Some),
            }
        })
    }

    /// Lets another flag interrupt the later steps.
    #[cfg(feature = "python")]
    pub(crate) fn interrupt_steps_by(&mut self, flag: Arc<std::sync::atomic::AtomicBool>) {
        self.walk.iter_mut().for_each(|it| it.subject.request.interrupt = flag.clone());
    }

    /// The steps so far, and the choice that the last one has left.
    pub fn position(&self) -> Result<Position, Error> {
        let walk = self.walk()?;
        let (course, path, stride) =
            (&walk.trail.course, walk.path(), &walk.steps[walk.steps.len() - 1]);
        let (first, last) = self.bounds(walk)?;
        within(&self.names, || {
            let differences = course
                .differences(&stride.choices)
                .into_iter()
                .filter(|_| stride.choices.len() > 1);
            let spelt = |values: Vec<(Value, Value)>| {
                values.iter().map(|(it, value)| Assignment::new(it, value)).collect()
            };
            Ok(Position {
                history: course.history(&path),
                is_goal: (first..=last).contains(&(path.len() as u32 - 1))
                    && course.is_goal(&path[path.len() - 1]),
                choices: differences.map(spelt).collect(),
                chosen: stride.chosen,
                has_more_choices: !stride.has_all,
            })
        })
    }

    /// The least and the greatest length of the query that is being stepped through.
    fn bounds(
        &self,
        Walk { subject: Subject { description, request }, .. }: &Walk,
    ) -> Result<(u32, u32), Error> {
        let heading = description.0.heading(description.0.find(request)?);
        let first = request.min_length.unwrap_or(heading.min_length).max(heading.needed_length);
        Ok((
            first.max(self.record.needed_length()),
            request.max_length.unwrap_or(heading.max_length).unwrap_or(u32::MAX),
        ))
    }

    /// Lists what can be done now, each as [`act`](Self::act) takes it. An action comes with its
    /// attributes, and with other actions if it cannot be done alone.
    pub fn actions(&self) -> Result<Vec<String>, Error> {
        let walk = self.walk()?;
        let (course, meter) =
            (&walk.trail.course, &mut Meter::new(u64::MAX, &walk.subject.request.budget()));
        let (signature, (main, all)) = (&course.theory.signature, chosen(&course.theory));
        within(&self.names, || {
            let terms = course.observed(self.record.due_at(walk.steps.len() as u32));
            let menu = terms.and_then(|terms| {
                course.menu((walk.state().map_or(&[], |it| it), &terms), (&main, &all), meter)
            });
            let spell = |(id, arguments, value): Listed| {
                Assignment::new(&Value::function(signature[id].name, arguments), &value)
                    .printed()
                    .to_owned()
            };
            Ok(menu
                .map_err(|it| self.halted(it))?
                .into_iter()
                .map(|it| Vec::from_iter(it.into_iter().map(spell)).join(" "))
                .collect())
        })
    }

    /// Does the actions, such as `move(a,table) wait`, in one step. Returns why they cannot be done, if so.
    pub fn act(&mut self, actions: &str) -> Result<Option<Obstacle>, Error> {
        self.walk()?;
        let (mut sources, is_pddl) = (Sources::default(), self.description.0.pddl.is_some());
        let file = sources.add("<actions>", actions);
        self.with_walk(|walk, this| {
            let (course, mut listed) = (walk.trail.course.clone(), Vec::new());
            let plan =
                PlanFile { signature: &course.theory.signature, file, text: actions, is_pddl };
            plan.actions(actions, &mut listed)
                .map_err(|it| Error::of((*it).into(), &Arc::new(sources)))?;
            if walk.advance(listed.clone(), this).map_err(|it| this.halted(it))? {
                return Ok(None);
            }
            let (path, budget) = (walk.path(), walk.subject.request.budget());
            let state = (&path[path.len() - 1], path.len() as u32 - 1);
            this.obstacle(&course, state, (&listed, &chosen(&course.theory).1), &budget).map(Some)
        })
    }

    /// Takes another of the [`choices`](Position::choices) for the present state.
    pub fn choose(&mut self, position: usize) -> Result<(), Error> {
        self.with_walk(|walk, this| match walk.steps.last_mut() {
            Some(stride) if position < stride.choices.len() => {
                stride.chosen = position;
                Ok(())
            }
            _ => Err(this.refusal("there is no such choice", "")),
        })
    }

    /// Takes back the last step.
    pub fn undo(&mut self) -> Result<(), Error> {
        self.with_walk(|walk, this| match walk.steps.len() {
            1 => Err(this.refusal("there is no step to undo", "")),
            steps => {
                walk.steps.truncate(steps - 1);
                Ok(())
            }
        })
    }

    /// Solves the query that was started, for histories that begin with the steps so far. The request
    /// says how, and its own query is ignored.
    pub fn plan(&mut self, request: &Request) -> Result<Solutions<'static>, Error> {
        let walk = self.walk()?;
        let (course, path, own) = (walk.trail.course.clone(), walk.path(), &walk.subject.request);
        let (min_length, max_length) =
            (request.min_length.or(own.min_length), request.max_length.or(own.max_length));
        let request =
            Request { query: own.query.clone(), min_length, max_length, ..request.clone() };
        let subject = Subject { description: walk.subject.description.clone(), request };
        self.solve_onwards(&subject, Some((&course, &path)))
    }

    /// Does the steps from this state on again, since what is observed of them has changed. Each
    /// leads to the state that is most like the old one.
    pub(super) fn retrace(&mut self, state: u32) -> Result<(), Error> {
        let Some(walk) = self.walk.take() else { return Ok(()) };
        // An observation may use a sort that the old grounding lacks. The variables stay the same.
        let course = within(&self.names.clone(), || {
            self.course(&walk.subject, &walk.subject.request.budget())
        });
        let trail = match course {
            Ok(Ok(course)) if !Arc::ptr_eq(&course, &walk.trail.course) => Trail::new(course),
            _ => walk.trail,
        };
        self.walk = Some(Walk { trail, ..walk });
        let lost = self.with_walk(|walk, this| {
            for old in walk.steps.split_off(walk.steps.len().min(state as usize)) {
                if !walk.advance(old.listed, this).map_err(|it| this.halted(it))? {
                    return Ok(Some(walk.steps.len()));
                }
                let differences = |it: &Values| {
                    it.iter().zip(old.choices[old.chosen].iter()).filter(|(a, b)| a != b).count()
                };
                if let Some(new) = walk.steps.last_mut() {
                    new.chosen = (0..new.choices.len())
                        .min_by_key(|&it| differences(&new.choices[it]))
                        .unwrap_or(0);
                }
            }
            Ok(None)
        })?;
        let warning = lost.map(|it| Diagnostic::warning(Span::NONE, format!("the state at step {it} is no longer possible, so the steps from there on are undone")));
        self.warnings.extend(warning.map(|it| Message::new(it, &self.sources)));
        Ok(())
    }
}
