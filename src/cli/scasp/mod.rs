//! Runs a program of s(CASP): answers its query, prints its code, or opens a shell.

mod answering;
mod shell;

use super::arguments::Words;
use super::fault::{Fault, Status};
use super::report::Format;
use super::session::Session;
use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;

pub fn run(session: Session, words: &Words) -> Result<Status, Fault> {
    // A stop while the program loads must already close a list of answers.
    session.report.expect_replies(None);
    let loaded = answering::load(&session, words).and_then(|program| {
        let goal = program.goal(words.value("query"))?;
        Ok((program, goal))
    });
    session.report.withdraw();
    // The process ends sooner than a large program is taken apart.
    let loaded = ManuallyDrop::new(loaded?);
    let ((program, goal), arguments) = (&*loaded, &session.arguments);
    if arguments.scasp.code {
        answering::remark(&session, program);
        let mut out = BufWriter::new(io::stdout());
        program.write_code(goal.as_ref(), arguments.scasp.style(), &mut out)?;
        out.flush()?;
        return Ok(Status::Answered);
    }
    match goal {
        _ if arguments.check => {
            goal.as_ref().map(|goal| answering::start(&session, goal)).transpose()?;
            answering::remark(&session, program);
            Ok(session.report.checked().map(|()| Status::Answered)?)
        }
        Some(goal) if !arguments.scasp.interactive => {
            let mut answers = ManuallyDrop::new(answering::start(&session, goal)?);
            answering::remark(&session, program);
            let own = program.wanted().filter(|_| !words.counted && words.value("query").is_none());
            answering::answer(
                &session,
                goal,
                &mut answers,
                own.map_or(words.solutions, |it| (it > 0).then_some(it)),
            )
        }
        None if arguments.automated || arguments.scasp.auto || arguments.format == Format::Html => {
            Err(program.lacks_query().into())
        }
        _ => shell::run(session, ManuallyDrop::into_inner(loaded), words),
    }
}
