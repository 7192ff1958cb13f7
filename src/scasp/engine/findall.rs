//! `findall`, whose list has an item for each derivation of its goal in one stable model.
//!
//! A failure-driven loop collects the derivations, as in Prolog. It does not decide a negative
//! literal on which stable models differ, but notes it as a condition of the derivation. Afterwards
//! each such derivation is admitted to the list by proving its conditions, or left out by denying them.
//!
//! A denial must be right for each value of its existential variables. If a derivation binds one, the
//! list would differ among those values, so the denial starts again in two cases: with that value, and
//! without it.

use super::builtin::UNBOUND;
use super::constraints::Posted;
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::NodeId;
use super::task::{Context, Halt, Next, Outcome, Task, require};
use super::terms::{CONS, Cell, Frame, NIL, Var};
use crate::base::source::Span;
use crate::scasp::syntax::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// One `findall` that is under way.
pub struct Bag {
    pub first_node: NodeId,
    span: Span,
    /// The numbers of constraints, of conditions and of commitments before the call.
    constraints: usize,
    conditions: usize,
    commitments: u64,
    found: Vec<Found>,
    inputs: Option<Inputs>,
}

/// The existential variables in the goal of a `findall` that a denial has.
pub struct Inputs {
    /// Each variable, with the constraints that watched it before the call.
    variables: Vec<(Var, Option<u32>)>,
    /// The denial, with the goals after it.
    again: Next,
    /// A value that a derivation has given to one of the variables.
    split: Option<(Var, Term)>,
}

/// One derivation, as trees, which outlive backtracking.
struct Found {
    item: Term,
    /// The constraints on the item's variables.
    constraints: Vec<Term>,
    conditions: Vec<(Literal, Term)>,
    variables: usize,
}

/// An item that may belong to the list.
pub struct Candidate {
    item: Cell,
    /// What must be proved if it does.
    needs: Vec<Literal>,
    /// Whether the item is left out where the `needs` fail.
    is_optional: bool,
}

pub type Candidates = Arc<[Candidate]>;

impl Search<'_> {
    /// Finds the inputs of the `findall` at `position` of a denial.
    pub(super) fn inputs(
        &mut self,
        denial: &[Literal],
        position: usize,
        parent: NodeId,
        next: Next,
    ) -> Option<Inputs> {
        let &[template, goal, _] = self.terms.arguments(denial[position].term) else { return None };
        let (collected, mut variables) =
            (self.terms.variables_in(template), self.terms.variables_in(goal));
        variables.retain(|it| !self.terms.variable(*it).universal && !collected.contains(it));
        (!variables.is_empty()).then(|| Inputs {
            variables: variables.iter().map(|&it| (it, self.terms.variable(it).watch)).collect(),
            again: self.then(Task::Deny(denial.into()), parent, next),
            split: None,
        })
    }

    /// Notes what the derivation at hand has done to the inputs. Returns false if it has narrowed one
    /// in a way that no split can follow.
    fn check_inputs(&mut self) -> bool {
        let Some(inputs) = self.bags.last_mut().and_then(|it| it.inputs.as_mut()) else {
            return true;
        };
        let terms = &self.terms;
        let is_narrowed = |&&(var, watch): &&(Var, Option<u32>)| {
            let now = terms.variable(var);
            now.value.is_some() || now.watch != watch
        };
        let mut narrowed = inputs.variables.iter().filter(is_narrowed).map(|it| it.0).peekable();
        let is_untouched = narrowed.peek().is_none();
        if let Some(var) = narrowed.find(|&it| terms.is_ground(Cell::Var(it))) {
            let value = || terms.tree(Cell::Var(var), &mut FxHashMap::default());
            inputs.split.get_or_insert_with(|| (var, value()));
        }
        is_untouched || inputs.split.is_some()
    }

    pub(super) fn find_all(
        &mut self,
        literal: Literal,
        inputs: Option<Inputs>,
        parent: NodeId,
        mut next: Next,
    ) -> Next {
        let &[template, goal, mut list] = self.terms.arguments(literal.term) else { return next };
        if literal.negated {
            let found = self.terms.fresh(false);
            let difference = self.equal(found, list).complement();
            (list, next) = (found, self.then(Task::Prove(difference), parent, next));
        }
        self.or_do(Task::Deliver(list), parent, next);
        self.bags.push(Bag {
            first_node: NodeId(self.proof.nodes.len() as u32),
            span: literal.span,
            constraints: self.constraints.all().len(),
            conditions: self.conditions.len(),
            commitments: self.proof.commitments,
            found: Vec::new(),
            inputs,
        });
        self.context = Context { is_counting: true, follows: false, ..self.context };
        let collect = self.then(Task::Collect(template), parent, next);
        self.then(
            Task::Prove(Literal { call: Call::Goal, negated: false, term: goal, ..literal }),
            parent,
            collect,
        )
    }

    /// Adds the derivation at hand to the innermost bag.
    pub(super) fn collect(&mut self, template: Cell, parent: NodeId) -> Halt {
        self.blame.everything();
        let Some(&Bag { span, constraints, conditions, commitments, .. }) = self.bags.last() else {
            return Halt::Fail;
        };
        if let Err(halt) = self.settle_pending(constraints, parent) {
            return halt;
        }
        if !self.check_inputs() {
            self.doubt(
                span,
                parent,
                "the solutions of a goal under `not` depend on a free variable",
            );
        }
        let conditions = self.conditions[conditions..].to_vec();
        if commitments != self.proof.commitments
            || conditions.iter().any(|it| !self.terms.is_ground(it.term))
        {
            self.doubt(
                span,
                parent,
                "the solutions of a goal differ among stable models in a way that cannot be listed",
            );
        }
        let variables: FxHashSet<_> = self.terms.variables_in(template).into_iter().collect();
        let mut constraints =
            if variables.is_empty() { Vec::new() } else { self.constraints_on(&variables) };
        constraints.retain(|&it| !self.terms.any_leaf(it, &mut |leaf| leaf == Cell::Any));
        let mut numbers = FxHashMap::default();
        let mut tree = |cell| self.terms.tree(cell, &mut numbers);
        let (item, constraints) =
            (tree(template), constraints.into_iter().map(&mut tree).collect());
        let conditions = conditions.into_iter().map(|it| (it, tree(it.term))).collect();
        let found = Found { item, constraints, conditions, variables: numbers.len() };
        self.bags
            .last_mut()
            .into_iter()
            .zip([found])
            .for_each(|(bag, found)| bag.found.push(found));
        Halt::Fail
    }

    /// Fails if a constraint from this position on still needs a value that it will not get.
    pub(super) fn settle_pending(&mut self, first: usize, parent: NodeId) -> Result<(), Halt> {
        let mut pending =
            self.constraints.all()[first..].iter().filter(|it| it.is_pending(&self.terms));
        // A variable that stays unbound in a constraint is a number.
        require(!pending.clone().any(|it| matches!(it, Posted::NoValue(_))))?;
        match pending.next() {
            Some(&Posted::Waiting(literal)) => Err(self.doubt(literal.span, parent, UNBOUND)),
            _ => Ok(()),
        }
    }

    pub(super) fn deliver(&mut self, list: Cell, parent: NodeId, next: Next) -> Outcome {
        let bag = self.bags.pop().ok_or(Halt::Fail)?;
        if let Some(Inputs { again, split: Some((var, value)), .. }) = bag.inputs {
            let value = self.terms.store(&value);
            let equation = self.equal(Cell::Var(var), value);
            return Ok(self.then(
                Task::Choose([equation.complement(), equation].into()),
                parent,
                again,
            ));
        }
        let found = bag.found.into_iter().map(|found| {
            let mut frame = Frame::from_elem(None, found.variables);
            let mut cell = |tree: &Term| {
                let stored = self.terms.store(tree);
                self.terms.instantiate(stored, &mut frame, false)
            };
            let (item, constraints) =
                (cell(&found.item), Vec::from_iter(found.constraints.iter().map(&mut cell)));
            let mut needs = Vec::from_iter(
                found.conditions.iter().map(|(it, tree)| Literal { term: cell(tree), ..*it }),
            );
            let is_optional =
                !needs.is_empty() && needs.iter().all(|it| self.terms.is_ground(it.term));
            for constraint in constraints {
                Literal::read(
                    constraint,
                    Span::NONE,
                    &self.terms,
                    &self.rules.predicates,
                    &mut needs,
                );
            }
            Candidate { item, needs, is_optional }
        });
        let candidates = found.collect();
        self.admit(candidates, 0, list, parent, next)
    }

    pub(super) fn admit(
        &mut self,
        candidates: Candidates,
        position: u32,
        list: Cell,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let certain = candidates[position as usize..].iter().take_while(|it| it.needs.is_empty());
        let items: Vec<_> = certain.map(|it| it.item).collect();
        let position = position + items.len() as u32;
        let candidate = candidates.get(position as usize);
        let rest = if candidate.is_some() { self.terms.fresh(false) } else { Cell::Atom(*NIL) };
        let start = self.terms.list(items.into_iter(), rest);
        require(self.equate(list, start))?;
        let Some(Candidate { item, needs, is_optional }) = candidate else { return Ok(next) };
        // Inside another `findall` these choices are claims, which that one then doubts.
        self.context = Context { is_counting: false, ..self.context };
        if *is_optional {
            let later =
                self.then(Task::Admit(candidates.clone(), position + 1, rest), parent, next);
            let conditions = needs.iter().copied().filter(|it| it.predicate().is_some());
            self.or_do(Task::Deny(conditions.collect()), parent, later);
        }
        let tail = self.terms.fresh(false);
        let with_item = self.terms.compound(*CONS, &[*item, tail]);
        require(self.equate(rest, with_item))?;
        let later = self.then(Task::Admit(candidates.clone(), position + 1, tail), parent, next);
        Ok(self.prove_all(needs, parent, later))
    }
}
