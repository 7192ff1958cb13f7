//! Finds out which variables of a rule its body binds, as a grounder needs to know.
//!
//! A predicate is safe if, in each of its rules, the body binds all variables of the head. Each
//! answer for such a predicate is ground, so a variable that equals none of those fails it.

use super::literal::{Call, Literal, Predicate};
use super::rules::Rules;
use super::terms::{Cell, Terms};
use crate::base::term::Relation;

/// A body with disjunctions is multiplied out into at most this many conjunctions.
const MAX_ALTERNATIVES: usize = 64;

/// Equations bind variables in at most this many passes over a body.
const MAX_PASSES: usize = 16;

/// Multiplies out the disjunctions of a body. Those that would give too many bodies stay.
pub fn alternatives(body: &[Literal], rules: &Rules, terms: &Terms) -> Vec<Vec<Literal>> {
    let (mut done, mut pending) = (Vec::new(), vec![body.to_vec()]);
    while let Some(body) = pending.pop() {
        match body.iter().position(|it| it.call == Call::Or && !it.negated) {
            Some(position) if done.len() + pending.len() + 2 <= MAX_ALTERNATIVES => {
                for &side in terms.arguments(body[position].term) {
                    let mut literals = body[..position].to_vec();
                    rules.read(side, body[position], terms, &mut literals);
                    literals.extend(&body[position + 1..]);
                    pending.push(literals);
                }
            }
            _ => done.push(body),
        }
    }
    done
}

/// How a literal gives values to variables.
#[derive(Clone, Copy)]
pub enum Binder {
    /// The literal is an atom of a safe predicate, or of one with no clause.
    Atom,
    /// The literal is an equation of which one side is bound.
    Equation,
    /// The first term gets the value of the second, which is a formula.
    Value(Cell, Cell),
    /// The first term is a member of the second.
    Member(Cell, Cell),
    /// The first term lies between the other two.
    Between(Cell, Cell, Cell),
}

/// Which variables of one stored clause are bound.
pub struct Bound<'a> {
    pub rules: &'a Rules,
    pub terms: &'a Terms,
    pub slots: Vec<bool>,
}

impl Bound<'_> {
    pub fn covers(&self, term: Cell) -> bool {
        !self
            .terms
            .any_leaf(term, &mut |leaf| matches!(leaf, Cell::Slot(it) if !self.slots[it as usize]))
    }

    pub fn add(&mut self, term: Cell) {
        self.terms.any_leaf(term, &mut |leaf| {
            if let Cell::Slot(slot) = leaf {
                self.slots[slot as usize] = true;
            }
            false
        });
    }

    /// Binds all that the body can, and says for each literal how it does so. `X #= F` counts only
    /// with `solves`, since a caller may pass a formula as X.
    pub fn extend(
        &mut self,
        body: &[Literal],
        is_safe: &dyn Fn(Predicate) -> bool,
        solves: bool,
    ) -> Vec<Option<Binder>> {
        let is_atom = |it: &Literal| {
            !it.negated && it.predicate().map_or(matches!(it.call, Call::Undefined(_)), is_safe)
        };
        let mut binders: Vec<_> =
            body.iter().map(|it| is_atom(it).then_some(Binder::Atom)).collect();
        body.iter().filter(|it| is_atom(it)).for_each(|it| self.add(it.term));
        for _ in 0..MAX_PASSES {
            let mut has_grown = false;
            for (literal, binder) in body.iter().zip(&mut binders) {
                if binder.is_none()
                    && !literal.negated
                    && let Some(found) = self.binder(*literal, solves)
                {
                    self.add(literal.term);
                    (*binder, has_grown) = (Some(found), true);
                }
            }
            if !has_grown {
                break;
            }
        }
        binders
    }

    fn binder(&self, literal: Literal, solves: bool) -> Option<Binder> {
        let is_open = |term| matches!(term, Cell::Slot(_)) && !self.covers(term);
        let listed = literal.predicate().filter(|&it| self.rules.traits(it).is_library);
        let listed = listed.map(|it| self.rules.definitions[it.index()].signature.name.as_str());
        match (literal.call, listed, self.terms.arguments(literal.term)) {
            (Call::Unify, _, &[left, right]) if self.covers(left) || self.covers(right) => {
                Some(Binder::Equation)
            }
            (Call::Is, _, &[target, formula]) if self.covers(formula) => {
                Some(Binder::Value(target, formula))
            }
            (Call::Linear(Relation::Equal), _, &[left, right]) if solves => {
                let mut ways = [(left, right), (right, left)].into_iter();
                ways.find(|it| is_open(it.0) && self.covers(it.1))
                    .map(|it| Binder::Value(it.0, it.1))
            }
            (_, Some("member"), &[item, list]) if self.covers(list) => {
                Some(Binder::Member(item, list))
            }
            (_, Some("between"), &[low, high, item]) if self.covers(low) && self.covers(high) => {
                Some(Binder::Between(item, low, high))
            }
            _ => None,
        }
    }
}

/// Takes from `is_safe` each predicate that has an unsafe rule, until none is left.
pub fn narrow(rules: &Rules, is_safe: &mut [bool]) {
    let terms = &rules.terms;
    let bodies = |predicate: usize| {
        let own = rules.definitions[predicate].rules.iter();
        let open = own.filter(|rule| terms.known_hash(rule.head).is_none());
        open.flat_map(|rule| {
            alternatives(&rule.body, rules, terms).into_iter().map(move |it| (rule, it))
        })
    };
    let mut callers = vec![Vec::new(); is_safe.len()];
    for caller in 0..is_safe.len() {
        for callee in bodies(caller).flat_map(|it| it.1).filter_map(Literal::predicate) {
            callers[callee.index()].push(caller);
        }
    }
    let (mut pending, mut is_pending) =
        (Vec::from_iter(0..is_safe.len()), vec![true; is_safe.len()]);
    while let Some(predicate) = pending.pop() {
        is_pending[predicate] = false;
        let is_lost = is_safe[predicate]
            && bodies(predicate).any(|(rule, body)| {
                let mut bound = Bound { rules, terms, slots: vec![false; rule.slots] };
                bound.extend(&body, &|it| is_safe[it.index()], false);
                !bound.covers(rule.head)
            });
        if is_lost {
            is_safe[predicate] = false;
            pending.extend(
                callers[predicate]
                    .iter()
                    .filter(|&&it| !std::mem::replace(&mut is_pending[it], true)),
            );
        }
    }
}

pub fn classify(rules: &mut Rules) {
    let mut is_safe = vec![true; rules.definitions.len()];
    narrow(rules, &mut is_safe);
    rules.definitions.iter_mut().zip(is_safe).for_each(|(it, is_safe)| it.traits.is_safe = is_safe);
}
