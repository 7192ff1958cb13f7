//! Asks our own grounder and solver about the part of the program that can be grounded.
//!
//! `translate` makes a ground program such that each stable model of the whole program agrees with
//! one of its stable models. So claims that the solver refutes can be part of no answer. The search
//! still makes every proof itself, and an answer never depends on the solver being right that
//! something is possible.
//!
//! To *follow* a model of the solver needs no search. So the query is answered in passes, one for each
//! model, and the next model must differ in an atom that the pass has looked at. A pass with no answer
//! shows that the ground program leaves out too much. From then on each ground literal follows the
//! last model first, and its other proofs cost a call of the solver for each claim that disagrees.
//!
//! Grounding may cost more than the whole search, so it starts only when the search is slow or in
//! doubt, and its size is bounded by the search's own work.

mod consult;
mod evaluate;
mod ranks;
mod relation;
mod translate;

pub use consult::Schedule;
pub use relation::Relations;

use super::call::signed;
use super::literal::{Literal, Predicate};
use super::machine::Search;
use super::proof::NodeId;
use super::task::{Denial, Halt, Next, Outcome, Task, require};
use super::terms::Cell;
use crate::base::budget::{Budget, Stop};
use crate::base::module::{self, Atom, Body, Head, Module};
use crate::solve::Solver;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::sync::Arc;

/// Some of the atoms that a predicate may have, in the order in which they were derived.
pub type Rows = Arc<[Cell]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Known(bool),
    /// The solver decides.
    Open(Atom),
}

/// How much the ground program says of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coverage {
    Nothing,
    /// It has the atoms that some rule asks for.
    Wanted,
    /// It has all atoms that can hold.
    All,
    /// It has all atoms that hold, as facts.
    Facts,
}

#[derive(Default)]
struct Table {
    all: Rows,
    /// The rows by the position and the hash of an argument.
    keyed: FxHashMap<(usize, u64), Rows>,
}

pub struct Oracle {
    coverage: Vec<Coverage>,
    /// Each atom that can hold, by the hash of its positive literal, with its rank in the order of derivation.
    atoms: FxHashMap<u64, (Status, u32)>,
    wanted: FxHashSet<u64>,
    /// The recursive predicates whose atoms are all known have a table each.
    tables: FxHashMap<Predicate, Table>,
    solver: Solver,
    /// The ground claims so far, and the node of each.
    assumptions: Vec<module::Literal>,
    claims: Vec<NodeId>,
    /// A stable model in which all the assumptions hold.
    model: Vec<bool>,
    /// The ranks of the atoms in that model, once they have been needed.
    ranks: OnceCell<Vec<u32>>,
    module: Module,
    /// The pass that is under way, if the query is answered in passes.
    pass: Option<Pass>,
}

#[derive(Default)]
struct Pass {
    /// The atoms whose values have mattered.
    seen: FxHashSet<Atom>,
    is_fruitful: bool,
}

impl Oracle {
    pub fn mark(&self) -> u32 {
        self.assumptions.len() as u32
    }

    pub fn undo(&mut self, mark: u32) {
        self.assumptions.truncate(mark as usize);
        self.claims.truncate(mark as usize);
    }

    fn status(&self, predicate: Predicate, pattern: u64) -> Option<(Status, u32)> {
        let key = signed(pattern, predicate, false);
        let is_covered = match self.coverage[predicate.index()] {
            Coverage::Nothing => false,
            Coverage::Wanted => self.wanted.contains(&key),
            Coverage::All | Coverage::Facts => true,
        };
        is_covered.then(|| self.atoms.get(&key).copied().unwrap_or((Status::Known(false), 0)))
    }

    fn holds(&mut self, atom: Atom) -> bool {
        self.pass.iter_mut().for_each(|it| _ = it.seen.insert(atom));
        self.model[atom.index()]
    }

    pub fn is_in_pass(&self) -> bool {
        self.pass.is_some()
    }

    /// Records that the search has reached an answer, even if it is one that was given before.
    pub fn note_answer(&mut self) {
        self.pass.iter_mut().for_each(|it| it.is_fruitful = true);
    }

    /// Ends the pass. Returns false if there was none, or if no model is left.
    pub fn next_pass(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let Some(Pass { seen, is_fruitful }) = self.pass.take() else { return Ok(false) };
        if !is_fruitful {
            return Ok(!seen.is_empty());
        }
        let literal = |it: Atom| {
            if self.model[it.index()] {
                module::Literal::positive(it)
            } else {
                module::Literal::negative(it)
            }
        };
        let mut literals: Vec<_> = seen.into_iter().map(literal).collect();
        literals.sort_unstable();
        let mut block = Module::default();
        block.atom_count = self.module.atom_count;
        block.add(Head::Disjunction(&[]), Body::Conjunction(&literals));
        self.undo(0);
        self.solver.add(&block, budget)?;
        let has_model = self.solve(budget)?;
        self.pass = has_model.then(Pass::default);
        Ok(has_model)
    }

    /// Looks for a model of the assumptions, and keeps it.
    fn solve(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let atoms = 0..self.solver.atom_count();
        let mut search = self.solver.search(&self.assumptions);
        let Some(model) = search.next(budget)? else { return Ok(false) };
        self.model = atoms.map(|it| model.holds(module::Literal::positive(Atom(it)))).collect();
        self.ranks.take();
        Ok(true)
    }
}

impl Search<'_> {
    fn status(&self, literal: Literal) -> Option<(Status, u32)> {
        let (oracle, predicate) = self.oracle.as_ref().zip(literal.predicate())?;
        let (pattern, is_ground) = self.pattern(literal.term);
        oracle
            .status(predicate, pattern)
            .filter(|_| is_ground && !self.terms.has_solved(literal.term))
    }

    /// Fails if a ground literal is known to be false. Says whether it is a recursive atom that is
    /// known to have a proof.
    pub(super) fn is_certain(
        &mut self,
        predicate: Predicate,
        literal: Literal,
        pattern: u64,
        parent: NodeId,
    ) -> Result<bool, Halt> {
        let Some(oracle) = self.oracle.as_ref().filter(|_| !self.terms.has_solved(literal.term))
        else {
            return Ok(false);
        };
        let Some((Status::Known(holds), rank)) = oracle.status(predicate, pattern) else {
            return Ok(false);
        };
        require(holds != literal.negated)?;
        let is_certain = holds
            && self.bags.is_empty()
            && oracle.coverage[predicate.index()] == Coverage::Facts
            && oracle.tables.contains_key(&predicate);
        // The grounder has derived each atom from earlier ones, so a proof needs no later ones.
        let above = self.proof.node(parent).literal;
        if is_certain && (above.call, above.negated) == (literal.call, false) {
            require(self.status(above).is_none_or(|it| rank < it.1))?;
        }
        Ok(is_certain)
    }

    /// Whether a literal holds in the solver's model.
    pub(super) fn is_expected(&self, literal: Literal) -> bool {
        self.oracle.as_ref().zip(self.status(literal)).is_some_and(|(oracle, (status, _))| {
            match status {
                Status::Known(holds) => holds != literal.negated,
                Status::Open(atom) => oracle.model[atom.index()] != literal.negated,
            }
        })
    }

    /// Whether the model of a pass has fixed the node's literal, and how it may be proved. Such a claim
    /// restricts no later goal of the pass.
    pub(super) fn is_settled(&self, id: NodeId) -> bool {
        let node = self.proof.node(id);
        let can_loop = !node.literal.negated
            && node.literal.predicate().is_some_and(|it| self.rules.traits(it).supports_itself);
        self.oracle.as_ref().is_some_and(|it| it.is_in_pass())
            && self.bags.is_empty()
            && !self.rules.has_unknown_goals
            && !(can_loop && node.is_open)
            && self.status(node.literal).is_some_and(|it| it.0 != Status::Known(true) || !can_loop)
    }

    /// Whether the claim of this node can be proved by following the solver's model.
    pub(super) fn can_follow(&self, node: NodeId) -> bool {
        self.oracle.as_ref().is_some_and(|it| it.pass.is_none() && it.claims.last() == Some(&node))
            && self.tuning.jumps_back
    }

    /// While the model is followed, fails for a ground literal that is false there, or that was not
    /// derived before the atom which it is to support.
    pub(super) fn follow(&mut self, literal: Literal, parent: NodeId) -> Result<(), Halt> {
        let Some(((Status::Open(atom), _), oracle)) =
            self.status(literal).zip(self.oracle.as_mut())
        else {
            return Ok(());
        };
        require(oracle.holds(atom) != literal.negated)?;
        let Some(oracle) = &self.oracle else { return Ok(()) };
        let above = self.proof.node(parent).literal;
        let can_loop = |it: Literal| {
            !it.negated && it.predicate().is_some_and(|it| self.rules.traits(it).supports_itself)
        };
        match self.status(above).filter(|_| can_loop(above) && can_loop(literal)) {
            Some((Status::Open(supported), _)) => {
                let ranks =
                    oracle.ranks.get_or_init(|| ranks::ranks(&oracle.module, &oracle.model));
                require(ranks[atom.index()] < ranks[supported.index()])
            }
            // A fact rests on facts alone.
            Some(_) => Err(Halt::Fail),
            None => Ok(()),
        }
    }

    /// Tells the solver of a ground claim, and fails if no stable model agrees with the claims.
    /// Returns false if the solver does not know the atom.
    pub(super) fn assume(&mut self, node: NodeId) -> Result<bool, Halt> {
        let literal = self.proof.node(node).literal;
        let Some(((status, _), oracle)) = self.status(literal).zip(self.oracle.as_mut()) else {
            return Ok(false);
        };
        let atom = match status {
            Status::Known(holds) => return require(holds != literal.negated).map(|()| true),
            Status::Open(atom) => atom,
        };
        oracle.assumptions.push(if literal.negated {
            module::Literal::negative(atom)
        } else {
            module::Literal::positive(atom)
        });
        oracle.claims.push(node);
        if oracle.holds(atom) != literal.negated {
            return Ok(true);
        }
        require(!self.context.follows && oracle.pass.is_none())?;
        if oracle.solve(&self.budget).map_err(|it| Halt::Error(it.into()))? {
            return Ok(true);
        }
        // The core lists its literals in the order of the assumptions.
        let mut core = oracle.solver.core().into_iter().peekable();
        for (assumption, &claim) in oracle.assumptions.iter().zip(&oracle.claims) {
            if core.next_if_eq(assumption).is_some() {
                self.blame.node(claim);
            }
        }
        Err(Halt::Fail)
    }

    pub(super) fn is_tabled(&self, predicate: Predicate) -> bool {
        self.oracle.as_ref().is_some_and(|it| it.tables.contains_key(&predicate))
    }

    /// The atoms that may unify with this one, if its predicate has a table.
    pub(super) fn rows(&self, predicate: Predicate, atom: Cell) -> Option<Rows> {
        let table = self.oracle.as_ref()?.tables.get(&predicate)?;
        let keyed =
            self.terms.arguments(atom).iter().enumerate().filter_map(|(position, &argument)| {
                let (hash, is_ground) = self.pattern(argument);
                (is_ground && !self.terms.has_solved(argument))
                    .then(|| table.keyed.get(&(position, hash)).cloned().unwrap_or_default())
            });
        Some(keyed.min_by_key(|it| it.len()).unwrap_or_else(|| table.all.clone()))
    }

    fn fitting_row(&self, atom: Cell, rows: &Rows, start: u32) -> Option<u32> {
        (start..rows.len() as u32).find(|&it| self.terms.may_unify(atom, rows[it as usize]))
    }

    /// Proves the literal for the first row from `start` on that fits, and leaves a choice for the others.
    pub(super) fn look(
        &mut self,
        literal: Literal,
        rows: Rows,
        start: u32,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let position = self.fitting_row(literal.term, &rows, start).ok_or(Halt::Fail)?;
        let row = rows[position as usize];
        if let Some(later) = self.fitting_row(literal.term, &rows, position + 1) {
            self.or_do(Task::Look(literal, rows, later), parent, next);
        }
        require(self.equate(literal.term, row))?;
        Ok(self.then(Task::Prove(Literal { term: row, ..literal }), parent, next))
    }

    /// Denies the denial with its literal at `position` equal to each row from `start` on.
    pub(super) fn tabulate(
        &mut self,
        denial: Denial,
        position: usize,
        rows: Rows,
        start: u32,
        parent: NodeId,
        next: Next,
    ) -> Next {
        let Some(row) = self.fitting_row(denial[position].term, &rows, start) else { return next };
        let equation = self.equal(denial[position].term, rows[row as usize]);
        let case = self.copy([&equation].into_iter().chain(&*denial));
        let next = self.then(Task::Tabulate { denial, position, rows, row: row + 1 }, parent, next);
        self.then(Task::Deny(case.into()), parent, next)
    }
}
