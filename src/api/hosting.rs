//! Lets `@f(X)` call the functions of the program in which the library runs.
//!
//! That program sees no `Value`, whose names live only as long as the run. It sees a `Datum`.

use super::Settings;
use super::description::read_object;
use super::run::within;
use crate::asp::script::Host;
use crate::asp::{self, Term};
use crate::base::term::{Name, Names, Value};
use crate::theory::history::spell;
use crate::theory::names::{decode_object, encode_object};
use std::sync::Arc;

/// The host may have a small stack, so a tuple inside this many others is given as a `Term`.
pub const MAX_NESTING: u16 = 50;

/// An argument or a result.
#[derive(Debug)]
pub enum Datum {
    /// The result of a function that returns none.
    Nothing,
    Boolean(bool),
    Integer(i32),
    /// An object of a description as it is printed, or a string of a plain program.
    Text(String),
    /// A constant or a compound term of a plain program, as clingo spells it.
    Term(String),
    Tuple(Vec<Datum>),
    /// Several results at once, as in a pool.
    Several(Vec<Datum>),
}

#[derive(Debug)]
pub struct Functions {
    pub names: Vec<String>,
    /// Gives the function's result, or the cause of its failure.
    pub call: fn(&str, Vec<Datum>) -> Result<Datum, String>,
    /// Takes a line that a script has printed.
    pub print: fn(&str),
}

impl Functions {
    pub fn install(self, settings: &mut Settings) {
        settings.host = Some(Arc::new(self));
    }
}

impl Host for Functions {
    fn functions(&self) -> &[String] {
        &self.names
    }

    fn call(&self, name: Name, arguments: &[Value], is_plain: bool) -> Result<Vec<Value>, String> {
        let arguments = arguments.iter().map(if is_plain { of_object } else { of_term });
        match (self.call)(name.as_str(), arguments.collect())? {
            result if is_plain => Ok(vec![encode_object(&to_object(result)?)]),
            Datum::Several(results) => results.into_iter().map(to_term).collect(),
            result => Ok(vec![to_term(result)?]),
        }
    }

    fn print(&self, line: &str) {
        (self.print)(line);
    }
}

fn of_object(value: &Value) -> Datum {
    let text = spell(&decode_object(value));
    match (value.as_integer(), text.parse()) {
        (Some(number), _) => Datum::Integer(number),
        (_, Ok(truth)) => Datum::Boolean(truth),
        _ => Datum::Text(text),
    }
}

fn to_object(result: Datum) -> Result<Value, String> {
    match result {
        Datum::Nothing => Ok(Value::constant("false")),
        Datum::Boolean(_) | Datum::Integer(_) => to_term(result),
        Datum::Text(text) | Datum::Term(text) => {
            Ok(read_object(&text).unwrap_or_else(|| Value::constant(text.as_str())))
        }
        Datum::Tuple(_) | Datum::Several(_) => {
            Err("the result is not an integer, a Boolean or an object's name".into())
        }
    }
}

fn of_term(value: &Value) -> Datum {
    of_nested(value, 0)
}

fn of_nested(value: &Value, depth: u16) -> Datum {
    match value {
        &Value::Integer(number) => Datum::Integer(number),
        Value::String(text) => Datum::Text(text.to_string()),
        Value::Function { name, arguments, negated: false }
            if name.as_str().is_empty() && depth < MAX_NESTING =>
        {
            Datum::Tuple(arguments.iter().map(|it| of_nested(it, depth + 1)).collect())
        }
        _ => Datum::Term(value.to_string()),
    }
}

fn to_term(result: Datum) -> Result<Value, String> {
    match result {
        Datum::Nothing => Err("it has returned nothing".into()),
        Datum::Boolean(truth) => Ok(Value::constant(if truth { "true" } else { "false" })),
        Datum::Integer(number) => Ok(Value::Integer(number)),
        Datum::Text(text) => Ok(Value::String(Name::new(&text))),
        Datum::Term(text) => parse(&text),
        Datum::Tuple(parts) => {
            Ok(Value::function("", parts.into_iter().map(to_term).collect::<Result<_, _>>()?))
        }
        Datum::Several(_) => Err("a list may only be the whole result".into()),
    }
}

fn parse(text: &str) -> Result<Value, String> {
    let value = asp::parse_term(text).as_ref().and_then(Term::evaluate);
    value.ok_or_else(|| format!("`{text:.40}` is not a ground term"))
}

/// Splits a term of a plain program into its name, with any `-`, and its arguments.
pub fn take_apart(term: &str) -> Result<(String, Vec<Datum>), String> {
    within(&Names::fresh(), || match parse(term)? {
        Value::Function { name, arguments, negated } => {
            let sign = if negated { "-" } else { "" };
            Ok((format!("{sign}{name}"), arguments.iter().map(of_term).collect()))
        }
        other => Ok((other.to_string(), Vec::new())),
    })
}
