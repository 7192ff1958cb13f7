//! Proves a literal of a user's predicate. Before resolving it with the rules, the search checks
//! whether it closes a loop, and whether it agrees with what the derivation has claimed so far.

use super::literal::{Call, Literal, Predicate};
use super::loops::MAX_COMPARED;
use super::machine::Search;
use super::proof::NodeId;
use super::rules::Traits;
use super::task::{Context, Halt, Next, Outcome, Task, require};
use super::terms::{Cell, Frame, mix};
use crate::scasp::syntax::Basis;

/// The most literals that may lie inside one another in a derivation.
const MAX_DEPTH: u32 = 1_000_000;

/// Mixes a literal's predicate and sign into the hash of its term.
pub fn signed(hash: u64, predicate: Predicate, negated: bool) -> u64 {
    mix((hash, u64::from(predicate.0) << 1 | u64::from(negated)))
}

impl Search<'_> {
    /// Returns a hash of the term in which all variables are alike, and whether the term is ground.
    pub(super) fn pattern(&self, term: Cell) -> (u64, bool) {
        let mut is_ground = true;
        let hash = self.terms.hash(term, &mut |_| {
            is_ground = false;
            1
        });
        (hash, is_ground)
    }

    /// Starts the proof of a literal. If it is already proved or an ancestor, it is reused. If its
    /// complement is, it fails. Otherwise a positive literal is resolved with its rules, and a
    /// negative one denies each of them. `may_wait` lets the literal change places with later goals.
    pub(super) fn call(
        &mut self,
        predicate: Predicate,
        literal: Literal,
        may_wait: bool,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let (pattern, is_ground) = self.pattern(literal.term);
        let hash = signed(pattern, predicate, literal.negated);
        let opposite = signed(pattern, predicate, !literal.negated);
        let traits = self.rules.traits(predicate);
        let counts_once = literal.negated || traits.collects_itself || traits.is_once && is_ground;
        let counts = self.context.is_counting && !counts_once;
        let is_remembered = is_ground
            && traits.is_stratified
            && traits.is_recursive
            && !self.terms.has_solved(literal.term);
        if is_ground && self.context.follows {
            self.follow(literal, parent)?;
        }
        if let Some((earlier, basis)) = self.find(literal, hash, !counts) {
            return self.reuse(literal, earlier, basis, parent, next);
        } else if let Some((earlier, basis)) = self.find(literal.complement(), opposite, true) {
            self.memo.doubts +=
                u64::from(basis == Basis::Assumed || self.proof.node(parent).negations > 0);
            self.blame.node(earlier);
            return Err(Halt::Fail);
        } else if is_remembered && self.memo.proved.contains(&signed(pattern, predicate, false)) {
            require(!literal.negated)?;
            // The proofs inside a `findall` are part of no answer.
            if traits.is_once && !self.bags.is_empty() {
                return Ok(next);
            }
        } else if is_remembered && !literal.negated && self.memo.failed.contains(&hash) {
            return Err(Halt::Fail);
        }
        if self.context.is_counting && literal.negated && !traits.is_stratified {
            self.conditions.push(literal);
            return Ok(next);
        } else if (literal.negated || self.bags.is_empty())
            && let Some(relation) = self.relation(predicate)?
            && let Some(next) =
                self.call_by_relation(&relation, literal, may_wait, (parent, next))?
        {
            return Ok(next);
        } else if !is_ground
            && let Some(outcome) = self.call_open(predicate, literal, hash, parent, next)
        {
            return outcome;
        } else if is_ground
            && self.is_certain(predicate, literal, pattern, parent)?
            && may_wait
            && let Some(later) = self.leave_for_last(literal, parent, next)
        {
            return Ok(later);
        } else if self.proof.node(parent).depth >= MAX_DEPTH {
            return Err(Halt::Error(
                self.limit(literal.call, &format!("is more than {MAX_DEPTH} literals deep")),
            ));
        }
        let next = if is_ground && !counts { self.once(parent, next) } else { next };
        let node = self.enter(literal, traits, (hash, is_ground), parent);
        self.context = Context { is_counting: counts, premise: None, ..self.context };
        if is_remembered && !literal.negated {
            self.or_do(Task::Exhausted { atom: hash, doubts: self.memo.doubts }, node, next);
        }
        let next = self.then(Task::Leave, node, next);
        if !traits.is_stratified && !counts {
            self.claim(node, is_ground)?;
            if let Some(later) = self.repair(node, next) {
                return Ok(later);
            } else if !self.context.follows && self.can_follow(node) {
                self.or_do(self.expansion(node), node, next);
                self.context.follows = true;
            }
        }
        self.expand(node, next)
    }

    /// The task that applies the rules to the node's literal.
    pub(super) fn expansion(&self, node: NodeId) -> Task {
        match self.proof.node(node).literal {
            literal if literal.negated => {
                let (denial, is_open) =
                    ([literal.complement()].into(), self.proof.node(node).is_open);
                match literal
                    .predicate()
                    .filter(|_| is_open)
                    .and_then(|it| self.rows(it, literal.term))
                {
                    Some(rows) => Task::Tabulate { denial, position: 0, rows, row: 0 },
                    None => Task::Unfold { denial, position: 0, rule: 0, origin: None },
                }
            }
            _ => Task::Resolve(0),
        }
    }

    fn expand(&mut self, node: NodeId, next: Next) -> Outcome {
        let literal = self.proof.node(node).literal;
        if let Some(predicate) = literal.predicate().filter(|_| literal.negated)
            && let Some(relation) = self.relation(predicate)?
        {
            return self.deny_rows(&relation, vec![literal.complement()], 0, (node, next));
        }
        match self.expansion(node) {
            Task::Resolve(rule) => self.resolve(node, rule, next),
            task => Ok(self.then(task, node, next)),
        }
    }

    /// Handles a literal with variables, unless it is to be expanded as it is.
    fn call_open(
        &mut self,
        predicate: Predicate,
        literal: Literal,
        hash: u64,
        parent: NodeId,
        next: Next,
    ) -> Option<Outcome> {
        let is_repeat = self.proof.ancestors(hash).next().is_some();
        // A table has its own order, which the list of a `findall` must not take on needlessly.
        let may_look = !literal.negated && (is_repeat || self.bags.is_empty());
        let rows = may_look.then(|| self.rows(predicate, literal.term)).flatten();
        if (literal.negated || rows.is_some())
            && let Some(later) = self.postpone(literal, literal.term, true, parent, next)
        {
            return Some(Ok(later));
        }
        match rows {
            Some(rows) => Some(self.look(literal, rows, 0, parent, next)),
            None if is_repeat && !self.is_tabled(predicate) => {
                self.leave_loop(predicate, literal, hash, parent, next)
            }
            None => None,
        }
    }

    /// Adds the literal's node, as an ancestor of the goals that follow.
    fn enter(
        &mut self,
        literal: Literal,
        traits: Traits,
        (hash, is_ground): (u64, bool),
        parent: NodeId,
    ) -> NodeId {
        let id = self.proof.add(literal, Basis::Derived, parent, hash);
        self.proof.enter(id);
        if !is_ground {
            let is_general = traits.is_recursive && self.is_general(literal.term);
            let node = self.proof.node_mut(id);
            (node.is_general, node.variables) = (is_general, self.terms.mark().variables);
        }
        self.proof.node_mut(id).is_open = !is_ground;
        id
    }

    /// Proves a literal by its `earlier` occurrence. This fails if a positive literal would then
    /// support itself.
    fn reuse(
        &mut self,
        literal: Literal,
        earlier: NodeId,
        basis: Basis,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        self.proof.add(literal, basis, parent, 0);
        let (commitments, is_ancestor) = (self.proof.commitments, basis == Basis::Assumed);
        let can_loop = self.rules.has_unknown_goals
            || literal.predicate().is_some_and(|it| self.rules.traits(it).supports_itself);
        if literal.negated || !can_loop || self.proof.rest_on(parent, earlier, is_ancestor) {
            if self.is_settled(parent) && self.is_settled(earlier) {
                self.proof.commitments = commitments;
            }
            return Ok(next);
        } else if basis == Basis::Assumed {
            self.memo.cut_at.insert(earlier);
        } else {
            self.memo.doubts += 1;
        }
        if basis != Basis::Assumed
            || self.proof.node(parent).negations != self.proof.node(earlier).negations
        {
            self.blame.support();
        }
        Err(Halt::Fail)
    }

    /// Finds the identical literal among the ancestors (`Assumed`), or with `or_proved` among those
    /// that are proved (`Known`).
    pub(super) fn find(
        &self,
        literal: Literal,
        hash: u64,
        or_proved: bool,
    ) -> Option<(NodeId, Basis)> {
        let is_same = |&id: &NodeId| {
            let other = self.proof.node(id).literal;
            (other.call, other.negated) == (literal.call, literal.negated)
                && self.terms.identical(other.term, literal.term)
        };
        let known = or_proved.then(|| self.proof.proved(hash)).flatten().filter(is_same);
        let assumed = || self.proof.ancestors(hash).take(MAX_COMPARED).find(is_same);
        known.map(|id| (id, Basis::Known)).or_else(|| assumed().map(|id| (id, Basis::Assumed)))
    }

    /// Claims the node's literal, so that it and no complementary claim can become identical.
    fn claim(&mut self, node: NodeId, is_ground: bool) -> Result<(), Halt> {
        let literal = self.proof.node(node).literal;
        let is_fixed = is_ground && !self.terms.has_solved(literal.term);
        let (claims, mut entanglements) = (self.proof.claims(literal.complement()), 0);
        for &id in claims.open.iter().chain(if is_fixed { &[][..] } else { &claims.ground }) {
            let other = self.proof.node(id);
            if !other.is_retired && self.terms.may_unify(literal.term, other.literal.term) {
                self.blame.node(id);
                entanglements += u64::from(!self.terms.is_ground(other.literal.term));
                let sides = self.terms.pair(literal.term, other.literal.term);
                require(self.constraints.differ(sides, &mut self.terms))?;
            }
        }
        self.proof.entanglements += entanglements;
        self.proof.claim(node, is_fixed);
        if is_fixed { self.test_claim(node) } else { Ok(()) }
    }

    /// Fails if the ground claim of this node can be part of no answer.
    fn test_claim(&mut self, node: NodeId) -> Result<(), Halt> {
        if !self.assume(node)? {
            return self.check_eagerly(node);
        }
        self.proof.commitments -= u64::from(self.is_settled(node));
        Ok(())
    }

    /// Resolves the node's literal with the first fitting rule from position `start` on, and leaves
    /// a choice for the later ones.
    pub(super) fn resolve(&mut self, node: NodeId, start: u32, next: Next) -> Outcome {
        let Literal { call: Call::User(predicate), term, .. } = self.proof.node(node).literal
        else {
            return Err(Halt::Fail);
        };
        let definition = &self.rules.definitions[predicate.index()];
        let position = definition.candidate(term, start, &self.terms).ok_or(Halt::Fail)?;
        if let Some(later) = definition.candidate(term, position + 1, &self.terms) {
            self.or_do(Task::Resolve(later), node, next);
        }
        let (rule, mark) = (&definition.rules[position as usize], self.terms.mark());
        let mut frame = Frame::from_elem(None, rule.slots);
        require(
            self.terms.unify_stored(rule.head, term, &mut frame)
                && self.constraints.settle(mark, &mut self.terms),
        )?;
        let body = self.instantiate(&rule.body, &mut frame, false);
        Ok(self.prove_all(&body, node, next))
    }

    /// Records that the node's literal is proved, so that it stops being an ancestor.
    pub(super) fn leave(&mut self, node: NodeId, next: Next) -> Outcome {
        let Literal { call: Call::User(predicate), term, negated, .. } =
            self.proof.node(node).literal
        else {
            return Ok(next);
        };
        let (was_open, traits) = (self.proof.node(node).is_open, self.rules.traits(predicate));
        let ground = match was_open {
            true => Some(self.pattern(term))
                .filter(|it| it.1)
                .map(|it| signed(it.0, predicate, negated)),
            false => Some(self.proof.node(node).hash),
        };
        let is_fixed = ground.is_some() && !self.terms.has_solved(term);
        self.memo.succeed(
            node,
            ground.filter(|_| is_fixed && traits.is_stratified && traits.is_recursive && !negated),
        );
        // A literal that was only counted may rest on conditions that are not decided.
        let is_claimed = !self.context.is_counting;
        self.proof.leave(node, ground.filter(|_| is_claimed || traits.is_stratified));
        if was_open {
            self.note_answer(node);
            if is_fixed && is_claimed && !traits.is_stratified {
                self.proof.settle_claim(node, ground.unwrap_or_default());
                self.test_claim(node)?;
            }
        }
        Ok(next)
    }
}
