//! The answers to a query of s(CASP), which come already spelt.

use super::{Format, Report, State, json};
use crate::Stop;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::time::Instant;

/// What is written so far, which is enough to close the output at any time.
pub struct Replies {
    /// `None` until the search starts.
    query: Option<String>,
    start: Instant,
    written: u64,
}

/// Why a search has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Close {
    /// There are no more answers.
    Complete,
    /// No more are wanted, or a limit of size is reached.
    Early,
    Stopped(Stop),
    Faulty,
}

impl Report {
    /// From now on a stop closes a list of answers.
    pub fn expect_replies(&self, query: Option<String>) {
        self.state().replies = Some(Replies { query, start: Instant::now(), written: 0 });
    }

    /// Undoes `expect_replies`.
    pub fn expect_no_replies(&self) {
        self.state().replies = None;
    }

    /// Text that is no answer.
    pub fn preface(&self, text: &[u8]) -> io::Result<()> {
        let output = &mut self.state().output;
        output.write_all(text)?;
        output.flush()
    }

    pub fn reply_text(&self, text: &str) -> io::Result<()> {
        self.reply(|state, _| state.output.write_all(text.as_bytes()))
    }

    pub fn reply_json(&self, value: &Value) -> io::Result<()> {
        self.reply(|state, is_first| {
            state.output.write_all(if is_first { b"{\"answers\":[" } else { b"," })?;
            Ok(serde_json::to_writer(&mut state.output, value)?)
        })
    }

    fn reply(&self, write: impl FnOnce(&mut State, bool) -> io::Result<()>) -> io::Result<()> {
        let state = &mut *self.state();
        let replies = state.replies.as_mut().expect("`expect_replies` precedes the answers");
        replies.written += 1;
        let is_first = replies.written == 1;
        write(state, is_first)?;
        state.failure.take().map_or(Ok(()), Err)
    }

    pub fn end_replies(&self, close: Close) -> io::Result<()> {
        self.close_replies(&mut self.state(), close)
    }

    pub(super) fn close_replies(&self, state: &mut State, close: Close) -> io::Result<()> {
        let Some(Replies { query, start, written }) = state.replies.take() else { return Ok(()) };
        let stopped = if let Close::Stopped(stop) = close { Some(stop) } else { None };
        state.blank = false;
        if self.format == Format::Json {
            let result = match (close, written) {
                (Close::Faulty, _) => "ERROR",
                (Close::Complete, 0) => "UNSATISFIABLE",
                (_, 0) => "UNKNOWN",
                _ => "SATISFIABLE",
            };
            let mut rest = json!({
                "result": result,
                "query": query,
                "complete": close == Close::Complete,
                "stopped": stopped.map(json::stop_name),
                "seconds": start.elapsed().as_secs_f64(),
            });
            if written == 0 {
                rest["answers"] = json!([]);
            }
            json::close(&mut state.output, written > 0, rest, &self.console.take_log())?;
        }
        state.output.flush()?;
        self.tell_of(stopped);
        Ok(())
    }
}
