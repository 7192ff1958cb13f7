//! Decides which parts of an answer are shown, in which order, and what its variables are called.

use super::narrow::narrow;
use super::term::{Writer, each_variable};
use super::{Detail, Printer, Style};
use crate::base::term::deeper;
use crate::scasp::operators::ARGUMENT;
use crate::scasp::parse::{Signature, Source, parts, strip};
use crate::scasp::syntax::{Answer, Basis, Clause, Reason, Term};
use std::cmp::Ordering;

pub struct View<'a> {
    /// The values of the query's variables, sorted by name. A variable that stays free is left out.
    pub bindings: Vec<Binding<'a>>,
    /// The constraints that link several variables. A disequality is here only if all its variables
    /// are in the bindings.
    pub links: Vec<Term>,
    pub model: Vec<&'a Term>,
    /// The lines of the justification that are shown, each with its depth among those.
    pub reasons: Vec<(usize, &'a Reason)>,
    /// The name of each variable, indexed by its number.
    pub names: Vec<String>,
    /// The constraints on each variable alone, indexed by its number.
    pub bounds: Vec<Vec<Term>>,
}

pub struct Binding<'a> {
    pub name: String,
    pub value: &'a Term,
    is_anonymous: bool,
}

impl<'a> View<'a> {
    /// Selects what to show of an answer. If `anonymous`, each `_` of the query gets a binding too.
    pub fn new(printer: &Printer, answer: &'a Answer, anonymous: bool) -> Self {
        let Printer { source, query, style } = *printer;
        let mut view = Self {
            bindings: bindings(query, answer),
            links: Vec::new(),
            model: model(source, answer),
            reasons: reasons(source, answer, style.tree.unwrap_or_default()),
            names: Vec::new(),
            bounds: Vec::new(),
        };
        view.bindings.retain(|binding| anonymous || !binding.is_anonymous);
        let mut uses = Uses::default();
        let values = view.bindings.iter().map(|binding| binding.value);
        let reasons = view.reasons.iter().map(|(_, reason)| &reason.literal);
        values.chain(reasons).chain(view.model.iter().copied()).for_each(|term| uses.add(term));
        view.sort_constraints(&answer.constraints, &mut uses);
        view.name_variables(&uses);
        let (names, bounds) = (&view.names, &view.bounds);
        view.bindings.retain(|binding| match *binding.value {
            Term::Variable(it) => {
                names[it as usize] != binding.name || !bounds[it as usize].is_empty()
            }
            _ => true,
        });
        view.bindings.sort_by(|left, right| left.name.cmp(&right.name));
        view
    }

    fn sort_constraints(&mut self, constraints: &[Term], uses: &mut Uses) {
        self.bounds = vec![Vec::new(); uses.counts.len()];
        let mut bound = Uses::default();
        self.bindings.iter().for_each(|it| bound.add(it.value));
        for constraint in narrow(constraints, &|variable| uses.count(variable as usize) > 0) {
            let mut variables = Vec::new();
            each_variable(&constraint, &mut |variable| variables.push(variable));
            match (parts(&constraint), &variables[..]) {
                (Some((_, [Term::Variable(_), _])), &[only]) if uses.count(only) > 0 => {
                    self.bounds[only].push(constraint);
                }
                // Any other variable can be chosen to differ, so this says nothing of the bindings.
                (Some(("\\=", _)), _) if variables.iter().any(|&it| bound.count(it) == 0) => {}
                _ => self.links.push(constraint),
            }
        }
        self.links.iter().for_each(|link| uses.add(link));
        self.bounds.resize(uses.counts.len(), Vec::new());
    }

    fn name_variables(&mut self, uses: &Uses) {
        self.names = vec![String::new(); uses.counts.len()];
        let (anonymous, named): (Vec<_>, _) = self.bindings.iter().partition(|it| it.is_anonymous);
        for binding in named.into_iter().chain(anonymous).rev() {
            if let Term::Variable(variable) = *binding.value {
                self.names[variable as usize].clone_from(&binding.name);
            }
        }
        let taken: rustc_hash::FxHashSet<_> = self.bindings.iter().map(|it| &it.name).collect();
        let mut fresh = (0..).map(letter).filter(|name| !taken.contains(name));
        for &variable in &uses.order {
            if self.names[variable].is_empty() {
                let is_void = uses.count(variable) == 1 && self.bounds[variable].is_empty();
                self.names[variable] =
                    if is_void { None } else { fresh.next() }.unwrap_or("_".into());
            }
        }
    }

    /// For each variable, its name with its constraints, as in `X | {X#>1}`.
    pub fn constrained_names(&self, style: Style, blank: &str) -> Vec<String> {
        let writer = style.writer(&self.names);
        let spell = |(name, bounds): (&String, &Vec<Term>)| {
            let (excluded, mut others) = split_bounds(bounds, writer, |it| writer.literal(it));
            if !excluded.is_empty() {
                others.push(format!("{name}{blank}∉{blank}[{}]", excluded.join(",")));
            }
            match others.is_empty() {
                true => name.clone(),
                false => format!("{name}{blank}|{blank}{{{}}}", others.join(",")),
            }
        };
        self.names.iter().zip(&self.bounds).map(spell).collect()
    }
}

/// The values that a variable must differ from, in order, and its other constraints.
pub fn split_bounds(
    bounds: &[Term],
    writer: Writer,
    spell: impl Fn(&Term) -> String,
) -> (Vec<String>, Vec<String>) {
    let (mut excluded, mut others) = (Vec::new(), Vec::new());
    for bound in bounds {
        match parts(bound) {
            Some(("\\=", [_, value])) => excluded.push(value),
            _ => others.push(spell(bound)),
        }
    }
    excluded.sort_by(|left, right| compare(left, right));
    (excluded.into_iter().map(|value| writer.text(value, ARGUMENT)).collect(), others)
}

#[derive(Default)]
struct Uses {
    counts: Vec<usize>,
    /// The variables in the order of their first occurrence.
    order: Vec<usize>,
}

impl Uses {
    fn add(&mut self, term: &Term) {
        each_variable(term, &mut |variable| {
            self.counts.resize(self.counts.len().max(variable + 1), 0);
            self.counts[variable] += 1;
            if self.counts[variable] == 1 {
                self.order.push(variable);
            }
        });
    }

    fn count(&self, variable: usize) -> usize {
        self.counts.get(variable).copied().unwrap_or(0)
    }
}

/// The name for the variable at `index`: `A` to `Z`, then `A1` to `Z1`, and so on.
pub fn letter(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

fn bindings<'a>(query: &Clause, answer: &'a Answer) -> Vec<Binding<'a>> {
    let mut spare = (0..).map(|number| format!("_V{number}"));
    let bind = |(name, value): (&crate::base::term::Name, &'a Term)| {
        let is_anonymous = name.as_str() == "_";
        let name = if is_anonymous { spare.next() } else { None }.unwrap_or(name.to_string());
        Binding { name, value, is_anonymous }
    };
    query.variables.iter().zip(&answer.bindings).map(bind).collect()
}

fn is_listed(source: &Source, literal: &Term) -> bool {
    Signature::of(literal).is_some_and(|(signature, _)| source.shows.contains(&signature))
}

fn model<'a>(source: &Source, answer: &'a Answer) -> Vec<&'a Term> {
    let shown = answer.model.iter().filter(|it| source.shows.is_empty() || is_listed(source, it));
    let signed = |literal: &'a Term| {
        let (negated, positive) = strip("not", literal);
        let (classical, atom) = strip("-", positive);
        (atom, (negated, classical), literal)
    };
    let mut literals: Vec<_> = shown.map(signed).collect();
    literals.sort_by(|left, right| compare(left.0, right.0).then(left.1.cmp(&right.1)));
    let mut model = Vec::new();
    for group in literals.chunk_by(|left, right| compare(left.0, right.0).is_eq()) {
        // `-p` says more than `not p`, and `p` more than `not -p`.
        let has = |signs| group.iter().any(|other| other.1 == signs);
        let kept =
            group.iter().filter(|(_, (negated, sign), _)| !(*negated && has((false, !sign))));
        model.extend(kept.map(|&(.., literal)| literal));
    }
    model
}

/// The reasons that `detail` shows, each with its new depth. Where a reason is left out, those
/// below it move up into its place.
fn reasons<'a>(source: &Source, answer: &'a Answer, detail: Detail) -> Vec<(usize, &'a Reason)> {
    let is_worded = |signature| {
        let mut worded = source.wordings.iter().filter_map(|it| Signature::of(&it.literal));
        worded.any(|(other, _)| other == signature)
    };
    let is_shown = |reason: &Reason| {
        Signature::of(&reason.literal).is_none_or(|(it, _)| {
            let is_named = || is_listed(source, &reason.literal) || is_worded(it);
            let is_positive = !it.negated && reason.basis != Basis::Check;
            (is_positive || !detail.is_positive) && (!detail.is_short || is_named())
        })
    };
    let (mut above, mut shown) = (Vec::new(), Vec::new());
    for reason in &answer.justification {
        above.truncate(above.partition_point(|&depth| depth < reason.depth));
        // A remark makes sense only directly below the literal whose rule it is about.
        let is_below_shown = above.last().map_or(0, |depth| depth + 1) == reason.depth;
        if if reason.is_remark { is_below_shown } else { is_shown(reason) } {
            shown.push((above.len(), reason));
            above.push(reason.depth);
        }
    }
    shown
}

/// Orders terms for printing: variables come first, then floats, rationals, names with their
/// arguments, and lists.
pub fn compare(left: &Term, right: &Term) -> Ordering {
    let rank = |term: &Term| match term {
        Term::Variable(_) => 0,
        Term::Float(_) => 1,
        Term::Number(_) => 2,
        Term::Atom(_) | Term::Compound(..) => 3,
        Term::List(..) => 4,
    };
    let pairwise = |left: &[Term], right: &[Term]| {
        let mut orders = left.iter().zip(right).map(|(left, right)| compare(left, right));
        deeper(|| orders.find(|order| order.is_ne())).unwrap_or(left.len().cmp(&right.len()))
    };
    match (left, right) {
        (Term::Variable(left), Term::Variable(right)) => left.cmp(right),
        (Term::Number(left), Term::Number(right)) => left.cmp(right),
        (Term::Float(left), Term::Float(right)) => left.total_cmp(right),
        (Term::List(left, rest), Term::List(right, other)) => {
            pairwise(left, right).then_with(|| deeper(|| compare(rest, other)))
        }
        _ => match parts(left).zip(parts(right)) {
            Some(((name, left), (other, right))) => {
                (name, left.len()).cmp(&(other, right.len())).then_with(|| pairwise(left, right))
            }
            None => rank(left).cmp(&rank(right)),
        },
    }
}
