//! Unfolds a positive literal of a denial: the literal is replaced by the body of each of its rules
//! in turn, and every result is denied.
//!
//! A recursive literal could be unfolded for ever, so each such unfolding is recorded, and a repeat
//! is ended by induction or by a split into cases.

use super::literal::{Call, Literal, Predicate};
use super::machine::Search;
use super::proof::NodeId;
use super::task::{Denial, Halt, Next, Outcome, Task};
use super::terms::{Cell, Frame, PAIR, Var, mix};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::hash::BuildHasher;

/// The most unfoldings of recursive literals that may lie inside one another in one denial.
const MAX_UNFOLDINGS: u32 = 2_000;

/// How often a literal may come back from its own unfolding before the search gives up. A few
/// repeats are allowed, since the rest of the denial may end the recursion.
const MAX_REPEATS: usize = 4;

/// The record of one unfolding of a recursive literal.
pub struct Unfolding {
    /// A hash of the literal that ignores the names of its universal variables.
    hash: u64,
    /// The same kind of hash, of the literal together with the rest of its denial.
    context: u64,
    origin: Option<u32>,
    depth: u32,
    /// Whether each universal variable was known to equal no constant and no other variable.
    is_generic: bool,
}

impl Search<'_> {
    /// Denies `literals` by unfolding the one at `position`, which has universal variables.
    pub(super) fn begin_unfolding(
        &mut self,
        predicate: Predicate,
        literals: Vec<Literal>,
        position: usize,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let (literal, traits) = (literals[position], self.rules.traits(predicate));
        let mut origin = literal.origin;
        if traits.is_recursive {
            if !self.is_feasible(&literals) {
                return Ok(next);
            } else if let Some(rows) = self.rows(predicate, literal.term) {
                return Ok(self.tabulate(literals.into(), position, rows, 0, parent, next));
            } else if let Some(relation) = self.relation(predicate)? {
                return self.deny_rows(&relation, literals, position, (parent, next));
            }
            let hash = self.shape([&literal]);
            let mut repeats: Vec<_> = self
                .origins(origin)
                .filter(|&it| self.unfoldings[it as usize].hash == hash)
                .collect();
            if repeats.iter().any(|&it| {
                self.unfoldings[it as usize].context == self.context(&literals, position, Some(it))
            }) {
                return Ok(next);
            }
            let constants = (!repeats.is_empty()).then(|| self.constants(literal)).flatten();
            if let Some(constants) = &constants {
                if let Some((var, values)) =
                    self.unsettled_universal(&literals, position, constants)
                {
                    return Ok(self.split_cases(
                        literals,
                        position,
                        (var, &values),
                        traits.is_safe,
                        parent,
                        next,
                    ));
                }
                // A stratified instance that needs another one like it has a shorter derivation,
                // which is denied elsewhere.
                repeats.retain(|&it| self.unfoldings[it as usize].is_generic);
                if traits.is_stratified && !repeats.is_empty() {
                    return Ok(next);
                }
            }
            let depth = origin.map_or(0, |index| self.unfoldings[index as usize].depth + 1);
            if repeats.len() >= if constants.is_some() { 1 } else { MAX_REPEATS } {
                return self.deny_without(
                    literals,
                    position,
                    "a call under negation keeps repeating an ancestor",
                    parent,
                    next,
                );
            } else if depth > MAX_UNFOLDINGS {
                let excess = format!("under negation is more than {MAX_UNFOLDINGS} rules deep");
                return Err(Halt::Error(self.limit(literal.call, &excess)));
            }
            let context = self.context(&literals, position, None);
            self.unfoldings.push(Unfolding {
                hash,
                context,
                origin,
                depth,
                is_generic: constants.is_some(),
            });
            origin = Some(self.unfoldings.len() as u32 - 1);
        }
        self.unfold(literals.into(), position, 0, origin, parent, next)
    }

    /// Gives up the literal at `position`. The denial still holds if the other literals cannot all.
    pub(super) fn deny_without(
        &mut self,
        mut literals: Vec<Literal>,
        position: usize,
        cause: &'static str,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let span = literals.remove(position).span;
        let is_closed = !literals.iter().any(|it| self.has_existential(it.term));
        let next = if is_closed { self.once(parent, next) } else { next };
        self.or_do(Task::Doubt(span, cause), parent, next);
        Ok(self.then(Task::Deny(literals.into()), parent, next))
    }

    fn origins(&self, origin: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(origin, |&index| self.unfoldings[index as usize].origin)
    }

    /// A hash of some of a denial's literals that ignores the names of universal variables.
    pub(super) fn shape<'l>(&self, some: impl IntoIterator<Item = &'l Literal>) -> u64 {
        let mut numbers = FxHashMap::default();
        let mut of_variable = |var| match (self.terms.variable(var).universal, numbers.len() as u64)
        {
            (true, next) => 2 * *numbers.entry(var).or_insert(next),
            (false, _) => 2 * u64::from(var.0) + 1,
        };
        some.into_iter().fold(0, |hash, it| {
            let call = FxBuildHasher.hash_one((it.call, it.negated));
            mix((mix((hash, call)), self.terms.hash(it.term, &mut of_variable)))
        })
    }

    /// The shape of the literal at `position`, together with the other literals that do not stem
    /// from the unfolding `since`.
    ///
    /// If this equals the context recorded for `since`, any counterexample to this denial would
    /// give one with a shorter derivation to that earlier denial. By induction, this denial then
    /// needs no proof of its own.
    fn context(&self, literals: &[Literal], position: usize, since: Option<u32>) -> u64 {
        let is_older = |it: &Literal| !self.origins(it.origin).any(|origin| Some(origin) == since);
        let others =
            literals.iter().enumerate().filter(|&(index, it)| index != position && is_older(it));
        self.shape([&literals[position]].into_iter().chain(others.map(|it| it.1)))
    }

    /// Finds a universal variable of the literal at `position` that may still equal a constant or
    /// another of its variables, with those values.
    fn unsettled_universal(
        &self,
        literals: &[Literal],
        position: usize,
        constants: &[Cell],
    ) -> Option<(Var, Vec<Cell>)> {
        let key = |cell| self.terms.identity(cell);
        let mut distinct = FxHashSet::default();
        for literal in literals
            .iter()
            .filter(|it| it.call == Call::Unlisted || it.call == Call::Unify && it.negated)
        {
            let (value, other) = self.terms.sides(literal.term);
            let others =
                if literal.call == Call::Unlisted { self.terms.arguments(other) } else { &[other] };
            distinct.extend(
                others.iter().flat_map(|&it| [(key(value), key(it)), (key(it), key(value))]),
            );
        }
        let variables = self.terms.variables_in(literals[position].term);
        variables.iter().filter(|&&it| self.terms.variable(it).universal).find_map(|&var| {
            let others = variables.iter().filter(|&&it| it != var).map(|&it| Cell::Var(it));
            let own = key(Cell::Var(var));
            let values: Vec<_> = constants
                .iter()
                .copied()
                .chain(others)
                .filter(|&it| distinct.insert((own, key(it))))
                .collect();
            (!values.is_empty()).then_some((var, values))
        })
    }

    /// Splits the denial into cases: the variable equals one of the values, or none of them. The
    /// literal at `position` fails in the last case if it `is_safe`.
    fn split_cases(
        &mut self,
        literals: Vec<Literal>,
        position: usize,
        (var, values): (Var, &[Cell]),
        is_safe: bool,
        parent: NodeId,
        next: Next,
    ) -> Next {
        let list = self.terms.compound(*PAIR, values);
        let unlisted = Literal::new(Call::Unlisted, self.terms.pair(Cell::Var(var), list));
        let mut cases = Vec::from_iter(
            (!is_safe).then_some(Literal { origin: literals[position].origin, ..unlisted }),
        );
        let possible = values.iter().rev().filter(|it| !is_safe || !matches!(it, Cell::Var(_)));
        cases.extend(possible.map(|&value| Literal {
            origin: literals[position].origin,
            ..self.equal(Cell::Var(var), value)
        }));
        cases.iter().fold(next, |next, case| {
            let denial = self.copy([case].into_iter().chain(&literals));
            self.then(Task::Deny(denial.into()), parent, next)
        })
    }

    /// Denies the resolvent with the first fitting rule from position `start` on, and then those
    /// with the later rules.
    pub(super) fn unfold(
        &mut self,
        denial: Denial,
        position: usize,
        start: u32,
        origin: Option<u32>,
        parent: NodeId,
        mut next: Next,
    ) -> Outcome {
        let Literal { call: Call::User(predicate), term, .. } = denial[position] else {
            return Err(Halt::Fail);
        };
        let definition = &self.rules.definitions[predicate.index()];
        let Some(index) = definition.candidate(term, start, &self.terms) else { return Ok(next) };
        if let Some(rule) = definition.candidate(term, index + 1, &self.terms) {
            next = self.then(
                Task::Unfold { denial: denial.clone(), position, rule, origin },
                parent,
                next,
            );
        }
        let rule = &definition.rules[index as usize];
        let (mut literals, mut frame) =
            (self.copy(denial.iter()), Frame::from_elem(None, rule.slots));
        let (atom, mut equations) = (literals[position].term, Vec::new());
        self.match_head(rule.head, atom, &mut frame, &mut equations);
        if rule.body.is_empty() && self.terms.has_universal(atom) {
            self.add_premise(literals[position]);
        }
        let body = self.instantiate(&rule.body, &mut frame, true);
        literals.splice(position..=position, body.into_iter().map(|it| Literal { origin, ..it }));
        literals.splice(0..0, equations);
        Ok(self.then(Task::Deny(literals.into()), parent, next))
    }

    /// Gives the slots of a rule's head their values in the atom. What cannot be settled that way is
    /// added to the equations.
    fn match_head(
        &mut self,
        head: Cell,
        atom: Cell,
        frame: &mut Frame,
        equations: &mut Vec<Literal>,
    ) {
        let mut pending: SmallVec<[(Cell, Cell); 16]> = smallvec![(head, atom)];
        while let Some((stored, term)) = pending.pop() {
            match (stored, self.terms.decompose(stored, term, &mut pending)) {
                (_, Ok(None)) => {}
                (Cell::Slot(slot), _) if frame[slot as usize].is_none() => {
                    frame[slot as usize] = Some(term)
                }
                _ => {
                    let value = self.terms.instantiate(stored, frame, true);
                    equations.push(self.equal(term, value));
                }
            }
        }
    }
}
