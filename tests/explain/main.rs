//! `--explain` and `why`, through the real binary.

#[allow(dead_code)]
#[path = "../cli/harness.rs"]
mod harness;
#[path = "../cli/schema.rs"]
mod schema;

#[path = "../reduct/generate.rs"]
mod generate;
#[path = "../reduct/meaning.rs"]
mod meaning;
#[path = "../reduct/stable.rs"]
mod stable;
#[allow(dead_code)]
#[path = "../reduct/syntax.rs"]
mod syntax;

mod constructs;
mod minimal;
mod typical;

/// A history, as the sorted list of its `step:constant=value`.
type Solution = Vec<String>;
