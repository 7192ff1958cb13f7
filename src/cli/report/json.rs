//! The JSON output, which `docs/json.md` describes. A document is one line. Its solutions come
//! first, since the rest is known only when they have been written.

use super::layout::{Ending, Layout, Output, Run, verdict_name};
use crate::api::words::stop_name;
use crate::api::{
    Assignment, Description, History, Message, PlanKind, Query, Severity, StageFigures, Statistics,
};
use serde_json::{Value, json};
use std::io::{self, Write};

pub struct Json;

impl Layout for Json {
    fn begin(&self, _: &mut Output) -> io::Result<()> {
        Ok(())
    }

    fn history(&self, output: &mut Output, number: u64, history: &History) -> io::Result<()> {
        output.write_all(if number == 1 { b"{\"solutions\":[" } else { b"," })?;
        write_history(output, history)
    }

    fn end(&self, output: &mut Output, run: &Run, ending: &Ending) -> io::Result<()> {
        let Ending { outcome, statistics, messages } = ending;
        let lengths = Some(&outcome.ruled_out).filter(|lengths| !lengths.is_empty());
        let mut rest = json!({
            "result": verdict_name(outcome.verdict),
            "query": run.query,
            "steps": run.length,
            "complete": outcome.complete,
            "ruled_out": lengths.map(|it| json!({"from": it.start, "to": it.end - 1})),
            "stopped": outcome.stopped.map(stop_name),
            "calls": outcome.calls,
            "seconds": run.start.elapsed().as_secs_f64(),
        });
        if let Some(reason) = &outcome.reason {
            rest["reason"] = json!(reason);
        }
        if let Some(optimum) = &outcome.optimum {
            rest["optimum"] = json!({"of": optimum.objective.name(), "value": optimum.cost, "proved": optimum.proved});
        }
        match outcome.plan {
            PlanKind::Shortest => {}
            PlanKind::Cheapest => rest["plan"] = json!("cheapest"),
            PlanKind::Any => rest["plan"] = json!("any"),
        }
        if let Some(cost) = outcome.plain_cost {
            rest["cost"] = json!(cost);
        }
        if let Some(least) = outcome.lower_bound() {
            rest["lower_bound"] = json!(least);
        }
        if let Some((fault, history)) = &outcome.counterexample {
            let mut text = Vec::new();
            write_history(&mut text, history)?;
            rest["counterexample"] =
                json!({"fault": fault, "history": serde_json::from_slice::<Value>(&text)?});
        }
        if let Some(explanation) = &run.explanation {
            rest["explanation"] = super::explanation::value(explanation);
        }
        if run.written == 0 {
            rest["solutions"] = json!([]);
        }
        if let Some(statistics) = statistics {
            rest["statistics"] = statistics_value(statistics);
        }
        close(output, run.written > 0, rest, messages)
    }

    fn fail(&self, output: &mut Output, written: u64, messages: &[Message]) -> io::Result<()> {
        close(output, written > 0, json!({"result": "ERROR"}), messages)
    }

    fn checked(&self, output: &mut Output, messages: &[Message]) -> io::Result<()> {
        close(output, false, json!({"result": "OK"}), messages)
    }

    fn queries(
        &self,
        output: &mut Output,
        of: &Description,
        messages: &[Message],
    ) -> io::Result<()> {
        let queries: Vec<_> = of.queries().map(query_value).collect();
        close(output, false, json!({"result": "OK", "queries": queries}), messages)
    }
}

/// Ends the document with the members of the object `rest`, and the diagnostics.
pub fn close(
    output: &mut Output,
    in_list: bool,
    mut rest: Value,
    messages: &[Message],
) -> io::Result<()> {
    let mut messages: Vec<_> = messages.iter().collect();
    messages.sort_by_key(|message| !message.is_error());
    rest["diagnostics"] = messages.into_iter().map(message_value).collect();
    let opening = if in_list { "]," } else { "{" };
    writeln!(output, "{opening}{}", &rest.to_string()[1..])
}

pub fn write_history<W: Write>(output: &mut W, history: &History) -> io::Result<()> {
    output.write_all(b"{\"rigid\":")?;
    write_object(output, history.rigid())?;
    output.write_all(b",\"states\":")?;
    let states = 0..=history.length();
    write_list(output, b"[]", states, |output, step| write_object(output, history.state(step)))?;
    output.write_all(b",\"actions\":")?;
    let steps = 0..history.length();
    write_list(output, b"[]", steps, |output, step| write_object(output, history.actions(step)))?;
    output.write_all(b"}")
}

fn write_list<W: Write, T>(
    output: &mut W,
    &[open, close]: &[u8; 2],
    items: impl Iterator<Item = T>,
    write: impl Fn(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    output.write_all(&[open])?;
    for (index, item) in items.enumerate() {
        if index > 0 {
            output.write_all(b",")?;
        }
        write(output, item)?;
    }
    output.write_all(&[close])
}

pub fn write_object<'a, W: Write>(
    output: &mut W,
    assignments: impl Iterator<Item = &'a Assignment>,
) -> io::Result<()> {
    write_list(output, b"{}", assignments, |output, assignment| {
        serde_json::to_writer(&mut *output, assignment.constant())?;
        output.write_all(b":")?;
        match assignment.value() {
            bare if assignment.is_number() || matches!(bare, "true" | "false") => {
                output.write_all(bare.as_bytes())
            }
            name => Ok(serde_json::to_writer(output, name)?),
        }
    })
}

fn message_value(message: &Message) -> Value {
    let location = message.location();
    let severity = match message.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    json!({
        "severity": severity,
        "message": message.text(),
        "file": location.map(|it| it.file),
        "line": location.map(|it| it.line),
        "column": location.map(|it| it.column),
        "help": message.help(),
    })
}

fn query_value(query: Query) -> Value {
    json!({
        "label": query.label(),
        "minstep": query.min_length(),
        "maxstep": query.max_length(),
        "built_in": query.is_built_in(),
    })
}

pub fn statistics_value(statistics: &Statistics) -> Value {
    let figures = |key: &str, stage: &StageFigures| {
        let mut value = json!({key: stage.name, "seconds": stage.time.as_secs_f64()});
        stage.counts.iter().for_each(|&(name, count)| value[name] = count.into());
        value
    };
    let stages = statistics.stages.iter().map(|stage| figures("stage", stage));
    let techniques = statistics.techniques.iter().map(|attempt| {
        let mut value = figures("technique", &attempt.stage);
        (value["status"], value["note"]) = (attempt.status.into(), attempt.note.into());
        value
    });
    let laws = statistics.laws.iter().map(
        |law| json!({"file": law.file, "line": law.line, "text": law.text, "instances": law.instances}),
    );
    let mut value = json!({"stages": stages.collect::<Value>(), "laws": laws.collect::<Value>()});
    if !statistics.techniques.is_empty() {
        value["techniques"] = techniques.collect();
    }
    value
}
