//! Files that are read and decoded, but not yet parsed. All three kinds of input start here.

use super::run::within;
use super::staged::header::Header;
use super::staged::{Stage, aspif};
use super::{Error, Language, Message};
use crate::asp;
use crate::base::source::{Diagnostic, Failure, FileId, Sources, Span, spelt_out};
use crate::base::term::Names;
use crate::languages::pddl;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Input {
    sources: Sources,
    files: Vec<FileId>,
}

/// What every loaded input has, whatever its language.
pub(super) struct Origin {
    /// Owns the names that loading has made.
    pub names: Names,
    pub sources: Arc<Sources>,
    pub warnings: Vec<Message>,
}

/// What the header of a staged file says about its queries.
pub struct Preview {
    /// Whether the solutions have no steps.
    pub timeless: bool,
    /// The query that runs if the user names none.
    pub implied_query: Option<String>,
}

impl Input {
    /// Reads the files in order, each once. The error lists every file that cannot be read.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let mut input = Self { sources: Sources::default(), files: Vec::new() };
        let mut errors = Vec::new();
        for path in paths {
            match input.sources.read(path.as_ref()) {
                Ok(file) if input.files.contains(&file) => {}
                Ok(file) => input.files.push(file),
                Err(Failure::Input(more)) => errors.extend(more),
                Err(failure) => return Err(Error::after(failure, errors, &Arc::default())),
            }
        }
        if errors.is_empty() { Ok(input) } else { Err(Error::unplaced(Failure::Input(errors))) }
    }

    /// Whether the path names a file on disk or a bundled one.
    pub fn exists(path: &Path) -> bool {
        path.exists() || spelt_out(path) != path
    }

    /// Takes `text` as if it were a file with the path `name`.
    pub fn of_text(name: &str, text: &str) -> Result<Self, Error> {
        Self::of_texts([(name, text)])
    }

    /// Takes each text as if it were a file with the path beside it.
    pub fn of_texts<'a>(
        texts: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let files =
            texts.into_iter().map(|(name, text)| sources.add_undecoded(name, text.as_bytes()));
        let files = files.collect::<Result<_, _>>().map_err(Error::unplaced)?;
        Ok(Self { sources, files })
    }

    /// The language that is `set`, or else the one that the first file's extension stands for.
    pub fn language(&self, set: Option<Language>) -> Language {
        let name = self.files.first().map_or("", |&file| self.sources.name(file));
        let told = set.or_else(|| Language::of_extension(Path::new(name)));
        told.unwrap_or_else(|| if self.is_pddl() { Language::Pddl } else { Language::CPlus })
    }

    /// Whether the first file starts as PDDL does.
    pub fn is_pddl(&self) -> bool {
        self.files.first().is_some_and(|&file| pddl::looks_like_pddl(&self.sources.text(file)))
    }

    /// Includes are sought in these folders too.
    pub fn with_include_folders(mut self, folders: Vec<PathBuf>) -> Self {
        self.sources.include_folders = folders;
        self
    }

    /// Whether no file has anything but blanks.
    pub fn is_blank(&self) -> bool {
        self.files.iter().all(|&file| self.sources.text(file).trim().is_empty())
    }

    /// Whether the first file starts with the header of aspif.
    pub fn is_aspif(&self) -> bool {
        self.files.first().is_some_and(|&file| aspif::is_aspif(&self.sources.text(file)))
    }

    /// Whether the files parse as a program in the language of clingo.
    pub fn reads_as_asp(self) -> bool {
        self.load(|sources, files, _| {
            asp::parse_files(sources, files).map(drop).map_err(Failure::Input)
        })
        .is_ok()
    }

    /// Reads the headers of the files, which must all suit the stage that runs `first`.
    pub fn preview(&self, first: Stage) -> Result<Preview, Error> {
        Names::fresh().enter(|| {
            let header = Header::of_files(&self.sources, &self.files, first)
                .map_err(|failure| Error::of(failure, &Arc::new(self.sources.clone())))?;
            // The rules of another tool have no query but the built-in one.
            let foreign = (header.format.is_none() && first >= Stage::Grounder).then_some("sat");
            let label = header.chosen.map(|chosen| chosen.label.as_str()).or(foreign);
            Ok(Preview { timeless: header.timeless, implied_query: label.map(str::to_owned) })
        })
    }

    /// Runs a front end, which may read further files and add warnings.
    pub(super) fn load<T>(
        mut self,
        front_end: impl FnOnce(&mut Sources, &[FileId], &mut Vec<Diagnostic>) -> Result<T, Failure>,
    ) -> Result<(Origin, T), Error> {
        let (names, mut warnings) = (Names::fresh(), Vec::new());
        let loaded = within(&names, || front_end(&mut self.sources, &self.files, &mut warnings));
        warnings.splice(0..0, self.sources.take_notes());
        let sources = Arc::new(self.sources);
        match loaded {
            Ok(loaded) => {
                let warnings = warnings.into_iter().map(|it| Message::new(it, &sources)).collect();
                Ok((Origin { names, sources, warnings }, loaded))
            }
            Err(failure) => Err(Error::after(failure, warnings, &sources)),
        }
    }
}

impl Origin {
    /// Does a piece of work whose result holds no new names, and frees those that it made.
    pub fn work<T>(&self, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Error> {
        within(&self.names.child(), work).map_err(|failure| self.error(failure))
    }

    pub fn error(&self, failure: impl Into<Failure>) -> Error {
        Error::of(failure.into(), &self.sources)
    }
}

/// The warning for a definition on the command line whose name occurs in no file.
pub(super) fn unused_definition(name: &str) -> Diagnostic {
    Diagnostic::warning(Span::NONE, format!("`{name}` is defined, but no file uses it"))
}
