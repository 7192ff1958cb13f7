//! The three kinds of input.

use super::convert::{Object, exception, list, record, warn};
use super::options::{Asking, Source};
use super::search::{Engine, Search};
use super::session::Session;
use super::worker;
use crate::api::{self, Budget, Error, Input, Settings};
use pyo3::prelude::*;

fn load<T: Send + 'static>(
    caller: &Bound<PyAny>,
    source: Source,
    new: fn(Input, &Settings) -> Result<T, Error>,
) -> PyResult<T> {
    let settings = source.settings()?;
    let loaded = worker::run(caller, &Budget::default(), move || new(source.read()?, &settings))?;
    loaded.expect("loading has no deadline").map_err(|it| exception(caller, &it))
}

#[pyclass(frozen, module = "cplus2asp._native")]
pub struct Description(api::Description);

#[pymethods]
impl Description {
    #[new]
    fn new(caller: &Bound<PyAny>, source: Source) -> PyResult<Self> {
        let loaded = load(caller, source, api::Description::new)?;
        warn(caller, loaded.warnings()).map(|()| Self(loaded))
    }

    fn queries<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, self.0.queries(), |py, it| {
            record!(py,
                label: it.label(),
                min_length: it.min_length(),
                max_length: it.max_length(),
                is_built_in: it.is_built_in(),
            )
        })
    }

    fn is_pddl(&self) -> bool {
        self.0.is_pddl()
    }

    fn to_description(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.to_description())
    }

    fn session(&self) -> Session {
        Session::new(self.0.session())
    }
}

#[pyclass(frozen, module = "cplus2asp._native")]
pub struct Program(api::Program);

#[pymethods]
impl Program {
    #[new]
    fn new(caller: &Bound<PyAny>, source: Source) -> PyResult<Self> {
        let loaded = load(caller, source, api::Program::new)?;
        warn(caller, loaded.warnings()).map(|()| Self(loaded))
    }

    fn solve(&self, caller: &Bound<PyAny>, asking: Asking) -> PyResult<Search> {
        let (program, mut request) = (self.0.clone(), asking.request()?);
        request.question.quota = asking.quota()?;
        // The solver counts the answer sets itself, since it knows whether the program has costs.
        Search::start(caller, request, None, move |it| program.solve(it).map(Engine::AnswerSets))
    }
}

#[pyclass(frozen, module = "cplus2asp._native")]
pub struct Scasp(api::Scasp);

#[pymethods]
impl Scasp {
    #[new]
    fn new(caller: &Bound<PyAny>, source: Source) -> PyResult<Self> {
        let loaded = load(caller, source, api::Scasp::new)?;
        warn(caller, loaded.warnings()).map(|()| Self(loaded))
    }

    fn solve(&self, caller: &Bound<PyAny>, asking: Asking, justify: bool) -> PyResult<Search> {
        let (program, request, most) = (self.0.clone(), asking.request()?, asking.most()?);
        let request = if justify { request.justify() } else { request };
        Search::start(caller, request, most, move |it| program.solve(it).map(Engine::Answers))
    }
}
