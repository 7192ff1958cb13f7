//! The functions that `@f(X)` calls while grounding.

use crate::source::{Diagnostic, Failure, Span};
use crate::term::{Name, Value};

/// Lua source text. `span` covers exactly `code`, so that errors point at the user's line.
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    pub code: String,
    pub span: Span,
}

/// Evaluates `@` terms. The same arguments always give the same result.
pub trait Functions {
    /// The values that the call stands for, as in a pool. `span` is the place of the call.
    fn call(&mut self, name: Name, arguments: &[Value], span: Span) -> Result<Vec<Value>, Failure>;
}

/// The functions of a program without scripts.
pub struct NoFunctions;

impl Functions for NoFunctions {
    fn call(&mut self, name: Name, _: &[Value], span: Span) -> Result<Vec<Value>, Failure> {
        Err(Diagnostic::error(span, format!("no script defines the function `{name}`")).into())
    }
}
