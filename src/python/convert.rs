//! Turns the library's values into Python's, and back.
//!
//! A record becomes a dict, whose keys are the fields of its class in the package.

use super::history::History;
use crate::api::hosting::{self, Datum, MAX_NESTING};
use crate::api::words::stop_name;
use crate::api::{
    Assignment, Error, ErrorKind, Explanation, Location, Message, Obstacle, Outcome, Reason,
    Severity, Verdict,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// Makes a dict, as in `record!(py, step: 1, text: "a")`.
macro_rules! record {
    ($py:expr, $($key:ident: $value:expr),* $(,)?) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        PyResult::Ok(dict.into_any())
    }};
}
pub(super) use record;

pub fn list<'py, T>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(Python<'py>, T) -> Object<'py>,
) -> Object<'py> {
    let list = PyList::empty(py);
    for item in items {
        py.check_signals()?;
        list.append(convert(py, item)?)?;
    }
    Ok(list.into_any())
}

/// Maps each constant to its value: a bool, an int, a float or a str.
pub fn values<'a, 'py>(
    py: Python<'py>,
    assignments: impl IntoIterator<Item = &'a Assignment>,
) -> Object<'py> {
    let dict = PyDict::new(py);
    for it in assignments {
        let value = match it.value() {
            text if it.is_number() => number(py, text),
            text @ ("true" | "false") => (text == "true").into_bound_py_any(py),
            text => text.into_bound_py_any(py),
        };
        dict.set_item(it.constant(), value?)?;
    }
    Ok(dict.into_any())
}

fn number<'py>(py: Python<'py>, text: &str) -> Object<'py> {
    match text.parse::<i64>() {
        Ok(small) => small.into_bound_py_any(py),
        _ if text.contains('.') => py.get_type::<PyFloat>().call1((text,)),
        _ => py.get_type::<PyInt>().call1((text,)),
    }
}

fn placed<'py>(record: Bound<'py, PyAny>, place: Option<Location>) -> Object<'py> {
    record.set_item("file", place.map(|it| it.file))?;
    record.set_item("line", place.map(|it| it.line))?;
    record.set_item("column", place.map(|it| it.column))?;
    Ok(record)
}

fn message<'py>(py: Python<'py>, it: &Message) -> Object<'py> {
    let record = record!(py, text: it.text(), help: it.help(), is_error: it.is_error(), rendered: it.to_string());
    placed(record?, it.location())
}

/// A note, such as that an example is a bundled one, is no warning and only goes to the log.
pub fn warn(caller: &Bound<PyAny>, messages: &[Message]) -> PyResult<()> {
    for it in messages {
        match it.severity() {
            Severity::Note => caller.call_method1("log", (it.to_string(),))?,
            _ => caller.call_method1("warn", (message(caller.py(), it)?,))?,
        };
    }
    Ok(())
}

pub fn exception(caller: &Bound<PyAny>, error: &Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Input => "input",
        ErrorKind::Request => "request",
        ErrorKind::Limit => "limit",
    };
    let made = list(caller.py(), error.messages(), message)
        .and_then(|messages| caller.call_method1("error", (kind, messages)));
    made.map_or_else(|it| it, PyErr::from_value)
}

pub fn outcome<'py>(py: Python<'py>, it: &Outcome) -> Object<'py> {
    let verdict = match it.verdict {
        Verdict::Satisfiable => "SATISFIABLE",
        Verdict::Unsatisfiable => "UNSATISFIABLE",
        Verdict::Unknown => "UNKNOWN",
    };
    record!(py,
        verdict: verdict,
        solutions: it.solutions,
        complete: it.complete,
        ruled_out: (it.ruled_out.start, it.ruled_out.end),
        stopped: it.stopped.map(stop_name),
        cost: it.cost(),
        lower_bound: it.lower_bound(),
        is_optimal: it.is_optimal(),
        proof: &it.reason,
        fault: it.counterexample.as_ref().map(|it| it.0),
        counterexample: it.counterexample.clone().map(|it| History(it.1)),
    )
}

pub fn reason<'py>(py: Python<'py>, it: &Reason) -> Object<'py> {
    let record =
        record!(py, kind: it.kind(), step: it.step(), text: it.text(), rendered: it.to_string());
    placed(record?, it.location())
}

pub fn obstacle<'py>(py: Python<'py>, it: Option<&Obstacle>) -> Object<'py> {
    let Some(it) = it else { return Ok(py.None().into_bound(py)) };
    let reasons = list(py, &it.reasons, reason)?;
    record!(py, step: it.step, is_at_end: it.is_at_end, reasons: reasons, rendered: it.to_string())
}

pub fn explanation<'py>(py: Python<'py>, it: &Explanation) -> Object<'py> {
    record!(py,
        reasons: list(py, &it.reasons, reason)?,
        length: it.length,
        is_general: it.is_general,
        is_too_short: it.is_too_short,
        is_minimal: it.is_minimal,
        rendered: it.to_string(),
    )
}

fn term_class(py: Python<'_>) -> PyResult<Bound<'_, PyType>> {
    Ok(py.import("cplus2asp._term")?.getattr("Term")?.cast_into()?)
}

pub fn to_python(py: Python<'_>, datum: Datum) -> Object<'_> {
    match datum {
        Datum::Nothing => Ok(py.None().into_bound(py)),
        Datum::Boolean(truth) => truth.into_bound_py_any(py),
        Datum::Integer(number) => number.into_bound_py_any(py),
        Datum::Text(text) => text.into_bound_py_any(py),
        Datum::Term(text) => term_class(py)?.call1((text,)),
        Datum::Tuple(parts) => py.get_type::<PyTuple>().call1((list(py, parts, to_python)?,)),
        Datum::Several(parts) => list(py, parts, to_python),
    }
}

/// Reads the result of a user's function, or a part of it at this `depth`.
pub fn from_python(value: &Bound<PyAny>, depth: u16) -> PyResult<Datum> {
    let parts =
        || value.try_iter()?.map(|it| from_python(&it?, depth + 1)).collect::<PyResult<_>>();
    if depth > MAX_NESTING {
        Err(PyValueError::new_err(format!(
            "the result is nested more than {MAX_NESTING} levels deep"
        )))
    } else if value.is_none() {
        Ok(Datum::Nothing)
    } else if let Ok(truth) = value.extract::<bool>() {
        Ok(Datum::Boolean(truth))
    } else if value.is_instance_of::<PyString>() {
        let is_term = value.is_instance(&term_class(value.py())?.into_any())?;
        value.extract().map(if is_term { Datum::Term } else { Datum::Text })
    } else if value.is_instance_of::<PyTuple>() {
        parts().map(Datum::Tuple)
    } else if value.is_instance_of::<PyList>() {
        parts().map(Datum::Several)
    } else if let Ok(number) = value.extract::<f64>() {
        let is_exact = f64::from(number as i32) == number;
        let faulty =
            || PyValueError::new_err(format!("the result {number} is not an integer of 32 bits"));
        is_exact.then_some(Datum::Integer(number as i32)).ok_or_else(faulty)
    } else {
        Err(PyTypeError::new_err(format!("the result, a {}, is no term", value.get_type().name()?)))
    }
}

/// Splits a term into its name and its arguments.
#[pyfunction]
pub fn take_apart<'py>(py: Python<'py>, term: &str) -> PyResult<(String, Bound<'py, PyAny>)> {
    let (name, arguments) = hosting::take_apart(term).map_err(PyValueError::new_err)?;
    Ok((name, to_python(py, Datum::Tuple(arguments))?))
}
