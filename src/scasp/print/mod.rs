//! Prints answers and programs, as text and as JSON.

mod code;
mod english;
mod narrow;
mod outline;
mod term;
mod view;

pub use code::write_code;
pub use outline::{Line, Outline};

use super::operators::{LOOSEST, RELATION};
use super::parse::Source;
use super::syntax::{Answer, Basis, Clause, Term};
use english::English;
use serde_json::{Map, Value, json};
use std::time::Duration;
use term::Writer;
use view::{Binding, View};

const WIDTH: usize = 80;
const RULE: usize = 70;
/// The deepest indentation of a justification. Deeper lines state their depth as a number, so that
/// the size of the text is not quadratic in the depth.
const MAX_INDENT: usize = 100;
/// The priority of the loosest operator that may follow `=` without parentheses.
const VALUE: u16 = RELATION - 1;

/// Which literals a justification shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    /// Whether it shows only the literals that `#show` or `#pred` names.
    pub is_short: bool,
    /// Whether it shows only the literals without `not`.
    pub is_positive: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// How much of the justification to print, or `None` to print no justification.
    pub tree: Option<Detail>,
    /// Whether literals are written in English.
    pub human: bool,
    pub decimals: Option<u16>,
}

impl Style {
    /// The style of s(CASP) with no option.
    pub const PLAIN: Self = Self { tree: None, human: false, decimals: None };
    fn writer(self, variables: &[String]) -> Writer<'_> {
        Writer { variables, decimals: self.decimals, spaced: false }
    }
}

/// Prints the answers to one query.
pub struct Printer<'a> {
    pub source: &'a Source,
    pub query: &'a Clause,
    pub style: Style,
}

impl Printer<'_> {
    /// The goals of the query, as in a program.
    pub fn goals(&self) -> String {
        self.each_goal(|writer, goal| Writer { spaced: true, ..writer }.literal(goal)).join(", ")
    }

    pub fn heading(&self) -> String {
        if !self.style.human {
            return format!("% Query\n?- {}.\n", self.goals());
        }
        let goals = self.each_goal(|writer, goal| self.english(writer).literal(goal));
        format!("% Query\nIs it true that\n   {}?\n", goals.join(", and\n   "))
    }

    fn each_goal(&self, spell: impl Fn(Writer, &Term) -> String) -> Vec<String> {
        let names: Vec<_> = self.query.variables.iter().map(|name| name.to_string()).collect();
        let writer = Writer { decimals: None, ..self.style.writer(&names) };
        self.query.body.iter().map(|goal| spell(writer, goal)).collect()
    }

    fn english<'a>(&'a self, writer: Writer<'a>) -> English<'a> {
        English { wordings: &self.source.wordings, writer }
    }

    /// An answer as text, with its justification, model and bindings. `number` counts the answers
    /// from 1.
    pub fn text(&self, answer: &Answer, number: u64, time: Duration) -> String {
        let view = View::new(self, answer, true);
        let names = match self.style.human {
            true => english::described_names(&view, self.style.writer(&view.names)),
            false => view.constrained_names(self.style, " "),
        };
        let writer = self.style.writer(&names);
        let rule = "―".repeat(RULE);
        let title = format!("Answer {number} ({:.3} sec)", time.as_secs_f64());
        let mut text = format!("% {rule}\n% {title:^RULE$}\n% {rule}\n");
        if self.style.tree.is_some() {
            text += "% Justification\n";
            self.tree(&mut text, &view, writer);
        }
        text += "% Model\n";
        let model = view.model.iter().map(|literal| self.literal(writer, literal));
        match self.style.human {
            true => text.extend(model.map(|literal| format!("• {literal}\n"))),
            false => columns(&mut text, &model.collect::<Vec<_>>()),
        }
        let bindings = view.bindings.iter().map(|binding| self.binding(&view, writer, binding));
        let linked = self.style.writer(&view.names);
        let links =
            view.links.iter().map(|link| self.literal(Writer { spaced: true, ..linked }, link));
        let lines: Vec<_> = bindings.chain(links).collect();
        match lines.is_empty() {
            true => text + "% No bindings\ntrue\n\n",
            false => text + "% Bindings\n" + &lines.join(",\n") + "\n\n",
        }
    }

    fn literal(&self, writer: Writer, literal: &Term) -> String {
        if self.style.human {
            self.english(writer).literal(literal)
        } else {
            writer.literal(literal)
        }
    }

    fn binding(
        &self,
        view: &View,
        writer: Writer,
        Binding { name, value, .. }: &Binding,
    ) -> String {
        match **value {
            _ if !self.style.human => format!("{name} = {}", writer.text(value, VALUE)),
            Term::Variable(it) if view.names[it as usize] == *name => {
                format!("{name} is {}", english::description(&view.bounds[it as usize], writer))
            }
            _ => format!("{name} is {}", writer.literal(value)),
        }
    }

    fn tree(&self, text: &mut String, view: &View, writer: Writer) {
        let human = self.style.human;
        let (opening, joint) = if human { (", because", ", and") } else { (" ←", " ∧") };
        text.push_str(if human { "the query holds" } else { "query" });
        let mut previous = 0;
        for &(above, reason) in &view.reasons {
            let depth = above + 1;
            text.extend([if depth > previous { opening } else { joint }, "\n"]);
            text.push_str(&"   ".repeat(depth.min(MAX_INDENT)));
            if depth > MAX_INDENT {
                text.push_str(&format!("({depth}) "));
            }
            let literal = self.literal(writer, &reason.literal);
            match (reason.basis, human) {
                (Basis::Assumed, false) => text.extend(["chs(", &literal, ")"]),
                (Basis::Assumed, true) => text.extend(["it is assumed that ", &literal]),
                (Basis::Known, false) => text.extend(["proved(", &literal, ")"]),
                (Basis::Known, true) => text.extend([&literal, ", as shown before"]),
                (Basis::Check, true) => text.push_str("the global constraints hold"),
                (Basis::Check | Basis::Derived, _) => text.push_str(&literal),
            }
            previous = depth;
        }
        text.push_str(".\n");
    }

    pub fn json(&self, answer: &Answer) -> Value {
        let view = View::new(self, answer, false);
        let names = view.constrained_names(self.style, "");
        let writer = self.style.writer(&names);
        let named = view.bindings.iter();
        let bindings: Map<_, _> =
            named.map(|it| (it.name.clone(), writer.text(it.value, LOOSEST).into())).collect();
        let mut value = json!({"bindings": bindings});
        value["model"] = view.model.iter().map(|literal| writer.literal(literal)).collect();
        if !view.links.is_empty() {
            let links = view.links.iter().map(|link| self.style.writer(&view.names).literal(link));
            value["constraints"] = links.collect();
        }
        if self.style.tree.is_some() {
            value["justification"] = self.json_tree(&view, writer);
        }
        value
    }

    fn json_tree(&self, view: &View, writer: Writer) -> Value {
        let names = english::described_names(view, writer);
        let english = self.english(self.style.writer(&names));
        let reasons = view.reasons.iter().map(|(depth, reason)| {
            let basis = match reason.basis {
                Basis::Derived => "derived",
                Basis::Assumed => "assumed",
                Basis::Known => "known",
                Basis::Check => "check",
            };
            let literal = writer.literal(&reason.literal);
            let mut value = json!({"depth": depth, "literal": literal, "basis": basis});
            if self.style.human {
                value["text"] = english.literal(&reason.literal).into();
            }
            value
        });
        reasons.collect()
    }
}

/// Lays a set out column by column, in as few rows as fit the width.
fn columns(text: &mut String, items: &[String]) {
    const GAP: usize = ",  ".len();
    let lengths: Vec<_> = items.iter().map(|item| item.chars().count() + GAP).collect();
    let widths = |rows| lengths.chunks(rows).map(|it| it.iter().copied().max().unwrap_or(0));
    let all = items.len().max(1);
    let mut heights = (2..=WIDTH / (GAP + 1)).rev().map(|columns| all.div_ceil(columns));
    let rows = heights.find(|&rows| widths(rows).sum::<usize>() <= WIDTH).unwrap_or(all);
    let widths: Vec<_> = widths(rows).collect();
    for row in 0..rows.min(items.len()) {
        text.push_str(if row == 0 { "{ " } else { "  " });
        for index in (row..items.len()).step_by(rows) {
            text.push_str(&items[index]);
            if index + rows < items.len() {
                text.extend([",  ", &" ".repeat(widths[index / rows] - lengths[index])]);
            }
        }
        text.push_str(if row + 1 < rows { ",\n" } else { "\n" });
    }
    text.push_str(if items.is_empty() { "{ }\n" } else { "}\n" });
}
