//! Encodes a theory as a script that grows step by step.
//!
//! The rules of a step derive only the constants that come with that step, so each step is
//! completed once and for all. Constants that a `Steps::History` rule derives are the exception:
//! their causes depend on the length, so they are completed with the query.

use super::constants::{Ground, GroundId, Key};
use super::expr::{Expr, Exprs};
use super::instances::Slot;
use super::script::Script;
use super::search::Task;
use super::tightness::{Atom, Dependencies};
use crate::asp::Program;
use crate::asp::script::{Access, Runtime, plain_scripts};
use crate::base::budget::Budget;
use crate::base::source::{Diagnostic, Failure, Span};
use crate::theory::formula::{Category, ConstantId, Formula, Query, Rule, SortId, Steps, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_TERMS: u64 = 10_000_000;

/// The state of the encoding. Its methods are spread over the files of this folder, by topic.
pub struct Encoder<'a> {
    pub theory: &'a Theory,
    query: &'a Query,
    pub exprs: Exprs,
    pub script: Script,
    pub constants: Vec<Ground>,
    pub index: FxHashMap<Key, GroundId>,
    /// How much of `MAX_CONSTANTS` has been used up.
    pub declared: u64,
    /// The sort of each numeric unknown.
    pub domains: FxHashMap<Expr, SortId>,
    /// The constants that are completed with the query.
    open: FxHashSet<ConstantId>,
    /// How many states are encoded.
    states: u32,
    /// The value of t, which in the query is the length.
    pub now: u32,
    /// The variables in scope.
    pub slots: Vec<Slot>,
    /// The atoms that the current body has read positively. The head will depend on them.
    pub reads: Vec<Atom>,
    pub dependencies: Dependencies,
    /// The place of the current rule, at which errors are reported.
    pub span: Span,
    pub budget: Budget,
    ticks: u32,
    access: Access,
    runtime: Option<Runtime>,
}

pub fn too_large(span: Span, limit: u64, things: &str) -> Failure {
    let message = format!("the script for the SMT solver would have more than {limit} {things}");
    Failure::Limit(Diagnostic::error(span, message).into())
}

impl<'a> Encoder<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        let (&Task { theory, query, .. }, access) = (task, task.access.clone());
        let heads = history_rules(theory, query).flat_map(|rule| rule.head.references());
        Self {
            theory,
            query,
            exprs: Exprs::new(),
            script: Script::new(),
            constants: Vec::new(),
            index: FxHashMap::default(),
            declared: 0,
            domains: FxHashMap::default(),
            open: heads.map(|it| it.constant).collect(),
            states: 0,
            now: 0,
            slots: Vec::new(),
            reads: Vec::new(),
            dependencies: Dependencies::default(),
            span: Span::NONE,
            budget: task.budget.clone(),
            ticks: 0,
            access,
            runtime: None,
        }
    }

    /// Encodes the steps up to `length` that have not been encoded yet.
    pub fn extend(&mut self, length: u32) -> Result<(), Failure> {
        if !self.theory.scripts.is_empty() {
            self.runtime()?;
        }
        while self.states <= length {
            self.budget.check()?;
            self.now = self.states;
            self.add_step()?;
            self.states += 1;
        }
        Ok(())
    }

    fn add_step(&mut self) -> Result<(), Failure> {
        let (first, before) = (self.constants.len(), self.now.checked_sub(1));
        self.declare_all(
            if before.is_some() { Category::Action } else { Category::Rigid },
            before,
        )?;
        self.declare_all(Category::Fluent, Some(self.now))?;
        let own = if before.is_some() { Steps::Transitions } else { Steps::Once };
        for rule in self.theory.rules.iter().filter(|it| [own, Steps::States].contains(&it.steps)) {
            self.add_rule(rule)?;
        }
        if before.is_some() {
            self.add_sums(first)?;
        }
        self.check_tightness()?;
        self.complete(first, false);
        Ok(())
    }

    /// Adds what holds only at the present length: the `Steps::History` rules and the query's
    /// items.
    pub fn add_query(&mut self) -> Result<(), Failure> {
        let lasting: Vec<_> = self.constants.iter().map(|it| it.supports.len()).collect();
        history_rules(self.theory, self.query).try_for_each(|rule| self.add_rule(rule))?;
        self.check_tightness()?;
        self.complete(0, true);
        self.constants.iter_mut().zip(lasting).for_each(|(it, count)| it.supports.truncate(count));
        for item in &self.query.items {
            self.span = item.span;
            self.add_implication(&item.formula, &Formula::TRUE, &Formula::TRUE, false)?;
        }
        Ok(())
    }

    /// Asserts that one of its supports holds, for each constant whose id is `first` or greater. If
    /// `open` is set this is done for the constants in `self.open`, and else for the others.
    fn complete(&mut self, first: GroundId, open: bool) {
        for id in first..self.constants.len() {
            let Ground { key, supports, .. } = &self.constants[id];
            if self.open.contains(&key.constant) == open && self.needs_cause(key) {
                let caused = self.exprs.or(supports.iter().copied());
                self.assert(caused);
            }
        }
    }

    pub fn assert(&mut self, expr: Expr) {
        self.script.assert(&self.exprs, expr);
    }

    /// Checks the size of the script and, now and then, the budget. Every loop that the input can
    /// make long must call this.
    pub fn tick(&mut self) -> Result<(), Failure> {
        if self.exprs.count() as u64 + self.script.assertions > MAX_TERMS {
            return Err(too_large(self.span, MAX_TERMS, "terms"));
        }
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(256) { Ok(self.budget.check()?) } else { Ok(()) }
    }

    /// Returns the Lua runtime. The first call starts it, and runs the description's scripts.
    pub fn runtime(&mut self) -> Result<Runtime, Failure> {
        if let Some(runtime) = &self.runtime {
            return Ok(runtime.clone());
        }
        let program = Program { statements: plain_scripts(&self.theory.scripts, true) };
        Ok(self.runtime.insert(Runtime::start(&program, &self.access, &self.budget)?).clone())
    }
}

fn history_rules<'a>(theory: &'a Theory, query: &'a Query) -> impl Iterator<Item = &'a Rule> {
    theory.rules.iter().filter(|rule| rule.steps == Steps::History).chain(&query.rules)
}
