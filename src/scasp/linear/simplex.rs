//! The simplex method with strict bounds (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver
//! for DPLL(T)", 2006). Bland's rule, least variable first, keeps it from cycling.
//!
//! Inequality `i` has the slack variable `i`, which equals `-sum`, minus an infinitesimal if the
//! inequality is strict. So the inequalities hold exactly when no slack is negative. The system's
//! own variables are unbounded, and are pivoted away first. After that, each row gives a basic
//! slack in terms of the nonbasic ones, which are zero.

use super::{Bound, Constraint, Rational, Sum};
use crate::scasp::pulse;

/// The infinitesimal is a last column that never enters the basis.
const DELTA: u32 = u32::MAX;

pub struct Tableau {
    /// Each basic variable, with its value in terms of the nonbasic ones.
    rows: Vec<(u32, Sum)>,
    /// The number of slack variables. The system's own variables are renumbered to follow them.
    slacks: u32,
    objective: Sum,
}

/// The value of a sum where all nonbasic variables are zero: its standard part, and its multiple of
/// the infinitesimal.
fn value(sum: &Sum) -> (Rational, Rational) {
    (sum.constant.clone(), sum.coefficient(DELTA).cloned().unwrap_or_default())
}

/// The least variable that raises the sum as it grows.
fn entering(sum: &Sum) -> Option<u32> {
    sum.terms.iter().find(|term| term.0 != DELTA && !term.1.is_negative()).map(|term| term.0)
}

impl Tableau {
    /// Pivots to a solution. If there is none, it returns the positions of some inequalities that
    /// add up to a contradiction under positive weights, as in Farkas' lemma.
    pub fn feasible(inequalities: &[&Constraint], objective: &Sum) -> Result<Self, Vec<u32>> {
        let mut tableau = Self::new(inequalities, objective);
        tableau.drop_unbounded_variables();
        loop {
            let violated = (tableau.rows.iter().enumerate())
                .filter(|(_, row)| value(&row.1) < (Rational::ZERO, Rational::ZERO))
                .min_by_key(|(_, row)| row.0);
            let Some((place, (basic, sum))) = violated.filter(|_| !pulse::is_spent_now()) else {
                return Ok(tableau);
            };
            let Some(variable) = entering(sum) else {
                return Err(sum.variables().filter(|&v| v != DELTA).chain([*basic]).collect());
            };
            tableau.pivot(place, variable);
        }
    }

    /// The supremum of the objective, if it is finite.
    pub fn maximize(mut self) -> Option<Bound> {
        if self.unbounded_variable(&self.objective).is_some() {
            return None;
        }
        while let Some(variable) = entering(&self.objective).filter(|_| !pulse::is_spent_now()) {
            let limits = self.rows.iter().enumerate().filter_map(|(place, (basic, sum))| {
                let rate = -&sum.coefficient(variable).filter(|c| c.is_negative())?.reciprocal();
                let (standard, infinitesimal) = value(sum);
                Some((&standard * &rate, &infinitesimal * &rate, *basic, place))
            });
            let (.., place) = limits.min()?;
            self.pivot(place, variable);
        }
        let (value, infinitesimal) = value(&self.objective);
        Some(Bound { value, strict: !infinitesimal.is_zero() })
    }

    fn new(inequalities: &[&Constraint], objective: &Sum) -> Self {
        let slacks = inequalities.len() as u32;
        let sums = inequalities.iter().map(|inequality| &inequality.sum).chain([objective]);
        let mut variables: Vec<u32> = sums.flat_map(Sum::variables).collect();
        variables.sort_unstable();
        variables.dedup();
        let renumbered = |sum: &Sum| {
            let mut sum = sum.clone();
            for (variable, _) in &mut sum.terms {
                *variable = slacks + variables.partition_point(|other| other < variable) as u32;
            }
            sum
        };
        let rows = (0..).zip(inequalities).map(|(slack, inequality)| {
            let mut sum = renumbered(&inequality.sum);
            if inequality.is_strict() {
                sum.terms.push((DELTA, Rational::ONE));
            }
            sum.scale(&Rational::from(-1));
            (slack, sum)
        });
        Self { rows: rows.collect(), slacks, objective: renumbered(objective) }
    }

    fn unbounded_variable(&self, sum: &Sum) -> Option<u32> {
        sum.variables().find(|variable| (self.slacks..DELTA).contains(variable))
    }

    /// Pivots each of the system's own variables into the basis, and drops its row. A row whose
    /// basic variable is unbounded can never be violated.
    fn drop_unbounded_variables(&mut self) {
        // Short rows are pivoted first, since they add the fewest terms to the others.
        self.rows.sort_by_key(|row| std::cmp::Reverse(row.1.terms.len()));
        for place in (0..self.rows.len()).rev() {
            if let Some(variable) = self.unbounded_variable(&self.rows[place].1) {
                self.pivot(place, variable);
                self.rows.swap_remove(place);
            }
        }
    }

    fn pivot(&mut self, place: usize, entering: u32) {
        let (leaving, mut sum) = std::mem::take(&mut self.rows[place]);
        let column = sum.terms.partition_point(|term| term.0 < leaving);
        sum.terms.insert(column, (leaving, Rational::from(-1)));
        let value = sum.solved_for(entering);
        for (_, row) in &mut self.rows {
            row.substitute(entering, &value);
        }
        self.objective.substitute(entering, &value);
        self.rows[place] = (entering, value);
    }
}
