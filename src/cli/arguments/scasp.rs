//! The options of s(CASP).

use crate::api::{AnswerStyle as Style, Detail};
use clap::ArgAction;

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
    #[arg(long, group = "detail")]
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
        let tree = first([
            (self.short, Detail::Short),
            (self.pos, Detail::Positive),
            (self.tree || self.mid || self.long, Detail::All),
        ]);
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

fn first<T, const N: usize>(choices: [(bool, T); N]) -> Option<T> {
    choices.into_iter().find_map(|(given, value)| given.then_some(value))
}
