//! Unification with the occurs check, and the tests that bind nothing.

use super::terms::{Cell, Frame, Terms, Var};
use crate::scasp::pulse;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

type Pairs = SmallVec<[(Cell, Cell); 16]>;

impl Terms {
    /// Walks both terms together, and calls `at_variable` on each pair of different subterms of
    /// which one is a variable or a slot. Returns false if two symbols clash or if `at_variable`
    /// does.
    fn agree(
        &self,
        left: Cell,
        right: Cell,
        mut at_variable: impl FnMut(Cell, Cell) -> bool,
    ) -> bool {
        let mut pending = Pairs::new();
        pending.push((left, right));
        while let Some((left, right)) = pending.pop() {
            match self.decompose(left, right, &mut pending) {
                Ok(None) => {}
                Ok(Some((left, right))) if at_variable(left, right) => {}
                _ => return false,
            }
        }
        true
    }

    /// Takes one step of unification. It returns `Err` for a clash, and the pair itself if a side
    /// is a variable or a slot. For two compounds it adds the pairs of their arguments to
    /// `pending`.
    #[inline]
    pub fn decompose(
        &self,
        left: Cell,
        right: Cell,
        pending: &mut Pairs,
    ) -> Result<Option<(Cell, Cell)>, ()> {
        match (self.resolve(left), self.resolve(right)) {
            (Cell::Any, _) | (_, Cell::Any) => {}
            pair @ ((Cell::Slot(_), _) | (_, Cell::Slot(_))) => return Ok(Some(pair)),
            (left, right) if left == right => {}
            pair @ ((Cell::Var(_), _) | (_, Cell::Var(_))) => return Ok(Some(pair)),
            (left @ Cell::Number(_), right @ Cell::Number(_))
                if self.as_number(left) == self.as_number(right) => {}
            (solved @ Cell::Solved(_), other) | (other, solved @ Cell::Solved(_))
                if self.as_number(solved) == self.as_number(other) => {}
            (left @ Cell::Compound(_), right @ Cell::Compound(_)) => {
                let ((f, xs), (g, ys)) = self.parts(left).zip(self.parts(right)).ok_or(())?;
                let differ =
                    self.known_hash(left).zip(self.known_hash(right)).is_some_and(|(a, b)| a != b);
                if f != g || xs.len() != ys.len() || differ || pulse::is_spent() {
                    return Err(());
                }
                // Most pairs of arguments are settled at a glance.
                for (&x, &y) in xs.iter().zip(ys).rev() {
                    match (x, y) {
                        (Cell::Integer(_) | Cell::Atom(_), Cell::Integer(_) | Cell::Atom(_))
                            if x != y =>
                        {
                            return Err(());
                        }
                        (Cell::Integer(_) | Cell::Atom(_), Cell::Integer(_) | Cell::Atom(_)) => {}
                        pair => pending.push(pair),
                    }
                }
            }
            _ => return Err(()),
        }
        Ok(None)
    }

    /// A quick test that binds nothing. If it is false, the terms cannot unify. It may be true of
    /// terms that do not, such as `f(X,X)` and `f(a,b)`.
    pub fn may_unify(&self, left: Cell, right: Cell) -> bool {
        self.agree(left, right, |_, _| true)
    }

    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        self.agree(left, right, |_, _| false)
    }

    /// If the terms are equal up to a renaming of their variables, returns the pairs of variables
    /// that correspond.
    pub fn variant(&self, left: Cell, right: Cell) -> Option<Vec<(Var, Var)>> {
        let pairs: Vec<_> =
            self.variables_in(left).into_iter().zip(self.variables_in(right)).collect();
        let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
        let is_renaming = pairs
            .iter()
            .all(|&(x, y)| *forth.entry(x).or_insert(y) == y && *back.entry(y).or_insert(x) == x);
        (is_renaming
            && self.agree(left, right, |x, y| matches!((x, y), (Cell::Var(_), Cell::Var(_)))))
        .then_some(pairs)
    }

    /// Returns the fewest bindings that would make the terms identical, or `None` if none would.
    pub fn differences(&mut self, left: Cell, right: Cell) -> Option<Vec<(Cell, Cell)>> {
        let (mark, mut pending, mut pairs) = (self.mark(), smallvec![(left, right)], Vec::new());
        let mut unifies = true;
        while unifies && let Some((left, right)) = pending.pop() {
            unifies = match self.decompose(left, right, &mut pending) {
                Ok(Some((Cell::Var(var), value) | (value, Cell::Var(var)))) => {
                    pairs.push((Cell::Var(var), value));
                    self.bind(var, value)
                }
                other => other.is_ok(),
            };
        }
        self.undo(mark);
        unifies.then_some(pairs)
    }

    /// Binds the variable, or returns false if it occurs in the value.
    pub fn bind(&mut self, var: Var, value: Cell) -> bool {
        let occurs = matches!(value, Cell::Compound(_))
            && self.any_variable(value, &mut |other| other == var);
        if !occurs {
            self.change(var).value = Some(value);
        }
        !occurs
    }

    /// Unifies two terms, without waking constraints. Of two variables, the younger is bound to the
    /// older.
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_stored(left, right, &mut Frame::new())
    }

    /// Unifies a stored term, whose slots get their values in `frame`, with another term. A part of
    /// `stored` is copied only where it meets a variable.
    pub fn unify_stored(&mut self, stored: Cell, term: Cell, frame: &mut Frame) -> bool {
        let mut pending: Pairs = smallvec![(stored, term)];
        while let Some((left, right)) = pending.pop() {
            let Ok(pair) = self.decompose(left, right, &mut pending) else { return false };
            let bound = match pair {
                None => true,
                Some((Cell::Slot(slot), value)) => {
                    match frame[slot as usize] {
                        Some(known) => pending.push((known, value)),
                        None => frame[slot as usize] = Some(value),
                    }
                    true
                }
                Some((Cell::Var(x), Cell::Var(y))) => self.bind(x.max(y), Cell::Var(x.min(y))),
                Some((value, Cell::Var(var))) if !frame.is_empty() => {
                    let value = self.instantiate(value, frame, false);
                    self.bind(var, value)
                }
                Some((Cell::Var(var), value) | (value, Cell::Var(var))) => self.bind(var, value),
                Some(_) => false,
            };
            if !bound {
                return false;
            }
        }
        true
    }
}
