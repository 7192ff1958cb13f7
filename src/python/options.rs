//! Reads the keyword arguments of `load` and `solve`, which the package passes on as objects.

use super::worker;
use crate::api::hosting::Functions;
use crate::api::words::{DIALECTS, LANGUAGES, PLAN_KINDS};
use crate::api::{
    Error, Input, MAX_LENGTH, MemoryLimit, Mode, Objective, Quota, Request, Settings,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const MODES: &[(&str, Mode)] = &[("incremental", Mode::Incremental), ("static", Mode::Static)];

#[derive(FromPyObject)]
pub struct Source {
    paths: Vec<PathBuf>,
    /// Each text has a name first. The texts are read if there are no paths.
    texts: Vec<(String, String)>,
    language: Option<String>,
    dialect: String,
    macros: Vec<(String, String)>,
    functions: Vec<String>,
    lua_io: bool,
}

impl Source {
    pub fn settings(&self) -> PyResult<Settings> {
        if self.paths.is_empty() && self.texts.is_empty() {
            return Err(PyValueError::new_err("there is nothing to load"));
        }
        let language = self.language.as_ref().map(|it| choose("language", LANGUAGES, it));
        let mut settings = Settings {
            language: language.transpose()?,
            dialect: choose("dialect", DIALECTS, &self.dialect)?,
            macros: self.macros.clone(),
            lua_io: self.lua_io,
            ..Settings::default()
        };
        let names = self.functions.clone();
        Functions { names, call: worker::call, print: worker::print }.install(&mut settings);
        Ok(settings)
    }

    pub fn read(&self) -> Result<Input, Error> {
        if self.paths.is_empty() {
            Input::of_texts(self.texts.iter().map(|(name, text)| (&name[..], &text[..])))
        } else {
            Input::read(&self.paths)
        }
    }
}

#[derive(FromPyObject)]
pub struct Asking {
    query: Option<String>,
    /// How many results are wanted, where 0 means all and `None` the usual number.
    models: Option<i64>,
    min_length: Option<f64>,
    max_length: Option<f64>,
    plan: Option<String>,
    minimize: Option<String>,
    mode: String,
    threads: i64,
    time_limit: Option<f64>,
    memory_limit: Option<f64>,
    smt_solver: PathBuf,
}

impl Asking {
    pub fn quota(&self) -> PyResult<Quota> {
        match self.models.map(u64::try_from) {
            None => Ok(Quota::Usual),
            Some(Ok(0)) => Ok(Quota::All),
            Some(Ok(count)) => Ok(Quota::AtMost(count)),
            Some(Err(_)) => Err(faulty("models", "a count, or 0 for all")),
        }
    }

    /// The most results that are wanted, where the usual number is one.
    pub fn most(&self) -> PyResult<Option<u64>> {
        Ok(match self.quota()? {
            Quota::Usual => Some(1),
            Quota::All => None,
            Quota::AtMost(count) => Some(count),
        })
    }

    /// Each request has an interrupt flag of its own.
    pub fn request(&self) -> PyResult<Request> {
        let mut request = Request::default().smt_solver(&self.smt_solver);
        request.query = self.query.clone();
        request.objective = self.minimize.as_deref().map(Objective::named);
        request.plan = self.plan.as_ref().map(|it| choose("plan", PLAN_KINDS, it)).transpose()?;
        request.memory = match self.memory_limit {
            None => MemoryLimit::Machine,
            Some(bytes) if bytes > 0.0 => MemoryLimit::Bytes(bytes as u64),
            Some(_) => return Err(faulty("memory_limit", "a positive number of bytes")),
        };
        if let Some(least) = self.min_length {
            request = request.min_length(length("min_length", least)?);
        }
        if let Some(most) = self.max_length {
            let bound = (most != f64::INFINITY).then(|| length("max_length", most));
            request = request.max_length(bound.transpose()?);
        }
        match self.time_limit {
            None => {}
            Some(seconds) if seconds >= 0.0 => {
                request = request
                    .time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
            }
            Some(_) => return Err(faulty("time_limit", "a number of seconds")),
        }
        let threads = usize::try_from(self.threads).ok().and_then(NonZeroUsize::new);
        let threads = threads.ok_or_else(|| faulty("threads", "at least 1"))?;
        Ok(request.threads(threads).mode(choose("mode", MODES, &self.mode)?))
    }
}

fn faulty(keyword: &str, wanted: &str) -> PyErr {
    PyValueError::new_err(format!("`{keyword}` must be {wanted}"))
}

fn length(keyword: &str, number: f64) -> PyResult<u32> {
    let length = Some(number as u32).filter(|&it| f64::from(it) == number && it <= MAX_LENGTH);
    length.ok_or_else(|| faulty(keyword, &format!("a whole number from 0 to {MAX_LENGTH}")))
}

fn choose<T: Copy>(keyword: &str, table: &[(&str, T)], word: &str) -> PyResult<T> {
    table.iter().find(|it| it.0.eq_ignore_ascii_case(word)).map(|it| it.1).ok_or_else(|| {
        let words: Vec<_> = table.iter().map(|it| it.0).collect();
        faulty(keyword, &format!("one of {}, not `{word}`", words.join(", ")))
    })
}
