//! The options, as clap reads them.

mod clingo;
pub mod conflicts;
mod generate;
mod older;
mod printing;
pub mod readings;
mod reasoning;
mod scasp;
mod stages;
pub mod warnings;
pub mod words;

pub use words::{Choice, Words};

use super::fault::faulty;
use super::report::Format;
use crate::api::words::{DIALECTS, LANGUAGES, PLAN_KINDS};
use crate::api::{Dialect, Language, MemoryLimit, PlanKind};
use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};
use generate::Document;
use older::{Obsolete, modernise};
use reasoning::Reasoning;
use stages::Stages;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  cplus2asp bw-test                        open a shell on a bundled example
  cplus2asp bw-test query=simple           print a shortest plan
  cplus2asp bw-test query=simple all       print all shortest plans
  cplus2asp hanoi-test query=move disks=5  override a macro
  cplus2asp mine.cp query=1 maxstep=2..8   try these lengths only
  cplus2asp mine.cp query=1 --format=json  answer in JSON
  cplus2asp domain.pddl problem.pddl       find an optimal plan for PDDL
  cplus2asp queens.lp -c n=8 0             print all answer sets of a program
  cplus2asp yale.pl all --tree             answer and justify an s(CASP) query

Defaults come from `key=value` lines in ~/.cplus2asp.config.
Exit status: 0 answered, 1 faulty input, 2 faulty command line, 3 limit reached, 130 interrupted.";

/// How one length follows another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Schedule {
    Incremental,
    StaticAuto,
    StaticManual,
    Reactive,
}

/// Solves action descriptions in C+, BC, BC+ and B, PDDL problems, and answer set programs.
#[derive(Debug, Parser)]
#[command(name = "cplus2asp", version, args_override_self = true, after_help = EXAMPLES)]
#[command(override_usage = "cplus2asp FILE... [OPTIONS] [NAME=VALUE]... [N | all]")]
pub struct Arguments {
    /// Files (`-` is standard input), NAME=VALUE as for --const, and the number of solutions
    /// (default 1; 0 or `all` for all), in any order
    #[arg(value_name = "ARGUMENT", value_hint = ValueHint::FilePath)]
    words: Vec<OsString>,

    /// The query to run, or its text; `sat`, `states` and `transitions` are built in. For s(CASP), a goal
    /// [also: query=LABEL]
    #[arg(short, long, value_name = "LABEL")]
    query: Vec<String>,

    /// The greatest length, a range A..B, or `infinite` [also: maxstep=N]
    #[arg(long, value_name = "N")]
    maxstep: Vec<String>,

    /// The least length to try [also: minstep=N]
    #[arg(long, value_name = "N")]
    minstep: Vec<String>,

    /// The number of solutions, or 0 for all [also: N]
    #[arg(short = 'n', long, value_name = "N")]
    models: Vec<String>,

    /// Defines or overrides a macro or a constant
    #[arg(short, long, value_name = "NAME=VALUE")]
    r#const: Vec<String>,

    /// The input language [default: by the first file's extension, or else c+]
    #[arg(short, long, ignore_case = true, value_parser = choice(LANGUAGES))]
    pub language: Option<Language>,

    /// Whose reading holds where CCalc and Cplus2ASP disagree
    #[arg(long, ignore_case = true, value_parser = choice(DIALECTS), default_value = "standard")]
    pub dialect: Dialect,

    /// Extend one program step by step, ground each length afresh, also ask for each length, or open the shell
    #[arg(short, long, ignore_case = true, default_value = "incremental")]
    pub mode: Schedule,

    /// Finds `shortest` plans, `cheapest` ones of any length, or `any` one
    #[arg(long, ignore_case = true, value_name = "KIND", value_parser = choice(PLAN_KINDS))]
    #[arg(hide_possible_values = true)]
    pub plan: Option<PlanKind>,

    /// The cost to minimise, by default among the shortest plans: the number of `actions`, or the last value of
    /// an integer fluent
    #[arg(long, alias = "minimise", value_name = "WHAT")]
    pub minimize: Option<String>,

    /// How to print results; plan prints only the actions, dot and svg draw a graph, and html a timeline
    #[arg(long, ignore_case = true, default_value = "text")]
    pub format: Format,

    /// Checks the plan in this file against the query
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["check", "plan", "minimize", "to_description"])]
    pub validate: Option<PathBuf>,

    /// Leaves out of a graph the arrows from a state to itself
    #[arg(long)]
    pub no_idle_loops: bool,

    /// Prints only what changed at each step
    #[arg(long)]
    pub changes: bool,

    /// Adds each stage's time and size, and the laws with the most instances
    #[arg(long, num_args = 0..=1, require_equals = true, value_name = "BOOL", hide_possible_values = true)]
    #[arg(action = clap::ArgAction::Set, value_parser = statistics_level)]
    #[arg(default_value = "false", default_missing_value = "true", hide_default_value = true)]
    pub stats: bool,

    /// If there is no solution, prints laws and conditions that conflict
    #[arg(long)]
    pub explain: bool,

    /// The most threads to search with
    #[arg(short, long, alias = "parallel-mode", value_name = "N", default_value = "1")]
    #[arg(value_parser = threads)]
    pub threads: NonZeroUsize,

    /// Stops after this long, and reports what is known; 0 means no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,

    /// Stops at this much memory, in MB or as in 2G; 0 means no limit [default: most of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    pub memory_limit: Option<MemoryLimit>,

    /// `none` silences all warnings
    #[arg(short = 'W', long, value_name = "WHICH", value_parser = warnings::switch)]
    pub warn: Vec<warnings::Switch>,

    /// The configuration file's `query`, which is a label and so holds only for a description.
    #[arg(long, hide = true)]
    pub default_query: Option<String>,

    /// The Z3 that solves descriptions with real numbers
    #[arg(long, value_name = "PATH", default_value = "z3", value_hint = ValueHint::CommandName)]
    pub smt_solver: PathBuf,

    /// Opens files, processes and native modules to Lua that you trust
    #[arg(long)]
    pub lua_io: bool,

    /// Writes a PDDL problem as a description in BC+, and solves nothing
    #[arg(long, conflicts_with_all = ["check", "format", "plan", "minimize", "explain"])]
    pub to_description: bool,

    /// Reports errors and warnings, and solves nothing
    #[arg(long)]
    pub check: bool,

    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,

    /// Never prompts; with no query, lists the queries
    #[arg(long, num_args = 0..=1, require_equals = true, value_name = "BOOL", hide_possible_values = true)]
    #[arg(action = clap::ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(default_value = "false", default_missing_value = "true", hide_default_value = true)]
    pub automated: bool,

    /// Prints the man page, or the completions for a shell
    #[arg(long, value_name = "WHAT")]
    pub generate: Option<Document>,

    #[command(flatten)]
    pub obsolete: Obsolete,

    #[command(flatten)]
    pub stages: Stages,

    #[command(flatten)]
    pub reasoning: Reasoning,

    #[command(flatten)]
    pub printing: printing::Printing,

    #[command(flatten)]
    pub scasp: scasp::Options,
}

impl Arguments {
    pub fn read(line: &[OsString]) -> Result<(Self, Words), clap::Error> {
        let matches = Self::command().try_get_matches_from(modernise(line))?;
        let arguments = Self::from_arg_matches(&matches)?;
        if let Some(name) = &arguments.printing.unsupported {
            return Err(faulty(format!("clingo's option `--{name}` is not supported")));
        }
        Ok((arguments, Words::gather(&matches)?))
    }

    /// The language that the option or the first file's name tells, if either does.
    pub fn language_of(&self, words: &Words) -> Option<Language> {
        self.language.or_else(|| Language::of_file(words.files.first()?))
    }

    /// The first option of the command line that only a plain program can take.
    pub fn plain_option(&self) -> Option<String> {
        self.reasoning.given().map(str::to_owned).or_else(|| self.printing.given())
    }
}

/// Finds the format and the colours, which must be known even if the command line is faulty.
pub fn presentation(line: &[OsString]) -> (Format, ColorChoice) {
    let line: Vec<_> = modernise(line).into_iter().take_while(|word| word != "--").collect();
    (last_value(&line, "--format"), last_value(&line, "--color"))
}

fn last_value<T: ValueEnum + Default>(line: &[OsString], option: &str) -> T {
    let value = |index: usize| match line[index].to_str()?.strip_prefix(option)? {
        "" => line.get(index + 1)?.to_str(),
        rest => rest.strip_prefix('='),
    };
    let mut values = (0..line.len()).rev().filter_map(value);
    values.find_map(|text| T::from_str(text, true).ok()).unwrap_or_default()
}

pub fn language_name(language: Option<Language>) -> &'static str {
    LANGUAGES.iter().find(|(_, other)| Some(*other) == language).map_or("", |(name, _)| name)
}

/// Reads one of the names in `table`, whose types need not know of clap.
fn choice<T: Copy + Send + Sync>(table: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|(name, _)| PossibleValue::new(name))).try_map(
        |given| {
            let entry = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
            entry.map(|&(_, value)| value).ok_or("unknown name")
        },
    )
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

/// Reads a truth value, or one of clingo's levels. We have only one level of statistics.
fn statistics_level(text: &str) -> Result<bool, &'static str> {
    match text.split(',').next().unwrap_or_default().to_ascii_lowercase().as_str() {
        "1" | "2" | "true" | "t" | "yes" | "y" | "on" => Ok(true),
        "0" | "false" | "f" | "no" | "n" | "off" => Ok(false),
        _ => Err("expected true, false, or a level from 0 to 2"),
    }
}

/// In clingo, a word after the number says how the threads share the work.
fn threads(text: &str) -> Result<NonZeroUsize, std::num::ParseIntError> {
    text.trim_end_matches(",compete").trim_end_matches(",split").parse()
}

fn memory(text: &str) -> Result<MemoryLimit, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => Some(10),
        "" | "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(0.0), Some(_)) => Ok(MemoryLimit::None),
        (Ok(size @ 0.0..), Some(shift)) => {
            Ok(MemoryLimit::Bytes((size * f64::from(1 << shift)) as u64))
        }
        _ => Err("expected a number of megabytes, or a size such as 500M or 2G"),
    }
}
