//! The search of either back end behind one interface, so that one loop drives both.

use super::backend::{Backend, Formulas};
use super::compiled::{Compiled, rules_for};
use super::objective;
use super::queries::Target;
use crate::api::{Error, Objective, Request};
use crate::asp::Statement;
use crate::base::budget::Budget;
use crate::base::search::{Event, Summary};
use crate::base::source::{Diagnostic, Failure, Span};
use crate::reason::horizon::{Horizon, Problem};
use crate::reason::plan::{Outset, PlanKind, Question, Technique};
use crate::reason::race::Race;
use crate::reason::smt::{Search, Task};
use crate::reason::translate::without_windows;
use crate::solve::Enumeration;
use crate::theory::formula::Theory;
use crate::theory::history::{History, Table};
use std::sync::Arc;

self_cell::self_cell!(
    /// An SMT search, together with the description whose formulas it borrows.
    pub struct SmtSearch {
        owner: Arc<Compiled>,
        #[not_covariant]
        dependent: Search,
    }
);

pub enum Engine {
    /// The table of shown atoms is made at the first model.
    Ground {
        horizon: Box<Horizon>,
        table: Option<Table>,
    },
    /// The search over states and the loop over lengths take turns.
    Race {
        race: Box<Race>,
        table: Option<Table>,
    },
    Smt(SmtSearch),
    /// The bounds of the request hold no length, so there is nothing to search.
    Void(Summary),
}

impl Engine {
    pub fn new(
        of: &Arc<Compiled>,
        target: Target,
        request: &Request,
        outset: Option<Outset>,
        budget: Budget,
    ) -> Result<Self, Error> {
        let shows = request
            .objective
            .as_ref()
            .map(|it| objective::statements(it, of))
            .transpose()?
            .unwrap_or_default();
        Ok(match &of.backend {
            Backend::Rules { formulas: Some(Formulas { theory, .. }), .. }
                if !theory.timeless && of.only != Some(Technique::Lengths) =>
            {
                let (mut question, access) =
                    (of.question(theory, target, request)?, of.access.clone());
                let scripts = of.scripts().filter(|_| outset.is_none());
                if let Some(outset) = outset {
                    question.min_length -= outset.length();
                    question.max_length = question.max_length.map(|it| it - outset.length());
                    question.outset = Some(outset.into());
                } else if let Some(own) = theory.monitored(&theory.queries[question.query]) {
                    (question.theory, question.query) = (own.into(), 0);
                }
                let (of, request) = (of.clone(), request.clone());
                let make = Box::new(move || of.problem(target, &request, &shows));
                Self::Race {
                    race: Race::new(question, make, scripts.map(|it| (it, access)), budget).into(),
                    table: None,
                }
            }
            Backend::Rules { .. } | Backend::Smt { small: Some(_), .. } => Self::Ground {
                horizon: Horizon::new(of.problem(target, request, &shows), budget).into(),
                table: None,
            },
            Backend::Smt { .. } => Self::Smt(SmtSearch::new(of.clone(), |of| {
                let formulas = of.backend.formulas().expect("the SMT back end has formulas");
                Search::new(of.smt_task(&formulas.theory, target, request, budget))
            })),
        })
    }

    pub fn summary(&self) -> &Summary {
        match self {
            Self::Ground { horizon, .. } => horizon.summary(),
            Self::Race { race, .. } => race.summary(),
            Self::Smt(cell) => cell.with_dependent(|_, search| &search.summary),
            Self::Void(summary) => summary,
        }
    }

    /// Returns the next event, and the warnings on the way to it.
    pub fn advance(&mut self) -> (Result<Event, Failure>, Vec<Diagnostic>) {
        let mut event = match self {
            Self::Ground { horizon, .. } => horizon.advance(),
            Self::Race { race, .. } => race.advance(),
            Self::Smt(cell) => cell.with_dependent_mut(|_, search| search.advance()),
            Self::Void(_) => Ok(Event::End),
        };
        if let (Ok(Event::Model), Some((horizon, table @ None))) = (&event, self.leader()) {
            event = table.insert(Table::new(horizon.shown())).check_length(Span::NONE).and(event);
        }
        let horizon = match self {
            Self::Race { race, .. } => race.horizon_mut(),
            _ => self.leader().map(|it| it.0),
        };
        (event, horizon.map(Horizon::take_warnings).unwrap_or_default())
    }

    /// The loop over lengths with its table of shown atoms, if the models come from there.
    pub fn leader(&mut self) -> Option<(&mut Horizon, &mut Option<Table>)> {
        match self {
            Self::Ground { horizon, table } => Some((horizon, table)),
            Self::Race { race, table } => {
                race.is_won_by_loop().then(|| race.horizon_mut()).flatten().map(|it| (it, table))
            }
            Self::Smt(_) | Self::Void(_) => None,
        }
    }

    /// The history of the model that `advance` has just announced.
    pub fn take_history(&mut self) -> History {
        if let Some((horizon, Some(table))) = self.leader() {
            return table.history(|literal| horizon.holds(literal));
        }
        let history = match self {
            Self::Race { race, .. } => race.take_history(),
            Self::Smt(cell) => cell.with_dependent_mut(|_, search| search.history.take()),
            Self::Ground { .. } | Self::Void(_) => None,
        };
        history.expect("a model has a history")
    }

    /// The loop over lengths has done all its recursive work once it has found a model.
    pub fn may_recurse(&self) -> bool {
        !matches!(self, Self::Ground { table: Some(_), .. } | Self::Race { table: Some(_), .. })
    }

    pub fn horizon(&self) -> Option<&Horizon> {
        match self {
            Self::Ground { horizon, .. } => Some(horizon),
            Self::Race { race, .. } => race.horizon(),
            Self::Smt(_) | Self::Void(_) => None,
        }
    }
}

impl Compiled {
    pub(super) fn question(
        &self,
        theory: &Arc<Theory>,
        target: Target,
        request: &Request,
    ) -> Result<Question, Error> {
        let kind = request.plan.unwrap_or_default();
        let sought = request.objective.as_ref().filter(|_| kind != PlanKind::Any);
        let has_metric =
            theory.metric.is_some() && !request.wants_answer_sets && target.query.0 == 0;
        let objective = sought.or(has_metric.then_some(&Objective::Metric));
        let is_projected =
            request.projected && objective.is_none() && !theory.visibility.is_empty();
        let leaves_plans = match request {
            Request { wants_answer_sets: true, .. } => {
                Some("the solver's answer sets are asked for")
            }
            // The solver lists distinct states without passing through all that is hidden.
            _ if is_projected && target.last.is_some_and(|it| it <= 1) => {
                Some("histories that show the same count as one")
            }
            _ => None,
        };
        Ok(Question {
            theory: theory.clone(),
            query: target.query.0,
            min_length: target.first,
            max_length: target.last,
            outset: None,
            kind,
            only_reports_price: sought.is_none(),
            price: objective.map(|it| objective::price(it, self)).transpose()?,
            leaves_plans,
            is_projected,
            threads: request.threads.get(),
            only: self.only,
        })
    }

    /// `shows` are the statements that the request's objective adds.
    fn problem(&self, target: Target, request: &Request, shows: &[Statement]) -> Problem {
        let mut program =
            self.backend.rules().map(|it| rules_for(it, target.query)).unwrap_or_default();
        program.statements.extend_from_slice(shows);
        let mut problem = Problem {
            steady: target.last.is_none().then(|| without_windows(&program)).flatten(),
            program: program.into(),
            min_length: target.first,
            max_length: target.last,
            mode: request.mode,
            access: self.access.clone(),
            helpers: request.threads.get() - 1,
            ..Problem::default()
        };
        if request.projected && request.objective.is_none() {
            problem.question.enumeration = Enumeration::Projected;
            problem.question.project_shown = true;
        }
        problem
    }

    pub(super) fn smt_task<'a>(
        &self,
        theory: &'a Theory,
        target: Target,
        request: &Request,
        budget: Budget,
    ) -> Task<'a> {
        Task {
            theory,
            query: &theory.queries[target.query.0],
            min_length: target.first,
            max_length: target.last,
            projected: request.projected,
            solver: request.smt_solver.clone(),
            access: self.access.clone(),
            budget,
        }
    }
}
