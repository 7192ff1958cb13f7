//! Checks which terms may be heads and goals.

use crate::base::source::{Diagnostic, Span};
use crate::base::term::deeper;
use crate::scasp::operators;
use crate::scasp::syntax::Term;

/// The error for a construct that s(CASP) lacks, such as Prolog's cut, or `None` if `name` is no
/// such construct.
pub fn control(name: &str, at: Span) -> Option<Diagnostic> {
    let (what, help) = match name {
        ";" => ("disjunction in a head", "give each alternative a rule, with `not` of the others"),
        "|" => ("disjunction", "in a body, write `;`"),
        "->" | "*->" => ("if-then-else", "write one rule with the condition, and one with `not`"),
        "!" => ("cut", "make the rules exclude each other, with `not` or `\\=`"),
        "\\+" => ("negation by finite failure", "write `not`"),
        "{}" => ("choice rule", "write `#abducible p(X).`, or an even loop through `not`"),
        _ => return None,
    };
    Some(Diagnostic::error(at, format!("s(CASP) has no {what} (`{name}`)")).with_help(help))
}

/// The name and the arguments of an atom or a compound.
pub fn parts(term: &Term) -> Option<(&'static str, &[Term])> {
    match term {
        Term::Atom(name) => Some((name.as_str(), &[])),
        Term::Compound(name, arguments) => Some((name.as_str(), arguments)),
        _ => None,
    }
}

/// Checks that the term can be a head: `p(..)` or `-p(..)` for a predicate that a program may
/// define.
pub fn check_head(term: &Term, at: Span) -> Result<(), Diagnostic> {
    let atom = match parts(term) {
        Some(("-", [atom])) => atom,
        _ => term,
    };
    let error = |message: &str| Err(Diagnostic::error(at, message));
    let Some((name, arguments)) = parts(atom) else {
        return error("expected a predicate, such as `p` or `p(X)`");
    };
    if let Some(error) = control(name, at) {
        return Err(error);
    }
    match (name, arguments.len()) {
        ("not", 1) => error("`not` cannot stand here; classical negation is written `-p`"),
        ("-", 1) => error("`-` cannot be repeated"),
        ("true" | "fail" | "false", 0) => error(&format!("`{name}` is built in")),
        (_, 2)
            if operators::infix(name)
                .is_some_and(|operator| operator.priority >= operators::RELATION) =>
        {
            error(&format!("expected a predicate, found the operator `{name}`"))
        }
        _ => Ok(()),
    }
}

pub fn check_goal(term: &Term, at: Span) -> Result<(), Diagnostic> {
    let Some((name, arguments)) = parts(term) else {
        let is_variable = matches!(term, Term::Variable(_));
        let error = || Diagnostic::error(at, "a number or a list is not a goal");
        return if is_variable { Ok(()) } else { Err(error()) };
    };
    if let Some(error) = control(name, at).filter(|_| (name, arguments.len()) != (";", 2)) {
        return Err(error);
    }
    match (name, arguments) {
        ("not", [Term::Compound(inner, _)]) if inner.as_str() == "," => {
            Err(Diagnostic::error(at, "`not` applies to one literal")
                .with_help("give the conjunction a rule of its own, and negate its head"))
        }
        ("-", [_]) => check_head(term, at),
        ("," | ";", [left, right]) => {
            deeper(|| check_goal(left, at).and_then(|()| check_goal(right, at)))
        }
        ("not" | "call", [goal]) | ("findall", [_, goal, _]) | ("forall", [_, goal]) => {
            deeper(|| check_goal(goal, at))
        }
        _ => Ok(()),
    }
}

/// Adds a goal to a body. A conjunction adds each of its parts, and a variable X
/// becomes `call(X)`.
pub fn add_goal(body: &mut Vec<Term>, goal: Term) {
    let mut pending = vec![goal];
    while let Some(mut goal) = pending.pop() {
        match &mut goal {
            Term::Compound(name, pair) if name.as_str() == "," && pair.len() == 2 => {
                pending.extend(pair.drain(..).rev());
            }
            Term::Variable(_) => body.push(Term::Compound("call".into(), vec![goal])),
            _ => body.push(goal),
        }
    }
}
