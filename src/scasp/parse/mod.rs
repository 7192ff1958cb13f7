//! Parses the text of s(CASP) programs. Each statement is read by itself, so one error hides no
//! other.

mod directive;
mod goal;
mod term;
mod token;

pub use goal::parts;

use super::operators::{ARGUMENT, RELATION, infix};
use super::syntax::{Clause, Program, Term};
use crate::base::source::{Diagnostic, Failure, FileId, Sources, Span};
use crate::base::term::Name;
use rustc_hash::FxHashSet;
use term::{Node, Parsed, Parser};
use token::{Kind, Lexer, Token};

const MAX_ERRORS: usize = 20;
/// All that the files hold: the program, its query, and the directives about printing.
#[derive(Debug, Default)]
pub struct Source {
    pub program: Program,
    /// The last query in the files, if they have any.
    pub query: Option<Clause>,
    /// How many answers `#compute` asks for, where 0 means all.
    pub wanted: Option<u64>,
    pub shows: Vec<Signature>,
    pub wordings: Vec<Wording>,
}

/// A predicate with its signs, as in `not -p/1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: &'static str,
    pub arity: usize,
    pub classical: bool,
    pub negated: bool,
}

impl Signature {
    /// The signature of a literal, and its arguments.
    pub fn of(literal: &Term) -> Option<(Self, &[Term])> {
        let (negated, literal) = strip("not", literal);
        let (classical, atom) = strip("-", literal);
        let (name, arguments) = parts(atom)?;
        Some((Self { name, arity: arguments.len(), classical, negated }, arguments))
    }

    pub fn is_built_in(self) -> bool {
        match (self.name, self.arity) {
            _ if self.classical => false,
            ("true" | "fail" | "false", 0) | ("call" | "not", 1) | ("findall", 3) => true,
            ("forall" | "inf" | "sup", 2) => true,
            (name, arity) => arity == 2 && infix(name).is_some_and(|it| it.priority >= RELATION),
        }
    }

    fn read(term: &Term, span: Span) -> Result<Self, Diagnostic> {
        let (negated, term) = strip("not", term);
        let (classical, term) = strip("-", term);
        if let Some(("/", [name, Term::Number(arity)])) = parts(term)
            && let Some((named, [])) = Self::of(name)
            && let Ok(arity) = arity.to_string().parse()
        {
            let (negated, classical) = (negated || named.negated, classical || named.classical);
            return Ok(Self { arity, classical, negated, ..named });
        }
        Err(Diagnostic::error(span, "expected a name and an arity, such as `p/1`"))
    }
}

/// Returns whether the term has this prefix operator on top, and the term without it.
pub fn strip<'a>(operator: &str, term: &'a Term) -> (bool, &'a Term) {
    match parts(term) {
        Some((name, [inner])) if name == operator => (true, inner),
        _ => (false, term),
    }
}

/// The English text for a literal, from `#pred literal :: 'text'.`
#[derive(Debug)]
pub struct Wording {
    pub literal: Term,
    pub variables: Vec<Name>,
    pub text: Name,
}

/// Reads files in order, and each included file once, at its first `#include`.
pub fn read(sources: &mut Sources, files: &[FileId]) -> Result<Source, Failure> {
    let mut source = Source::default();
    let mut errors = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<_> = files.iter().rev().map(|&file| (file, None)).collect();
    while errors.len() < MAX_ERRORS
        && let Some((file, lexer)) = pending.pop()
    {
        if lexer.is_none() && !seen.insert(file) {
            continue;
        }
        let mut lexer = lexer.unwrap_or_else(|| Lexer::new(file, sources.text(file)));
        let included = match lexer.statement() {
            Ok(tokens) if tokens[0].kind == Kind::EndOfText => continue,
            Ok(tokens) => statement(&mut source, sources, &tokens),
            Err(error) => Err(error.into()),
        };
        pending.push((file, Some(lexer)));
        match included {
            Ok(files) => pending.extend(files.into_iter().rev().map(|file| (file, None))),
            Err(Failure::Input(more)) => errors.extend(more),
            Err(failure) => return Err(failure),
        }
    }

    if let Err(Failure::Input(more)) = directive::settle(&mut source) {
        errors.extend(more);
    }
    if errors.is_empty() { Ok(source) } else { Err(Failure::Input(errors)) }
}

/// Reads a query whose `?-` and full stop may be left out.
pub fn query(sources: &mut Sources, text: &str) -> Result<Clause, Failure> {
    let file = sources.add("<query>", text);
    let mut lexer = Lexer::new(file, sources.text(file));
    let tokens = lexer.statement()?;
    let mut parser = Parser::new(&tokens);
    parser.eat("?-");
    skip_prefix(&mut parser);
    let body = body(&mut parser)?;
    if parser.peek().kind != Kind::EndOfText {
        end(&parser, "`,` or `.`")?;
    }
    match &lexer.statement()?[0] {
        Token { kind: Kind::EndOfText, .. } => Ok(clause(None, body, parser, &tokens)),
        extra => Err(Diagnostic::error(extra.span, "the query has already ended")
            .with_help("join goals with `,`")
            .into()),
    }
}

/// Adds one statement to `source`, and returns the files that it includes.
fn statement(source: &mut Source, sources: &mut Sources, tokens: &[Token]) -> Parsed<Vec<FileId>> {
    let mut parser = Parser::new(tokens);
    if parser.eat("#") || directive::is_marked(tokens) && parser.eat(":-") {
        return directive::read(source, sources, parser, tokens);
    }
    let is_query = parser.eat("?-");
    if is_query {
        skip_prefix(&mut parser);
    }
    let mut head = None;
    if !is_query && !parser.eat(":-") {
        let node = parser.term(ARGUMENT)?;
        if !parser.eat(":-") {
            if let Some(error) = goal::control(";", parser.peek().span).filter(|_| parser.eat(";"))
            {
                return Err(error.into());
            }
            end(&parser, "`:-` or `.`")?;
            goal::check_head(&node.term, node.span)?;
            source.program.clauses.push(clause(Some(node.term), Vec::new(), parser, tokens));
            return Ok(Vec::new());
        }
        if !matches!(parts(&node.term), Some(("false", []))) {
            goal::check_head(&node.term, node.span)?;
            head = Some(node.term);
        }
    }
    let body = body(&mut parser)?;
    end(&parser, "`,` or `.`")?;
    let clause = clause(head, body, parser, tokens);
    if is_query {
        source.query = Some(clause);
    } else {
        source.program.clauses.push(clause);
    }
    Ok(Vec::new())
}

/// Skips the `?` or `??` with which SWI-Prolog's top level hands a goal to s(CASP).
fn skip_prefix(parser: &mut Parser) {
    ["?", "??", "?+-", "?-+", "?++", "??+-", "??-+", "??++"].into_iter().find(|it| parser.eat(it));
}

/// Reads goals. Several alternatives between `;` become one goal.
fn body(parser: &mut Parser) -> Parsed<Vec<Term>> {
    let mut alternatives = vec![parser.sequence()?];
    while parser.eat(";") {
        alternatives.push(parser.sequence()?);
    }
    for node in alternatives.iter().flatten() {
        goal::check_goal(&node.term, node.span)?;
    }
    let goals = match alternatives.len() {
        1 => alternatives.remove(0),
        _ => {
            let conjunctions = alternatives.into_iter().map(|it| Node::joined(",", it));
            vec![Node::joined(";", conjunctions.collect::<Parsed<_>>()?)?]
        }
    };
    let mut body = Vec::new();
    goals.into_iter().for_each(|it| goal::add_goal(&mut body, it.term));
    Ok(body)
}

fn end(parser: &Parser, wanted: &str) -> Parsed<()> {
    if parser.peek().kind == Kind::End { Ok(()) } else { Err(parser.expected(wanted)) }
}

fn clause(head: Option<Term>, body: Vec<Term>, parser: Parser, tokens: &[Token]) -> Clause {
    let span: Span = tokens[0].span.to(parser.peek().span);
    Clause { head, body, variables: parser.variables, span }
}
