//! The answers to a query of s(CASP), which come already spelt.

use super::json;
use super::layout::Output;
use crate::api::picture::proofs;
use crate::api::words::stop_name;
use crate::api::{Message, Stop};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::time::Instant;

/// What is written so far, which is enough to close the output at any time.
pub struct Replies {
    /// The text of the query, or `None` until the search starts.
    query: Option<String>,
    start: Instant,
    written: u64,
    /// Whether the start of the page is written.
    is_open: bool,
}

/// Why a search has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Close {
    /// There are no more answers.
    Complete,
    /// No more are wanted, or a limit of size is reached.
    Early,
    /// The search has ended, but may have lost answers.
    Doubtful,
    Stopped(Stop),
    Faulty,
}

impl Close {
    pub fn stop(self) -> Option<Stop> {
        if let Self::Stopped(stop) = self { Some(stop) } else { None }
    }
}

impl Replies {
    pub fn new(query: Option<String>) -> Self {
        Self { query, start: Instant::now(), written: 0, is_open: false }
    }

    pub fn write_json(&mut self, output: &mut Output, answer: &Value) -> io::Result<()> {
        self.written += 1;
        output.write_all(if self.written == 1 { b"{\"answers\":[" } else { b"," })?;
        Ok(serde_json::to_writer(output, answer)?)
    }

    /// Starts the page, unless it has been started.
    fn open_page(&mut self, output: &mut Output) -> io::Result<()> {
        let is_first = !std::mem::replace(&mut self.is_open, true);
        let opening = is_first.then(|| proofs::opening(self.query.as_deref().unwrap_or_default()));
        output.write_all(opening.unwrap_or_default().as_bytes())
    }

    pub fn write_html(&mut self, output: &mut Output, section: &str) -> io::Result<()> {
        self.written += 1;
        self.open_page(output)?;
        output.write_all(section.as_bytes())
    }

    pub fn close_html(mut self, output: &mut Output, close: Close) -> io::Result<()> {
        let verdict = match (close, self.written) {
            (Close::Faulty, _) => "The search has ended with an error.",
            (Close::Complete, 0) => "No models.",
            (Close::Complete, _) => "There are no other answers.",
            (_, 0) => "Unknown: no answer was found, but there may be one.",
            _ => "There may be other answers.",
        };
        self.open_page(output)?;
        output.write_all(proofs::closing(verdict).as_bytes())
    }

    /// Ends the JSON document. The text of the answers needs no ending.
    pub fn close_json(self, output: &mut Output, close: Close, log: &[Message]) -> io::Result<()> {
        let result = match (close, self.written) {
            (Close::Faulty, _) => "ERROR",
            (Close::Complete, 0) => "UNSATISFIABLE",
            (_, 0) => "UNKNOWN",
            _ => "SATISFIABLE",
        };
        let mut rest = json!({
            "result": result,
            "query": self.query,
            "complete": close == Close::Complete,
            "stopped": close.stop().map(stop_name),
            "seconds": self.start.elapsed().as_secs_f64(),
        });
        if self.written == 0 {
            rest["answers"] = json!([]);
        }
        json::close(output, self.written > 0, rest, log)
    }
}
