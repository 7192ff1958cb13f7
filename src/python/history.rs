//! A history, whose values are converted only when they are asked for.

use super::convert::{Object, list, values};
use crate::api::picture::notebook::{html_table, written};
use crate::api::{self, write_plan};
use pyo3::prelude::*;

#[pyclass(frozen, module = "cplus2asp._native")]
pub struct History(pub api::History);

#[pymethods]
impl History {
    fn length(&self) -> u32 {
        self.0.length()
    }

    fn cost(&self) -> Option<i64> {
        self.0.cost()
    }

    fn rigid<'py>(&self, py: Python<'py>) -> Object<'py> {
        values(py, self.0.rigid())
    }

    fn states<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, 0..=self.0.length(), |py, step| values(py, self.0.state(step)))
    }

    fn actions<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, 0..self.0.length(), |py, step| values(py, self.0.actions(step)))
    }

    fn occurring(&self) -> Vec<Vec<&str>> {
        let of_step = |step| self.0.occurring(step).map(api::Assignment::printed).collect();
        (0..self.0.length()).map(of_step).collect()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn plan(&self, is_pddl: bool) -> String {
        written(|out| write_plan(out, &self.0, is_pddl))
    }

    fn html(&self) -> String {
        html_table(&self.0)
    }
}
