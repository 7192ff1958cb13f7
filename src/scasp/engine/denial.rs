//! Shows that some literals do not all hold, whatever the values of their universal variables.
//!
//! This applies a dual rule without writing it down. A literal with no universal variable gives the
//! dual's two alternatives: it is false, or it is true and the rest is denied. A positive literal
//! with universal variables is unfolded, and every resolvent is denied. Constraints and negative
//! literals on such variables wait for values, and what still waits in the end goes to `cover`.
//!
//! A denial owns its universal variables and binds them in place, so each further use must copy it.

use super::arithmetic::constraint;
use super::builtin::UNBOUND;
use super::functions::Trouble;
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::NodeId;
use super::rules::FEW;
use super::task::{Halt, Next, Outcome, Task, proceed};
use super::terms::{Cell, Cells, Var};
use crate::base::term::Relation;
use crate::scasp::pulse;
use smallvec::smallvec;

/// Work that compares the literals of a denial with each other looks at no more than this many.
const MAX_PAIRED: usize = 12;

/// What a literal simplifies to without any choice.
enum Reduct {
    False,
    /// The literal is equivalent to the conjunction of these. An empty list means that it is true.
    All(Vec<Literal>),
    Same,
}

impl Search<'_> {
    pub(super) fn deny(
        &mut self,
        mut literals: Vec<Literal>,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        if !self.simplify(&mut literals, parent)? {
            return Ok(next);
        } else if literals.is_empty() {
            return Err(Halt::Fail);
        }
        let is_closed = !literals.iter().any(|it| self.has_existential(it.term));
        // A `Commit` that is next, with no claim since its goal began, does all that our own would.
        let is_covered = matches!(self.goals[next.0 as usize].task, Task::Commit(it) if it.commitments == self.proof.commitments);
        let needs_commit = is_closed && !is_covered;
        let next = if needs_commit { self.once(parent, next) } else { next };
        self.context.is_counting = false;
        let Some(position) = self.select(&literals) else {
            return self.deny_waiting(literals, parent, next);
        };
        let literal = literals[position];
        if literal.call == Call::Unify && !literal.negated {
            literals.remove(position);
            return self.split_equation(literal, literals, parent, next);
        } else if self.terms.has_universal(literal.term) || literal.call == Call::FindAll {
            return match literal.call {
                Call::User(predicate) => {
                    self.begin_unfolding(predicate, literals, position, parent, next)
                }
                _ => self.deny_built_in(literals, position, parent, next),
            };
        }
        literals.remove(position);
        let term = match literal.call {
            Call::Unify => self.terms.map(literal.term, &mut |terms, leaf| {
                if leaf == Cell::Any { terms.fresh(false) } else { leaf }
            }),
            _ => literal.term,
        };
        let failure = Task::Prove(Literal { term, ..literal.complement() });
        // Following the solver's model costs no further call of the solver.
        if !literals.is_empty() && self.is_expected(literal) {
            self.or_do(failure, parent, next);
            let rest = self.then(Task::Deny(literals.into()), parent, next);
            return Ok(self.then(Task::Prove(literal), parent, rest));
        }
        self.or_holds(literal, literals, parent, next);
        Ok(self.then(failure, parent, next))
    }

    pub(super) fn has_existential(&self, term: Cell) -> bool {
        self.terms.any_variable(term, &mut |var| !self.terms.variable(var).universal)
    }

    /// Handles the built-in at `position`, which has universal variables. One that computes a value
    /// is proved for a new variable, and then the denial says that its own term is not that value.
    fn deny_built_in(
        &mut self,
        mut literals: Vec<Literal>,
        position: usize,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let literal = literals[position];
        let (name, arguments) = self.terms.parts(literal.term).unwrap_or(("".into(), &[]));
        let (mut arguments, value) = (Cells::from_slice(arguments), self.terms.fresh(false));
        let mut inputs = None;
        let result = match literal.call {
            Call::Or if !literal.negated => {
                return Ok(arguments.iter().rfold(next, |next, &term| {
                    literals[position] = Literal { call: Call::Goal, term, ..literal };
                    let side = self.copy(&literals);
                    self.then(Task::Deny(side.into()), parent, next)
                }));
            }
            Call::Is => {
                let formula = self.terms.pair(arguments[1], Cell::Integer(0));
                if self.constraints.may_lack_value(formula, &self.terms) {
                    self.or_do(Task::Resume(Literal::new(Call::NoValue, formula)), parent, next);
                }
                0
            }
            Call::FindAll => {
                inputs = self.inputs(&literals, position, parent, next);
                let mut renamed = Default::default();
                arguments[..2]
                    .iter_mut()
                    .for_each(|it| *it = self.terms.rename(*it, &mut renamed, false));
                2
            }
            _ => return Err(self.doubt(literal.span, parent, UNBOUND)),
        };
        let given = std::mem::replace(&mut arguments[result], value);
        literals[position] = Literal { negated: literal.negated, ..self.equal(given, value) };
        let computed =
            Literal { term: self.terms.compound(name, &arguments), negated: false, ..literal };
        let rest = self.then(Task::Deny(literals.into()), parent, next);
        if inputs.is_some() {
            return Ok(self.find_all(computed, inputs, parent, rest));
        }
        Ok(self.then(Task::Prove(computed), parent, rest))
    }

    /// Leaves a choice for the dual's second alternative: the literal holds, and the rest is
    /// denied.
    fn or_holds(&mut self, literal: Literal, rest: Vec<Literal>, parent: NodeId, next: Next) {
        if !rest.is_empty() {
            let deny = self.then(Task::Deny(rest.into()), parent, next);
            self.or_do(Task::Prove(literal), parent, deny);
        }
    }

    /// Reduces the literals until none changes. Returns false if one of them is false, which proves
    /// the denial.
    fn simplify(&mut self, literals: &mut Vec<Literal>, parent: NodeId) -> Result<bool, Halt> {
        loop {
            let (changes, mut pending) = (self.terms.mark().changes, std::mem::take(literals));
            pending.reverse();
            while let Some(literal) = pending.pop() {
                match self.reduce(literal, literals.is_empty(), parent)? {
                    Reduct::False => {
                        self.remark(literal.complement(), parent);
                        return Ok(false);
                    }
                    Reduct::All(parts) => pending.extend(parts.into_iter().rev()),
                    Reduct::Same => literals.push(literal),
                }
            }
            if changes == self.terms.mark().changes || pulse::is_spent() {
                return Ok(!self.has_contradiction(literals));
            }
        }
    }

    /// Whether a literal with universal variables stands beside its own complement.
    fn has_contradiction(&self, literals: &[Literal]) -> bool {
        let is_opposed = |it: &Literal| {
            let is_opposite = |other: &Literal| {
                other.call == it.call && !other.negated && self.terms.identical(other.term, it.term)
            };
            it.negated
                && it.predicate().is_some()
                && literals.iter().any(is_opposite)
                && self.terms.has_universal(it.term)
        };
        literals.len() <= MAX_PAIRED && literals.iter().any(is_opposed)
    }

    /// Simplifies one literal. `is_first` says that no literal remains to its left.
    fn reduce(&mut self, literal: Literal, is_first: bool, parent: NodeId) -> Result<Reduct, Halt> {
        let truth = |holds: bool| {
            if holds != literal.negated { Reduct::All(Vec::new()) } else { Reduct::False }
        };
        let term = self.terms.resolve(literal.term);
        Ok(match literal.call {
            Call::True => truth(true),
            Call::Undefined(_) => truth(false),
            Call::User(predicate)
                if !literal.negated
                    && self.rules.definitions[predicate.index()]
                        .candidate(term, 0, &self.terms)
                        .is_none() =>
            {
                Reduct::False
            }
            Call::Unlisted => {
                let (value, list) = self.terms.sides(term);
                let others = Cells::from_slice(self.terms.arguments(list));
                match value {
                    _ if others.iter().any(|&it| self.terms.identical(it, value)) => Reduct::False,
                    _ if self.is_universal(value) => Reduct::Same,
                    _ => {
                        let differences =
                            others.into_iter().map(|it| self.equal(value, it).complement());
                        Reduct::All(
                            differences
                                .map(|it| Literal { origin: literal.origin, ..it })
                                .collect(),
                        )
                    }
                }
            }
            Call::Unify if !literal.negated => self.reduce_equation(literal),
            Call::Unify => match self.terms.sides(term) {
                (left, right) if !self.terms.may_unify(left, right) => truth(false),
                (left, right) if self.terms.identical(left, right) => truth(true),
                _ => Reduct::Same,
            },
            Call::Is | Call::Infimum | Call::Supremum if literal.call == Call::Is || is_first => {
                match self.equation(literal, parent)? {
                    Ok(equation) => {
                        let equation = Literal { origin: literal.origin, ..equation };
                        let (target, value) = self.terms.sides(equation.term);
                        if !self.terms.may_unify(target, value) {
                            return Ok(truth(false));
                        }
                        self.add_premise(literal);
                        Reduct::All(vec![equation])
                    }
                    Err(Trouble::Undefined) => {
                        if is_first {
                            self.warn_of_no_value(literal, parent);
                        }
                        truth(false)
                    }
                    Err(_) => Reduct::Same,
                }
            }
            Call::Compare(_) | Call::Linear(_) | Call::Order(_) => {
                match self.decide(literal, parent)? {
                    Some(holds) => truth(holds),
                    None => self.solve_equation(literal),
                }
            }
            Call::Or if literal.negated => {
                let sides = self.terms.arguments(term).iter();
                Reduct::All(
                    sides.map(|&term| Literal { call: Call::Goal, term, ..literal }).collect(),
                )
            }
            Call::Goal if self.terms.parts(term).is_some() => {
                let mut inner = self.goal(literal, parent)?;
                inner.iter_mut().for_each(|it| it.origin = literal.origin);
                match inner[..] {
                    _ if !literal.negated => Reduct::All(inner),
                    [only] => Reduct::All(vec![only.complement()]),
                    _ => Reduct::Same,
                }
            }
            _ => Reduct::Same,
        })
    }

    /// Binds the universal variable of a linear equation that has no other.
    fn solve_equation(&mut self, literal: Literal) -> Reduct {
        if literal.call == Call::Linear(Relation::Equal)
            && !literal.negated
            && let Ok(sum) = self.terms.difference(literal.term)
            && let [(var, factor)] = &sum.terms[..]
            && self.terms.variable(Var(*var)).universal
            && let Some(value) = (-&sum.constant).checked_div(factor)
        {
            let value = self.terms.solved(value);
            self.terms.bind(Var(*var), value);
            self.add_premise(literal);
            // Another variable may have cancelled, and must still be a number.
            return if self.terms.is_ground(literal.term) {
                Reduct::All(Vec::new())
            } else {
                Reduct::Same
            };
        }
        Reduct::Same
    }

    fn is_universal(&self, cell: Cell) -> bool {
        matches!(cell, Cell::Var(var) if self.terms.variable(var).universal)
    }

    /// Solves an equation by binding its universal variables. An existential variable must not be
    /// bound here, so each leaves an equation `X = t`.
    fn reduce_equation(&mut self, literal: Literal) -> Reduct {
        let sides = self.terms.sides(literal.term);
        let (mut pending, mut equations) = (smallvec![sides], Vec::new());
        while let Some((left, right)) = pending.pop() {
            let (var, value) = match self.terms.decompose(left, right, &mut pending) {
                Err(()) => return Reduct::False,
                Ok(Some((left, Cell::Var(var))))
                    if !matches!(left, Cell::Var(_)) || self.terms.variable(var).universal =>
                {
                    (var, left)
                }
                Ok(Some((Cell::Var(var), right))) => (var, right),
                Ok(_) => continue,
            };
            if !self.terms.variable(var).universal {
                if (Cell::Var(var), value) == sides {
                    return Reduct::Same;
                }
                equations.push(Literal { term: self.terms.pair(Cell::Var(var), value), ..literal });
            } else if !self.terms.bind(var, value) {
                return Reduct::False;
            }
        }
        Reduct::All(equations)
    }

    /// The position of the leftmost literal that need not wait. A recursive literal with universal
    /// variables lets the others go first, as they may bind those. Among such literals, the one
    /// with the fewest fitting rules is taken.
    fn select(&self, literals: &[Literal]) -> Option<usize> {
        let mut recursive = None;
        for (position, literal) in literals.iter().enumerate() {
            let waits = self.terms.has_universal(literal.term);
            match literal.call {
                Call::User(predicate)
                    if waits && !literal.negated && self.rules.traits(predicate).is_recursive =>
                {
                    let definition = &self.rules.definitions[predicate.index()];
                    let first = definition.candidate(literal.term, 0, &self.terms);
                    let rules = std::iter::successors(first, |last| {
                        definition.candidate(literal.term, last + 1, &self.terms)
                    });
                    recursive =
                        recursive.into_iter().chain([(rules.take(8).count(), position)]).min();
                }
                Call::User(_) if waits && !literal.negated => {
                    return Some(self.narrowest(literals, position));
                }
                Call::User(_) | Call::Unify | Call::Or if !literal.negated => {
                    return Some(position);
                }
                Call::FindAll if self.may_collect(*literal, &literals[..position]) => {
                    return Some(position);
                }
                Call::Is if !self.terms.has_universal(self.terms.sides(literal.term).1) => {
                    return Some(position);
                }
                Call::Uneven if position > 0 => {}
                _ if !waits => return Some(position),
                _ => {}
            }
        }
        recursive.map(|(_, position)| position)
    }

    /// If the literal at `first` matches many facts, finds the one from there on that matches the fewest.
    fn narrowest(&self, literals: &[Literal], first: usize) -> usize {
        let count = |position: usize| {
            let literal = literals[position];
            let predicate = literal
                .predicate()
                .filter(|_| !literal.negated && self.terms.has_universal(literal.term))?;
            Some((
                self.rules.definitions[predicate.index()].fact_count(literal.term, &self.terms)?,
                position,
            ))
        };
        let is_wide = count(first).is_some_and(|it| it.0 > FEW);
        let others = (first..literals.len().min(first + MAX_PAIRED))
            .take_while(|&it| is_wide && literals[it].call != Call::FindAll);
        others.filter_map(count).min().map_or(first, |it| it.1)
    }

    /// Whether none of the literals `before` a `findall` can still bind a variable of its goal.
    fn may_collect(&self, literal: Literal, before: &[Literal]) -> bool {
        let inputs = self.terms.arguments(literal.term)[..2]
            .iter()
            .flat_map(|&it| self.terms.variables_in(it));
        let inputs: Vec<_> = inputs.filter(|&it| self.terms.variable(it).universal).collect();
        !before.iter().any(|it| self.terms.any_variable(it.term, &mut |var| inputs.contains(&var)))
    }

    /// Splits on `X = t` for an existential X: either X differs from t, or it equals t and the rest
    /// is denied. If t has universal variables, the split is only on its outermost symbol.
    fn split_equation(
        &mut self,
        equation: Literal,
        mut rest: Vec<Literal>,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let (variable, value) = self.terms.sides(equation.term);
        let (mut excluded, mut assumed) = (equation.term, equation.term);
        if let Some((name, arguments)) =
            self.terms.parts(value).filter(|_| self.terms.has_universal(value))
        {
            let wild = Cells::from_elem(Cell::Any, arguments.len());
            let fresh: Cells = wild.iter().map(|_| self.terms.fresh(false)).collect();
            [excluded, assumed] = [wild, fresh].map(|arguments| {
                let shape = self.terms.compound(name, &arguments);
                self.terms.pair(variable, shape)
            });
            rest.insert(0, equation);
        }
        self.or_holds(Literal::new(Call::Unify, assumed), rest, parent, next);
        self.remark(Literal { term: excluded, ..equation.complement() }, parent);
        proceed(self.constraints.differ(excluded, &mut self.terms), next)
    }

    /// Whether the denial's linear constraints can hold together with the stored ones.
    pub(super) fn is_feasible(&self, literals: &[Literal]) -> bool {
        let linear = literals.iter().filter_map(|it| match it.call {
            Call::Linear(relation) if !it.negated => {
                constraint(self.terms.difference(it.term).ok()?, relation)
            }
            _ => None,
        });
        let linear: Vec<_> = linear.collect();
        linear.is_empty() || self.constraints.allow(&linear, &self.terms)
    }
}
