//! Goal-directed search for partial stable models (Arias, Carro, Salazar, Marple and Gupta, 2018).
//!
//! An answer makes each of its true atoms well founded and each rule for its false atoms fail. It
//! also satisfies every denial and every rule on an odd loop, which is a cycle through an odd
//! number of negations. What is left of the program then has no odd loop, so the answer extends to
//! a stable model.
//!
//! Two tasks call each other: proving a literal (`builtin`, `call`), and denying that some literals
//! all hold (`denial`, `unfold`, `cover`). A variable is existential if the search may choose its
//! value, and universal if a denial must hold for all its values.
//!
//! Three techniques cut the search, and lose no answer: `oracle` asks the solver about the part of
//! the program that can be grounded, `eager` checks denials as the model grows, and `blame` skips
//! the other proofs of a goal that had no part in a failure. Wherever the search does give up, it
//! records a `doubt`, and then it cannot end with the verdict that there is no answer.
//!
//! Goals form linked lists in an arena, and a choice is a goal list with a mark on the trail, so
//! the depth of a derivation never touches the native stack.

mod answer;
mod arithmetic;
mod blame;
mod builtin;
mod call;
mod checks;
mod constraints;
mod cover;
mod denial;
mod doubt;
mod eager;
mod findall;
mod finite;
mod functions;
mod graph;
mod justify;
mod literal;
mod loops;
mod machine;
mod memo;
mod oracle;
mod order;
mod prepare;
mod proof;
mod rules;
mod safety;
mod schema;
mod task;
mod terms;
#[cfg(test)]
mod tests;
mod unfold;
mod unify;

pub use machine::{Search, Tuning};
pub use rules::Rules;
