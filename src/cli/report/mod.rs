//! Standard output. Solutions are written as they come, and only a picture keeps them.
//!
//! The report is shared with the watchdog. Between any two calls it knows enough to close what it
//! has begun, so the output is whole however the run ends.

mod answers;
pub mod explanation;
mod format;
mod json;
mod layout;
mod listing;
mod picture;
mod plan;
mod replies;
pub mod shell;
mod text;
mod times;

pub use format::Format;
pub use listing::{Amount, Form, Listing};
pub use replies::Close;

use super::console::{Console, wants_color};
use super::fault::Status;
use super::sink::{Draft, Sink};

use crate::api::{
    Activity, Description, Enumeration, Error, Explanation, History, Message, Outcome, Statistics,
    Stop, Style, Summary, Verdict,
};
use answers::Answers;
use clap::ColorChoice;
use layout::{Ending, Layout, Output, Run};
use replies::Replies;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A quicker run shows no progress line.
const QUICK: Duration = Duration::from_secs(1);

/// Clones share one report.
#[derive(Clone)]
pub struct Report {
    console: Console,
    state: Arc<Mutex<State>>,
}

/// What decides how histories look.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub format: Format,
    pub color: ColorChoice,
    /// Only text has styles.
    pub style: Style,
    /// Whether the format `plan` writes actions as PDDL does.
    pub is_pddl: bool,
    pub omits_idle_loops: bool,
}

impl Look {
    fn text(self) -> text::Text {
        text::Text { style: self.style, is_table: self.format == Format::Table }
    }

    fn layout(self, console: &Console) -> Box<dyn Layout> {
        let is_prose = self.format.is_prose();
        let color = if is_prose {
            wants_color(self.color, &io::stdout())
        } else {
            wants_color(self.color, &io::stderr())
        };
        colored::control::set_override(color);
        match self.format {
            Format::Text | Format::Table => Box::new(self.text()),
            Format::Json => Box::new(json::Json),
            Format::Plan => {
                Box::new(plan::Plan { is_pddl: self.is_pddl, console: console.clone() })
            }
            Format::Dot | Format::Svg | Format::Html => {
                Box::new(picture::Picture::new(self.format, !self.omits_idle_loops, console))
            }
        }
    }
}

struct State {
    look: Look,
    output: Output,
    layout: Box<dyn Layout>,
    /// A run is here while the verdict of a description is owed.
    run: Option<Run>,
    /// These take its place while the verdict of a plain program is owed.
    answers: Option<Answers>,
    /// These take its place while the answers to a query of s(CASP) are owed.
    replies: Option<Replies>,
    /// Whether nothing has been concluded yet.
    blank: bool,
    /// A flush by the watchdog may fail, and then the next write returns this error.
    failure: Option<io::Error>,
}

impl Report {
    pub fn new(format: Format, color: ColorChoice, console: &Console) -> Self {
        let look = Look { format, color, ..Look::default() };
        let output = BufWriter::with_capacity(1 << 16, Sink { screen: true, draft: None });
        let state = State {
            look,
            output,
            layout: look.layout(console),
            run: None,
            answers: None,
            replies: None,
            blank: true,
            failure: None,
        };
        Self { console: console.clone(), state: Arc::new(Mutex::new(state)) }
    }

    /// From now on the output also goes to a file, so it has no colours.
    pub fn copy_to(&self, draft: Arc<Draft>) {
        self.change(|it| it.color = ColorChoice::Never);
        self.state().output.get_mut().draft = Some(draft);
    }

    /// Changes how histories look from now on.
    pub fn change(&self, change: impl FnOnce(&mut Look)) {
        let state = &mut *self.state();
        change(&mut state.look);
        state.layout = state.look.layout(&self.console);
        self.console.keep_log(state.look.format == Format::Json);
    }

    pub fn format(&self) -> Format {
        self.state().look.format
    }

    /// From now on a stop gets a verdict, even if it comes before the query starts.
    pub fn expect_verdict(&self) {
        self.state().run = Some(Run::new(None, Instant::now()));
    }

    /// Undoes `expect_verdict` or `expect_replies`.
    pub fn withdraw(&self) {
        let state = &mut *self.state();
        (state.run, state.replies) = (None, None);
    }

    pub fn begin(&self, query: &str, start: Instant) -> io::Result<()> {
        let state = &mut *self.state();
        state.run =
            Some(Run { activity: Some(Activity::default()), ..Run::new(Some(query), start) });
        // A picture starts empty for each query of a shell.
        state.layout = state.look.layout(&self.console);
        state.layout.begin(&mut state.output)?;
        state.output.flush()
    }

    pub fn progress(&self, outcome: Outcome, activity: Activity) -> io::Result<()> {
        let mut state = self.state();
        if let Some(run) = state.run.as_mut().filter(|run| run.written == 0) {
            (run.outcome, run.activity) = (outcome, Some(activity));
        }
        state.failure.take().map_or(Ok(()), Err)
    }

    /// The search has ended with this outcome, so a stop from now on does not undo its verdict.
    pub fn settle(&self, outcome: Outcome) {
        self.state().run.iter_mut().for_each(|run| run.outcome = outcome.clone());
        self.pause();
    }

    /// Takes the progress line away until the next progress.
    pub fn pause(&self) {
        self.state().run.iter_mut().for_each(|run| run.activity = None);
        self.console.hide_progress();
    }

    pub fn history(&self, history: &History) -> io::Result<()> {
        let state = &mut *self.state();
        let run = state.run.as_mut().expect("`begin` precedes the histories");
        // Even a pipe may lead to the terminal, so the progress line ends with the first result.
        if run.activity.take().is_some() {
            self.console.hide_progress();
        }
        run.written += 1;
        run.length = Some(history.length());
        state.layout.history(&mut state.output, run.written, history)?;
        state.failure.take().map_or(Ok(()), Err)
    }

    /// Whether more histories are of use. A graph that is too large to read is an error.
    pub fn wants_more(&self) -> Result<bool, Error> {
        self.state().layout.room().is_left()
    }

    /// The explanation is written with the verdict. A picture has no place for it.
    pub fn explain(&self, explanation: Explanation) {
        if self.format().is_picture() {
            self.console.say(&explanation.to_string());
        } else if let Some(run) = &mut self.state().run {
            run.explanation = Some(explanation);
        }
    }

    pub fn end(&self, outcome: &Outcome, statistics: Option<&Statistics>) -> io::Result<()> {
        self.end_locked(&mut self.state(), outcome, statistics)
    }

    fn end_locked(
        &self,
        state: &mut State,
        outcome: &Outcome,
        statistics: Option<&Statistics>,
    ) -> io::Result<()> {
        let ended = self.conclude(state, |layout, output, run, messages| match run {
            Some(run) => layout.end(output, &run, &Ending { outcome, statistics, messages }),
            None => Ok(()),
        });
        self.tell_of(outcome.stopped);
        ended
    }

    fn tell_of(&self, stopped: Option<Stop>) {
        match stopped {
            Some(Stop::TimeLimit) => self.console.note("the time limit was reached"),
            Some(Stop::MemoryLimit) => self.console.note("memory ran short; see `--memory-limit`"),
            Some(Stop::Interrupt) => self.console.note("interrupted"),
            None => {}
        }
        // That note belongs to no later document.
        self.console.take_log();
    }

    /// Ends the run, if there is one, after the console has told of an error.
    pub fn fail(&self) -> io::Result<()> {
        let state = &mut *self.state();
        if let Some(mut answers) = state.answers.take().filter(Answers::has_begun) {
            return answers.fail(&mut state.output, &self.console.take_log());
        }
        self.conclude(state, |layout, output, run, messages| {
            layout.fail(output, run.map_or(0, |run| run.written), messages)
        })
    }

    pub fn checked(&self) -> io::Result<()> {
        self.conclude(&mut self.state(), |layout, output, _, log| layout.checked(output, log))
    }

    pub fn queries(&self, of: &Description) -> io::Result<()> {
        self.conclude(&mut self.state(), |layout, output, _, log| layout.queries(output, of, log))
    }

    /// Prints text for people, which stays out of output for programs.
    pub fn aside(&self, text: &str) -> io::Result<()> {
        match self.format().is_prose() {
            true => writeln!(io::stdout(), "{text}")?,
            false => self.console.say(text),
        }
        Ok(())
    }

    pub fn is_blank(&self) -> bool {
        self.state().blank
    }

    /// Passes on the solutions that wait in the buffer, or redraws the progress line.
    pub fn tick(&self) {
        let state = &mut *self.state();
        if state.answers.is_some() || state.replies.is_some() {
            state.failure = state.output.flush().err();
        }
        let Some(run) = &state.run else { return };
        if run.written > 0 {
            state.failure = state.output.flush().err();
        } else if let Some(Activity { conflicts, states }) =
            run.activity.filter(|_| run.start.elapsed() > QUICK)
        {
            let bound = run.outcome.least_cost.map_or_else(
                || format!("length {}", run.outcome.ruled_out.end),
                |it| format!("cost {it}"),
            );
            let seconds = run.start.elapsed().as_secs();
            self.console.show_progress(format!(
                "{bound} or more, {states} states, {conflicts} conflicts, {seconds}s"
            ));
        }
    }

    /// Reports what is known, and ends the process before the stage at work can write more.
    pub fn abandon(&self, stop: Stop) -> ! {
        let state = &mut *self.state();
        let mut outcome = Outcome::new(&Summary::default(), Some(stop));
        if let Some(run) = &state.run {
            let complete = run.outcome.verdict == Verdict::Unsatisfiable;
            let known = if complete { Verdict::Unsatisfiable } else { Verdict::Unknown };
            let verdict = if run.written > 0 { Verdict::Satisfiable } else { known };
            let (solutions, stopped) = (run.written, Some(stop));
            outcome = Outcome { verdict, solutions, stopped, complete, ..run.outcome.clone() };
            if run.query.is_none() {
                let _ = state.layout.begin(&mut state.output);
            }
        }
        // The status tells of the stop, whether or not the output can be written.
        let _ = match state.answers {
            _ if state.replies.is_some() => self.close_replies(state, Close::Stopped(stop)),
            Some(_) => self.close_answers(state, Some(stop), None),
            None => self.end_locked(state, &outcome, None),
        };
        std::process::exit(Status::from(stop) as i32)
    }

    fn conclude(
        &self,
        state: &mut State,
        write: impl FnOnce(&dyn Layout, &mut Output, Option<Run>, &[Message]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.console.hide_progress();
        state.blank = false;
        let run = state.run.take();
        let owed = run.is_some();
        write(&*state.layout, &mut state.output, run, &self.console.take_log())?;
        // An earlier stage that is still writing may hold the lock on standard output.
        if owed || !state.output.buffer().is_empty() { state.output.flush() } else { Ok(()) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The answer sets of a plain program.
impl Report {
    /// From now on the verdict is that of a plain program.
    pub fn expect_answers(&self, files: &[PathBuf], enumeration: Enumeration, listing: Listing) {
        let state = &mut *self.state();
        let answers = Answers::new(state.look.format, files, enumeration, listing);
        (state.run, state.answers) = (None, Some(answers));
    }

    pub fn working(&self, summary: &Summary) -> io::Result<()> {
        self.update_answers(summary, Answers::open_call)
    }

    /// `terms` is spelt for the report's format.
    pub fn answer(&self, terms: &[u8], summary: &Summary) -> io::Result<()> {
        self.update_answers(summary, |answers, output| answers.write(output, terms))
    }

    pub fn end_answers(
        &self,
        summary: &Summary,
        stopped: Option<Stop>,
        statistics: Option<&Statistics>,
    ) -> io::Result<()> {
        self.update_answers(summary, |_, _| Ok(()))?;
        self.close_answers(&mut self.state(), stopped, statistics)
    }

    fn update_answers(
        &self,
        summary: &Summary,
        write: impl FnOnce(&mut Answers, &mut Output) -> io::Result<()>,
    ) -> io::Result<()> {
        let state = &mut *self.state();
        let answers = state.answers.as_mut().expect("`expect_answers` precedes the answers");
        answers.update(summary);
        write(answers, &mut state.output)?;
        state.failure.take().map_or(Ok(()), Err)
    }

    fn close_answers(
        &self,
        state: &mut State,
        stopped: Option<Stop>,
        statistics: Option<&Statistics>,
    ) -> io::Result<()> {
        let Some(mut answers) = state.answers.take() else { return Ok(()) };
        answers.close(&mut state.output, stopped, statistics, &self.console.take_log())?;
        let flushed = state.output.flush();
        self.tell_of(stopped);
        flushed
    }
}

/// The answers to a query of s(CASP).
impl Report {
    /// From now on a stop closes a list of answers.
    pub fn expect_replies(&self, query: Option<String>) {
        self.state().replies = Some(Replies::new(query));
    }

    /// Writes text that is no answer.
    pub fn preface(&self, text: &[u8]) -> io::Result<()> {
        let output = &mut self.state().output;
        output.write_all(text)?;
        output.flush()
    }

    pub fn reply_text(&self, text: &str) -> io::Result<()> {
        let state = &mut *self.state();
        state.output.write_all(text.as_bytes())?;
        state.failure.take().map_or(Ok(()), Err)
    }

    pub fn reply_json(&self, answer: &serde_json::Value) -> io::Result<()> {
        let state = &mut *self.state();
        let replies = state.replies.as_mut().expect("`expect_replies` precedes the answers");
        replies.write_json(&mut state.output, answer)?;
        state.failure.take().map_or(Ok(()), Err)
    }

    pub fn reply_html(&self, section: &str) -> io::Result<()> {
        let state = &mut *self.state();
        let replies = state.replies.as_mut().expect("`expect_replies` precedes the answers");
        replies.write_html(&mut state.output, section)?;
        state.failure.take().map_or(Ok(()), Err)
    }

    pub fn end_replies(&self, close: Close) -> io::Result<()> {
        self.close_replies(&mut self.state(), close)
    }

    fn close_replies(&self, state: &mut State, close: Close) -> io::Result<()> {
        let Some(replies) = state.replies.take() else { return Ok(()) };
        state.blank = false;
        if state.look.format == Format::Json {
            replies.close_json(&mut state.output, close, &self.console.take_log())?;
        } else if state.look.format == Format::Html {
            replies.close_html(&mut state.output, close)?;
        }
        state.output.flush()?;
        self.tell_of(close.stop());
        Ok(())
    }
}
