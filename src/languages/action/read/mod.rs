//! Reads files into the statements of a `Description`. Includes and macros take effect here, in the
//! order of the text.
//!
//! `file` cuts a file into statements, and `statement` passes each on to `directive`, `query` or
//! `definition`. All of them work on the `Reader` of `state`, and none calls back up.

mod calls;
mod condition;
mod definition;
mod directive;
mod family;
mod file;
mod hindsight;
mod later;
mod lexer;
mod macros;
mod query;
mod quotes;
mod reals;
mod section;
mod state;
mod statement;

pub use hindsight::Hindsight;
pub use later::{Expected, Phrasebook};
pub use quotes::read as read_quoted;

use super::Settings;
use super::report::Report;
use super::syntax::Description;
use super::token::{Kind, Token};
use crate::asp::Script;
use crate::base::source::{FileId, Sources, Span};
use crate::base::term::Name;
use family::Macro;

use state::Reader;

/// Reads `files` in order. A faulty statement goes to `report`, and reading goes on with the next.
/// The second result is what another reading could know from the start, and the third is what
/// later statements need.
pub fn read(
    sources: &mut Sources,
    files: &[FileId],
    settings: &Settings,
    hindsight: &Hindsight,
    report: &mut Report,
) -> (Description, Hindsight, Phrasebook) {
    let mut reader = Reader::new(sources, settings, &hindsight.odd_names, report);
    reader.predefine();
    for (name, definition) in &hindsight.macros {
        reader.macros.define(*name, definition.clone());
    }
    for &file in files {
        reader.file(file);
    }
    reader.finish()
}

impl Reader<'_> {
    /// Defines the macros of the command line.
    fn predefine(&mut self) {
        let settings = self.settings;
        for (name, body) in settings.macros.iter().rev() {
            let file = self.sources.add(format!("<{name} on the command line>"), body);
            let (body, _) =
                lexer::tokens(body, file, settings.language, self.odd_names, self.report);
            self.note_reals(&body);
            self.define(name.as_str().into(), body, Span::new(file, 0, 0));
        }
        let hosted = settings.access.host.as_ref().map_or(&[][..], |it| it.functions());
        self.description.functions.extend(hosted.iter().map(|it| Name::new(it)));
        // The later stages are ready for calls only if there is a script.
        if !hosted.is_empty() {
            self.description.scripts.push(Script { code: String::new(), span: Span::NONE });
        }
        if settings.macros.iter().any(|(name, _)| name == "maxAdditive") {
            self.include_library(Span::NONE);
        }
        // MVSM programs count their own steps, and use `maxstep` without defining it.
        if settings.language.is_timeless() {
            let body = vec![Token::new(Kind::Integer(0), Span::NONE)];
            let fallback = Macro {
                patterns: Vec::new(),
                body,
                condition: Vec::new(),
                span: Span::NONE,
                library: true,
            };
            self.macros.define("maxstep".into(), fallback);
        }
    }

    /// Settles what only the whole text can tell: the value of `maxAdditive`, and whether there are
    /// reals.
    fn finish(mut self) -> (Description, Hindsight, Phrasebook) {
        let taken = self.description.taken_words();
        self.read_deferred(taken);
        if let Some(definition) = self.macros.definitions("maxAdditive".into()).first() {
            let name = Token::new(Kind::Word("maxAdditive".into()), definition.span);
            let bound = self.expression(&[name]);
            self.description.max_additive = self.report.absorb(bound);
        }
        self.decide_on_reals();
        self.description.incomplete |= self.report.is_full();
        calls::mark(&mut self.description);
        let hindsight = Hindsight::of(&self.description, &self.macros);
        let description = Description { macros: self.macros.places(), ..self.description };
        let (odd_names, place) = (hindsight.odd_names.clone(), self.place);
        (
            description,
            hindsight,
            Phrasebook { macros: self.macros, rewrites: self.rewrites, odd_names, taken, place },
        )
    }
}
