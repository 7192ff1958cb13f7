//! The denials that a program implies: no atom holds with its classical negation, and no rule on an
//! odd loop is broken.

use super::graph;
use super::literal::Signature;
use super::rules::Rules;
use crate::scasp::parse::{parts, strip};
use crate::scasp::syntax::{Clause, Term};

/// `sources` has the clauses of each predicate.
pub fn implicit(rules: &Rules, sources: &[Vec<&Clause>]) -> Vec<Clause> {
    let mut checks = Vec::new();
    for (definition, negative) in rules.definitions.iter().zip(sources) {
        let signature = definition.signature;
        if signature.negated
            && let Some(other) = rules.predicates.get(&Signature { negated: false, ..signature })
        {
            checks.extend(consistency(signature, &sources[other.index()], negative));
        }
    }
    for (predicate, position) in
        graph::on_odd_loops(&rules.definitions, &rules.terms, &rules.predicates)
    {
        checks.push(denial(sources[predicate.index()][position], negation));
    }
    checks
}

/// The denial of a rule's body together with a literal that is made from its head.
fn denial(rule: &Clause, last: fn(Term) -> Term) -> Clause {
    let mut check = rule.clone();
    check.body.extend(check.head.take().map(last));
    check
}

/// Says that `p` and `-p` never both hold. A rule such as `-p :- not p` cannot make them, so if one
/// side has such a rule, only the other rules of that side are checked.
fn consistency(signature: Signature, positive: &[&Clause], negative: &[&Clause]) -> Vec<Clause> {
    let is_default = |rule: &&&Clause| {
        rule.head.clone().is_some_and(|head| rule.body.contains(&negation(contrary(head))))
    };
    let sides =
        [negative, positive].into_iter().filter(|side| side.iter().any(|it| is_default(&it)));
    let others = sides.map(|side| Vec::from_iter(side.iter().filter(|it| !is_default(it))));
    if let Some(rules) = others.min_by_key(Vec::len) {
        return rules.into_iter().map(|rule| denial(rule, contrary)).collect();
    }
    let Signature { name, arity, .. } = signature;
    let atom = match arity {
        0 => Term::Atom(name),
        _ => Term::Compound(name, (0..arity as u32).map(Term::Variable).collect()),
    };
    let variables = (1..=arity).map(|number| format!("X{number}").as_str().into()).collect();
    vec![Clause {
        head: None,
        body: vec![contrary(atom.clone()), atom],
        variables,
        span: negative[0].span,
    }]
}

pub fn negation(term: Term) -> Term {
    Term::Compound("not".into(), vec![term])
}

/// Turns `p` into `-p`, and `-p` into `p`.
fn contrary(head: Term) -> Term {
    match parts(&head) {
        Some(("-", [_])) => strip("-", &head).1.clone(),
        _ => Term::Compound("-".into(), vec![head]),
    }
}
