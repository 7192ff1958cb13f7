//! Finds the predicates whose rules build no new terms. Such a predicate has finitely many
//! constants, so a split into one case for each can end its loops.

use super::graph;
use super::literal::{Call, Literal, Predicate};
use super::machine::Search;
use super::terms::{Cell, Cells};
use rustc_hash::FxHashSet;

impl Search<'_> {
    /// The ground terms in the literal and in the rules that it depends on, or `None` if those may
    /// build further terms. Rules that the literal does not depend on make no difference.
    pub(super) fn constants(&mut self, literal: Literal) -> Option<Vec<Cell>> {
        let Call::User(predicate) = literal.call else { return None };
        if !self.finite.contains_key(&predicate) {
            self.finite.insert(predicate, self.constants_below(predicate));
        }
        let mut constants = self.finite[&predicate].clone()?;
        for argument in Cells::from_slice(self.terms.arguments(literal.term)) {
            let argument = self.terms.resolve(argument);
            let is_ground = !self.terms.any_variable(argument, &mut |_| true);
            (is_ground || matches!(argument, Cell::Var(_))).then_some(())?;
            if is_ground && !constants.iter().any(|&known| self.terms.identical(known, argument)) {
                constants.push(argument);
            }
        }
        Some(constants)
    }

    pub(super) fn constants_below(&self, predicate: Predicate) -> Option<Vec<Cell>> {
        let is_safe = self.rules.traits(predicate).is_safe;
        let (mut constants, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut pending, mut reached) = (vec![predicate], FxHashSet::from_iter([predicate]));
        while let Some(predicate) = pending.pop() {
            for rule in &self.rules.definitions[predicate.index()].rules {
                let leaves = graph::leaves(&rule.body, &self.terms, &self.rules.predicates);
                if rule.body.iter().any(|it| matches!(it.call, Call::ForAll | Call::FindAll))
                    || leaves.iter().any(|it| it.1)
                {
                    return None;
                }
                for (literal, _) in &leaves {
                    match literal.call {
                        Call::User(callee) => {
                            pending.extend(reached.insert(callee).then_some(callee))
                        }
                        Call::Undefined(_) | Call::True | Call::Unify => {}
                        // A comparison can tell values apart that equal no constant.
                        Call::Compare(_) | Call::Order(_) if is_safe => {}
                        _ => return None,
                    }
                }
                let atoms = leaves
                    .iter()
                    .filter(|it| matches!(it.0.call, Call::User(_) | Call::Unify))
                    .map(|it| it.0.term)
                    .chain([rule.head]);
                for &argument in atoms
                    .flat_map(|atom| self.terms.arguments(atom))
                    .filter(|it| !matches!(it, Cell::Slot(_)))
                {
                    constants
                        .extend(seen.insert(self.terms.known_hash(argument)?).then_some(argument));
                }
            }
        }
        Some(constants)
    }
}
