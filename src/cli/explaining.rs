//! `--explain`, and the shell's `explain` and `why`, which speak of the last query.

use super::arguments::faulty;
use super::report::explanation;
use super::{Fault, Session};
use crate::{Description, History, Outcome, Request, Verdict};

/// What a shell remembers of its last query.
#[derive(Default)]
pub struct Memory {
    pub run: Option<(Request, Outcome)>,
    /// The last one that was printed.
    pub history: Option<History>,
}

impl Session {
    /// Obeys `--explain`. The verdict stands even if it cannot be explained.
    pub fn explain_run(&self, description: &Description, request: &Request, outcome: &Outcome) {
        if !self.arguments.explain || outcome.verdict != Verdict::Unsatisfiable {
            return;
        }
        self.report.pause();
        match description.explain(&self.limited(request.clone()), outcome) {
            Ok(explanation) => self.report.explain(explanation),
            Err(error) if error.stop().is_some() => {
                self.console.note("stopped before an explanation was found");
            }
            Err(error) => error.messages().iter().for_each(|it| self.console.note(it.text())),
        }
    }

    pub fn explain_last(&self, description: &Description) -> Result<(), Fault> {
        let refusal = match &self.memory.run {
            None => "`explain` speaks of the last query; run one with `query=LABEL`",
            Some((request, outcome)) => match outcome.verdict {
                Verdict::Satisfiable => "the last query has a solution; ask `why FLUENT at STEP`",
                Verdict::Unknown => "the last query was stopped before it had an answer",
                Verdict::Unsatisfiable => {
                    let found = description.explain(&self.limited(request.clone()), outcome)?;
                    return Ok(self.report.aside(&explanation::text(&found))?);
                }
            },
        };
        Err(faulty(refusal.into()).into())
    }

    pub fn why(&self, description: &Description, question: &str) -> Result<(), Fault> {
        let refusal = match (&self.memory.run, &self.memory.history) {
            (None, _) => "`why` speaks of the last solution; find one with `query=LABEL`",
            (_, None) => "the last query gave no solution; `explain` tells why",
            (Some((request, _)), Some(history)) => {
                let reasons = description.why(&self.limited(request.clone()), history, question)?;
                return Ok(reasons.iter().try_for_each(|it| self.report.aside(&it.to_string()))?);
            }
        };
        Err(faulty(refusal.into()).into())
    }
}
