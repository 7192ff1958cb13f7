//! The command line. Results go to standard output, and all else to standard error.

mod arguments;
mod config;
mod console;
mod fault;
mod generate;
mod older;
mod prompt;
mod report;
mod session;
mod shell;
mod watchdog;
mod words;

use crate::facade::{Input, with_large_stack};
use crate::{Request, Settings};
use arguments::{Arguments, Stage, faulty, presentation};
use config::Reading;
use console::Console;
use fault::{Fault, Status, complain};
use prompt::Prompt;
use report::{Format, Report};
use session::Session;
use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::time::Instant;
use words::Words;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let start = Instant::now();
    let config = Reading::new();
    let mut line: Vec<_> = std::env::args_os().collect();
    let after_name = line.len().min(1);
    line.splice(after_name..after_name, config.options());
    let (format, color) = presentation(&line);
    let console = Console::new(color, format == Format::Json);
    let report = Report::new(format, color, &console);
    let result =
        Arguments::read(line.into_iter()).map_err(Fault::from).and_then(|(arguments, words)| {
            if let Some(document) = arguments.generate {
                io::stdout().write_all(&document.render()?)?;
                return Ok(Status::Answered);
            }
            let session = Session::open(arguments, config.accept()?, &console, &report, start);
            with_large_stack(|| run(session, words))
        });
    ExitCode::from(result.unwrap_or_else(|fault| complain(fault, &console, &report)) as u8)
}

fn run(mut session: Session, mut words: Words) -> Result<Status, Fault> {
    let (stage, format) = (session.arguments.last_stage(), session.arguments.format);
    if words.files.is_empty() {
        return Err(
            faulty("no input file is named; try `cplus2asp bw-test query=simple`".into()).into()
        );
    }
    if format == Format::Json && !matches!(stage, Stage::Check | Stage::PostProcessor) {
        return Err(
            faulty("`--format=json` is for histories, not for an earlier stage".into()).into()
        );
    }
    if stage == Stage::PostProcessor || format == Format::Json {
        session.report.expect_verdict();
    }
    let input = Input::read(&words.files)?;
    let language = input.language(session.arguments.language)?;
    let choice = words.take_choice(language)?;
    let request = choice.request();
    let settings = Settings {
        language: Some(language),
        dialect: session.arguments.dialect,
        macros: std::mem::take(&mut words.definitions),
        lua_io: session.arguments.lua_io,
    };
    // The process ends sooner than a large description is taken apart.
    let description = ManuallyDrop::new(session.load(|| input.compile(&settings))?);
    // A fault in the request goes first, since clients read the first line of errors.
    if let Some(request) = &request {
        description.lengths(request)?;
    }
    if stage == Stage::Check {
        description.check_scripts(&session.limited(Request::new("sat")))?;
    }
    description.warnings().iter().for_each(|warning| session.console.message(warning));
    session.remark();

    let mut output = BufWriter::new(io::stdout());
    match (stage, request) {
        (Stage::Check, _) => session.report.checked()?,
        (Stage::Translator, _) => write!(output, "{}", description.theory)?,
        (Stage::PreProcessor, request) => {
            write!(output, "{}", description.rules(request.as_ref())?)?
        }
        (Stage::PostProcessor, Some(request)) => {
            return session.answer(&description, &request, words.solutions, &mut Prompt::default());
        }
        (Stage::PostProcessor, None) if session.arguments.automated => {
            session.report.queries(&description)?
        }
        (Stage::PostProcessor, None) => {
            let description = ManuallyDrop::into_inner(description);
            return shell::run(session, description, &settings, &words, &choice);
        }
    }
    output.flush()?;
    Ok(Status::Answered)
}
