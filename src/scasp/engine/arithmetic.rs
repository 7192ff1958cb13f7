//! Evaluates arithmetic terms, and turns those with variables into linear sums.

use super::functions::{self, MAX_BITS, Number, Trouble};
use super::terms::{CONS, Cell, Terms};
use crate::base::term::{Name, Relation, deeper};
use crate::scasp::linear::{Constraint, Rational, Relation as Sign, Sum};
use crate::scasp::pulse;
use std::cmp::Ordering;

/// The quick evaluation of small integers looks this deep into a term.
const QUICK_DEPTH: u8 = 6;

/// A linear sum, and whether it counts as a float.
type Typed = (Sum, bool);

impl Terms {
    /// Evaluates sums and products of small integers, which are most of all arithmetic.
    fn quickly(&self, cell: Cell, depth: u8) -> Option<i64> {
        let cell = self.resolve(cell);
        if let Cell::Integer(number) = cell {
            return Some(number);
        }
        let (name, &[x, y]) = self.parts(cell)? else { return None };
        let depth = depth.checked_sub(1)?;
        let operation = match name.as_str() {
            "+" => i64::checked_add,
            "-" => i64::checked_sub,
            "*" => i64::checked_mul,
            _ => return None,
        };
        operation(self.quickly(x, depth)?, self.quickly(y, depth)?)
    }

    /// The value of an arithmetic term.
    pub fn evaluate(&mut self, cell: Cell) -> Result<Cell, Trouble> {
        if let Some(number) = self.quickly(cell, QUICK_DEPTH) {
            return Ok(Cell::Integer(number));
        }
        match value(self.typed(cell)?)? {
            (number, true) => {
                let float = Some(number.to_f64()).filter(|it| it.is_finite());
                Ok(Cell::Float(float.ok_or(Trouble::Undefined)?.to_bits()))
            }
            // The type of a solved number is open, and so is that of a result from it.
            (number, false) if self.has_solved(cell) => Ok(self.solved(number)),
            (number, false) => Ok(self.number(number)),
        }
    }

    /// Compares the values of the two sides of a comparison.
    pub fn order(&self, comparison: Cell) -> Result<Ordering, Trouble> {
        let (left, right) = self.sides(comparison);
        match self
            .quickly(left, QUICK_DEPTH)
            .and_then(|it| Some((it, self.quickly(right, QUICK_DEPTH)?)))
        {
            Some((left, right)) => Ok(left.cmp(&right)),
            None => {
                let sum = self.difference(comparison)?;
                let order = sum.constant.cmp(&Rational::ZERO);
                // In `X - X < 1` the variable cancels, but it may yet turn out to be no number.
                self.is_ground(comparison).then_some(order).ok_or(Trouble::Unbound)
            }
        }
    }

    /// The left side of a comparison minus its right side.
    pub fn difference(&self, comparison: Cell) -> Result<Sum, Trouble> {
        let (left, right) = self.sides(comparison);
        let ((mut left, _), (right, _)) = both(self.typed(left), self.typed(right))?;
        left.add_scaled(&right, &Rational::from(-1));
        Ok(left)
    }

    /// The term as a linear sum.
    pub fn sum(&self, cell: Cell) -> Result<Sum, Trouble> {
        self.typed(cell).map(|it| it.0)
    }

    fn typed(&self, cell: Cell) -> Result<Typed, Trouble> {
        let cell = self.resolve(cell);
        let typed = match (cell, self.parts(cell)) {
            (Cell::Var(var), _) => (Sum::variable(var.0), false),
            (_, None) => {
                let number = self.as_number(cell).ok_or(Trouble::Undefined)?;
                (Sum::constant(number), matches!(cell, Cell::Float(_)))
            }
            _ if pulse::is_spent() => return Err(Trouble::Undefined),
            (_, Some((name, &[x]))) => unary(name.as_str(), deeper(|| self.typed(x))?)?,
            (_, Some((name, &[x, y]))) => {
                let (x, y) = deeper(|| both(self.typed(x), self.typed(y)))?;
                binary(name.as_str(), x, y)?
            }
            // `e` is a common name for an object, so it counts only where it is written in a formula.
            (_, Some((name, []))) if name.as_str() == "pi" => {
                constant(functions::float(std::f64::consts::PI)?)
            }
            _ => return Err(Trouble::Undefined),
        };
        if typed.0.constant.bits() > MAX_BITS { Err(Trouble::TooLarge) } else { Ok(typed) }
    }

    /// Finds a compound in an arithmetic term that is neither a function nor a list.
    pub fn unknown_function(&self, cell: Cell) -> Option<(Name, usize)> {
        let (name, arguments) = self.parts(self.resolve(cell))?;
        if arguments.is_empty() || name == *CONS || pulse::is_spent() {
            None
        } else if functions::is_known(name.as_str(), arguments.len()) {
            deeper(|| arguments.iter().find_map(|&it| self.unknown_function(it)))
        } else {
            Some((name, arguments.len()))
        }
    }

    /// The standard order of ground terms: numbers come first, then atoms, and then compounds by
    /// their arity, name and arguments.
    pub fn standard_order(&self, left: Cell, right: Cell) -> Ordering {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop().filter(|_| !pulse::is_spent()) {
            let key = |cell| match self.parts(cell) {
                Some((name, arguments)) => (Some((arguments.len(), name)), None),
                None => (None, Some((self.as_number(cell), !matches!(cell, Cell::Float(_))))),
            };
            let (left, right) = (self.resolve(left), self.resolve(right));
            if key(left) != key(right) {
                return key(left).cmp(&key(right));
            }
            let pairs = self.arguments(left).iter().zip(self.arguments(right));
            pending.extend(pairs.rev().map(|(&left, &right)| (left, right)));
        }
        Ordering::Equal
    }

    /// Writes a linear constraint as a relation and a pair of terms.
    pub fn comparison(&mut self, constraint: &Constraint) -> (Relation, Cell) {
        let mut sum = constraint.sum.clone();
        let mut relation = match constraint.relation {
            Sign::Equal => Relation::Equal,
            Sign::AtMost => Relation::LessEqual,
            Sign::Below => Relation::Less,
        };
        let Some((first, factor)) = sum.terms.first().cloned() else {
            let constant = self.number(sum.constant);
            return (relation, self.pair(constant, Cell::Integer(0)));
        };
        // The first variable stands alone on the left.
        relation = if factor.is_negative() { relation.flipped() } else { relation };
        sum.terms.remove(0);
        Rational::from(-1).checked_div(&factor).inspect(|scale| sum.scale(scale));
        let right = self.expression(sum);
        (relation, self.pair(Cell::Var(super::terms::Var(first)), right))
    }

    fn expression(&mut self, sum: Sum) -> Cell {
        let constant = (!sum.constant.is_zero()).then_some((None, sum.constant));
        let addends = sum
            .terms
            .into_iter()
            .map(|(var, factor)| (Some(Cell::Var(super::terms::Var(var))), factor))
            .chain(constant);
        let total = addends.fold(None, |total, (variable, factor)| {
            let subtracts = total.is_some() && factor.is_negative();
            let addend =
                match (variable, self.number(if subtracts { factor.abs() } else { factor })) {
                    (Some(variable), Cell::Integer(1)) => variable,
                    (Some(variable), factor) => self.compound("*".into(), &[factor, variable]),
                    (None, number) => number,
                };
            Some(total.map_or(addend, |total| {
                self.compound(if subtracts { "-" } else { "+" }.into(), &[total, addend])
            }))
        });
        total.unwrap_or(Cell::Integer(0))
    }
}

/// The constraint `sum relation 0`, or `None` for a disequality, which is not convex.
pub fn constraint(mut sum: Sum, relation: Relation) -> Option<Constraint> {
    if matches!(relation, Relation::Greater | Relation::GreaterEqual) {
        sum.scale(&Rational::from(-1));
    }
    let relation = match relation {
        Relation::Equal => Sign::Equal,
        Relation::NotEqual => return None,
        Relation::Less | Relation::Greater => Sign::Below,
        Relation::LessEqual | Relation::GreaterEqual => Sign::AtMost,
    };
    Some(Constraint { sum, relation })
}

/// Joins the results for two operands. If either is undefined, so is the whole, even if the other
/// is only unbound.
fn both(x: Result<Typed, Trouble>, y: Result<Typed, Trouble>) -> Result<(Typed, Typed), Trouble> {
    match (x, y) {
        (_, Err(Trouble::Undefined)) => Err(Trouble::Undefined),
        (x, y) => Ok((x?, y?)),
    }
}

fn value((sum, is_float): Typed) -> Result<Number, Trouble> {
    if sum.terms.is_empty() { Ok((sum.constant, is_float)) } else { Err(Trouble::Unbound) }
}

fn constant((number, is_float): Number) -> Typed {
    (Sum::constant(number), is_float)
}

fn unary(name: &str, mut x: Typed) -> Result<Typed, Trouble> {
    match name {
        "+" => {}
        "-" => x.0.scale(&Rational::from(-1)),
        _ if !x.0.terms.is_empty() && !functions::is_known(name, 1) => {
            return Err(Trouble::Undefined);
        }
        _ => return functions::unary(name, value(x)?).map(constant),
    }
    Ok(x)
}

fn binary(name: &str, mut x: Typed, mut y: Typed) -> Result<Typed, Trouble> {
    let is_float = x.1 || y.1;
    match name {
        "+" => x.0.add_scaled(&y.0, &Rational::ONE),
        "-" => x.0.add_scaled(&y.0, &Rational::from(-1)),
        "*" if x.0.terms.is_empty() => {
            y.0.scale(&x.0.constant);
            x = y;
        }
        "*" => x.0.scale(&value(y)?.0),
        "/" | "rdiv" => {
            x.0.scale(&Rational::ONE.checked_div(&value(y)?.0).ok_or(Trouble::Undefined)?)
        }
        _ => {
            let is_open = !x.0.terms.is_empty() || !y.0.terms.is_empty();
            if is_open && !functions::is_known(name, 2) {
                return Err(Trouble::Undefined);
            }
            return functions::binary(name, value(x)?, value(y)?).map(constant);
        }
    }
    Ok((x.0, is_float))
}
