//! Non-ground rules in the language of clingo.

mod hiding;
mod infix;
mod older;
mod parse;
mod print;
mod syntax;
#[cfg(test)]
mod tests;
mod visit;

pub use hiding::Selector;
#[cfg_attr(not(test), expect(unused_imports, reason = "only tests read rules as text"))]
pub use parse::parse;
pub use parse::{parse_blocks, parse_term};
pub use syntax::*;
