//! What to solve, and within which limits.

use super::Objective;
use crate::base::budget::Budget;
use crate::base::memory::MemoryLimit;
use crate::reason::horizon::{Mode, Question};
use crate::reason::plan::PlanKind;
use crate::solve::Goal;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

/// A query to solve, and how.
///
/// The limits hold for every kind of input. The lengths, the mode and the SMT solver matter only
/// to a description, and s(CASP) uses one thread.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    /// The label of a description's query, or the goals of a query of s(CASP).
    pub(crate) query: Option<String>,
    pub(super) min_length: Option<u32>,
    /// `Some(None)` lifts the query's own bound.
    pub(super) max_length: Option<Option<u32>>,
    pub(super) mode: Mode,
    /// Whether histories that show the same count as one.
    pub(crate) projected: bool,
    /// Whether the solver's own answer sets are wanted, and not only their histories.
    pub(super) wants_answer_sets: bool,
    pub(crate) objective: Option<Objective>,
    pub(crate) plan: Option<PlanKind>,
    /// What is computed for a plain program: which answers, optima or consequences.
    pub(crate) question: Question,
    /// Whether the solver follows the `#heuristic` directives of a plain program.
    pub(crate) domain_heuristic: bool,
    /// Whether each answer of s(CASP) keeps its proof.
    pub(super) justifies: bool,
    pub(super) threads: NonZeroUsize,
    pub(super) smt_solver: PathBuf,
    pub(super) time_limit: Option<Duration>,
    pub(crate) memory: MemoryLimit,
    pub(super) interrupt: Arc<AtomicBool>,
}

/// The default request names no query. It asks a plain program for its answer sets, a program of
/// s(CASP) for the answers to its own query, and a description for its query `sat`. PDDL has one
/// query, for its goal.
impl Default for Request {
    fn default() -> Self {
        Self {
            query: None,
            min_length: None,
            max_length: None,
            mode: Mode::default(),
            projected: false,
            wants_answer_sets: false,
            objective: None,
            plan: None,
            question: Question { goal: Some(Goal::Optimum), ..Question::default() },
            domain_heuristic: true,
            justifies: false,
            threads: NonZeroUsize::MIN,
            smt_solver: "z3".into(),
            time_limit: None,
            memory: MemoryLimit::None,
            interrupt: Arc::default(),
        }
    }
}

impl Request {
    /// Asks the query with this label, at the lengths that it names, with no time limit. `label` may
    /// also be the query itself, such as `0: -lit; eventually lit`, or for s(CASP) `p(X), not q(X)`.
    pub fn new(label: impl Into<String>) -> Self {
        Self { query: Some(label.into()), ..Self::default() }
    }

    /// Overrides the query's lower bound on the length.
    pub fn min_length(self, length: u32) -> Self {
        Self { min_length: Some(length), ..self }
    }

    /// Overrides the query's upper bound on the length; `None` lifts it.
    pub fn max_length(self, length: Option<u32>) -> Self {
        Self { max_length: Some(length), ..self }
    }

    /// Chooses which plans a description gives. [`PlanKind::Cheapest`] needs [`minimize`](Self::minimize), or
    /// a metric in PDDL. With such a metric it is the default, and otherwise [`PlanKind::Shortest`] is.
    pub fn plan(self, plan: PlanKind) -> Self {
        Self { plan: Some(plan), ..self }
    }

    /// Makes a plan cost the number of its `actions`, or the last value of the integer fluent with
    /// this name, such as `spent(ann)`.
    pub fn minimize(self, what: &str) -> Self {
        Self { objective: Some(Objective::named(what)), ..self }
    }

    /// Makes each answer of s(CASP) keep its [`justification`](crate::Answer::justification).
    pub fn justify(self) -> Self {
        Self { justifies: true, ..self }
    }

    /// Chooses how the program for each length is made.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// The most threads that the search may use. With more than one, the histories are the
    /// same, but their order depends on timing.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Names the Z3 that solves descriptions with real numbers. By default it is `z3` on PATH.
    pub fn smt_solver(self, program: impl Into<PathBuf>) -> Self {
        Self { smt_solver: program.into(), ..self }
    }

    /// Stops grounding and solving this long after the call of `solve`.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops grounding and solving soon after the resident memory of the whole process has passed
    /// this many bytes.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory: MemoryLimit::Bytes(bytes), ..self }
    }

    /// Stops grounding and solving soon after another thread sets the flag.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// Keeps only the limits and the SMT solver, for a search that serves this request.
    pub(super) fn limits_only(&self) -> Self {
        let Self { smt_solver, time_limit, memory, interrupt, .. } = self.clone();
        Self { smt_solver, time_limit, memory, interrupt, ..Self::default() }
    }

    /// Keeps only the time that is left of the budget.
    pub(super) fn spending(&self, budget: &Budget) -> Self {
        let time_limit = budget.deadline.map(|it| it.saturating_duration_since(Instant::now()));
        Self { time_limit, ..self.clone() }
    }

    /// The limits of a run that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Budget { deadline, memory: self.memory, interrupt: self.interrupt.clone() }
    }
}
