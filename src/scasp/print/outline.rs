//! An answer as lines of plain text with their depths, from which a page is made.

use super::view::View;
use super::{Printer, english};
use crate::scasp::syntax::{Answer, Basis, Term};

pub struct Outline {
    pub bindings: Vec<String>,
    pub model: Vec<String>,
    pub reasons: Vec<Line>,
}

/// One line of the justification.
pub struct Line {
    pub depth: usize,
    /// The literal in English if it has words, and otherwise as it is written.
    pub text: String,
    /// The literal as it is written.
    pub literal: String,
    pub basis: Basis,
}

impl Printer<'_> {
    pub fn outline(&self, answer: &Answer) -> Outline {
        let view = View::new(self, answer, true);
        let (names, bare) =
            (view.constrained_names(self.style, " "), self.style.writer(&view.names));
        let described = english::described_names(&view, bare);
        let (writer, english) = (
            super::Writer { spaced: true, ..self.style.writer(&names) },
            self.english(self.style.writer(&described)),
        );
        let text = |it: &Term| {
            if self.style.human || english.has_words(it) {
                english.literal(it)
            } else {
                writer.literal(it)
            }
        };
        let line = |&(depth, reason): &(usize, &crate::scasp::syntax::Reason)| Line {
            depth,
            text: if reason.basis == Basis::Check {
                "the global constraints hold".into()
            } else {
                text(&reason.literal)
            },
            literal: writer.literal(&reason.literal),
            basis: reason.basis,
        };
        let bindings = view.bindings.iter().map(|it| {
            self.binding(&view, if self.style.human { english.writer } else { writer }, it)
        });
        let links = view.links.iter().map(|it| super::Writer { spaced: true, ..bare }.literal(it));
        Outline {
            bindings: bindings.chain(links).collect(),
            model: view.model.iter().map(|it| text(it)).collect(),
            reasons: view.reasons.iter().map(line).collect(),
        }
    }
}
