//! What the search tells its user: where it may have lost answers, and why it has stopped.
//!
//! A doubt matters only if the search runs out of answers, so it is kept until then.

use super::literal::Call;
use super::machine::Search;
use super::proof::{NodeId, Proof};
use super::task::Halt;
use crate::base::source::{Diagnostic, Failure, Span};
use rustc_hash::FxHashSet;

/// A message speaks of at most this many places.
const MAX_DOUBTS: usize = 20;

/// The search for the clause of a goal looks at this many of its ancestors.
const MAX_CLIMB: usize = 10_000;

#[derive(Default)]
pub struct Doubts {
    /// The doubts that have not been told, each once.
    pub open: Vec<Diagnostic>,
    /// Whether a `findall` may have missed a solution. No later success makes up for that.
    pub is_tainted: bool,
    notes: Vec<Diagnostic>,
    noted: FxHashSet<(Span, String)>,
}

impl Doubts {
    fn tell(&mut self, note: Diagnostic) {
        if self.noted.len() < MAX_DOUBTS && self.noted.insert((note.span, note.message.clone())) {
            self.notes.push(note);
        }
    }

    pub fn publish(&mut self) {
        self.open.clone().into_iter().for_each(|it| self.tell(it));
    }
}

impl Search<'_> {
    /// Whether the search has lost no answer so far.
    pub fn is_complete(&self) -> bool {
        self.doubts.open.is_empty() && !self.doubts.is_tainted
    }

    /// Takes the warnings that are new.
    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.doubts.notes)
    }

    /// The clause in which a goal is written: `span` if that is one, or else that of an ancestor.
    pub(super) fn place(&self, span: Span, node: NodeId) -> Span {
        let above = |&id: &NodeId| (id != Proof::ROOT).then(|| self.proof.node(id).parent);
        let mut spans = std::iter::successors(Some(node), above)
            .take(MAX_CLIMB)
            .map(|it| self.proof.node(it).literal.span);
        if span == Span::NONE {
            spans.find(|&it| it != Span::NONE).unwrap_or(self.asked.span)
        } else {
            span
        }
    }

    fn warning(&self, span: Span, node: NodeId, what: &str) -> Diagnostic {
        let message = match self
            .proof
            .node(node)
            .literal
            .predicate()
            .map(|it| &self.rules.definitions[it.index()])
        {
            Some(definition) if !definition.is_hidden() => {
                format!("in `{}`, {what}", definition.signature)
            }
            _ => what.to_owned(),
        };
        Diagnostic::warning(self.place(span, node), message)
    }

    /// Warns at once of something that has happened during the proof of the node's literal.
    pub(super) fn warn(&mut self, span: Span, node: NodeId, what: &str) {
        self.doubts.tell(self.warning(span, node, what));
    }

    /// Records that this derivation is given up although it might lead to an answer.
    pub(super) fn doubt(&mut self, span: Span, node: NodeId, cause: &str) -> Halt {
        self.memo.doubts += 1;
        if self.bags.is_empty() {
            let doubt = self.warning(span, node, &format!("{cause}, so answers may be missing"));
            let open = &mut self.doubts.open;
            if open.len() < MAX_DOUBTS
                && !open.iter().any(|it| (it.span, &it.message) == (doubt.span, &doubt.message))
            {
                open.push(doubt);
            }
        } else {
            self.doubts.is_tainted = true;
            self.warn(span, node, &format!("{cause}, so the list of a `findall` may be wrong"));
        }
        Halt::Fail
    }

    pub(super) fn limit(&self, call: Call, excess: &str) -> Failure {
        let (name, span) = match call {
            Call::User(predicate) => {
                let definition = &self.rules.definitions[predicate.index()];
                (format!("`{}`", definition.signature).replace("`$", "`"), definition.rules[0].span)
            }
            _ => ("the query".into(), Span::NONE),
        };
        let help = "it may never end; bound the recursion, or bind more arguments before the call";
        Failure::Limit(
            Diagnostic::error(span, format!("the derivation of {name} {excess}"))
                .with_help(help)
                .into(),
        )
    }
}
