//! Non-ground rules in the language of clingo.

mod infix;
mod parse;
mod print;
mod syntax;
#[cfg(test)]
mod tests;

#[cfg_attr(not(test), expect(unused_imports, reason = "only tests read rules as text"))]
pub use parse::parse;
pub use syntax::*;
