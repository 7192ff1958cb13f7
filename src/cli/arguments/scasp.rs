//! The options of s(CASP).

use crate::api::{AnswerStyle as Style, Detail, Language};
use clap::ArgAction;
use std::ffi::OsString;

const NEEDLESS: [&str; 16] = [
    "no-dcc",
    "plaindual",
    "plain-dual",
    "plain_dual",
    "prev_forall",
    "prev-forall",
    "sasp_forall",
    "sasp-forall",
    "all_c_forall",
    "all-c-forall",
    "plain",
    "neg",
    "raw",
    "warning",
    "unicode",
    "no-unicode",
];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "s(CASP)")]
pub struct Options {
    /// Prints the justification of each answer
    #[arg(long)]
    tree: bool,

    /// As --tree, with only the literals that `#show` or `#pred` names
    #[arg(long, group = "detail")]
    short: bool,

    #[arg(long, group = "detail", hide = true)]
    mid: bool,

    /// As --tree, without the literals under `not`
    #[arg(long)]
    pos: bool,

    #[arg(long, group = "detail", hide = true)]
    long: bool,

    /// Prints English, with the wording of `#pred`
    #[arg(long)]
    human: bool,

    /// Prints the program with its dual rules and checks, and solves nothing
    #[arg(long, conflicts_with_all = ["check", "interactive"])]
    pub code: bool,

    /// Prints fractions with this many decimals
    #[arg(short = 'r', long, value_name = "D", value_parser = clap::value_parser!(u16).range(..=1000))]
    decimals: Option<u16>,

    /// Opens the shell even if the program has a query
    #[arg(short, long, conflicts_with = "check")]
    pub interactive: bool,

    /// Other systems of s(CASP) ask after each answer unless they get this.
    #[arg(short, long, hide = true)]
    pub auto: bool,

    /// In other systems, these options change how answers are found or printed, but not which.
    #[arg(long, short = 'd', hide = true, action = ArgAction::Count, short_alias = 'w', aliases = NEEDLESS)]
    dcc: u8,

    #[arg(long, hide = true, value_parser = ["all", "all_c", "prev", "sasp"])]
    forall: Option<String>,

    #[arg(long, alias = "undef", hide = true, value_parser = ["fail", "silent", "warning"])]
    unknown: Option<String>,

    #[arg(long, hide = true, action = ArgAction::Count, aliases = ["no_nmr", "no-olon", "no_olon"])]
    no_nmr: u8,

    #[arg(long, alias = "json", hide = true, num_args = 0..=1, require_equals = true)]
    html: Option<Option<String>>,
}

impl Options {
    pub fn style(&self) -> Style {
        let has_tree = self.tree || self.short || self.mid || self.long || self.pos;
        let tree = has_tree.then_some(Detail { is_short: self.short, is_positive: self.pos });
        Style { tree, human: self.human, decimals: self.decimals }
    }

    /// The first of these options that the command line has.
    pub fn given(&self) -> Option<&'static str> {
        first([
            (self.tree, "--tree"),
            (self.short, "--short"),
            (self.mid, "--mid"),
            (self.pos, "--pos"),
            (self.long, "--long"),
            (self.human, "--human"),
            (self.code, "--code"),
            (self.decimals.is_some(), "-r"),
            (self.interactive, "--interactive"),
            (self.auto, "--auto"),
            (self.dcc > 0, "--dcc"),
            (self.forall.is_some(), "--forall"),
            (self.unknown.is_some(), "--unknown"),
            (self.no_nmr > 0, "--no-nmr"),
            (self.html.is_some(), "--html"),
        ])
    }

    /// Says why an option of another system cannot be obeyed, if one is given.
    pub fn refusal(&self) -> Option<&'static str> {
        first([
            (
                self.no_nmr > 0,
                "the global check cannot be left out, since answers would then be wrong",
            ),
            (
                self.html.is_some(),
                "write `--format=html` or `--format=json`, and redirect the output to a file",
            ),
        ])
    }
}

/// These options make other systems trace their search or dress their output.
const DRESSING: &str = "-v --verbose -f -f0 --tracefails --trace-fails --trace_fails --trace-dcc \
    -u --width --source --no-source --collapse-below --collapse_below";

/// If the line names a file of s(CASP), respells the options that other systems write differently
/// from us. With any other input, some of these words have a meaning of their own.
pub fn respell(mut line: Vec<OsString>) -> Vec<OsString> {
    if !line.iter().any(|it| Language::of_file(it.as_ref()) == Some(Language::Scasp)) {
        return line;
    }
    for position in 0..line.iter().position(|it| it == "--").unwrap_or(line.len()) {
        let text = |position: usize| line.get(position).and_then(|it| it.to_str()).unwrap_or("");
        let (flag, value) = text(position).split_once('=').unwrap_or((text(position), ""));
        line[position] = match (flag, value) {
            ("-r" | "--real", "") if text(position + 1).parse::<u64>().is_ok() => "-r".into(),
            ("-r" | "--real", "") => "--decimals=5".into(),
            ("--real", _) => format!("--decimals={value}").into(),
            ("--html", "-") => "--format=html".into(),
            ("--no-color", "") | ("--color", "false") => "--color=never".into(),
            _ if DRESSING.split_whitespace().any(|it| it == flag) => "--dcc".into(),
            _ => continue,
        };
    }
    line
}

fn first<T, const N: usize>(choices: [(bool, T); N]) -> Option<T> {
    choices.into_iter().find_map(|(given, value)| given.then_some(value))
}
