//! When to ground, and how the search starts again with the result.

use super::evaluate::{Evaluator, cell_of};
use super::translate::{Role, Translation, role_of, translate};
use super::{Coverage, Oracle, Rows, Status, Table};
use crate::asp;
use crate::asp::ground::{self, Grounder};
use crate::base::module::Module;
use crate::base::source::Failure;
use crate::base::term::Value;
use crate::scasp::engine::answer::MAX_REMEMBERED;
use crate::scasp::engine::call::signed;
use crate::scasp::engine::literal::Predicate;
use crate::scasp::engine::machine::Search;
use crate::scasp::engine::terms::{Cell, Terms};
use crate::solve::{self, Solver};
use rustc_hash::FxHashMap;

/// The ground program may have this many atoms for each step that the search has taken.
const ATOMS_PER_STEP: u64 = 2;
const JOINS_PER_ATOM: u64 = 20;

/// A search that ends in doubt may ground this many atoms, however short it was.
const ATOMS_IN_DOUBT: u64 = 200_000;
const MAX_ATOMS: u64 = 5_000_000;

/// After an attempt that was too small, the search waits this many times as long.
const GROWTH: u64 = 4;

/// Of the steps that backtracking has not thrown away, this many count towards grounding.
const MAX_STRAIGHT_STEPS: u64 = 100_000;

pub struct Schedule {
    /// How many steps without an answer the search takes before it next grounds, if it ever does.
    patience: Option<u64>,
    /// The step of the last answer.
    progress: u64,
    /// The size of the stored program.
    size: u64,
    /// Whether the rules that may build terms without end have been left out already.
    was_careful: bool,
    /// Whether a doubt has led to an attempt.
    was_in_doubt: bool,
}

impl Schedule {
    pub fn new(patience: Option<u64>, size: usize) -> Self {
        let patience = patience.map(|it| if it == 0 { 0 } else { it + size as u64 });
        Self { patience, progress: 0, size: size as u64, was_careful: false, was_in_doubt: false }
    }

    pub fn note_progress(&mut self, step: u64) {
        self.progress = step;
    }

    pub fn is_due(&self, step: u64) -> bool {
        self.patience.is_some_and(|it| step - self.progress >= it)
    }
}

/// A ground program, with the translation that it came from.
struct Ground {
    grounder: Grounder,
    module: Module,
    coverage: Vec<Coverage>,
    has_true_ranks: bool,
}

impl Search<'_> {
    /// The steps that count towards grounding. A long derivation that never backtracks is a plain
    /// computation, which the solver would only repeat.
    pub(in crate::scasp::engine) fn effort(&self) -> u64 {
        self.steps.min(self.waste + MAX_STRAIGHT_STEPS)
    }

    /// Tries to ground the program. Returns true if that has worked, and the search starts again.
    pub(in crate::scasp::engine) fn consult(&mut self, is_in_doubt: bool) -> Result<bool, Failure> {
        let Some(patience) = self.schedule.patience.filter(|_| !self.schedule.was_in_doubt) else {
            return Ok(false);
        };
        let earned = (ATOMS_PER_STEP * self.effort()).max(if is_in_doubt || patience == 0 {
            ATOMS_IN_DOUBT
        } else {
            0
        });
        let atoms = earned.min(MAX_ATOMS) + self.schedule.size;
        // Starting again would repeat the answers that are not remembered.
        let is_last = earned >= MAX_ATOMS || is_in_doubt || self.given.len() >= MAX_REMEMBERED;
        self.schedule.patience =
            (!is_last).then(|| GROWTH * patience.max(self.effort()).max(1_000));
        self.schedule.was_in_doubt = is_in_doubt;
        if self.given.len() >= MAX_REMEMBERED {
            return Ok(false);
        }
        let bold = translate(self.rules, &self.terms, &self.asked, true);
        let may_be_endless = bold.as_ref().is_some_and(|it| it.may_be_endless);
        let mut ground = self.ground(bold, atoms)?;
        if ground.is_some() {
            self.schedule.patience = None;
        } else if may_be_endless && !self.schedule.was_careful {
            ground = self.ground(translate(self.rules, &self.terms, &self.asked, false), atoms)?;
            self.schedule.was_careful = ground.is_some();
        }
        match ground {
            Some(ground) if self.is_useful(&ground) => self.start_with(ground).map(|()| true),
            _ => Ok(false),
        }
    }

    fn ground(
        &self,
        translation: Option<Translation>,
        atoms: u64,
    ) -> Result<Option<Ground>, Failure> {
        let Some(Translation { program, evaluator, coverage, has_true_ranks, .. }) = translation
        else {
            return Ok(None);
        };
        let ground = self.run_grounder(&program, evaluator, atoms)?;
        Ok(ground.map(|(grounder, module)| Ground { grounder, module, coverage, has_true_ranks }))
    }

    /// Returns `None` if the program has more than this many atoms, or cannot be grounded.
    pub(super) fn run_grounder(
        &self,
        program: &asp::Program,
        evaluator: Evaluator,
        atoms: u64,
    ) -> Result<Option<(Grounder, Module)>, Failure> {
        let mut options = ground::Options::default();
        (options.limits.atoms, options.limits.words) = (atoms as usize, 50 * atoms as usize);
        options.limits.joins = JOINS_PER_ATOM * atoms;
        let ground =
            Grounder::new(program, options, Box::new(evaluator)).and_then(|mut grounder| {
                let module = grounder.ground(&[("base".into(), Vec::new())], &self.budget)?;
                Ok((grounder, module))
            });
        match ground {
            Ok(ground) => Ok(Some(ground)),
            Err(stopped @ Failure::Stopped(_)) => Err(stopped),
            Err(_) => Ok(None),
        }
    }

    /// Whether the ground program says anything that the search would be slow to find out.
    fn is_useful(&self, ground: &Ground) -> bool {
        let mut pairs = self.rules.definitions.iter().zip(&ground.coverage);
        pairs.any(|(it, &coverage)| match coverage {
            Coverage::Nothing => false,
            Coverage::Wanted => !it.traits.is_stratified && ground.module.atom_count > 0,
            Coverage::All | Coverage::Facts => !it.traits.is_stratified || it.traits.is_recursive,
        }) || ground.module.rules().any(|it| it.head == crate::base::module::Head::Disjunction(&[]))
    }

    fn start_with(&mut self, ground: Ground) -> Result<(), Failure> {
        self.oracle = None;
        self.origin.into_iter().for_each(|it| self.undo(it));
        (self.choices, self.bags, self.memo, self.blame) = Default::default();
        (self.doubts.open, self.doubts.is_tainted) = (Vec::new(), false);
        let mut oracle = self.read_atoms(&ground);
        oracle.solver.add(&ground.module, &self.budget)?;
        (oracle.module, oracle.pass) = (
            ground.module,
            (ground.has_true_ranks && self.tuning.jumps_back).then(Default::default),
        );
        if oracle.solve(&self.budget)? {
            self.oracle = Some(oracle.into());
            self.begin();
        }
        self.schedule.note_progress(self.effort());
        Ok(())
    }

    fn read_atoms(&mut self, Ground { grounder, coverage, .. }: &Ground) -> Oracle {
        let (atoms, wanted, tables, assumptions, claims, model, ranks, module) = Default::default();
        let (solver, coverage) = (Solver::new(solve::Options::default()), coverage.clone());
        let mut oracle = Oracle {
            coverage,
            atoms,
            wanted,
            tables,
            solver,
            assumptions,
            claims,
            model,
            ranks,
            module,
            pass: None,
        };
        let is_tabled = |&index: &usize| {
            self.rules.definitions[index].traits.is_recursive
                && matches!(oracle.coverage[index], Coverage::All | Coverage::Facts)
        };
        let mut rows: FxHashMap<_, _> = (0..oracle.coverage.len())
            .filter(is_tabled)
            .map(|it| (Predicate(it as u32), Vec::new()))
            .collect();
        for (rank, &(symbol, literal)) in (0..).zip(grounder.shown()) {
            let Value::Function { name, arguments, .. } = grounder.value(symbol) else { continue };
            let (Some((role, predicate)), mark) = (role_of(name), self.terms.mark()) else {
                continue;
            };
            let name = self.rules.definitions[predicate.index()].signature.name;
            let atom = cell_of(&Value::function(name, arguments), &mut self.terms);
            let key = signed(self.pattern(atom).0, predicate, false);
            match (role, rows.get_mut(&predicate)) {
                (Role::Wanted, _) => _ = oracle.wanted.insert(key),
                (_, rows) => {
                    oracle.atoms.insert(
                        key,
                        (literal.map_or(Status::Known(true), |it| Status::Open(it.atom())), rank),
                    );
                    if let Some(rows) = rows {
                        rows.push(atom);
                        continue;
                    }
                }
            }
            self.terms.undo(mark);
        }
        oracle.tables = rows
            .into_iter()
            .map(|(predicate, rows)| (predicate, Table::new(rows, &self.terms)))
            .collect();
        oracle
    }
}

impl Table {
    fn new(rows: Vec<Cell>, terms: &Terms) -> Self {
        let mut keyed: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &row in &rows {
            for (position, &argument) in terms.arguments(row).iter().enumerate() {
                keyed.entry((position, terms.hash(argument, &mut |_| 0))).or_default().push(row);
            }
        }
        Self {
            all: rows.into(),
            keyed: keyed.into_iter().map(|(key, rows)| (key, Rows::from(rows))).collect(),
        }
    }
}
