//! Non-ground rules in the language of clingo.

mod syntax;

pub use syntax::*;
