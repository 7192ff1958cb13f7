//! Multi-valued formulas to rules with UEC constraints, in three modules.

mod names;

pub use names::{Decoded, decode, decode_object, encode_object};

use crate::asp::Program;
use crate::formula::Theory;
use crate::source::{Diagnostic, Failure, Span};
use crate::term::Name;

/// With a query's program appended to `program`, the histories of length k are the stable models
/// of `base`, `step(1..k)` and `check(0..k)` in which `query(k)` is the only true external.
#[derive(Clone, Debug, Default)]
pub struct Translation {
    /// Has the parts `base` and `step(t)`.
    pub program: Program,
    pub queries: Vec<QueryRules>,
}

#[derive(Clone, Debug)]
pub struct QueryRules {
    pub label: Name,
    pub min_length: u32,
    /// `None` if there is no bound.
    pub max_length: Option<u32>,
    /// The least length at which all steps exist that the query names with a number.
    pub needed_length: u32,
    pub span: Span,
    /// Has the parts `base`, `step(t)` and `check(t)`.
    pub program: Program,
}

pub fn translate(_: &Theory) -> Result<Translation, Failure> {
    Err(Diagnostic::error(Span::NONE, "formulas cannot be translated to rules yet").into())
}
