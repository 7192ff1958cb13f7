//! A program made ready for the search: stored clauses, their index, and the global check.

use super::literal::{Call, Literal, Predicate, Predicates, Signature, signature};
use super::prepare::{prepare, unknown_function};
use super::terms::{Cell, Terms};
use super::{checks, graph, safety};
use crate::base::source::{Diagnostic, Failure, Severity, Sources, Span, nearest};
use crate::base::term::Name;
use crate::scasp::parse;
use crate::scasp::syntax::{Clause, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The prefix of the name of the hidden predicate that holds where an abducible does not.
const NOT_ABDUCED: &str = "$not_";

/// Rules are indexed by this many of their first arguments.
const INDEXED: usize = 3;

/// So few rules are not worth an index or a change of order.
pub const FEW: usize = 4;

const MAX_WARNINGS: usize = 100;

pub struct Rule {
    pub head: Cell,
    pub body: Vec<Literal>,
    /// The number of the rule's variables.
    pub slots: usize,
    pub span: Span,
}

/// The outermost symbol of an argument, by which rules are indexed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Constant(u64),
    Compound(Name, usize),
}

/// The ascending positions of a predicate's rules, by one of their arguments.
#[derive(Default)]
struct Index {
    keyed: FxHashMap<Key, Vec<u32>>,
    /// The rules with no key there, such as those whose argument is a variable.
    unkeyed: Vec<u32>,
}

/// A predicate with its rules, in the order of the text.
pub struct Definition {
    pub signature: Signature,
    pub rules: Vec<Rule>,
    indexes: Vec<Index>,
    has_bodies: bool,
    pub traits: Traits,
    /// The literals of the global checks that speak of the predicate, as a check and a position in it.
    pub checked: Vec<(u32, u32)>,
}

/// What is known of a predicate before any search.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub is_recursive: bool,
    /// Whether it lies on a loop with no negation.
    pub supports_itself: bool,
    /// Whether no recursive predicate lies below it, so that each call ends.
    pub is_bounded: bool,
    /// Whether it depends on no loop through negation, so that all stable models agree on it.
    pub is_stratified: bool,
    /// Whether its rules are safe, so that each of its answers is ground.
    pub is_safe: bool,
    /// Whether it depends on itself through a `findall`.
    pub collects_itself: bool,
    /// Whether `#table_once` names it.
    pub is_once: bool,
    /// Whether it comes from `lists.pl`.
    pub is_library: bool,
}

#[derive(Default)]
pub struct Rules {
    pub(super) terms: Terms,
    pub(super) predicates: Predicates,
    pub(super) definitions: Vec<Definition>,
    /// The stored form of `checks`. Only the bodies are used.
    pub(super) denials: Vec<Rule>,
    /// Whether some rule calls a variable, so that not all loops are known.
    pub(super) has_unknown_goals: bool,
    checks: Vec<Clause>,
    warnings: Vec<Diagnostic>,
}

impl Rules {
    pub fn new(program: &Program) -> Result<Self, Failure> {
        let mut rules = Self::default();
        let choices: Vec<_> = program.abducibles.iter().flat_map(even_loop).collect();
        let mut clauses: Vec<_> = program.clauses.iter().chain(&choices).collect();
        let mut heads =
            clauses.iter().map(|it| rules.declare(it)).collect::<Result<Vec<_>, _>>()?;
        let (own, library) = (rules.definitions.len(), rules.library(program)?);
        for clause in &library {
            clauses.push(clause);
            heads.push(rules.declare(clause)?);
        }
        let mut sources = vec![Vec::new(); rules.definitions.len()];
        for (&clause, head) in clauses.iter().zip(heads) {
            let Some((predicate, head)) = head else {
                rules.checks.push(clause.clone());
                continue;
            };
            let rule =
                store(clause, head, &mut rules.terms, &rules.predicates, &mut rules.warnings);
            rules.definitions[predicate.index()].add(rule, &rules.terms);
            sources[predicate.index()].push(clause);
        }
        let once: FxHashSet<_> = program.once.iter().collect();
        for (index, it) in rules.definitions.iter_mut().enumerate() {
            it.traits.is_once = once.contains(&(it.signature.name, it.signature.arity));
            it.traits.is_library = index >= own;
        }
        rules.has_unknown_goals =
            graph::classify(&mut rules.definitions, &rules.terms, &rules.predicates);
        safety::classify(&mut rules);
        rules.add_checks(&sources);
        rules.warnings.extend(rules.undefined());
        rules.warnings.truncate(MAX_WARNINGS);
        Ok(rules)
    }

    /// The clauses for the list predicates that the program neither defines nor declares.
    fn library(&self, program: &Program) -> Result<Vec<Clause>, Failure> {
        let mut sources = Sources::default();
        let file = sources.add("lists.pl", include_str!("lists.pl"));
        let mut clauses = parse::read(&mut sources, &[file])?.program.clauses;
        clauses.retain(|clause| {
            let Some(Term::Compound(name, arguments)) = &clause.head else { return false };
            let (name, arity) = (*name, arguments.len());
            let is_defined =
                |negated| self.predicates.contains_key(&Signature { name, arity, negated });
            !is_defined(false) && !is_defined(true) && !program.declared.contains(&(name, arity))
        });
        clauses.iter_mut().for_each(|clause| clause.span = Span::NONE);
        Ok(clauses)
    }

    pub(super) fn traits(&self, predicate: Predicate) -> Traits {
        self.definitions[predicate.index()].traits
    }

    /// Appends the literals of a goal that stands inside the literal `outer`.
    pub(super) fn read(
        &self,
        goal: Cell,
        outer: Literal,
        terms: &Terms,
        literals: &mut Vec<Literal>,
    ) {
        Literal::read(goal, outer.span, terms, &self.predicates, literals);
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The denials that every answer must satisfy.
    pub fn checks(&self) -> &[Clause] {
        &self.checks
    }

    /// Stores the clause's head if it has one, and makes its predicate known.
    fn declare(&mut self, clause: &Clause) -> Result<Option<(Predicate, Cell)>, Failure> {
        let Some(head) = clause.head.as_ref().map(|it| self.terms.store(it)) else {
            return Ok(None);
        };
        let error = |message: &str| Diagnostic::error(clause.span, message);
        let (signature, atom) = signature(head, &self.terms)
            .ok_or_else(|| error("a head is a name, with or without arguments"))?;
        if let Some(&predicate) = self.predicates.get(&signature) {
            return Ok(Some((predicate, atom)));
        }
        let mut reading = Vec::new();
        Literal::read(head, Span::NONE, &self.terms, &self.predicates, &mut reading);
        let is_free = |it: Literal| {
            matches!(it.call, Call::Undefined(_) | Call::Infimum | Call::Supremum) && !it.negated
        };
        if !matches!(reading[..], [only] if is_free(only)) {
            return Err(error(&format!("`{signature}` is built in, and cannot be defined")).into());
        }
        let predicate = Predicate(self.definitions.len() as u32);
        let (rules, indexes, has_bodies, traits, checked) = Default::default();
        self.definitions.push(Definition {
            signature,
            rules,
            indexes,
            has_bodies,
            traits,
            checked,
        });
        self.predicates.insert(signature, predicate);
        Ok(Some((predicate, atom)))
    }

    /// Adds the implicit denials after the user's, and stores them all.
    fn add_checks(&mut self, sources: &[Vec<&Clause>]) {
        let own = self.checks.len();
        self.checks.extend(checks::implicit(self, sources));
        for (number, check) in self.checks.iter().enumerate() {
            // An implicit denial repeats a body whose faults have been told.
            let warnings = if number < own { &mut self.warnings } else { &mut Vec::new() };
            let denial = store(check, Cell::Any, &mut self.terms, &self.predicates, warnings);
            for (position, literal) in denial.body.iter().enumerate() {
                if let Some(predicate) = literal.predicate() {
                    self.definitions[predicate.index()]
                        .checked
                        .push((number as u32, position as u32));
                }
            }
            self.denials.push(denial);
        }
    }

    fn undefined(&self) -> Vec<Diagnostic> {
        let mut seen = FxHashSet::default();
        let rules = self.definitions.iter().flat_map(|it| &it.rules).chain(&self.denials);
        let literals = rules.flat_map(|it| graph::leaves(&it.body, &self.terms, &self.predicates));
        let warnings = literals.filter_map(|(literal, _)| {
            let signature = missing(literal, &self.terms).filter(|&it| seen.insert(it))?;
            let message = format!("`{signature}` has no clause, so it is false");
            Some(self.advise(Diagnostic::warning(literal.span, message), signature))
        });
        warnings.take(MAX_WARNINGS).collect()
    }

    /// Adds to the diagnostic which predicate was most likely meant by one that has no clause.
    pub(super) fn advise(&self, diagnostic: Diagnostic, missing: Signature) -> Diagnostic {
        let known = || {
            self.definitions
                .iter()
                .filter(|it| !it.traits.is_library)
                .map(|it| it.signature)
                .filter(|it| it.negated == missing.negated)
        };
        let meant = nearest(missing.name.as_str(), known().map(|it| it.name.as_str()));
        let other = known()
            .find(|it| it.name == missing.name)
            .or_else(|| known().find(|it| Some(it.name.as_str()) == meant));
        let instead = match missing.name.as_str() {
            "setof" | "bagof" => Some("write `findall`, and `sort/2` for a set"),
            "aggregate_all" => Some("write `findall`, and then `length/2` or `sum_list/2`"),
            "var" | "nonvar" | "ground" | "atom" | "number" | "integer" | "write" | "writeln"
            | "nl" | "format" | "assert" | "assertz" | "retract" => {
                Some("s(CASP) has none of Prolog's type tests and side effects")
            }
            _ => None,
        };
        let other = other.map(|other| format!("did you mean `{other}`?"));
        Diagnostic { help: instead.map(str::to_owned).or(other), ..diagnostic }
    }
}

/// The predicate of the literal, if that has no clause.
pub fn missing(literal: Literal, terms: &Terms) -> Option<Signature> {
    let Call::Undefined(negated) = literal.call else { return None };
    signature(literal.term, terms).map(|it| Signature { negated, ..it.0 })
}

impl Definition {
    /// Whether answers leave out the predicate.
    pub fn is_hidden(&self) -> bool {
        let name = self.signature.name.as_str();
        name.starts_with(if self.traits.is_library { "$" } else { NOT_ABDUCED })
    }

    fn add(&mut self, rule: Rule, terms: &Terms) {
        self.indexes.resize_with(self.signature.arity.min(INDEXED), Index::default);
        for (index, &argument) in self.indexes.iter_mut().zip(terms.arguments(rule.head)) {
            let positions = key(argument, terms)
                .map_or(&mut index.unkeyed, |key| index.keyed.entry(key).or_default());
            positions.push(self.rules.len() as u32);
        }
        self.has_bodies |= !rule.body.is_empty();
        self.rules.push(rule);
    }

    /// The positions of the rules that the most selective index leaves for `atom`, as two ascending lists.
    fn selected(&self, atom: Cell, terms: &Terms) -> Option<[&[u32]; 2]> {
        // Looking at a few heads is quicker than hashing.
        let indexes = if self.rules.len() > FEW { &self.indexes[..] } else { &[] };
        let lists = indexes.iter().zip(terms.arguments(atom)).filter_map(|(index, &argument)| {
            let keyed = index.keyed.get(&key(argument, terms)?).map_or(&[][..], Vec::as_slice);
            Some([keyed, &index.unkeyed])
        });
        lists.min_by_key(|[keyed, unkeyed]| keyed.len() + unkeyed.len())
    }

    /// If the predicate has only facts, at most how many of them unify with `atom`.
    pub fn fact_count(&self, atom: Cell, terms: &Terms) -> Option<usize> {
        (!self.has_bodies).then(|| {
            self.selected(atom, terms)
                .map_or(self.rules.len(), |[keyed, unkeyed]| keyed.len() + unkeyed.len())
        })
    }

    /// The position of the first rule from `start` on whose head may unify with `atom`.
    pub fn candidate(&self, atom: Cell, mut start: u32, terms: &Terms) -> Option<u32> {
        let lists = self.selected(atom, terms);
        loop {
            let next = |positions: &[u32]| {
                positions.get(positions.partition_point(|&it| it < start)).copied()
            };
            let position = lists.map_or(Some(start), |it| it.into_iter().filter_map(next).min())?;
            if terms.may_unify(self.rules.get(position as usize)?.head, atom) {
                return Some(position);
            }
            start = position + 1;
        }
    }
}

fn key(argument: Cell, terms: &Terms) -> Option<Key> {
    match terms.resolve(argument) {
        compound @ Cell::Compound(_) => {
            terms.parts(compound).map(|(name, arguments)| Key::Compound(name, arguments.len()))
        }
        other => terms.known_hash(other).map(Key::Constant),
    }
}

/// Stores the clause's body. A function that does not exist gets a warning here, and is an error
/// only if the search reaches it.
pub fn store(
    clause: &Clause,
    head: Cell,
    terms: &mut Terms,
    predicates: &Predicates,
    warnings: &mut Vec<Diagnostic>,
) -> Rule {
    let (prepared, mut body) = (prepare(clause), Vec::new());
    for goal in &prepared.body {
        Literal::read(terms.store(goal), clause.span, terms, predicates, &mut body);
    }
    warnings.extend(
        prepared.unknown.iter().map(|&it| unknown_function(Severity::Warning, it, clause.span)),
    );
    Rule { head, body, slots: prepared.slots, span: clause.span }
}

/// The rules that `#abducible p` stands for: `p :- not q.` and `q :- not p.`, where q is hidden.
fn even_loop(abducible: &Clause) -> Vec<Clause> {
    fn hidden(head: &Term, prefix: &str) -> Term {
        let rename = |name| Name::new(&format!("{NOT_ABDUCED}{prefix}{name}"));
        match head {
            Term::Compound(name, inner) if name.as_str() == "-" && inner.len() == 1 => {
                hidden(&inner[0], "-")
            }
            Term::Compound(name, arguments) => Term::Compound(rename(name), arguments.clone()),
            Term::Atom(name) => Term::Atom(rename(name)),
            other => other.clone(),
        }
    }
    let rule = |head: &Term, other: &Term| Clause {
        head: Some(head.clone()),
        body: vec![checks::negation(other.clone())],
        ..abducible.clone()
    };
    abducible
        .head
        .iter()
        .flat_map(|head| [rule(head, &hidden(head, "")), rule(&hidden(head, ""), head)])
        .collect()
}
