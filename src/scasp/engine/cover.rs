//! The constraint-aware forall, for a denial in which every literal waits for the values of
//! universal variables.
//!
//! The denial's constraints describe a region of values. The denial holds if the region is empty,
//! or if at each of its points one of the negative literals is false. One proof, on a copy of the
//! variables, covers the points that satisfy its answer. The negation of that answer is split into
//! further regions, until none is left.
//!
//! For example, take `not q(X)` with the rules `q(X) :- X #< 3` and `q(X) :- X #>= 3`. The first
//! proof of `q(X)` covers X < 3, and a second one covers the remaining region X ≥ 3.

use super::arithmetic::constraint;
use super::builtin::UNBOUND;
use super::constraints::Posted;
use super::literal::{Call, Literal};
use super::machine::{Mark, Search};
use super::proof::NodeId;
use super::schema::UNEVEN;
use super::task::{Denial, Halt, Next, Outcome, Task, require};
use super::terms::{Cell, Var, mix};
use crate::base::source::Span;
use crate::base::term::Relation;
use crate::scasp::linear;
use rustc_hash::{FxHashMap, FxHashSet};

/// A denial for which a proof on copies of its variables is under way.
pub struct Region {
    pub literals: Denial,
    /// Each universal variable with its copy.
    copies: Vec<(Var, Cell)>,
    /// The state of the search before the copies were made.
    pub start: Mark,
}

/// The answer of a proof on copies, restated as conditions on the universal variables.
pub struct Generalisation {
    /// The variables from this number on belong to the proof, unless they have `escaped`: into the
    /// value of an older variable, or as the one witness for all points.
    first: u32,
    pub escaped: FxHashSet<Var>,
    /// The universal variable that stands for each of the proof's own.
    pub universals: FxHashMap<Var, Cell>,
    /// The conditions under which the proof applies, each paired with its negation.
    pub conditions: Vec<(Literal, Literal)>,
}

impl Generalisation {
    pub fn is_own(&self, var: Var) -> bool {
        var.0 >= self.first && !self.escaped.contains(&var)
    }
}

pub fn is_constraint(literal: &Literal) -> bool {
    matches!(literal.call, Call::Linear(_) | Call::Unify | Call::Unlisted)
}

impl Search<'_> {
    /// Denies literals that all wait. It tries a proof on copies first, and then to make the region
    /// empty.
    pub(super) fn deny_waiting(
        &mut self,
        mut literals: Vec<Literal>,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        // A variable that stays unbound in a constraint is a number.
        literals.iter_mut().for_each(|it| *it = it.on_numbers());
        let is_stuck = |it: &Literal| match it.call {
            Call::Linear(_) => self.terms.difference(it.term).is_err(),
            Call::Goal => self.terms.parts(self.terms.resolve(it.term)).is_none(),
            other => matches!(
                other,
                Call::Is
                    | Call::Compare(_)
                    | Call::Order(_)
                    | Call::Infimum
                    | Call::Supremum
                    | Call::FindAll
                    | Call::Uneven
            ),
        };
        if let Some(position) = literals.iter().position(is_stuck) {
            let cause = match literals[position].call {
                Call::Uneven => UNEVEN,
                Call::Linear(_) => "a constraint under negation is not linear",
                Call::Goal | Call::FindAll => {
                    "a goal under negation has a variable that nothing binds"
                }
                _ => UNBOUND,
            };
            return self.deny_without(literals, position, cause, parent, next);
        } else if !self.is_feasible(&literals) {
            return Ok(next);
        } else if let Some(position) =
            (0..literals.len()).find(|&position| self.is_gap(position, &literals))
        {
            return Ok([Relation::Greater, Relation::Less].into_iter().fold(
                next,
                |next, relation| {
                    literals[position] =
                        Literal::new(Call::Linear(relation), literals[position].term);
                    let side = self.copy(&literals);
                    self.then(Task::Deny(side.into()), parent, next)
                },
            ));
        }
        // Like a negative literal, a denial may be assumed in its own proof. A repair is there to
        // prove one again, so it has promises of its own.
        let hash = mix((self.shape(&literals), self.context.repair.0.into()));
        let above = self.proof.node(parent).literal;
        if (above.negated || above.predicate().is_none())
            && self.has_claims(&literals)
            && !self.proof.promise(hash)
        {
            return Ok(next);
        }
        let shadow = self.shadow(&literals);
        if literals.iter().all(is_constraint) {
            return Ok(self.then(Task::Deny(shadow.into()), parent, next));
        } else if !shadow.is_empty() {
            self.or_do(Task::Deny(shadow.into()), parent, next);
        }
        let (start, mut renamed) = (self.mark(), FxHashMap::default());
        let copy = literals
            .iter()
            .map(|&it| Literal { term: self.terms.rename(it.term, &mut renamed, false), ..it });
        let (constraints, others): (Vec<_>, Vec<_>) = copy.partition(is_constraint);
        let mut copies: Vec<_> = renamed.into_iter().collect();
        copies.sort_by_key(|copy| copy.0);
        for literal in constraints {
            require(self.enter_region(literal))?;
        }
        let cover = self.then(
            Task::Cover(Region { literals: literals.into(), copies, start }.into()),
            parent,
            next,
        );
        Ok(self.then(
            Task::Choose(others.into_iter().map(Literal::complement).collect()),
            parent,
            cover,
        ))
    }

    fn has_claims(&self, literals: &[Literal]) -> bool {
        literals
            .iter()
            .filter_map(|it| it.predicate())
            .any(|it| !self.rules.traits(it).is_stratified)
    }

    /// Whether the literal is a disequality of numbers, which splits a region in two.
    fn is_gap(&self, position: usize, literals: &[Literal]) -> bool {
        let is_numeric = |var: Var| {
            let mut linear = literals.iter().filter(|it| matches!(it.call, Call::Linear(_)));
            self.terms.variable(var).universal
                && linear.any(|it| self.terms.any_variable(it.term, &mut |other| other == var))
        };
        let Literal { call, term, .. } = literals[position];
        call == Call::Linear(Relation::NotEqual)
            || call == Call::Unify
                && self.terms.difference(term).is_ok()
                && self.terms.any_variable(term, &mut { is_numeric })
    }

    /// The conditions on the existential variables under which the region is not empty: the
    /// projection of its linear constraints. Disequalities add nothing, since there are infinitely
    /// many terms.
    fn shadow(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let linear = literals.iter().filter_map(|it| match it.call {
            Call::Linear(relation) => constraint(self.terms.difference(it.term).ok()?, relation),
            _ => None,
        });
        let system: Vec<_> = linear.collect();
        let projection = linear::project(&system, &|var| !self.terms.variable(Var(var)).universal);
        projection.iter().map(|it| self.linear_literal(it)).collect()
    }

    fn linear_literal(&mut self, constraint: &linear::Constraint) -> Literal {
        let (relation, sides) = self.terms.comparison(constraint);
        Literal::new(Call::Linear(relation), sides)
    }

    /// Posts one of the region's constraints on the copies. Returns false on a conflict.
    fn enter_region(&mut self, literal: Literal) -> bool {
        match literal.call {
            Call::Linear(relation) => {
                self.constraints.require(relation, literal.term, &mut self.terms)
            }
            Call::Unlisted => self.keep_unlisted(literal.term),
            _ => self.constraints.differ(literal.term, &mut self.terms),
        }
    }

    /// Denies what the proof just made leaves of the region. If the proof needs the conditions c1,
    /// c2 and so on, the regions left are ¬c1, then c1 ∧ ¬c2, and so on. What the proof has claimed
    /// of the copies is then claimed of all points that it covers.
    pub(super) fn cover(&mut self, region: &Region, parent: NodeId, mut next: Next) -> Outcome {
        let first = region.start.terms.variables;
        let older =
            self.terms.changed_since(region.start.terms.changes).filter(|var| var.0 < first);
        let escaped = older.flat_map(|var| self.terms.variables_in(Cell::Var(var))).collect();
        let mut answer = Generalisation {
            first,
            escaped,
            universals: FxHashMap::default(),
            conditions: Vec::new(),
        };
        let is_stated = self.add_bindings(region, &mut answer).and_then(|()| {
            self.fix_witnesses(region, &mut answer);
            self.add_constraints(region, &mut answer)
        });
        let is_own = |it: &&Posted| {
            it.is_pending(&self.terms)
                && self.terms.any_variable(it.term(&self.terms), &mut |var| answer.is_own(var))
        };
        match self.constraints.all()[region.start.constraints.0 as usize..].iter().find(is_own) {
            Some(&Posted::Waiting(literal)) => {
                return Err(self.doubt(literal.span, parent, UNBOUND));
            }
            Some(_) => return Err(Halt::Fail),
            None if is_stated.is_none() => {
                let span = region.literals.iter().map(|it| it.span).find(|&it| it != Span::NONE);
                return Err(self.doubt(
                    span.unwrap_or(Span::NONE),
                    parent,
                    "an answer under `not` cannot be negated",
                ));
            }
            None => {}
        }
        let conditions: Vec<_> = answer.conditions.iter().map(|it| it.0).collect();
        for index in (0..conditions.len()).rev() {
            let rest = self.copy(
                conditions[..index]
                    .iter()
                    .chain([&answer.conditions[index].1])
                    .chain(&*region.literals),
            );
            next = self.then(Task::Deny(rest.into()), parent, next);
        }
        Ok(self.claim_everywhere(region, &mut answer, parent, next))
    }

    /// Copies the term, with a universal variable in place of each variable that belongs to the
    /// proof.
    pub(super) fn generalise(&mut self, term: Cell, answer: &mut Generalisation) -> Cell {
        self.terms.map(term, &mut |terms, leaf| match leaf {
            Cell::Var(var) if answer.is_own(var) => {
                *answer.universals.entry(var).or_insert_with(|| terms.fresh(true))
            }
            other => other,
        })
    }

    /// Adds a condition for each copy that the proof has bound. Returns `None` if a value repeats a
    /// new variable, as `f(Y,Y)` does, since no disequality can say the opposite.
    fn add_bindings(&mut self, region: &Region, answer: &mut Generalisation) -> Option<()> {
        for &(universal, copy) in &region.copies {
            let value = self.terms.resolve(copy);
            let mut new = self.terms.variables_in(value);
            new.retain(|var| answer.is_own(*var) && !answer.universals.contains_key(var));
            if let (Cell::Var(_), &[var]) = (value, &new[..]) {
                answer.universals.insert(var, Cell::Var(universal));
                continue;
            }
            (new.iter().collect::<FxHashSet<_>>().len() == new.len()).then_some(())?;
            let shape = self.terms.map(value, &mut |_, leaf| {
                if matches!(leaf, Cell::Var(var) if new.contains(&var)) { Cell::Any } else { leaf }
            });
            let [equal, shape] = [value, shape].map(|term| {
                let term = self.generalise(term, answer);
                Literal::new(Call::Unify, self.terms.pair(Cell::Var(universal), term))
            });
            answer.conditions.push((equal, shape.complement()));
        }
        Some(())
    }

    /// Adds a condition for each constraint that the proof has put on the copies. Returns `None` if
    /// one cannot be stated with only the universal and the older variables.
    fn add_constraints(&mut self, region: &Region, answer: &mut Generalisation) -> Option<()> {
        let mut named: Vec<_> = answer.universals.keys().copied().collect();
        named.sort();
        let system = self.constraints.system(named.iter().copied(), &self.terms);
        let is_named = |var: Var| named.binary_search(&var).is_ok();
        let linked: FxHashSet<_> =
            system.iter().flat_map(|it| &it.sum.terms).map(|it| Var(it.0)).collect();
        let added = self.constraints.all()[region.start.constraints.0 as usize..].to_vec();
        for posted in added {
            let (Posted::Differ(sides) | Posted::Linear(_, sides)) = posted else { continue };
            let variables = self.terms.variables_in(sides);
            let is_witness = |var: &Var| answer.is_own(*var) && !is_named(*var);
            let matters = variables
                .iter()
                .any(|var| is_named(*var) || is_witness(var) && linked.contains(var));
            let (left, right) = self.terms.sides(sides);
            if matches!(posted, Posted::Linear(..)) {
                (!matters || self.terms.difference(sides).is_ok()).then_some(())?;
            } else if matters
                && self.terms.may_unify(left, right)
                && variables.iter().filter(|var| is_witness(var)).all(|var| linked.contains(var))
            {
                (!variables.iter().any(is_witness)).then_some(())?;
                let sides = self.generalise(sides, answer);
                let equal = self.terms.map(sides, &mut |terms, leaf| {
                    if leaf == Cell::Any { terms.fresh(true) } else { leaf }
                });
                answer.conditions.push((
                    Literal::new(Call::Unify, sides).complement(),
                    Literal::new(Call::Unify, equal),
                ));
            }
        }
        for constraint in
            linear::project(&system, &|var| is_named(Var(var)) || !answer.is_own(Var(var)))
        {
            if constraint.sum.terms.iter().any(|it| is_named(Var(it.0))) {
                let literal = self.linear_literal(&constraint);
                let literal = Literal { term: self.generalise(literal.term, answer), ..literal };
                answer.conditions.push((literal, literal.complement().on_numbers()));
            }
        }
        Some(())
    }
}
