//! The store of terms and variables. Backtracking cuts it back to an earlier size.

use super::functions;
use crate::base::term::{Name, deeper};
use crate::scasp::linear::Rational;
use crate::scasp::pulse;
use crate::scasp::syntax::Term;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A term in the store. A cell is cheap to copy, since large numbers and compounds are positions in
/// `Terms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Var(Var),
    /// A variable of a stored clause, by its number there.
    Slot(u32),
    /// A wildcard that matches every term. The disequality `X \= f(Any)` says that X is no `f(..)`
    /// at all.
    Any,
    Atom(Name),
    Integer(i64),
    /// A rational that is no small integer, by its position in the store.
    Number(u32),
    /// A rational that constraints have determined, in a program with floats. It also matches the
    /// float of its value, since `X #= 2.5` must agree with `p(2.5)` whichever comes first.
    Solved(u32),
    /// A float, as its bits.
    Float(u64),
    Compound(u32),
}

pub type Cells = SmallVec<[Cell; 6]>;

/// The value of each slot of a stored clause, or `None` where it has none yet.
pub type Frame = SmallVec<[Option<Cell>; 12]>;

pub static CONS: LazyLock<Name> = LazyLock::new(|| Name::lasting("[|]"));
pub static NIL: LazyLock<Name> = LazyLock::new(|| Name::lasting("[]"));
pub static PAIR: LazyLock<Name> = LazyLock::new(|| Name::lasting("="));

#[derive(Clone, Copy)]
struct Compound {
    name: Name,
    start: u32,
    arity: u32,
    /// The compound's hash, if it was ground when it was made.
    hash: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub value: Option<Cell>,
    /// The head of the variable's list in `Constraints::watches`, if any constraint watches it.
    pub watch: Option<u32>,
    /// Whether the variable stands for all values, within one denial.
    pub universal: bool,
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub variables: u32,
    compounds: u32,
    arguments: u32,
    numbers: u32,
    pub changes: u32,
}

#[derive(Clone, Default)]
pub struct Terms {
    variables: Vec<Variable>,
    compounds: Vec<Compound>,
    arguments: Vec<Cell>,
    numbers: Vec<Rational>,
    /// The trail: each changed variable, with its state before the change.
    changes: Vec<(Var, Variable)>,
    /// Whether a stored term has a float, or a function that gives one.
    pub has_floats: bool,
}

impl Terms {
    pub fn mark(&self) -> Mark {
        let [variables, compounds, arguments, numbers, changes] = [
            self.variables.len(),
            self.compounds.len(),
            self.arguments.len(),
            self.numbers.len(),
            self.changes.len(),
        ]
        .map(|count| count as u32);
        Mark { variables, compounds, arguments, numbers, changes }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (var, old) in self.changes.drain(mark.changes as usize..).rev() {
            self.variables[var.0 as usize] = old;
        }
        self.variables.truncate(mark.variables as usize);
        self.compounds.truncate(mark.compounds as usize);
        self.arguments.truncate(mark.arguments as usize);
        self.numbers.truncate(mark.numbers as usize);
    }

    pub fn size(&self) -> usize {
        self.variables.len() + self.compounds.len() + self.arguments.len() + self.changes.len()
    }

    pub fn changed_since(&self, changes: u32) -> impl Iterator<Item = Var> {
        self.changes[changes as usize..].iter().map(|change| change.0)
    }

    pub fn variable(&self, var: Var) -> &Variable {
        &self.variables[var.0 as usize]
    }

    /// Gives access to a variable after saving its state on the trail, so that backtracking
    /// restores it.
    pub fn change(&mut self, var: Var) -> &mut Variable {
        self.changes.push((var, *self.variable(var)));
        &mut self.variables[var.0 as usize]
    }

    pub fn fresh(&mut self, universal: bool) -> Cell {
        self.variables.push(Variable { value: None, watch: None, universal });
        Cell::Var(Var(self.variables.len() as u32 - 1))
    }

    /// Follows bindings until it reaches an unbound variable or a term that is no variable.
    #[inline]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while let Cell::Var(var) = cell
            && let Some(value) = self.variable(var).value
        {
            cell = value;
        }
        cell
    }

    pub fn number(&mut self, number: Rational) -> Cell {
        number.as_i64().map(Cell::Integer).unwrap_or_else(|| {
            self.numbers.push(number);
            Cell::Number(self.numbers.len() as u32 - 1)
        })
    }

    /// The cell for a value that constraints have determined.
    pub fn solved(&mut self, number: Rational) -> Cell {
        if !self.has_floats {
            return self.number(number);
        }
        self.numbers.push(number);
        Cell::Solved(self.numbers.len() as u32 - 1)
    }

    pub fn as_number(&self, cell: Cell) -> Option<Rational> {
        match cell {
            Cell::Integer(number) => Some(number.into()),
            Cell::Number(index) | Cell::Solved(index) => Some(self.numbers[index as usize].clone()),
            Cell::Float(bits) => Rational::from_f64(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn compound(&mut self, name: Name, arguments: &[Cell]) -> Cell {
        let (start, mut hash) = (self.arguments.len() as u32, Some(FxBuildHasher.hash_one(name)));
        for &argument in arguments {
            let argument = self.resolve(argument);
            hash = hash.and_then(|hash| Some(mix((hash, self.known_hash(argument)?))));
            self.arguments.push(argument);
        }
        self.compounds.push(Compound { name, start, arity: arguments.len() as u32, hash });
        Cell::Compound(self.compounds.len() as u32 - 1)
    }

    pub fn pair(&mut self, left: Cell, right: Cell) -> Cell {
        self.compound(*PAIR, &[left, right])
    }

    pub fn list(&mut self, items: impl DoubleEndedIterator<Item = Cell>, tail: Cell) -> Cell {
        items.rfold(tail, |tail, item| self.compound(*CONS, &[item, tail]))
    }

    /// The name and arguments of an atom or a compound.
    #[inline]
    pub fn parts(&self, cell: Cell) -> Option<(Name, &[Cell])> {
        match cell {
            Cell::Atom(name) => Some((name, &[])),
            Cell::Compound(index) => {
                let Compound { name, start, arity, .. } = self.compounds[index as usize];
                Some((name, &self.arguments[start as usize..][..arity as usize]))
            }
            _ => None,
        }
    }

    #[inline]
    pub fn arguments(&self, cell: Cell) -> &[Cell] {
        self.parts(cell).map_or(&[], |(_, arguments)| arguments)
    }

    /// The two arguments of a built-in that has two.
    pub fn sides(&self, cell: Cell) -> (Cell, Cell) {
        let arguments = self.arguments(cell);
        (self.resolve(arguments[0]), self.resolve(arguments[1]))
    }

    /// The hash of a term that is known to be ground without a look inside, and otherwise `None`.
    #[inline]
    pub fn known_hash(&self, cell: Cell) -> Option<u64> {
        match cell {
            Cell::Var(_) | Cell::Slot(_) | Cell::Any | Cell::Solved(_) => None,
            Cell::Compound(index) => self.compounds[index as usize].hash,
            Cell::Number(index) => Some(FxBuildHasher.hash_one(&self.numbers[index as usize])),
            _ => Some(FxBuildHasher.hash_one(cell)),
        }
    }

    /// Hashes a term so that different variables count as different terms.
    pub fn identity(&self, cell: Cell) -> u64 {
        self.hash(cell, &mut |it| it.0.into())
    }

    /// Hashes a term, with `of_variable` giving the hash of each unbound variable.
    pub fn hash(&self, cell: Cell, of_variable: &mut impl FnMut(Var) -> u64) -> u64 {
        let cell = self.resolve(cell);
        match (self.known_hash(cell), cell, self.parts(cell)) {
            (Some(hash), ..) => hash,
            (_, Cell::Var(var), _) => of_variable(var),
            (_, Cell::Solved(index), _) => {
                let number = &self.numbers[index as usize];
                let small = number.as_i64().map(|it| FxBuildHasher.hash_one(Cell::Integer(it)));
                small.unwrap_or_else(|| FxBuildHasher.hash_one(number))
            }
            _ if pulse::is_spent() => 0,
            (.., Some((name, arguments))) => {
                arguments.iter().fold(FxBuildHasher.hash_one(name), |hash, &it| {
                    let it = self.resolve(it);
                    mix((
                        hash,
                        self.known_hash(it)
                            .unwrap_or_else(|| deeper(|| self.hash(it, of_variable))),
                    ))
                })
            }
            _ => 0,
        }
    }

    /// Whether `test` holds of some unbound variable in the term.
    pub fn any_variable(&self, cell: Cell, test: &mut impl FnMut(Var) -> bool) -> bool {
        self.any_leaf(cell, &mut |leaf| matches!(leaf, Cell::Var(var) if test(var)))
    }

    pub fn is_ground(&self, cell: Cell) -> bool {
        !self.any_variable(cell, &mut |_| true)
    }

    /// Whether the term has a number that may stand for a float too, so that its hash says too little.
    pub fn has_solved(&self, cell: Cell) -> bool {
        self.has_floats && self.any_leaf(cell, &mut |leaf| matches!(leaf, Cell::Solved(_)))
    }

    /// Whether `test` holds of some variable, slot, wildcard or solved number in the term.
    pub fn any_leaf(&self, cell: Cell, test: &mut impl FnMut(Cell) -> bool) -> bool {
        let (mut pending, mut cells) =
            (SmallVec::<[&[Cell]; 8]>::new(), std::slice::from_ref(&cell));
        loop {
            while let [first, rest @ ..] = cells {
                cells = rest;
                match self.resolve(*first) {
                    leaf @ (Cell::Var(_) | Cell::Slot(_) | Cell::Any | Cell::Solved(_))
                        if test(leaf) =>
                    {
                        return true;
                    }
                    open @ Cell::Compound(_)
                        if self.known_hash(open).is_none() && !pulse::is_spent() =>
                    {
                        if !rest.is_empty() {
                            pending.push(rest);
                        }
                        cells = self.arguments(open);
                    }
                    _ => {}
                }
            }
            let Some(rest) = pending.pop() else { return false };
            cells = rest;
        }
    }

    /// The term's unbound variables from left to right, with repetitions.
    pub fn variables_in(&self, cell: Cell) -> SmallVec<[Var; 8]> {
        let mut found = SmallVec::new();
        self.any_variable(cell, &mut |var| {
            found.push(var);
            false
        });
        found
    }

    pub fn has_universal(&self, cell: Cell) -> bool {
        self.any_variable(cell, &mut |var| self.variable(var).universal)
    }

    /// Copies a term, with `replace` applied to each unbound variable, slot and `Any`. Parts that
    /// are known to be ground are shared.
    pub fn map(&mut self, cell: Cell, replace: &mut impl FnMut(&mut Self, Cell) -> Cell) -> Cell {
        let cell = self.resolve(cell);
        match (cell, self.parts(cell)) {
            (Cell::Var(_) | Cell::Slot(_) | Cell::Any, _) => replace(self, cell),
            (Cell::Compound(_), Some((name, arguments)))
                if self.known_hash(cell).is_none() && !pulse::is_spent() =>
            {
                let mut arguments = Cells::from_slice(arguments);
                for argument in &mut arguments {
                    *argument = match self.resolve(*argument) {
                        leaf @ (Cell::Var(_) | Cell::Slot(_) | Cell::Any) => replace(self, leaf),
                        open @ Cell::Compound(_) if self.known_hash(open).is_none() => {
                            deeper(|| self.map(open, replace))
                        }
                        ground => ground,
                    };
                }
                self.compound(name, &arguments)
            }
            _ => cell,
        }
    }

    /// Copies a stored term, with the frame's values for its slots. A slot with no value gets a
    /// fresh variable, which the frame then keeps.
    pub fn instantiate(&mut self, cell: Cell, frame: &mut Frame, universal: bool) -> Cell {
        self.map(cell, &mut |terms, leaf| match leaf {
            Cell::Slot(slot) => *frame[slot as usize].get_or_insert_with(|| terms.fresh(universal)),
            other => other,
        })
    }

    /// Copies a term, with a fresh variable for each universal one. `renamed` records the pairs,
    /// and `universal` tells whether the fresh variables are universal too.
    pub fn rename(
        &mut self,
        cell: Cell,
        renamed: &mut FxHashMap<Var, Cell>,
        universal: bool,
    ) -> Cell {
        self.map(cell, &mut |terms, leaf| match leaf {
            Cell::Var(var) if terms.variable(var).universal => {
                *renamed.entry(var).or_insert_with(|| terms.fresh(universal))
            }
            other => other,
        })
    }

    /// Stores a tree, whose variables become slots.
    pub fn store(&mut self, term: &Term) -> Cell {
        self.has_floats |= match term {
            Term::Compound(name, arguments) => {
                functions::may_give_float(name.as_str(), arguments.len())
            }
            other => matches!(other, Term::Float(_)),
        };
        let mut all = |terms: &[Term]| {
            terms.iter().map(|term| deeper(|| self.store(term))).collect::<Vec<_>>()
        };
        match term {
            Term::Variable(number) => Cell::Slot(*number),
            Term::Atom(name) => Cell::Atom(*name),
            Term::Number(number) => self.number(number.clone()),
            Term::Float(number) => Cell::Float(number.to_bits()),
            Term::Compound(name, arguments) => {
                let arguments = all(arguments);
                self.compound(*name, &arguments)
            }
            Term::List(items, tail) => {
                let (items, tail) = (all(items), self.store(tail));
                self.list(items.into_iter(), tail)
            }
        }
    }

    /// The tree of a term. `numbers` gives each variable a number when it is first met.
    pub fn tree(&self, cell: Cell, numbers: &mut FxHashMap<Cell, u32>) -> Term {
        let mut cell = self.resolve(cell);
        let mut items = Vec::new();
        while let Some((name, &[item, rest])) = self.parts(cell)
            && name == *CONS
            && !pulse::is_spent()
        {
            items.push(deeper(|| self.tree(item, numbers)));
            cell = self.resolve(rest);
        }
        let next = numbers.len() as u32;
        let last = match cell {
            Cell::Var(_) | Cell::Slot(_) => Term::Variable(*numbers.entry(cell).or_insert(next)),
            Cell::Any => Term::Variable(*numbers.entry(Cell::Integer(next.into())).or_insert(next)),
            Cell::Atom(name) => Term::Atom(name),
            Cell::Integer(number) => Term::Number(number.into()),
            Cell::Number(index) | Cell::Solved(index) => {
                Term::Number(self.numbers[index as usize].clone())
            }
            Cell::Float(bits) => Term::Float(f64::from_bits(bits)),
            Cell::Compound(_) if pulse::is_spent() => Term::Atom(*NIL),
            Cell::Compound(index) => {
                let arguments =
                    self.arguments(cell).iter().map(|&it| deeper(|| self.tree(it, numbers)));
                Term::Compound(self.compounds[index as usize].name, arguments.collect())
            }
        };
        if items.is_empty() { last } else { Term::List(items, last.into()) }
    }
}

pub fn mix((hash, more): (u64, u64)) -> u64 {
    let product =
        u128::from(hash ^ 0x243f_6a88_85a3_08d3) * u128::from(more ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}
