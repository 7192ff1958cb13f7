//! The functions that `@f(X)` calls while grounding, with clingo's interface to Lua.

mod convert;
mod fault;
mod interpreter;
mod opened;
mod runtime;

pub use opened::files_read_by_scripts;
pub use runtime::Runtime;

use crate::asp::{Script, Statement, StatementKind};
use crate::base::source::{Failure, Span};
use crate::base::term::{Name, Value};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Lua code that defines `_plain("f", X)`, which calls `f` on the plain values that action
/// descriptions use.
const ADAPTER: &str = concat!("\n", include_str!("adapter.lua"));
pub const ADAPTER_FUNCTION: &str = "_plain";

/// The statements for a description's scripts. The adapter goes first, to see the standard library
/// before a script can change it.
pub fn plain_scripts(scripts: &[Script], has_calls: bool) -> Vec<Statement> {
    let adapter = has_calls.then(|| Script { code: ADAPTER.into(), span: Span::NONE });
    let scripts = adapter.into_iter().chain(scripts.iter().cloned());
    scripts.map(|it| Statement { span: it.span, kind: StatementKind::Script(it) }).collect()
}

/// What scripts and `@` terms may reach. By default that is nothing outside Lua but the clock and
/// standard error.
#[derive(Clone, Debug, Default)]
pub struct Access {
    /// Whether scripts may use all of Lua's standard library.
    pub is_open: bool,
    pub host: Option<Arc<dyn Host>>,
}

/// A program in which the library runs, and which has functions of its own for `@` terms. Those go
/// before the functions of scripts.
pub trait Host: Debug + Send + Sync + RefUnwindSafe {
    fn functions(&self) -> &[String];

    /// Calls a function, and gives its values or the cause of its failure. `is_plain` says that a
    /// description makes the call, whose objects are spelt as in the rules.
    fn call(&self, name: Name, arguments: &[Value], is_plain: bool) -> Result<Vec<Value>, String>;

    /// Takes a line that a script has printed.
    fn print(&self, line: &str);
}

/// Evaluates `@` terms. The same arguments always give the same result.
pub trait Functions: Send {
    /// Returns the values that the call stands for, as in a pool. `span` is the place of the call.
    fn call(&mut self, name: Name, arguments: &[Value], span: Span) -> Result<Vec<Value>, Failure>;

    /// Whether the function exists. An instance that calls any other function is dropped.
    fn defines(&mut self, _name: Name) -> Result<bool, Failure> {
        Ok(true)
    }
}

/// Returns the function that the user named in a call, and its arguments. For a call through the
/// adapter, `_plain("f", X)`, these are `f` and `X`.
fn callee(name: Name, arguments: &[Value]) -> (Name, &[Value]) {
    match (name.as_str(), arguments) {
        (ADAPTER_FUNCTION, [Value::String(inner), rest @ ..]) => (*inner, rest),
        _ => (name, arguments),
    }
}
