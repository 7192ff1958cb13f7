//! Disequalities, linear constraints and waiting arithmetic on unbound variables.
//!
//! Each constraint is kept as a pair of terms, and is watched by its variables. After `settle`, no
//! disequality has identical sides, the linear constraints have a solution, and each variable whose
//! value they determine is bound. A constraint that is not linear waits until bindings make it so.
//!
//! The functions that add or wake constraints return false on a conflict.

use super::arithmetic::constraint;
use super::functions::Trouble;
use super::literal::{Call, Literal};
use super::terms::{Cell, Mark, Terms, Var};
use crate::base::term::Relation;
use crate::scasp::linear::{self, Constraint, Rational};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
pub enum Posted {
    /// The two sides must never become identical.
    Differ(Cell),
    Linear(Relation, Cell),
    /// A variable of the comparison must get a value that is no number.
    NoValue(Cell),
    /// Arithmetic such as `X < 3` waits for the values of its operands.
    Waiting(Literal),
}

impl Posted {
    /// The term whose variables matter.
    pub fn term(self, terms: &Terms) -> Cell {
        match self {
            Self::Differ(sides) | Self::Linear(_, sides) | Self::NoValue(sides) => sides,
            Self::Waiting(literal) if literal.call == Call::Is => terms.sides(literal.term).1,
            Self::Waiting(literal) => literal.term,
        }
    }

    /// Whether the constraint still needs a variable to be bound.
    pub fn is_pending(self, terms: &Terms) -> bool {
        match self {
            Self::Differ(_) | Self::Linear(..) => false,
            Self::NoValue(sides) => terms.order(sides) != Err(Trouble::Undefined),
            Self::Waiting(_) => !terms.is_ground(self.term(terms)),
        }
    }
}

#[derive(Default)]
pub struct Constraints {
    posted: Vec<Posted>,
    /// A linked list for each variable. An entry has the position of a constraint in `posted`, and
    /// that of the variable's previous entry.
    watches: Vec<(u32, Option<u32>)>,
    /// Whether a `NoValue` has ever been posted.
    has_no_values: bool,
    /// The waiting literals that have just got their values. The search proves them next.
    pub woken: Vec<Literal>,
}

impl Constraints {
    pub fn mark(&self) -> (u32, u32) {
        (self.posted.len() as u32, self.watches.len() as u32)
    }

    pub fn undo(&mut self, (posted, watches): (u32, u32)) {
        self.posted.truncate(posted as usize);
        self.watches.truncate(watches as usize);
        self.woken.clear();
    }

    pub fn all(&self) -> &[Posted] {
        &self.posted
    }

    fn watchers(&self, var: Var, terms: &Terms) -> impl Iterator<Item = u32> + use<'_> {
        let watch = |index: Option<u32>| index.map(|index| self.watches[index as usize]);
        std::iter::successors(watch(terms.variable(var).watch), move |&(_, next)| watch(next))
            .map(|it| it.0)
    }

    /// The constraints that mention the variable.
    pub fn on(&self, var: Var, terms: &Terms) -> impl Iterator<Item = Posted> + use<'_> {
        self.watchers(var, terms).map(|index| self.posted[index as usize])
    }

    pub fn is_numeric(&self, var: Var, terms: &Terms) -> bool {
        self.on(var, terms).any(|posted| matches!(posted, Posted::Linear(..)))
    }

    /// Whether some variable of the term may yet get a value that is no number.
    pub fn may_lack_value(&self, term: Cell, terms: &Terms) -> bool {
        terms.any_variable(term, &mut |var| !self.is_numeric(var, terms))
            || terms.difference(term).is_err()
    }

    fn watch(&mut self, index: u32, term: Cell, terms: &mut Terms) {
        for var in terms.variables_in(term) {
            self.watches.push((index, terms.change(var).watch.replace(self.watches.len() as u32)));
        }
    }

    pub fn keep(&mut self, posted: Posted, terms: &mut Terms) {
        self.has_no_values |= matches!(posted, Posted::NoValue(_));
        self.posted.push(posted);
        self.watch(self.posted.len() as u32 - 1, posted.term(terms), terms);
    }

    /// Requires the sides never to become identical.
    pub fn differ(&mut self, sides: Cell, terms: &mut Terms) -> bool {
        let (left, right) = terms.sides(sides);
        let is_open = terms.may_unify(left, right);
        if is_open && terms.identical(left, right) {
            return false;
        } else if is_open {
            self.keep(Posted::Differ(sides), terms);
        }
        true
    }

    /// Adds an arithmetic constraint, whose relation must not be `NotEqual`.
    pub fn require(&mut self, relation: Relation, sides: Cell, terms: &mut Terms) -> bool {
        let sum = terms.difference(sides);
        let is_easy = match &sum {
            Ok(sum) if sum.terms.is_empty() => {
                if !relation.holds(sum.constant.cmp(&Rational::ZERO)) {
                    return false;
                } else if terms.is_ground(sides) {
                    return true;
                }
                // The variables of `X #=< X` cancel, but they must still be numbers.
                true
            }
            Ok(sum)
                if relation == Relation::Equal
                    && sum.terms.len() == 1
                    && terms.variables_in(sides).len() == 1 =>
            {
                let (mark, (var, factor)) = (terms.mark(), &sum.terms[0]);
                let value = (-&sum.constant).checked_div(factor).map(|it| terms.solved(it));
                return value.is_some_and(|it| terms.bind(Var(*var), it))
                    && self.settle(mark, terms);
            }
            // A variable that nothing else constrains can always be chosen to fit.
            Ok(sum) => {
                (relation != Relation::Equal || sum.terms.len() > 1)
                    && sum.terms.iter().any(|it| terms.variable(Var(it.0)).watch.is_none())
            }
            Err(trouble) => *trouble == Trouble::Unbound,
        };
        self.keep(Posted::Linear(relation, sides), terms);
        let is_hopeless =
            |it| matches!(it, Posted::NoValue(term) if !self.may_lack_value(term, terms));
        !(self.has_no_values
            && terms.any_variable(sides, &mut |var| self.on(var, terms).any(is_hopeless)))
            && (is_easy
                || self.propagate(terms.mark().changes, vec![self.posted.len() as u32 - 1], terms))
    }

    /// Wakes the constraints on the variables that have been bound since the mark.
    pub fn settle(&mut self, since: Mark, terms: &mut Terms) -> bool {
        self.posted.is_empty() || self.propagate(since.changes, Vec::new(), terms)
    }

    /// Revises constraints until none is left to wake. It starts with those in `woken`, and those
    /// on the variables bound since position `seen` of the trail.
    fn propagate(&mut self, mut seen: u32, mut woken: Vec<u32>, terms: &mut Terms) -> bool {
        let mut unsolved = Vec::new();
        loop {
            let is_bound = |var: &Var| {
                terms.variable(*var).watch.is_some() && terms.variable(*var).value.is_some()
            };
            let bound: Vec<_> = terms.changed_since(seen).filter(is_bound).collect();
            for var in bound {
                for index in self.watchers(var, terms).collect::<Vec<_>>() {
                    self.watch(index, Cell::Var(var), terms);
                    woken.push(index);
                }
                terms.change(var).watch = None;
            }
            seen = terms.mark().changes;
            let consistent = match woken.pop() {
                Some(index) => self.revise(self.posted[index as usize], &mut unsolved, terms),
                None if unsolved.is_empty() => return true,
                None => self.solve(std::mem::take(&mut unsolved), terms),
            };
            if !consistent {
                return false;
            }
        }
    }

    /// Checks one constraint, and binds its variable if it is an equation with only one. If the
    /// constraint cannot be decided alone, its variables go to `unsolved`.
    fn revise(&mut self, posted: Posted, unsolved: &mut Vec<Var>, terms: &mut Terms) -> bool {
        let (relation, sides) = match posted {
            Posted::Linear(relation, sides) => (relation, sides),
            Posted::Differ(sides) => {
                let (left, right) = terms.sides(sides);
                return !terms.identical(left, right);
            }
            Posted::NoValue(sides) => return terms.order(sides).is_err(),
            Posted::Waiting(literal) => {
                self.woken.extend((!posted.is_pending(terms)).then_some(literal));
                return true;
            }
        };
        match terms.difference(sides).as_ref().map(|sum| (&sum.terms[..], &sum.constant)) {
            Err(trouble) => *trouble == Trouble::Unbound,
            Ok(([], constant)) => relation.holds(constant.cmp(&Rational::ZERO)),
            Ok(([(var, factor)], constant)) if relation == Relation::Equal => {
                (-constant).checked_div(factor).is_some_and(|value| {
                    let value = terms.solved(value);
                    terms.bind(Var(*var), value)
                })
            }
            Ok((addends, _)) => {
                unsolved.extend(addends.iter().map(|it| Var(it.0)));
                true
            }
        }
    }

    fn solve(&self, variables: Vec<Var>, terms: &mut Terms) -> bool {
        let determined = linear::solve(&self.system(variables, terms));
        determined.is_some_and(|values| {
            values.into_iter().all(|(var, value)| {
                let value = terms.solved(value);
                terms.bind(Var(var), value)
            })
        })
    }

    /// The linear constraints that are linked to any of the variables, directly or through other
    /// constraints.
    pub fn system(
        &self,
        variables: impl IntoIterator<Item = Var>,
        terms: &Terms,
    ) -> Vec<Constraint> {
        let (mut system, mut taken, mut visited) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut pending: Vec<_> = variables.into_iter().collect();
        while let Some(var) = pending.pop() {
            if !visited.insert(var) {
                continue;
            }
            for index in self.watchers(var, terms).filter(|&index| taken.insert(index)) {
                let Posted::Linear(relation, sides) = self.posted[index as usize] else { continue };
                let linear = terms
                    .difference(sides)
                    .ok()
                    .filter(|it| !it.terms.is_empty())
                    .and_then(|sum| constraint(sum, relation));
                pending.extend(linear.iter().flat_map(|it| &it.sum.terms).map(|it| Var(it.0)));
                system.extend(linear);
            }
        }
        system
    }

    /// Whether the constraints in `more` can hold together with the stored ones. Nothing is added.
    pub fn allow(&self, more: &[Constraint], terms: &Terms) -> bool {
        let mut system =
            self.system(more.iter().flat_map(|it| &it.sum.terms).map(|it| Var(it.0)), terms);
        system.extend_from_slice(more);
        linear::is_satisfiable(&system)
    }

    /// Whether the linear constraints force two variables to be equal that must differ, as in
    /// `X \= Y, X #=< Y, Y #=< X`. Propagation misses this, since it binds neither.
    pub fn has_hidden_conflict(&self, terms: &Terms) -> bool {
        self.posted.iter().any(|&it| {
            let Posted::Differ(sides) = it else { return false };
            let (Cell::Var(x), Cell::Var(_)) = terms.sides(sides) else { return false };
            let equality =
                terms.difference(sides).ok().and_then(|sum| constraint(sum, Relation::Equal));
            self.is_numeric(x, terms)
                && equality
                    .is_some_and(|equality| linear::entails(&self.system([x], terms), &equality))
        })
    }
}
