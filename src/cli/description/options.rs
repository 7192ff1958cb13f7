//! The settings that the shell takes as the command line does, such as `plan=any` or `all`.

use crate::api::PlanKind;
use crate::api::words::PLAN_KINDS;
use crate::cli::arguments::{Arguments, Choice, Words, seconds, words};
use crate::cli::fault::faulty;
use crate::cli::report::Format;
use crate::cli::shell::solutions;
use clap::ValueEnum;
use std::path::PathBuf;
use std::time::Duration;

pub const KEYS: &[&str] = &[
    "format",
    "maxstep",
    "minimise",
    "minimize",
    "minstep",
    "plan",
    "sol",
    "time-limit",
    "validate",
];

#[derive(Clone)]
pub struct Options {
    /// The bounds, which hold for one query only.
    pub bounds: Choice,
    /// How many solutions a query prints, or `None` for all.
    pub solutions: Option<u64>,
    pub minimize: Option<String>,
    pub plan: Option<PlanKind>,
    pub format: Format,
    pub time_limit: Option<Duration>,
    pub validate: Option<PathBuf>,
}

/// Reads `key=value`, `--key=value` or a number of solutions.
pub fn setting(word: &str) -> Option<(String, &str)> {
    if words::count(word).is_some() {
        return Some(("sol".into(), word));
    }
    let (key, value) = word.trim_start_matches("--").split_once('=')?;
    Some((key.to_lowercase(), value))
        .filter(|(key, _)| key == "query" || KEYS.contains(&key.as_str()))
}

impl Options {
    pub fn new(arguments: &Arguments, words: &Words, bounds: &Choice) -> Self {
        let &Arguments { plan, format, time_limit, .. } = arguments;
        let (bounds, minimize) = (bounds.clone(), arguments.minimize.clone());
        Self {
            bounds,
            solutions: words.solutions,
            minimize,
            plan,
            format,
            time_limit,
            validate: None,
        }
    }

    /// The value `default` returns a setting to what `given` has.
    pub fn set(&mut self, key: &str, value: &str, given: &Self) -> Result<(), clap::Error> {
        let is_default = value.eq_ignore_ascii_case("default");
        let unknown = |choices: &str| faulty(format!("`{key}` needs {choices}, not `{value}`"));
        match key {
            _ if value.is_empty() => return Err(faulty(format!("`{key}=` needs a value"))),
            "sol" if is_default => self.solutions = given.solutions,
            "sol" => self.solutions = solutions(value)?,
            "minstep" if is_default => self.bounds.min = given.bounds.min,
            "minstep" => self.bounds.set_minstep(value)?,
            "maxstep" if is_default => self.bounds.reset_maxstep(&given.bounds),
            "maxstep" => self.bounds.set_maxstep(value)?,
            "plan" if is_default => self.plan = given.plan,
            "plan" => {
                let kind = PLAN_KINDS.iter().find(|it| it.0.eq_ignore_ascii_case(value));
                self.plan = Some(kind.ok_or_else(|| unknown("shortest, cheapest or any"))?.1);
            }
            "format" if is_default => self.format = given.format,
            "format" => {
                self.format = Format::from_str(value, true)
                    .map_err(|_| unknown("text, table, json, plan, dot, svg or html"))?
            }
            "time-limit" if is_default => self.time_limit = given.time_limit,
            "time-limit" => {
                self.time_limit = Some(seconds(value).map_err(|_| unknown("a number of seconds"))?)
            }
            "validate" => self.validate = Some(value.into()),
            _ if is_default => self.minimize.clone_from(&given.minimize),
            _ => self.minimize = Some(value.to_owned()).filter(|it| it != "none"),
        }
        Ok(())
    }

    pub fn apply(&self, arguments: &mut Arguments) {
        (arguments.plan, arguments.format, arguments.time_limit) =
            (self.plan, self.format, self.time_limit);
        (arguments.minimize, arguments.validate) = (self.minimize.clone(), self.validate.clone());
    }
}
