//! A second run that looks only for a proof, where the steps of the first cannot be copied.
//!
//! The second run is incremental and has the same models as the first, so its proof holds for both.
//! An attempt is due whenever the first run's work has doubled. Each attempt starts afresh, and may
//! do a share of that work.

use super::unroll::Shape;
use super::{Course, Horizon, Mode, Problem, Techniques};
use crate::asp::script::Runtime;
use crate::base::budget::Budget;
use crate::base::search::{Event, Proof};
use crate::base::source::Failure;
use std::time::Instant;

/// A run that has done less work than this is not worth an attempt.
const FIRST_ATTEMPT: u64 = 20_000;
/// An attempt gets one part of work for this many of the first run's.
const WORK_SHARE: u64 = 16;
/// Work is counted only after a step is grounded, and one step may be huge. So an attempt also ends
/// once it has taken the time so far divided by this number.
const TIME_SHARE: u32 = 8;

pub struct Prover {
    start: Instant,
    /// The work after which the next attempt is due.
    due: u64,
}

impl Prover {
    /// Returns `None` if the run has a bound on its length, or if a second run could prove no more
    /// than the first.
    pub fn new(problem: &Problem) -> Option<Self> {
        let helps = problem.mode == Mode::Static || problem.steady.is_some();
        (helps && problem.max_length.is_none() && problem.course == Course::Lengths)
            .then(|| Self { start: Instant::now(), due: FIRST_ATTEMPT })
    }

    /// Looks for a proof if an attempt is due. `work` is what the first run has done so far.
    pub fn attempt(
        &mut self,
        work: u64,
        problem: &Problem,
        scripts: &Runtime,
        budget: &Budget,
    ) -> Option<Proof> {
        if work < self.due {
            return None;
        }
        let program = problem.steady.as_ref().unwrap_or(&problem.program);
        if Shape::of(program, &problem.grounding.constants).is_none() {
            self.due = u64::MAX;
            return None;
        }
        self.due = work.saturating_mul(2);
        let allowance = work / WORK_SHARE;
        let end = Instant::now() + self.start.elapsed() / TIME_SHARE;
        let deadline = Some(budget.deadline.map_or(end, |own| own.min(end)));
        let second = Problem {
            program: program.clone().into(),
            min_length: problem.min_length,
            access: problem.access.clone(),
            grounding: problem.grounding.clone(),
            solving: problem.solving.clone(),
            techniques: Techniques {
                exclusions: false,
                head_start: allowance,
                ..problem.techniques
            },
            ..Problem::default()
        };
        let mut second = Horizon::new(second, Budget { deadline, ..budget.clone() })
            .with_scripts(scripts.clone());
        while second.work() <= allowance {
            match second.advance() {
                Ok(Event::Working) => {}
                Ok(Event::End) => return second.summary.proof,
                Err(Failure::Stopped(_)) => break,
                // The first run will come to the same plan or fault.
                Ok(Event::Model) | Err(_) => {
                    self.due = u64::MAX;
                    break;
                }
            }
        }
        None
    }
}
