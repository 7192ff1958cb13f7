//! Tabulates a recursive predicate that is unsafe, as `same(X,X).` with transitivity is, if it is
//! stratified and its rules build no terms.
//!
//! Such rules cannot tell apart the values that they do not name, which we call *strangers*. A rule
//! with k variables sees at most k of them. So grounding over the constants and k strangers decides
//! each atom, whatever its arguments are, and the search needs no loop check for the predicate.

use super::evaluate::Evaluator;
use super::translate::{Role, atom, comparison, name_of, relevant, signed, variable};
use crate::asp::{self, BodyLiteral, Sign, Statement, StatementKind};
use crate::base::source::{Failure, Span};
use crate::base::term::{self, Value};
use crate::scasp::engine::answer::MAX_REMEMBERED;
use crate::scasp::engine::literal::{Call, Literal, Predicate};
use crate::scasp::engine::machine::Search;
use crate::scasp::engine::proof::NodeId;
use crate::scasp::engine::rules::{Rule, Rules};
use crate::scasp::engine::safety::{Bound, alternatives};
use crate::scasp::engine::task::{Halt, Next, Outcome, Task, require};
use crate::scasp::engine::terms::{Cell, Cells, PAIR, Terms};
use crate::scasp::syntax::Basis;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// The grounding of one predicate may have this many atoms.
const MAX_ATOMS: u64 = 200_000;

/// The arguments of an atom as numbers. The constants come first, and the strangers are numbered
/// after them in the order in which they occur.
type Row = SmallVec<[usize; 4]>;

/// The atoms of one predicate that hold.
pub struct Relation {
    constants: Vec<Cell>,
    /// The number of each constant, by its hash.
    numbers: FxHashMap<u64, usize>,
    /// The rows, in the order in which they were derived.
    rows: Vec<Row>,
    ranks: FxHashMap<Row, usize>,
}

/// Each predicate that has been tried, with its relation if it has one.
pub type Relations = FxHashMap<Predicate, Option<Arc<Relation>>>;

impl Relation {
    /// Makes a row from arguments, of which each is the number of a constant or the key of a stranger.
    fn row(&self, arguments: impl Iterator<Item = Result<usize, u64>>) -> Row {
        let mut strangers = SmallVec::<[u64; 4]>::new();
        let mut number = |stranger| {
            let position = strangers.iter().position(|&it| it == stranger);
            strangers.extend(position.is_none().then_some(stranger));
            self.constants.len() + position.unwrap_or(strangers.len() - 1)
        };
        arguments.map(|it| it.unwrap_or_else(&mut number)).collect()
    }

    /// The rank of the atom, if that holds. Each of its variables must stand for a stranger of its own.
    fn rank(&self, atom: Cell, terms: &Terms) -> Option<usize> {
        let keys = terms.arguments(atom).iter().map(|&it| terms.identity(it));
        self.ranks.get(&self.row(keys.map(|it| self.numbers.get(&it).copied().ok_or(it)))).copied()
    }

    /// Writes one body of a rule. Returns `None` if it has more than atoms and equations.
    fn statement(
        &self,
        (predicate, rule): (Predicate, &Rule),
        literals: &[Literal],
        rules: &Rules,
    ) -> Option<StatementKind> {
        let terms = &rules.terms;
        let arguments = |atom| -> Option<Vec<asp::Term>> {
            let term = |&cell: &Cell| match cell {
                Cell::Slot(slot) => Some(variable(slot)),
                _ => Some(asp::Term::Integer(*self.numbers.get(&terms.known_hash(cell)?)? as i32)),
            };
            terms.arguments(atom).iter().map(term).collect()
        };
        let mut bound = Bound { rules, terms, slots: vec![false; rule.slots] };
        let mut body = Vec::<BodyLiteral>::new();
        for literal in literals {
            let (sign, relation) = match literal.negated {
                true => (Sign::Not, term::Relation::NotEqual),
                false => (Sign::Positive, term::Relation::Equal),
            };
            body.push(match literal.call {
                Call::User(callee) => {
                    bound.add(if literal.negated { Cell::Any } else { literal.term });
                    signed(sign, atom(name_of(Role::Holds, callee), arguments(literal.term)?))
                }
                Call::Unify => {
                    let [left, right] = <[_; 2]>::try_from(arguments(literal.term)?).ok()?;
                    comparison(left, relation, right)
                }
                Call::True | Call::Undefined(_) => {
                    let truth = asp::Term::Integer((literal.call == Call::True).into());
                    comparison(truth, relation, asp::Term::Integer(1))
                }
                _ => return None,
            });
        }
        let free = (0..rule.slots as u32).filter(|&it| !bound.slots[it as usize]);
        body.extend(
            free.map(|it| signed(Sign::Positive, atom("value".into(), vec![variable(it)]))),
        );
        let head = atom(name_of(Role::Holds, predicate), arguments(rule.head)?).into();
        Some(StatementKind::Rule { head, body })
    }

    /// The rules of a recursive predicate and of all below it, over the constants and the strangers.
    fn program(&self, predicate: Predicate, rules: &Rules) -> Option<asp::Program> {
        let definition = &rules.definitions[predicate.index()];
        let arity = definition.signature.arity;
        let shown = asp::Predicate { name: name_of(Role::Holds, predicate), arity, negated: false };
        let (mut statements, mut strangers) = (vec![StatementKind::ShowPredicate(shown)], 0);
        for callee in relevant(rules, &rules.terms, definition.rules.iter()) {
            for rule in &rules.definitions[callee.index()].rules {
                strangers = strangers.max(rule.slots);
                for body in alternatives(&rule.body, rules, &rules.terms) {
                    statements.push(self.statement((callee, rule), &body, rules)?);
                }
            }
        }
        statements.extend((0..(self.constants.len() + strangers) as i32).map(|it| {
            let head = atom("value".into(), vec![asp::Term::Integer(it)]).into();
            StatementKind::Rule { head, body: Vec::new() }
        }));
        let statements = statements.into_iter().map(|kind| Statement { kind, span: Span::NONE });
        Some(asp::Program { statements: statements.collect() })
    }
}

impl Search<'_> {
    /// The predicate's relation, if it can have one and the search has been slow enough to ground it.
    /// The search starts again after grounding, since it may have lost itself in the predicate's loops.
    pub(in crate::scasp::engine) fn relation(
        &mut self,
        predicate: Predicate,
    ) -> Result<Option<Arc<Relation>>, Halt> {
        let traits = self.rules.traits(predicate);
        let is_due = self.tuning.patience.is_some_and(|it| self.steps >= it);
        if traits.is_safe || !(is_due && traits.is_recursive && traits.is_stratified) {
            return Ok(None);
        } else if !self.relations.contains_key(&predicate) {
            let relation = self.ground_relation(predicate).map_err(Halt::Error)?;
            // Starting again would repeat the answers that are not remembered.
            let starts_again = relation.is_some() && self.given.len() < MAX_REMEMBERED;
            self.relations.insert(predicate, relation.map(Arc::new));
            if starts_again {
                self.start_again();
                return Err(Halt::Fail);
            }
        }
        Ok(self.relations[&predicate].clone())
    }

    fn ground_relation(&self, predicate: Predicate) -> Result<Option<Relation>, Failure> {
        let Some(constants) = self.constants_below(predicate) else { return Ok(None) };
        let numbers = constants.iter().map(|&it| self.terms.identity(it)).zip(0..).collect();
        let mut relation =
            Relation { constants, numbers, rows: Vec::new(), ranks: FxHashMap::default() };
        let Some(program) = relation.program(predicate, self.rules) else { return Ok(None) };
        let Some((grounder, _)) = self.run_grounder(&program, Evaluator::default(), MAX_ATOMS)?
        else {
            return Ok(None);
        };
        for &(symbol, literal) in grounder.shown() {
            let (Value::Function { arguments, .. }, None) = (grounder.value(symbol), literal)
            else {
                return Ok(None);
            };
            let numbers = arguments.iter().filter_map(Value::as_integer).map(|it| it as usize);
            let row = relation.row(
                numbers
                    .map(|it| if it < relation.constants.len() { Ok(it) } else { Err(it as u64) }),
            );
            if !relation.ranks.contains_key(&row) {
                relation.ranks.insert(row.clone(), relation.rows.len());
                relation.rows.push(row);
            }
        }
        Ok(Some(relation))
    }

    /// Whether each argument of the literal is one constant or one stranger.
    fn is_row(&mut self, literal: Literal) -> bool {
        let is_settled = |search: &mut Self| {
            search
                .constants(literal)
                .is_some_and(|it| search.unsettled(literal.term, &it).is_none())
        };
        !self.terms.has_solved(literal.term)
            && (self.terms.is_ground(literal.term) || is_settled(self))
    }

    /// Lets the relation decide a literal, or split it into cases that it can decide. Returns `None`
    /// if the literal is to be expanded.
    pub(in crate::scasp::engine) fn call_by_relation(
        &mut self,
        relation: &Relation,
        literal: Literal,
        may_wait: bool,
        (parent, next): (NodeId, Next),
    ) -> Result<Option<Next>, Halt> {
        if !self.is_row(literal) {
            let constants = self.constants(literal).filter(|_| !literal.negated);
            let open = constants.and_then(|it| self.unsettled(literal.term, &it));
            return Ok(open.map(|(var, values)| {
                self.postpone(literal, literal.term, true, parent, next)
                    .unwrap_or_else(|| self.split(literal, var, &values, false, parent, next))
            }));
        }
        let rank = relation.rank(literal.term, &self.terms);
        require(rank.is_some() != literal.negated)?;
        if literal.negated {
            self.proof.add(literal, Basis::Derived, parent, 0);
            return Ok(Some(next));
        }
        // The grounder has derived each atom from earlier ones, so a proof needs no later ones.
        let above = self.proof.node(parent).literal;
        if (above.call, above.negated) == (literal.call, false) && self.is_row(above) {
            require(rank < relation.rank(above.term, &self.terms))?;
        }
        Ok(may_wait.then(|| self.leave_for_last(literal, parent, next)).flatten())
    }

    /// Denies `literals` once for each row, which takes the place of the atom at `position`.
    pub(in crate::scasp::engine) fn deny_rows(
        &mut self,
        relation: &Relation,
        mut literals: Vec<Literal>,
        position: usize,
        (parent, mut next): (NodeId, Next),
    ) -> Outcome {
        let arguments = Cells::from_slice(self.terms.arguments(literals.remove(position).term));
        let named = self.terms.compound(*PAIR, &relation.constants);
        for row in relation.rows.iter().rev() {
            let fits = |(&number, &argument): (&usize, &Cell)| {
                relation.constants.get(number).is_none_or(|&it| self.terms.may_unify(it, argument))
            };
            if !row.iter().zip(&arguments).all(fits) {
                continue;
            }
            let (mut case, mut strangers) = (Vec::new(), Cells::new());
            for (&number, &argument) in row.iter().zip(&arguments) {
                let stranger = || strangers.get(number - relation.constants.len());
                if let Some(&value) = relation.constants.get(number).or_else(stranger) {
                    case.push(self.equal(argument, value));
                    continue;
                }
                case.push(Literal::new(Call::Unlisted, self.terms.pair(argument, named)));
                case.extend(strangers.iter().map(|&it| self.equal(argument, it).complement()));
                strangers.push(argument);
            }
            let case = self.copy(case.iter().chain(&literals));
            next = self.then(Task::Deny(case.into()), parent, next);
        }
        self.budget.check().map(|()| next).map_err(|it| Halt::Error(it.into()))
    }
}
