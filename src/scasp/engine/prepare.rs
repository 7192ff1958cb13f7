//! Settles what the text of a clause alone decides, before the clause is stored.

use super::functions;
use super::literal::FAULTY;
use crate::base::source::{Diagnostic, Severity, Span, nearest};
use crate::base::term::{Name, deeper};
use crate::scasp::parse::parts;
use crate::scasp::syntax::{Clause, Term};
use rustc_hash::FxHashMap;

/// A body as the search needs it.
pub struct Prepared {
    pub body: Vec<Term>,
    /// The number of variables, which may be more than the clause has.
    pub slots: usize,
    /// Each function that is written in the body and does not exist.
    pub unknown: Vec<(Name, usize)>,
    /// Whether each variable occurs in the head or in a goal so far.
    is_seen: Vec<bool>,
}

pub fn prepare(clause: &Clause) -> Prepared {
    let (slots, mut body) = (clause.variables.len(), clause.body.clone());
    let mut this =
        Prepared { body: Vec::new(), slots, unknown: Vec::new(), is_seen: vec![false; slots] };
    if !body.is_empty() {
        clause.head.clone().iter_mut().for_each(|head| this.see(head));
    }
    body.iter_mut().for_each(|goal| this.goal(goal));
    Prepared { body, ..this }
}

/// The message for a function that does not exist.
pub fn unknown_function(
    severity: Severity,
    (name, arity): (Name, usize),
    span: Span,
) -> Diagnostic {
    let help = nearest(name.as_str(), functions::names()).filter(|&it| it != name.as_str());
    let message = format!("`{name}/{arity}` is no arithmetic function");
    Diagnostic {
        help: help.map(|it| format!("did you mean `{it}`?")),
        ..Diagnostic::new(severity, span, message)
    }
}

fn each_variable(term: &mut Term, visit: &mut impl FnMut(&mut u32)) {
    let (items, tail) = match term {
        Term::Variable(number) => return visit(number),
        Term::Compound(_, arguments) => (arguments, None),
        Term::List(items, tail) => (items, Some(&mut **tail)),
        _ => return,
    };
    deeper(|| items.iter_mut().chain(tail).for_each(|part| each_variable(part, visit)));
}

impl Prepared {
    fn see(&mut self, term: &mut Term) {
        each_variable(term, &mut |it| self.is_seen[*it as usize] = true);
    }

    fn goal(&mut self, goal: &mut Term) {
        let Term::Compound(name, arguments) = goal else { return self.see(goal) };
        let unknown = match (name.as_str(), &mut arguments[..]) {
            ("," | ";", goals @ [_, _]) | ("not" | "call", goals @ [_]) => {
                return deeper(|| goals.iter_mut().for_each(|it| self.goal(it)));
            }
            ("forall", [variable, inner]) => {
                self.see(variable);
                return deeper(|| self.goal(inner));
            }
            ("findall", [template, inner, _]) => {
                self.localise([template, inner]);
                deeper(|| self.goal(inner));
                None
            }
            ("is", [_, formula]) => formula_of(formula, true),
            ("=:=" | "=\\=" | "<" | "=<" | ">" | ">=", sides @ [_, _]) => {
                sides.iter_mut().find_map(|it| formula_of(it, true))
            }
            ("#=" | "#<>" | "#<" | "#=<" | "#>" | "#>=", sides @ [_, _]) => {
                sides.iter_mut().find_map(|it| formula_of(it, false))
            }
            _ => None,
        };
        self.see(goal);
        if let Some((name, arity)) = unknown {
            self.unknown.push((name, arity));
            *goal = Term::Compound(
                FAULTY.into(),
                vec![Term::Atom(name), Term::Number((arity as i64).into())],
            );
        }
    }

    /// Renames the variables that first occur inside a `findall`. Prolog leaves them unbound, so a
    /// later goal with the same name speaks of another value, in whichever order we prove the two.
    fn localise(&mut self, terms: [&mut Term; 2]) {
        let mut renamed = FxHashMap::default();
        for term in terms {
            each_variable(term, &mut |it| {
                if !self.is_seen[*it as usize] {
                    let next = (self.slots + renamed.len()) as u32;
                    *it = *renamed.entry(*it).or_insert(next);
                }
            });
        }
        self.slots += renamed.len();
        self.is_seen.resize(self.slots, false);
    }
}

/// Puts in the values of constants such as `pi`, and returns the first function that does not exist.
/// Unless `is_strict`, an atom may be compared, which makes the comparison false.
fn formula_of(term: &mut Term, is_strict: bool) -> Option<(Name, usize)> {
    let (name, arity) = parts(term).map(|(name, arguments)| (name, arguments.len()))?;
    match term {
        Term::Atom(_) if is_strict || name != "e" => match functions::constant(name) {
            Some(value) => *term = Term::Float(value),
            None => return is_strict.then(|| (name.into(), 0)),
        },
        Term::Compound(_, arguments) if functions::is_known(name, arity) => {
            return deeper(|| arguments.iter_mut().find_map(|it| formula_of(it, true)));
        }
        Term::Compound(name, _) => return Some((*name, arity)),
        _ => {}
    }
    None
}
