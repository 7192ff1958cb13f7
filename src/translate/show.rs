//! `#show` statements. They select what is printed, and change no solution.

use super::declarations::{home, predicate};
use super::dependency::Loops;
use super::nested::{Builder, Formula, Part, Term};
use super::scope::{Mode, Premises, Scope};
use super::vocabulary::{Vocabulary, compare};
use crate::asp::StatementKind;
use crate::formula::{self as mv, ConstantId, Range, Step, Visibility};
use crate::term::Relation;

/// `entries` are those for this constant, in order.
pub fn show(
    builder: &mut Builder,
    vocabulary: &Vocabulary,
    id: ConstantId,
    entries: &[&Visibility],
) {
    let constant = &vocabulary.signature[id];
    let (part, step) = home(constant.category);
    let (arguments, value) = vocabulary.generic(id);
    let atom = vocabulary.atom(id, arguments, value.into(), step);
    let mut scope = Scope::new(vocabulary, Loops::default());
    for variable in atom.variables().iter() {
        scope.fresh_name(variable.name);
    }
    let mut shown = Formula::truth(!constant.auxiliary);
    for entry in entries.iter().filter(|_| !constant.auxiliary) {
        let matched = matches(&mut scope, entry, &atom.arguments);
        shown = if entry.shown {
            Formula::or([shown, matched])
        } else {
            Formula::and([shown, matched.negated()])
        };
    }
    if shown == Formula::TRUE {
        builder.enter(Part::Base, constant.span);
        let all = predicate(atom.predicate, atom.arguments.len());
        builder.statement(StatementKind::ShowPredicate(all));
    } else if shown != Formula::FALSE {
        builder.enter(part, constant.span);
        builder.show(atom, &shown);
    }
}

/// Says that an atom's arguments, value and step are an instance of the entry.
fn matches(scope: &mut Scope, entry: &Visibility, terms: &[Term]) -> Formula {
    let step = if let Step::At(step) = &entry.atom.step { Some(&**step) } else { None };
    let patterns = entry.atom.arguments.iter().map(Some).chain([entry.value.as_ref(), step]);
    let pairs: Vec<_> = patterns.zip(terms).filter_map(|(x, term)| Some((x?, term))).collect();

    // A variable that stands alone just names the term that it meets first.
    let (mut named, mut conditions, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for &(pattern, term) in &pairs {
        match pattern {
            mv::Term::Variable(variable) if !named.contains(variable) => {
                named.push(*variable);
                scope.substitute(*variable, term.clone());
                if let Range::Sort(sort) = variable.range {
                    conditions.push(scope.vocabulary.member(term, sort));
                }
            }
            _ => others.push((pattern, term)),
        }
    }
    let mut variables = named.clone();
    others.iter().for_each(|(pattern, _)| pattern.collect_variables(&mut variables));
    let (variables, ranges) = scope.declare(&variables[named.len()..]);
    let mut premises = Premises::default();
    for (pattern, term) in others {
        let pattern = scope.term(pattern, Mode::Negated, &mut premises);
        conditions.push(compare(Relation::Equal, term.clone(), pattern));
    }
    Formula::exists(variables, Formula::and([ranges, premises.and(Formula::and(conditions))]))
}
