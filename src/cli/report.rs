//! The text output. Its fixed words are those that clients of Cplus2ASP search for.

use super::console::Console;
use crate::facade::Listener;
use crate::{Description, History, Message, Outcome, Stop, Verdict};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Instant;

/// Prints solutions as they come. They wait in the buffer only while more follow at once.
pub struct Report<W> {
    output: W,
    console: Console,
    /// `None` for all.
    wanted: Option<u64>,
    printed: u64,
    start: Instant,
    /// The first failure to write, which ends the run.
    written: io::Result<()>,
}

impl<W: Write> Report<W> {
    pub fn begin(
        mut output: W,
        console: Console,
        wanted: Option<u64>,
        start: Instant,
    ) -> io::Result<Self> {
        let version = env!("CARGO_PKG_VERSION");
        writeln!(output, "cplus2asp {version} (result lines as in clingo version 5)\nSolving...")?;
        output.flush()?;
        Ok(Self { output, console, wanted, printed: 0, start, written: Ok(()) })
    }

    pub fn end(mut self, outcome: &Outcome) -> io::Result<()> {
        self.written?;
        let output = &mut self.output;
        let verdict = match outcome.verdict {
            Verdict::Satisfiable => "SATISFIABLE",
            Verdict::Unsatisfiable => "UNSATISFIABLE",
            Verdict::Unknown => "UNKNOWN",
        };
        writeln!(output, "{verdict}")?;
        let more = if outcome.complete { "" } else { "+" };
        writeln!(output, "Models       : {}{more}", outcome.solutions)?;
        writeln!(output, "Calls        : {}", outcome.calls)?;
        writeln!(output, "Time         : {:.3}s", self.start.elapsed().as_secs_f64())?;
        let lengths = &outcome.ruled_out;
        match outcome.verdict {
            Verdict::Satisfiable => {}
            Verdict::Unsatisfiable => writeln!(output, "No solution.")?,
            Verdict::Unknown if lengths.is_empty() => writeln!(output, "Ruled out    : no length")?,
            Verdict::Unknown => {
                writeln!(output, "Ruled out    : lengths {}..{}", lengths.start, lengths.end - 1)?;
            }
        }
        output.flush()?;
        match outcome.stopped {
            Some(Stop::TimeLimit) => self.console.note("the time limit was reached"),
            Some(Stop::Interrupt) => self.console.note("interrupted"),
            None => {}
        }
        Ok(())
    }

    fn attempt(&mut self, write: impl FnOnce(&mut W) -> io::Result<()>) {
        if self.written.is_ok() {
            self.written = write(&mut self.output);
        }
    }
}

impl<W: Write> Listener for Report<W> {
    fn history(&mut self, history: History<'_>) -> ControlFlow<()> {
        self.printed += 1;
        let number = self.printed;
        self.attempt(|output| write!(output, "Solution: {number}\n{history}"));
        if number == 1 {
            self.attempt(W::flush);
        }
        let done = self.written.is_err() || Some(number) == self.wanted;
        if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn searching(&mut self) {
        self.attempt(W::flush);
    }

    fn warning(&mut self, warning: &Message) {
        self.console.message(warning);
    }
}

pub fn list_queries(output: &mut impl Write, description: &Description) -> io::Result<()> {
    writeln!(output, "Queries (run one with query=LABEL):")?;
    let width = description.queries().map(|query| query.label().chars().count()).max().unwrap_or(0);
    for query in description.queries() {
        let label = query.label().replace(char::is_control, "?");
        let lengths = match (query.min_length(), query.max_length()) {
            (min, Some(max)) if min == max => format!("length {min}"),
            (min, Some(max)) => format!("lengths {min}..{max}"),
            (min, None) => format!("lengths from {min}"),
        };
        let built_in = if query.is_built_in() { " (built in)" } else { "" };
        writeln!(output, "  {label:width$}  {lengths}{built_in}")?;
    }
    Ok(())
}
