//! Solving: the models of the loop over lengths, passed on as histories.

use super::backend::Backend;
use super::compiled::{Compiled, Description};
use super::engine::Engine;
use super::objective;
use super::queries::{QueryId, Target};
use crate::api::outcome::Optimum;
use crate::api::reasons::{INVARIANT_HOLDS, broken};
use crate::api::run::{Run, Search, Step, within};
use crate::api::statistics::Activity;
use crate::api::{Error, Message, Objective, Outcome, PlanKind, Request, Statistics, Verdict};
use crate::asp::script::Runtime;
use crate::asp::{Statement, StatementKind};
use crate::base::search::{Event, Summary};
use crate::base::source::{Diagnostic, Failure, Span};
use crate::reason::horizon::Horizon;
use crate::reason::plan::{Outset, Status};
use crate::theory::formula::{Check, Obligation};
use crate::theory::history::History;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

impl Description {
    /// Starts to look for the least length at which the query has a solution. The iterator does
    /// the work. This call fails only if the request names no query, or one with a fault.
    pub fn solve(&self, request: &Request) -> Result<Solutions<'static>, Error> {
        if self.0.written_query(request).is_some() {
            return self.session().solve(request);
        }
        self.solve_from(request, None, Run::new(&self.0.origin.names, &self.0.origin.sources))
    }

    /// The answer to a request that needs no search, or whose run has been stopped before one.
    pub(super) fn no_solution(&self, summary: Summary, run: Run) -> Solutions<'static> {
        let engine = Engine::Void(Summary { exhausted: run.stopped.is_none(), ..summary });
        Solutions {
            description: self.0.clone(),
            engine,
            aim: Aim::Histories,
            run,
            failure: None,
            borrow: PhantomData,
        }
    }

    /// With an `outset`, the request's lengths must be at least that of its past.
    pub(super) fn solve_from(
        &self,
        request: &Request,
        outset: Option<Outset>,
        mut run: Run,
    ) -> Result<Solutions<'static>, Error> {
        let (of, budget) = (&self.0, request.budget());
        let request = &objective::settle(request, of);
        let plan = request.plan.unwrap_or_default();
        if let Some(warning) = of.void(request)? {
            run.warn([warning]);
            return Ok(self.no_solution(Summary::default(), run));
        }
        let target = of.target(request)?;
        let remarks = of.remarks_on(of.heading(target.query).label.as_str());
        run.warn(remarks.flat_map(|it| it.warnings.clone()));
        let (engine, aim) = within(&run.names, || {
            self.check_objective(request)?;
            let (mut checks, plain) = (Vec::new(), request.limits_only());
            for (obligation, query) in of.obligations(target.query, request).into_iter().rev() {
                let target = of.bounded(query, None, None)?;
                checks.push((obligation, Engine::new(of, target, &plain, None, budget.clone())?));
            }
            if let Some((obligation, engine)) = checks.pop() {
                return Ok((engine, Aim::Invariant { obligation, checks, counterexample: None }));
            }
            // Where the loop over lengths must give any plan, it drops the needless actions by minimising.
            let is_any = plan == PlanKind::Any
                && matches!(of.backend, Backend::Rules { formulas: Some(_), .. });
            let objective = request.objective.clone().or(is_any.then_some(Objective::Actions));
            let aim = objective.clone().map_or(Aim::Histories, |objective| Aim::Cheapest {
                objective,
                plan,
                best: None,
                given: 0,
            });
            Ok::<_, Error>((
                Engine::new(of, target, &Request { objective, ..request.clone() }, outset, budget)?,
                aim,
            ))
        })?;
        run.warn(of.ignored_costs(target));
        if plan == PlanKind::Any && matches!(aim, Aim::Histories) {
            run.warn([Diagnostic::warning(
                Span::NONE,
                "`--plan=any` has no effect on this input, whose plans are shortest ones",
            )]);
        }
        Ok(Solutions {
            description: of.clone(),
            engine,
            aim,
            run,
            failure: None,
            borrow: PhantomData,
        })
    }

    /// Finds a fault in the request's objective, so that a face can do so before it prints.
    pub(crate) fn check_objective(&self, request: &Request) -> Result<(), Error> {
        let refuse = |text: &str, help: &str| {
            Err(self.0.refusal(Diagnostic::error(Span::NONE, text).with_help(help)))
        };
        let request = objective::settle(request, &self.0);
        let objective = match (&request.objective, request.plan.unwrap_or_default()) {
            (None, PlanKind::Cheapest) => {
                return refuse(
                    "`--plan=cheapest` needs a cost",
                    "add `--minimize=actions`, or name an integer fluent there",
                );
            }
            (Some(_), PlanKind::Any) => {
                return refuse(
                    "`--plan=any` minimises nothing",
                    "leave out `--minimize`, or use `--plan=cheapest`",
                );
            }
            (None, _) => return Ok(()),
            (Some(objective), _) => objective,
        };
        self.0.require_rules("`--minimize`")?;
        within(&self.0.origin.names.child(), || objective::statements(objective, &self.0).map(drop))
    }

    /// Finds the faults that loading cannot: it runs the scripts within the request's limits, and
    /// looks up each function that is called. It also gives what loading has found in the queries.
    pub(crate) fn check(&self, request: &Request) -> Result<Vec<Message>, Error> {
        let (of, budget) = (&self.0, request.budget());
        let mut errors = Vec::new();
        for failure in of.remarks.iter().filter_map(|it| it.failure.clone()) {
            let Failure::Input(more) = failure else { return Err(of.origin.error(failure)) };
            errors.extend(more);
        }
        if !errors.is_empty() {
            return Err(of.origin.error(Failure::Input(errors)));
        }
        match &of.backend {
            Backend::Smt { small: Some(_), .. } => Ok(()),
            // Encoding one transition also finds the rules that the SMT solver cannot be given.
            Backend::Smt { formulas, .. } => {
                let task = of.smt_task(&formulas.theory, of.target(request)?, request, budget);
                of.origin.work(|| task.script(u32::from(!of.header.timeless)).map(drop))
            }
            Backend::Rules { translation, .. } => of.origin.work(|| {
                let mut program = translation.program.clone();
                for query in &translation.queries {
                    program.statements.extend_from_slice(&query.program.statements);
                }
                Runtime::start(&program, &of.access, &budget)?.check_calls(&program)
            }),
        }?;
        let warnings = of.remarks.iter().flat_map(|it| it.warnings.clone());
        Ok(warnings.map(|it| Message::new(it, &of.origin.sources)).collect())
    }
}

impl Compiled {
    /// The queries that check the invariant of `query`, if it has one. A bound on the length turns
    /// the claim back into a search for plans.
    pub(super) fn obligations(
        &self,
        query: QueryId,
        request: &Request,
    ) -> Vec<(Obligation, QueryId)> {
        let of = self.heading(query).label;
        let find = |obligation| {
            let check = Some(Check { of, obligation });
            Some((obligation, QueryId(self.headings.iter().position(|it| it.check == check)?)))
        };
        let is_claim = request.max_length.flatten().is_none();
        Obligation::ALL.into_iter().filter(|_| is_claim).filter_map(find).collect()
    }

    /// Warns of a `#minimize` in embedded or resumed rules.
    fn ignored_costs(&self, target: Target) -> Option<Diagnostic> {
        let Backend::Rules { translation, formulas } = &self.backend else { return None };
        formulas.as_ref().is_none_or(|it| !it.blocks.is_empty()).then_some(())?;
        let own = &translation.queries[target.query.0].program.statements;
        let is_cost = |it: &&Statement| matches!(it.kind, StatementKind::Minimize { .. });
        let cost = translation.program.statements.iter().chain(own).find(is_cost)?;
        let help = "use `--minimize`, or export with `--to-pre-processor` and run that `.lp` file";
        Some(Diagnostic::warning(cost.span, "costs have no effect on histories").with_help(help))
    }
}

/// The histories of the least length that has any, each found when it is asked for. None is kept,
/// so there may be millions.
///
/// The iteration ends after an error, and at the time limit or the interrupt, which
/// [`outcome`](Self::outcome) tells from a complete answer.
///
/// The search shares ownership of its description, so it may outlive the caller's copy and move to
/// another thread. The lifetime may be `'static`; it exists for code that names the type with one.
#[must_use = "nothing is solved until the iterator is advanced"]
pub struct Solutions<'a> {
    description: Arc<Compiled>,
    pub(super) engine: Engine,
    aim: Aim,
    run: Run,
    /// The failure that the next step reports.
    failure: Option<Failure>,
    borrow: PhantomData<&'a Description>,
}

/// What the models of the engine are for.
enum Aim {
    /// Each model is a solution.
    Histories,
    /// Ever cheaper models come first, and `best` is the last of those. Only the models after the
    /// proof of the optimum are solutions, and `given` counts them.
    Cheapest { objective: Objective, plan: PlanKind, best: Option<History>, given: u64 },
    /// A model is a counterexample to the `obligation`. The other `checks` wait, the next one last.
    Invariant {
        obligation: Obligation,
        checks: Vec<(Obligation, Engine)>,
        counterexample: Option<History>,
    },
}

impl Solutions<'_> {
    /// What is known so far.
    pub fn outcome(&self) -> Outcome {
        self.run.names.enter(|| self.known())
    }

    /// The warnings from grounding so far.
    pub fn warnings(&self) -> &[Message] {
        &self.run.warnings
    }

    /// The counts that a progress line shows.
    pub(crate) fn activity(&self) -> Activity {
        Activity {
            conflicts: self.engine.horizon().map_or(0, Horizon::conflicts),
            states: self.engine.summary().states,
        }
    }

    /// The name of the technique that has answered, for tests.
    #[doc(hidden)]
    pub fn technique(&self) -> Option<&'static str> {
        let Engine::Race { race, .. } = &self.engine else { return None };
        race.reports().into_iter().find(|it| it.1.status == Status::Answered).map(|it| it.0.name())
    }

    /// The caller has timed the `loading` of the description and the `running` of this search.
    pub(crate) fn statistics(&self, loading: Duration, running: Duration) -> Statistics {
        let rules = self.description.backend.rules().map_or(0, |it| it.program.statements.len());
        let of_description = |reports| {
            let found = (
                self.engine.horizon().map(Horizon::effort).unwrap_or_default(),
                self.engine.summary().models,
            );
            Statistics::of_description(rules, loading, found, reports, &self.run.sources, running)
        };
        match &self.engine {
            Engine::Ground { .. } => of_description(Vec::new()),
            Engine::Race { race, .. } => of_description(race.reports()),
            Engine::Void(_) => Statistics::of_loading(rules, loading),
            Engine::Smt(cell) => {
                cell.with_dependent(|_, it| Statistics::of_smt(loading, it, running))
            }
        }
    }

    /// Ends the search for a process that is about to exit, which is sooner than a large program is
    /// taken apart. An SMT solver is another process, so it must be ended properly.
    pub(crate) fn abandon(self) {
        if !matches!(self.engine, Engine::Smt(_)) {
            std::mem::forget(self);
        }
    }

    fn known(&self) -> Outcome {
        let summary = self.engine.summary();
        let mut outcome = Outcome::new(summary, self.run.stopped);
        // Ground rules have one length, so a conflict among them says nothing of the others.
        // A timeless theory has no plans to speak of.
        let header = &self.description.header;
        outcome.reason.take_if(|_| header.length.is_some() || header.timeless);
        let plain_cost =
            summary.costs.first().copied().filter(|_| self.description.metric().is_some());
        match &self.aim {
            Aim::Histories => outcome.plain_cost = plain_cost,
            Aim::Cheapest { plan: PlanKind::Any, given, .. } => {
                (outcome.solutions, outcome.plan) = (*given, PlanKind::Any);
                (outcome.complete, outcome.plain_cost) =
                    (outcome.complete && *given == 0, plain_cost);
            }
            Aim::Cheapest { objective, plan, given, .. } => {
                (outcome.solutions, outcome.plan) = (*given, *plan);
                let optimum =
                    |&cost| Optimum { objective: objective.clone(), cost, proved: summary.optimal };
                outcome.optimum = summary.costs.first().map(optimum);
            }
            Aim::Invariant { obligation, checks, counterexample } => {
                let proved = checks.is_empty() && outcome.verdict == Verdict::Unsatisfiable;
                outcome.verdict = if proved { Verdict::Unsatisfiable } else { Verdict::Unknown };
                (outcome.solutions, outcome.complete, outcome.ruled_out) = (0, proved, 0..0);
                outcome.reason = proved.then(|| INVARIANT_HOLDS.into());
                outcome.counterexample = counterexample.clone().map(|it| (broken(*obligation), it));
            }
        }
        outcome
    }

    fn advance(&mut self) -> Result<Step<History>, Error> {
        if matches!(
            self.aim,
            Aim::Invariant { counterexample: Some(_), .. }
                | Aim::Cheapest { plan: PlanKind::Any, given: 1.., .. }
        ) {
            return Ok(Step::End);
        }
        let (event, warnings) =
            self.failure.take().map_or_else(|| self.engine.advance(), |it| (Err(it), Vec::new()));
        self.run.warn(warnings);
        match event {
            Ok(Event::Working) => Ok(Step::Working),
            Ok(Event::Model) => Ok(self.take_model()),
            Ok(Event::End) => Ok(self.end()),
            // The best plan so far goes out before the error that ends its search.
            Err(failure @ Failure::Limit(_))
                if matches!(self.aim, Aim::Cheapest { best: Some(_), .. }) =>
            {
                self.failure = Some(failure);
                Ok(self.end())
            }
            Err(failure) => self.run.absorb(failure).map(|()| self.end()),
        }
    }

    fn take_model(&mut self) -> Step<History> {
        let mut history = self.engine.take_history();
        // Where any plan will do, the loop over lengths counts actions only to drop the needless ones.
        let is_priced = self.description.metric().is_some()
            || !matches!(self.aim, Aim::Cheapest { plan: PlanKind::Any, .. });
        history.cost = self.engine.summary().costs.first().copied().filter(|_| is_priced);
        match &mut self.aim {
            Aim::Histories => return Step::Found(history),
            Aim::Invariant { counterexample, .. } => *counterexample = Some(history),
            Aim::Cheapest { best, given, .. } if self.engine.summary().optimal => {
                (*best, *given) = (None, *given + 1);
                return Step::Found(history);
            }
            // The first model fixes the length, and only then are the costs known.
            Aim::Cheapest { objective, best, .. } => {
                if let (None, Some((horizon, _))) = (best.replace(history), self.engine.leader()) {
                    let length = horizon.summary().length;
                    let costs = horizon.shown().filter_map(|(term, literal)| {
                        Some((literal, objective::weight(objective, term, length)?))
                    });
                    horizon.minimise(costs.collect::<Vec<_>>());
                }
            }
        }
        Step::Working
    }

    /// If minimisation was stopped, the best history so far is the answer.
    fn end(&mut self) -> Step<History> {
        match &mut self.aim {
            Aim::Cheapest { best, given, .. } => {
                best.take().inspect(|_| *given += 1).map_or(Step::End, Step::Found)
            }
            Aim::Invariant { obligation, checks, .. } if self.run.stopped.is_none() => {
                let Some(next) = checks.pop() else { return Step::End };
                (*obligation, self.engine) = next;
                Step::Working
            }
            _ => Step::End,
        }
    }
}

impl Search for Solutions<'_> {
    type Found = History;

    fn step(&mut self) -> Result<Step<History>, Error> {
        self.run.names.clone().enter(|| self.advance())
    }

    fn warnings(&self) -> &[Message] {
        Self::warnings(self)
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<History, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.find_next(self.engine.may_recurse())
    }
}

impl FusedIterator for Solutions<'_> {}
