//! What the search has to do: its goals, and what a step can come to.

use super::cover::Region;
use super::findall::Candidates;
use super::literal::Literal;
use super::oracle::Rows;
use super::proof::NodeId;
use super::terms::Cell;
use crate::base::source::{Failure, Span};
use std::sync::Arc;

/// Literals that must not all hold, for any values of their universal variables.
pub type Denial = Arc<[Literal]>;

/// What a goal has to do.
#[derive(Clone)]
pub enum Task {
    Prove(Literal),
    /// Proves a literal whose turn has come, without putting it off again.
    Resume(Literal),
    /// Resolves the literal of the goal's `parent` with the rule at this position, or with a later
    /// one.
    Resolve(u32),
    /// Binds the literal to the row of its table at this position, or to a later one.
    Look(Literal, Rows, u32),
    /// Records that the literal of the goal's `parent` is proved.
    Leave,
    Deny(Denial),
    /// Denies the resolvents of the denial's literal at `position` with the rules from `rule` on.
    Unfold {
        denial: Denial,
        position: usize,
        rule: u32,
        origin: Option<u32>,
    },
    /// Denies the instances of the denial's literal at `position` that its table has from `row` on.
    Tabulate {
        denial: Denial,
        position: usize,
        rows: Rows,
        row: u32,
    },
    /// Proves any one of these literals.
    Choose(Denial),
    /// Denies what the proof just made has left of a region.
    Cover(Arc<Region>),
    /// Ends a goal that can bind nothing, which started in this state.
    Commit(Entry),
    /// Drops the choices inside a goal whose nodes end here, unless one has been blamed `since`.
    Retry {
        entry: Entry,
        end: NodeId,
        since: u64,
    },
    /// Records in the memo that the atom with this hash has no further derivation, and fails.
    Exhausted {
        atom: u64,
        doubts: u64,
    },
    /// Records that answers may be lost here, and fails.
    Doubt(Span, &'static str),
    /// Adds a copy of the term to the innermost `findall`, and fails to get the next solution.
    Collect(Cell),
    /// Unifies the term with the list of what was collected.
    Deliver(Cell),
    /// Decides whether the candidate at this position starts the list.
    Admit(Candidates, u32, Cell),
    /// Denies the body of each of the program's global checks.
    Check,
    Answer,
}

/// The counts of the search at the start of a goal that can bind nothing.
#[derive(Clone, Copy)]
pub struct Entry {
    pub choices: u32,
    pub first_node: NodeId,
    pub doubts: u32,
    pub commitments: u64,
    pub entanglements: u64,
    /// The step of the search, which tells this goal from all others.
    pub step: u64,
}

/// The position of a goal in the arena.
#[derive(Clone, Copy)]
pub struct Next(pub u32);

/// What a goal inherits from the goal that made it.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// The last of the facts that the denial under way has used, as a position in `Search::premises`.
    pub premise: Option<u32>,
    /// Whether each derivation counts, as it does inside a `findall`.
    pub is_counting: bool,
    /// Whether only literals of the solver's last model may be claimed.
    pub follows: bool,
    /// How many repairs of schemas lie around the goal.
    pub repairs: u8,
    /// The node of the innermost one.
    pub repair: NodeId,
}

#[derive(Clone)]
pub struct Goal {
    pub task: Task,
    /// The node of the literal that this goal helps to prove.
    pub parent: NodeId,
    pub next: Next,
    pub context: Context,
}

pub enum Halt {
    /// This derivation fails.
    Fail,
    Error(Failure),
}

/// The result of a step: the goals that are left to prove, or the reason why the derivation ends.
pub type Outcome = Result<Next, Halt>;

pub fn require(holds: bool) -> Result<(), Halt> {
    if holds { Ok(()) } else { Err(Halt::Fail) }
}

pub fn proceed(holds: bool, next: Next) -> Outcome {
    require(holds).map(|()| next)
}
