//! Random programs against a direct evaluation of the reduct.

use fastrand::Rng;

use super::{Eliminations, models, settings};
use crate::base::budget::Budget;
use crate::base::module::{Atom, Body, External, Head, Literal, Module, Rule, Weight};
use crate::solve::Solver;

pub type Set = u128;

fn contains(set: Set, atom: Atom) -> bool {
    set >> atom.0 & 1 == 1
}

/// Positive literals are read in `subset`, and those under `not` in `model`.
pub fn holds(literal: Literal, subset: Set, model: Set) -> bool {
    let set = if literal.is_positive() { subset } else { model };
    contains(set, literal.atom()) != literal.is_negative()
}

fn satisfies_reduct(rule: Rule<'_>, subset: Set, model: Set) -> bool {
    let body = match rule.body {
        Body::Conjunction(literals) => literals.iter().all(|&l| holds(l, subset, model)),
        Body::AtLeast { bound, literals, weights } => {
            let terms = literals.iter().zip(weights).filter(|term| holds(*term.0, subset, model));
            terms.map(|term| term.1).sum::<Weight>() >= bound
        }
    };
    !body
        || match rule.head {
            Head::Disjunction(atoms) => atoms.iter().any(|&atom| contains(subset, atom)),
            Head::Choice(atoms) => atoms.iter().all(|&a| contains(subset, a) == contains(model, a)),
        }
}

#[derive(Default)]
pub struct Program {
    modules: Vec<Module>,
    externals: Vec<(Atom, External)>,
    pub atom_count: u32,
}

impl Program {
    fn is_stable(&self, model: Set) -> bool {
        let satisfies = |subset| {
            self.modules.iter().flat_map(Module::rules).all(|r| satisfies_reduct(r, subset, model))
        };
        let given: Set = self.externals.iter().map(|(atom, _)| 1 << atom.0).sum();
        let derived = model & !given;
        let smaller = std::iter::successors(Some(derived), |&s| (s > 0).then(|| (s - 1) & derived));
        self.externals.iter().all(|&(atom, value)| {
            value == External::Free || contains(model, atom) == (value == External::True)
        }) && satisfies(model)
            && !smaller.skip(1).any(|subset| satisfies(subset | model & given))
    }

    pub fn stable_models(&self) -> Vec<Set> {
        (0..1 << self.atom_count).filter(|&model| self.is_stable(model)).collect()
    }

    /// An external that can be given rules without closing a loop through an earlier module.
    fn unused_external(&self) -> Option<Atom> {
        let is_used = |atom| {
            self.modules.iter().flat_map(Module::rules).any(|rule| {
                let (Body::Conjunction(literals) | Body::AtLeast { literals, .. }) = rule.body;
                literals.contains(&Literal::positive(atom))
            })
        };
        let unused = |&&(atom, value): &&(Atom, _)| value != External::Released && !is_used(atom);
        self.externals.iter().find(unused).map(|external| external.0)
    }

    pub fn extend(&mut self, rng: &mut Rng, new_atoms: u32, style: Style) -> &Module {
        let first = self.atom_count;
        let adopted = self.unused_external().filter(|_| rng.bool());
        self.atom_count += new_atoms;
        let mut module = Module::default();
        module.atom_count = self.atom_count;
        let mut heads = Vec::new();
        for atom in (first..self.atom_count).map(Atom) {
            if rng.u32(..8) == 0 && !heads.is_empty() {
                module.externals.push((atom, external(rng)));
            } else {
                heads.push(atom);
            }
        }
        for _ in 0..rng.u32(new_atoms..=3 * new_atoms) {
            style.add_rule(rng, &heads, &mut module);
        }
        if let Some(atom) = adopted {
            self.externals.retain(|external| external.0 != atom);
            let body = [Literal::positive(heads[0])];
            module.add(Head::Disjunction(&[atom]), Body::Conjunction(&body));
            heads.push(atom);
            (0..3).for_each(|_| style.add_rule(rng, &heads, &mut module));
        }
        self.externals.extend(&module.externals);
        self.modules.push(module);
        &self.modules[self.modules.len() - 1]
    }
}

fn external(rng: &mut Rng) -> External {
    use External::{False, Free, Released, True};
    [Free, Free, Free, True, True, False, False, Released][rng.usize(..8)]
}

/// Percentages, drawn for each program so that every mix of constructs comes up.
#[derive(Clone, Copy)]
pub struct Style {
    positive: u32,
    weighted: u32,
    disjunctive: u32,
    choice: u32,
}

impl Style {
    pub fn new(rng: &mut Rng) -> Self {
        Self {
            positive: rng.u32(30..100),
            weighted: 25 * rng.u32(..3),
            disjunctive: 25 * rng.u32(..3),
            choice: rng.u32(10..50),
        }
    }

    pub fn literal(self, rng: &mut Rng, atom_count: u32) -> Literal {
        let atom = Atom(rng.u32(..atom_count));
        match (rng.u32(..100) < self.positive, rng.u32(..3)) {
            (true, _) => Literal::positive(atom),
            (false, 0) => Literal::doubly_negative(atom),
            (false, _) => Literal::negative(atom),
        }
    }

    fn add_rule(self, rng: &mut Rng, own: &[Atom], module: &mut Module) {
        let choice = rng.u32(..100) < self.choice;
        let head_count = if choice {
            rng.usize(1..=3)
        } else if rng.u32(..100) < self.disjunctive {
            [2, 2, 2, 3, 3, 9][rng.usize(..6)]
        } else {
            usize::from(rng.u32(..10) > 0)
        };
        let atoms: Vec<Atom> = (0..head_count).map(|_| own[rng.usize(..own.len())]).collect();
        let weighted = rng.u32(..100) < self.weighted;
        let len =
            if weighted { rng.usize(..8) } else { rng.usize(..=3).max(2 - head_count.min(2)) };
        let len = if (choice || head_count > 1) && rng.u32(..4) == 0 { 0 } else { len };
        let literals: Vec<_> = (0..len).map(|_| self.literal(rng, module.atom_count)).collect();
        let heaviest = [1, 1, 3, 9][rng.usize(..4)];
        let weights: Vec<Weight> = (0..len).map(|_| rng.i64(1..=heaviest)).collect();
        let bound = rng.i64(0..=weights.iter().sum::<Weight>() + 1);
        module.add(
            if choice { Head::Choice(&atoms) } else { Head::Disjunction(&atoms) },
            if weighted {
                Body::AtLeast { bound, literals: &literals, weights: &weights }
            } else {
                Body::Conjunction(&literals)
            },
        );
    }
}

pub fn with_assumptions(models: &[Set], assumptions: &[Literal]) -> Vec<Set> {
    let agrees = |&model: &Set| assumptions.iter().all(|&literal| holds(literal, model, model));
    models.iter().copied().filter(agrees).collect()
}

/// Compares a search that may be cut short with the models of the program.
fn check_search(solver: &mut Solver, program: &Program, all: &[Set], rng: &mut Rng, seed: u64) {
    let style = Style::new(rng);
    let assumptions: Vec<Literal> = (0..rng.usize(..8).saturating_sub(3))
        .map(|_| style.literal(rng, program.atom_count))
        .collect();
    let expected = with_assumptions(all, &assumptions);
    if rng.bool() {
        let some = models(solver, &assumptions, program.atom_count, 2);
        assert_eq!(some.len(), expected.len().min(2), "seed {seed}");
        assert!(some.iter().all(|model| expected.contains(model)), "seed {seed}");
    }
    assert_eq!(
        models(solver, &assumptions, program.atom_count, usize::MAX),
        expected,
        "seed {seed}"
    );
    if expected.is_empty() {
        let core = solver.core();
        assert!(core.iter().all(|literal| assumptions.contains(literal)), "seed {seed}");
        assert!(with_assumptions(all, &core).is_empty(), "seed {seed}");
    }
}

/// Returns how many models the program had in its stages.
fn check_program(
    seed: u64,
    module_count: u32,
    atoms_per_module: u32,
    eliminations: &mut Eliminations,
) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let style = Style::new(rng);
    let mut solvers: Vec<Solver> = settings().into_iter().map(Solver::new).collect();
    let mut program = Program::default();
    let mut total = 0;
    for _ in 0..module_count {
        let new_atoms = rng.u32(atoms_per_module.div_ceil(2)..=atoms_per_module);
        let module = program.extend(rng, new_atoms, style);
        solvers.iter_mut().for_each(|solver| solver.add(module, &Budget::default()).unwrap());
        for (atom, value) in &mut program.externals {
            if *value != External::Released && rng.u32(..3) == 0 {
                *value = external(rng);
                solvers.iter_mut().for_each(|solver| solver.set_external(*atom, *value));
            }
        }
        let all = program.stable_models();
        solvers.iter_mut().for_each(|solver| check_search(solver, &program, &all, rng, seed));
        total += all.len();
    }
    solvers.iter().for_each(|solver| eliminations.add(solver));
    total
}

#[test]
fn one_module_has_the_models_of_the_definition() {
    let mut eliminations = Eliminations::default();
    let total: usize = (0..3000).map(|seed| check_program(seed, 1, 9, &mut eliminations)).sum();
    eliminations.assert_at_least(1000);
    assert!(total > 6000, "only {total} models");
}

#[test]
fn growing_programs_have_the_models_of_the_definition() {
    let mut eliminations = Eliminations::default();
    let total: usize = (0..1500).map(|seed| check_program(seed, 3, 4, &mut eliminations)).sum();
    eliminations.assert_at_least(1000);
    assert!(total > 6000, "only {total} models");
}

/// These programs are too large for brute force, but large enough for long conflicts. Debug builds
/// check each model.
#[test]
fn all_settings_agree_on_larger_programs() {
    let mut conflicts = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let style = Style::new(rng);
        let mut program = Program::default();
        let module = program.extend(rng, 30, style);
        let mut results = settings().into_iter().map(|options| {
            let mut solver = Solver::new(options);
            solver.add(module, &Budget::default()).unwrap();
            let found = models(&mut solver, &[], 30, 100);
            conflicts += solver.statistics().conflicts;
            (found.len() < 100).then_some(found)
        });
        let first = results.next();
        assert!(results.all(|other| Some(other) == first), "seed {seed}");
    }
    assert!(conflicts > 3000, "only {conflicts} conflicts");
}
