//! The text of every file read, and places in it.

use super::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of what no file contains.
    pub const NONE: Self = Self { file: FileId(u32::MAX), start: 0, end: 0 };

    pub fn new(file: FileId, start: usize, end: usize) -> Self {
        Self { file, start: start as u32, end: end as u32 }
    }

    /// Covers both spans if they lie in one file.
    pub fn to(self, other: Self) -> Self {
        if self.file != other.file {
            return self;
        }
        Self { file: self.file, start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

struct File {
    name: String,
    text: std::sync::Arc<str>,
}

/// Texts are UTF-8 with `\n` line ends, however the files were saved.
#[derive(Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: &str) -> FileId {
        self.files.push(File { name: name.into(), text: text.into() });
        FileId(self.files.len() as u32 - 1)
    }

    /// Finds the file that an include at `at` names. A file is read once: naming it again gives
    /// the same id.
    pub fn include(&mut self, name: &str, at: Span) -> Result<FileId, Diagnostic> {
        let beside = self.files.get(at.file.0 as usize).map_or("", |file| &file.name);
        let path = std::path::Path::new(beside).with_file_name(name);
        let name = path.to_string_lossy();
        if let Some(index) = self.files.iter().position(|file| file.name == name) {
            return Ok(FileId(index as u32));
        }
        match std::fs::read(&path) {
            Ok(bytes) => Ok(self.add(name, &String::from_utf8_lossy(&bytes))),
            Err(error) => Err(Diagnostic::error(at, format!("cannot read `{name}`: {error}"))),
        }
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub fn text(&self, file: FileId) -> std::sync::Arc<str> {
        self.files[file.0 as usize].text.clone()
    }

    /// The text under a span; empty for `Span::NONE`.
    pub fn snippet(&self, span: Span) -> &str {
        let file = self.files.get(span.file.0 as usize);
        file.and_then(|file| file.text.get(span.start as usize..span.end as usize)).unwrap_or("")
    }
}
