//! The command line. Results go to standard output, and all else to standard error.

mod arguments;
mod console;
mod older;
mod report;
mod words;

use crate::budget::Stop;
use crate::facade::{Input, with_large_stack};
use crate::{Description, Error, ErrorKind, Request, Settings};
use arguments::{Arguments, Stage};
use console::Console;
use report::Report;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;
use words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Answered = 0,
    FaultyInput = 1,
    FaultyCommand = 2,
    Limit = 3,
    Interrupted = 130,
}

/// What ends a command without an answer.
enum Fault {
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

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let start = Instant::now();
    let mut console = Console::default();
    let result =
        Arguments::read(std::env::args_os()).map_err(Fault::from).and_then(|(arguments, words)| {
            console = Console::new(arguments.color);
            with_large_stack(|| run(&arguments, words, console, start))
        });
    ExitCode::from(result.unwrap_or_else(|fault| complain(fault, console)) as u8)
}

fn complain(fault: Fault, console: Console) -> Status {
    match fault {
        // Help and the version come as errors too.
        Fault::Command(text) if !text.use_stderr() => {
            text.print().map_or_else(|error| complain(error.into(), console), |()| Status::Answered)
        }
        Fault::Command(error) => {
            let text = error.to_string();
            console.error(text.trim_start_matches("error: ").trim_end());
            Status::FaultyCommand
        }
        Fault::Library(error) => {
            error.messages().iter().for_each(|message| console.message(message));
            match error.kind() {
                ErrorKind::Input => Status::FaultyInput,
                ErrorKind::Request => Status::FaultyCommand,
                ErrorKind::Limit => Status::Limit,
            }
        }
        // The reader, such as `head`, has all that it wants.
        Fault::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Answered,
        Fault::Output(error) => {
            console.error(&format!("cannot write the output: {error}"));
            Status::FaultyInput
        }
    }
}

fn run(
    arguments: &Arguments,
    mut words: Words,
    console: Console,
    start: Instant,
) -> Result<Status, Fault> {
    let input = Input::read(&words.files)?;
    let language = input.language(arguments.language)?;
    let request = words.take_request(language)?.map(|request| request.mode(arguments.mode));
    let settings = Settings {
        language: Some(language),
        dialect: arguments.dialect,
        macros: words.definitions,
        lua_io: arguments.lua_io,
    };
    let description = input.compile(&settings)?;
    // A fault in the request goes first, since clients read the first line of errors.
    if let Some(request) = &request {
        description.lengths(request)?;
    }
    let limited = |request: Request| match arguments.time_limit.filter(|limit| !limit.is_zero()) {
        Some(limit) => request.time_limit(limit.saturating_sub(start.elapsed())),
        None => request,
    };
    if arguments.last_stage() == Stage::Check {
        description.check_scripts(&limited(Request::new("sat")))?;
    }
    description.warnings().iter().for_each(|warning| console.message(warning));
    for flag in arguments.obsolete.given() {
        console.note(&format!("`{flag}` has no effect, and can be left out"));
    }

    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match (arguments.last_stage(), request) {
        (Stage::Check, _) => {}
        (Stage::Translator, _) => write!(output, "{}", description.theory)?,
        (Stage::PreProcessor, request) => {
            write!(output, "{}", description.rules(request.as_ref())?)?
        }
        (Stage::PostProcessor, None) => report::list_queries(&mut output, &description)?,
        (Stage::PostProcessor, Some(request)) => {
            let request = limited(request).interrupt(catch_interrupt());
            let report = Report::begin(output, console, words.solutions, start)?;
            return solve(&description, &request, report);
        }
    }
    output.flush()?;
    Ok(Status::Answered)
}

fn solve(
    description: &Description,
    request: &Request,
    mut report: Report<impl Write>,
) -> Result<Status, Fault> {
    let (outcome, error) = description.run(request, &mut report)?;
    if error.as_ref().is_none_or(|error| error.kind() == ErrorKind::Limit) {
        report.end(&outcome)?;
    }
    match (error, outcome.stopped) {
        (Some(error), _) => Err(error.into()),
        (None, Some(Stop::TimeLimit)) => Ok(Status::Limit),
        (None, Some(Stop::Interrupt)) => Ok(Status::Interrupted),
        (None, None) => Ok(Status::Answered),
    }
}

/// The first Ctrl-C sets the flag, so that what is known gets printed. A second ends the process.
fn catch_interrupt() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let shared = flag.clone();
    // If no handler can be set, Ctrl-C still ends the process, only with no report.
    let _ = ctrlc::set_handler(move || {
        if shared.swap(true, Ordering::Relaxed) {
            std::process::exit(Status::Interrupted as i32);
        }
    });
    flag
}
