//! Reads the actions of a plan: one step a line, or the first solution of our text or JSON output.

use super::printed::{Cursor, Printed};
use crate::base::source::{Diagnostic, FileId, Span};
use crate::base::term::Value;
use crate::reason::plan::Listed;
use crate::theory::formula::{Category, Signature};
use crate::theory::history::spell;

type Read<T> = Result<T, Box<Diagnostic>>;

pub struct PlanFile<'a> {
    pub signature: &'a Signature,
    pub file: FileId,
    pub text: &'a str,
    /// In PDDL a blank line is no step, and an action may be written `(action arguments)`.
    pub is_pddl: bool,
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with("{\"") || text.trim_start().starts_with("{\n")
}

/// Whether only the text output has such a line.
fn is_report(line: &str) -> bool {
    ["\t0:", "Solution: ", "Solving..."].iter().any(|it| line.starts_with(it))
}

/// Warns of empty lines at the end of a plan. They are steps, but an editor may have added them.
pub fn idle_end(file: FileId, text: &str) -> Option<Diagnostic> {
    let count = text.lines().rev().take_while(|it| it.trim().is_empty()).count();
    (count > 0 && !is_json(text) && !text.lines().any(is_report)).then(|| {
        let end = text.trim_end().len();
        let message =
            format!("each of the {count} empty lines at the end is a step with no action");
        let message =
            if count > 1 { &message } else { "the empty line at the end is a step with no action" };
        Diagnostic::warning(Span::new(file, end, end), message)
            .with_help("remove what is no step, or end the plan with a line of comment")
    })
}

impl<'a> PlanFile<'a> {
    pub fn steps(&self) -> Read<Vec<Vec<Listed>>> {
        if is_json(self.text) {
            self.json()
        } else if self.text.lines().any(is_report) {
            self.report()
        } else {
            self.lines()
        }
    }

    /// A cursor on a part of the text.
    fn cursor(&self, part: &'a str) -> Cursor<'a> {
        let end = part.as_ptr() as usize - self.text.as_ptr() as usize + part.len();
        Cursor { signature: self.signature, file: self.file, rest: part, end }
    }

    fn no_plan<T>(&self) -> Read<T> {
        Err(Diagnostic::error(
            Span::new(self.file, 0, 0),
            "this output has no solution, so there is no plan to check",
        )
        .into())
    }

    /// Adds the actions on one line to a step.
    pub fn actions(&self, line: &'a str, step: &mut Vec<Listed>) -> Read<()> {
        let mut cursor = self.cursor(line);
        while cursor.has_more() {
            let is_bracketed = self.is_pddl && cursor.rest.starts_with('(');
            self.add(if is_bracketed { cursor.pddl_action()? } else { cursor.atom()? }, step)?;
        }
        Ok(())
    }

    fn add(
        &self,
        Printed { constant, arguments, value, span }: Printed,
        step: &mut Vec<Listed>,
    ) -> Read<()> {
        let (declared, truth) = (&self.signature[constant], Value::constant("true"));
        let name = || spell(&Value::function(declared.name, arguments.clone()));
        let fail = |message: String, help: &str| {
            Err(Diagnostic::error(span, message).with_help(help).into())
        };
        if declared.category != Category::Action {
            return fail(
                format!("`{}` is no action", name()),
                "a plan lists only the actions of each step",
            );
        } else if value.is_none() && !self.signature[declared.domain].contains(&truth) {
            return fail(format!("`{}` needs a value", name()), "write it after `=`");
        }
        let value = value.unwrap_or(truth);
        match step.iter().find(|it| (it.0, &it.1) == (constant, &arguments)) {
            Some(earlier) if earlier.2 != value => {
                return fail(format!("`{}` has two values in one step", name()), "remove one");
            }
            Some(_) => {}
            None => step.push((constant, arguments, value)),
        }
        Ok(())
    }

    fn lines(&self) -> Read<Vec<Vec<Listed>>> {
        let mut steps = Vec::new();
        for line in self.text.lines().map(str::trim) {
            // `--format=plan` ends each plan with its cost.
            if line.starts_with("; cost") && !(self.is_pddl && steps.is_empty()) {
                break;
            } else if line.starts_with(['%', ';']) || self.is_pddl && line.is_empty() {
                continue;
            }
            // Some planners number their steps, and give each a duration in square brackets.
            let bracketed = line.find('(').zip(line.rfind(')')).filter(|&(open, close)| {
                self.is_pddl && open < close && line[..open].trim_end().ends_with(':')
            });
            let mut step = Vec::new();
            self.actions(bracketed.map_or(line, |(open, close)| &line[open..=close]), &mut step)?;
            steps.push(step);
        }
        Ok(steps)
    }

    fn report(&self) -> Read<Vec<Vec<Listed>>> {
        let history = self.text.lines().skip_while(|it| !it.trim_start().starts_with("0:"));
        let (mut steps, mut in_actions) = (Vec::<Vec<_>>::new(), false);
        let is_state =
            |line: &str| line.split_once(':').is_some_and(|(step, _)| step.parse::<u32>().is_ok());
        // Only the lines of a history are indented.
        for line in history
            .take_while(|it| it.trim().is_empty() || it.starts_with(char::is_whitespace))
            .map(str::trim)
        {
            let actions = line.strip_prefix("ACTIONS:");
            in_actions = !is_state(line) && (in_actions || actions.is_some());
            match steps.last_mut() {
                Some(step) if in_actions => self.actions(actions.unwrap_or(line), step)?,
                _ => steps.extend(is_state(line).then(Vec::new)),
            }
        }
        steps.pop().map_or_else(|| self.no_plan(), |_| Ok(steps))
    }

    /// A shell prints several documents, of which the first with a solution counts.
    fn json(&self) -> Read<Vec<Vec<Listed>>> {
        for document in
            serde_json::Deserializer::from_str(self.text).into_iter::<serde_json::Value>()
        {
            let document = document.map_err(|error| {
                let line: usize = self
                    .text
                    .split_inclusive('\n')
                    .take(error.line().saturating_sub(1))
                    .map(str::len)
                    .sum();
                let at = (line + error.column().saturating_sub(1)).min(self.text.len());
                Diagnostic::error(Span::new(self.file, at, at), format!("this is no JSON: {error}"))
            })?;
            if let Some(steps) = document["solutions"][0]["actions"].as_array() {
                return steps.iter().map(|it| self.json_step(it)).collect();
            }
        }
        self.no_plan()
    }

    fn json_step(&self, actions: &serde_json::Value) -> Read<Vec<Listed>> {
        let (start, mut step) = (Span::new(self.file, 0, 0), Vec::new());
        let actions = actions
            .as_object()
            .ok_or_else(|| Diagnostic::error(start, "the actions of a step must be an object"))?;
        for (constant, value) in actions {
            let text = format!(
                "{constant}={}",
                value.as_str().map_or_else(|| value.to_string(), str::to_owned)
            );
            let atom =
                Cursor { signature: self.signature, file: self.file, rest: &text, end: text.len() }
                    .atom();
            let is_idle = |it: &Printed| {
                it.value == self.signature.idle(it.constant)
                    && self.signature[it.constant].category == Category::Action
            };
            // The spelling of the key in the file tells where a fault is.
            atom.and_then(|it| if is_idle(&it) { Ok(()) } else { self.add(it, &mut step) })
                .map_err(|error| {
                    let key = serde_json::Value::from(constant.as_str()).to_string();
                    let span = self
                        .text
                        .find(&key)
                        .map_or(start, |at| Span::new(self.file, at, at + key.len()));
                    Diagnostic { span, ..*error }
                })?;
        }
        Ok(step)
    }
}
