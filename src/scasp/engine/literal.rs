//! The search's form of a literal: a term, with its sign and the kind of predicate that it calls.

use super::terms::{Cell, Terms};
use crate::base::source::Span;
use crate::base::term::{Name, Relation};
use rustc_hash::FxHashMap;

/// The goal `FAULTY(name, arity)` takes the place of arithmetic with that unknown function.
pub const FAULTY: &str = "$faulty";

/// A user's predicate, as a position in `Rules::definitions`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Predicate(pub u32);

impl Predicate {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
    /// Whether the predicate is classically negated, as in `-p`.
    pub negated: bool,
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}/{}", if self.negated { "-" } else { "" }, self.name, self.arity)
    }
}

pub type Predicates = FxHashMap<Signature, Predicate>;

/// What a literal calls: a user's predicate, or one of the built-in ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Call {
    User(Predicate),
    /// A predicate that has no clause, and so is false. The flag says whether it has a `-`.
    Undefined(bool),
    True,
    Unify,
    Is,
    /// A comparison such as `<`, whose operands must have values.
    Compare(Relation),
    /// A constraint such as `#<`, whose operands may have unbound variables.
    Linear(Relation),
    /// A comparison of terms in their standard order, such as `@<`.
    Order(Relation),
    /// The test that a comparison has an operand with no value, such as `unknown`.
    NoValue,
    /// Arithmetic that names a function which does not exist. To reach it is an error.
    Faulty,
    /// The last literal of a denial that could hold in other ways too. To reach it is a doubt.
    Uneven,
    /// A disjunction of two goals.
    Or,
    /// The term is a goal that is looked at only when it is reached.
    Goal,
    FindAll,
    ForAll,
    Infimum,
    Supremum,
    /// The test that the first term of a pair is none of the arguments of the second. It is the last
    /// case of a split over constants.
    Unlisted,
}

#[derive(Clone, Copy, Debug)]
pub struct Literal {
    pub call: Call,
    /// Whether the literal is under `not`.
    pub negated: bool,
    /// The atom, without `not` or `-`.
    pub term: Cell,
    /// For a literal of a denial, the unfolding that brought it in, as a position in
    /// `Search::unfoldings`.
    pub origin: Option<u32>,
    /// The clause in which the literal is written, or `Span::NONE` if the search has made it.
    pub span: Span,
}

impl Literal {
    pub fn new(call: Call, term: Cell) -> Self {
        Self { call, negated: false, term, origin: None, span: Span::NONE }
    }

    /// The opposite of `X #> 1` is not `X #=< 1`, since X may be no number.
    pub fn complement(self) -> Self {
        Self { negated: !self.negated, ..self }
    }

    /// The same literal, with a negated constraint turned into the opposite one. The two agree on numbers.
    pub fn on_numbers(self) -> Self {
        match self.call {
            Call::Linear(relation) if self.negated => {
                Self { call: Call::Linear(relation.negated()), ..self.complement() }
            }
            _ => self,
        }
    }

    /// The same literal, as one that no justification shows.
    pub fn unwritten(self) -> Self {
        Self { span: Span::NONE, ..self }
    }

    pub fn predicate(self) -> Option<Predicate> {
        if let Call::User(predicate) = self.call { Some(predicate) } else { None }
    }

    /// Appends the literals of a conjunction that is written at `span`.
    pub fn read(
        goal: Cell,
        span: Span,
        terms: &Terms,
        predicates: &Predicates,
        literals: &mut Vec<Self>,
    ) {
        let single = |goal| Self { span, ..Self::single(goal, terms, predicates) };
        let mut pending = vec![goal];
        while let Some(goal) = pending.pop().map(|goal| terms.resolve(goal)) {
            match terms.parts(goal).map(|(name, arguments)| (name.as_str(), arguments)) {
                Some((",", &[first, rest])) => pending.extend([rest, first]),
                Some(("call", &[inner])) => pending.push(inner),
                Some(("not", &[inner])) => literals.push(single(terms.resolve(inner)).complement()),
                _ => literals.push(single(goal)),
            }
        }
    }

    fn single(term: Cell, terms: &Terms, predicates: &Predicates) -> Self {
        use Relation::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        let Some((signature, atom)) = signature(term, terms) else {
            return Self::new(Call::Goal, term);
        };
        if let Some(&predicate) = predicates.get(&signature) {
            return Self::new(Call::User(predicate), atom);
        }
        let call = match (signature.name.as_str(), signature.arity) {
            _ if signature.negated => Call::Undefined(true),
            ("true", 0) => Call::True,
            ("fail" | "false", 0) => return Self::new(Call::True, term).complement(),
            ("=", 2) => Call::Unify,
            ("\\=", 2) => return Self::new(Call::Unify, term).complement(),
            ("is", 2) => Call::Is,
            ("=:=", 2) => Call::Compare(Equal),
            ("=\\=", 2) => Call::Compare(NotEqual),
            ("<", 2) => Call::Compare(Less),
            ("=<", 2) => Call::Compare(LessEqual),
            (">", 2) => Call::Compare(Greater),
            (">=", 2) => Call::Compare(GreaterEqual),
            ("#=", 2) => Call::Linear(Equal),
            ("#<>", 2) => Call::Linear(NotEqual),
            ("#<", 2) => Call::Linear(Less),
            ("#=<", 2) => Call::Linear(LessEqual),
            ("#>", 2) => Call::Linear(Greater),
            ("#>=", 2) => Call::Linear(GreaterEqual),
            ("==", 2) => Call::Order(Equal),
            ("\\==", 2) => Call::Order(NotEqual),
            ("@<", 2) => Call::Order(Less),
            ("@=<", 2) => Call::Order(LessEqual),
            ("@>", 2) => Call::Order(Greater),
            ("@>=", 2) => Call::Order(GreaterEqual),
            (FAULTY, 2) => Call::Faulty,
            (";", 2) => Call::Or,
            ("not" | "call", 1) | (",", 2) => Call::Goal,
            ("findall", 3) => Call::FindAll,
            ("forall", 2) => Call::ForAll,
            ("inf", 2) => Call::Infimum,
            ("sup", 2) => Call::Supremum,
            _ => Call::Undefined(false),
        };
        Self::new(call, atom)
    }
}

/// The predicate of `p(..)` or `-p(..)`, and the term without the `-`.
pub fn signature(term: Cell, terms: &Terms) -> Option<(Signature, Cell)> {
    let (atom, negated) = match terms.parts(term)? {
        (name, &[inner]) if name.as_str() == "-" => (terms.resolve(inner), true),
        _ => (term, false),
    };
    terms
        .parts(atom)
        .map(|(name, arguments)| (Signature { name, arity: arguments.len(), negated }, atom))
}
