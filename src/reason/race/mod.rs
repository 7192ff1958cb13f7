//! Runs the search over states and the loop over lengths in turns, until one of them has the answer.
//!
//! Each is far better than the other on some descriptions. The planner's work earns the loop its own,
//! at a rate that depends on the kind of step and on which of the two has ruled out more. All work is
//! counted and none is timed, so one thread always gives the same answer. The loop skips the lengths
//! that the planner has ruled out.

mod estimate;
mod rival;

pub use rival::Maker;

use super::horizon::Horizon;
use super::plan::{
    COST_MAY_FALL, News, PlanKind, Planner, Price, Question, Report, Status, Technique,
};
use crate::asp::Program;
use crate::asp::script::{Access, Runtime};
use crate::base::budget::{Budget, Stop};
use crate::base::search::{Event, Proof, Summary};
use crate::base::source::{Diagnostic, Failure, Span};
use crate::theory::formula::OriginKind;
use crate::theory::history::History;
use rival::Rival;
use rustc_hash::FxHashSet;

/// If the loop goes first, it may do this much work alone. Most small queries end there.
const HEAD_START: u64 = 250_000;
/// Once the loop has done this much work, it gets a smaller share.
const LONG_RUN: u64 = 50_000_000;
/// Grounding first gets this much work, and so much for each law.
const GROUNDING: u64 = 200_000;
const GROUNDING_PER_LAW: u64 = 2_000;
/// If the sorts are too large for the loop, grounding may take this much work before the run is refused.
const MOST_GROUNDING: u64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    Open,
    /// The loop has a model, but not one of the kind that is asked for. It waits as a reserve.
    Reserved,
    Planner,
    Loop,
    Ended,
}

pub struct Race {
    question: Question,
    /// The program with the description's scripts, and what they may do.
    scripts: Option<(Program, Access)>,
    runtime: Option<Runtime>,
    planner: Option<Planner>,
    rival: Rival,
    lead: Lead,
    /// Why the planner has stood down.
    excuse: Option<&'static str>,
    /// The work that the loop has earned and not used.
    balance: i64,
    /// What the loop has been given in advance for the planner's next attempt.
    advanced: Option<i64>,
    /// Whether the query suits the planner, as far as one can tell without grounding.
    favours_planner: bool,
    /// Whether the loop may start before it has earned its entry.
    goes_first: bool,
    /// Whether the loop was the last to rule out a length.
    is_loop_ahead: bool,
    summary: Summary,
    history: Option<History>,
    /// The histories so far as they print, if those that show the same count as one.
    shown: FxHashSet<String>,
    budget: Budget,
}

impl Race {
    pub fn new(
        question: Question,
        make: Maker,
        scripts: Option<(Program, Access)>,
        budget: Budget,
    ) -> Self {
        let (mut rival, first) = (Rival::new(make, &question.theory), question.min_length);
        let past = question.outset.as_ref().map(|it| it.length());
        if past.is_some() {
            // The rules know nothing of the past, so the solver works on the ground laws instead.
            let error =
                Diagnostic::error(Span::NONE, "the search cannot go on from the present state");
            rival.failure = Some(Failure::Limit(error.into()));
        }
        let start = first + past.unwrap_or(0);
        let is_sequential =
            question.theory.rules.iter().any(|it| it.origin.kind == OriginKind::NoConcurrency);
        let is_open_ended = first == 0 && question.max_length.is_none_or(|it| it > 2);
        let favours_planner =
            past.is_some() || question.kind != PlanKind::Shortest || is_sequential && is_open_ended;
        let goes_first =
            !favours_planner || rival.entry() <= HEAD_START && question.kind == PlanKind::Shortest;
        Self {
            balance: if goes_first { HEAD_START as i64 } else { 0 },
            goes_first,
            advanced: None,
            favours_planner,
            is_loop_ahead: true,
            summary: Summary { ruled_out: start..start, length: start, ..Summary::default() },
            runtime: None,
            planner: None,
            lead: Lead::Open,
            excuse: None,
            history: None,
            shown: FxHashSet::default(),
            question,
            scripts,
            rival,
            budget,
        }
    }

    pub fn summary(&self) -> &Summary {
        self.horizon().filter(|_| self.lead == Lead::Loop).map_or(&self.summary, Horizon::summary)
    }

    pub fn horizon(&self) -> Option<&Horizon> {
        self.rival.horizon.as_deref()
    }

    pub fn horizon_mut(&mut self) -> Option<&mut Horizon> {
        self.rival.horizon.as_deref_mut()
    }

    /// The history of the model just announced, unless that is the loop's.
    pub fn take_history(&mut self) -> Option<History> {
        self.history.take()
    }

    pub fn is_won_by_loop(&self) -> bool {
        self.lead == Lead::Loop
    }

    /// What each technique has done.
    pub fn reports(&self) -> Vec<(Technique, Report)> {
        let mut own = self.rival.report.clone();
        if self.lead == Lead::Loop && (self.summary().models > 0 || self.summary().exhausted) {
            own.status = Status::Answered;
        } else if self.question.outset.is_some() {
            own.status = Status::StoodDown("the search starts from the present state");
        } else if self.rival.failure.is_some() {
            own.status = Status::StoodDown("the rules are too large to ground");
        }
        let mut others = self.planner.as_ref().map(|it| it.reports.clone()).unwrap_or_default();
        let first = others.entry(Technique::Reachability).or_default();
        if let Some(reason) = self.excuse.filter(|_| first.counts.is_empty()) {
            first.status = Status::StoodDown(reason);
        }
        [(Technique::Lengths, own)].into_iter().chain(others).collect()
    }

    /// Works up to the next event. After a failure, every further call returns `End`.
    pub fn advance(&mut self) -> Result<Event, Failure> {
        let event = self.take_turn();
        if event.is_err() && self.lead != Lead::Loop {
            self.lead = Lead::Ended;
        }
        event
    }

    fn take_turn(&mut self) -> Result<Event, Failure> {
        if let Some((program, access)) = self.scripts.take() {
            self.runtime = Some(Runtime::start(&program, &access, &self.budget)?);
        }
        let has_earned =
            std::mem::take(&mut self.goes_first) || self.balance >= self.rival.entry() as i64;
        let is_due = self.rival.failure.is_none() && self.question.only.is_none() && has_earned;
        match self.lead {
            Lead::Ended => Ok(Event::End),
            Lead::Loop => {
                self.rival.advance(self.bound(), true, self.runtime.as_ref(), &self.budget)
            }
            Lead::Open if is_due => self.run_loop(),
            _ => self.run_planner(),
        }
    }

    fn run_loop(&mut self) -> Result<Event, Failure> {
        let (before, known) = (self.rival.report.work, self.summary.ruled_out.end);
        let event = self.rival.advance(self.bound(), false, self.runtime.as_ref(), &self.budget);
        self.balance -= (self.rival.report.work - before) as i64;
        self.rule_out(self.bound());
        self.is_loop_ahead |= self.summary.ruled_out.end > known;
        match event {
            Ok(Event::Working) => {}
            Ok(Event::Model) if self.question.kind != PlanKind::Shortest || self.has_metric() => {
                self.lead = Lead::Reserved
            }
            Ok(event) => {
                self.lead = Lead::Loop;
                self.planner.iter_mut().for_each(Planner::retire);
                return Ok(event);
            }
            Err(failure @ (Failure::Limit(_) | Failure::Stopped(Stop::MemoryLimit))) => {
                (self.rival.horizon, self.rival.failure) = (None, Some(failure))
            }
            Err(failure) => return Err(failure),
        }
        Ok(Event::Working)
    }

    /// Whether a plan comes with a price that the rules know nothing of.
    fn has_metric(&self) -> bool {
        matches!(self.question.price, Some(Price::Metric(_)))
    }

    /// The least length that the planner has not ruled out.
    fn bound(&self) -> u32 {
        self.planner.as_ref().map_or(self.question.min_length, |it| it.least_length)
    }

    /// Notes that the lengths below `end` have no plan, nor those that the loop has ruled out.
    fn rule_out(&mut self, end: u32) {
        let end = self.horizon().map_or(end, |it| it.summary().ruled_out.end.max(end));
        let summary = &mut self.summary;
        summary.ruled_out.end = self.question.outset.as_ref().map_or(0, |it| it.length())
            + end.min(self.question.max_length.map_or(u32::MAX, |it| it + 1));
        summary.calls = summary.ruled_out.len() as u32 + 1;
    }

    /// What the loop earns for this much of the planner's work.
    fn earnings(&self, work: u64) -> i64 {
        let shape = self.planner.as_ref().and_then(Planner::shape);
        // A small query must not be slower than with the loop alone, and a long one should hedge more.
        let most = if self.rival.report.work < LONG_RUN { 160 } else { 64 };
        let has_started = self.rival.horizon.is_some() || self.rival.was_cut_short();
        let sixteenths = match (shape, self.is_loop_ahead) {
            (None, _) if self.favours_planner || self.rival.was_cut_short() => 4,
            _ if self.question.kind != PlanKind::Shortest => 1,
            (Some((size, _)), _) if has_started && self.rival.is_wasteful(size) => 1,
            (None, _) => most,
            _ if self.question.min_length > 0 => most,
            (Some((_, true)), true) => 8,
            (Some((_, true)), false) => 1,
            (Some((_, false)), true) => most,
            (Some((_, false)), false) => most / 3,
        };
        (work.saturating_mul(sixteenths) / 16) as i64
    }

    fn run_planner(&mut self) -> Result<Event, Failure> {
        let planner = self.planner.get_or_insert_with(|| {
            let theory = &self.question.theory;
            let first = GROUNDING
                + GROUNDING_PER_LAW * theory.rules.len() as u64
                + if self.favours_planner { self.rival.entry() } else { 0 };
            let allowances = if theory.oversize.is_some() {
                (MOST_GROUNDING, MOST_GROUNDING)
            } else {
                (first, u64::MAX)
            };
            Planner::new(self.question.clone(), self.runtime.clone(), allowances)
        });
        // An attempt cannot pause, so where it may well be in vain, the loop gets its share first.
        if let (Some(allowance), None, false) =
            (planner.next_attempt(), self.advanced, self.favours_planner)
        {
            let share = self.earnings(allowance);
            (self.advanced, self.balance) = (Some(share), self.balance.saturating_add(share));
            return Ok(Event::Working);
        }
        planner.allow_grounding(if self.rival.was_cut_short() {
            4 * self.rival.entry()
        } else {
            0
        });
        let before = planner.work();
        let news = planner.advance(&self.budget);
        let (work, bound) = (planner.work() - before, planner.least_length);
        if planner.shape().is_some_and(|(size, _)| self.rival.is_wasteful(size)) {
            planner.enlist_solver();
        }
        (self.summary.least_cost, self.summary.states) = (planner.least_price, planner.states());
        self.is_loop_ahead &= bound <= self.summary.ruled_out.end;
        let advanced = self.advanced.take().unwrap_or(0);
        self.balance = self.balance.saturating_add(self.earnings(work) - advanced);
        self.rule_out(bound);
        match news {
            Ok(News::Working) => Ok(Event::Working),
            Ok(News::Plan { history, price, is_interim }) => {
                Ok(self.announce(history, price, is_interim))
            }
            Ok(News::End(proof)) => Ok(self.end(proof)),
            Ok(News::Down(reason)) => self.stand_down(reason),
            Err(Stop::MemoryLimit)
                if self.lead == Lead::Open
                    && self.rival.failure.is_none()
                    && self.question.kind == PlanKind::Shortest =>
            {
                self.stand_down("out of memory")
            }
            Err(stop) => Err(stop.into()),
        }
    }

    fn announce(&mut self, history: History, price: i64, is_interim: bool) -> Event {
        if self.question.is_projected && !self.shown.insert(history.to_string()) {
            return Event::Working;
        }
        let summary = &mut self.summary;
        (summary.length, summary.optimal) = (history.length(), !is_interim);
        (summary.models, summary.present) = (summary.models + 1, summary.present + 1);
        summary.costs = self.question.price.iter().map(|_| price).collect();
        (self.history, self.lead) = (
            Some(history),
            if self.question.kind == PlanKind::Any { Lead::Ended } else { Lead::Planner },
        );
        Event::Model
    }

    fn end(&mut self, proof: Option<Proof>) -> Event {
        if self.summary.models == 0 {
            self.rule_out(
                self.question
                    .max_length
                    .map_or(self.bound().max(self.question.min_length + 1), |it| it + 1),
            );
            self.summary.calls -= 1;
        }
        (self.summary.exhausted, self.summary.proof, self.lead) = (true, proof, Lead::Ended);
        Event::End
    }

    /// Leaves the query to the loop, if that can answer it.
    fn stand_down(&mut self, reason: &'static str) -> Result<Event, Failure> {
        self.planner.iter_mut().for_each(Planner::retire);
        self.excuse = Some(reason);
        let refusal = |text: &str| Diagnostic::error(Span::NONE, format!("{text}: {reason}"));
        if let (COST_MAY_FALL, PlanKind::Cheapest, Some(price)) =
            (reason, self.question.kind, &self.question.price)
        {
            return Err(price.refusal(&self.question.theory).into());
        } else if self.question.kind == PlanKind::Cheapest {
            let help = "leave out `--plan=cheapest` to minimise among the shortest plans";
            return Err(Failure::Limit(
                refusal("the search for the cheapest plan cannot go on").with_help(help).into(),
            ));
        } else if self.has_metric() {
            return Err(Failure::Limit(refusal("the search cannot go on").into()));
        } else if self.lead == Lead::Planner {
            return Err(Failure::Limit(refusal("the listing of plans cannot go on").into()));
        }
        self.rival.failure.clone().map_or(Ok(()), Err)?;
        Ok(if std::mem::replace(&mut self.lead, Lead::Loop) == Lead::Reserved {
            Event::Model
        } else {
            Event::Working
        })
    }
}
