//! The loop of the search: goals, choices and backtracking.
//!
//! The search is written in continuation-passing style. A step gets the goals that follow it as
//! `next`, puts its own subgoals in front with `then`, and returns the new list. Since a goal is
//! never changed, all alternatives can share the list.

use super::blame::Blame;
use super::constraints::Constraints;
use super::doubt::Doubts;
use super::findall::Bag;
use super::literal::{Call, Literal, Predicate, Signature};
use super::memo::Memo;
use super::oracle::{Oracle, Relations, Schedule};
use super::proof::{self, NodeId, Proof};
use super::rules::{self, Rule, Rules};
use super::task::{Context, Goal, Halt, Next, Outcome, Task};
use super::terms::{self, Cell, Frame, Terms};
use super::unfold::Unfolding;
use crate::base::budget::Budget;
use crate::base::source::{Diagnostic, Failure, Span};
use crate::scasp::pulse;
use crate::scasp::syntax::{Answer, Basis, Clause};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most terms, variables, goals and literals that one derivation may hold.
const MAX_SIZE: usize = 60_000_000;
const STEPS_PER_POLL: u64 = 64;

/// Tests use these switches to compare the search with a plainer one.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// After how many steps without an answer the solver is first asked, if it ever is.
    pub patience: Option<u64>,
    pub checks_eagerly: bool,
    pub jumps_back: bool,
    /// The search gives up after this many steps.
    pub most_steps: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            patience: Some(10_000),
            checks_eagerly: true,
            jumps_back: true,
            most_steps: u64::MAX,
        }
    }
}

/// The state to return to on backtracking.
#[derive(Clone, Copy)]
pub struct Mark {
    pub terms: terms::Mark,
    pub constraints: (u32, u32),
    pub proof: proof::Mark,
    goals: u32,
    unfoldings: u32,
    premises: u32,
    conditions: u32,
    assumptions: u32,
}

/// The search for the answers to one query. `next` resumes it where the last answer was found.
pub struct Search<'a> {
    pub(super) rules: &'a Rules,
    pub(super) tuning: Tuning,
    pub(super) budget: Budget,
    pub(super) terms: Terms,
    pub(super) constraints: Constraints,
    pub(super) proof: Proof,
    pub(super) memo: Memo,
    pub(super) doubts: Doubts,
    pub(super) blame: Blame,
    pub(super) oracle: Option<Box<Oracle>>,
    pub(super) schedule: Schedule,
    pub(super) relations: Relations,
    pub(super) unfoldings: Vec<Unfolding>,
    /// The facts that denials have used, each with the position of the one before it.
    pub(super) premises: Vec<(Literal, Option<u32>)>,
    /// The cached result of `constants_below` for each predicate that has looped.
    pub(super) finite: FxHashMap<Predicate, Option<Vec<Cell>>>,
    /// The calls of `findall` that are under way, the innermost last.
    pub(super) bags: Vec<Bag>,
    /// The literals that the solutions being collected depend on, and that have not been decided.
    pub(super) conditions: Vec<Literal>,
    /// The stored query.
    pub(super) asked: Rule,
    /// The values of the query's variables.
    pub(super) query: Vec<Cell>,
    pub(super) justify: bool,
    /// The hashes of the answers given.
    pub(super) given: FxHashSet<u64>,
    /// The context of the goal that is being worked on.
    pub(super) context: Context,
    pub(super) goals: Vec<Goal>,
    pub(super) choices: Vec<(Mark, Next)>,
    pub(super) steps: u64,
    /// How many goals backtracking has thrown away.
    pub(super) waste: u64,
    /// How many matches the eager checks have tried.
    pub(super) matches: u64,
    /// The state before any goal was made.
    pub(super) origin: Option<Mark>,
    /// The same, but with the tables of the oracle.
    start: Option<Mark>,
}

impl<'a> Search<'a> {
    pub fn new(
        rules: &'a Rules,
        query: &Clause,
        justify: bool,
        tuning: Tuning,
    ) -> Result<Self, Failure> {
        let mut terms = rules.terms.clone();
        let asked = rules::store(query, Cell::Any, &mut terms, &rules.predicates, &mut Vec::new());
        for signature in asked.body.iter().filter_map(|&it| rules::missing(it, &terms)) {
            // `-p` may well be asked where only `p` has clauses.
            if !rules
                .predicates
                .contains_key(&Signature { negated: !signature.negated, ..signature })
            {
                let message = format!("the query asks for `{signature}`, which has no clause");
                return Err(rules.advise(Diagnostic::error(query.span, message), signature).into());
            }
        }
        let (budget, constraints, memo, doubts, blame, unfoldings, premises, finite) =
            Default::default();
        let (bags, conditions, given, context, goals, choices) = Default::default();
        let mut search = Self {
            rules,
            tuning,
            budget,
            query: query.variables.iter().map(|_| terms.fresh(false)).collect(),
            schedule: Schedule::new(tuning.patience, terms.size()),
            terms,
            constraints,
            proof: Proof::new(rules.definitions.len()),
            memo,
            doubts,
            blame,
            oracle: None,
            relations: Relations::default(),
            unfoldings,
            premises,
            finite,
            bags,
            conditions,
            asked,
            justify,
            given,
            context,
            goals,
            choices,
            steps: 0,
            waste: 0,
            matches: 0,
            origin: None,
            start: None,
        };
        search.begin();
        Ok(search)
    }

    /// Makes the query the only choice.
    pub(super) fn begin(&mut self) {
        let follows = self.oracle.as_ref().is_some_and(|it| it.is_in_pass());
        (self.start, self.context) = (Some(self.mark()), Context { follows, ..Context::default() });
        self.origin = self.origin.or(self.start);
        let mut frame: Frame = self.query.iter().copied().map(Some).collect();
        frame.resize(self.asked.slots, None);
        let answer = self.then(Task::Answer, Proof::ROOT, Next(0));
        let check = self.then(Task::Check, Proof::ROOT, answer);
        let body = self.instantiate(&self.asked.body.clone(), &mut frame, false);
        let start = self.prove_all(&body, Proof::ROOT, check);
        self.or_else(start);
    }

    /// The next answer that differs from all before it in its bindings or its model.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Answer>, Failure> {
        self.budget = budget.clone();
        let result = pulse::within(budget, || self.run());
        if let Err(Failure::Stopped(_)) = result {
            let node = self.goals.last().map_or(Proof::ROOT, |it| it.parent);
            self.warn(Span::NONE, node, "the search was stopped");
        }
        if !matches!(result, Ok(Some(_))) {
            self.doubts.publish();
        }
        result
    }

    fn run(&mut self) -> Result<Option<Answer>, Failure> {
        let mut outcome = Err(Halt::Fail);
        self.budget.check()?;
        self.schedule.note_progress(self.effort());
        loop {
            pulse::check()?;
            let Next(position) = match outcome {
                Ok(next) => next,
                Err(Halt::Error(failure)) => return Err(failure),
                Err(Halt::Fail) => match self.choices.pop() {
                    Some((mark, next)) => {
                        self.undo(mark);
                        next
                    }
                    None if self.start_next_pass()? => continue,
                    None if !self.is_complete() && self.consult(true)? => continue,
                    None => return Ok(None),
                },
            };
            let Goal { task, parent, next, context } = self.goals[position as usize].clone();
            if self.steps.is_multiple_of(STEPS_PER_POLL) {
                self.poll(parent)?;
                if self.schedule.is_due(self.effort()) && self.consult(false)? {
                    (outcome, self.steps) = (Err(Halt::Fail), self.steps + 1);
                    continue;
                }
            }
            (self.context, self.steps) = (context, self.steps + 1);
            if matches!(task, Task::Answer)
                && let Some(answer) = self.answer()
            {
                return Ok(pulse::check().map(|()| Some(answer))?);
            }
            outcome = self.perform(task, parent, next);
            while let Ok(next) = outcome
                && let Some(literal) = self.constraints.woken.pop()
            {
                outcome = Ok(self.then(Task::Resume(literal), parent, next));
            }
        }
    }

    fn start_next_pass(&mut self) -> Result<bool, Failure> {
        let has_next = self.oracle.as_mut().map_or(Ok(false), |it| it.next_pass(&self.budget))?;
        if has_next {
            self.return_to_start();
        }
        Ok(has_next)
    }

    fn return_to_start(&mut self) {
        self.start.into_iter().for_each(|it| self.undo(it));
        self.begin();
    }

    /// Drops the derivation and all its choices, and starts the pass anew.
    pub(super) fn start_again(&mut self) {
        (self.choices, self.bags, self.memo, self.blame) = Default::default();
        self.return_to_start();
    }

    fn perform(&mut self, task: Task, parent: NodeId, next: Next) -> Outcome {
        match task {
            Task::Prove(literal) => self.prove(literal, parent, next),
            Task::Resume(literal) => self.prove_now(literal, parent, next),
            Task::Resolve(rule) => self.resolve(parent, rule, next),
            Task::Look(literal, rows, row) => self.look(literal, rows, row, parent, next),
            Task::Leave => self.leave(parent, next),
            Task::Deny(denial) => self.deny(denial.to_vec(), parent, next),
            Task::Unfold { denial, position, rule, origin } => {
                self.unfold(denial, position, rule, origin, parent, next)
            }
            Task::Tabulate { denial, position, rows, row } => {
                Ok(self.tabulate(denial, position, rows, row, parent, next))
            }
            Task::Choose(literals) => {
                let (&first, others) = literals.split_first().ok_or(Halt::Fail)?;
                if !others.is_empty() {
                    self.or_do(Task::Choose(others.into()), parent, next);
                }
                Ok(self.then(Task::Prove(first), parent, next))
            }
            Task::Cover(region) => self.cover(&region, parent, next),
            Task::Commit(entry) => self.commit(entry, parent, next),
            Task::Retry { entry, end, since } => self.retry(entry, end, since),
            Task::Exhausted { atom, doubts } => {
                self.memo.fail(atom, doubts);
                Err(Halt::Fail)
            }
            Task::Doubt(span, cause) => Err(self.doubt(span, parent, cause)),
            Task::Collect(term) => Err(self.collect(term, parent)),
            Task::Deliver(list) => self.deliver(list, parent, next),
            Task::Admit(candidates, position, list) => {
                self.admit(candidates, position, list, parent, next)
            }
            Task::Check => Ok(self.check(next)),
            Task::Answer => Err(Halt::Fail),
        }
    }

    fn check(&mut self, next: Next) -> Next {
        let rules = self.rules;
        if rules.denials.is_empty() {
            return next;
        }
        let literal = Literal::new(Call::True, Cell::Atom("o_nmr_check".into()));
        let node = self.proof.add(literal, Basis::Check, Proof::ROOT, 0);
        rules.denials.iter().rfold(next, |next, denial| {
            let body =
                self.instantiate(&denial.body, &mut Frame::from_elem(None, denial.slots), true);
            self.then(Task::Deny(body.into()), node, next)
        })
    }

    fn poll(&self, node: NodeId) -> Result<(), Failure> {
        self.budget.check()?;
        if self.terms.size() + self.goals.len() + 2 * self.proof.nodes.len() > MAX_SIZE {
            Err(self.limit(
                self.proof.node(node).literal.call,
                &format!("holds more than {MAX_SIZE} terms and goals"),
            ))
        } else if self.steps >= self.tuning.most_steps {
            Err(self.limit(Call::True, "has too many steps"))
        } else {
            Ok(())
        }
    }

    pub(super) fn mark(&self) -> Mark {
        let [goals, unfoldings, premises, conditions] =
            [self.goals.len(), self.unfoldings.len(), self.premises.len(), self.conditions.len()]
                .map(|it| it as u32);
        let (terms, constraints, proof) =
            (self.terms.mark(), self.constraints.mark(), self.proof.mark());
        let assumptions = self.oracle.as_ref().map_or(0, |it| it.mark());
        Mark { terms, constraints, proof, goals, unfoldings, premises, conditions, assumptions }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.terms.undo(mark.terms);
        self.constraints.undo(mark.constraints);
        self.proof.undo(mark.proof);
        self.waste += self.goals.len().saturating_sub(mark.goals as usize) as u64;
        self.goals.truncate(mark.goals as usize);
        self.unfoldings.truncate(mark.unfoldings as usize);
        self.premises.truncate(mark.premises as usize);
        self.conditions.truncate(mark.conditions as usize);
        self.oracle.iter_mut().for_each(|it| it.undo(mark.assumptions));
    }

    /// Returns the list of goals that starts with `task` and goes on with `next`.
    pub(super) fn then(&mut self, task: Task, parent: NodeId, next: Next) -> Next {
        self.goals.push(Goal { task, parent, next, context: self.context });
        Next(self.goals.len() as u32 - 1)
    }

    /// Leaves a choice: if all that is done from now on fails, the search backtracks to this state
    /// and goes on with `alternative`.
    pub(super) fn or_else(&mut self, alternative: Next) {
        self.choices.push((self.mark(), alternative));
    }

    pub(super) fn or_do(&mut self, task: Task, parent: NodeId, next: Next) {
        let alternative = self.then(task, parent, next);
        self.or_else(alternative);
    }

    pub(super) fn prove_all(&mut self, literals: &[Literal], parent: NodeId, next: Next) -> Next {
        literals.iter().rfold(next, |next, &literal| self.then(Task::Prove(literal), parent, next))
    }

    pub(super) fn instantiate(
        &mut self,
        body: &[Literal],
        frame: &mut Frame,
        universal: bool,
    ) -> Vec<Literal> {
        body.iter()
            .map(|&it| Literal { term: self.terms.instantiate(it.term, frame, universal), ..it })
            .collect()
    }

    /// Copies the literals, with fresh universal variables in place of their universal ones.
    pub(super) fn copy<'l>(
        &mut self,
        literals: impl IntoIterator<Item = &'l Literal>,
    ) -> Vec<Literal> {
        let mut renamed = FxHashMap::default();
        literals
            .into_iter()
            .map(|&it| Literal { term: self.terms.rename(it.term, &mut renamed, true), ..it })
            .collect()
    }

    /// Makes the literal `left = right`.
    pub(super) fn equal(&mut self, left: Cell, right: Cell) -> Literal {
        Literal::new(Call::Unify, self.terms.pair(left, right))
    }

    /// Unifies two terms, and wakes the constraints on the variables that this binds.
    pub(super) fn equate(&mut self, left: Cell, right: Cell) -> bool {
        let mark = self.terms.mark();
        self.terms.unify(left, right) && self.constraints.settle(mark, &mut self.terms)
    }
}
