//! A session, which also answers for a description that has none.

use super::convert::{self, Object, exception, list, obstacle, reason, record, values, warn};
use super::history::History;
use super::options::Asking;
use super::search::{Engine, Search, locked};
use super::worker;
use crate::api::picture::notebook;
use crate::api::{self, Error, Message, Request, Solutions, Stop};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// Only a worker locks the session, so Python's threads never wait with the GIL.
#[pyclass(frozen, module = "cplus2asp._native")]
pub struct Session(Arc<Mutex<api::Session>>);

impl Session {
    pub fn new(session: api::Session) -> Self {
        Self(Mutex::new(session).into())
    }

    /// Lets a worker use the session, within the request's limits.
    fn run<T: Send + 'static>(
        &self,
        caller: &Bound<PyAny>,
        request: Request,
        work: impl FnOnce(&mut api::Session, &Request) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (session, budget) = (self.0.clone(), request.budget());
        let done = worker::run(caller, &budget, move || {
            let (session, budget) = (&mut *locked(&session), request.budget());
            session.interrupt_steps_by(budget.interrupt);
            (work(session, &request), session.take_warnings())
        })?;
        let (result, warnings) =
            done.unwrap_or_else(|| (Err(Error::unplaced(Stop::TimeLimit)), Vec::new()));
        warn(caller, &warnings)?;
        result.map_err(|it| exception(caller, &it))
    }

    /// Runs a command that has no request of its own.
    fn command<T: Send + 'static>(
        &self,
        caller: &Bound<PyAny>,
        work: impl FnOnce(&mut api::Session) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run(caller, Request::default(), |session, _| work(session))
    }

    fn search(
        &self,
        caller: &Bound<PyAny>,
        asking: &Asking,
        solve: fn(&mut api::Session, &Request) -> Result<Solutions<'static>, Error>,
    ) -> PyResult<Search> {
        let (session, warnings) = (self.0.clone(), Arc::new(Mutex::new(Vec::<Message>::new())));
        let taken = warnings.clone();
        let search = Search::start(caller, asking.request()?, asking.most()?, move |request| {
            let session = &mut *locked(&session);
            let solutions = solve(session, request);
            *locked(&taken) = session.take_warnings();
            solutions.map(|it| Engine::Histories(it.into()))
        })?;
        let warnings = std::mem::take(&mut *locked(&warnings));
        warn(caller, &warnings).map(|()| search)
    }
}

#[pymethods]
impl Session {
    fn observe(&self, caller: &Bound<PyAny>, text: String) -> PyResult<()> {
        self.command(caller, move |it| it.observe(&text))
    }

    fn forget(&self, caller: &Bound<PyAny>) -> PyResult<()> {
        self.command(caller, api::Session::forget)
    }

    fn solve(&self, caller: &Bound<PyAny>, asking: Asking) -> PyResult<Search> {
        self.search(caller, &asking, api::Session::solve)
    }

    fn plan(&self, caller: &Bound<PyAny>, asking: Asking) -> PyResult<Search> {
        self.search(caller, &asking, api::Session::plan)
    }

    /// Returns the graph as SVG and as DOT.
    fn draw(
        &self,
        caller: &Bound<PyAny>,
        asking: Asking,
        has_idle_loops: bool,
    ) -> PyResult<(String, String)> {
        let (mut request, most) = (asking.request()?, asking.most()?.unwrap_or(u64::MAX));
        request.projected = true;
        let (drawn, warnings) = self.run(caller, request, move |session, request| {
            let mut solutions = session.solve(request)?;
            let drawn = notebook::draw(&mut solutions, request, most, has_idle_loops)?;
            Ok((drawn, solutions.warnings().to_vec()))
        })?;
        warn(caller, &warnings).map(|()| (drawn.svg, drawn.dot))
    }

    /// Checks the plan in the file at `path`, or else the one in `text`.
    fn validate<'py>(
        &self,
        caller: &Bound<'py, PyAny>,
        asking: Asking,
        text: String,
        path: Option<PathBuf>,
    ) -> Object<'py> {
        let validation =
            self.run(caller, asking.request()?, move |session, request| match path {
                Some(path) => session.validate_file(request, path),
                None => session.validate(request, &text),
            })?;
        let (py, history) = (caller.py(), validation.history.map(History));
        record!(py, history: history, obstacle: obstacle(py, validation.obstacle.as_ref())?)
    }

    fn explain<'py>(
        &self,
        caller: &Bound<'py, PyAny>,
        asking: Asking,
        search: &Search,
    ) -> Object<'py> {
        let outcome = locked(&search.outcome).clone();
        let explanation =
            self.run(caller, asking.request()?, move |it, request| it.explain(request, &outcome))?;
        convert::explanation(caller.py(), &explanation)
    }

    fn why<'py>(
        &self,
        caller: &Bound<'py, PyAny>,
        asking: Asking,
        history: &History,
        question: String,
    ) -> Object<'py> {
        let history = history.0.clone();
        let reasons = self.run(caller, asking.request()?, move |it, request| {
            it.why(request, &history, &question)
        })?;
        list(caller.py(), &reasons, reason)
    }

    fn start<'py>(&self, caller: &Bound<'py, PyAny>, asking: Asking) -> Object<'py> {
        obstacle(caller.py(), self.run(caller, asking.request()?, api::Session::start)?.as_ref())
    }

    fn position<'py>(&self, caller: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, it) = (caller.py(), self.command(caller, |it| it.position())?);
        record!(py,
            choices: list(py, &it.choices, values)?,
            history: History(it.history),
            is_goal: it.is_goal,
            chosen: it.chosen,
            has_more_choices: it.has_more_choices,
        )
    }

    fn actions(&self, caller: &Bound<PyAny>) -> PyResult<Vec<String>> {
        self.command(caller, |it| it.actions())
    }

    fn act<'py>(&self, caller: &Bound<'py, PyAny>, actions: String) -> Object<'py> {
        obstacle(caller.py(), self.command(caller, move |it| it.act(&actions))?.as_ref())
    }

    fn choose(&self, caller: &Bound<PyAny>, position: isize) -> PyResult<()> {
        self.command(caller, move |it| it.choose(position.try_into().unwrap_or(usize::MAX)))
    }

    fn undo(&self, caller: &Bound<PyAny>) -> PyResult<()> {
        self.command(caller, api::Session::undo)
    }
}
