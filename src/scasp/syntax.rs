//! Programs, queries and answers as trees.

use super::linear::Rational;
use crate::base::source::Span;
use crate::base::term::Name;

/// A term, or a literal such as `not(p)`, `-(p)` or `=(X,Y)`. An operator is a compound under the
/// operator's name, and the constraints always have their `#` spelling.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A variable, by its number. Numbers start at 0 within each clause, query or answer.
    Variable(u32),
    Atom(Name),
    Number(Rational),
    Float(f64),
    Compound(Name, Vec<Term>),
    /// `[items | tail]`, with at least one item. A proper list ends in the atom `[]`.
    List(Vec<Term>, Box<Term>),
}

/// A rule, a fact, a denial or a query. The last two have no head. A head is an atom or a compound,
/// perhaps under `-`.
#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Option<Term>,
    pub body: Vec<Term>,
    /// The name of each variable, indexed by its number. Each `_` is a variable of its own.
    pub variables: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub clauses: Vec<Clause>,
    /// The atoms that `#abducible` declares, each as a clause with a head and no body.
    pub abducibles: Vec<Clause>,
    /// The name and arity of each predicate that `#table_once` names.
    pub once: Vec<(Name, usize)>,
    /// The predicates that a declaration such as `dynamic` shows to be the program's own, even with no clause.
    pub declared: Vec<(Name, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// The value of each variable of the query.
    pub bindings: Vec<Term>,
    /// The constraints on the variables of the whole answer, as `\=`, `#=`, `#<`, `#=<`, `#>` and
    /// `#>=` terms. A constraint on a single variable has that variable on its left.
    pub constraints: Vec<Term>,
    /// The literals that the proof touched, each once.
    pub model: Vec<Term>,
    /// The tree of the proof, with each literal before the reasons for it. It is empty unless it
    /// was asked for.
    pub justification: Vec<Reason>,
}

/// One line of a justification.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    /// The depth in the proof tree. The query's literals and the global check have depth 0.
    pub depth: u32,
    pub literal: Term,
    pub basis: Basis,
    /// Whether the line is a built-in, or a fact that gave one its values. No model has those.
    pub is_remark: bool,
}

/// Why a literal of a justification holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The literal follows from the reasons below it, if it has any.
    Derived,
    /// The literal repeats one above it, on an even loop or an unfounded one.
    Assumed,
    /// The literal was proved earlier.
    Known,
    /// The global check of the denials and odd loops. Its literal is the atom `o_nmr_check`.
    Check,
}
