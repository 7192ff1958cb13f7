//! The command line. Results go to standard output, and all else to standard error.
//!
//! This file reads the arguments, and hands the run to the driver for its kind of input:
//! `description`, `program` or `scasp`. The drivers reach the rest of the crate only through `api`.

mod allocator;
mod arguments;
mod config;
mod console;
mod description;
mod fault;
mod outputs;
mod program;
mod prompt;
mod report;
mod scasp;
mod session;
mod shell;
mod sink;
mod watchdog;

pub use allocator::Allocator;
#[cfg(feature = "python")]
pub use allocator::ON_FAILURE;

use crate::api::{Input, Language, Stage, Style, with_large_stack};
use arguments::readings::{Doubt, Reading};
use arguments::{Arguments, Words, conflicts, presentation};
use clap::CommandFactory;
use config::ConfigFile;
use console::Console;
use fault::{Fault, Status, faulty};
use report::{Format, Report};
use session::{Session, complain};
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Instant;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(command(std::env::args_os().collect()))
}

/// Runs a command line, whose first word names the program, and gives the exit status. The process
/// must end afterwards, since it has lost its handler for Ctrl-C and some of its memory.
pub fn command(mut line: Vec<OsString>) -> u8 {
    let start = Instant::now();
    allocator::spare_addresses();
    let config = ConfigFile::new();

    let after_name = line.len().min(1);
    line.splice(after_name..after_name, config.options());
    let (format, color) = presentation(&line);
    let console = Console::new(color, format == Format::Json);
    let report = Report::new(format, color, &console);
    let result = Reading::choose(line).map_err(Fault::from).and_then(|reading| {
        let Reading { arguments, words, doubt } = reading;
        if let Some(document) = arguments.generate {
            io::stdout().write_all(&document.render(Arguments::command())?)?;
            return Ok(Status::Answered);
        }
        let config = config.accept()?;
        // The stack comes first, since the session's threads could take the addresses that it needs.
        with_large_stack(|| {
            run(Session::open(arguments, config, &console, &report, start), words, doubt)
        })
    });
    let status = result.unwrap_or_else(|fault| complain(fault, &console, &report));
    if !matches!(status, Status::Answered | Status::Interrupted) {
        console.count_errors();
    }
    status as u8
}

fn run(mut session: Session, mut words: Words, doubt: Option<Doubt>) -> Result<Status, Fault> {
    let mut language = session.arguments.language_of(&words);
    let is_first_stage = session.arguments.stages.first == Stage::Translator;
    let no_input = || faulty("no input file is named; try `cplus2asp bw-test query=simple`").into();
    // With no file, a plain program comes from standard input, as it does for clingo.
    let has_no_file = words.files.is_empty();
    if has_no_file {
        let may_be_plain = language.map_or(words.value("query").is_none(), Language::is_plain);
        if !may_be_plain || !is_first_stage || io::stdin().is_terminal() {
            return Err(no_input());
        }
        (words.files, language) = (vec!["-".into()], language.or(Some(Language::Asp)));
    }
    if language == Some(Language::Scasp) {
        conflicts::check_scasp(&session.arguments)?;
        return scasp::run(session, &words);
    }
    // A staged file comes from a description, even if its name ends in `.lp`.
    let is_plain =
        |language: Option<Language>| is_first_stage && language.is_some_and(Language::is_plain);
    prepare(&session, &words, is_plain(language));
    let input = Input::read(&words.files)?;
    if has_no_file && input.is_blank() {
        return Err(no_input());
    } else if is_first_stage && language.is_none() && input.is_aspif() {
        language = Some(Language::Asp);
    } else if is_first_stage
        && (language.is_none() || has_no_file && session.arguments.language.is_none())
        && input.is_pddl()
    {
        language = Some(Language::Pddl);
    }
    if session.arguments.to_description
        && (language != Some(Language::Pddl)
            || !is_first_stage
            || session.arguments.stages.last != Stage::PostProcessor)
    {
        return Err(faulty(
            "`--to-description` is for a domain and a problem in PDDL, with no other stage named",
        )
        .into());
    }
    if let Some(doubt) = doubt.filter(|doubt| doubt.is_for_plain != is_plain(language)) {
        let (arguments, other_words) = doubt.other?;
        if other_words.files != words.files {
            return Err(
                faulty("it is unclear which words are files; name the language with `-l`").into()
            );
        }
        (session.arguments, words) = (arguments, other_words);
    }
    conflicts::check_output(&session.arguments, is_plain(language))?;
    prepare(&session, &words, is_plain(language));
    match language {
        Some(plain) if is_plain(language) => {
            conflicts::check_program(&session.arguments)?;
            program::run(session, words, input, plain)
        }
        _ => {
            if let Some(flag) = session.arguments.plain_option()
                && language.is_none()
                && is_first_stage
                && input.clone().reads_as_asp()
            {
                return Err(faulty(format!("`{flag}` is for plain ASP; pass `-l asp`")).into());
            }
            conflicts::check_description(&session.arguments)?;
            description::run(session, words, input, language)
        }
    }
}

/// Tells the report what it owes, so that a stop gets the right verdict even while files are read.
fn prepare(session: &Session, words: &Words, is_plain: bool) {
    let (arguments, report) = (&session.arguments, &session.report);
    let is_answered = arguments.stages.last == Stage::PostProcessor
        && !arguments.check
        && !arguments.to_description;
    report.change(|it| {
        it.style = Style { changes: arguments.changes, ..arguments.stages.style };
        it.omits_idle_loops = arguments.no_idle_loops;
    });
    if is_plain && is_answered {
        let enumeration = arguments.reasoning.enumeration();
        report.expect_answers(&words.files, enumeration, arguments.printing.listing());
    } else if is_answered || arguments.format == Format::Json {
        report.expect_verdict();
    }
}
