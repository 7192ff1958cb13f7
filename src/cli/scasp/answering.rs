//! Loads a program of s(CASP), and answers one query.

use crate::api::{
    Answers, Error, ErrorKind, Goal, Language, Message, Request, Scasp, Search, Severity, Step,
};
use crate::cli::arguments::Words;
use crate::cli::fault::{Fault, Status};
use crate::cli::report::{Close, Format};
use crate::cli::session::Session;
use std::time::Instant;

pub fn load(session: &Session, words: &Words) -> Result<Scasp, Error> {
    let mut settings = session.settings(Language::Scasp, words);
    settings.macros.retain(|(name, _)| name != "query");
    Scasp::load(&words.files, &settings)
}

/// Tells of the program's warnings, and of the options that do nothing here.
pub fn remark(session: &Session, program: &Scasp) {
    let (arguments, console) = (&session.arguments, &session.console);
    console.messages(program.warnings());
    let flags = [(arguments.stats, "--stats"), (arguments.threads.get() > 1, "--threads")];
    for (_, flag) in flags.into_iter().filter(|&(given, _)| given) {
        console.remark(Severity::Warning, &format!("`{flag}` has no effect in s(CASP)"));
    }
    session.remark(&[]);
}

pub fn start(session: &Session, goal: &Goal) -> Result<Answers, Error> {
    let justify =
        session.arguments.scasp.style().tree.is_some() || session.arguments.format == Format::Html;
    goal.solve(&session.limited(Request::default()), justify)
}

/// Reports `wanted` answers, or all if that is `None`.
pub fn answer(
    session: &Session,
    goal: &Goal,
    answers: &mut Answers,
    wanted: Option<u64>,
) -> Result<Status, Fault> {
    let (report, style) = (&session.report, session.arguments.scasp.style());
    let is_text = session.arguments.format == Format::Text;
    report.expect_replies(Some(goal.text(style)));
    if is_text {
        report.preface(goal.heading(style).as_bytes())?;
    }
    let (start, mut found, mut warned) = (Instant::now(), 0, 0);
    let mut end = None;
    while end.is_none() && Some(found) != wanted {
        let step = answers.step();
        // An error goes before the warnings, since clients read the first line.
        step.as_ref().err().iter().for_each(|error| session.console.messages(error.messages()));
        session.tell_new_warnings(answers, &mut warned);
        match step {
            Ok(Step::Working) => {}
            Ok(Step::Found(answer)) => {
                found += 1;
                match session.arguments.format {
                    Format::Json => report.reply_json(&answer.json(style))?,
                    Format::Html => report.reply_html(&answer.html(style))?,
                    _ => report.reply_text(&answer.text(style))?,
                }
            }
            Ok(Step::End) => {
                let outcome = answers.outcome();
                let close = if outcome.complete { Close::Complete } else { Close::Doubtful };
                end = Some(
                    outcome
                        .stopped
                        .map_or((close, Status::Answered), |it| (Close::Stopped(it), it.into())),
                );
            }
            Err(error) if error.kind() == ErrorKind::Limit => {
                end = Some((Close::Early, Status::Limit))
            }
            Err(_) => end = Some((Close::Faulty, Status::FaultyInput)),
        }
    }
    let (close, status) = end.unwrap_or((Close::Early, Status::Answered));
    report.end_replies(close)?;
    let verdict = match (close, found) {
        (Close::Complete, 0) => Some("No models"),
        (Close::Doubtful, 0) => Some("Unknown: no answer was found, but the search was incomplete"),
        (Close::Doubtful, _) => {
            Some("Unknown whether there are more answers: the search was incomplete")
        }
        _ => None,
    };
    if let Some(verdict) = verdict.filter(|_| session.arguments.format != Format::Json) {
        // This warning is the verdict, so `--warn` does not silence it.
        let verdict = format!("s(CASP): {verdict} ({:.3} seconds)", start.elapsed().as_secs_f64());
        session.console.message(&Message::unplaced(Severity::Warning, &verdict));
    }
    Ok(status)
}
