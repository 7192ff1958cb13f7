//! Puts a goal off until a later goal of the same body has bound its variables.
//!
//! No answer depends on the order of goals. But a negative literal is far cheaper to prove when it
//! is ground, and arithmetic such as `X < 3` can only be proved then.

use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::NodeId;
use super::task::{Next, Task};
use super::terms::{Cell, Var};
use smallvec::SmallVec;

/// A goal moves past at most this many others.
const MAX_PASSED: usize = 16;

type Siblings = SmallVec<[(Task, Next); 4]>;

impl Search<'_> {
    /// The goals that follow in the same body, each with what follows it. They end before a goal
    /// whose result depends on what is bound, as that of `findall` does. A disjunction may hold such
    /// a goal, so it ends them too, unless `with_disjunctions` is set.
    fn siblings(
        &self,
        parent: NodeId,
        mut next: Next,
        with_disjunctions: bool,
    ) -> impl Iterator<Item = (Literal, &Task, Next)> {
        let advance = move || {
            let goal = &self.goals[next.0 as usize];
            let (Task::Prove(literal) | Task::Resume(literal)) = goal.task else { return None };
            next = goal.next;
            let looks = match literal.call {
                Call::FindAll | Call::Goal | Call::Infimum | Call::Supremum => true,
                Call::Or => !with_disjunctions,
                _ => false,
            };
            (goal.parent == parent && !looks).then_some((literal, &goal.task, next))
        };
        std::iter::from_fn(advance).take(MAX_PASSED)
    }

    fn may_bind(&self, goal: Literal, variables: &[Var]) -> bool {
        !goal.negated
            && (goal.predicate().is_some() || matches!(goal.call, Call::Unify | Call::Or))
            && self.terms.any_variable(goal.term, &mut |it| variables.contains(&it))
    }

    fn behind(&mut self, passed: Siblings, task: Task, parent: NodeId) -> Option<Next> {
        let last = self.then(task, parent, passed.last()?.1);
        Some(passed.into_iter().rfold(last, |next, (task, _)| self.then(task, parent, next)))
    }

    /// Moves the literal behind the first goal that may bind a variable of `needed`. With
    /// `is_optional`, it passes no goal that might run for ever without it.
    pub(super) fn postpone(
        &mut self,
        literal: Literal,
        needed: Cell,
        is_optional: bool,
        parent: NodeId,
        next: Next,
    ) -> Option<Next> {
        let (variables, mut passed) = (self.terms.variables_in(needed), Siblings::new());
        let mut is_found = false;
        for (sibling, task, rest) in self.siblings(parent, next, false) {
            let may_run_on = |it| {
                let ends =
                    self.rules.traits(it).is_bounded || literal.negated && self.is_tabled(it);
                !(sibling.negated || ends)
            };
            if is_optional && sibling.predicate().is_some_and(may_run_on) {
                break;
            }
            passed.push((task.clone(), rest));
            is_found = self.may_bind(sibling, &variables);
            if is_found {
                break;
            }
        }
        is_found.then(|| self.behind(passed, Task::Prove(literal), parent))?
    }

    /// Moves arithmetic that would otherwise be given up behind the next goal with one of its
    /// variables, even past a disjunction.
    pub(super) fn postpone_once_more(
        &mut self,
        literal: Literal,
        needed: Cell,
        parent: NodeId,
        next: Next,
    ) -> Option<Next> {
        let (variables, mut passed) = (self.terms.variables_in(needed), Siblings::new());
        let is_found = self.siblings(parent, next, true).any(|(sibling, task, rest)| {
            passed.push((task.clone(), rest));
            self.may_bind(sibling, &variables)
        });
        is_found.then(|| self.behind(passed, Task::Resume(literal), parent))?
    }

    /// Moves the proof of a literal that is known to hold behind the other goals of its body, which
    /// may yet fail.
    pub(super) fn leave_for_last(
        &mut self,
        literal: Literal,
        parent: NodeId,
        next: Next,
    ) -> Option<Next> {
        let passed = self
            .siblings(parent, next, false)
            .map(|(_, task, rest)| (task.clone(), rest))
            .collect();
        self.behind(passed, Task::Resume(literal), parent)
    }
}
