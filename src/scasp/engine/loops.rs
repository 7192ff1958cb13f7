//! Handles a literal with variables that has the shape of an ancestor, since expanding each such
//! literal might never end.
//!
//! If the rules build no terms, a variable is split into cases: it equals one of their constants, or
//! none. The rules cannot tell apart the values that equal none. So a stratified literal with only
//! such *generic* values holds exactly if an ancestor like it does, and is of no use in its proof.
//! Any other repeat is given up, with a doubt.

use super::constraints::Posted;
use super::literal::{Call, Literal, Predicate};
use super::machine::Search;
use super::proof::NodeId;
use super::task::{Halt, Next, Outcome, Task};
use super::terms::{Cell, PAIR, Var};
use crate::scasp::linear::{self, Bound};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// A literal is compared with at most this many of the ancestors that have its hash.
pub const MAX_COMPARED: usize = 32;

/// Stable models may treat generic values differently, so a literal that is not stratified may have
/// this many generic ancestors before it is given up.
const MAX_GENERIC: usize = 2;

const REPEATS: &str = "a call repeats an ancestor and is not pursued";

type Nodes = SmallVec<[NodeId; 8]>;

impl Search<'_> {
    /// Returns `None` if the literal is to be expanded after all.
    pub(super) fn leave_loop(
        &mut self,
        predicate: Predicate,
        literal: Literal,
        hash: u64,
        parent: NodeId,
        next: Next,
    ) -> Option<Outcome> {
        let ancestors: Nodes = self.proof.ancestors(hash).take(MAX_COMPARED).collect();
        // Only finitely many literals have just the variables that the last ancestor could see.
        let known = self.proof.node(ancestors[0]).variables;
        let is_old = !self.terms.any_variable(literal.term, &mut |it| it.0 >= known);
        let is_variant = |&id: &NodeId| {
            self.terms.variant(literal.term, self.proof.node(id).literal.term).is_some()
        };
        let variants: Nodes = ancestors.iter().copied().filter(is_variant).collect();
        if is_old && (ancestors.len() < MAX_COMPARED || variants.is_empty()) {
            return None;
        }
        let traits = self.rules.traits(predicate);
        let repeated: Nodes = if let Some(constants) = self.constants(literal) {
            if let Some(later) = self.postpone(literal, literal.term, true, parent, next) {
                return Some(Ok(later));
            } else if let Some((var, values)) = self.unsettled(literal.term, &constants) {
                return Some(Ok(self.split(
                    literal,
                    var,
                    &values,
                    traits.is_safe && !literal.negated,
                    parent,
                    next,
                )));
            }
            let is_generic = |id: &NodeId| {
                self.unsettled(self.proof.node(*id).literal.term, &constants).is_none()
            };
            let generic: Nodes = variants.into_iter().filter(is_generic).collect();
            if traits.is_stratified && !literal.negated {
                self.memo.cut_at.insert(*generic.first()?);
                return Some(Err(Halt::Fail));
            }
            (generic.len() >= MAX_GENERIC).then_some(generic)?
        } else {
            let nearest = variants.into_iter().find(|&id| self.is_within(literal.term, id))?;
            // This call may have answers that the ancestors' constraints exclude.
            let is_wider = self.is_general(literal.term)
                && !ancestors.iter().any(|&it| self.proof.node(it).is_general);
            (!is_wider).then(|| Nodes::from_slice(&[nearest]))?
        };
        self.give_up(literal, &ancestors, parent);
        let negations = self.proof.node(parent).negations;
        for &id in repeated.iter().rev() {
            let ancestor = *self.proof.node(id);
            if literal.negated
                || ancestor.negations != negations && self.constants(literal).is_some()
            {
                self.proof.entanglements += 1;
                let equation = self.equal(literal.term, ancestor.literal.term);
                let assumption = self.prove_all(&[equation, literal], parent, next);
                self.or_else(assumption);
            }
        }
        Some(Err(Halt::Fail))
    }

    /// Records a doubt for a literal that is not expanded. An ancestor that is at least as general and
    /// has no answer needs none from it, so then the doubt waits for that ancestor's first answer.
    fn give_up(&mut self, literal: Literal, ancestors: &[NodeId], parent: NodeId) {
        let (negations, first) =
            (self.proof.node(parent).negations, self.bags.last().map_or(0, |it| it.first_node.0));
        let is_barren = |id: &&NodeId| {
            let node = self.proof.node(**id);
            !literal.negated
                && node.is_general
                && !node.has_answered
                && node.negations == negations
                && id.0 >= first
        };
        match ancestors.iter().rfind(is_barren) {
            Some(&ancestor) => {
                self.memo.doubts += 1;
                self.proof.node_mut(ancestor).cut = Some(literal.span);
            }
            None => _ = self.doubt(literal.span, ancestors[0], REPEATS),
        }
    }

    /// Records that a literal with variables has got an answer.
    pub(super) fn note_answer(&mut self, id: NodeId) {
        let node = self.proof.node_mut(id);
        node.has_answered = true;
        if let Some(span) = node.cut.take() {
            self.doubt(span, id, REPEATS);
        }
    }

    /// Whether the term's variables are distinct and have no constraints.
    pub(super) fn is_general(&self, term: Cell) -> bool {
        let mut variables = self.terms.variables_in(term);
        variables.sort_unstable();
        variables.iter().all(|&it| self.terms.variable(it).watch.is_none())
            && variables.windows(2).all(|it| it[0] != it[1])
    }

    /// Finds a variable of the atom that may still equal a constant or an earlier variable, with those values.
    pub(super) fn unsettled(&self, atom: Cell, constants: &[Cell]) -> Option<(Var, Vec<Cell>)> {
        let (variables, key) = (self.terms.variables_in(atom), |cell| self.terms.identity(cell));
        variables.iter().enumerate().find_map(|(position, &var)| {
            let excluded = self.constraints.on(var, &self.terms).filter_map(|posted| {
                let Posted::Differ(sides) = posted else { return None };
                let (left, right) = self.terms.sides(sides);
                [(left, right), (right, left)]
                    .into_iter()
                    .find(|it| it.0 == Cell::Var(var))
                    .map(|it| key(it.1))
            });
            let mut excluded: FxHashSet<_> = excluded.chain([key(Cell::Var(var))]).collect();
            let earlier = variables[..position].iter().map(|&it| Cell::Var(it));
            let values: Vec<_> = constants
                .iter()
                .copied()
                .chain(earlier)
                .filter(|&it| excluded.insert(key(it)))
                .collect();
            (!values.is_empty()).then_some((var, values))
        })
    }

    /// Proves the literal with the variable equal to each value in turn, and then to none of them,
    /// unless the values are known to be `complete`.
    pub(super) fn split(
        &mut self,
        literal: Literal,
        var: Var,
        values: &[Cell],
        complete: bool,
        parent: NodeId,
        next: Next,
    ) -> Next {
        let again = self.then(Task::Prove(literal), parent, next);
        if !complete {
            let list = self.terms.compound(*PAIR, values);
            let unlisted = Literal::new(Call::Unlisted, self.terms.pair(Cell::Var(var), list));
            self.or_do(Task::Prove(unlisted), parent, again);
        }
        let mut cases =
            values.iter().rev().filter(|it| !complete || !matches!(it, Cell::Var(_))).peekable();
        while let Some(&value) = cases.next() {
            let case = Task::Prove(self.equal(Cell::Var(var), value));
            if cases.peek().is_none() {
                return self.then(case, parent, again);
            }
            self.or_do(case, parent, again);
        }
        self.then(Task::Choose([].into()), parent, next)
    }

    /// Whether the numeric bounds of each variable of the term are at least as tight as those of its
    /// counterpart in the ancestor.
    fn is_within(&self, term: Cell, ancestor: NodeId) -> bool {
        let bounds = |var: Var| linear::bounds(&self.constraints.system([var], &self.terms), var.0);
        let within = |inner: Option<Bound>, outer: Option<Bound>, side| {
            outer.is_none_or(|outer| {
                inner.is_some_and(|inner| {
                    inner.value.cmp(&outer.value) == side
                        || inner.value == outer.value && inner.strict >= outer.strict
                })
            })
        };
        let mut pairs =
            self.terms.variant(term, self.proof.node(ancestor).literal.term).into_iter().flatten();
        pairs.all(|(inner, outer)| {
            inner == outer || !self.constraints.is_numeric(outer, &self.terms) || {
                let (inner, outer) = (bounds(inner), bounds(outer));
                within(inner.0, outer.0, Ordering::Greater)
                    && within(inner.1, outer.1, Ordering::Less)
            }
        })
    }
}
