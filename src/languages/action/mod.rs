//! The front end for action descriptions, which turns their text into multi-valued formulas.
//!
//! `read` cuts files into statements, and `parse` gives each statement a syntax tree. Only then are
//! names resolved, so a declaration may follow its use: `declare` builds the signature, `elaborate`
//! turns expressions into formulas, and `laws` expands abbreviations down to rules.

mod advice;
mod computed;
mod declare;
mod elaborate;
mod instances;
mod invariant;
mod language;
mod laws;
mod limits;
mod lint;
mod online;
mod parse;
mod query;
mod read;
mod report;
mod show;
mod syntax;
mod token;
mod vocabulary;

pub use declare::numeral;
pub use language::{Dialect, Language};
pub use query::Remarks;
pub use read::read_quoted;
pub use vocabulary::Vocabulary;

use crate::asp::script::Access;
use crate::base::source::{Diagnostic, Failure, FileId, Sources};
use crate::theory::formula::{Category, Record, Theory};
use declare::Scope;
use read::{Hindsight, Phrasebook};
use report::Report;
use syntax::{Description, Law};
use vocabulary::Declarations;

/// The user's choices of how to read a description.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub language: Language,
    pub dialect: Dialect,
    /// The names and bodies of macros that are given from outside, such as on the command line.
    /// They take precedence over the files' own macros.
    pub macros: Vec<(String, String)>,
    /// What Lua may reach while the sort `computed` is listed.
    pub access: Access,
}

pub struct Loaded {
    pub theory: Theory,
    /// What concerns only one query, for each of the user's queries.
    pub remarks: Vec<Remarks>,
    /// The observations that stand in the files. The theory knows nothing of them yet.
    pub record: Record,
    pub vocabulary: Vocabulary,
}

/// Reads `files` in order as one description, and reports every independent error in it.
pub fn load(
    sources: &mut Sources,
    files: &[FileId],
    settings: &Settings,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Loaded, Failure> {
    let mut attempt = |hindsight: &Hindsight, warnings: &mut Vec<Diagnostic>| {
        let mut report = Report::default();
        let (description, hindsight, phrasebook) =
            read::read(sources, files, settings, hindsight, &mut report);
        (with_computed(description, phrasebook, settings, &report, warnings), hindsight)
    };
    let known = warnings.len();
    let (first, hindsight) = attempt(&Hindsight::default(), warnings);
    let has_errors = match &first {
        Ok(loaded) => loaded.remarks.iter().any(|it| matches!(it.failure, Some(Failure::Input(_)))),
        Err(failure) => matches!(failure, Failure::Input(_)),
    };
    if !has_errors || hindsight.is_empty() {
        return first;
    }
    let mut later_warnings = Vec::new();
    let (second, _) = attempt(&hindsight, &mut later_warnings);
    // A fault in one query must not cost the others a reading in which they are sound.
    if first.is_ok() && second.is_err() {
        return first;
    }
    warnings.truncate(known);
    warnings.append(&mut later_warnings);
    second
}

/// Resolves the description again and again, until the sort `computed` holds the results of all
/// calls. Without that sort, once is enough.
fn with_computed(
    mut description: Description,
    phrasebook: Phrasebook,
    settings: &Settings,
    read: &Report,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Loaded, Failure> {
    let mut results = computed::Results::default();
    // The declarations live as long as the description is loaded, and the laws need not.
    let laws = std::mem::take(&mut description.laws);
    loop {
        let (mut report, mut own_warnings) = (read.clone(), Vec::new());
        let own = split_by_query(&description, &mut report);
        let mut declarations =
            Declarations::new(description, |it| declare::declare(it, settings, &mut report));
        let (resolved, uses_computed) = declarations.with_dependent_mut(|_, scope| {
            (resolve(&laws, scope, own, &mut report), scope.sorts.uses_computed())
        });
        report.finish(&mut own_warnings)?;
        let (theory, remarks, record) = resolved;
        if !uses_computed || !results.extend(&theory, &settings.access)? {
            warnings.append(&mut own_warnings);
            let vocabulary = Vocabulary { declarations, phrasebook, settings: settings.clone() };
            return Ok(Loaded { theory, remarks, record, vocabulary });
        }
        description = declarations.into_owner();
        description.computed = results.values();
    }
}

/// Turns the statements into a theory. `own` holds what reading has found in each query.
fn resolve(
    laws: &[Law],
    scope: &mut Scope<'_>,
    own: Vec<Report>,
    report: &mut Report,
) -> (Theory, Vec<Remarks>, Record) {
    let description = scope.description;
    let (rules, contributions) = laws::rules(laws, scope, report);
    let visibility = show::visibility(&description.shows, scope, report);
    let (queries, mut remarks) = query::queries(description, own, &rules, scope, report);
    let (observations, mut record) =
        (online::observations(&description.observations, scope, report), Record::default());
    report.absorb(record.add(&observations).map_err(|it| (*it).into()));
    scope.sorts.warn_if_empty(report);
    scope.check_last_words(report);
    let timeless = scope.constants.iter().all(|it| it.constant.category == Category::Rigid);
    let oversize = scope.oversize.clone();
    let theory = Theory {
        signature: scope.signature(),
        rules,
        contributions,
        externals: online::externals(scope),
        metric: None,
        queries,
        visibility,
        scripts: description.scripts.clone(),
        blocks: description.blocks.clone(),
        timeless,
        smt: description.has_reals,
        oversize,
    };
    if !report.has_errors() {
        if !theory.needs_smt() {
            report.absorb(instances::check(&theory));
        }
        lint::lint(&theory, scope.dialect, report);
        lint::lint_queries(&theory, &mut remarks);
    }
    (theory, remarks, record)
}

/// Takes what reading has found inside each query out of the report, and returns it query by query.
fn split_by_query(description: &Description, report: &mut Report) -> Vec<Report> {
    let extent = |query: &syntax::Query| query.extent.filter(|_| !description.incomplete);
    let mut extents: Vec<_> = description.queries.iter().filter_map(extent).collect();
    extents.sort_unstable();
    extents.dedup();
    let parts = report.split_off(&extents);
    let own = |query| Some(parts[extents.binary_search(&extent(query)?).ok()?].clone());
    description.queries.iter().map(|query| own(query).unwrap_or_default()).collect()
}
