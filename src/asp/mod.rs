//! Non-ground rules in the language of clingo.

mod infix;
mod parse;
mod print;
mod syntax;
#[cfg(test)]
mod tests;

pub use parse::parse;
pub use syntax::*;
