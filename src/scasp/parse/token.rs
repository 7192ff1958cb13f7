//! Cuts text into Prolog's tokens, a statement at a time. After a fault the lexer still finds the
//! end of the statement, unless the fault is a comment or a quotation that does not close.

use crate::base::source::{Diagnostic, FileId, Span};
use crate::base::term::Name;
use crate::scasp::linear::Rational;
use crate::scasp::operators::{is_symbolic, is_wordlike};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

/// The most digits of one number, since reading a number takes time that is quadratic in its
/// length.
const MAX_DIGITS: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Name(Name),
    /// A name in quotes, which is never an operator.
    Quoted(Name),
    Variable(Name),
    Integer(Rational),
    Float(f64),
    /// A bracket, a comma or a bar.
    Mark(char),
    /// The full stop.
    End,
    EndOfText,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

pub struct Lexer {
    file: FileId,
    text: std::sync::Arc<str>,
    offset: usize,
}

impl Lexer {
    pub fn new(file: FileId, text: std::sync::Arc<str>) -> Self {
        let offset = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        Self { file, text, offset }
    }

    /// The tokens up to and including the next `End` or `EndOfText`, or the first fault among them.
    pub fn statement(&mut self) -> Result<Vec<Token>, Diagnostic> {
        let mut tokens: Vec<Token> = Vec::new();
        let mut fault = None;
        loop {
            let rest = skip_layout(&self.text[self.offset..]);
            let start = self.text.len() - rest.len();
            let (after, kind) = token(rest);
            self.offset = self.text.len() - after.len();
            let mut span = Span::new(self.file, start, self.offset);
            match kind {
                Ok(kind) => {
                    if let (Kind::EndOfText, Some(last)) = (&kind, tokens.last()) {
                        span = Span { start: last.span.end, ..last.span };
                    }
                    let ends = matches!(kind, Kind::End | Kind::EndOfText);
                    tokens.push(Token { kind, span });
                    if ends {
                        return fault.map_or(Ok(tokens), Err);
                    }
                }
                Err(cause) => {
                    let line = self.text[start..self.offset].lines().next().unwrap_or("");
                    let span = Span::new(self.file, start, start + line.len());
                    fault.get_or_insert(Diagnostic::error(span, cause));
                }
            }
        }
    }
}

fn skip_layout(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let line: Lexed<_> = (char('%'), take_till(|c| c == '\n')).parse(text);
        let block = || Some(text.strip_prefix("/*")?.split_once("*/")?.1);
        match line.ok().map(|(rest, _)| rest).or_else(block) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// Reads one token or fault, and returns it after the rest of the text. It always consumes
/// something, except at the end of the text.
fn token(text: &str) -> (&str, Result<Kind, String>) {
    let Some(first) = text.chars().next() else { return (text, Ok(Kind::EndOfText)) };
    let after = &text[first.len_utf8()..];
    if let Ok((rest, name)) = constraint(text) {
        return (rest, Ok(Kind::Name(name.into())));
    }
    match first {
        '/' if after.starts_with('*') => ("", Err("this comment has no closing `*/`".into())),
        '.' if after.chars().next().is_none_or(|c| c.is_whitespace() || c == '%')
            || after.starts_with("/*") =>
        {
            (after, Ok(Kind::End))
        }
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => (after, Ok(Kind::Mark(first))),
        '!' | ';' => (after, Ok(Kind::Name(text[..1].into()))),
        '\'' | '"' => quoted(after, first),
        '0'..='9' => number(text),
        _ => match word(text).or_else(|_| symbols(text)) {
            Ok((rest, kind)) => (rest, Ok(kind)),
            Err(_) => (after, Err(format!("unexpected character `{}`", first.escape_debug()))),
        },
    }
}

/// Reads another spelling of a constraint operator, such as `.<.`, and returns its `#` spelling.
fn constraint(text: &str) -> Lexed<'_, &'static str> {
    alt((
        value("#=", tag(".=.")),
        value("#<>", alt((tag(".<>."), tag(".\\=."), tag("#\\=")))),
        value("#<", tag(".<.")),
        value("#>", tag(".>.")),
        value("#=<", tag(".=<.")),
        value("#>=", tag(".>=.")),
    ))
    .parse(text)
}

fn word(text: &str) -> Lexed<'_, Kind> {
    let start = satisfy(|c| c.is_alphabetic() || c == '_');
    let (rest, word) = recognize((start, take_while(is_wordlike))).parse(text)?;
    let is_variable =
        word.starts_with(char::is_uppercase) || word.starts_with('_') && !rest.starts_with('(');
    Ok((rest, if is_variable { Kind::Variable(word.into()) } else { Kind::Name(word.into()) }))
}

fn symbols(text: &str) -> Lexed<'_, Kind> {
    let (_, run) = take_while1(is_symbolic).parse(text)?;
    // Prolog would take `:--p` or `X#>-1` for one unknown operator.
    let is_operator = |name: &&str| *name == "?-" || crate::scasp::operators::infix(name).is_some();
    let run = run.find("/*").filter(|&at| at > 0).map_or(run, |at| &run[..at]);
    let run = run.strip_suffix('-').filter(is_operator).unwrap_or(run);
    let run = if text.starts_with(":-") && run == ":" { ":-" } else { run };
    Ok((&text[run.len()..], Kind::Name(run.into())))
}

fn number(text: &str) -> (&str, Result<Kind, String>) {
    if let Some((rest, code)) = text.strip_prefix("0'").and_then(character_code) {
        return (rest, Ok(Kind::Integer(i64::from(u32::from(code)).into())));
    }
    let too_large = || "this number is too large".to_owned();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        let digits: Lexed<_> = (tag(prefix), take_while1(|c: char| c.is_digit(radix))).parse(text);
        if let Ok((rest, (_, digits))) = digits {
            let number = i64::from_str_radix(digits, radix).map_err(|_| too_large());
            return (rest, number.map(|number| Kind::Integer(number.into())));
        }
    }
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    // SWI-Prolog groups digits as in `1_000`, and writes a third as `1r3`.
    let groups = many0_count((char('_'), digit1));
    let denominator = recognize((char('r'), digit1));
    let fraction = recognize((opt((char('.'), digit1)), opt(exponent)));
    let decimal: Lexed<_> = recognize((digit1, groups, alt((denominator, fraction)))).parse(text);
    let (rest, digits) = decimal.unwrap_or((&text[1..], &text[..1]));
    let digits = &digits.replace('_', "");
    let kind = if digits.len() > MAX_DIGITS {
        Err(format!("this number has more than {MAX_DIGITS} digits"))
    } else if let Some(parts) = digits.split_once('r') {
        let parts = Rational::parse_integer(parts.0).zip(Rational::parse_integer(parts.1));
        let ratio = parts.and_then(|(numerator, denominator)| numerator.checked_div(&denominator));
        ratio.map(Kind::Integer).ok_or_else(|| "this fraction divides by zero".into())
    } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        Rational::parse_integer(digits).map(Kind::Integer).ok_or_else(too_large)
    } else {
        digits.parse().ok().filter(|x: &f64| x.is_finite()).map(Kind::Float).ok_or_else(too_large)
    };
    (rest, kind)
}

fn character_code(text: &str) -> Option<(&str, char)> {
    match text.chars().next()? {
        '\\' => escape(&text[1..]),
        '\'' => Some((text.strip_prefix("''").unwrap_or(&text[1..]), '\'')),
        other => Some((&text[other.len_utf8()..], other)),
    }
}

/// Reads what follows an opening quote.
fn quoted(mut text: &str, quote: char) -> (&str, Result<Kind, String>) {
    let mut name = String::new();
    let mut fault = None;
    loop {
        let Some(next) = text.chars().next().filter(|&next| next != '\n') else {
            return (text, Err(format!("this text has no closing {quote} on its line")));
        };
        text = &text[next.len_utf8()..];
        if next == quote {
            let Some(rest) = text.strip_prefix(quote) else { break };
            name.push(quote);
            text = rest;
        } else if next != '\\' {
            name.push(next);
        } else if let Some(rest) = text.strip_prefix('\n') {
            text = rest;
        } else if let Some((rest, meant)) = escape(text) {
            name.push(meant);
            text = rest;
        } else {
            fault = Some("this text has an unknown escape; a backslash is written `\\\\`".into());
        }
    }
    (text, fault.map_or_else(|| Ok(Kind::Quoted(name.as_str().into())), Err))
}

/// Reads what follows a backslash.
fn escape(text: &str) -> Option<(&str, char)> {
    let code = |digits, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let open = |text, radix| {
        let digits: Lexed<_> =
            (take_while1(|c: char| c.is_digit(radix)), opt(char('\\'))).parse(text);
        let (rest, (digits, _)) = digits.ok()?;
        Some((rest, code(digits, radix)?))
    };
    let fixed = |end: usize| Some((text.get(end..)?, code(text.get(1..end)?, 16)?));
    let meant = match text.chars().next()? {
        'x' => return open(&text[1..], 16),
        '0'..='7' => return open(text, 8),
        'u' => return fixed(5),
        'U' => return fixed(9),
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        same @ ('\\' | '\'' | '"' | '`') => same,
        _ => return None,
    };
    Some((&text[1..], meant))
}
