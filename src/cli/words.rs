//! The arguments that are no options: files, definitions and the number of solutions.
//!
//! `query=L`, `-c query=L` and `--query L` are one definition, and so for `maxstep` and `minstep`.
//! Of two definitions of a name the later holds, so that a script's caller can override it.

use super::arguments::faulty;
use crate::horizon::MAX_LENGTH;
use crate::{Language, Request};
use clap::{ArgMatches, Error};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub struct Words {
    pub files: Vec<PathBuf>,
    /// In the order given; each name once.
    pub definitions: Vec<(String, String)>,
    /// `None` for all.
    pub solutions: Option<u64>,
}

impl Words {
    pub fn gather(matches: &ArgMatches) -> Result<Self, Error> {
        let mut given = Vec::new();
        for id in ["words", "const", "query", "maxstep", "minstep"] {
            let places = matches.indices_of(id).into_iter().flatten();
            given.extend(
                places
                    .zip(matches.get_raw(id).into_iter().flatten())
                    .map(|(at, word)| (at, id, word)),
            );
        }
        given.sort();
        let mut words = Self { files: Vec::new(), definitions: Vec::new(), solutions: Some(1) };
        for (_, id, word) in given {
            let text = word.to_string_lossy();
            match (id, definition(&text)) {
                ("words", _) => words.add(word)?,
                ("const", Some((name, value))) => words.define(name, value)?,
                ("const", None) => {
                    return Err(faulty(format!("expected NAME=VALUE after `-c`, found `{text}`")));
                }
                (name, _) => words.define(name, &text)?,
            }
        }
        if words.files.is_empty() {
            return Err(faulty(
                "no input file is named; try `cplus2asp bw-test query=simple`".into(),
            ));
        }
        Ok(words)
    }

    fn add(&mut self, word: &OsStr) -> Result<(), Error> {
        let text = word.to_str().unwrap_or_default();
        if text.eq_ignore_ascii_case("all") {
            self.solutions = None;
        } else if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            // A number too large to parse is more than can ever be printed.
            self.solutions = text.parse().ok().filter(|&count| count > 0);
        } else if let Some((name, value)) = definition(text).filter(|_| !Path::new(word).is_file())
        {
            self.define(name, value)?;
        } else {
            self.files.push(word.into());
        }
        Ok(())
    }

    fn define(&mut self, name: &str, value: &str) -> Result<(), Error> {
        if value.trim().is_empty() {
            return Err(faulty(format!("`{name}=` needs a value, with no blank before it")));
        }
        self.definitions.retain(|(other, _)| other != name);
        self.definitions.push((name.to_owned(), value.trim().to_owned()));
        Ok(())
    }

    /// Takes out the definitions that choose a query and its lengths; those that stay are macros.
    /// MVPF has one query and no steps, so there `maxstep` is a macro like any other.
    pub fn take_request(&mut self, language: Language) -> Result<Option<Request>, Error> {
        let timeless = language == Language::Mvpf;
        let mut label = timeless.then(|| "sat".to_owned());
        let (mut min, mut max) = (None, None);
        for (name, value) in std::mem::take(&mut self.definitions) {
            match name.as_str() {
                "query" => label = Some(value),
                "minstep" if !timeless => min = Some(length("minstep", &value)?),
                "maxstep" if !timeless => {
                    let (low, high) = value.split_once("..").unzip();
                    min = low.map(|low| length("maxstep", low)).transpose()?.or(min);
                    max = Some(upper_bound(high.unwrap_or(&value))?);
                }
                _ => self.definitions.push((name, value)),
            }
        }
        Ok(label.map(|label| {
            let request = min.into_iter().fold(Request::new(label), Request::min_length);
            max.into_iter().fold(request, Request::max_length)
        }))
    }
}

fn definition(text: &str) -> Option<(&str, &str)> {
    let (name, value) = text.split_once('=')?;
    let name = name.trim();
    let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then_some((name, value))
}

fn length(name: &str, text: &str) -> Result<u32, Error> {
    let length = text.trim().parse().ok().filter(|&length| length <= MAX_LENGTH);
    length.ok_or_else(|| {
        faulty(format!("`{name}` needs a length from 0 to {MAX_LENGTH}, not `{text}`"))
    })
}

fn upper_bound(text: &str) -> Result<Option<u32>, Error> {
    match text.trim().to_ascii_lowercase().as_str() {
        "infinite" | "infinity" | "inf" => Ok(None),
        _ => length("maxstep", text).map(Some),
    }
}
