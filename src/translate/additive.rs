//! Additive constants. The contributions are added by a weight constraint, so their domains are
//! never multiplied.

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

/// A fluent whose values lie this close together gets a rule for each value and each change.
/// That propagates better than one equation, and never grounds a value that is out of reach.
const MAX_TABULATED_SPAN: i32 = 100;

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

/// The rules that give one additive constant its value.
pub struct Total<'a> {
    pub vocabulary: &'a Vocabulary<'a>,
    pub id: ConstantId,
    /// The contributions to it.
    pub laws: &'a [&'a Contribution],
    /// Whether other laws can cause its values after step 0.
    pub caused: bool,
}

impl Total<'_> {
    pub fn add(&self, builder: &mut Builder) {
        let constant = &self.vocabulary.signature[self.id];
        let [action, amount] = ["A", "N"].map(|name| Variable { name: name.into(), range: None });
        let arguments = self.vocabulary.generic(self.id).0;
        let adds = adds(self.vocabulary, self.id, arguments, [action.into(), amount.into()]);
        builder.enter(Part::Step, constant.span);

        let fixed = |law: &&Contribution| matches!(law.amount, mv::Term::Integer(_));
        if !self.laws.iter().all(|law| fixed(law) && law.amount == self.laws[0].amount) {
            let acts = builder.name(&Formula::exists(vec![amount], adds.clone().into()));
            let amounts = vec![(vec![amount], adds.clone().into())];
            builder
                .forbid(Formula::and([acts.into(), Formula::AtLeast(Term::Integer(2), amounts)]));
        }

        let contributions = element(vec![action, amount], [amount.into(), action.into()], adds);
        let integers = &self.vocabulary.signature[constant.domain].integers;
        let ends = integers.first().zip(integers.last());
        match ends.and_then(|(first, last)| last.end().checked_sub(*first.start())) {
            Some(span @ ..=MAX_TABULATED_SPAN)
                if constant.category == Category::Fluent && !self.caused =>
            {
                self.table(builder, contributions, span);
            }
            _ => self.equation(builder, contributions),
        }
    }

    /// Derives the new value from the old one and the change. UEC rejects any other change.
    fn table(&self, builder: &mut Builder, contributions: Element, span: i32) {
        let vocabulary = self.vocabulary;
        let (arguments, old) = vocabulary.generic(self.id);
        let at = |value, step| vocabulary.atom(self.id, arguments.clone(), value, step);
        let change = Term::from(Variable { name: "S".into(), range: None });
        let possible = Term::interval(Term::Integer(-span), Term::Integer(span));
        let changes = builder.name(&Formula::and([
            Formula::compare(Relation::Equal, change.clone(), possible),
            sum(Sign::Positive, vec![contributions], change.clone()),
        ]));
        let new = Term::binary(BinaryOp::Add, old.into(), change);
        let body = Formula::and([
            at(old.into(), Term::now_plus(-1)).into(),
            changes.into(),
            vocabulary.integer(&old.into()),
            vocabulary.member(&new, vocabulary.signature[self.id].domain),
        ]);
        builder.assert(&body.implies(derived(at(new, Term::Now))));
    }

    /// Chooses the value freely, and requires that old value + contributions - new value = 0.
    fn equation(&self, builder: &mut Builder, contributions: Element) {
        let category = self.vocabulary.signature[self.id].category;
        let (arguments, value) = self.vocabulary.generic(self.id);
        let at = |step| self.vocabulary.atom(self.id, arguments.clone(), value.into(), step);
        let (new, old) = (at(home(category).1), at(Term::now_plus(-1)));
        let integer = self.vocabulary.integer(&value.into());
        builder.assert(&integer.clone().implies(choice(new.clone())));
        builder.forbid(Formula::and([new.clone().into(), integer.clone().negated()]));

        // An action is never a number, so these tuples differ from those of the contributions.
        let minus = Term::binary(BinaryOp::Subtract, Term::Integer(0), value.into());
        let mut elements =
            vec![contributions, element(vec![value], [minus, Term::Integer(1)], new)];
        if category == Category::Fluent {
            builder.forbid(Formula::and([old.clone().into(), integer.negated()]));
            elements.push(element(vec![value], [value.into(), Term::Integer(0)], old));
        }
        builder.forbid(sum(Sign::Not, elements, Term::Integer(0)));
    }
}

fn element(locals: Vec<Variable>, tuple: [Term; 2], atom: Atom) -> Element {
    Element { locals, tuple: tuple.into(), condition: vec![atom.into()] }
}

fn sum(sign: Sign, elements: Vec<Element>, bound: Term) -> Formula {
    let (function, relation) = (Function::Sum, Relation::Equal);
    Literal::Aggregate(sign, Aggregate { function, elements, relation, bound }).into()
}
