//! Loading a plain program, checking it, and exporting it.

use crate::api::input::{Input, Origin, unused_definition};
use crate::api::staged::ground::Ground;
use crate::api::staged::header::Header;
use crate::api::staged::{aspif, odd_names};
use crate::api::{Error, ErrorKind, Language, Message, Request, Settings};
use crate::asp::ground::{self, Grounder};
use crate::asp::script::{Access, Functions, Runtime};
use crate::asp::{self, Atom, Statement, StatementKind, Term, f2lp};
use crate::base::budget::Budget;
use crate::base::source::{Diagnostic, Failure, FileId, Severity, Sources, Span};
use crate::base::term::{Name, Names};
use crate::reason::horizon::Course;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// An answer set program in the language of clingo, or of F2LP. Clones share one copy.
#[derive(Clone)]
pub struct Program(pub(super) Arc<Parsed>);

pub struct Parsed {
    pub(super) rules: Arc<asp::Program>,
    pub(super) course: Course,
    pub(super) grounding: ground::Options,
    pub(super) access: Access,
    pub(super) origin: Origin,
}

impl Program {
    /// Reads the files in order. `-` is standard input, and a name that is not on disk may be that
    /// of a bundled example, such as `queens.lp`. The settings' macros override `#const`.
    pub fn load(paths: &[impl AsRef<Path>], settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::read(paths)?, settings)
    }

    /// Reads `text` as if it were a file with the path `name`.
    pub fn from_text(name: &str, text: &str, settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::of_text(name, text)?, settings)
    }

    pub(crate) fn new(input: Input, settings: &Settings) -> Result<Self, Error> {
        Self::check_constants(settings)?;
        let language = input.language(settings.language);
        let (origin, (rules, course, constants)) = input.load(|sources, files, warnings| {
            files.iter().try_for_each(|&file| Header::check_plain(sources, file))?;
            let mut rules = parse(sources, files, language, warnings)?;
            let is_incremental =
                rules.statements.iter().any(|it| it.kind == StatementKind::Incremental);
            if is_incremental {
                declare_query(&mut rules);
            }
            let steers = |name| is_incremental && matches!(name, "imin" | "imax" | "istop");
            let names = settings.macros.iter().map(|(name, _)| name.as_str());
            let unused = names.filter(|&name| !steers(name) && !sources.mentions(name));
            warnings.extend(unused.map(unused_definition));
            let course = if is_incremental { Course::Incmode } else { Course::Base };
            Ok((rules, course, constants(settings)?))
        })?;
        let grounding = ground::Options {
            constants,
            warn_underived: true,
            constants_hide_parameters: true,
            ..Default::default()
        };
        let (rules, access) = (Arc::new(rules), settings.access());
        Ok(Self(Arc::new(Parsed { rules, course, grounding, access, origin })))
    }

    /// A value that is no term is a fault of the caller, and not of the files.
    fn check_constants(settings: &Settings) -> Result<(), Error> {
        let checked = Names::fresh().enter(|| constants(settings).map(drop));
        checked.map_err(|failure| Error::unplaced(failure).of_kind(ErrorKind::Request))
    }

    /// The warnings and notes from loading.
    pub fn warnings(&self) -> &[Message] {
        &self.0.origin.warnings
    }

    /// The files that were read, with `-` for standard input.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.origin.sources.paths()
    }

    /// Finds all faults but those of single instances, and gives the grounder's warnings.
    pub(crate) fn check(&self, request: &Request) -> Result<Vec<Message>, Error> {
        let origin = &self.0.origin;
        let warnings = origin.work(|| {
            let scripts = self.0.start_scripts(&request.budget())?;
            let mut warnings = self.0.compile(scripts.clone())?.take_warnings();
            // A call of an unknown function only drops its instances.
            match scripts.check_calls(&self.0.rules) {
                Err(Failure::Input(unknown)) => warnings.extend(
                    unknown.into_iter().map(|it| Diagnostic { severity: Severity::Warning, ..it }),
                ),
                other => other?,
            }
            Ok(warnings)
        })?;
        Ok(warnings.into_iter().map(|it| Message::new(it, &origin.sources)).collect())
    }

    /// Writes the rules as they were read, with F2LP's formulas and older syntax translated.
    pub(crate) fn write_rules(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.origin.names.child().enter(|| write!(out, "{}", odd_names::writable(&self.0.rules)))
    }

    /// Writes the ground rules, and gives the grounder's warnings.
    pub(crate) fn write_ground(
        &self,
        request: &Request,
        as_aspif: bool,
        out: &mut dyn Write,
    ) -> Result<io::Result<Vec<Message>>, Error> {
        let (parsed, budget) = (&self.0, request.budget());
        parsed.origin.work(|| {
            let mut grounder = parsed.compile(parsed.start_scripts(&budget)?)?;
            if parsed.course == Course::Incmode {
                let message = "an incremental program has no single ground program";
                return Err(Diagnostic::error(Span::NONE, message).into());
            }
            let module = grounder.ground(&[(Name::new("base"), Vec::new())], &budget)?;
            let ground = Ground::of(grounder, vec![module], &[])?;
            Ok(ground.export(out, &Header::default(), as_aspif, &parsed.origin.sources))
        })
    }
}

impl Parsed {
    /// Compiles the rules for grounding.
    fn compile(&self, scripts: Runtime) -> Result<Grounder, Failure> {
        Grounder::new(&self.rules, self.grounding.clone(), Box::new(scripts))
    }

    /// Runs the scripts, and refuses one that wants to drive the solver itself.
    pub(super) fn start_scripts(&self, budget: &Budget) -> Result<Runtime, Failure> {
        let mut scripts = Runtime::start(&self.rules, &self.access, budget)?;
        let mut spans = self.rules.statements.iter().filter_map(|it| match &it.kind {
            StatementKind::Script(script) if script.code.contains("main") => Some(script.span),
            _ => None,
        });
        match spans.next() {
            Some(span) if scripts.defines(Name::new("main"))? => {
                let message = "this script defines `main`, but scripts cannot control the solver";
                let help = "remove `main`; `#include <incmode>.` grounds and solves step by step";
                Err(Diagnostic::error(span, message).with_help(help).into())
            }
            _ => Ok(scripts),
        }
    }
}

fn parse(
    sources: &mut Sources,
    files: &[FileId],
    language: Language,
    warnings: &mut Vec<Diagnostic>,
) -> Result<asp::Program, Failure> {
    match (language, files) {
        (Language::F2lp, _) => f2lp::parse(sources, files, warnings).map_err(Failure::Input),
        (_, &[file]) if aspif::is_aspif(&sources.text(file)) => {
            Ok(asp::Program { statements: aspif::read(file, &sources.text(file))? })
        }
        _ => asp::parse_files(sources, files).map_err(Failure::Input),
    }
}

fn constants(settings: &Settings) -> Result<Vec<(Name, Term)>, Failure> {
    let constant = |(name, value): &(String, String)| {
        let message = || format!("the value of `{name}` must be a term, not `{value}`");
        let term =
            asp::parse_term(value).ok_or_else(|| Diagnostic::error(Span::NONE, message()))?;
        Ok((Name::new(name), term))
    };
    settings.macros.iter().map(constant).collect()
}

/// Adds `#program check(t). #external query(t).`, as clingo's incremental mode does.
fn declare_query(program: &mut asp::Program) {
    let step = Name::new("t");
    let pool = vec![vec![Term::Function(step, Vec::new())]];
    let atom = Atom { name: "query".into(), negated: false, pool };
    let kinds = [
        StatementKind::Part { name: "check".into(), parameters: vec![step] },
        StatementKind::External { atom, body: Vec::new(), value: None },
    ];
    program.statements.extend(kinds.map(|kind| Statement { kind, span: Span::NONE }));
}
