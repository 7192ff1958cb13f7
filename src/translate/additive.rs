//! Additive constants. The value is chosen freely, and one weight constraint says that it is the
//! sum, so the size is that of the domain plus that of the contributions.

use super::declarations::{choice, derived, home};
use super::dependency::Loops;
use super::names;
use super::nested::{Aggregate, Atom, Builder, Element, Formula, Level, Literal};
use super::nested::{Part, Term, Variable};
use super::scope::{Mode, Premises, Scope};
use super::vocabulary::Vocabulary;
use crate::asp::{Function, Sign};
use crate::formula::{self as mv, Category, ConstantId, Contribution};
use crate::term::{BinaryOp, Relation};

/// `action` adds `amount` to the constant with these arguments, in the transition to t.
fn adds(vocabulary: &Vocabulary, id: ConstantId, mut arguments: Vec<Term>, by: [Term; 2]) -> Atom {
    arguments.extend(by.into_iter().chain([Term::Now]));
    Atom::new(names::helper("adds", vocabulary.predicate(id)), arguments, Level::Timed)
}

pub fn contribution(builder: &mut Builder, vocabulary: &Vocabulary, law: &Contribution) {
    let mut scope = Scope::new(vocabulary, Loops::default());
    let mut variables = law.body.free_variables();
    for term in [&law.action, &law.amount].into_iter().chain(&law.target.arguments) {
        term.collect_variables(&mut variables);
    }
    let (_, ranges) = scope.declare(&variables);
    let body = scope.classical(&law.body, true, Mode::Negated);

    let mut premises = Premises::default();
    let by = [&law.action, &law.amount].map(|term| scope.term(term, Mode::Negated, &mut premises));
    premises.require(vocabulary.integer(&by[1]));
    let arguments = scope.terms(&law.target.arguments, Mode::Negated, &mut premises);
    let sorts = &vocabulary.signature[law.target.constant].parameters;
    for (argument, &sort) in arguments.iter().zip(sorts) {
        premises.require(vocabulary.member(argument, sort));
    }
    let head = derived(adds(vocabulary, law.target.constant, arguments, by));
    builder.enter(Part::Step, law.span);
    builder.assert(&Formula::and([ranges, body, premises.condition()]).implies(head));
}

/// Gives an additive constant its value. `laws` are the contributions to it.
pub fn total(
    builder: &mut Builder,
    vocabulary: &Vocabulary,
    id: ConstantId,
    laws: &[&Contribution],
) {
    let constant = &vocabulary.signature[id];
    let (arguments, value) = vocabulary.generic(id);
    let [action, amount] = ["A", "N"].map(|name| Variable { name: name.into(), range: None });
    let adds = adds(vocabulary, id, arguments.clone(), [action.into(), amount.into()]);
    builder.enter(Part::Step, constant.span);

    let fixed = |law: &&Contribution| matches!(law.amount, mv::Term::Integer(_));
    if !laws.iter().all(|law| fixed(law) && law.amount == laws[0].amount) {
        let acts = builder.name(&Formula::exists(vec![amount], adds.clone().into()));
        let two = Formula::AtLeast(Term::Integer(2), vec![(vec![amount], adds.clone().into())]);
        builder.forbid(Formula::and([acts.into(), two]));
    }

    let at = |step| vocabulary.atom(id, arguments.clone(), value.into(), step);
    let (_, step) = home(constant.category);
    let integer = vocabulary.integer(&value.into());
    builder.assert(&integer.clone().implies(choice(at(step.clone()))));

    let element = |weight: Term, tag: Term, locals, atom: Atom| Element {
        locals,
        tuple: vec![weight, tag],
        condition: vec![atom.into()],
    };
    // An action is never a number, so the tags keep the tuples apart.
    let minus = Term::binary(BinaryOp::Subtract, Term::Integer(0), value.into());
    let mut elements = vec![element(minus, Term::Integer(1), vec![value], at(step))];
    if constant.category == Category::Fluent {
        let old = at(Term::now_plus(-1));
        builder.forbid(Formula::and([old.clone().into(), integer.negated()]));
        elements.push(element(value.into(), Term::Integer(0), vec![value], old));
    }
    if !laws.is_empty() {
        elements.push(element(amount.into(), action.into(), vec![action, amount], adds));
    }
    let (function, relation) = (Function::Sum, Relation::Equal);
    let balance = Aggregate { function, elements, relation, bound: Term::Integer(0) };
    builder.forbid(Literal::Aggregate(Sign::Not, balance).into());
}
