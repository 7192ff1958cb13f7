//! Non-ground rules in the language of clingo.

mod formula;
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
pub use parse::{parse, parse_blocks, parse_term};
pub use syntax::*;
