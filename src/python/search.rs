//! A running search of any kind, which finds one result for each call.

use super::convert::{self, Object, exception, record, warn};
use super::history::History;
use super::worker;
use crate::api::{self, AnswerStyle, Budget, Error, Message, Outcome, Request, Stop, Summary};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub enum Engine {
    Histories(Box<api::Solutions<'static>>),
    AnswerSets(api::AnswerSets),
    Answers(api::Answers),
}

enum Found {
    History(api::History),
    AnswerSet(api::AnswerSet),
    /// Spelling a deep term needs the worker's stack, so the answer comes as text.
    Answer {
        bindings: Vec<(String, String)>,
        constraints: Vec<String>,
        model: Vec<String>,
        text: String,
        justification: Vec<(usize, String)>,
        html: String,
    },
}

impl Engine {
    fn next(&mut self) -> Option<Result<Found, Error>> {
        let spelt = |it: api::Answer| Found::Answer {
            bindings: it.bindings(),
            constraints: it.constraints(),
            model: it.model(),
            text: it.to_string(),
            justification: it.justification(),
            html: it.html(AnswerStyle::PLAIN),
        };
        Some(match self {
            Self::Histories(it) => it.next()?.map(Found::History),
            Self::AnswerSets(it) => it.next()?.map(Found::AnswerSet),
            Self::Answers(it) => it.next()?.map(spelt),
        })
    }

    fn known(&self) -> (Outcome, &[Message]) {
        match self {
            Self::Histories(it) => (it.outcome(), it.warnings()),
            Self::AnswerSets(it) => (it.outcome(), it.warnings()),
            Self::Answers(it) => (it.outcome(), it.warnings()),
        }
    }
}

/// The part of a search that only a worker locks.
struct Running {
    /// The engine is dropped at the end of the search, so that its memory is free at once.
    engine: Option<Engine>,
    /// How many more results are wanted, or `None` for all.
    left: Option<u64>,
    warned: usize,
}

impl Running {
    /// Finds the next result, and the warnings that are new.
    fn advance(
        &mut self,
        outcome: &Mutex<Outcome>,
    ) -> (Option<Result<Found, Error>>, Vec<Message>) {
        let Some(engine) = &mut self.engine else { return (None, Vec::new()) };
        let found = engine.next();
        let (known, warnings) = engine.known();
        let new = warnings[std::mem::replace(&mut self.warned, warnings.len())..].to_vec();
        *locked(outcome) = known;
        self.left = self.left.map(|it| it - 1);
        self.engine.take_if(|_| self.left == Some(0) || !matches!(found, Some(Ok(_))));
        (found, new)
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyclass(frozen, module = "cplus2asp._native")]
pub struct Search {
    running: Arc<Mutex<Running>>,
    /// What was known at the last result. It can be read while a worker is at the next one.
    pub outcome: Arc<Mutex<Outcome>>,
    /// The search has ended once the interrupt flag is set.
    budget: Budget,
}

impl Search {
    pub fn start(
        caller: &Bound<PyAny>,
        request: Request,
        most: Option<u64>,
        solve: impl FnOnce(&Request) -> Result<Engine, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let budget = request.budget();
        let engine = worker::run(caller, &budget, move || solve(&request))?;
        let engine = engine.transpose().map_err(|it| exception(caller, &it))?;
        let outcome =
            Outcome::new(&Summary::default(), engine.is_none().then_some(Stop::TimeLimit));
        let running = Mutex::new(Running { engine, left: most, warned: 0 });
        Ok(Self { running: running.into(), outcome: Mutex::new(outcome).into(), budget })
    }

    /// Ends a search whose worker has been left behind.
    fn leave(&self, stop: Stop) {
        self.budget.interrupt.store(true, Relaxed);
        locked(&self.outcome).stopped = Some(stop);
    }
}

#[pymethods]
impl Search {
    /// Returns `None` at the end.
    fn next<'py>(&self, caller: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.budget.interrupt.load(Relaxed) {
            return Ok(None);
        }
        let (py, running, outcome) = (caller.py(), self.running.clone(), self.outcome.clone());
        let step = worker::run(caller, &self.budget, move || locked(&running).advance(&outcome));
        let Some((found, warnings)) = step.inspect_err(|_| self.leave(Stop::Interrupt))? else {
            self.leave(Stop::TimeLimit);
            return Ok(None);
        };
        warn(caller, &warnings)?;
        let convert = |found| match found {
            Found::History(it) => History(it).into_bound_py_any(py),
            Found::AnswerSet(it) => {
                record!(py, atoms: Vec::from_iter(it.atoms()), costs: it.costs())
            }
            Found::Answer { bindings, constraints, model, text, justification, html } => {
                record!(py, bindings: bindings, constraints: constraints, model: model, justification: justification, rendered: text, html: html)
            }
        };
        found.transpose().map_err(|it| exception(caller, &it))?.map(convert).transpose()
    }

    fn outcome<'py>(&self, py: Python<'py>) -> Object<'py> {
        let outcome = locked(&self.outcome).clone();
        convert::outcome(py, &outcome)
    }
}
