//! The input language, point by point, through the library. Expected answers follow from the
//! definitions in `docs/language.md`.

mod declarations;
mod errors;
mod formulas;
mod harness;
mod laws;
mod macros;
mod queries;
mod sizes;
