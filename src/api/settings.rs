//! How input is read.

use super::staged::Stage;
use crate::asp::script::{Access, Host};
use crate::base::source::{Diagnostic, Failure, Span, spelt_out};
use crate::languages::action;
use std::path::Path;
use std::sync::Arc;

/// The language of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The action language C+.
    CPlus,
    /// The action language BC.
    Bc,
    /// The action language BC+.
    BcPlus,
    /// The action language B.
    B,
    /// Multi-valued propositional formulas under the stable model semantics, which have no steps.
    Mvpf,
    /// Such formulas with real-valued constants, which an SMT solver solves.
    Aspmt,
    /// Answer set programs in the language of clingo, which a `Program` reads.
    Asp,
    /// First-order formulas in the language of F2LP, which a `Program` reads.
    F2lp,
    /// Programs of s(CASP), which a `Scasp` reads.
    Scasp,
    /// A domain and a problem in classical PDDL, which a `Description` reads.
    Pddl,
}

impl Language {
    /// Whether a `Program` reads this language.
    pub(crate) fn is_plain(self) -> bool {
        matches!(self, Self::Asp | Self::F2lp)
    }

    /// The language that the name of a file tells, if it tells one. The file may be a bundled one.
    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        Self::of_extension(spelt_out(path))
    }

    pub(super) fn of_extension(path: &Path) -> Option<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Some(match extension.to_ascii_lowercase().as_str() {
            "bc" => Self::Bc,
            "bc+" | "obcp" => Self::BcPlus,
            "b" => Self::B,
            "mvpf" | "mvsm" => Self::Mvpf,
            "aspmt" => Self::Aspmt,
            "lp" | "asp" | "aspif" => Self::Asp,
            "f2lp" => Self::F2lp,
            "pl" => Self::Scasp,
            "pddl" => Self::Pddl,
            _ => return None,
        })
    }
}

/// Whose reading holds where CCalc and Cplus2ASP disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// `maxstep :: N` means the lengths 0 to N, and `mod` has the sign of the dividend.
    #[default]
    Standard,
    /// `maxstep :: N` means exactly N, and `mod` has the sign of the divisor.
    Ccalc,
}

/// How to read the input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The language of the files. If it is `None`, the first file's extension decides.
    pub language: Option<Language>,
    /// Whose reading holds where the older systems disagree.
    pub dialect: Dialect,
    /// Names and bodies of macros, which override those of the files. For a plain program, they
    /// are constants and their terms.
    pub macros: Vec<(String, String)>,
    /// Whether Lua may use files, processes and the rest of its library. Set it only for input that
    /// you trust.
    pub lua_io: bool,
    /// Tests use this to turn the optimisations of the translation off.
    #[doc(hidden)]
    pub tuning: crate::reason::translate::Tuning,
    /// Tests use this to let one technique work alone, by the name that `--stats` gives it.
    #[doc(hidden)]
    pub technique: Option<&'static str>,
    /// Tests use this to give the SMT solver what the grounder could do.
    #[doc(hidden)]
    pub force_smt: bool,
    /// The stage whose input the files are.
    pub(crate) first: Stage,
    pub(crate) host: Option<Arc<dyn Host>>,
}

impl Settings {
    pub(super) fn access(&self) -> Access {
        Access { is_open: self.lua_io, host: self.host.clone() }
    }

    /// Fails if a description cannot be in this language.
    pub(super) fn for_action(&self, language: Language) -> Result<action::Settings, Failure> {
        let refuse = |what: &str, reader: &str| {
            let help = format!("load it as a `{reader}`, or set the language of the description");
            let message = format!("this input is {what}, and no description");
            Err(Diagnostic::error(Span::NONE, message).with_help(help).into())
        };
        Ok(action::Settings {
            language: match language {
                Language::CPlus => action::Language::CPlus,
                Language::Bc => action::Language::Bc,
                Language::BcPlus => action::Language::BcPlus,
                Language::B => action::Language::B,
                Language::Mvpf => action::Language::Mvpf,
                Language::Aspmt => action::Language::Aspmt,
                Language::Asp => return refuse("plain ASP", "Program"),
                Language::F2lp => return refuse("F2LP", "Program"),
                Language::Pddl => unreachable!("PDDL has a front end of its own"),
                Language::Scasp => return refuse("s(CASP)", "Scasp"),
            },
            dialect: match self.dialect {
                Dialect::Standard => action::Dialect::Standard,
                Dialect::Ccalc => action::Dialect::Ccalc,
            },
            macros: self.macros.clone(),
            access: self.access(),
        })
    }
}
