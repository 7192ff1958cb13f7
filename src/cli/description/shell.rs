//! The shell: many queries on a description that is compiled once. Only the end of its input, a
//! closed output or `exit` ends it, or Ctrl-C if it reads a pipe.

use super::answering::{Task, answer, validate};
use super::command::{self, Command, HELP, LINES};
use super::explaining::Memory;
use super::options::Options;
use crate::api::words::PLAN_KINDS;
use crate::api::{Description, Obstacle, Session as Study, Settings};
use crate::cli::arguments::{Choice, Schedule, Words, language_name};
use crate::cli::fault::{Fault, Status, faulty};
use crate::cli::prompt::{Prompt, Reply};
use crate::cli::report::{Format, explanation};
use crate::cli::session::Session;
use crate::cli::shell::{self as common, Step};
use clap::ValueEnum;
use serde_json::{Value, json};
use std::ops::ControlFlow::{Break, Continue};

struct Shell<'a> {
    session: Session,
    prompt: Prompt,
    description: Description,
    study: Study,
    settings: &'a Settings,
    words: &'a Words,
    /// What the command line set, to which `default` returns.
    given: Options,
    options: Options,
    memory: Memory,
    /// The last query that was named, and the one that is being stepped through.
    latest: Option<String>,
    started: String,
    /// Whether every command gets a line of JSON. A script that only runs queries expects none for the others.
    answers_all: bool,
}

pub fn run(
    mut session: Session,
    description: Description,
    settings: &Settings,
    words: &Words,
    choice: &Choice,
) -> Result<Status, Fault> {
    let (prompt, given) = (Prompt::default(), Options::new(&session.arguments, words, choice));
    session.last(&prompt);
    let mut shell = Shell {
        answers_all: session.arguments.mode == Schedule::Reactive || description.is_online(),
        study: description.session(),
        options: given.clone(),
        memory: Memory::default(),
        latest: choice.label.clone(),
        started: String::new(),
        session,
        prompt,
        description,
        settings,
        words,
        given,
    };
    shell.greet()?;
    let status = loop {
        match shell.obey_next() {
            Ok(Continue(())) => {}
            Ok(Break(status)) => break status,
            Err(fault) => common::forgive(&shell.session, fault)?,
        }
        shell.use_options(&shell.options.clone());
    };
    if shell.session.arguments.format == Format::Json && shell.session.report.is_blank() {
        shell.session.report.queries(&shell.description)?;
    }
    Ok(status)
}

impl Shell<'_> {
    fn greet(&mut self) -> Result<(), Fault> {
        self.offer_completions();
        if self.session.arguments.format.is_prose() {
            self.session.report.queries(&self.description)?;
        }
        if self.prompt.is_terminal() {
            self.session.console.say("Type `help` for the commands, or `exit` to leave.");
        }
        Ok(())
    }

    fn offer_completions(&mut self) {
        let labels: Vec<_> = self
            .description
            .queries()
            .map(|it| it.label())
            .filter(|it| !it.contains(char::is_control))
            .collect();
        let queries = ["query=", "start "]
            .into_iter()
            .flat_map(|command| labels.iter().map(move |it| format!("{command}{it}")));
        self.prompt.offer(LINES.iter().map(|&line| line.to_owned()).chain(queries).collect());
    }

    fn obey_next(&mut self) -> Step {
        let mut line = String::new();
        // A query that starts as in a file goes on up to its `.`
        while line.is_empty() || line.starts_with(":-") && !line.trim_end().ends_with('.') {
            match self
                .session
                .ask(&mut self.prompt, if line.is_empty() { "cplus2asp> " } else { "         > " })
            {
                Reply::Line(more) => {
                    line = if line.is_empty() { more } else { format!("{line}\n{more}") }
                }
                Reply::Cancelled => return Ok(Continue(())),
                Reply::End if line.is_empty() => return Ok(Break(Status::Answered)),
                Reply::End => break,
                Reply::Unreadable(cause) => return common::end_unreadable(&self.session, &cause),
            }
        }
        let command =
            Command::parse(&line, |text| self.description.queries().any(|it| it.label() == text))
                .map_err(faulty)?;
        self.answers_all |= !command.is_classic();
        self.obey(command)
    }

    fn obey(&mut self, command: Command) -> Step {
        match command {
            Command::Nothing => {}
            Command::Exit => return Ok(Break(Status::Answered)),
            Command::Help => self.reply(json!({"text": HELP}), HELP)?,
            Command::Config => self.reply(json!({"text": self.config()}), &self.config())?,
            Command::Queries => self.session.report.queries(&self.description)?,
            Command::Reload => self.reload()?,
            Command::Explain => {
                let found = self.memory.explain(&self.session, &mut self.study)?;
                self.reply(json!({"explanation": explanation::value(&found)}), &found.to_string())?;
            }
            Command::Why(question) => {
                let reasons = self.memory.why(&self.session, &mut self.study, question)?;
                let lines: Vec<_> = reasons.iter().map(ToString::to_string).collect();
                self.reply(json!({"reasons": explanation::reasons(&reasons)}), &lines.join("\n"))?;
            }
            Command::Set(settings) if settings.iter().any(|it| it.0 == "validate") => {
                return self.query(&self.last_query()?, &settings, false);
            }
            Command::Set(settings) => {
                self.options = self.with(&settings)?;
                self.use_options(&self.options.clone());
                self.reply(json!({}), "")?;
            }
            Command::Query(text, settings) => return self.query(text, &settings, false),
            Command::Plan(settings) => {
                self.study.position()?;
                return self.query(&self.started.clone(), &settings, true);
            }
            Command::Observe(text) => {
                self.study.observe(text).map(|()| self.after_observing())??
            }
            Command::Forget => self.study.forget().map(|()| self.after_observing())??,
            Command::Start(text) => self.start(text)?,
            Command::State => self.show(None)?,
            Command::Actions => {
                let actions = self.study.actions()?;
                let text = if actions.is_empty() {
                    "No action can be done.".to_owned()
                } else {
                    actions.join("\n")
                };
                self.reply(json!({"actions": actions}), &text)?;
            }
            Command::Do(actions) => self.study.act(actions).map(|it| self.show(it))??,
            Command::Choose(number) => {
                self.study.choose(number.wrapping_sub(1)).map(|()| self.show(None))??
            }
            Command::Undo => self.study.undo().map(|()| self.show(None))??,
        }
        Ok(Continue(()))
    }

    /// Answers a command that has succeeded.
    fn reply(&mut self, members: Value, text: &str) -> Result<(), Fault> {
        self.session.console.messages(&self.study.take_warnings());
        let mut document = json!({"result": "OK"});
        members
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| document[key] = value.clone());
        match (self.answers_all, text) {
            (true, _) => Ok(self.session.report.reply(document, text)?),
            (false, "") => Ok(()),
            (false, _) => Ok(self.session.report.aside(text)?),
        }
    }

    /// The last solution may not agree with what is known now.
    fn after_observing(&mut self) -> Result<(), Fault> {
        self.memory = Memory::default();
        self.reply(json!({}), "")
    }

    fn show(&mut self, obstacle: Option<Obstacle>) -> Result<(), Fault> {
        self.session.console.messages(&self.study.take_warnings());
        Ok(match obstacle {
            Some(obstacle) => self.session.report.obstacle(&obstacle),
            None => self.session.report.position(&self.study.position()?),
        }?)
    }

    fn last_query(&self) -> Result<String, Fault> {
        self.latest.clone().ok_or_else(|| faulty("name a query; `queries` lists them").into())
    }

    fn start(&mut self, text: &str) -> Result<(), Fault> {
        let text = if text.is_empty() { self.last_query()? } else { text.to_owned() };
        let obstacle =
            self.study.start(&self.session.limited(self.options.bounds.request_for(&text)))?;
        (self.options.bounds, self.latest, self.started) =
            (self.given.bounds.clone(), Some(text.clone()), text);
        self.show(obstacle)
    }

    /// The present options, changed by the settings.
    fn with(&self, settings: &command::Settings) -> Result<Options, Fault> {
        let mut options = self.options.clone();
        for (key, value) in settings {
            if key == "query" {
                return Err(faulty("this line names a query too many").into());
            }
            options.set(key, value, &self.given)?;
        }
        Ok(options)
    }

    fn use_options(&mut self, options: &Options) {
        options.apply(&mut self.session.arguments);
        if self.session.report.format() != options.format {
            self.session.report.change(|it| it.format = options.format);
        }
    }

    /// A request that cannot be run, as with a misspelt label, does not use up the bounds.
    fn query(&mut self, text: &str, settings: &command::Settings, is_onwards: bool) -> Step {
        let options = self.with(settings)?;
        self.use_options(&options);
        let request = options.bounds.request_for(text);
        let (description, labelled) = self.study.focus(&request)?;
        description.admit(&labelled)?;
        self.session.console.messages(&self.study.take_warnings());
        (self.options.bounds, self.latest) = (self.given.bounds.clone(), Some(text.to_owned()));
        let Self { session, prompt, memory, study, .. } = self;
        let status = match &options.validate {
            Some(path) if path.as_os_str() == "-" => {
                return Err(faulty("standard input holds the commands, and no plan").into());
            }
            Some(path) => {
                session.other_inputs.lock().into_iter().for_each(|mut it| it.push(path.clone()));
                validate(session, study, &request)?
            }
            None => answer(
                session,
                prompt,
                study,
                memory,
                &Task { request, wanted: options.solutions, is_onwards },
            )?,
        };
        Ok(common::after_query(status, &self.prompt))
    }

    fn reload(&mut self) -> Result<(), Fault> {
        common::check_reload(self.words)?;
        match self.session.load(|| Description::load(&self.words.files, self.settings)) {
            Ok(description) => {
                self.session
                    .console
                    .messages(description.warnings().iter().chain(&description.faulty_queries()));
                if let Ok(mut inputs) = self.session.other_inputs.lock() {
                    inputs.extend(description.paths().map(Into::into));
                }
                (self.study, self.memory) = (description.session(), Memory::default());
                self.description = description;
                self.offer_completions();
                self.reply(json!({}), "Reloaded.")
            }
            Err(error) => {
                common::forgive(&self.session, error.into())?;
                self.session.console.say("The description stays as it was.");
                Ok(())
            }
        }
    }

    fn config(&self) -> String {
        let or =
            |number: Option<u64>, word: &str| number.map_or(word.to_owned(), |n| n.to_string());
        let arguments = &self.session.arguments;
        let files: Vec<_> = self.words.files.iter().map(|file| file.to_string_lossy()).collect();
        let mode = arguments.mode.to_possible_value().unwrap_or_default();
        let maxstep = self.options.bounds.max.map(|max| or(max.map(u64::from), "infinite"));
        let mut lines = vec![
            format!("files={}", files.join(" ")),
            format!("language={}", language_name(self.settings.language)),
            format!("mode={}", mode.get_name()),
            format!("time-limit={}", arguments.time_limit.unwrap_or_default().as_secs_f64()),
            format!("sol={}", or(self.options.solutions, "all")),
            format!("minstep={}", or(self.options.bounds.min.map(u64::from), "default")),
            format!("maxstep={}", maxstep.as_deref().unwrap_or("default")),
        ];
        let plan = PLAN_KINDS.iter().find(|it| Some(it.1) == arguments.plan);
        lines.extend(plan.map(|it| format!("plan={}", it.0)));
        lines.extend(arguments.minimize.iter().map(|it| format!("minimize={it}")));
        lines.extend(
            (arguments.format != Format::Text).then(|| arguments.format.option()[2..].to_owned()),
        );
        lines
            .extend(self.settings.macros.iter().map(|(name, body)| format!("const={name}={body}")));
        let lines: Vec<_> = lines.iter().map(|line| line.replace(char::is_control, "?")).collect();
        lines.join("\n")
    }
}
