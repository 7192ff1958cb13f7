//! s(CASP), which answers a query to a logic program top-down and without grounding.
//!
//! `parse` reads a program into the trees of `syntax`, `engine` searches for answers with the help
//! of `linear` for constraints, and `print` writes them out.

pub mod engine;
mod linear;
mod operators;
pub mod parse;
pub mod print;
mod pulse;
pub mod syntax;
