//! Skips the other proofs of a goal that can bind nothing, where they cannot help.
//!
//! Such a goal affects later ones only through what it claims. If it claims nothing, one proof is as
//! good as all. Otherwise each conflict blames the node of the claim that it has met. If the later
//! goals fail and have blamed no node of this goal, they would fail after any other proof of it. This
//! is graph-based backjumping (Dechter, 1990). A proof with the same claims as an earlier one is skipped too.

use super::machine::Search;
use super::proof::NodeId;
use super::task::{Entry, Halt, Next, Outcome, Task};
use super::terms::mix;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// At most this many proofs are remembered.
const MAX_PROOFS: usize = 1_000_000;

#[derive(Default)]
pub struct Blame {
    /// The time at which each node was last blamed.
    nodes: BTreeMap<u32, u64>,
    /// The time of the last failure that may have had any cause.
    all: u64,
    clock: u64,
    /// A hash of each goal together with the claims of each of its proofs so far.
    proofs: FxHashSet<u64>,
}

impl Blame {
    pub fn node(&mut self, node: NodeId) {
        self.nodes.insert(node.0, self.clock);
    }

    pub fn everything(&mut self) {
        self.all = self.clock;
    }

    /// Records that an atom would have rested on itself. That depends on how the claims were proved.
    pub fn support(&mut self) {
        self.everything();
        self.proofs.clear();
    }
}

impl Search<'_> {
    /// Puts a `Commit` before `next`, for a goal that can bind nothing and starts now.
    pub(super) fn once(&mut self, parent: NodeId, next: Next) -> Next {
        let entry = Entry {
            choices: self.choices.len() as u32,
            first_node: NodeId(self.proof.nodes.len() as u32),
            doubts: self.doubts.open.len() as u32,
            commitments: self.proof.commitments,
            entanglements: self.proof.entanglements,
            step: self.steps,
        };
        self.then(Task::Commit(entry), parent, next)
    }

    pub(super) fn commit(&mut self, entry: Entry, parent: NodeId, next: Next) -> Outcome {
        if (entry.commitments, entry.entanglements)
            == (self.proof.commitments, self.proof.entanglements)
        {
            self.choices.truncate(entry.choices as usize);
            // The proofs that were given up could have done no better than this one.
            self.doubts.open.truncate(entry.doubts as usize);
            return Ok(next);
        } else if !self.tuning.jumps_back || entry.entanglements != self.proof.entanglements {
            return Ok(next);
        }
        let (blame, key) = (&mut self.blame, mix((entry.step, self.proof.signature)));
        if blame.proofs.contains(&key) {
            // Any other choice inside the goal may give other claims.
            (entry.first_node.0..self.proof.nodes.len() as u32)
                .for_each(|it| blame.node(NodeId(it)));
            return Err(Halt::Fail);
        } else if self.choices.len() > entry.choices as usize {
            if blame.proofs.len() >= MAX_PROOFS {
                blame.proofs.clear();
            }
            blame.proofs.insert(key);
            blame.clock += 1;
            let (end, since) = (NodeId(self.proof.nodes.len() as u32), blame.clock);
            self.or_do(Task::Retry { entry, end, since }, parent, next);
        }
        Ok(next)
    }

    pub(super) fn retry(&mut self, entry: Entry, end: NodeId, since: u64) -> Outcome {
        let Blame { nodes, all, .. } = &self.blame;
        if *all < since && nodes.range(entry.first_node.0..end.0).all(|(_, &time)| time < since) {
            self.choices.truncate(entry.choices as usize);
        }
        Err(Halt::Fail)
    }
}
