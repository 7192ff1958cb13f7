//! The order in which a stable model's atoms can be derived. A proof that only goes down in this
//! order never runs into a positive loop.

use crate::base::module::{Atom, Body, Head, Module};
use std::collections::VecDeque;

/// Gives each true atom a rank that is greater than those of the atoms in some body that supports it.
pub fn ranks(module: &Module, model: &[bool]) -> Vec<u32> {
    let (mut waiting, mut rules, mut ready) =
        (vec![Vec::new(); model.len()], Vec::new(), VecDeque::<Atom>::new());
    for rule in module.rules() {
        let (Head::Disjunction(heads) | Head::Choice(heads)) = rule.head;
        let Body::Conjunction(body) = rule.body else { continue };
        if heads.is_empty() || body.iter().any(|it| model[it.atom().index()] == it.is_negative()) {
            continue;
        }
        let needed = body.iter().filter(|it| it.is_positive());
        needed.clone().for_each(|it| waiting[it.atom().index()].push(rules.len()));
        rules.push((heads, needed.count()));
        ready.extend(heads.iter().filter(|_| !body.iter().any(|it| it.is_positive())));
    }
    let (mut ranks, mut next) = (vec![u32::MAX; model.len()], 0);
    while let Some(atom) = ready.pop_front() {
        let index = atom.index();
        if model[index] && ranks[index] == u32::MAX {
            (ranks[index], next) = (next, next + 1);
            for &rule in &waiting[index] {
                rules[rule].1 -= 1;
                ready.extend(rules[rule].0.iter().filter(|_| rules[rule].1 == 0));
            }
        }
    }
    ranks
}
