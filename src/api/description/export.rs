//! Stopping after a stage: a description becomes one of the staged files.
//!
//! Each function has two kinds of failure. The outer one is a fault of the input or the request,
//! and the inner one is a fault of the output.

use super::backend::Backend;
use super::compiled::{Compiled, Description, rules_for};
use super::queries::Target;
use super::solving::Solutions;
use crate::api::run::{Search, Step};
use crate::api::staged::ground::Ground;
use crate::api::staged::header::{Bounds, Header};
use crate::api::staged::{answers, formulas, rules};
use crate::api::{Error, Message, PlanKind, Request};
use crate::base::search::Summary;
use crate::base::source::{Diagnostic, Span};
use crate::theory::formula::{Check, Obligation};
use std::io::{self, Write};

type Written<T = ()> = Result<io::Result<T>, Error>;

impl Description {
    /// Writes the output of the translator. A `request` becomes the file's chosen query.
    pub(crate) fn write_formulas(&self, request: Option<&Request>, out: &mut dyn Write) -> Written {
        let Some(it) = self.0.backend.formulas() else { return self.write_rules(request, out) };
        let header = self.0.header_for(request.map(|it| self.0.target(it)).transpose()?);
        self.0.origin.work(|| Ok(formulas::write(out, &header, &it.theory, &it.blocks)))
    }

    /// Writes the output of the pre-processor. A `request` becomes the file's chosen query.
    pub(crate) fn write_rules(&self, request: Option<&Request>, out: &mut dyn Write) -> Written {
        let of = &self.0;
        let translation = of.translation("the output of the pre-processor")?;
        let header = of.header_for(request.map(|it| of.target(it)).transpose()?);
        of.origin.work(|| Ok(rules::write(out, &header, translation, &of.origin.sources)))
    }

    /// Writes the ground rules or the SMT-LIB of one length, and gives the grounder's warnings.
    pub(crate) fn write_ground(
        &self,
        request: &Request,
        as_aspif: bool,
        out: &mut dyn Write,
    ) -> Written<Vec<Message>> {
        let (of, budget) = (&self.0, request.budget());
        of.check_size()?;
        let target = of.target_of_plans(request, "single ground program")?;
        let length = self.last_length(target, request)?;
        if let (Backend::Smt { formulas: it, .. }, false) = (&of.backend, as_aspif) {
            let task = of.smt_task(&it.theory, target, request, budget);
            let script = of.origin.work(|| task.script(length))?;
            return Ok(out.write_all(script.as_bytes()).map(|()| Vec::new()));
        }
        let translation = of.translation("aspif")?;
        let header = Header { length: Some(length), ..of.header_for(Some(target)) };
        of.origin.work(|| {
            let program = rules_for(translation, target.query);
            Ground::new(&program, length, &of.access, &budget)
                .map(|ground| ground.export(out, &header, as_aspif, &of.origin.sources))
        })
    }

    /// Starts the search whose answer sets `Solutions::write_answers` prints.
    pub(crate) fn solve_for_answers(&self, request: &Request) -> Result<Solutions<'static>, Error> {
        self.0.translation("the output of the solver")?;
        self.0.target_of_plans(request, "answer sets to print")?;
        self.solve(&Request { wants_answer_sets: true, ..request.clone() })
    }

    /// The length at which a direct run would end.
    fn last_length(&self, target: Target, request: &Request) -> Result<u32, Error> {
        if target.last == Some(target.first) {
            return Ok(target.first);
        }
        let mut solutions = self.solve(&request.clone().plan(PlanKind::Shortest))?;
        let found = solutions.next().transpose()?.is_some();
        let outcome = solutions.outcome();
        outcome.stopped.map_or(Ok(()), |stop| Err(Error::unplaced(stop)))?;
        Ok(outcome.ruled_out.end - u32::from(!found))
    }
}

impl Compiled {
    fn header_for(&self, target: Option<Target>) -> Header {
        let bounds = |it: Target| Bounds {
            label: self.heading(it.query).label,
            min: it.first,
            max: it.last,
        };
        Header { chosen: target.map(bounds), ..self.header }
    }

    /// Refuses an invariant, whose three checks are no one program with one set of answers.
    fn target_of_plans(&self, request: &Request, feature: &str) -> Result<Target, Error> {
        let target = self.target(request)?;
        if self.obligations(target.query, request).is_empty() {
            return Ok(target);
        }
        let part =
            Check { of: self.heading(target.query).label, obligation: Obligation::Preserved };
        let help = format!(
            "name one of its parts, such as `query={}`, or search for plans with `maxstep=N`",
            part.label()
        );
        let error = Diagnostic::error(Span::NONE, format!("an invariant's check has no {feature}"));
        Err(self.refusal(error.with_help(help)))
    }
}

impl Solutions<'_> {
    /// Writes the output of the solver: `wanted` answer sets, or all if that is `None`.
    pub(crate) fn write_answers(&mut self, out: &mut dyn Write, wanted: Option<u64>) -> Written {
        let mut failure = None;
        let mut write = || {
            let mut printer = answers::Printer::begin(out)?;
            // The solver's own count includes the steps towards an optimum.
            let mut models = 0;
            while Some(models) != wanted {
                match self.step() {
                    Ok(Step::Working) => printer.flush()?,
                    // The solver has left the best model so far behind.
                    Ok(Step::Found(_)) if self.outcome().stopped.is_some() => break,
                    Ok(Step::Found(_)) => {
                        self.engine.horizon().map_or(Ok(()), |it| printer.answer(it))?;
                        models += 1;
                    }
                    Ok(Step::End) => break,
                    Err(error) => {
                        failure = Some(error);
                        return Ok(());
                    }
                }
            }
            printer.end(&Summary { models, ..self.engine.summary().clone() })
        };
        let written = write();
        let stopped = || self.outcome().stopped.filter(|_| written.is_ok()).map(Error::unplaced);
        failure.or_else(stopped).map_or(Ok(written), Err)
    }
}
