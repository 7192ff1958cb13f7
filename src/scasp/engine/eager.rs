//! Checks the denials as the model grows (Marple and Gupta, 2014).
//!
//! When a ground literal is claimed, each denial that has it is matched with the claims and facts so
//! far. If all its literals hold, the global check is bound to fail, so the derivation fails now.
//! Missing a violation here costs only time, so the work is bounded by that of the search itself.

use super::call::signed;
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::NodeId;
use super::task::Halt;
use super::terms::{Cell, Frame};

/// The most matches that are tried for one claim.
const MAX_MATCHES: u64 = 4_000;

/// On average, at most this many matches are tried for each step of the search.
const MATCHES_PER_STEP: u64 = 8;

/// A longer denial is left to the global check.
const MAX_LITERALS: usize = 16;

impl Search<'_> {
    pub(super) fn check_eagerly(&mut self, node: NodeId) -> Result<(), Halt> {
        let (literal, rules) = (self.proof.node(node).literal, self.rules);
        let Some(predicate) = literal.predicate().filter(|_| self.tuning.checks_eagerly) else {
            return Ok(());
        };
        let limit = (self.matches + MAX_MATCHES).min(MAX_MATCHES + MATCHES_PER_STEP * self.steps);
        for &(check, position) in &rules.definitions[predicate.index()].checked {
            let denial = &rules.denials[check as usize];
            self.matches += 1;
            if self.matches >= limit {
                break;
            } else if denial.body.len() > MAX_LITERALS
                || denial.body[position as usize].negated != literal.negated
            {
                continue;
            }
            let (mark, mut frame) = (self.terms.mark(), Frame::from_elem(None, denial.slots));
            let mut body = self.instantiate(&denial.body, &mut frame, false);
            let own = body.remove(position as usize);
            let is_violated =
                self.terms.unify(own.term, literal.term) && self.all_hold(&body, limit);
            self.terms.undo(mark);
            if is_violated {
                return Err(Halt::Fail);
            }
        }
        Ok(())
    }

    /// Whether some instance of the literals is known to hold. If so, its claims are blamed.
    fn all_hold(&mut self, literals: &[Literal], limit: u64) -> bool {
        let is_ready = |it: &Literal| match it.call {
            Call::Unify => !it.negated || self.terms.is_ground(it.term),
            Call::Is => !it.negated && self.terms.is_ground(self.terms.sides(it.term).1),
            _ => self.terms.is_ground(it.term),
        };
        let has_claims =
            |it: &Literal| it.predicate().is_some_and(|it| !self.rules.traits(it).is_stratified);
        let is_positive = |it: &Literal| it.predicate().is_some() && !it.negated;
        let choice =
            literals.iter().position(is_ready).or_else(|| literals.iter().position(has_claims));
        let Some(position) = choice.or_else(|| literals.iter().position(is_positive)) else {
            return literals.is_empty();
        };
        let (literal, rest) =
            (literals[position], [&literals[..position], &literals[position + 1..]].concat());
        let attempt = |this: &mut Self, left: Cell, right: Cell, claim: Option<NodeId>| {
            this.matches += 1;
            let mark = this.terms.mark();
            let holds = this.matches < limit
                && this.terms.unify(left, right)
                && this.all_hold(&rest, limit);
            this.terms.undo(mark);
            claim.filter(|_| holds).into_iter().for_each(|it| this.blame.node(it));
            holds
        };
        let (term, nothing) = (literal.term, Cell::Integer(0));
        match literal.call {
            Call::User(_) => self.instances(literal, limit, &mut |this, other, claim| {
                attempt(this, term, other, claim)
            }),
            Call::Unify if !literal.negated => {
                let (left, right) = self.terms.sides(term);
                attempt(self, left, right, None)
            }
            Call::Unify => {
                let (left, right) = self.terms.sides(term);
                !self.terms.may_unify(left, right) && attempt(self, nothing, nothing, None)
            }
            Call::Is if !literal.negated => {
                let (target, formula) = self.terms.sides(term);
                self.terms.evaluate(formula).is_ok_and(|value| attempt(self, target, value, None))
            }
            _ => {
                self.terms.test(literal) == Ok(!literal.negated)
                    && attempt(self, nothing, nothing, None)
            }
        }
    }

    /// Whether `test` holds of some ground atom that may be the literal's and is known to have its sign.
    fn instances(
        &mut self,
        literal: Literal,
        limit: u64,
        test: &mut dyn FnMut(&mut Self, Cell, Option<NodeId>) -> bool,
    ) -> bool {
        let Some(predicate) = literal.predicate() else { return false };
        let (definition, (pattern, is_ground)) =
            (&self.rules.definitions[predicate.index()], self.pattern(literal.term));
        if is_ground
            && let Some((node, _)) =
                self.find(literal, signed(pattern, predicate, literal.negated), true)
        {
            return test(self, literal.term, Some(node));
        } else if !is_ground && !definition.traits.is_stratified {
            let counts =
                [self.proof.claims(literal).ground.len(), self.proof.claims(literal).open.len()];
            for index in (0..counts[0] + counts[1]).rev() {
                let claims = self.proof.claims(literal);
                let node = claims
                    .ground
                    .get(index)
                    .copied()
                    .unwrap_or_else(|| claims.open[index - counts[0]]);
                let other = self.proof.node(node).literal.term;
                self.matches += 1;
                if self.matches >= limit {
                    return false;
                } else if self.terms.is_ground(other) && test(self, other, Some(node)) {
                    return true;
                }
            }
        }
        let mut candidate = definition.candidate(literal.term, 0, &self.terms);
        if literal.negated {
            return is_ground && candidate.is_none() && test(self, literal.term, None);
        }
        while let Some(position) = candidate.filter(|_| self.matches < limit) {
            let rule = &definition.rules[position as usize];
            self.matches += 1;
            if rule.body.is_empty() && rule.slots == 0 && test(self, rule.head, None) {
                return true;
            }
            candidate = definition.candidate(literal.term, position + 1, &self.terms);
        }
        false
    }
}
