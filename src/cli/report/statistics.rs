//! The figures of `--stats`, for any format.

use crate::facade::Instances;
use crate::{Description, Solutions};
use std::time::Duration;

/// How many laws are listed.
const LAWS: usize = 10;

pub struct Statistics {
    pub stages: Vec<Stage>,
    /// Those with the most instances first.
    pub laws: Vec<Law>,
}

pub struct Stage {
    pub name: &'static str,
    pub time: Duration,
    pub counts: Vec<(&'static str, u64)>,
}

pub struct Law {
    pub file: String,
    pub line: usize,
    /// On one line.
    pub text: String,
    pub instances: u64,
}

impl Statistics {
    /// What the grounder and the solver have not used of `running` went into the histories.
    pub fn new(
        of: &Description,
        loading: Duration,
        solutions: &Solutions,
        running: Duration,
    ) -> Self {
        let (effort, laws) = solutions.effort(LAWS);
        let stage = |name, time, counts: &[_]| Stage { name, time, counts: counts.to_vec() };
        let search = [
            ("variables", effort.variables),
            ("constraints", effort.constraints),
            ("decisions", effort.decisions),
            ("conflicts", effort.conflicts),
        ];
        let printing = running.saturating_sub(effort.grounding + effort.solving);
        let stages = vec![
            stage("translator", loading, &[("rules", of.rule_count() as u64)]),
            stage(
                "grounder",
                effort.grounding,
                &[("atoms", effort.atoms), ("rules", effort.rules)],
            ),
            stage("solver", effort.solving, &search),
            stage("post-processor", printing, &[("histories", solutions.outcome().solutions)]),
        ];
        Self { stages, laws: laws.into_iter().map(Law::new).collect() }
    }
}

impl Law {
    fn new(Instances { location, law, count }: Instances) -> Self {
        let text = law.split_whitespace().collect::<Vec<_>>().join(" ");
        Self { file: location.file.to_owned(), line: location.line, text, instances: count }
    }
}
