//! Files, spans and diagnostics.

mod diagnostic;
mod files;

pub use diagnostic::{Diagnostic, Failure, Severity, nearest};
pub use files::{FileId, Sources, Span};
