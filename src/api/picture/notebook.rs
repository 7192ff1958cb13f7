//! Pictures for a notebook, which shows them among its own content.

use super::escape::markup;
use super::{Graph, caption, write_dot, write_svg};
use crate::api::{Assignment, Error, History, Request, Solutions};
use std::io;

/// A table shows at most this many values, since a browser is slow with more.
const MAX_CELLS: usize = 20_000;

/// A graph, in both of its formats.
pub struct Drawn {
    pub svg: String,
    pub dot: String,
}

/// Draws up to `most` of the solutions to the request.
pub fn draw(
    solutions: &mut Solutions,
    request: &Request,
    most: u64,
    has_idle_loops: bool,
) -> Result<Drawn, Error> {
    let (mut graph, mut drawn) = (Graph::new(has_idle_loops), 0);
    while graph.room().is_left()?
        && drawn < most
        && let Some(history) = solutions.next()
    {
        graph.add(&history?);
        drawn += 1;
    }
    let (query, outcome) = (request.query.as_deref().unwrap_or_default(), solutions.outcome());
    outcome.counterexample.iter().for_each(|(_, history)| graph.add(history));
    let drawing = graph.drawing(!matches!(query, "states" | "transitions"));
    let caption = caption(query, drawn, &outcome);
    let svg = written(|out| write_svg(out, &drawing, &caption));
    Ok(Drawn { svg, dot: written(|out| write_dot(out, &drawing, &caption)) })
}

/// Returns the text that `write` writes. Writing to memory does not fail.
pub fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Writes a history as a table with a row for each step. A value that has just changed is bold.
pub fn html_table(history: &History) -> String {
    // Jupyter typesets what stands between dollar signs, unless an element has these classes.
    let mut html = String::from("<table class=\"tex2jax_ignore mathjax_ignore\">\n");
    if !history.has_steps() {
        html += &row("th", ["constant", "value"].map(markup));
        let values = history.rigid().map(|it| row("td", [it.constant(), it.value()].map(markup)));
        return html + &values.collect::<String>() + "</table>";
    }
    let (rigid, fluents) = (atoms(history.rigid()), history.rows());
    if !rigid.is_empty() {
        html += &format!("<caption>{rigid}</caption>\n");
    }
    let names = fluents.iter().map(|it| it.0);
    html += &row("th", ["step"].into_iter().chain(names).chain(["actions"]).map(markup));
    let last = history.length().min((MAX_CELLS / (fluents.len() + 2)) as u32);
    for step in 0..=last as usize {
        let cell = |(_, values): &(&str, Vec<Option<&Assignment>>)| {
            let text = markup(values[step].map_or("", Assignment::value));
            if step > 0 && values[step] != values[step - 1] {
                format!("<b>{text}</b>")
            } else {
                text
            }
        };
        let (cells, actions) = (fluents.iter().map(cell), atoms(history.occurring(step as u32)));
        html += &row("td", [step.to_string()].into_iter().chain(cells).chain([actions]));
    }
    if last < history.length() {
        let (columns, left) = (fluents.len() + 2, history.length() - last);
        html += &format!("<tr><td colspan=\"{columns}\">and {left} more steps</td></tr>\n");
    }
    html + "</table>"
}

fn row(tag: &str, cells: impl IntoIterator<Item = String>) -> String {
    let cells: String = cells.into_iter().map(|it| format!("<{tag}>{it}</{tag}>")).collect();
    format!("<tr>{cells}</tr>\n")
}

fn atoms<'a>(values: impl Iterator<Item = &'a Assignment>) -> String {
    markup(&Vec::from_iter(values.map(Assignment::printed).filter(|it| !it.is_empty())).join(" "))
}
