//! The grounder's output: the program of one length, with its query switched on. It has no
//! externals and no parts, so a single call of any solver gives the solutions.

use super::header::{Bounds, Format, Header, MARK};
use super::{aspif, directives, odd_names};
use crate::api::Message;
use crate::asp::ground::Grounder;
use crate::asp::script::{Access, Runtime};
use crate::asp::{self, Program};
use crate::base::budget::Budget;
use crate::base::module::{Atom, Body, External, Head, Literal, Module, Rule};
use crate::base::source::{Diagnostic, Failure, Sources, Span};
use crate::base::term::Value;
use crate::reason::horizon::parts::{self, Checks};
use crate::reason::translate::QueryRules;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

pub struct Ground {
    pub grounder: Grounder,
    pub modules: Vec<Module>,
    pub atom_count: u32,
}

impl Ground {
    pub fn new(
        program: &Program,
        length: u32,
        access: &Access,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let scripts = Runtime::start(program, access, budget)?;
        let mut grounder = Grounder::new(program, Default::default(), Box::new(scripts))?;
        let (checks, mut modules) = (Checks::of(program, &[]), Vec::new());
        for step in 0..=length {
            budget.check()?;
            modules.push(grounder.ground(&checks.parts(step, step == length), budget)?);
        }
        let value = |step| if step == length { External::True } else { External::Released };
        let switch = |step| Some((grounder.atom(&parts::query(step))?, value(step)));
        let switches: Vec<_> = (0..=length).filter_map(switch).collect();
        Self::of(grounder, modules, &switches)
    }

    /// `switches` gives some externals other values than the program does.
    pub fn of(
        grounder: Grounder,
        mut modules: Vec<Module>,
        switches: &[(Atom, External)],
    ) -> Result<Self, Failure> {
        let atom_count = modules.last().map_or(0, |module| module.atom_count);
        modules.push(settled_externals(&modules, switches));
        let ground = Self { grounder, modules, atom_count };
        let too_heavy = |rule: Rule| matches!(rule.body, Body::AtLeast { bound, .. } if bound > i32::MAX.into());
        let mut costs = ground.modules.iter().flat_map(|module| &module.costs);
        if ground.rules().any(too_heavy) || costs.any(|cost| i32::try_from(cost.weight).is_err()) {
            let message = "a sum needs more than 32 bits, so no ground format can hold it";
            return Err(Failure::Limit(Diagnostic::error(Span::NONE, message).into()));
        }
        Ok(ground)
    }

    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        self.modules.iter().flat_map(Module::rules)
    }

    /// Each shown term, with the literal under which it is.
    pub fn shown(&self) -> impl Iterator<Item = (Value, Option<Literal>)> {
        self.grounder.shown().iter().map(|&(term, literal)| (self.grounder.value(term), literal))
    }

    /// Writes the program as aspif or as text, and gives the grounder's warnings.
    pub fn export(
        mut self,
        out: &mut dyn Write,
        header: &Header,
        as_aspif: bool,
        sources: &Arc<Sources>,
    ) -> io::Result<Vec<Message>> {
        if as_aspif { aspif::write(out, header, &self) } else { self.write(out, header) }?;
        Ok(self.grounder.take_warnings().into_iter().map(|it| Message::new(it, sources)).collect())
    }

    fn write(&self, out: &mut dyn Write, header: &Header) -> io::Result<()> {
        header.write(out, MARK, Format::Ground)?;
        let names = Names::new(self);
        self.rules().try_for_each(|rule| names.write_rule(out, rule))?;
        directives::write_text(out, &self.modules, |literal| names.literal(literal))?;
        writeln!(out, "#show.")?;
        let mut atoms = (0..self.atom_count).filter(|&atom| names.0[atom as usize].contains('@'));
        let mut has_odd_names = atoms.any(|atom| {
            self.grounder.atom_value(Atom(atom)).is_some_and(|it| odd_names::has_odd_name(&it))
        });
        for (value, literal) in self.shown() {
            has_odd_names |= odd_names::has_odd_name(&value);
            let term = odd_names::spell(&value);
            match literal {
                Some(literal) => writeln!(out, "#show {term} : {}.", names.literal(literal))?,
                // The fact is there for the rules that a user may add.
                None if self.grounder.is_fact(&value) => writeln!(out, "{term}.\n#show {term}.")?,
                None => writeln!(out, "#show {term}.")?,
            }
        }
        if has_odd_names {
            write!(out, "{}", Program { statements: vec![odd_names::script()] })?;
        }
        super::wholeness::close(out, Format::Ground)
    }
}

/// Rules that give the externals which no module defines their values.
fn settled_externals(modules: &[Module], switches: &[(Atom, External)]) -> Module {
    let mut externals = BTreeMap::new();
    for module in modules {
        for rule in module.rules() {
            let (Head::Disjunction(atoms) | Head::Choice(atoms)) = rule.head;
            atoms.iter().for_each(|atom| _ = externals.remove(atom));
        }
        externals.extend(module.externals.iter().copied());
    }
    for (atom, value) in switches {
        externals.entry(*atom).and_modify(|own| *own = *value);
    }
    let mut settled = Module::default();
    for (atom, value) in externals {
        match value {
            External::True => settled.add(Head::Disjunction(&[atom]), Body::Conjunction(&[])),
            External::Free => settled.add(Head::Choice(&[atom]), Body::Conjunction(&[])),
            External::False | External::Released => {}
        }
    }
    settled
}

/// The text of each atom.
struct Names(Vec<String>);

impl Names {
    fn new(ground: &Ground) -> Self {
        let values = || (0..ground.atom_count).map(|atom| ground.grounder.atom_value(Atom(atom)));
        let predicate = |value| match value {
            Value::Function { name, .. } => Some(name.as_str()),
            _ => None,
        };
        let named = values().flatten().chain(ground.shown().map(|(term, _)| term));
        let taken: FxHashSet<_> = named.filter_map(predicate).collect();
        let mut auxiliary = "_aux".to_owned();
        while taken.contains(auxiliary.as_str()) {
            auxiliary.insert(0, '_');
        }
        let name = |(index, value): (usize, Option<Value>)| {
            value.map_or_else(|| format!("{auxiliary}({index})"), |value| odd_names::spell(&value))
        };
        Self(values().enumerate().map(name).collect())
    }

    fn literal(&self, literal: Literal) -> String {
        let sign = match (literal.is_positive(), literal.is_negative()) {
            (true, _) => "",
            (_, true) => "not ",
            _ => "not not ",
        };
        format!("{sign}{}", self.0[literal.atom().index()])
    }

    fn write_rule(&self, out: &mut dyn Write, rule: Rule) -> io::Result<()> {
        let joined = |atoms: &[Atom]| {
            atoms.iter().map(|atom| self.0[atom.index()].as_str()).collect::<Vec<_>>().join("; ")
        };
        let head = match rule.head {
            Head::Disjunction(atoms) => joined(atoms),
            Head::Choice(atoms) => format!("{{ {} }}", joined(atoms)),
        };
        let body = match rule.body {
            Body::Conjunction(literals) => {
                literals.iter().map(|&it| self.literal(it)).collect::<Vec<_>>().join(", ")
            }
            Body::AtLeast { bound, literals, weights } => {
                let element = |(index, (&literal, weight)): (usize, (&Literal, &i64))| {
                    format!("{weight},{index} : {}", self.literal(literal))
                };
                let elements: Vec<_> =
                    literals.iter().zip(weights).enumerate().map(element).collect();
                format!("#sum {{ {} }} >= {bound}", elements.join("; "))
            }
        };
        match (head.is_empty(), body.is_empty()) {
            (true, true) => writeln!(out, ":- #true."),
            (true, false) => writeln!(out, ":- {body}."),
            (false, true) => writeln!(out, "{head}."),
            (false, false) => writeln!(out, "{head} :- {body}."),
        }
    }
}

/// The one query of a program that has no sections. With a `length`, no other has a solution.
pub fn only_query(bounds: Bounds, length: Option<u32>) -> Result<QueryRules, Failure> {
    let mut text = "#program check(t). #external query(t).".to_owned();
    if let Some(length) = length {
        text += &format!(":- query(t), t < {length}. :- t > {length}.");
    }
    let mut sources = Sources::default();
    let file = sources.add("", &text);
    let mut program = asp::parse(&mut sources, file).map_err(Failure::Input)?;
    program.statements.iter_mut().for_each(|statement| statement.span = Span::NONE);
    let Bounds { label, min: min_length, max: max_length } = bounds;
    let (check, span) = (None, Span::NONE);
    Ok(QueryRules { label, check, min_length, max_length, needed_length: 0, span, program })
}
