//! Weight constraints, propagated by counting.
//!
//! The slack of a sum is the weight that it can still lose. A member heavier than the slack must
//! be true. Each sum stacks its false members in order, so a reason is a prefix of that stack and
//! is worked out only if conflict analysis asks for it.

use super::trail::{Reason, Trail};
use crate::module::Weight;
use crate::solve::encoding::Term;
use crate::solve::lit::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberRef(pub u32);

#[derive(Clone, Copy)]
struct Member {
    weight: Weight,
    lit: Lit,
    sum: u32,
}

struct Sum {
    slack: Weight,
    initial_slack: Weight,
    /// Its range in `members` and in `stacks`.
    start: u32,
    end: u32,
    stack_end: u32,
}

#[derive(Default)]
pub struct Sums {
    sums: Vec<Sum>,
    members: Vec<Member>,
    stacks: Vec<Term>,
    /// All members that are counted as false, in order.
    counted: Vec<MemberRef>,
}

impl Sums {
    /// Adds open terms, heaviest first, and returns the member that each has become.
    pub fn add(&mut self, terms: &[Term], slack: Weight) -> impl Iterator<Item = MemberRef> {
        let (sum, start) = (self.sums.len() as u32, self.members.len() as u32);
        let end = start + terms.len() as u32;
        self.members.extend(terms.iter().map(|&Term { lit, weight }| Member { weight, lit, sum }));
        self.stacks.extend(terms);
        self.sums.push(Sum { slack, initial_slack: slack, start, end, stack_end: start });
        (start..end).map(MemberRef)
    }

    /// Tightens the member's sum, at the top level. It propagates when it next loses a member.
    pub fn reduce_slack(&mut self, member: MemberRef, amount: Weight) {
        let sum = &mut self.sums[self.members[member.0 as usize].sum as usize];
        sum.slack -= amount;
        sum.initial_slack -= amount;
    }

    /// Counts a member that has become false. Returns whether its sum can still hold.
    pub fn falsify(&mut self, member: MemberRef, trail: &mut Trail) -> bool {
        let Member { weight, lit, sum } = self.members[member.0 as usize];
        let sum = &mut self.sums[sum as usize];
        sum.slack -= weight;
        self.stacks[sum.stack_end as usize] = Term { lit, weight };
        sum.stack_end += 1;
        self.counted.push(member);
        if sum.slack < 0 {
            return false;
        }
        let members = (sum.start..).zip(&self.members[sum.start as usize..sum.end as usize]);
        for (index, other) in members.take_while(|(_, other)| other.weight > sum.slack) {
            if trail.is_open(other.lit) {
                trail.assign(other.lit, Reason::Sum(MemberRef(index)));
            }
        }
        true
    }

    /// Catches up with a trail that has been cut back.
    pub fn backtrack(&mut self, trail: &Trail) {
        while let Some(last) = self.counted.last() {
            let member = self.members[last.0 as usize];
            if !trail.is_open(member.lit) {
                break;
            }
            let sum = &mut self.sums[member.sum as usize];
            sum.slack += member.weight;
            sum.stack_end -= 1;
            self.counted.pop();
        }
    }

    /// False literals that force a member to be true.
    pub fn reason(&self, member: MemberRef) -> impl Iterator<Item = Lit> {
        let member = self.members[member.0 as usize];
        self.losses(&self.sums[member.sum as usize], member.weight)
    }

    /// False literals that violate the member's sum.
    pub fn conflict(&self, member: MemberRef) -> impl Iterator<Item = Lit> {
        self.losses(&self.sums[self.members[member.0 as usize].sum as usize], 0)
    }

    /// The earliest false members that bring the slack under `limit`, less those that can be spared.
    fn losses(&self, sum: &Sum, limit: Weight) -> impl Iterator<Item = Lit> {
        let stack = &self.stacks[sum.start as usize..sum.stack_end as usize];
        let (mut slack, mut len) = (sum.initial_slack, 0);
        while slack >= limit {
            slack -= stack[len].weight;
            len += 1;
        }
        stack[..len].iter().rev().filter_map(move |term| {
            let needed = slack + term.weight >= limit;
            if !needed {
                slack += term.weight;
            }
            needed.then_some(term.lit)
        })
    }
}
