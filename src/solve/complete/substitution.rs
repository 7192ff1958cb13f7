//! Classes of equivalent literals, as a signed union-find. The root of a class is its least
//! variable, so a literal with a known value has a constant for its root.

use crate::solve::lit::{Lit, Var};

#[derive(Default)]
pub struct Substitution {
    /// What the positive literal of each variable equals.
    parents: Vec<Lit>,
    changed: bool,
    contradictory: bool,
}

impl Substitution {
    pub fn variable_count(&self) -> usize {
        self.parents.len()
    }

    pub fn fresh(&mut self) -> Lit {
        let lit = Var(self.parents.len() as u32).positive();
        self.parents.push(lit);
        lit
    }

    #[inline]
    fn parent(&self, lit: Lit) -> Lit {
        self.parents[lit.var().index()].negated_if(lit.is_negative())
    }

    fn link(&mut self, lit: Lit, parent: Lit) {
        self.parents[lit.var().index()] = parent.negated_if(lit.is_negative());
    }

    #[inline]
    pub fn root(&mut self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            let grandparent = self.parent(self.parent(lit));
            self.link(lit, grandparent);
            lit = grandparent;
        }
        lit
    }

    pub fn unify(&mut self, first: Lit, second: Lit) {
        let (first, second) = (self.root(first), self.root(second));
        if first == !second {
            self.contradictory = true;
        } else if first != second {
            self.link(first.max(second), first.min(second));
            self.changed = true;
        }
    }

    /// Whether two classes were joined since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Whether a literal was unified with its complement.
    pub fn is_contradictory(&self) -> bool {
        self.contradictory
    }
}
