//! Writes literals in English. The first `#pred` that matches a literal gives its words, and a
//! literal with none gets a stock phrase.

use super::term::Writer;
use super::view::{View, compare, split_bounds};
use crate::base::term::deeper;
use crate::scasp::parse::{Wording, parts, strip};
use crate::scasp::syntax::Term;

#[derive(Clone, Copy)]
pub struct English<'a> {
    pub wordings: &'a [Wording],
    pub writer: Writer<'a>,
}

impl English<'_> {
    pub fn literal(self, literal: &Term) -> String {
        if let Some(text) = self.wordings.iter().find_map(|it| self.worded(it, literal)) {
            return text;
        }
        let term = |term| self.writer.literal(term);
        let inner = |inner| deeper(|| self.literal(inner));
        let Some((name, arguments)) = parts(literal) else { return term(literal) };
        match (name, arguments, relation(name)) {
            ("not", [goal], _) => format!("there is no evidence that {}", inner(goal)),
            ("-", [atom], _) => format!("it is not the case that {}", inner(atom)),
            ("findall", [item, goal, list], _) => {
                format!("{} lists each {} such that {}", term(list), term(item), inner(goal))
            }
            ("," | ";", [left, right], _) => {
                format!(
                    "{} {} {}",
                    inner(left),
                    if name == "," { "and" } else { "or" },
                    inner(right)
                )
            }
            ("forall", [variable, goal], _) => {
                format!("for every {}, {}", term(variable), inner(goal))
            }
            (_, [left, right], Some(words)) => format!("{} is {words}{}", term(left), term(right)),
            (_, [], _) => format!("{} holds", printable(name)),
            _ => {
                let arguments = arguments.iter().map(term).collect();
                format!("{} holds for {}", printable(name), enumeration(arguments, "and"))
            }
        }
    }

    /// Whether some `#pred` has words for the literal, or for its atom.
    pub fn has_words(self, literal: &Term) -> bool {
        let positive = strip("not", literal).1;
        let forms = [literal, positive, strip("-", positive).1];
        self.wordings.iter().any(|it| forms.iter().any(|form| self.worded(it, form).is_some()))
    }

    fn worded(self, wording: &Wording, literal: &Term) -> Option<String> {
        let mut values = vec![None; wording.variables.len()];
        matches(&wording.literal, literal, &mut values).then_some(())?;
        let template = wording.text.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
        let fill = |piece: &str| {
            let (hole, rest) = piece.split_once(')')?;
            let (name, kind) = hole.split_once(':').unwrap_or((hole, ""));
            let index = wording.variables.iter().position(|it| it.as_str() == name.trim())?;
            Some(self.noun(values[index]?, kind.trim()) + rest)
        };
        let mut pieces = template.split("@(");
        let first = pieces.next().unwrap_or("").to_owned();
        let filled = pieces.map(|piece| fill(piece).unwrap_or_else(|| format!("@({piece}")));
        Some(printable(&filled.fold(first, |text, piece| text + &piece)))
    }

    fn noun(self, value: &Term, kind: &str) -> String {
        let text = match value {
            Term::Atom(name) => name.to_string(),
            _ => self.writer.literal(value),
        };
        match value {
            _ if kind.is_empty() => text,
            Term::Variable(_) if text == "_" => format!("any {kind}"),
            Term::Variable(_) => format!("any {kind} {text}"),
            _ => format!("the {kind} {text}"),
        }
    }
}

/// For each variable, its name with its constraints, as in `X (greater than 1)`.
pub fn described_names(view: &View, writer: Writer) -> Vec<String> {
    let describe = |(name, bounds): (&String, &Vec<Term>)| match bounds.is_empty() {
        true => name.clone(),
        false => format!("{name} ({})", description(bounds, writer)),
    };
    view.names.iter().zip(&view.bounds).map(describe).collect()
}

/// What a variable's constraints say of it.
pub fn description(bounds: &[Term], writer: Writer) -> String {
    let spell = |bound: &Term| match parts(bound) {
        Some((name, [_, value])) => {
            relation(name).unwrap_or(name).to_owned() + &writer.literal(value)
        }
        _ => writer.literal(bound),
    };
    let (excluded, mut phrases) = split_bounds(bounds, writer, spell);
    if !excluded.is_empty() {
        phrases.push(format!("not {}", enumeration(excluded, "or")));
    }
    enumeration(phrases, "and")
}

fn relation(name: &str) -> Option<&'static str> {
    Some(match name.strip_prefix('#').unwrap_or(name) {
        "is" => "",
        "=" | "=:=" | "==" => "equal to ",
        "\\=" | "<>" | "=\\=" | "\\==" => "not equal to ",
        "<" => "less than ",
        ">" => "greater than ",
        "=<" => "at most ",
        ">=" => "at least ",
        _ => return None,
    })
}

fn enumeration(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Whether `term` is an instance of `pattern`. Only the pattern's variables are bound, in `values`.
fn matches<'a>(pattern: &Term, term: &'a Term, values: &mut [Option<&'a Term>]) -> bool {
    let mut all = |patterns: &[Term], terms: &'a [Term]| {
        let mut pairs = patterns.iter().zip(terms);
        patterns.len() == terms.len()
            && deeper(|| pairs.all(|(pattern, term)| matches(pattern, term, values)))
    };
    match (pattern, term) {
        (Term::Compound(name, patterns), Term::Compound(other, terms)) => {
            name == other && all(patterns, terms)
        }
        (Term::List(patterns, rest), Term::List(terms, tail)) => {
            all(patterns, terms) && deeper(|| matches(rest, tail, values))
        }
        (Term::Variable(it), _) => compare(values[*it as usize].get_or_insert(term), term).is_eq(),
        _ => compare(pattern, term).is_eq(),
    }
}
