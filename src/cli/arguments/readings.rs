//! The two ways to read a command line, and the choice between them.
//!
//! `-q` is the query of a description, but for a plain program it is clingo's `--quiet`, which
//! takes no word after it. So the options depend on the language, and the language depends on which
//! words are files. We read the line in both ways, and keep the one that suits its own files.

use super::clingo::respell_short;
use super::{Arguments, Words};
use crate::api::{Language, Stage};
use std::ffi::OsString;
use std::path::Path;

type Parsed = Result<(Arguments, Words), clap::Error>;

pub struct Reading {
    pub arguments: Arguments,
    pub words: Words,
    pub doubt: Option<Doubt>,
}

/// The first file's name does not tell its language, and only its text can show that it is aspif.
pub struct Doubt {
    /// Whether the reading in hand is the one for a plain program.
    pub is_for_plain: bool,
    pub other: Parsed,
}

impl Reading {
    pub fn choose(line: Vec<OsString>) -> Result<Self, clap::Error> {
        let line = super::scasp::respell(line);
        let respelt = respell_short(&line);
        let sure = |(arguments, words)| Self { arguments, words, doubt: None };
        if respelt == line {
            return Arguments::read(&line).map(sure);
        }
        let doubtful = |reading, is_for_plain, other| Self {
            doubt: Some(Doubt { is_for_plain, other }),
            ..sure(reading)
        };
        let language = |(arguments, words): &(Arguments, Words)| arguments.language_of(words);
        let is_plain = |reading: &(Arguments, Words)| {
            let is_named = language(reading).is_some_and(Language::is_plain);
            reading.0.stages.first == Stage::Translator && (is_named || reading.1.files.is_empty())
        };
        match (Arguments::read(&line), Arguments::read(&respelt)) {
            (_, Ok(plain)) if is_plain(&plain) => Ok(sure(plain)),
            (Ok(usual), plain) if !usual.1.files.is_empty() && is_plain(&usual) => {
                let (arguments, words) = plain?;
                Ok(sure((Arguments { language: language(&usual), ..arguments }, words)))
            }
            (Ok(usual), plain) => Ok(doubtful(usual, false, plain)),
            (usual, Ok(plain)) if language(&plain).is_none() => Ok(doubtful(plain, true, usual)),
            (_, Err(error)) if line.iter().any(|it| names_plain_file(it.as_ref())) => Err(error),
            (Err(error), _) => Err(error),
        }
    }
}

fn names_plain_file(word: &Path) -> bool {
    Language::of_file(word).is_some_and(Language::is_plain)
}
