//! The benchmark: whole processes, ours beside a peer's, in one run. `docs/performance.md` has the
//! method. A wrong answer or a failed process ends the run, so no figure stands for either.

mod cases;
mod compare;
mod growth;
mod measure;
mod page;
mod planning;
mod plot;
mod python;
mod report;
mod sessions;
mod shapes;
#[path = "../../tests/tools/mod.rs"]
mod tools;

use std::path::{self, Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use clap::Parser;
use clap::builder::PossibleValuesParser;
use tempfile::TempDir;

use report::Report;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Measures cplus2asp beside its peers
#[derive(Parser)]
struct Options {
    /// Runs only the cases whose name or section title has this text, in either case
    filter: Option<String>,
    /// Runs only this section, which `--write` then replaces alone; may be repeated
    #[arg(long, conflicts_with = "filter", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(titles()))]
    section: Vec<String>,
    /// The cplus2asp to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_cplus2asp"))]
    binary: PathBuf,
    /// A Python that has the package to measure; by default it is built
    #[arg(long)]
    python: Option<PathBuf>,
    /// Stops each process after this many seconds
    #[arg(long, default_value_t = 10)]
    limit: u32,
    /// Writes the tables into docs/performance.md, and the plot beside it
    #[arg(long, conflicts_with = "filter")]
    write: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// What all sections share.
struct Bench {
    binary: PathBuf,
    python: Option<PathBuf>,
    filter: String,
    /// The titles that were asked for. If there are none, all sections run.
    sections: Vec<String>,
    limit: Duration,
    /// Holds exported programs, and the output of the latest process.
    scratch: TempDir,
}

impl Bench {
    /// Our binary. Its home is empty, so that no configuration file changes the defaults.
    fn ours(&self, arguments: &str) -> Command {
        let mut command = on_inputs(Command::new(&self.binary), arguments);
        command.env("HOME", self.scratch.path());
        command
    }

    fn wants(&self, title: &str, case: &str) -> bool {
        let is_chosen = self.sections.iter().any(|it| it.eq_ignore_ascii_case(title));
        (is_chosen || self.sections.is_empty())
            && [title, case].iter().any(|name| name.to_lowercase().contains(&self.filter))
    }
}

/// The sections, in the order in which they run and stand on the page.
fn titles() -> impl Iterator<Item = &'static str> {
    let compared = cases::SECTIONS.iter().map(|section| section.title);
    let own = [growth::SIZES_TITLE, growth::STEPS_TITLE, shapes::TITLE];
    [planning::TITLE, sessions::TITLE, python::TITLE].into_iter().chain(compared).chain(own)
}

/// Adds the blank-separated arguments, whose files are in `inputs/`.
fn on_inputs(mut command: Command, arguments: &str) -> Command {
    command.current_dir(in_project("benches/speed/inputs")).args(arguments.split_whitespace());
    command
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn run(options: Options) -> Result<()> {
    let bench = Bench {
        binary: path::absolute(options.binary)?,
        python: options.python.map(path::absolute).transpose()?,
        filter: options.filter.unwrap_or_default().to_lowercase(),
        sections: options.section,
        limit: Duration::from_secs(options.limit.into()),
        scratch: TempDir::new()?,
    };
    let mut report = Report::default();
    report.line(&report::setting(&bench)?);
    planning::section(&bench, &mut report)?;
    sessions::section(&bench, &mut report)?;
    python::section(&bench, &mut report)?;
    for section in cases::SECTIONS {
        compare::section(&bench, section, &mut report)?;
    }
    growth::sizes(&bench, &mut report)?;
    growth::time_per_step(&bench, &mut report)?;
    shapes::section(&bench, &mut report)?;
    if !report.has_table() {
        return Err(format!("no case or section has `{}` in its name", bench.filter).into());
    }
    if options.write { report.write(&in_project("docs")) } else { Ok(()) }
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this program too, but without the flag.
    if !std::env::args_os().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Error: {error}");
            ExitCode::FAILURE
        }
    }
}
