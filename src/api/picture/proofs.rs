//! A page with the answers to a query of s(CASP), each with a justification that folds.
//!
//! The page has no script, and is written an answer at a time.

use super::escape::markup;
use crate::scasp::print::{Line, Outline};
use crate::scasp::syntax::Basis;

/// Browsers flatten elements that are nested some hundreds deep, so deeper lines state their depth.
const MAX_NESTING: usize = 100;

/// The lines above this depth are unfolded at first.
const OPEN_LEVELS: usize = 2;

pub fn opening(query: &str) -> String {
    format!(include_str!("proofs.html"), query = markup(query), style = include_str!("proofs.css"))
}

pub fn closing(verdict: &str) -> String {
    format!("<p id=\"verdict\">{}</p>\n</body>\n</html>\n", markup(verdict))
}

/// Writes one answer as a `section`. The first answer has the `number` 1.
pub fn section(answer: &Outline, number: u64) -> String {
    let items = |texts: &[String]| -> String {
        texts.iter().map(|it| format!("<li>{}</li>\n", markup(it))).collect()
    };
    let mut html =
        format!("<section class=\"tex2jax_ignore mathjax_ignore\">\n<h2>Answer {number}</h2>\n");
    html += &format!(
        "<ul class=\"bindings\">\n{}</ul>\n<ul class=\"tree\">\n",
        items(&answer.bindings)
    );
    let depth_of =
        |index: usize| answer.reasons.get(index).map_or(0, |it| it.depth.min(MAX_NESTING));
    for (index, line) in answer.reasons.iter().enumerate() {
        let (depth, next) = (depth_of(index), depth_of(index + 1));
        if next > depth {
            let open =
                if depth < OPEN_LEVELS && line.basis != Basis::Check { " open=\"\"" } else { "" };
            html += &format!(
                "<li><details{open}><summary>{}<i>, because</i></summary><ul>\n",
                label(line)
            );
        } else {
            html += &format!(
                "<li>{}</li>\n{}",
                label(line),
                "</ul></details></li>\n".repeat(depth - next)
            );
        }
    }
    html + &format!(
        "</ul>\n<details><summary>Model</summary><ul class=\"model\">\n{}</ul></details>\n</section>\n",
        items(&answer.model)
    )
}

/// The words of a line. Its tooltip has the literal as it is written.
fn label(line: &Line) -> String {
    let basis = match line.basis {
        Basis::Assumed => "<i>, by assumption</i>",
        Basis::Known => "<i>, as shown before</i>",
        Basis::Derived | Basis::Check => "",
    };
    let depth =
        if line.depth > MAX_NESTING { format!("<i>({}) </i>", line.depth) } else { String::new() };
    let title = markup(&line.literal).replace('"', "&quot;");
    format!("{depth}<span title=\"{title}\">{}</span>{basis}", markup(&line.text))
}
