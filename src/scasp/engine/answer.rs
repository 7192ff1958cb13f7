//! Reads an answer off the state of a search that has proved all its goals.

use super::constraints::Posted;
use super::justify::operator;
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::Proof;
use super::terms::{Cell, NIL, Var, mix};
use crate::base::source::Span;
use crate::scasp::linear;
use crate::scasp::syntax::{Answer, Basis};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most answers that are remembered in order to recognise repeats. This bounds the memory.
pub const MAX_REMEMBERED: usize = 1_000_000;

pub type Numbers = FxHashMap<Cell, u32>;

impl Search<'_> {
    /// The current answer, or `None` if its constraints conflict after all or it has been given
    /// before.
    pub(super) fn answer(&mut self) -> Option<Answer> {
        self.blame.everything();
        if self.constraints.has_hidden_conflict(&self.terms)
            || self.settle_pending(0, Proof::ROOT).is_err()
        {
            return None;
        }
        self.oracle.iter_mut().for_each(|it| it.note_answer());
        let literals = self.model();
        let roots = self.query.iter().copied().chain(literals.iter().map(|it| it.term));
        let visible: FxHashSet<_> = roots.flat_map(|term| self.terms.variables_in(term)).collect();
        let mut constraints = self.constraints_on(&visible);
        constraints.extend(self.unsolved());
        let hash = self.fingerprint(&literals, &constraints);
        if self.given.contains(&hash) {
            return None;
        } else if self.given.len() < MAX_REMEMBERED {
            self.given.insert(hash);
        }
        let numbers = &mut Numbers::default();
        Some(Answer {
            bindings: self.query.iter().map(|&value| self.terms.tree(value, numbers)).collect(),
            model: literals.iter().map(|&literal| self.literal_tree(literal, numbers)).collect(),
            constraints: constraints.iter().map(|&term| self.terms.tree(term, numbers)).collect(),
            justification: if self.justify { self.justification(numbers) } else { Vec::new() },
        })
    }

    pub(super) fn is_hidden(&self, literal: Literal) -> bool {
        matches!(literal.call, Call::User(it) if self.rules.definitions[it.index()].is_hidden())
    }

    fn hash(&self, literal: Literal, of_variable: &mut impl FnMut(Var) -> u64) -> u64 {
        let predicate = if let Call::User(predicate) = literal.call { predicate.0 } else { 0 };
        mix((
            self.terms.hash(literal.term, of_variable),
            u64::from(predicate) << 1 | u64::from(literal.negated),
        ))
    }

    fn model(&self) -> Vec<Literal> {
        let mut seen = FxHashSet::default();
        let derived = self
            .proof
            .nodes
            .iter()
            .filter(|node| node.basis == Basis::Derived && !node.is_remark)
            .map(|node| node.literal);
        derived
            .filter(|&it| {
                !self.is_hidden(it) && seen.insert(self.hash(it, &mut |var| var.0.into()))
            })
            .collect()
    }

    /// A hash of the answer that depends neither on the order of the model nor on the names of the
    /// variables.
    fn fingerprint(&self, literals: &[Literal], constraints: &[Cell]) -> u64 {
        let mut numbers = FxHashMap::default();
        let mut number = |var| {
            let next = numbers.len() as u64 + 1;
            *numbers.entry(var).or_insert(next)
        };
        let bindings = self
            .query
            .iter()
            .fold(0, |hash, &value| mix((hash, self.terms.hash(value, &mut number))));
        let mut known = |var| numbers.get(&var).copied().unwrap_or(0);
        let model =
            literals.iter().fold(0u64, |sum, &it| sum.wrapping_add(self.hash(it, &mut known)));
        mix((
            bindings,
            constraints
                .iter()
                .fold(model, |sum, &it| sum.wrapping_add(self.terms.hash(it, &mut known))),
        ))
    }

    /// What the constraints say of the `visible` variables. Linear constraints are projected onto those.
    pub(super) fn constraints_on(&mut self, visible: &FxHashSet<Var>) -> Vec<Cell> {
        let mut variables: Vec<_> = visible.iter().copied().collect();
        variables.sort();
        let (mut found, mut projected) = (Vec::new(), FxHashSet::default());
        for &var in &variables {
            if projected.contains(&var.0) {
                continue;
            }
            let system = self.constraints.system([var], &self.terms);
            projected.extend(system.iter().flat_map(|it| &it.sum.terms).map(|it| it.0));
            for constraint in linear::project(&system, &|var| visible.contains(&Var(var))) {
                let (relation, sides) = self.terms.comparison(&constraint);
                found.push((operator(Call::Linear(relation)), self.terms.sides(sides)));
            }
        }
        for position in (0..self.constraints.all().len()).filter(|_| !visible.is_empty()) {
            let Posted::Differ(sides) = self.constraints.all()[position] else { continue };
            let (left, right) = self.terms.sides(sides);
            let Some(pairs) = self.terms.differences(left, right) else { continue };
            // A variable that is not shown can always be chosen to differ.
            let is_shown =
                |term| !self.terms.any_variable(term, &mut |var| !visible.contains(&var));
            if pairs.iter().all(|&(var, value)| is_shown(var) && is_shown(value)) {
                let (variables, values): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
                let mut list =
                    |items: Vec<Cell>| self.terms.list(items.into_iter(), Cell::Atom(*NIL));
                found.push((
                    "\\=",
                    if let [only] = pairs[..] { only } else { (list(variables), list(values)) },
                ));
            }
        }
        let mut seen = FxHashSet::default();
        let mut terms: Vec<_> = found
            .into_iter()
            .map(|(name, (left, right))| self.terms.compound(name.into(), &[left, right]))
            .collect();
        terms.retain(|&it| seen.insert(self.terms.hash(it, &mut |var| var.0.into())));
        terms
    }

    /// The constraints that are not linear. They are passed on with a warning.
    fn unsolved(&mut self) -> Vec<Cell> {
        let mut found = Vec::new();
        for position in 0..self.constraints.all().len() {
            if let Posted::Linear(relation, sides) = self.constraints.all()[position]
                && self.terms.difference(sides).is_err()
            {
                self.warn(
                    Span::NONE,
                    Proof::ROOT,
                    "a constraint is not linear, so the answer holds only if that has a solution",
                );
                let (left, right) = self.terms.sides(sides);
                found.push(
                    self.terms.compound(operator(Call::Linear(relation)).into(), &[left, right]),
                );
            }
        }
        found
    }
}
