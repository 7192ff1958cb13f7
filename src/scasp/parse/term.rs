//! Parses the terms of one statement by operator precedence. No term is deeper than
//! `MAX_TERM_DEPTH`.

use super::token::{Kind, Token};
use crate::base::source::{Diagnostic, Failure, Span};
use crate::base::term::{MAX_TERM_DEPTH, Name, deeper};
use crate::scasp::operators::{self, ARGUMENT, LOOSEST, Operator};
use crate::scasp::syntax::Term;
use rustc_hash::FxHashMap;

pub struct Node {
    pub term: Term,
    pub span: Span,
    depth: u16,
    /// Whether the term is written as one integer. Only two such terms around `/` are read as a
    /// fraction.
    is_integer: bool,
}

impl Node {
    fn leaf(term: Term, span: Span) -> Self {
        Self {
            is_integer: matches!(&term, Term::Number(it) if it.is_integer()),
            term,
            span,
            depth: 0,
        }
    }

    fn over(parts: Vec<Node>, span: Span, make: impl FnOnce(Vec<Term>) -> Term) -> Parsed<Self> {
        let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0) + 1;
        if depth > MAX_TERM_DEPTH {
            return Err(too_deep(span));
        }
        let term = make(parts.into_iter().map(|part| part.term).collect());
        Ok(Self { term, span, depth, is_integer: false })
    }

    fn compound(name: Name, parts: Vec<Node>, span: Span) -> Parsed<Self> {
        Self::over(parts, span, |arguments| Term::Compound(name, arguments))
    }

    /// Joins one or more terms with an operator that associates to the right.
    pub fn joined(operator: &str, mut parts: Vec<Node>) -> Parsed<Self> {
        let last = parts.remove(parts.len() - 1);
        parts.into_iter().try_rfold(last, |right, left| Self::infix(operator.into(), left, right))
    }

    fn infix(name: Name, left: Node, right: Node) -> Parsed<Self> {
        let span = left.span.to(right.span);
        if let (Term::Number(above), Term::Number(below)) = (&left.term, &right.term)
            && name.as_str() == "/"
            && left.is_integer
            && right.is_integer
            && let Some(fraction) = above.checked_div(below)
        {
            return Ok(Self { is_integer: false, ..Self::leaf(Term::Number(fraction), span) });
        }
        Self::compound(name, vec![left, right], span)
    }
}

fn too_deep(span: Span) -> Failure {
    let message = format!("this term is nested more than {MAX_TERM_DEPTH} deep");
    Failure::Limit(Diagnostic::error(Span { end: span.start + 1, ..span }, message).into())
}

pub type Parsed<T> = Result<T, Failure>;

pub struct Parser<'a> {
    /// The statement's tokens. The last is `End` or `EndOfText`, and the parser never moves past
    /// it.
    tokens: &'a [Token],
    next: usize,
    nesting: u16,
    numbers: FxHashMap<Name, u32>,
    pub variables: Vec<Name>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens, next: 0, nesting: 0, numbers: FxHashMap::default(), variables: Vec::new() }
    }

    pub fn peek(&self) -> &'a Token {
        &self.tokens[self.next]
    }

    pub fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    pub fn eat(&mut self, name: &str) -> bool {
        let found = matches!(self.peek().kind, Kind::Name(other) if other.as_str() == name);
        self.next += usize::from(found);
        found
    }

    pub fn eat_mark(&mut self, mark: char) -> bool {
        let found = self.peek().kind == Kind::Mark(mark);
        self.next += usize::from(found);
        found
    }

    /// Reads one or more terms with commas between them.
    pub fn sequence(&mut self) -> Parsed<Vec<Node>> {
        let mut items = vec![self.term(ARGUMENT)?];
        while self.eat_mark(',') {
            items.push(self.term(ARGUMENT)?);
        }
        Ok(items)
    }

    /// Reads a term whose priority is at most `loosest`.
    pub fn term(&mut self, loosest: u16) -> Parsed<Node> {
        if self.nesting > MAX_TERM_DEPTH {
            return Err(too_deep(self.peek().span));
        }
        self.nesting += 1;
        let node = deeper(|| self.operations(loosest));
        self.nesting -= 1;
        node
    }

    fn operations(&mut self, loosest: u16) -> Parsed<Node> {
        let (mut left, mut priority) = self.operand(loosest)?;
        while let Some((name, operator)) = infix(self.peek()) {
            if operator.priority > loosest {
                break;
            }
            let at = self.advance().span;
            if priority > operator.left {
                let message = format!("`{name}` cannot follow this operator without parentheses");
                return Err(Diagnostic::error(at, message).into());
            }
            left = Node::infix(name, left, self.term(operator.right)?)?;
            priority = operator.priority;
        }
        Ok(left)
    }

    /// Reads a term up to its first infix operator, and returns it with its priority.
    fn operand(&mut self, loosest: u16) -> Parsed<(Node, u16)> {
        if !starts_term(self.peek()) {
            return Err(self.expected("a term"));
        }
        let token = self.advance();
        let touches = self.peek().span.start == token.span.end;
        let leaf = |term| Node::leaf(term, token.span);
        let node = match token.kind {
            Kind::Name(name) | Kind::Quoted(name) if touches && self.eat_mark('(') => {
                let arguments = self.sequence()?;
                Node::compound(name, arguments, self.close(token, ')')?)?
            }
            Kind::Name(name) => return self.named(name, token.span, touches, loosest),
            Kind::Quoted(name) => leaf(Term::Atom(name)),
            Kind::Variable(name) if touches && self.peek().kind == Kind::Mark('(') => {
                let message = format!("the variable `{name}` cannot have arguments");
                let help = "start a name with a small letter, or put it in single quotes";
                return Err(Diagnostic::error(token.span, message).with_help(help).into());
            }
            Kind::Variable(name) => leaf(self.variable(name)),
            Kind::Integer(ref number) => leaf(Term::Number(number.clone())),
            Kind::Float(number) => leaf(Term::Float(number)),
            Kind::Mark('[') => self.list(token)?,
            Kind::Mark('{') if self.eat_mark('}') => leaf(Term::Atom("{}".into())),
            Kind::Mark('{') => {
                let inner = self.term(LOOSEST)?;
                Node::compound("{}".into(), vec![inner], self.close(token, '}')?)?
            }
            _ => {
                let inner = self.term(LOOSEST)?;
                Node { span: self.close(token, ')')?, is_integer: false, ..inner }
            }
        };
        Ok((node, 0))
    }

    /// Reads what starts with `name`: a negative number, a prefix operator with its operand, or an
    /// atom. `touches` tells whether the next token follows without a blank.
    fn named(&mut self, name: Name, at: Span, touches: bool, loosest: u16) -> Parsed<(Node, u16)> {
        let next = self.peek();
        let negative = match &next.kind {
            _ if name.as_str() != "-" || !touches => None,
            Kind::Integer(number) => Some(Term::Number(-number)),
            Kind::Float(number) => Some(Term::Float(-number)),
            _ => None,
        };
        if let Some(number) = negative {
            return Ok((Node::leaf(number, at.to(self.advance().span)), 0));
        }
        let is_applied = self.tokens.get(self.next + 1).is_some_and(|after| {
            after.kind == Kind::Mark('(') && after.span.start == next.span.end
        });
        let is_infix =
            infix(next).is_some_and(|(name, _)| operators::prefix(name.as_str()).is_none());
        match operators::prefix(name.as_str()) {
            Some(operator) if starts_term(next) && (is_applied || !is_infix) => {
                let operand = self.term(operator.right.min(loosest))?;
                let span = at.to(operand.span);
                Ok((Node::compound(name, vec![operand], span)?, operator.priority.min(loosest)))
            }
            _ => Ok((Node::leaf(Term::Atom(name), at), 0)),
        }
    }

    fn list(&mut self, open: &Token) -> Parsed<Node> {
        let empty = |span| Node::leaf(Term::Atom("[]".into()), span);
        if self.peek().kind == Kind::Mark(']') {
            return Ok(empty(self.close(open, ']')?));
        }
        let mut parts = self.sequence()?;
        parts.push(if self.eat_mark('|') { self.term(ARGUMENT)? } else { empty(open.span) });
        Node::over(parts, self.close(open, ']')?, |mut items| {
            let tail = items.remove(items.len() - 1);
            Term::List(items, tail.into())
        })
    }

    fn variable(&mut self, name: Name) -> Term {
        let fresh = self.variables.len() as u32;
        let number =
            if name.as_str() == "_" { fresh } else { *self.numbers.entry(name).or_insert(fresh) };
        if number == fresh {
            self.variables.push(name);
        }
        Term::Variable(number)
    }

    /// Consumes the closing bracket `mark`, and returns the span from `open` to it.
    fn close(&mut self, open: &Token, mark: char) -> Parsed<Span> {
        let span = open.span.to(self.peek().span);
        if self.eat_mark(mark) {
            return Ok(span);
        }
        let error = self.unexpected(&format!("`,` or `{mark}`"));
        Err(error.with_related(Span { end: open.span.end, ..span }, "opened here").into())
    }

    pub fn expected(&self, wanted: &str) -> Failure {
        self.unexpected(wanted).into()
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let token = self.peek();
        let found = match &token.kind {
            Kind::Name(name) | Kind::Variable(name) => format!("`{name}`"),
            Kind::Quoted(_) => "a quoted name".into(),
            Kind::Integer(_) | Kind::Float(_) => "a number".into(),
            Kind::Mark(mark) => format!("`{mark}`"),
            Kind::End => "`.`".into(),
            Kind::EndOfText => "the end of the text".into(),
        };
        let error = Diagnostic::error(token.span, format!("expected {wanted}, found {found}"));
        let help = match &found[..] {
            "`|`" | "`->`" | "`*->`" => {
                return super::goal::control(found.trim_matches('`'), token.span).unwrap_or(error);
            }
            "`!`" => "disequality is written `\\=`",
            "`<=`" => "write `=<`",
            "`#<=`" => "write `#=<`",
            "`=>`" => "write `>=`",
            "`..`" => "there are no intervals; write `X #>= 1, X #=< 3`, or list the facts",
            "`.`" if token.kind != Kind::End => "a full stop needs a blank or a new line after it",
            "`(`" => "no blank may stand between a name and its `(`",
            _ => return error,
        };
        error.with_help(help)
    }
}

fn infix(token: &Token) -> Option<(Name, Operator)> {
    match token.kind {
        Kind::Name(name) => Some((name, operators::infix(name.as_str())?)),
        Kind::Mark(',') => Some((",".into(), operators::infix(",")?)),
        _ => None,
    }
}

fn starts_term(token: &Token) -> bool {
    !matches!(token.kind, Kind::End | Kind::EndOfText | Kind::Mark(')' | ']' | '}' | ',' | '|'))
}
