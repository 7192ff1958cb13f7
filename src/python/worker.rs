//! Runs the library on another thread, while Python's own thread waits without the GIL.
//!
//! Python handles Ctrl-C only in its main thread, and stages such as loading poll no flag. A thread
//! that merely waits can raise `KeyboardInterrupt` at once, and leave the work to end by itself. The
//! worker never touches Python: it sends each call of a user's function back to the thread that waits.

use super::command::on_lack_of_memory;
use super::convert::{from_python, to_python};
use crate::api::hosting::Datum;
use crate::api::{Budget, with_large_stack};
use pyo3::exceptions::{PyException, PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use std::{process, thread};

/// The waiting thread looks for signals this often.
const TICK: Duration = Duration::from_millis(50);

/// How long past its time limit a job may take to stop by itself, which gives the fuller outcome.
const GRACE: Duration = Duration::from_millis(500);

/// Waking a thread can take longer than finding a result, so each side stays awake this long.
const VIGIL: Duration = Duration::from_micros(100);

/// How many of our threads have been refused memory, and so wait for ever.
static STARVED: AtomicU64 = AtomicU64::new(0);

type Job = Box<dyn FnOnce() -> Box<dyn Any + Send> + Send>;

enum Event {
    Call(String, Vec<Datum>, Sender<Result<Datum, String>>),
    Print(String),
    Done(thread::Result<Box<dyn Any + Send>>),
}

struct Worker {
    jobs: Sender<Job>,
    events: Receiver<Event>,
    /// The process that has the thread. A child of `fork` has none of its parent's threads.
    process: u32,
}

thread_local! {
    /// In a thread of Python: its worker, while that has no job.
    static IDLE: Cell<Option<Worker>> = const { Cell::new(None) };
    static IS_PYTHONS: Cell<bool> = const { Cell::new(false) };
    /// In a worker: the way back to the thread that waits.
    static CALLER: OnceCell<Sender<Event>> = const { OnceCell::new() };
}

impl Worker {
    fn spawn() -> PyResult<Self> {
        static SET_UP: Once = Once::new();
        SET_UP.call_once(|| {
            // A panic becomes an exception. The hook belongs to this module's own copy of Rust.
            panic::set_hook(Box::new(|_| ()));
            on_lack_of_memory(starve);
        });
        let ((jobs, inbox), (outbox, events)) = (channel::<Job>(), channel());
        let serve = move || {
            CALLER.with(|it| _ = it.set(outbox.clone()));
            // One large stack serves all jobs, since a new one costs more than a small job does.
            with_large_stack(|| {
                let done = |job| Event::Done(panic::catch_unwind(AssertUnwindSafe(job)));
                let mut jobs = std::iter::from_fn(|| receive(&inbox, Duration::MAX).ok());
                _ = jobs.try_for_each(|job| outbox.send(done(job)));
            });
        };
        thread::Builder::new().name("cplus2asp".into()).spawn(serve).map_err(|_| no_memory())?;
        Ok(Self { jobs, events, process: process::id() })
    }

    fn take() -> PyResult<Self> {
        IS_PYTHONS.set(true);
        match IDLE.take() {
            Some(worker) if worker.process == process::id() => Ok(worker),
            other => {
                std::mem::forget(other);
                Self::spawn()
            }
        }
    }
}

fn receive<T>(channel: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let start = Instant::now();
    while start.elapsed() < VIGIL {
        match channel.try_recv() {
            Ok(message) => return Ok(message),
            Err(_) => thread::yield_now(),
        }
    }
    channel.recv_timeout(patience)
}

/// Rust ends the process when an allocation fails. So a thread of ours stays here instead.
fn starve() {
    if !IS_PYTHONS.get() {
        STARVED.fetch_add(1, Relaxed);
        loop {
            thread::sleep(Duration::MAX);
        }
    }
}

fn no_memory() -> PyErr {
    PyMemoryError::new_err("the system has no more memory for cplus2asp")
}

/// Runs a job, and returns `None` if it is still at work well after the budget's deadline. An
/// exception, as from Ctrl-C, sets the budget's interrupt flag and leaves the job behind.
pub fn run<T: Send + 'static>(
    caller: &Bound<PyAny>,
    budget: &Budget,
    job: impl FnOnce() -> T + Send + 'static,
) -> PyResult<Option<T>> {
    let result = supervise(caller, budget.deadline, Box::new(|| Box::new(job())));
    let result = result.inspect_err(|_| budget.interrupt.store(true, Relaxed))?;
    Ok(result.map(|it| *it.downcast().expect("the job has this type of result")))
}

fn supervise(
    caller: &Bound<PyAny>,
    deadline: Option<Instant>,
    job: Job,
) -> PyResult<Option<Box<dyn Any + Send>>> {
    let (py, starved, mut worker) = (caller.py(), STARVED.load(Relaxed), Worker::take()?);
    let give_up = deadline.and_then(|it| it.max(Instant::now()).checked_add(GRACE));
    worker.jobs.send(job).map_err(|_| no_memory())?;
    loop {
        let events = &mut worker.events;
        match py.detach(move || receive(events, TICK)) {
            Ok(Event::Done(result)) => {
                IDLE.set(Some(worker));
                return result.map(Some).map_err(|it| bug(&*it));
            }
            Ok(Event::Call(name, arguments, reply)) => {
                _ = reply.send(call_here(caller, &name, arguments)?);
                py.check_signals()?;
                continue;
            }
            Ok(Event::Print(line)) => _ = caller.call_method1("log", (line,))?,
            // Only the want of a stack ends a worker.
            Err(RecvTimeoutError::Disconnected) => return Err(no_memory()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
        if STARVED.load(Relaxed) != starved {
            return Err(no_memory());
        } else if give_up.is_some_and(|it| Instant::now() > it) {
            return Ok(None);
        }
    }
}

fn bug(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
    PyRuntimeError::new_err(format!("cplus2asp has a bug: {text}"))
}

/// An ordinary exception fails only the call. One such as `KeyboardInterrupt` ends the wait.
fn call_here(
    caller: &Bound<PyAny>,
    name: &str,
    arguments: Vec<Datum>,
) -> PyResult<Result<Datum, String>> {
    let py = caller.py();
    let result = caller.call_method1("call", (name, to_python(py, Datum::Tuple(arguments))?));
    match result.and_then(|it| from_python(&it, 0)) {
        Err(error) if error.is_instance_of::<PyException>(py) => {
            Ok(Err(caller.call_method1("remember", (error.into_value(py),))?.extract()?))
        }
        result => result.map(Ok),
    }
}

fn tell(event: Event) {
    CALLER.with(|it| _ = it.get().map(|caller| caller.send(event)));
}

/// From a job, calls a function in the thread that waits.
pub fn call(name: &str, arguments: Vec<Datum>) -> Result<Datum, String> {
    let (reply, result) = channel();
    tell(Event::Call(name.to_owned(), arguments, reply));
    receive(&result, Duration::MAX).unwrap_or_else(|_| Err("its caller no longer waits".into()))
}

/// From a job, logs a line in the thread that waits.
pub fn print(line: &str) {
    tell(Event::Print(line.to_owned()));
}
