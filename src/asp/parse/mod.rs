//! The parser of the clingo language.
//!
//! It chooses among alternatives by their first tokens and never reads a term twice, so its time
//! is linear. Every parser starts at a token and consumes the blanks and comments after its last.

mod error;
mod literal;
mod older;
mod statement;
mod term;
mod token;

use super::hiding::Hiding;
use super::older::Lowering;
use super::{Program, Term};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::term::Name;
use error::Parsed;
use rustc_hash::FxHashSet;
use statement::Item;
use std::cell::Cell;

/// The greatest depth of a term, counting each operator of a chain such as `1+2+3`.
const MAX_DEPTH: usize = 2_000;

/// Later syntax errors are more likely to be follow-on noise than news.
const MAX_ERRORS: usize = 20;

/// Reads a file and, in place, the files that it includes, each once.
pub fn parse(sources: &mut Sources, file: FileId) -> Result<Program, Vec<Diagnostic>> {
    let (mut statements, mut errors) = (Lowering::default(), Vec::new());
    read(sources, whole(sources, file), &mut statements, &mut errors);
    if errors.is_empty() { Ok(statements.into_program()) } else { Err(errors) }
}

/// Reads stretches of files as code that joins another program. Each starts in `base`.
pub fn parse_blocks(
    sources: &mut Sources,
    blocks: &[Span],
    errors: &mut Vec<Diagnostic>,
) -> (Program, Hiding) {
    let mut statements = Lowering::default();
    for &block in blocks {
        statements.enter_base();
        read(sources, block, &mut statements, errors);
    }
    statements.into_parts()
}

/// `None` unless the text is exactly one term.
pub fn parse_term(text: &str) -> Option<Term> {
    let (rest, term) = Grammar::new(Span::NONE.file, text).term(token::skip_blanks(text)).ok()?;
    rest.is_empty().then_some(term)
}

fn whole(sources: &Sources, file: FileId) -> Span {
    Span::new(file, 0, sources.text(file).len())
}

fn read(
    sources: &mut Sources,
    span: Span,
    statements: &mut Lowering,
    errors: &mut Vec<Diagnostic>,
) {
    let mut seen = FxHashSet::from_iter([span.file]);
    // What is left to read of each open file, innermost last.
    let mut open = vec![span];
    while let Some(Span { file, start, end }) = open.pop() {
        let text = sources.text(file);
        let grammar = Grammar::new(file, &text[..end as usize]);
        let Some((name, span, rest)) = grammar.until_include(start as usize, statements, errors)
        else {
            // As in clingo, the including file goes on in `base`.
            if !open.is_empty() {
                statements.enter_base();
            }
            continue;
        };
        open.push(Span::new(file, rest, end as usize));
        match sources.include(name.as_str(), span) {
            Ok(included) if seen.insert(included) => open.push(whole(sources, included)),
            Ok(_) => {}
            Err(error) => errors.push(error),
        }
    }
}

/// What the parsers share while they read one file. Their input is always a suffix of `text`.
struct Grammar<'a> {
    file: FileId,
    text: &'a str,
    /// How many terms enclose the one being read.
    depth: Cell<usize>,
    /// The depth of the deepest leaf of the term being read.
    deepest: Cell<usize>,
}

impl<'a> Grammar<'a> {
    fn new(file: FileId, text: &'a str) -> Self {
        Self { file, text, depth: Cell::new(0), deepest: Cell::new(0) }
    }

    fn offset(&self, rest: &str) -> usize {
        self.text.len() - rest.len()
    }

    /// The first `length` bytes of `rest`.
    fn span(&self, rest: &str, length: usize) -> Span {
        Span::new(self.file, self.offset(rest), self.offset(rest) + length)
    }

    /// Reads statements from `offset` on. At an include it stops, with the file's name, the place
    /// of the include and the offset after it.
    fn until_include(
        &self,
        offset: usize,
        statements: &mut Lowering,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<(Name, Span, usize)> {
        let mut input = token::skip_blanks(&self.text[offset..]);
        while !input.is_empty() && errors.len() < MAX_ERRORS {
            match self.item(input) {
                Ok((rest, item)) => {
                    let span = self.span(input, input.len() - rest.len());
                    match item {
                        Item::One(kind) => statements.push(kind, span),
                        Item::Older(directive) => statements.directive(directive, span),
                        Item::Many(kinds) => {
                            kinds.into_iter().for_each(|kind| statements.push(kind, span));
                        }
                        Item::Include(name) => return Some((name, span, self.offset(rest))),
                    }
                    input = token::skip_blanks(rest);
                }
                Err(nom::Err::Error(error) | nom::Err::Failure(error)) => {
                    input = error.next_statement();
                    errors.push(error.diagnostic(self));
                }
                Err(nom::Err::Incomplete(_)) => unreachable!("no parser is a streaming one"),
            }
        }
        None
    }
}

/// One or more items. An item must follow each separator.
fn list<'a, T, S>(
    input: &'a str,
    separator: impl Fn(&'a str) -> Parsed<'a, S>,
    item: impl Fn(&'a str) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    // Most lists are short, and a large file has millions, so they start with no spare room.
    let (mut input, first) = item(input)?;
    let mut items = vec![first];
    while let Ok((rest, _)) = separator(input) {
        let (rest, next) = item(rest)?;
        items.push(next);
        input = rest;
    }
    Ok((input, items))
}
