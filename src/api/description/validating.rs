//! Checks a given plan against a query, and finds the first step at which it fails.

use super::pinning::{has_stamped_rules, of_length, pin, prefix};
use super::plan_file::{PlanFile, idle_end};
use super::session::{Session, Subject};
use crate::api::Message;
use crate::api::run::within;
use crate::api::{Error, History, Reason, Request};
use crate::base::budget::Budget;
use crate::base::source::{Failure, FileId, Sources, Span};
use crate::base::term::Value;
use crate::reason::explain::{Setting, obstacle, unmet};
use crate::reason::plan::{Course, Halt, Listed, Meter, Trail, Values};
use crate::theory::formula::{
    Category, ConstantId, Formula, Observation, Origin, OriginKind, Rule, Said, Step, Steps,
    Theory, UNKNOWN,
};
use crate::theory::history::Facts;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The result of checking a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Validation {
    /// The history of a valid plan. For an invalid one, it is a history up to the step that fails, if
    /// one is known.
    pub history: Option<History>,
    /// Why the plan is invalid, or `None` if it is valid.
    pub obstacle: Option<Obstacle>,
}

/// Why a plan cannot go on, or cannot end. It displays as the command line prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obstacle {
    /// The last state that the plan reaches. The actions that follow it have this number too.
    pub step: u32,
    /// Whether all actions can be done, but the query does not allow the history to end there.
    pub is_at_end: bool,
    /// The laws or conditions that are broken. If there are several, they conflict with each other.
    pub reasons: Vec<Reason>,
    /// Whether the query has no first state at all.
    pub(crate) is_at_start: bool,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            _ if self.is_at_start => write!(f, "There is no state at step 0:")?,
            step if self.is_at_end => write!(f, "The goal fails at step {step}:")?,
            step => write!(f, "The actions of step {step} fail:")?,
        }
        self.reasons.iter().try_for_each(|it| write!(f, "\n  {it}"))
    }
}

impl Obstacle {
    fn new(step: u32, is_at_end: bool, reasons: Vec<Reason>) -> Self {
        Self { step, is_at_end, reasons, is_at_start: false }
    }
}

/// The action constants of which an instance occurs only if a plan lists it. An action that is hidden
/// and follows from the laws is never printed, so it is left to them.
fn closed(theory: &Theory) -> Vec<ConstantId> {
    let (signature, free) = (&theory.signature, Vec::from_iter(theory.exogenous()));
    let is_hidden = |id| {
        theory.visibility.iter().rfind(|it| it.atom.constant == id).is_some_and(|it| !it.shown)
    };
    let is_closed = |&id: &ConstantId| {
        signature[id].category == Category::Action
            && !signature[id].auxiliary
            && !theory.externals.contains(&id)
            && (free.contains(&id) || !is_hidden(id))
    };
    signature.ids().filter(is_closed).collect()
}

impl Session {
    /// Checks a plan against the request's query and the observations. The text has the actions of one
    /// step on each line, or is the output of the command line. An action that is not listed does not occur.
    pub fn validate(&mut self, request: &Request, plan: &str) -> Result<Validation, Error> {
        let file = Arc::make_mut(&mut self.sources).add_undecoded("<plan>", plan.as_bytes());
        self.validate_in(request, file.map_err(|it| self.error(it))?)
    }

    /// Checks the plan in a file, as [`validate`](Self::validate) does. `-` is standard input.
    pub fn validate_file(
        &mut self,
        request: &Request,
        path: impl AsRef<Path>,
    ) -> Result<Validation, Error> {
        // The file may have changed since an earlier call, so it is read apart from the session's own.
        let mut own = Sources::default();
        let file = own.read(path.as_ref()).map_err(Error::unplaced)?;
        let file = Arc::make_mut(&mut self.sources).add(own.name(file), &own.text(file));
        self.validate_in(request, file)
    }

    fn validate_in(&mut self, request: &Request, file: FileId) -> Result<Validation, Error> {
        let budget = request.budget();
        let subject = self.subject(&Request {
            query: request.query.clone(),
            min_length: request.min_length,
            max_length: request.max_length,
            ..request.limits_only()
        })?;
        let (of, text) = (subject.description.0.clone(), self.sources.text(file));
        if of.pddl.is_none() {
            self.warnings.extend(idle_end(file, &text).map(|it| Message::new(it, &self.sources)));
        }
        let theory = of.unobserved("checking a plan")?;
        if theory.timeless {
            return Err(self.refusal("this description has no steps, so it has no plans", ""));
        }
        within(&self.names.clone(), || {
            let plan = PlanFile {
                signature: &theory.signature,
                file,
                text: &text,
                is_pddl: of.pddl.is_some(),
            };
            let plan = plan.steps().map_err(|it| self.error(*it))?;
            let heading = *of.heading(of.find(&subject.request)?);
            let first = request
                .min_length
                .unwrap_or(heading.min_length)
                .max(heading.needed_length)
                .max(self.record.needed_length());
            let last = request.max_length.unwrap_or(heading.max_length).unwrap_or(u32::MAX);
            let (length, steps) = (plan.len() as u32, &plan[..plan.len().min(last as usize)]);
            let has_length = (first..=last).contains(&length);
            let followed = match self.course(&subject, &budget)? {
                Ok(course) => self.follow_plan(&subject, &course, steps, has_length, &budget)?,
                Err(_) => None,
            };
            let mut validation =
                followed.map_or_else(|| self.pin_plan(&subject, steps, has_length, &budget), Ok)?;
            if validation.obstacle.is_none() && !has_length {
                let text = if length < first {
                    format!("the history must have at least {first} steps")
                } else {
                    format!("the query allows at most {last} steps")
                };
                let reason = Reason::new("length", text, heading.span, &self.sources);
                validation.obstacle =
                    Some(Obstacle::new(steps.len() as u32, length < first, vec![reason]));
            }
            Ok(validation)
        })
    }

    /// Follows the steps on a trail. Returns `None` if too much is left open for that.
    fn follow_plan(
        &self,
        subject: &Subject,
        course: &Arc<Course>,
        steps: &[Vec<Listed>],
        checks_goal: bool,
        budget: &Budget,
    ) -> Result<Option<Validation>, Error> {
        let closed = closed(&course.theory);
        let (mut trail, rest) = Trail::for_plan(course.clone(), &closed, steps.iter().flatten());
        let meter = &mut Meter::new(u64::MAX, budget);
        let mut follow = || {
            for state in 0..=steps.len() {
                let mut terms = course.observed(self.record.due_at(state as u32))?;
                steps[..state]
                    .last()
                    .into_iter()
                    .for_each(|it| course.add_actions(&mut terms, it, &rest));
                if !trail.push(terms, meter)? {
                    break;
                }
            }
            Ok::<_, Halt>(trail.path())
        };
        let Some(path) = self.unless_unfit(follow())? else { return Ok(None) };
        let Some(state) = path.last() else {
            return Ok(Some(Validation {
                history: None,
                obstacle: Some(self.no_start(subject, budget)?),
            }));
        };
        let step = path.len() as u32 - 1;
        let obstacle = match steps.get(step as usize) {
            Some(listed) => {
                Some(self.obstacle(course, (state, step), (listed, &closed), budget)?)
            }
            None if checks_goal && !course.is_goal(state) => {
                Some(self.missed_goal(course, (state, step), budget)?)
            }
            None => None,
        };
        Ok(Some(Validation { history: Some(course.history(&path)), obstacle }))
    }

    /// Says why the query has no first state.
    pub(super) fn no_start(&self, subject: &Subject, budget: &Budget) -> Result<Obstacle, Error> {
        let theory = prefix(self.observed(subject, "checking a plan")?, 0);
        let reasons = self.conflict(subject, theory, 0, budget)?.reasons;
        Ok(Obstacle { is_at_start: true, ..Obstacle::new(0, false, reasons) })
    }

    fn with_setting<T>(
        &self,
        course: &Course,
        facts: &Facts,
        budget: &Budget,
        work: impl FnOnce(&mut Setting) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let explained = self.runtime(budget).and_then(|mut functions| {
            work(&mut Setting {
                theory: &course.theory,
                facts,
                functions: &mut functions,
                sources: &self.sources,
                budget,
            })
        });
        explained.map_err(|it| self.error(it))
    }

    fn missed_goal(
        &self,
        course: &Course,
        (state, step): (&Values, u32),
        budget: &Budget,
    ) -> Result<Obstacle, Error> {
        let mut facts = Facts::default();
        course.add_facts(state, step, &mut facts);
        let reason = self.with_setting(course, &facts, budget, |it| {
            unmet(it, course.conditions(None).iter(), step)
        })?;
        Ok(Obstacle::new(step, true, Vec::from_iter(reason)))
    }

    /// Says why the listed actions, and none other of the `closed` ones, cannot follow the state.
    pub(super) fn obstacle(
        &self,
        course: &Course,
        (state, step): (&Values, u32),
        (listed, closed): (&[Listed], &[ConstantId]),
        budget: &Budget,
    ) -> Result<Obstacle, Error> {
        let (theory, signature, mut facts) =
            (&course.theory, &course.theory.signature, Facts::default());
        course.add_facts(state, step, &mut facts);
        closed
            .iter()
            .filter(|&&it| signature.idle(it).is_some())
            .for_each(|&it| facts.cover(it, Some(step)));
        let step_of =
            |id: ConstantId| Some(step + u32::from(signature[id].category == Category::Fluent));
        for &id in &theory.externals {
            let instances = course.external_instances(id).into_iter();
            instances.for_each(|it| {
                facts.set((id, step_of(id)), it, Value::constant(UNKNOWN), signature)
            });
        }
        let mut conditions = course.conditions(Some(step + 1));
        let mut require = |formula: Formula, span| {
            let origin = Origin { span, kind: OriginKind::Constraint };
            conditions.push(Rule {
                steps: Steps::Transitions,
                head: Formula::FALSE,
                body: formula.negated(),
                condition: Formula::TRUE,
                origin,
            });
        };
        for it in self.record.due_at(step + 1) {
            match &it.said {
                Said::Observed(id, arguments, value) => {
                    facts.set((*id, step_of(*id)), arguments.clone(), value.clone(), signature)
                }
                Said::Held(_) => require(
                    it.formula(if it.has_action { Step::Before } else { Step::Now }),
                    it.span,
                ),
            }
        }
        for (id, arguments, value) in listed.iter().cloned() {
            if facts.rows(id, Some(step)).is_some() && !theory.externals.contains(&id) {
                facts.set((id, Some(step)), arguments, value, signature);
            } else {
                let said = Observation {
                    said: Said::Observed(id, arguments, value),
                    step,
                    has_action: true,
                    span: signature[id].span,
                };
                require(said.formula(Step::Before), said.span);
            }
        }
        let chosen: Vec<_> = theory.exogenous().collect();
        let reasons = match self
            .with_setting(course, &facts, budget, |it| obstacle(it, &conditions, &chosen, step + 1))
        {
            Err(error) if error.stop().is_some() => return Err(error),
            Ok(reasons) if !reasons.is_empty() => reasons,
            // The step fails even if the laws are too large to say why.
            _ => vec![Reason::new(
                "law",
                "the laws allow no state after these actions".into(),
                Span::NONE,
                &self.sources,
            )],
        };
        Ok(Obstacle::new(step, false, reasons))
    }

    /// Checks the steps as conditions of the query, which suits any description.
    fn pin_plan(
        &self,
        subject: &Subject,
        steps: &[Vec<Listed>],
        checks_goal: bool,
        budget: &Budget,
    ) -> Result<Validation, Error> {
        let (mut theory, length) = (self.observed(subject, "checking a plan")?, steps.len() as u32);
        let closed = closed(&theory);
        (0..).zip(steps).for_each(|(step, listed)| pin(&mut theory, listed, &closed, Some(step)));
        let whole = if checks_goal {
            of_length(theory.clone(), length)
        } else {
            prefix(theory.clone(), length)
        };
        if let history @ Some(_) = self.solve_theory(subject, whole.clone(), budget)? {
            return Ok(Validation { history, obstacle: None });
        }
        // The states below `reached` have a history, and the state `failed` has none.
        let (mut reached, mut failed, mut history) = (0, length + 1, None);
        while reached < failed && !has_stamped_rules(&theory) {
            let state = reached.midpoint(failed).min(length);
            match self.solve_theory(subject, prefix(theory.clone(), state), budget)? {
                found @ Some(_) => (reached, history) = (state + 1, found),
                None => failed = state,
            }
        }
        let is_at_end = failed > length;
        let culprit = if is_at_end { whole } else { prefix(theory, failed) };
        let reasons = self.blockers(subject, culprit, budget)?.reasons;
        Ok(Validation {
            history,
            obstacle: Some(Obstacle {
                is_at_start: failed == 0,
                ..Obstacle::new(failed.saturating_sub(1), is_at_end, reasons)
            }),
        })
    }
}

/// The actions that a user chooses: those that are free and not external, and of those the ones that
/// are no attributes.
pub(super) fn chosen(theory: &Theory) -> (Vec<ConstantId>, Vec<ConstantId>) {
    let is_own = |&id: &ConstantId| {
        theory.signature[id].category == Category::Action && !theory.externals.contains(&id)
    };
    let is_partly_free = |id: ConstantId| {
        theory.rules.iter().any(|it| {
            it.origin.kind == OriginKind::Exogenous
                && it.head.derived_atoms().iter().any(|it| it.constant == id)
        })
    };
    let free: Vec<_> = theory.exogenous().collect();
    let chosen: Vec<_> = theory
        .signature
        .ids()
        .filter(is_own)
        .filter(|&it| free.contains(&it) || is_partly_free(it))
        .collect();
    let is_attribute = |id: ConstantId| {
        theory.rules.iter().any(|it| {
            it.origin == Origin { span: theory.signature[id].span, kind: OriginKind::Attribute }
        })
    };
    (chosen.iter().copied().filter(|&it| !is_attribute(it)).collect(), chosen)
}
