//! What ends a command without an answer, and the exit status.

use super::{Console, Report};
use crate::{Error, ErrorKind, Stop};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Answered = 0,
    FaultyInput = 1,
    FaultyCommand = 2,
    Limit = 3,
    Interrupted = 130,
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::TimeLimit => Self::Limit,
            Stop::Interrupt => Self::Interrupted,
        }
    }
}

pub enum Fault {
    Command(clap::Error),
    Library(Error),
    Output(io::Error),
}

impl From<clap::Error> for Fault {
    fn from(error: clap::Error) -> Self {
        Self::Command(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Tells the user of the fault, and closes the report.
pub fn complain(fault: Fault, console: &Console, report: &Report) -> Status {
    let status = match fault {
        // Help and the version come as errors too.
        Fault::Command(text) if !text.use_stderr() => {
            let failed = |error: io::Error| complain(error.into(), console, report);
            return text.print().map_or_else(failed, |()| Status::Answered);
        }
        Fault::Command(error) => {
            console.error(error.to_string().trim_start_matches("error: ").trim_end());
            Status::FaultyCommand
        }
        Fault::Library(error) => {
            error.messages().iter().for_each(|message| console.message(message));
            match (error.stop(), error.kind()) {
                (Some(stop), _) => stop.into(),
                (_, ErrorKind::Input) => Status::FaultyInput,
                (_, ErrorKind::Request) => Status::FaultyCommand,
                (_, ErrorKind::Limit) => Status::Limit,
            }
        }
        // The reader, such as `head`, has all that it wants.
        Fault::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            return Status::Answered;
        }
        Fault::Output(error) => {
            console.error(&format!("cannot write the output: {error}"));
            Status::FaultyInput
        }
    };
    // The status and standard error already tell of a failure.
    let _ = report.fail();
    status
}
