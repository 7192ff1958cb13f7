//! The formats DOT, SVG and HTML, which `docs/pictures.md` describes. Standard output gets one
//! document when the run ends, and the verdict goes to standard error.

use super::format::Format;
use super::layout::{Ending, Layout, Output, Run};
use super::text;
use crate::api::picture::{Graph, Page, Room, caption, write_dot, write_svg};
use crate::api::{Description, History, Message, Outcome};
use crate::cli::console::Console;
use std::cell::RefCell;
use std::io;

pub struct Picture {
    format: Format,
    console: Console,
    content: RefCell<Content>,
}

struct Content {
    canvas: Canvas,
    /// How many histories the canvas has.
    drawn: u64,
    /// Whether a history found no room.
    cut: bool,
}

enum Canvas {
    Graph(Graph),
    Page(Page),
}

impl Picture {
    pub fn new(format: Format, has_idle_loops: bool, console: &Console) -> Self {
        let canvas = match format {
            Format::Html => Canvas::Page(Page::default()),
            _ => Canvas::Graph(Graph::new(has_idle_loops)),
        };
        let content = RefCell::new(Content { canvas, drawn: 0, cut: false });
        Self { format, console: console.clone(), content }
    }

    fn draw(&self, output: &mut Output, query: &str, outcome: &Outcome) -> io::Result<()> {
        let Content { canvas, drawn, cut } = &*self.content.borrow();
        let is_system = matches!(query, "states" | "transitions");
        if *cut {
            self.console
                .note(&format!("the picture has room for only the first {drawn} solutions"));
        } else if is_system && !outcome.complete && *drawn == 1 {
            self.console.note(&format!("add `all` to draw all {query}"));
        }
        let caption = caption(query, *drawn, outcome);
        match (canvas, self.format) {
            (Canvas::Page(page), _) => page.write(output, &caption),
            (Canvas::Graph(it), Format::Dot) => {
                write_dot(output, &it.drawing(!is_system), &caption)
            }
            (Canvas::Graph(it), _) => write_svg(output, &it.drawing(!is_system), &caption),
        }
    }
}

impl Canvas {
    fn room(&self) -> Room {
        match self {
            Self::Graph(graph) => graph.room(),
            Self::Page(page) => page.room(),
        }
    }
}

impl Layout for Picture {
    fn begin(&self, _: &mut Output) -> io::Result<()> {
        Ok(())
    }

    fn history(&self, _: &mut Output, _: u64, history: &History) -> io::Result<()> {
        let content = &mut *self.content.borrow_mut();
        content.cut = content.canvas.room() != Room::Left;
        if !content.cut {
            content.drawn += 1;
            match &mut content.canvas {
                Canvas::Graph(graph) => graph.add(history),
                Canvas::Page(page) => page.add(history),
            }
        }
        Ok(())
    }

    /// Only a history that is left out shows that a full picture lacks any.
    fn room(&self) -> Room {
        let content = self.content.borrow();
        match content.canvas.room() {
            Room::Full if !content.cut => Room::Left,
            room => room,
        }
    }

    fn end(&self, output: &mut Output, run: &Run, ending: &Ending) -> io::Result<()> {
        if matches!(self.room(), Room::Exceeded { .. }) {
            return Ok(());
        }
        let mut verdict = Vec::new();
        text::Text::default().conclude(&mut verdict, run, ending)?;
        self.console.say(String::from_utf8_lossy(&verdict).trim_end());
        if let Some((_, history)) = &ending.outcome.counterexample {
            self.history(output, 1, history)?;
        }
        self.draw(output, run.query.as_deref().unwrap_or_default(), ending.outcome)
    }

    fn fail(&self, _: &mut Output, _: u64, _: &[Message]) -> io::Result<()> {
        Ok(())
    }

    fn checked(&self, _: &mut Output, _: &[Message]) -> io::Result<()> {
        Ok(())
    }

    /// The command line refuses a picture with no query.
    fn queries(&self, _: &mut Output, _: &Description, _: &[Message]) -> io::Result<()> {
        Ok(())
    }
}
