//! A conjunction with an index from variables to rows, so that eliminating a variable, by Gauss or
//! by Fourier and Motzkin, costs only the rows that have it.
//!
//! A row keeps its number for good. The index lists every row that has a variable, and may also
//! list rows that have since lost it or been removed.

use std::collections::VecDeque;

use crate::scasp::pulse;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::simplex::Tableau;
use super::{Constraint, Rational, Relation, Sum};

/// Tells which variables the caller wants to keep in the result.
pub type Keep<'a> = &'a dyn Fn(u32) -> bool;
type Rows = SmallVec<[usize; 4]>;

#[derive(Default)]
pub struct System {
    rows: Vec<Option<Constraint>>,
    /// For each row, the two rows that it is the sum of, if it was derived.
    parents: Vec<Option<[usize; 2]>>,
    occurrences: FxHashMap<u32, Rows>,
    /// The variables that equations have removed, in order, each with its value. A value mentions
    /// only variables that were removed later or never.
    definitions: Vec<(u32, Sum)>,
}

impl System {
    /// Substitutes the equations, which leaves only inequalities. Returns `None` if that shows a
    /// contradiction. A kept variable is defined only in terms of other kept variables.
    pub fn new<'a>(
        constraints: impl IntoIterator<Item = &'a Constraint>,
        keep: Keep,
    ) -> Option<Self> {
        let mut system = Self::default();
        for constraint in constraints {
            system.push(constraint.clone(), None);
        }
        system.substitute_equations(keep)?;
        Some(system)
    }

    pub fn inequalities(&self) -> impl Iterator<Item = &Constraint> {
        self.rows.iter().flatten()
    }

    pub fn has_solution(self) -> bool {
        self.conflict().is_none()
    }

    /// Substitutes the equations that the inequalities imply, such as `x = y` from `x <= y` and
    /// `y <= x`. Returns `None` if there is no solution.
    ///
    /// If the inequalities cannot all hold strictly, then some of their left sides have a
    /// positively weighted sum that is a constant and not negative. As none of those sides may be
    /// positive, each is zero in every solution.
    pub fn substitute_implied_equations(&mut self, keep: Keep) -> Option<()> {
        while self.inequalities().next().is_some() && !pulse::is_spent_now() {
            let mut interior = Self::default();
            let mut numbers = Vec::new();
            for (number, row) in self.numbered() {
                interior.push(Constraint { sum: row.sum.clone(), relation: Relation::Below }, None);
                numbers.push(number);
            }
            let Some(tight) = interior.conflict() else { break };
            for place in tight {
                let row = self.rows[numbers[place]].as_mut().filter(|row| !row.is_strict())?;
                row.relation = Relation::Equal;
            }
            self.substitute_equations(keep)?;
        }
        Some(())
    }

    /// Takes the definitions of the kept variables, in ascending order. Each is given in terms of
    /// variables that have no definition.
    pub fn take_definitions(&mut self, keep: Keep) -> Vec<(u32, Sum)> {
        let mut resolved = FxHashMap::<u32, Sum>::default();
        for (variable, mut value) in self.definitions.drain(..).rev().filter(|d| keep(d.0)) {
            for other in value.variables().collect::<SmallVec<[u32; 8]>>() {
                if let Some(definition) = resolved.get(&other) {
                    value.substitute(other, definition);
                }
            }
            resolved.insert(variable, value);
        }
        let mut definitions: Vec<_> = resolved.into_iter().collect();
        definitions.sort_unstable_by_key(|definition| definition.0);
        definitions
    }

    /// Eliminates each variable that has at most one lower bound or at most one upper bound, since
    /// that leaves fewer rows. This alone decides chains and trees, on which a tableau would fill
    /// up.
    pub fn shrink(&mut self, keep: Keep) {
        let mut queue = VecDeque::from(self.variables_outside(keep));
        let mut waiting: FxHashSet<u32> = queue.iter().copied().collect();
        while let Some(variable) = queue.pop_front() {
            waiting.remove(&variable);
            let sides = self.sides(variable);
            if sides.iter().all(|side| side.len() > 1) {
                continue;
            }
            let rows = sides.iter().flatten().flat_map(|&number| &self.rows[number]);
            let neighbours = rows.flat_map(|row| row.sum.variables());
            queue.extend(neighbours.filter(|&v| v != variable && !keep(v) && waiting.insert(v)));
            self.eliminate(variable, &sides);
        }
    }

    /// Eliminates all variables but the kept ones, cheapest first, and leaves no redundant row. The
    /// system must have a solution.
    pub fn project(&mut self, keep: Keep) {
        self.shrink(keep);
        self.remove_redundant(0);
        loop {
            let candidates = self.variables_outside(keep).into_iter().map(|v| (v, self.sides(v)));
            let cheapest = candidates.min_by_key(|(_, [lower, upper])| {
                (lower.len() as i64 - 1) * (upper.len() as i64 - 1)
            });
            let Some((variable, sides)) = cheapest.filter(|_| !pulse::is_spent_now()) else {
                return;
            };
            // An old row that was not redundant before the elimination is not redundant after it,
            // so only the new rows are tested.
            let first_new = self.rows.len();
            self.eliminate(variable, &sides);
            self.remove_redundant(first_new);
        }
    }

    fn push(&mut self, row: Constraint, parents: Option<[usize; 2]>) {
        for variable in row.sum.variables() {
            self.occurrences.entry(variable).or_default().push(self.rows.len());
        }
        self.rows.push(Some(row));
        self.parents.push(parents);
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &Constraint)> {
        self.rows.iter().enumerate().filter_map(|(number, row)| Some((number, row.as_ref()?)))
    }

    fn variables_outside(&self, keep: Keep) -> Vec<u32> {
        let mut variables: Vec<_> =
            self.occurrences.keys().copied().filter(|&v| !keep(v)).collect();
        variables.sort_unstable();
        variables
    }

    /// Removes each equation by substituting for one of its variables, as in Gaussian elimination.
    /// It also removes the rows without variables, and returns `None` if one of those is false.
    fn substitute_equations(&mut self, keep: Keep) -> Option<()> {
        for number in 0..self.rows.len() {
            let equation = self.rows[number].take_if(|row| row.relation == Relation::Equal);
            let Some(Constraint { sum, .. }) = equation else { continue };
            // Moving the shortest list of rows keeps a chain near linear, as in union by size.
            let rarest =
                sum.variables().filter(|&v| !keep(v)).min_by_key(|v| self.occurrences[v].len());
            let pivot = rarest.or(sum.variables().next());
            match pivot {
                Some(variable) => self.define(variable, sum.solved_for(variable)),
                None if sum.constant.is_zero() => {}
                None => return None,
            }
        }
        let mut ground = self.rows.iter_mut().filter_map(|r| r.take_if(|r| r.sum.terms.is_empty()));
        ground.all(|row| row.relation.holds_of(&row.sum.constant)).then_some(())
    }

    fn define(&mut self, variable: u32, value: Sum) {
        for number in self.occurrences.remove(&variable).unwrap_or_default() {
            let Some(Constraint { sum, .. }) = &mut self.rows[number] else { continue };
            if sum.coefficient(variable).is_some() {
                for gained in value.variables().filter(|&v| sum.coefficient(v).is_none()) {
                    self.occurrences.entry(gained).or_default().push(number);
                }
                sum.substitute(variable, &value);
            }
        }
        self.definitions.push((variable, value));
    }

    /// The rows that bound a variable from below and from above. Of parallel rows, all but the
    /// tightest are removed.
    fn sides(&mut self, variable: u32) -> [Rows; 2] {
        let mut sides = [Rows::new(), Rows::new()];
        let Some(listed) = self.occurrences.get_mut(&variable) else { return sides };
        let rows = &mut self.rows;
        listed.retain(|&mut n| rows[n].iter().any(|row| row.sum.coefficient(variable).is_some()));
        for &number in listed.iter() {
            rows[number].iter_mut().for_each(Constraint::normalize);
        }
        listed.sort_unstable_by_key(|&number| {
            let row = rows[number].as_ref();
            let tightness = row.map(|row| (&row.sum.terms, &row.sum.constant, row.is_strict()));
            (std::cmp::Reverse(tightness), number)
        });
        listed.dedup();
        listed.dedup_by(|&mut looser, &mut tighter| {
            let terms = |number: usize| rows[number].as_ref().map(|row| &row.sum.terms);
            terms(looser) == terms(tighter) && rows[looser].take().is_some()
        });
        for &number in listed.iter() {
            let coefficient = rows[number].as_ref().and_then(|row| row.sum.coefficient(variable));
            sides[usize::from(!coefficient.is_some_and(Rational::is_negative))].push(number);
        }
        sides
    }

    /// One step of Fourier-Motzkin elimination: the variable's rows are replaced by one row for
    /// each pair of a lower and an upper bound.
    fn eliminate(&mut self, variable: u32, sides: &[Rows; 2]) {
        self.occurrences.remove(&variable);
        let [lowers, uppers] = sides.each_ref().map(|side| {
            let taken = side.iter().filter_map(|&number| {
                let Constraint { sum, relation } = self.rows[number].take()?;
                Some((number, sum.solved_for(variable), relation == Relation::Below))
            });
            taken.collect::<SmallVec<[_; 4]>>()
        });
        for (first, lower, strictly_above) in &lowers {
            for (second, upper, strictly_below) in uppers.iter().take_while(|_| !pulse::is_spent())
            {
                let mut sum = lower.clone();
                sum.add_scaled(upper, &Rational::from(-1));
                let relation = Relation::inequality(*strictly_above || *strictly_below);
                if !(sum.terms.is_empty() && relation.holds_of(&sum.constant)) {
                    self.push(Constraint { sum, relation }, Some([*first, *second]));
                }
            }
        }
    }

    /// If there is no solution, returns the numbers of some original rows that add up to a
    /// contradiction under positive weights.
    fn conflict(mut self) -> Option<Vec<usize>> {
        self.shrink(&|_| false);
        let (numbers, rows): (Vec<usize>, Vec<&Constraint>) = self.numbered().unzip();
        let places = Tableau::feasible(&rows, &Sum::default()).err()?;
        let mut involved = vec![false; self.rows.len()];
        for place in places {
            involved[numbers[place as usize]] = true;
        }
        let mut given = Vec::new();
        for (number, parents) in self.parents.iter().enumerate().rev() {
            match parents {
                _ if !involved[number] => {}
                Some(parents) => parents.iter().for_each(|&parent| involved[parent] = true),
                None => given.push(number),
            }
        }
        Some(given)
    }

    /// Removes the rows from `first` on that the others entail.
    fn remove_redundant(&mut self, first: usize) {
        // Most new rows are redundant. Admitting them one by one shows that with small tableaus.
        // The second pass removes the rows that later ones have made redundant.
        let candidates: Vec<_> = self.rows[first..].iter_mut().map(Option::take).collect();
        for (number, row) in (first..).zip(candidates) {
            self.rows[number] = row.filter(|row| !self.entails(row));
        }
        for number in first..self.rows.len() {
            self.rows[number] = self.rows[number].take().filter(|row| !self.entails(row));
        }
    }

    /// Whether the rows, which must have a solution, entail the inequality. `bounds_like` is a
    /// cheap necessary condition.
    fn entails(&self, inequality: &Constraint) -> bool {
        pulse::is_spent_now()
            || inequality.sum.terms.iter().all(|term| self.bounds_like(term))
                && super::follows(&self.inequalities().collect::<Vec<_>>(), inequality)
    }

    /// Whether some row bounds the term's variable on the same side as the term does.
    fn bounds_like(&self, (variable, coefficient): &(u32, Rational)) -> bool {
        let rows = self.occurrences[variable].iter().flat_map(|&number| &self.rows[number]);
        rows.filter_map(|row| row.sum.coefficient(*variable))
            .any(|other| other.is_negative() == coefficient.is_negative())
    }
}
