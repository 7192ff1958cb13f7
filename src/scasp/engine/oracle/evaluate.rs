//! Carries terms to the grounder and back, and evaluates built-ins for it.
//!
//! The grounder's arithmetic is not Prolog's, so each built-in is a call `@name(X,Y)` that comes
//! back here. A number that the grounder cannot hold travels as a string.

use crate::asp::script::Functions;
use crate::base::source::{Diagnostic, Failure, Span};
use crate::base::term::{Name, Value, deeper};
use crate::scasp::engine::functions::Trouble;
use crate::scasp::engine::literal::Literal;
use crate::scasp::engine::safety::Binder;
use crate::scasp::engine::terms::{CONS, Cell, Frame, Terms};
use crate::scasp::linear::Rational;
use rustc_hash::FxHashMap;

/// The most values of one `between`.
const MAX_VALUES: i64 = 1_000_000;

/// A term of the search may be nested this deep to be given to the grounder.
pub const MAX_DEPTH: usize = 500;

/// A built-in of a stored clause.
pub struct BuiltIn {
    pub literal: Literal,
    /// How it gives values, or `None` if it is a test. A test gives the value 1 if it holds.
    pub binder: Option<Binder>,
    /// The slots whose values are the arguments of the call.
    pub inputs: Vec<u32>,
}

#[derive(Default)]
pub struct Evaluator {
    pub terms: Terms,
    pub built_ins: FxHashMap<Name, BuiltIn>,
}

/// The grounder's form of an atom or a number.
pub fn constant_of(cell: Cell, terms: &Terms) -> Option<Value> {
    Some(match cell {
        Cell::Atom(name) => Value::constant(name),
        Cell::Integer(number) if i32::try_from(number).is_ok() => Value::Integer(number as i32),
        Cell::Float(bits) => Value::String(Name::new(&format!("f{bits}"))),
        _ => Value::String(Name::new(&terms.as_number(cell)?.to_string())),
    })
}

fn value_of(cell: Cell, terms: &Terms, depth: usize) -> Option<Value> {
    match terms.parts(cell) {
        Some((name, arguments @ [_, ..])) => {
            let depth = depth.checked_sub(1)?;
            let arguments = arguments.iter().map(|&it| deeper(|| value_of(it, terms, depth)));
            Some(Value::function(name, arguments.collect::<Option<_>>()?))
        }
        _ => constant_of(cell, terms),
    }
}

pub fn cell_of(value: &Value, terms: &mut Terms) -> Cell {
    match value {
        &Value::Integer(number) => Cell::Integer(number.into()),
        Value::Function { name, arguments, .. } if arguments.is_empty() => Cell::Atom(*name),
        Value::Function { name, arguments, .. } => {
            let arguments: Vec<_> =
                arguments.iter().map(|it| deeper(|| cell_of(it, terms))).collect();
            terms.compound(*name, &arguments)
        }
        Value::String(text) => {
            number_of(text.as_str(), terms).expect("only `constant_of` makes strings")
        }
        Value::Infimum | Value::Supremum => unreachable!("no rule has these"),
    }
}

fn number_of(text: &str, terms: &mut Terms) -> Option<Cell> {
    if let Some(bits) = text.strip_prefix('f') {
        return bits.parse().ok().map(Cell::Float);
    }
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(
        terms
            .number(Rational::parse_integer(above)?.checked_div(&Rational::parse_integer(below)?)?),
    )
}

impl Evaluator {
    /// Returns `None` if the search itself would not simply succeed or fail.
    fn evaluate(&mut self, name: Name, arguments: &[Value]) -> Option<Vec<Value>> {
        let (BuiltIn { literal, binder, inputs }, terms) =
            (self.built_ins.get(&name)?, &mut self.terms);
        let mut frame =
            Frame::from_elem(None, inputs.iter().max().map_or(0, |&it| it as usize + 1));
        for (&slot, value) in inputs.iter().zip(arguments) {
            frame[slot as usize] = Some(cell_of(value, terms));
        }
        let mut ground = |cell| terms.instantiate(cell, &mut frame, false);
        let cells = match *binder {
            Some(Binder::Value(_, formula)) => {
                let formula = ground(formula);
                match terms.evaluate(formula) {
                    Err(Trouble::Undefined) if terms.unknown_function(formula).is_none() => {
                        Vec::new()
                    }
                    value => vec![value.ok()?],
                }
            }
            Some(Binder::Member(_, list)) => {
                let (mut rest, mut items) = (ground(list), Vec::new());
                while let Some((name, &[item, tail])) = terms.parts(rest)
                    && name == *CONS
                {
                    items.push(item);
                    rest = tail;
                }
                items
            }
            Some(Binder::Between(_, low, high)) => match (ground(low), ground(high)) {
                (Cell::Integer(low), Cell::Integer(high))
                    if high.checked_sub(low)? < MAX_VALUES =>
                {
                    (low..=high).map(Cell::Integer).collect()
                }
                _ => return None,
            },
            _ => {
                let term = ground(literal.term);
                let holds = terms.test(Literal { term, ..*literal }).ok()? != literal.negated;
                Vec::from_iter(holds.then_some(Cell::Integer(1)))
            }
        };
        cells.into_iter().map(|it| value_of(it, terms, MAX_DEPTH)).collect()
    }
}

impl Functions for Evaluator {
    fn call(&mut self, name: Name, arguments: &[Value], span: Span) -> Result<Vec<Value>, Failure> {
        let mark = self.terms.mark();
        let values = self.evaluate(name, arguments);
        self.terms.undo(mark);
        values.ok_or_else(|| Diagnostic::error(span, "this built-in cannot be grounded").into())
    }
}
