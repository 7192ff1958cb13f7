//! The answer sets of a plain program, in clingo's text and in its JSON (`--outf=2`).

use super::format::Format;
use super::layout::Output;
use super::listing::{Amount, Form, Listing};
use super::times::Times;
use super::{json, text};
use crate::api::words::stop_name;
use crate::api::{Enumeration, Message, Statistics, Stop, Summary, Weight};
use colored::{Color, Colorize};
use serde_json::json;
use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

/// What is written so far, which is enough to close the output at any time.
pub struct Answers {
    format: Format,
    listing: Listing,
    inputs: Vec<String>,
    enumeration: Enumeration,
    times: Times,
    summary: Summary,
    /// How many calls have been opened.
    calls: u32,
    /// How many witnesses the present call has in the JSON.
    witnesses: u64,
    /// The terms and the summary of an answer that is printed only if it turns out to be the last.
    held: Option<(Vec<u8>, Summary)>,
}

/// Which parts of an answer are to be printed now.
#[derive(Clone, Copy)]
struct Parts {
    terms: bool,
    costs: bool,
}

impl Answers {
    pub fn new(
        format: Format,
        files: &[PathBuf],
        enumeration: Enumeration,
        listing: Listing,
    ) -> Self {
        let inputs = files.iter().map(|file| file.display().to_string()).collect();
        let (times, summary) = (Times::start(), Summary::default());
        Self {
            format,
            listing,
            inputs,
            enumeration,
            times,
            summary,
            calls: 0,
            witnesses: 0,
            held: None,
        }
    }

    /// Every write speaks of the summary that was given last.
    pub fn update(&mut self, summary: &Summary) {
        if summary.calls == self.summary.calls {
            self.times.note(summary.models > self.summary.models);
        }
        self.summary.clone_from(summary);
    }

    /// Takes the answer that has just been found. `terms` is spelt for the format.
    pub fn write(&mut self, output: &mut Output, terms: &[u8]) -> io::Result<()> {
        let Summary { optimal, present, improving, consequences, .. } = self.summary;
        let is_final = optimal && present > improving && consequences.is_none();
        let parts =
            self.parts(|amount| amount == Amount::All || (amount == Amount::Last && is_final));
        let holds = !is_final && [self.listing.answers, self.listing.costs].contains(&Amount::Last);
        self.held = holds.then(|| (terms.to_vec(), self.summary.clone()));
        let written = self.write_parts(output, terms, &self.summary, parts)?;
        self.witnesses += u64::from(written);
        Ok(())
    }

    fn parts(&self, is_due: impl Fn(Amount) -> bool) -> Parts {
        Parts { terms: is_due(self.listing.answers), costs: is_due(self.listing.costs) }
    }

    /// A call has ended, so the answer that was held back is its last.
    fn release(&mut self, output: &mut Output) -> io::Result<()> {
        let Some((terms, summary)) = self.held.take() else { return Ok(()) };
        let mut parts = self.parts(|amount| amount == Amount::Last);
        parts.costs |= parts.terms && self.listing.costs == Amount::All;
        self.write_parts(output, &terms, &summary, parts).map(drop)
    }

    /// Writes the verdict and the counts.
    pub fn close(
        &mut self,
        output: &mut Output,
        stopped: Option<Stop>,
        statistics: Option<&Statistics>,
        messages: &[Message],
    ) -> io::Result<()> {
        self.release(output)?;
        self.times.note(false);
        self.times.end_call(self.summary.exhausted);
        if self.format != Format::Json {
            return self.write_ending(output, statistics);
        }
        let mut rest = self.summary_value();
        match stopped {
            Some(Stop::TimeLimit) => rest["TIME LIMIT"] = json!(1),
            Some(_) => rest["INTERRUPTED"] = json!(1),
            None => {}
        }
        rest["stopped"] = json!(stopped.map(stop_name));
        statistics.iter().for_each(|it| rest["statistics"] = json::statistics_value(it));
        self.close_document(output, rest, messages)
    }

    pub fn has_begun(&self) -> bool {
        self.calls > 0
    }

    /// Closes a document that an error has cut short.
    pub fn fail(&mut self, output: &mut Output, messages: &[Message]) -> io::Result<()> {
        self.release(output)?;
        if self.format == Format::Json {
            self.close_document(output, json!({"Result": "UNKNOWN"}), messages)?;
        }
        output.flush()
    }

    /// Writes lines of text that are neither an answer nor the verdict.
    fn comment(&self, output: &mut Output, text: fmt::Arguments<'_>) -> io::Result<()> {
        match self.listing.form {
            _ if self.listing.terse => Ok(()),
            Form::Usual => writeln!(output, "{text}"),
            Form::Competition => {
                text.to_string().lines().try_for_each(|it| writeln!(output, "% {it}"))
            }
            Form::Silent => Ok(()),
        }
    }

    fn begin(&self, output: &mut Output) -> io::Result<()> {
        let solver = concat!("cplus2asp ", env!("CARGO_PKG_VERSION"));
        match self.format {
            Format::Json => {
                write!(output, r#"{{"Solver":"{solver}","Input":{},"Call":["#, json!(self.inputs))
            }
            _ => {
                self.comment(output, format_args!("{solver} (result lines as in clingo version 5)"))
            }
        }
    }

    /// Announces the call of the solver that has started, if that is still to do.
    pub fn open_call(&mut self, output: &mut Output) -> io::Result<()> {
        if self.calls == self.summary.calls {
            return Ok(());
        }
        self.release(output)?;
        self.times.begin_call();
        let is_first = !self.has_begun();
        if is_first {
            self.begin(output)?;
        }
        (self.calls, self.witnesses) = (self.calls + 1, 0);
        match self.format {
            Format::Json if is_first => output.write_all(br#"{"Witnesses":["#),
            Format::Json => output.write_all(br#"]},{"Witnesses":["#),
            _ => self.comment(output, format_args!("Solving...")),
        }
    }

    /// Says whether there was anything to write.
    fn write_parts(
        &self,
        output: &mut Output,
        terms: &[u8],
        of: &Summary,
        parts: Parts,
    ) -> io::Result<bool> {
        let has_costs = parts.costs && (!of.costs.is_empty() || of.consequences.is_some());
        match self.format {
            _ if !parts.terms && !has_costs => return Ok(false),
            Format::Json => self.write_witness(output, terms, of, parts)?,
            _ if self.listing.form == Form::Silent => {}
            _ => self.write_answer(output, terms, of, parts)?,
        }
        Ok(true)
    }

    fn write_answer(
        &self,
        output: &mut Output,
        terms: &[u8],
        of: &Summary,
        parts: Parts,
    ) -> io::Result<()> {
        let &Summary { present, improving, consequences, ref costs, .. } = of;
        let is_competition = self.listing.form == Form::Competition;
        // As in clingo, the optimal answers count from 1 again.
        let number = if present > improving { present - improving } else { present };
        self.comment(output, format_args!("Answer: {number}"))?;
        if parts.terms {
            output.write_all(if is_competition { b"ANSWER\n" } else { b"" })?;
            if !terms.is_empty() {
                let Listing { before_term, after_term, .. } = &self.listing;
                let line = [before_term.as_bytes(), terms, after_term.as_bytes()];
                line.into_iter().try_for_each(|it| output.write_all(it))?;
            }
            output.write_all(b"\n")?;
        }
        if let Some((least, most)) = consequences.filter(|_| parts.costs) {
            writeln!(
                output,
                "{}Consequences: [{least};{most}]",
                if is_competition { "% " } else { "" }
            )?;
        }
        if parts.costs && !costs.is_empty() {
            let label = if is_competition { "COST " } else { "Optimization: " };
            // clingo repeats the label if each cost has a line of its own.
            let again = if self.listing.separator == "\n" { label } else { "" };
            writeln!(
                output,
                "{label}{}",
                joined(costs, &format!("{}{again}", self.listing.separator))
            )?;
        }
        Ok(())
    }

    fn write_witness(
        &self,
        output: &mut Output,
        terms: &[u8],
        of: &Summary,
        parts: Parts,
    ) -> io::Result<()> {
        output.write_all(if self.witnesses == 0 { b"{" } else { b",{" })?;
        let mut comma = "";
        if parts.terms {
            [br#""Value":["#, terms, b"]"].into_iter().try_for_each(|it| output.write_all(it))?;
            comma = ",";
        }
        if let Some((least, most)) = of.consequences.filter(|_| parts.costs) {
            write!(output, r#"{comma}"Consequences":{{"True":{least},"Open":{}}}"#, most - least)?;
            comma = ",";
        }
        if parts.costs && !of.costs.is_empty() {
            write!(output, r#"{comma}"Costs":{}"#, json!(of.costs))?;
        }
        output.write_all(b"}")
    }

    /// The verdict of the last call, with its colour.
    fn verdict(&self) -> (&'static str, Color) {
        match self.summary {
            Summary { optimal: true, .. } => ("OPTIMUM FOUND", Color::Green),
            Summary { present: 1.., .. } => ("SATISFIABLE", Color::Green),
            Summary { exhausted: true, .. } => ("UNSATISFIABLE", Color::Red),
            _ => ("UNKNOWN", Color::Yellow),
        }
    }

    /// The kind of the consequences, and how many of them there are at least and at most.
    fn consequences(&self) -> Option<(&'static str, usize, usize)> {
        let (least, most) = self.summary.consequences?;
        Some(match (self.enumeration, self.summary.exhausted) {
            (Enumeration::Brave, true) => ("Brave", least, least),
            (Enumeration::Brave, false) => ("Brave", least, most),
            (_, true) => ("Cautious", most, most),
            (_, false) => ("Cautious", least, most),
        })
    }

    fn optimal_count(&self) -> u64 {
        let Summary { optimal, present, improving, .. } = self.summary;
        if optimal { (present - improving).max(1) } else { 0 }
    }

    fn write_ending(&self, output: &mut Output, statistics: Option<&Statistics>) -> io::Result<()> {
        if !self.has_begun() {
            self.begin(output)?;
        }
        match (self.listing.form, self.verdict()) {
            (Form::Usual, (verdict, color)) => writeln!(output, "{}", verdict.color(color).bold())?,
            (Form::Competition, ("OPTIMUM FOUND", _)) => writeln!(output, "OPTIMUM")?,
            (Form::Competition, ("UNSATISFIABLE", _)) => writeln!(output, "INCONSISTENT")?,
            (Form::Competition, ("UNKNOWN", _)) => writeln!(output, "UNKNOWN")?,
            _ => {}
        }
        let mut counts = Vec::new();
        self.write_counts(&mut counts)?;
        statistics.map_or(Ok(()), |it| text::write_statistics(&mut counts, it, "Rules"))?;
        match (statistics, self.listing.form) {
            // Statistics are asked for, so they come even at the lowest verbosity.
            (Some(_), Form::Usual) => output.write_all(&counts),
            _ => self
                .comment(output, format_args!("{}", String::from_utf8_lossy(&counts).trim_end())),
        }
    }

    fn write_counts(&self, output: &mut Vec<u8>) -> io::Result<()> {
        let Summary { models, calls, exhausted, optimal, ref costs, .. } = self.summary;
        let more = if exhausted { "" } else { "+" };
        writeln!(output, "\nModels       : {models}{more}")?;
        if let Some((name, ..)) = self.consequences() {
            writeln!(output, "  {name:11}: {}", certainty(exhausted))?;
        }
        if !costs.is_empty() {
            writeln!(output, "  Optimum    : {}", certainty(optimal))?;
            if self.optimal_count() > 1 {
                writeln!(output, "  Optimal    : {}", self.optimal_count())?;
            }
            writeln!(output, "Optimization : {}", joined(costs, " "))?;
        }
        if let Some((_, least, _)) = self.consequences() {
            writeln!(output, "Consequences : {least}{more}")?;
        }
        writeln!(output, "Calls        : {calls}")?;
        writeln!(output, "Time         : {:.3}s", self.times.total())
    }

    fn summary_value(&self) -> serde_json::Value {
        let Summary { models, calls, exhausted, optimal, ref costs, .. } = self.summary;
        let mut counts = json!({"Number": models, "More": if exhausted { "no" } else { "yes" }});
        if let Some((name, least, most)) = self.consequences() {
            counts[name] = certainty(exhausted).into();
            counts["Consequences"] = json!({"True": least, "Open": most - least});
        }
        if !costs.is_empty() {
            counts["Optimum"] = certainty(optimal).into();
            counts["Optimal"] = self.optimal_count().into();
            counts["Costs"] = json!(costs);
        }
        let time = self.times.value();
        json!({"Result": self.verdict().0, "Models": counts, "Calls": calls, "Time": time})
    }

    fn close_document(
        &self,
        output: &mut Output,
        rest: serde_json::Value,
        messages: &[Message],
    ) -> io::Result<()> {
        if self.has_begun() { output.write_all(b"]}") } else { self.begin(output) }?;
        json::close(output, true, rest, messages)
    }
}

fn joined(costs: &[Weight], separator: &str) -> String {
    costs.iter().map(Weight::to_string).collect::<Vec<_>>().join(separator)
}

fn certainty(is_known: bool) -> &'static str {
    if is_known { "yes" } else { "unknown" }
}
