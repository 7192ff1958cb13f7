//! Rules to ground rules, module by module.

mod options;

pub use options::Options;

use crate::asp;
use crate::budget::Budget;
use crate::module::{Atom, Literal, Module};
use crate::script::Functions;
use crate::source::{Diagnostic, Failure, Span};
use crate::term::{Name, Symbol, Symbols, Value};

pub struct Grounder {
    symbols: Symbols,
}

impl Grounder {
    pub fn new(_: &asp::Program, _: Options, _: Box<dyn Functions>) -> Result<Self, Failure> {
        Err(Diagnostic::error(Span::NONE, "grounding is not supported yet").into())
    }

    /// Instantiates the given parts, such as `step(3)`, over all atoms derived so far.
    pub fn ground(&mut self, _: &[(Name, Vec<Value>)], _: &Budget) -> Result<Module, Failure> {
        Err(Diagnostic::error(Span::NONE, "grounding is not supported yet").into())
    }

    /// `None` for a fact and for an atom that nothing derives.
    pub fn atom(&self, _: &Value) -> Option<Atom> {
        None
    }

    pub fn is_fact(&self, _: &Value) -> bool {
        false
    }

    /// `None` for an auxiliary atom.
    pub fn atom_value(&self, _: Atom) -> Option<Value> {
        None
    }

    /// What to print, and under which literal (`None`: always). Each module adds to the end.
    pub fn shown(&self) -> &[(Symbol, Option<Literal>)] {
        &[]
    }

    pub fn value(&self, symbol: Symbol) -> Value {
        self.symbols.value(symbol)
    }

    pub fn constant(&self, _: Name) -> Option<Value> {
        None
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// How many instances the statements at each span have had, in the order of the program.
    pub fn instance_counts(&self) -> Vec<(Span, u64)> {
        Vec::new()
    }
}
