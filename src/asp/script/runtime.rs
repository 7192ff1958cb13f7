//! The scripts of one run, and the results of all calls so far.
//!
//! Lua has a thread of its own, because no hook can stop it within a C function such as
//! `string.find`. The caller waits only as long as the limits allow, whatever the script does.

use super::interpreter::Interpreter;
use super::{ADAPTER_FUNCTION, Access, Functions, callee};
use crate::asp::{Program, Script, StatementKind, Term};
use crate::base::budget::Budget;
use crate::base::memory::affordable_stack;
use crate::base::source::{Diagnostic, Failure, Span};
use crate::base::term::{Name, Names, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long one script or one call may take in a run that has no time limit.
const MAX_TIME: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// Under a host, a script waits while this many printed lines have not been passed on.
const WAITING_LINES: usize = 1_000;
/// The stack of Lua's thread has room for the recursion over the deepest term.
const STACK_BYTES: u64 = 64 << 20;

type Reply = Result<Vec<Value>, Failure>;

enum Job {
    Run(Script),
    Find(Name),
    Call(Name, Vec<Value>),
}

/// A handle on the scripts of a run. Its clones share one Lua state and one table of results.
#[derive(Clone)]
pub struct Runtime(Arc<Mutex<State>>);

struct State {
    access: Access,
    budget: Budget,
    /// The thread that runs Lua. The first job starts it.
    worker: Option<Worker>,
    results: FxHashMap<(Name, Vec<Value>), Vec<Value>>,
    defined: FxHashMap<Name, bool>,
}

impl Runtime {
    /// Runs the program's scripts, in order.
    pub fn start(program: &Program, access: &Access, budget: &Budget) -> Result<Self, Failure> {
        let (worker, results, defined) = Default::default();
        let mut state =
            State { access: access.clone(), budget: budget.clone(), worker, results, defined };
        for statement in &program.statements {
            if let StatementKind::Script(script) = &statement.kind {
                state.perform(Job::Run(script.clone()), script.span)?;
            }
        }
        Ok(Self(Arc::new(Mutex::new(state))))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Calls a function of a description, through the adapter.
    pub fn call_plain(
        &mut self,
        name: Name,
        arguments: impl Iterator<Item = Value>,
        span: Span,
    ) -> Reply {
        let arguments: Vec<_> = [Value::String(name)].into_iter().chain(arguments).collect();
        self.call(ADAPTER_FUNCTION.into(), &arguments, span)
    }

    /// Reports each function that the program calls and no script defines.
    pub fn check_calls(&self, program: &Program) -> Result<(), Failure> {
        let (mut calls, mut seen) = (Vec::new(), FxHashSet::default());
        let mut note = |term: &mut Term| {
            if let Term::Call(name, arguments, span) = term {
                let first = match arguments.first() {
                    Some(Term::String(text)) => Some(Value::String(*text)),
                    _ => None,
                };
                let (name, _) = callee(*name, first.as_slice());
                calls.extend(seen.insert(name).then_some((name, *span)));
            }
        };
        program
            .statements
            .iter()
            .for_each(|statement| statement.kind.clone().visit_terms(&mut note));
        let mut errors = Vec::new();
        for (name, span) in calls {
            match self.state().perform(Job::Find(name), span) {
                Ok(_) => {}
                Err(Failure::Input(more)) => errors.extend(more),
                Err(failure) => return Err(failure),
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Failure::Input(errors)) }
    }
}

impl Functions for Runtime {
    fn call(&mut self, name: Name, arguments: &[Value], span: Span) -> Reply {
        let mut state = self.state();
        let key = (name, arguments.to_vec());
        if let Some(values) = state.results.get(&key) {
            return Ok(values.clone());
        }
        let values = state.perform(Job::Call(name, arguments.to_vec()), span)?;
        state.results.insert(key, values.clone());
        Ok(values)
    }

    fn defines(&mut self, name: Name) -> Result<bool, Failure> {
        let mut state = self.state();
        if let Some(&known) = state.defined.get(&name) {
            return Ok(known);
        }
        let found = match state.perform(Job::Find(name), Span::NONE) {
            Err(Failure::Input(_)) => false,
            found => found.map(|_| true)?,
        };
        state.defined.insert(name, found);
        Ok(found)
    }
}

impl State {
    /// Does the job if it is about a function of the host.
    fn ask_host(&self, job: &Job, span: Span) -> Option<Reply> {
        let host = self.access.host.as_ref()?;
        let has = |name: Name| host.functions().iter().any(|it| it == name.as_str());
        let (name, arguments) = match job {
            Job::Run(_) => return None,
            &Job::Find(name) => return has(name).then(|| Ok(Vec::new())),
            Job::Call(name, arguments) => (*name, arguments),
        };
        let (called, arguments) = callee(name, arguments);
        has(called).then(|| {
            self.budget.check()?;
            host.call(called, arguments, called != name).map_err(|cause| {
                Diagnostic::error(span, format!("in the function `{called}`: {cause}")).into()
            })
        })
    }

    /// Gives a job to the worker, and waits for the reply as long as the limits allow.
    fn perform(&mut self, job: Job, span: Span) -> Reply {
        if let Some(reply) = self.ask_host(&job, span) {
            return reply;
        }
        let worker = self.worker.take().map_or_else(|| Worker::spawn(self.access.clone()), Ok)?;
        let lost = || Diagnostic::error(span, "Lua ended unexpectedly").into();
        worker.jobs.send((job, span)).map_err(|_| lost())?;
        let start = Instant::now();
        // Each early return drops the worker, which tells it to halt.
        loop {
            self.budget.check()?;
            let reply = worker.replies.recv_timeout(POLL_INTERVAL);
            if let Some(host) = &self.access.host {
                worker
                    .printed
                    .try_iter()
                    .take(WAITING_LINES)
                    .for_each(|it| host.print(it.trim_end_matches('\n')));
            }
            match reply {
                Ok(reply) => {
                    self.worker = Some(worker);
                    return reply;
                }
                Err(RecvTimeoutError::Disconnected) => return Err(lost()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.budget.deadline.is_none() && start.elapsed() > MAX_TIME {
                let message = format!("Lua ran for more than {} seconds here", MAX_TIME.as_secs());
                let help = "look for an endless loop, or allow more time with `--time-limit`";
                return Err(Failure::Limit(
                    Diagnostic::error(span, message).with_help(help).into(),
                ));
            }
        }
    }
}

struct Worker {
    jobs: Sender<(Job, Span)>,
    replies: Receiver<Reply>,
    printed: Receiver<String>,
    halted: Arc<AtomicBool>,
}

impl Worker {
    fn spawn(access: Access) -> Result<Self, Failure> {
        let ((jobs, inbox), (outbox, replies)) = (channel(), channel());
        let (printer, printed) = sync_channel(WAITING_LINES);
        let halted = Arc::new(AtomicBool::new(false));
        let flag = halted.clone();
        let thread = std::thread::Builder::new()
            .name("lua".into())
            .stack_size(affordable_stack(STACK_BYTES));
        // The thread may outlive the run, so it keeps the run's names alive itself.
        let names = Names::current();
        thread
            .spawn(move || {
                names.enter(|| serve(Interpreter::new(&access, flag, printer), &inbox, &outbox))
            })
            .map_err(cannot_start)?;
        Ok(Self { jobs, replies, printed, halted })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.halted.store(true, Ordering::Relaxed);
    }
}

fn serve(
    mut interpreter: mlua::Result<Interpreter>,
    jobs: &Receiver<(Job, Span)>,
    replies: &Sender<Reply>,
) {
    for (job, span) in jobs {
        let reply = match (&mut interpreter, job) {
            (Err(error), _) => Err(cannot_start(error)),
            (Ok(lua), Job::Run(script)) => lua.run(script).map(|()| Vec::new()),
            (Ok(lua), Job::Find(name)) => lua.find(name, span).map(|_| Vec::new()),
            (Ok(lua), Job::Call(name, arguments)) => lua.call(name, &arguments, span),
        };
        if replies.send(reply).is_err() {
            return;
        }
    }
}

fn cannot_start(cause: impl std::fmt::Display) -> Failure {
    Failure::Limit(Diagnostic::error(Span::NONE, format!("cannot start Lua: {cause}")).into())
}
