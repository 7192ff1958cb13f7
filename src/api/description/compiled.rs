//! Loading a description, and finding the query and the lengths that a request means.

use super::backend::{Backend, Rules};
use super::queries::{Heading, Query, QueryId, Target};
use super::resume;
use crate::api::input::{Input, Origin, unused_definition};
use crate::api::staged::Stage;
use crate::api::staged::header::Header;
use crate::api::{Error, ErrorKind, Language, Message, Request, Settings};
use crate::asp::script::Access;
use crate::asp::{Program, Statement, StatementKind};
use crate::base::memory::with_large_stack;
use crate::base::source::{Diagnostic, Failure, Severity, Sources, Span, nearest};
use crate::base::term::Names;
use crate::languages::action::{self, Remarks, Vocabulary};
use crate::languages::pddl;
use crate::reason::plan::Technique;
use crate::reason::translate::Translation;
use crate::theory::formula::{Metric, Record, Theory};
use std::path::Path;
use std::sync::{Arc, Mutex};

/// An action description with its queries, compiled for solving. Clones share one copy.
#[derive(Clone)]
pub struct Description(pub(super) Arc<Compiled>);

pub struct Compiled {
    pub(super) backend: Backend,
    pub(super) headings: Vec<Heading>,
    /// The warnings and faults that concern only one query.
    pub(super) remarks: Vec<Remarks>,
    pub(super) header: Header,
    pub(super) access: Access,
    pub(super) settings: Settings,
    /// The problem as it was read, if the input is PDDL.
    pub(super) pddl: Option<Arc<pddl::Model>>,
    /// What reads a query or an observation that comes later, if the files are in an action language.
    pub(super) vocabulary: Option<Arc<Mutex<Vocabulary>>>,
    /// If the files have observations: the theory without them, and those observations.
    pub(super) online: Option<(Arc<Theory>, Record)>,
    pub(super) only: Option<Technique>,
    pub(super) origin: Origin,
}

impl Description {
    /// Reads the files in order. `-` is standard input, and a name that is not on disk may be that
    /// of a bundled example, such as `bw-test`.
    pub fn load(paths: &[impl AsRef<Path>], settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::read(paths)?, settings)
    }

    /// Reads `text` as if it were a file with the path `name`.
    pub fn from_text(name: &str, text: &str, settings: &Settings) -> Result<Self, Error> {
        Self::new(Input::of_text(name, text)?, settings)
    }

    pub(crate) fn new(input: Input, settings: &Settings) -> Result<Self, Error> {
        let language = input.language(settings.language);
        let (mut remarks, mut pddl, mut vocabulary, mut online) = (Vec::new(), None, None, None);
        let (origin, (backend, mut header)) = input.load(|sources, files, warnings| {
            let header = Header::of_files(sources, files, settings.first)?;
            let backend = match settings.first {
                Stage::Translator if language == Language::Pddl => {
                    let theory = pddl::lower(
                        pddl.insert(pddl::read(sources, files, warnings)?),
                        pddl::Closure::Table,
                    );
                    Backend::of_theory(theory, settings, sources, warnings)?
                }
                Stage::Translator => {
                    let reading = settings.for_action(language)?;
                    let loaded = action::load(sources, files, &reading, warnings)?;
                    (remarks, vocabulary) =
                        (loaded.remarks, Some(Arc::new(Mutex::new(loaded.vocabulary))));
                    let mut theory = loaded.theory;
                    if !loaded.record.is_empty() {
                        let unobserved = Arc::new(theory.clone());
                        theory = theory.observed(&loaded.record);
                        online = Some((unobserved, loaded.record));
                    }
                    Backend::of_theory(theory, settings, sources, warnings)?
                }
                Stage::PreProcessor => {
                    let theory = resume::formulas(sources, files)?;
                    Backend::of_theory(theory, settings, sources, warnings)?
                }
                _ => {
                    let mut translation = resume::rules(sources, files, &header)?;
                    resume::define(
                        &mut translation.program.statements,
                        &settings.macros,
                        warnings,
                    )?;
                    Backend::Rules { translation: Rules::ready(translation), formulas: None }
                }
            };
            if settings.first == Stage::Translator {
                warnings.extend(unused_macros(&settings.macros, sources));
            }
            Ok((backend, header))
        })?;
        header.timeless |= backend.formulas().is_some_and(|it| it.theory.timeless);
        let mut headings = Heading::list(&backend);
        // A resumed run tries the lengths that were chosen at the export.
        for heading in &mut headings {
            if let Some(chosen) = header.chosen.filter(|chosen| chosen.label == heading.label) {
                (heading.min_length, heading.max_length) = (chosen.min, chosen.max);
            }
        }
        Ok(Self(Arc::new(Compiled {
            backend,
            headings,
            remarks,
            header,
            access: settings.access(),
            settings: settings.clone(),
            pddl: pddl.map(Arc::new),
            vocabulary,
            online,
            only: settings.technique.and_then(Technique::named),
            origin,
        })))
    }

    /// The warnings and notes from loading. Those about a query come with its solutions.
    pub fn warnings(&self) -> &[Message] {
        &self.0.origin.warnings
    }

    /// The description's own queries, then the built-in `sat`, `states` and `transitions`. A query
    /// with a fault is left out, and a request for it gets the error.
    pub fn queries(&self) -> impl Iterator<Item = Query<'_>> {
        self.0.headings.iter().map(|heading| Query { heading })
    }

    /// If the input is PDDL, writes it as a description in BC+.
    pub fn to_description(&self) -> Option<String> {
        self.0.pddl.as_ref().map(|model| {
            self.0.origin.names.child().enter(|| with_large_stack(|| pddl::describe(model)))
        })
    }

    /// Starts a session, which can observe, check plans, step through them and explain them.
    pub fn session(&self) -> super::Session {
        super::Session::new(self.clone())
    }

    #[cfg(feature = "python")]
    pub(crate) fn is_pddl(&self) -> bool {
        self.0.pddl.is_some()
    }

    /// Whether the description has external constants.
    pub(crate) fn is_online(&self) -> bool {
        self.0.backend.formulas().is_some_and(|it| !it.theory.externals.is_empty())
    }

    /// Whether a plan has a cost of its own, which no export of a stage keeps.
    pub(crate) fn has_metric(&self) -> bool {
        self.0.metric().is_some()
    }

    /// The files that were read, with `-` for standard input.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.origin.sources.paths()
    }

    /// The tests of the translation look at the rules that a request would ground.
    #[cfg(test)]
    pub(crate) fn rules(&self, request: &Request) -> Program {
        let query = self.0.find(request).unwrap();
        self.0.origin.names.enter(|| rules_for(self.0.translation("rules").unwrap(), query))
    }

    /// Says of each query with a fault that it cannot run.
    pub(crate) fn faulty_queries(&self) -> Vec<Message> {
        let faulty = self.0.remarks.iter().filter(|it| it.failure.is_some() && !it.is_ignored);
        let warn = |it: &Remarks| {
            let message = format!("the query `{}` has a fault, and cannot run", it.label);
            let warning =
                Diagnostic::warning(it.span, message).with_help("`--check` shows the fault");
            Message::new(warning, &self.0.origin.sources)
        };
        faulty.map(warn).collect()
    }

    /// Fails if `solve` would find fault with the request's query or its lengths.
    pub(crate) fn admit(&self, request: &Request) -> Result<(), Error> {
        self.0.void(request)?.map_or_else(|| self.0.target(request).map(drop), |_| Ok(()))
    }

    /// The first and the last length that the request tries. There is at least one.
    pub(crate) fn lengths(&self, request: &Request) -> Result<(u32, Option<u32>), Error> {
        self.0.target(request).map(|target| (target.first, target.last))
    }
}

/// A misspelt `maxstep=5` is a definition like any other, and would else pass in silence.
fn unused_macros(macros: &[(String, String)], sources: &Sources) -> Vec<Diagnostic> {
    let names = macros.iter().map(|(name, _)| name.as_str());
    // Older scripts set `maxAdditive` for every description with an additive constant.
    let unused = names.filter(|&name| name != "maxAdditive" && !sources.mentions(name));
    let warn = |name| {
        let meant = nearest(name, ["query", "minstep", "maxstep"]);
        let help = meant.map(|meant| format!("did you mean `{meant}`?"));
        Diagnostic { help, ..unused_definition(name) }
    };
    unused.map(warn).collect()
}

impl Compiled {
    /// A description with another theory, which was made from this one's. It keeps alive the names
    /// inside which it is made.
    pub(super) fn derived(&self, theory: Theory, sources: &Arc<Sources>) -> Result<Self, Error> {
        let (mut sources, mut spare) = (sources.clone(), Sources::default());
        // Only embedded rules read further files.
        let read = if theory.blocks.is_empty() { &mut spare } else { Arc::make_mut(&mut sources) };
        let backend = Backend::of_theory(theory, &self.settings, read, &mut Vec::new());
        let backend = backend.map_err(|it| Error::of(it, &sources))?;
        Ok(Self {
            headings: Heading::list(&backend),
            backend,
            remarks: self.remarks.clone(),
            header: Header { chosen: None, ..self.header },
            access: self.access.clone(),
            settings: self.settings.clone(),
            pddl: self.pddl.clone(),
            vocabulary: self.vocabulary.clone(),
            online: None,
            only: self.only,
            origin: Origin { names: Names::current(), sources, warnings: Vec::new() },
        })
    }

    /// The theory as it is before any observation. It fails for a `feature` if the files were rules.
    pub(super) fn unobserved(&self, feature: &str) -> Result<&Arc<Theory>, Error> {
        let theory =
            self.online.as_ref().map(|it| &it.0).or(self.backend.formulas().map(|it| &it.theory));
        theory.ok_or_else(|| {
            let error = Diagnostic::error(
                Span::NONE,
                format!("{feature} needs the laws, which rules do not keep"),
            );
            self.refusal(error.with_help("run the description itself"))
        })
    }

    /// The description's Lua scripts, as a program of their own.
    pub(super) fn scripts(&self) -> Option<Program> {
        self.backend.formulas().filter(|it| !it.theory.scripts.is_empty())?;
        let all = self.backend.rules()?.program.statements.iter();
        Some(Program {
            statements: all
                .filter(|it| matches!(it.kind, StatementKind::Script(_)))
                .cloned()
                .collect(),
        })
    }

    pub(super) fn heading(&self, query: QueryId) -> &Heading {
        &self.headings[query.0]
    }

    pub(super) fn metric(&self) -> Option<&Metric> {
        self.backend.formulas()?.theory.metric.as_ref()
    }

    /// The error for a request that this description cannot meet.
    pub(super) fn refusal(&self, error: Diagnostic) -> Error {
        Error::new(ErrorKind::Request, vec![error], &self.origin.sources)
    }

    /// A request that names no query asks for the goal of PDDL, or else for `sat`, which every description has.
    pub(super) fn find(&self, request: &Request) -> Result<QueryId, Error> {
        let label = request.query.as_deref().unwrap_or(if self.pddl.is_some() {
            pddl::QUERY
        } else {
            "sat"
        });
        let labels = || self.headings.iter().map(|heading| heading.label.as_str());
        labels().position(|other| other == label).map(QueryId).ok_or_else(|| {
            if let Some(failure) = self.remarks_on(label).find_map(|it| it.failure.clone()) {
                return self.origin.error(failure);
            }
            let help = match nearest(label, labels()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the queries are {}", labels().collect::<Vec<_>>().join(", ")),
            };
            let error = Diagnostic::error(Span::NONE, format!("there is no query `{label}`"));
            self.refusal(error.with_help(help))
        })
    }

    pub(super) fn remarks_on(&self, label: &str) -> impl Iterator<Item = &Remarks> {
        self.remarks.iter().filter(move |it| it.label.as_str() == label)
    }

    /// Returns a warning if the request's own bounds leave no length to try. Clients count the
    /// bound upwards, and expect "no solution" for those that are too low.
    pub(super) fn void(&self, request: &Request) -> Result<Option<Diagnostic>, Error> {
        let (query, min, max) = (self.find(request)?, request.min_length, request.max_length);
        let fault =
            self.heading(query).lengths(min, max).err().filter(|_| min.is_some() || max.is_some());
        Ok(fault.map(|it| Diagnostic { severity: Severity::Warning, ..*it }))
    }

    /// Finds the request's query, and its lengths after the request has overridden the bounds.
    pub(super) fn target(&self, request: &Request) -> Result<Target, Error> {
        self.bounded(self.find(request)?, request.min_length, request.max_length)
    }

    /// Each bound that is `Some` overrides the query's own.
    pub(super) fn bounded(
        &self,
        query: QueryId,
        min_length: Option<u32>,
        max_length: Option<Option<u32>>,
    ) -> Result<Target, Error> {
        let is_overridden = min_length.is_some() || max_length.is_some();
        let fail = |it: Box<Diagnostic>| {
            if is_overridden { self.refusal(*it) } else { self.origin.error(*it) }
        };
        let (first, last) = self.heading(query).lengths(min_length, max_length).map_err(fail)?;
        resume::check_covered(&self.header, first, last).map_err(|it| self.refusal(*it))?;
        Ok(Target { query, first, last })
    }

    /// Fails if the sorts are too large for a stage that lists all instances of the constants.
    pub(super) fn check_size(&self) -> Result<(), Error> {
        let error = self.backend.formulas().and_then(|it| it.theory.oversize.clone());
        error.map_or(Ok(()), |it| Err(self.origin.error(Failure::Limit(it))))
    }

    /// Fails for a `feature` that only our own back end has, unless that answers the description.
    pub(super) fn require_rules(&self, feature: &str) -> Result<(), Error> {
        if let Backend::Smt { .. } = self.backend {
            self.translation(feature).map(drop)
        } else {
            Ok(())
        }
    }

    /// The rules, for a `feature` that only our own back end has.
    pub(super) fn translation(&self, feature: &str) -> Result<&Translation, Error> {
        if let Backend::Rules { translation, .. } = &self.backend {
            return Ok(translation);
        }
        let message = format!("{feature} is not available for ASPMT or with real numbers");
        let help = "an SMT solver solves this input; `--to-grounder` prints its SMT-LIB";
        Err(self.refusal(Diagnostic::error(Span::NONE, message).with_help(help)))
    }
}

/// The rules of the description, followed by those of one query.
pub fn rules_for(translation: &Translation, query: QueryId) -> Program {
    let mut program = translation.program.clone();
    let base = StatementKind::Part { name: "base".into(), parameters: Vec::new() };
    program.statements.push(Statement { kind: base, span: Span::NONE });
    program.statements.extend_from_slice(&translation.queries[query.0].program.statements);
    program
}
