//! Messages on standard error. If that cannot be written, there is nobody left to tell.

use crate::Message;
use crate::source::{Diagnostic, Severity, Sources, Span};
use clap::ColorChoice;
use std::env;
use std::io::{self, IsTerminal, Write};

#[derive(Clone, Copy, Debug, Default)]
pub struct Console {
    color: bool,
}

impl Console {
    pub fn new(choice: ColorChoice) -> Self {
        let unwanted = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        let color = match choice {
            ColorChoice::Auto => io::stderr().is_terminal() && !unwanted,
            ColorChoice::Always => true,
            ColorChoice::Never => false,
        };
        Self { color }
    }

    pub fn message(self, message: &Message) {
        say(&message.render(self.color));
    }

    /// Lines after the first, such as clap's usage, follow as they are.
    pub fn error(self, text: &str) {
        let mut lines = text.lines();
        self.unplaced(Severity::Error, lines.next().unwrap_or_default());
        lines.for_each(|line| say(&line.replace(char::is_control, "?")));
    }

    pub fn note(self, text: &str) {
        self.unplaced(Severity::Note, text);
    }

    fn unplaced(self, severity: Severity, text: &str) {
        say(&Sources::default().render(&Diagnostic::new(severity, Span::NONE, text), self.color));
    }
}

fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
