//! Histories as a graph, as a page of timelines, or as a table in the terminal.
//!
//! A picture keeps what it is given until it is written, so each kind has a limit of size.

mod caption;
mod dot;
mod escape;
mod graph;
mod layers;
#[cfg(feature = "python")]
pub mod notebook;
mod page;
pub mod proofs;
mod routes;
mod svg;
mod table;
#[cfg(test)]
mod tests;

use super::{Error, ErrorKind, Message, Severity};

pub use caption::caption;
pub use dot::write_dot;
pub use graph::Graph;
pub use page::Page;
pub use svg::write_svg;
pub use table::write_table;

/// Whether a picture can take another history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Left,
    /// The picture takes no more histories, but can be drawn as it is.
    Full,
    /// The picture has more than `most` of `what`, and is too large to read.
    Exceeded {
        most: usize,
        what: &'static str,
    },
}

impl Room {
    /// Whether the picture takes another history. Fails if it is too large to read.
    pub fn is_left(self) -> Result<bool, Error> {
        let Self::Exceeded { most, what } = self else { return Ok(self == Self::Left) };
        let text = format!("the graph is too large to read: it has over {most} {what}");
        let help =
            "name fewer fluents with `:- show`, so that states merge, or ask for fewer solutions";
        let error = Message::unplaced(Severity::Error, &text).with_help(Some(help.into()));
        Err(Error::of_messages(ErrorKind::Limit, vec![error]))
    }
}
