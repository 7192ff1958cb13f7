//! Reads directives. Ciao's system writes them after `#`, and SWI-Prolog's library after `:-`.
//!
//! After `:-`, a name that is followed by `(` may also start a denial. It does so only if the program
//! defines that predicate, so such a statement is settled when all files have been read.

use super::goal::{self, parts};
use super::term::{Node, Parsed, Parser};
use super::token::{Kind, Token};
use super::{Signature, Source, Wording, body, clause, end, strip};
use crate::base::source::{Diagnostic, FileId, Sources, Span, nearest};
use crate::base::term::Name;
use crate::scasp::syntax::{Clause, Term};
use rustc_hash::FxHashSet;

const OURS: [&str; 7] = ["include", "show", "abducible", "pred", "table", "table_once", "compute"];

/// These directives only declare predicates.
const DECLARING: [&str; 5] =
    ["dynamic", "discontiguous", "multifile", "scasp_dynamic", "thread_local"];

/// These directives speak to Prolog, and mean nothing here.
const IGNORED: [&str; 10] = [
    "use_module",
    "use_package",
    "ensure_loaded",
    "module",
    "style_check",
    "set_prolog_flag",
    "encoding",
    "initialization",
    "begin_scasp",
    "end_scasp",
];

/// The greatest arity in `#abducible p/N`.
const MAX_ARITY: usize = 1_000;

fn is_known(name: &str) -> bool {
    OURS.contains(&name) || DECLARING.contains(&name) || IGNORED.contains(&name)
}

/// Whether the statement starts with `:-` and can be nothing but a directive.
pub fn is_marked(tokens: &[Token]) -> bool {
    let [Token { kind: Kind::Name(neck), .. }, Token { kind: Kind::Name(name), span }, next, ..] =
        tokens
    else {
        return false;
    };
    let is_operator = match &next.kind {
        Kind::Name(operand) => {
            matches!(operand.as_str(), "-" | "not")
                || crate::scasp::operators::infix(operand.as_str()).is_none()
        }
        Kind::Mark('(' | '[') if next.span.start > span.end => true,
        // No program would have a denial of the one goal `include('file.pl')`.
        Kind::Mark('(') => {
            name.as_str() == "include"
                && matches!(tokens[3..], [Token { kind: Kind::Quoted(_), .. }, _, _])
        }
        other => matches!(other, Kind::Quoted(_)),
    };
    neck.as_str() == ":-" && is_known(name.as_str()) && is_operator
}

/// Reads a directive from its name on, and returns the files that it includes.
pub fn read(
    source: &mut Source,
    sources: &mut Sources,
    mut parser: Parser,
    tokens: &[Token],
) -> Parsed<Vec<FileId>> {
    let Kind::Name(name) = parser.peek().kind else { return Err(parser.expected("a directive")) };
    let (name, at) = (name.as_str(), parser.advance().span);
    if !is_known(name) {
        let help = match nearest(name, OURS) {
            Some(meant) => format!("did you mean `#{meant}`?"),
            None => format!("the directives are #{}", OURS.join(", #")),
        };
        return Err(Diagnostic::error(at, format!("unknown directive `#{name}`"))
            .with_help(help)
            .into());
    } else if name == "compute" {
        return compute(source, parser, tokens).map(|()| Vec::new());
    }
    let nodes = parser.sequence().and_then(|nodes| end(&parser, "`,` or `.`").map(|()| nodes));
    // Prolog has further syntax in its declarations, such as `as incremental`.
    let is_loose = name == "table" || !OURS.contains(&name);
    let nodes = if is_loose && tokens[tokens.len() - 1].kind == Kind::End {
        nodes.unwrap_or_default()
    } else {
        nodes?
    };
    let mut included = Vec::new();
    for Node { term, span, .. } in nodes {
        match name {
            "include" => included.push(include(sources, &term, span)?),
            _ => apply(source, name, &term, (&parser.variables, span))?,
        }
    }
    Ok(included)
}

/// Reads the rest of `#compute N { goals }.`, which is the query of s(ASP).
fn compute(source: &mut Source, mut parser: Parser, tokens: &[Token]) -> Parsed<()> {
    if let Kind::Integer(count) = &parser.peek().kind {
        source.wanted = count.as_i64().and_then(|it| it.try_into().ok());
        parser.advance();
    }
    if !parser.eat_mark('{') {
        return Err(parser.expected("a number of answers, and goals in `{ }`"));
    }
    let goals = body(&mut parser)?;
    if !parser.eat_mark('}') {
        return Err(parser.expected("`,` or `}`"));
    }
    end(&parser, "`.`")?;
    source.query = Some(clause(None, goals, parser, tokens));
    Ok(())
}

/// Obeys a directive for each item of its operand, which may be a tuple or a list.
fn apply(
    source: &mut Source,
    name: &str,
    operand: &Term,
    (variables, span): (&[Name], Span),
) -> Parsed<()> {
    let mut pending = vec![operand];
    while let Some(term) = pending.pop() {
        let named = |it: Signature| (Name::new(it.name), it.arity);
        match (term, name) {
            (Term::Compound(comma, items), _) if comma.as_str() == "," => {
                pending.extend(items.iter().rev())
            }
            (Term::List(items, _), _) => pending.extend(items.iter().rev()),
            (_, "show") => source.shows.push(Signature::read(term, span)?),
            (_, "table_once") => source.program.once.push(named(Signature::read(term, span)?)),
            (_, "pred") => source.wordings.push(wording(term, span, variables.to_vec())?),
            (_, "abducible") => {
                let (head, variables) = match Signature::read(term, span) {
                    Ok(signature) => most_general(signature, span)?,
                    Err(_) => (term.clone(), variables.to_vec()),
                };
                goal::check_head(&head, span)?;
                let head = Some(head);
                source.program.abducibles.push(Clause { head, body: Vec::new(), variables, span });
            }
            _ if DECLARING.contains(&name) => {
                source.program.declared.extend(Signature::read(term, span).map(named))
            }
            _ => {}
        }
    }
    Ok(())
}

/// The literal `p(_,_)` for the signature `p/2`, with the names of its variables.
fn most_general(signature: Signature, span: Span) -> Result<(Term, Vec<Name>), Diagnostic> {
    let Signature { name, arity, classical, negated } = signature;
    if arity > MAX_ARITY {
        return Err(Diagnostic::error(span, format!("this arity is greater than {MAX_ARITY}")));
    }
    let mut literal = match arity {
        0 => Term::Atom(name.into()),
        _ => Term::Compound(name.into(), (0..arity as u32).map(Term::Variable).collect()),
    };
    for (_, sign) in [(classical, "-"), (negated, "not")].into_iter().filter(|it| it.0) {
        literal = Term::Compound(sign.into(), vec![literal]);
    }
    Ok((literal, vec!["_".into(); arity]))
}

/// The name and the arguments of the directive that a denial may be.
fn reading(denial: &Clause) -> Option<(&'static str, &[Term])> {
    let (None, [goal]) = (&denial.head, &denial.body[..]) else { return None };
    parts(goal).filter(|it| is_known(it.0) && !matches!(it.0, "compute" | "include"))
}

/// Turns each denial that may be a directive into one, unless the program defines its predicate.
pub fn settle(source: &mut Source) -> Parsed<()> {
    if !source.program.clauses.iter().any(|it| reading(it).is_some()) {
        return Ok(());
    }
    let heads = source
        .program
        .clauses
        .iter()
        .chain(&source.program.abducibles)
        .filter_map(|it| parts(it.head.as_ref()?));
    let defined: FxHashSet<_> = heads.map(|(name, arguments)| (name, arguments.len())).collect();
    for clause in std::mem::take(&mut source.program.clauses) {
        match reading(&clause) {
            Some((name, arguments)) if !defined.contains(&(name, arguments.len())) => {
                arguments
                    .iter()
                    .try_for_each(|it| apply(source, name, it, (&clause.variables, clause.span)))?;
            }
            _ => source.program.clauses.push(clause),
        }
    }
    Ok(())
}

fn include(sources: &mut Sources, term: &Term, span: Span) -> Result<FileId, Diagnostic> {
    let Term::Atom(name) = *term else {
        return Err(Diagnostic::error(span, "expected a file's name in quotes"));
    };
    // A file on disk with its extension left off comes before a bundled file of that name.
    let beside = |extension: &&str| {
        let folder = std::path::Path::new(sources.name(span.file)).parent();
        folder.is_some_and(|folder| folder.join(format!("{name}{extension}")).is_file())
    };
    let extension = ["", ".asp", ".pl"].into_iter().find(beside).unwrap_or("");
    sources.include(&format!("{name}{extension}"), span)
}

fn wording(term: &Term, span: Span, variables: Vec<Name>) -> Result<Wording, Diagnostic> {
    let Some(("::", [literal, Term::Atom(text)])) = parts(term) else {
        return Err(Diagnostic::error(span, "expected a literal, `::` and a text in quotes"));
    };
    goal::check_head(strip("not", literal).1, span)?;
    Ok(Wording { literal: literal.clone(), variables, text: *text })
}
