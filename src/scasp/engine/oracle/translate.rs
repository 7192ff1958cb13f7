//! Writes the rules that the query and the global check depend on as an answer set program.
//!
//! A safe predicate is grounded bottom-up. Any other is grounded on demand, as with magic sets: only
//! for the atoms that some instance of a rule *wants*. Which atoms are possible and wanted must not
//! depend on the model, so those are facts, derived by positive copies of the rules.
//!
//! A literal that cannot be grounded is dropped, and its rule's head becomes a choice. The instance
//! that supports an atom in a stable model of the whole program then still supports it here, and each
//! rule here holds in that model. So that model, cut down to our atoms, is one of ours.

use super::Coverage;
use super::evaluate::{BuiltIn, Evaluator, MAX_DEPTH, constant_of};
use crate::asp::{self, BodyLiteral, Conditional, Head, Sign, Statement, StatementKind};
use crate::base::source::Span;
use crate::base::term::{Name, Relation, Value, deeper};
use crate::scasp::engine::graph::leaves;
use crate::scasp::engine::literal::{Call, Literal, Predicate};
use crate::scasp::engine::rules::{Rule, Rules};
use crate::scasp::engine::safety::{self, Binder, Bound, alternatives};
use crate::scasp::engine::terms::{Cell, Terms};
use rustc_hash::FxHashSet;

/// Variables that nothing binds take sample values, in at most this many combinations for a rule.
const MAX_SAMPLES: usize = 10_000;

/// Beside the constants, the samples have this many values that the program does not name.
const STRANGERS: usize = 2;

const SAMPLE: &str = "sample";
const GOAL: &str = "goal";

/// The letter before a predicate's number says what its atoms mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Holds,
    Possible,
    Wanted,
}

pub fn name_of(role: Role, predicate: Predicate) -> Name {
    Name::new(&format!("{}{}", ["h", "p", "w"][role as usize], predicate.0))
}

pub fn role_of(name: Name) -> Option<(Role, Predicate)> {
    let (letter, number) = name.as_str().split_at_checked(1)?;
    Some((if letter == "w" { Role::Wanted } else { Role::Holds }, Predicate(number.parse().ok()?)))
}

pub struct Translation {
    pub program: asp::Program,
    pub evaluator: Evaluator,
    pub coverage: Vec<Coverage>,
    /// Whether some recursive rule builds terms, so that grounding might not end.
    pub may_be_endless: bool,
    /// Whether no rule on a positive loop has lost a literal, which could let its head be derived too soon.
    pub has_true_ranks: bool,
}

/// What a clause derives.
#[derive(Clone, Copy)]
enum Target {
    Atom(Predicate, Cell),
    Goal,
    Nothing,
}

/// Unless `is_bold`, the recursive predicates that build terms are left out. Returns `None` if a term is too deep.
pub fn translate(rules: &Rules, terms: &Terms, query: &Rule, is_bold: bool) -> Option<Translation> {
    let roots = || rules.denials.iter().chain([query]);
    let (relevant, mut coverage) =
        (relevant(rules, terms, roots()), vec![Coverage::Nothing; rules.definitions.len()]);
    let own = |it: &Predicate| &rules.definitions[it.index()].rules;
    let builds = |it: &Predicate| {
        rules.traits(*it).is_recursive
            && own(it).iter().any(|rule| builds_terms(rule, rules, terms))
    };
    let mut is_safe = vec![false; coverage.len()];
    for predicate in relevant.iter().filter(|it| is_bold || !builds(it)) {
        (coverage[predicate.index()], is_safe[predicate.index()]) = (Coverage::Wanted, true);
    }
    safety::narrow(rules, &mut is_safe);
    coverage.iter_mut().zip(is_safe).filter(|it| it.1).for_each(|it| *it.0 = Coverage::All);
    let clauses = || relevant.iter().flat_map(own).chain(roots());
    let is_flat = !clauses().any(|it| builds_terms(it, rules, terms));
    let evaluator = Evaluator { terms: terms.clone(), built_ins: Default::default() };
    let mut writer = Writer {
        rules,
        terms,
        coverage,
        evaluator,
        statements: Vec::new(),
        samples: 0,
        has_true_ranks: true,
        is_flat,
    };
    writer.find_facts(&relevant);
    writer.add_samples(clauses())?;
    for &predicate in &relevant {
        let arity = rules.definitions[predicate.index()].signature.arity;
        for role in [Role::Holds, Role::Wanted] {
            writer.push(StatementKind::ShowPredicate(asp::Predicate {
                name: name_of(role, predicate),
                arity,
                negated: false,
            }));
        }
        if writer.coverage[predicate.index()] != Coverage::Nothing {
            own(&predicate)
                .iter()
                .try_for_each(|rule| writer.clause(Target::Atom(predicate, rule.head), rule))?;
        }
    }
    rules.denials.iter().try_for_each(|it| writer.clause(Target::Nothing, it))?;
    writer.clause(Target::Goal, query)?;
    writer.push(StatementKind::ShowNothing);
    writer.rule(
        Head::Disjunction(Vec::new()),
        vec![signed(Sign::Not, atom(GOAL.into(), Vec::new()))],
    );
    let Writer { coverage, evaluator, statements, has_true_ranks, .. } = writer;
    Some(Translation {
        program: asp::Program { statements },
        evaluator,
        coverage,
        has_true_ranks,
        may_be_endless: relevant.iter().any(builds),
    })
}

/// The predicates that the roots depend on.
pub fn relevant<'a>(
    rules: &'a Rules,
    terms: &Terms,
    roots: impl Iterator<Item = &'a Rule>,
) -> Vec<Predicate> {
    let (mut found, mut seen, mut pending) =
        (Vec::new(), FxHashSet::default(), Vec::from_iter(roots));
    while let Some(rule) = pending.pop() {
        let callees = leaves(&rule.body, terms, &rules.predicates)
            .into_iter()
            .filter_map(|it| it.0.predicate());
        for callee in callees.filter(|&it| seen.insert(it)) {
            found.push(callee);
            pending.extend(
                rules.definitions[callee.index()].rules.iter().filter(|it| !it.body.is_empty()),
            );
        }
    }
    found
}

/// Whether the rule can make a term that is no part of the program or of the call.
fn builds_terms(rule: &Rule, rules: &Rules, terms: &Terms) -> bool {
    let is_pattern = |it: &Cell| matches!(it, Cell::Compound(_)) && terms.known_hash(*it).is_none();
    let builds = |(it, _): (Literal, bool)| match it.call {
        Call::User(_) | Call::Unify => terms.arguments(it.term).iter().any(is_pattern),
        other => matches!(other, Call::Is | Call::Linear(Relation::Equal)),
    };
    terms.arguments(rule.head).iter().any(is_pattern)
        || leaves(&rule.body, terms, &rules.predicates).into_iter().any(builds)
}

pub fn atom(name: Name, arguments: Vec<asp::Term>) -> asp::Atom {
    asp::Atom { name, negated: false, pool: vec![arguments] }
}

pub fn signed(sign: Sign, atom: asp::Atom) -> BodyLiteral {
    BodyLiteral::Literal(asp::Literal::Atom(sign, atom))
}

pub fn comparison(first: asp::Term, relation: Relation, second: asp::Term) -> BodyLiteral {
    BodyLiteral::Literal(asp::Literal::Comparison {
        sign: Sign::Positive,
        first,
        links: vec![(relation, second)],
    })
}

pub fn variable(slot: u32) -> asp::Term {
    asp::Term::Variable(Name::new(&format!("V{slot}")), Span::NONE)
}

struct Writer<'a> {
    rules: &'a Rules,
    terms: &'a Terms,
    coverage: Vec<Coverage>,
    evaluator: Evaluator,
    statements: Vec<Statement>,
    /// How many sample values there are.
    samples: usize,
    has_true_ranks: bool,
    /// Whether no rule builds a term.
    is_flat: bool,
}

/// The body of one rule, as far as it can be grounded.
#[derive(Default)]
struct Body {
    /// The literals that bind the variables, whatever the model.
    domain: Vec<BodyLiteral>,
    /// The same with the atoms that must hold in place of the possible ones, and all other literals.
    whole: Vec<BodyLiteral>,
    wants: Vec<asp::Atom>,
    /// Whether no literal has been dropped.
    is_exact: bool,
}

impl Body {
    fn both(&mut self, literal: BodyLiteral) {
        self.domain.push(literal.clone());
        self.whole.push(literal);
    }
}

impl<'a> Writer<'a> {
    fn push(&mut self, kind: StatementKind) {
        self.statements.push(Statement { kind, span: Span::NONE });
    }

    fn rule(&mut self, head: Head, body: Vec<BodyLiteral>) {
        self.push(StatementKind::Rule { head, body });
    }

    fn is_safe(&self, predicate: Predicate) -> bool {
        matches!(self.coverage[predicate.index()], Coverage::All | Coverage::Facts)
    }

    /// Marks the safe predicates that the grounder decides alone: they are stratified, and so are all
    /// below them, and no literal of their rules is dropped.
    fn find_facts(&mut self, relevant: &[Predicate]) {
        let (mut callers, mut undecided) = (vec![Vec::new(); self.coverage.len()], Vec::new());
        for &predicate in relevant {
            let mut is_decided =
                self.is_safe(predicate) && self.rules.traits(predicate).is_stratified;
            for rule in self.rules.definitions[predicate.index()]
                .rules
                .iter()
                .filter(|it| !it.body.is_empty())
            {
                for body in alternatives(&rule.body, self.rules, self.terms) {
                    let (bound, binders) = self.bind(Target::Nothing, rule, &body, &[]);
                    for (literal, binder) in body.iter().zip(binders) {
                        is_decided &= binder.is_some() || self.is_groundable(*literal, &bound);
                        let callee = literal
                            .predicate()
                            .filter(|_| matches!(binder, None | Some(Binder::Atom)));
                        callee.into_iter().for_each(|it| callers[it.index()].push(predicate));
                    }
                }
            }
            undecided.extend((!is_decided).then_some(predicate));
        }
        let mut lost: FxHashSet<_> = undecided.iter().copied().collect();
        while let Some(predicate) = undecided.pop() {
            undecided.extend(callers[predicate.index()].iter().filter(|&&it| lost.insert(it)));
        }
        relevant
            .iter()
            .filter(|it| !lost.contains(it))
            .for_each(|it| self.coverage[it.index()] = Coverage::Facts);
    }

    /// Lists the sample values. There are none in a program with arithmetic, since the search takes a
    /// variable that only arithmetic constrains for a number.
    fn add_samples<'r>(&mut self, clauses: impl Iterator<Item = &'r Rule>) -> Option<()> {
        let (mut samples, mut seen) = (Vec::new(), FxHashSet::default());
        for rule in clauses {
            let literals = leaves(&rule.body, self.terms, &self.rules.predicates);
            let is_plain = |it: &Literal| {
                matches!(it.call, Call::User(_) | Call::Unify | Call::Undefined(_) | Call::True)
            };
            if !literals.iter().all(|it| is_plain(&it.0)) || samples.len() > MAX_SAMPLES {
                return Some(());
            }
            let arguments = literals
                .iter()
                .map(|it| it.0.term)
                .chain([rule.head])
                .flat_map(|it| self.terms.arguments(it));
            samples.extend(
                arguments
                    .filter(|&&it| self.terms.known_hash(it).is_some_and(|it| seen.insert(it))),
            );
        }
        samples.extend((0..STRANGERS).map(|it| Cell::Atom(Name::new(&format!("$stranger{it}")))));
        self.samples = samples.len();
        samples.into_iter().try_for_each(|it| {
            let fact = atom(SAMPLE.into(), vec![self.term(it, MAX_DEPTH)?]);
            self.rule(fact.into(), Vec::new());
            Some(())
        })
    }

    fn term(&self, cell: Cell, depth: usize) -> Option<asp::Term> {
        Some(match (cell, self.terms.parts(cell)) {
            (Cell::Slot(slot), _) => variable(slot),
            (_, Some((name, _))) => {
                asp::Term::Function(name, self.arguments(cell, depth.checked_sub(1)?)?)
            }
            _ => match constant_of(cell, self.terms)? {
                Value::String(text) => asp::Term::String(text),
                number => asp::Term::Integer(number.as_integer()?),
            },
        })
    }

    fn arguments(&self, cell: Cell, depth: usize) -> Option<Vec<asp::Term>> {
        self.terms.arguments(cell).iter().map(|&it| deeper(|| self.term(it, depth))).collect()
    }

    fn atom(&self, role: Role, predicate: Predicate, term: Cell) -> Option<asp::Atom> {
        let is_decided =
            role == Role::Possible && self.coverage[predicate.index()] == Coverage::Facts;
        Some(atom(
            name_of(if is_decided { Role::Holds } else { role }, predicate),
            self.arguments(term, MAX_DEPTH)?,
        ))
    }

    /// The wanted head, if the target is grounded on demand.
    fn demand(&self, target: Target) -> Option<(Predicate, Cell)> {
        let Target::Atom(predicate, head) = target else { return None };
        (!self.is_safe(predicate)).then_some((predicate, head))
    }

    fn bind(
        &self,
        target: Target,
        rule: &Rule,
        body: &[Literal],
        sampled: &[u32],
    ) -> (Bound<'a>, Vec<Option<Binder>>) {
        let mut bound =
            Bound { rules: self.rules, terms: self.terms, slots: vec![false; rule.slots] };
        self.demand(target).into_iter().for_each(|it| bound.add(it.1));
        sampled.iter().for_each(|&it| bound.add(Cell::Slot(it)));
        // With floats, a solved number stands for two terms.
        let binders = bound.extend(body, &|it| self.is_safe(it), !self.terms.has_floats);
        (bound, binders)
    }

    fn is_groundable(&self, literal: Literal, bound: &Bound) -> bool {
        match literal.call {
            Call::True | Call::Undefined(_) => true,
            Call::User(it) => {
                self.coverage[it.index()] != Coverage::Nothing && bound.covers(literal.term)
            }
            Call::Unify | Call::Compare(_) | Call::Linear(_) | Call::Order(_) => {
                bound.covers(literal.term)
            }
            _ => false,
        }
    }

    fn clause(&mut self, target: Target, rule: &Rule) -> Option<()> {
        for literals in alternatives(&rule.body, self.rules, self.terms) {
            let is_false = |it: &Literal| {
                matches!((it.call, it.negated), (Call::True, true) | (Call::Undefined(_), false))
            };
            if literals.iter().any(is_false) {
                continue;
            }
            let body = self.body(target, rule, &literals, &[])?;
            let bound = self.bind(target, rule, &literals, &[]).0;
            let mut used = Bound { slots: vec![false; rule.slots], ..bound };
            literals.iter().for_each(|it| used.add(it.term));
            let unbound: Vec<_> = (0..rule.slots as u32)
                .filter(|&it| used.slots[it as usize] && !bound.slots[it as usize])
                .collect();
            let count = self.samples.checked_pow(unbound.len() as u32);
            let can_sample = !body.is_exact
                && !unbound.is_empty()
                && count.is_some_and(|it| (1..=MAX_SAMPLES).contains(&it));
            let sampled =
                if can_sample { Some(self.body(target, rule, &literals, &unbound)?) } else { None };
            let sampled = sampled.filter(|it| it.is_exact);
            // Rules that build no terms cannot tell strangers apart, so if the query has an answer, it
            // has one among the samples.
            let is_enough =
                matches!(target, Target::Goal) && self.is_flat && unbound.len() <= STRANGERS;
            let relaxed = (sampled.is_none() || !is_enough).then_some(body);
            relaxed.into_iter().chain(sampled).try_for_each(|it| self.write(target, it))?;
        }
        Some(())
    }

    fn write(&mut self, target: Target, body: Body) -> Option<()> {
        body.wants.into_iter().for_each(|it| self.rule(it.into(), body.domain.clone()));
        let head = match target {
            Target::Atom(predicate, head) => {
                self.has_true_ranks &=
                    body.is_exact || !self.rules.traits(predicate).supports_itself;
                if self.coverage[predicate.index()] == Coverage::All {
                    self.rule(self.atom(Role::Possible, predicate, head)?.into(), body.domain);
                }
                self.atom(Role::Holds, predicate, head)?
            }
            Target::Goal => atom(GOAL.into(), Vec::new()),
            Target::Nothing => {
                self.statements.extend(body.is_exact.then(|| Statement {
                    kind: StatementKind::Rule {
                        head: Head::Disjunction(Vec::new()),
                        body: body.whole,
                    },
                    span: Span::NONE,
                }));
                return Some(());
            }
        };
        let choice = |atom| {
            let elements = vec![Conditional {
                literal: asp::Literal::Atom(Sign::Positive, atom),
                condition: Vec::new(),
            }];
            Head::Choice { guards: Vec::new(), elements }
        };
        self.rule(if body.is_exact { head.into() } else { choice(head) }, body.whole);
        Some(())
    }

    /// Translates a body in which the `sampled` variables take the sample values.
    fn body(
        &mut self,
        target: Target,
        rule: &Rule,
        literals: &[Literal],
        sampled: &[u32],
    ) -> Option<Body> {
        let ((bound, binders), mut body) = (
            self.bind(target, rule, literals, sampled),
            Body { is_exact: true, ..Body::default() },
        );
        if let Some((predicate, head)) = self.demand(target) {
            body.both(signed(Sign::Positive, self.atom(Role::Wanted, predicate, head)?));
        }
        sampled.iter().for_each(|&it| {
            body.both(signed(Sign::Positive, atom(SAMPLE.into(), vec![variable(it)])))
        });
        for (&literal, binder) in literals.iter().zip(binders) {
            let (term, sign) =
                (literal.term, if literal.negated { Sign::Not } else { Sign::Positive });
            match (binder, literal.call) {
                (None, _) if !self.is_groundable(literal, &bound) => body.is_exact = false,
                (
                    Some(
                        Binder::Value(result, _)
                        | Binder::Member(result, _)
                        | Binder::Between(result, ..),
                    ),
                    _,
                ) => {
                    body.both(comparison(
                        self.term(result, MAX_DEPTH)?,
                        Relation::Equal,
                        self.call(literal, binder),
                    ));
                }
                (_, Call::User(predicate)) => {
                    body.whole.push(signed(sign, self.atom(Role::Holds, predicate, term)?));
                    match self.coverage[predicate.index()] {
                        Coverage::Wanted => {
                            body.wants.push(self.atom(Role::Wanted, predicate, term)?)
                        }
                        Coverage::All if literal.negated => {}
                        _ => body
                            .domain
                            .push(signed(sign, self.atom(Role::Possible, predicate, term)?)),
                    }
                }
                (_, Call::Unify) => {
                    let [left, right] =
                        <[_; 2]>::try_from(self.arguments(term, MAX_DEPTH)?).ok()?;
                    body.both(comparison(
                        left,
                        if literal.negated { Relation::NotEqual } else { Relation::Equal },
                        right,
                    ));
                }
                (_, Call::True | Call::Undefined(_)) => {}
                _ => body.both(comparison(
                    asp::Term::Integer(1),
                    Relation::Equal,
                    self.call(literal, None),
                )),
            }
        }
        Some(body)
    }

    /// The call that evaluates a built-in.
    fn call(&mut self, literal: Literal, binder: Option<Binder>) -> asp::Term {
        let operands = match binder {
            Some(Binder::Value(_, operand) | Binder::Member(_, operand)) => vec![operand],
            Some(Binder::Between(_, low, high)) => vec![low, high],
            _ => vec![literal.term],
        };
        let mut inputs = Vec::new();
        for operand in operands {
            self.terms.any_leaf(operand, &mut |leaf| {
                inputs.extend(if let Cell::Slot(slot) = leaf { Some(slot) } else { None });
                false
            });
        }
        inputs.sort_unstable();
        inputs.dedup();
        let name = Name::new(&format!("b{}", self.evaluator.built_ins.len()));
        let arguments = inputs.iter().map(|&it| variable(it)).collect();
        self.evaluator.built_ins.insert(name, BuiltIn { literal, binder, inputs });
        asp::Term::Call(name, arguments, Span::NONE)
    }
}
