//! Loading a program of s(CASP), and reading a query for it.

use crate::api::input::{Input, Origin};
use crate::api::run::within;
use crate::api::{Error, Message, Settings};
use crate::base::source::{Diagnostic, Sources, Span};
use crate::base::term::Names;
use crate::scasp::engine::Rules;
use crate::scasp::parse::{self, Source};
use crate::scasp::print::{Printer, Style, write_code};
use crate::scasp::syntax::Clause;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// A program of s(CASP). Clones share one copy.
#[derive(Clone)]
pub struct Scasp(Arc<Compiled>);

pub struct Compiled {
    source: Source,
    pub(super) rules: Rules,
    origin: Origin,
}

/// A query that has been read, with the program that is to answer it.
#[derive(Clone)]
pub struct Goal(pub(super) Arc<Asked>);

pub struct Asked {
    pub(super) program: Arc<Compiled>,
    pub(super) clause: Clause,
    /// The files of the program, and the text of the query if the caller gave one.
    pub(super) sources: Arc<Sources>,
    pub(super) names: Names,
}

impl Scasp {
    /// Reads the files in order. `-` is standard input, and a name that is not on disk may be that
    /// of a bundled example, such as `yale.pl`. The language has no macros, so each macro of the
    /// settings gets a warning.
    pub fn load(paths: &[impl AsRef<Path>], settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::read(paths)?, settings)
    }

    /// Reads `text` as if it were a file with the path `name`.
    pub fn from_text(name: &str, text: &str, settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::of_text(name, text)?, settings)
    }

    pub(crate) fn new(input: Input, settings: &Settings) -> Result<Self, Error> {
        let (origin, (source, rules)) = input.load(|sources, files, warnings| {
            let source = parse::read(sources, files)?;
            let rules = Rules::new(&source.program)?;
            warnings.extend_from_slice(rules.warnings());
            warnings.extend(settings.macros.iter().map(|(name, _)| {
                Diagnostic::warning(Span::NONE, format!("`{name}` has no effect in s(CASP)"))
            }));
            Ok((source, rules))
        })?;
        Ok(Self(Arc::new(Compiled { source, rules, origin })))
    }

    /// The warnings and notes from loading.
    pub fn warnings(&self) -> &[Message] {
        &self.0.origin.warnings
    }

    /// Reads `text` as a query. With no text, it returns the program's own query if there is one.
    pub(crate) fn goal(&self, text: Option<&str>) -> Result<Option<Goal>, Error> {
        let origin = &self.0.origin;
        let (names, mut sources) = (origin.names.child(), origin.sources.clone());
        let clause = within(&names, || match text {
            Some(text) => parse::query(Arc::make_mut(&mut sources), text).map(Some),
            None => Ok(self.0.source.query.clone()),
        });
        let clause = clause.map_err(|failure| Error::of(failure, &sources))?;
        let program = self.0.clone();
        Ok(clause.map(|clause| Goal(Arc::new(Asked { program, clause, sources, names }))))
    }

    /// How many answers `#compute` asks for, where 0 means all.
    pub(crate) fn wanted(&self) -> Option<u64> {
        self.0.source.wanted
    }

    /// The error for a run that needs the program's own query, if it has none.
    pub(crate) fn lacks_query(&self) -> Error {
        let error = Diagnostic::error(Span::NONE, "the program has no query");
        self.0.origin.error(error.with_help("add `?- goal.` to it, or pass `--query=goal`"))
    }

    /// Writes the program with its dual rules and its checks.
    pub(crate) fn write_code(
        &self,
        goal: Option<&Goal>,
        style: Style,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (Compiled { source, rules, origin }, query) = (&*self.0, goal.map(|it| &it.0.clause));
        within(&origin.names.child(), || write_code(out, source, query, rules.checks(), style))
    }
}

impl Goal {
    /// The goals of the query, as a program would write them.
    pub fn text(&self, style: Style) -> String {
        self.print(style, |printer| printer.goals())
    }

    /// The lines that precede the answers in the text output.
    pub fn heading(&self, style: Style) -> String {
        self.print(style, |printer| printer.heading())
    }

    pub(super) fn print<T>(&self, style: Style, print: impl FnOnce(Printer<'_>) -> T) -> T {
        let Asked { program, clause, names, .. } = &*self.0;
        within(names, || print(Printer { source: &program.source, query: clause, style }))
    }
}
