//! Answers one query of a description.

use super::explaining::{self, Memory};
use crate::api::{Error, History, Request, Search, Session as Study, Solutions, Step, Verdict};
use crate::cli::arguments::{Schedule, words};
use crate::cli::fault::{Fault, Status};
use crate::cli::prompt::{Prompt, Reply};
use crate::cli::session::Session;
use std::time::Instant;

pub struct Task {
    pub request: Request,
    /// How many solutions to report, or `None` for all.
    pub wanted: Option<u64>,
    /// Whether the histories must begin with the steps that the user has taken.
    pub is_onwards: bool,
}

/// Checks the plan that `--validate` names.
pub fn validate(session: &Session, study: &mut Study, request: &Request) -> Result<Status, Fault> {
    let (path, label) =
        (session.arguments.validate.clone().unwrap_or_default(), study.focus(request)?.1.query);
    let validation = study.validate_file(&session.limited(request.clone()), path)?;
    session.console.messages(&study.take_warnings());
    session.report.validation(&label.unwrap_or_default(), &validation)?;
    Ok(Status::Answered)
}

pub fn answer(
    session: &mut Session,
    prompt: &mut Prompt,
    study: &mut Study,
    memory: &mut Memory,
    task: &Task,
) -> Result<Status, Fault> {
    let &Task { ref request, wanted, is_onwards } = task;
    let (description, labelled) = study.focus(request)?;
    let lengths = description.lengths(&labelled).ok();
    let (first, last) = lengths.unwrap_or_default();
    let manual = session.arguments.mode == Schedule::StaticManual
        && !session.arguments.automated
        && lengths.is_some();
    let exactly = |length| request.clone().min_length(length).max_length(Some(length));
    let mut attempt = if manual { exactly(first) } else { request.clone() };
    let mut calls = 0;
    description.check_objective(&session.limited(labelled.clone()))?;
    *memory = Memory::default();
    session.report.begin(labelled.query.as_deref().unwrap_or_default(), session.start())?;
    loop {
        let start = Instant::now();
        attempt.projected = session.arguments.format.is_graph();
        let limited = session.limited(attempt);
        let mut solutions =
            if is_onwards { study.plan(&limited)? } else { study.solve(&limited)? };
        let result = relay(session, &mut solutions, wanted, &mut memory.history);
        let mut outcome = solutions.outcome();
        calls += outcome.calls;
        outcome.calls = calls;
        if manual && outcome.verdict == Verdict::Unsatisfiable && first < last.unwrap_or(u32::MAX) {
            let usable = |length| {
                description
                    .lengths(&labelled.clone().min_length(length).max_length(Some(length)))
                    .map(|_| length)
            };
            if let Some(length) = next_length(session, prompt, outcome.ruled_out.start, usable) {
                attempt = exactly(length);
                continue;
            }
        }
        let statistics = session
            .arguments
            .stats
            .then(|| solutions.statistics(session.loading(), start.elapsed()));
        if !is_onwards {
            explaining::obey_option(session, study, request, &mut outcome);
        }
        (memory.run, memory.is_onwards) = (Some((request.clone(), outcome.clone())), is_onwards);
        let status = session.status(result, &outcome)?;
        session.report.end(&outcome, statistics.as_ref())?;
        if !session.is_lasting() {
            solutions.abandon();
        }
        return Ok(status);
    }
}

/// Reports the progress and each history, and keeps the `last` one.
fn relay(
    session: &Session,
    solutions: &mut Solutions,
    wanted: Option<u64>,
    last: &mut Option<History>,
) -> Result<(), Fault> {
    let (mut found, mut warned) = (0, 0);
    while session.report.wants_more()? && Some(found) != wanted {
        let step = solutions.step();
        session.tell_new_warnings(solutions, &mut warned);
        match step? {
            Step::Working => session.report.progress(solutions.outcome(), solutions.activity())?,
            Step::Found(history) => {
                session.report.history(&history)?;
                *last = Some(history);
                found += 1;
            }
            Step::End => break,
        }
    }
    Ok(())
}

/// Asks which length to try after `failed`. Returns `None` if the user gives up.
fn next_length(
    session: &mut Session,
    prompt: &mut Prompt,
    failed: u32,
    usable: impl Fn(u32) -> Result<u32, Error>,
) -> Option<u32> {
    session.report.pause();
    session.console.say(&format!("No solution of length {failed}."));
    loop {
        let question = format!("Next length ({} if empty, or exit): ", failed + 1);
        let Reply::Line(line) = session.ask(prompt, &question) else { return None };
        let length = match line.as_str() {
            "exit" | "quit" => return None,
            "" => Ok(failed + 1),
            text => words::length("maxstep", text.trim_start_matches("maxstep=")),
        };
        match length.map(&usable) {
            Ok(Ok(length)) => return Some(length),
            Ok(Err(error)) => session.console.messages(error.messages()),
            Err(_) => session.console.error(&format!("expected a length, found `{line}`")),
        }
    }
}
