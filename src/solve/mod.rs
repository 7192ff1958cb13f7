//! Conflict-driven search for stable models.
#![allow(unused_variables)]

use crate::budget::{Budget, Stop};
use crate::module::{Atom, External, Literal, Module};

#[derive(Clone, Debug, Default)]
pub struct Options {}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub conflicts: u64,
    pub decisions: u64,
    pub restarts: u64,
    pub variables: u64,
    pub constraints: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Model,
    Exhausted,
    /// The allowed conflicts are used up; the search can go on.
    Paused,
}

pub struct Solver {}
pub struct Search<'a>(&'a mut Solver);
#[derive(Clone, Copy)]
pub struct Model<'a>(&'a Solver);

impl Solver {
    pub fn new(options: Options) -> Self {
        todo!()
    }
    pub fn add(&mut self, module: &Module, budget: &Budget) -> Result<(), Stop> {
        todo!()
    }
    pub fn set_external(&mut self, atom: Atom, value: External) {
        todo!()
    }
    pub fn search(&mut self, assumptions: &[Literal]) -> Search<'_> {
        todo!()
    }
    pub fn core(&self) -> Vec<Literal> {
        todo!()
    }
    pub fn is_inconsistent(&self) -> bool {
        todo!()
    }
    pub fn statistics(&self) -> Statistics {
        todo!()
    }
}

impl Search<'_> {
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Model<'_>>, Stop> {
        todo!()
    }
    /// Like `next`, but pauses after `conflicts` conflicts.
    pub fn advance(&mut self, conflicts: u64, budget: &Budget) -> Result<Progress, Stop> {
        todo!()
    }
    /// The model that `advance` has just found.
    pub fn model(&self) -> Model<'_> {
        todo!()
    }
    pub fn is_exhausted(&self) -> bool {
        todo!()
    }
    pub fn statistics(&self) -> Statistics {
        todo!()
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {}
}

impl Model<'_> {
    pub fn holds(&self, literal: Literal) -> bool {
        todo!()
    }
}
