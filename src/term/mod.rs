//! Names, ground terms and checked arithmetic.

mod arithmetic;
mod name;
mod value;

pub use arithmetic::{ArithmeticError, BinaryOp, Relation, UnaryOp};
pub use name::Name;
pub use value::Value;
