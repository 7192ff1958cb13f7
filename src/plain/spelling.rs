//! The text of answers. A term is spelt when it is first shown, and only copied from then on.

use crate::horizon::Horizon;
use std::io::Write;
use std::ops::Range;

pub struct Spellings {
    as_json: bool,
    text: Vec<u8>,
    /// Each term's part of `text`, which starts with the separator; empty until it is spelt.
    ranges: Vec<Range<usize>>,
    terms: Vec<usize>,
    line: Vec<u8>,
}

impl Spellings {
    /// In JSON an answer is strings between commas, and otherwise terms between blanks.
    pub fn new(as_json: bool) -> Self {
        let (text, ranges, terms, line) = Default::default();
        Self { as_json, text, ranges, terms, line }
    }

    /// That of the model which the horizon has just found.
    pub fn answer(&mut self, horizon: &mut Horizon) -> &[u8] {
        horizon.answer(&mut self.terms);
        self.line.clear();
        for &term in &self.terms {
            if self.ranges.len() <= term {
                self.ranges.resize(term + 1, 0..0);
            }
            if self.ranges[term].is_empty() {
                let (start, value) = (self.text.len(), horizon.term(term));
                let written = match self.as_json {
                    true => write!(self.text, ",{}", serde_json::Value::from(value.to_string())),
                    false => write!(self.text, " {value}"),
                };
                written.expect("a vector takes any bytes");
                self.ranges[term] = start..self.text.len();
            }
            self.line.extend_from_slice(&self.text[self.ranges[term].clone()]);
        }
        self.line.get(1..).unwrap_or_default()
    }
}
