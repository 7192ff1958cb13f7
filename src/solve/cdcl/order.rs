//! Which literal to decide: the most active open variable (VSIDS), with the value it last had.
//!
//! Every open variable is in the heap. Assigned ones leave it only when they reach the top.

use super::trail::Trail;
use crate::solve::lit::{Lit, Var};

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e100;

pub struct Order {
    activities: Vec<f64>,
    /// Growing the increment stands for shrinking all activities.
    increment: f64,
    heap: Vec<Var>,
    places: Vec<u32>,
    negative: Vec<bool>,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            activities: Vec::new(),
            increment: 1.0,
            heap: Vec::new(),
            places: Vec::new(),
            negative: Vec::new(),
        }
    }
}

impl Order {
    pub fn grow_to(&mut self, variable_count: usize) {
        let old = self.places.len();
        self.activities.resize(variable_count, 0.0);
        self.places.resize(variable_count, ABSENT);
        self.negative.resize(variable_count, true);
        (old..variable_count).for_each(|index| self.insert(Var(index as u32)));
    }

    pub fn save_phase(&mut self, lit: Lit) {
        self.negative[lit.var().index()] = lit.is_negative();
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.increment;
        if self.places[var.index()] != ABSENT {
            self.sift_up(var, self.places[var.index()] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.activities.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    pub fn next(&mut self, trail: &Trail) -> Option<Lit> {
        // Checked first, so that a model does not drain the heap.
        if trail.is_total() {
            return None;
        }
        loop {
            let var = self.pop()?;
            if trail.is_open(var.positive()) {
                return Some(var.positive().negated_if(self.negative[var.index()]));
            }
        }
    }

    fn pop(&mut self) -> Option<Var> {
        let top = *self.heap.first()?;
        let last = self.heap.pop()?;
        self.places[top.index()] = ABSENT;
        if last != top {
            self.sift_down(last);
        }
        Some(top)
    }

    fn precedes(&self, first: Var, second: Var) -> bool {
        self.activities[first.index()] > self.activities[second.index()]
    }

    fn put(&mut self, var: Var, place: usize) {
        self.heap[place] = var;
        self.places[var.index()] = place as u32;
    }

    fn sift_up(&mut self, var: Var, mut place: usize) {
        while place > 0 && self.precedes(var, self.heap[(place - 1) / 2]) {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(var, place);
    }

    fn sift_down(&mut self, var: Var) {
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let (child, child_place) = match self.heap.get(2 * place + 2) {
                Some(&right) if self.precedes(right, left) => (right, 2 * place + 2),
                _ => (left, 2 * place + 1),
            };
            if !self.precedes(child, var) {
                break;
            }
            self.put(child, place);
            place = child_place;
        }
        self.put(var, place);
    }
}
