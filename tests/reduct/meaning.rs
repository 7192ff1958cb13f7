//! What a description means for one length, law by law as in the papers.

use crate::stable::{Ground, interpretations, is_stable};
use crate::syntax::*;
use cplus2asp::Language;

/// A constant with its argument and step.
type Slot = (Constant, Option<Object>, i32);

/// An action's contribution to an additive constant, where the formula holds.
struct Contribution {
    action: usize,
    target: usize,
    amount: i32,
    condition: Ground,
}

#[derive(Clone)]
struct Instance<'a> {
    description: &'a Description,
    slots: &'a [Slot],
    length: u32,
    variables: Vec<(Variable, Object)>,
    step: i32,
    in_head: bool,
}

pub fn histories(description: &Description, length: u32) -> Vec<crate::Solution> {
    let mut slots = Vec::new();
    for constant in &description.constants {
        for argument in constant.arguments() {
            slots.extend(constant.steps(length).map(|step| (*constant, argument, step)));
        }
    }
    let variables = Vec::new();
    let root = Instance { description, slots: &slots, length, variables, step: 0, in_head: false };
    let mut rules: Vec<_> = (0..slots.len()).map(|slot| root.declaration(slot)).collect();
    let mut contributions = Vec::new();
    for (law, condition) in &description.laws {
        let text = condition.iter().fold(law.to_string(), |text, k| format!("{text} {k}"));
        for instance in root.instances(&text) {
            if instance.optional(condition).holds(&[]) {
                for now in (0..=length as i32).map(|step| instance.at(step)) {
                    rules.push(now.law(law));
                    contributions.extend(now.contributions(law));
                }
            }
        }
    }
    if description.language == Language::B {
        rules.extend((0..length as i32).map(|step| root.at(step).actions_occur(1, 1)));
    }
    let items = description.query.iter().flat_map(|(item, _)| {
        root.instances(&item.to_string()).into_iter().map(|instance| instance.formula(item))
    });
    let (theory, query) = (Ground::And(rules), Ground::And(items.collect()));

    let all = interpretations(&slots.iter().map(|slot| slot.0.values().len()).collect::<Vec<_>>());
    let solves = |values: &&Vec<usize>| {
        query.holds(values)
            && root.adds_up(&contributions, values)
            && is_stable(&theory, values, &all)
    };
    let mut found: Vec<_> = all.iter().filter(solves).map(|values| spell(&slots, values)).collect();
    found.sort();
    found
}

fn spell(slots: &[Slot], values: &[usize]) -> crate::Solution {
    let spell = |((constant, argument, step), &value): (&Slot, &usize)| {
        let stamp = if constant.kind == Kind::Rigid { String::new() } else { format!("{step}:") };
        let argument = argument.map(|object| format!("({object})")).unwrap_or_default();
        format!("{stamp}c{}{argument}={}", constant.index, constant.values()[value])
    };
    let mut atoms: Vec<_> = slots.iter().zip(values).map(spell).collect();
    atoms.sort();
    atoms
}

fn operate(name: &str, operands: &[Object], ccalc: bool) -> Option<Object> {
    let integer = |object: &Object| if let Object::Integer(n) = object { Some(*n) } else { None };
    let (x, y) = (integer(operands.first()?)?, integer(operands.last()?)?);
    Some(Object::Integer(match name {
        "abs" => x.abs(),
        "+" => x + y,
        "-" => x - y,
        "*" => x * y,
        "//" => x.checked_div(y)?,
        "/" => x.checked_div(y).filter(|quotient| quotient * y == x)?,
        "mod" if ccalc && y != 0 => x - y * (f64::from(x) / f64::from(y)).floor() as i32,
        "mod" | "rem" => x.checked_rem(y)?,
        "min" => x.min(y),
        "max" => x.max(y),
        _ => (1..=x.abs().max(y.abs())).rfind(|d| x % d == 0 && y % d == 0).unwrap_or(0),
    }))
}

impl Instance<'_> {
    fn at(&self, step: i32) -> Self {
        Self { step, ..self.clone() }
    }

    fn with(&self, variable: Variable) -> Vec<Self> {
        let bind = |object| {
            let variables = [&self.variables[..], &[(variable, object)]].concat();
            Self { variables, ..self.clone() }
        };
        variable.1.members(self.length).into_iter().map(bind).collect()
    }

    /// Binds each variable that is a word of `text`. For one that is always quantified that only
    /// repeats instances, as no sort that is quantified over can be empty.
    fn instances(&self, text: &str) -> Vec<Self> {
        let occurs = |x: &&Variable| text.split(|c: char| !c.is_alphanumeric()).any(|w| w == x.0);
        let variables = crate::generate::VARIABLES.iter().chain(&crate::generate::CLOCKS);
        variables.filter(occurs).fold(vec![self.clone()], |instances, &variable| {
            instances.iter().flat_map(|instance| instance.with(variable)).collect()
        })
    }

    fn slot(&self, constant: &Constant, argument: Option<Object>) -> Option<usize> {
        let step = if constant.kind == Kind::Rigid { 0 } else { self.step };
        self.slots.iter().position(|s| (s.0.index, s.1, s.2) == (constant.index, argument, step))
    }

    fn atom(&self, slot: usize, value: Object) -> Ground {
        let index = self.slots[slot].0.values().iter().position(|&other| other == value);
        index.map_or(Ground::FALSE, |index| Ground::Atom(slot, index))
    }

    /// The constants that a reference can name, each with the condition under which it does.
    fn resolve(&self, Reference(constant, argument): &Reference) -> Vec<(Ground, usize)> {
        let Some(argument) = argument else {
            return self
                .slot(constant, None)
                .map(|slot| (Ground::TRUE, slot))
                .into_iter()
                .collect();
        };
        let values = self.values(argument).into_iter();
        values.filter_map(|(when, value)| Some((when, self.slot(constant, Some(value))?))).collect()
    }

    /// The values that a term can have, each with the condition under which it does.
    fn values(&self, term: &Term) -> Vec<(Ground, Object)> {
        let plain = |object| vec![(Ground::TRUE, object)];
        match term {
            Term::Object(object) => plain(*object),
            Term::Maxstep => plain(Object::Integer(self.length as i32)),
            Term::Variable(x) => plain(self.variables.iter().rfind(|it| it.0 == *x).unwrap().1),
            Term::Constant(reference) => {
                let mut found = Vec::new();
                for (when, slot) in self.resolve(reference) {
                    for value in reference.0.values() {
                        let atom = self.atom(slot, value);
                        let atom = if self.in_head { atom.not_not() } else { atom };
                        found.push((Ground::And(vec![when.clone(), atom]), value));
                    }
                }
                found
            }
            Term::Operation(name, operands) => {
                let apply = |x, y| operate(name, &[x, y], self.description.ccalc);
                match &operands[..] {
                    [x, y] => pairs(self.values(x), self.values(y), apply),
                    _ => pairs(self.values(&operands[0]), plain(TRUE), |x, _| apply(x, x)),
                }
            }
        }
    }

    fn optional(&self, formula: &Option<Formula>) -> Ground {
        formula.as_ref().map_or(Ground::TRUE, |formula| self.formula(formula))
    }

    fn head(&self, formula: &Formula) -> Ground {
        Self { in_head: true, ..self.clone() }.formula(formula)
    }

    fn formula(&self, formula: &Formula) -> Ground {
        let any = |cases: Vec<(Ground, Ground)>| {
            Ground::Or(cases.into_iter().map(|(when, f)| Ground::And(vec![when, f])).collect())
        };
        let each = |x: &Variable, f| self.with(*x).iter().map(|it| it.formula(f)).collect();
        match formula {
            Formula::Truth(value) => Ground::truth(*value),
            Formula::Atom(reference, value) => {
                any(pairs(self.resolve(reference), self.values(value), |c, v| {
                    Some(self.atom(c, v))
                }))
            }
            Formula::Compare("\\=", x, y) => {
                self.formula(&Formula::Compare("=", x.clone(), y.clone())).not()
            }
            Formula::Compare(relation, x, y) => {
                any(pairs(self.values(x), self.values(y), |x, y| {
                    let holds = match *relation {
                        "=" => x == y,
                        "<" | "@<" => x < y,
                        "=<" => x <= y,
                        ">" => x > y,
                        _ => x >= y,
                    };
                    Some(Ground::truth(holds))
                }))
            }
            Formula::Not(_, inner) => self.formula(inner).not(),
            Formula::Binary("->>", f, g) => {
                Self { in_head: false, ..self.clone() }.formula(f).implies(self.formula(g))
            }
            Formula::Binary(connective, f, g) => {
                let (f, g) = (self.formula(f), self.formula(g));
                match *connective {
                    "&" => Ground::And(vec![f, g]),
                    "++" => Ground::Or(vec![f, g]),
                    _ => Ground::And(vec![f.clone().implies(g.clone()), g.implies(f)]),
                }
            }
            Formula::Quantified("/\\", x, inner) => Ground::And(each(x, inner)),
            Formula::Quantified(_, x, inner) => Ground::Or(each(x, inner)),
            Formula::Count(low, x, inner, high) => {
                let parts: Vec<_> = each(x, inner);
                let bounds = between(low.unwrap_or(0), high.unwrap_or(99), &parts);
                if !self.in_head {
                    return bounds;
                }
                Ground::And(
                    parts.into_iter().map(Ground::choice).chain([bounds.not_not()]).collect(),
                )
            }
            Formula::Choice(inner) => self.formula(inner).choice(),
            Formula::At(step, inner) => match self.values(step)[..] {
                [(_, Object::Integer(step))] => self.at(step).formula(inner),
                _ => unreachable!("a stamp is an integer"),
            },
        }
    }

    /// The laws that a constant's kind implies.
    fn declaration(&self, slot: usize) -> Ground {
        let (constant, argument, step) = self.slots[slot];
        let free = self.defaults(slot, |_| Ground::TRUE);
        match constant.kind {
            Kind::SimpleFluent | Kind::InertialFluent if step == 0 => free,
            Kind::InertialFluent => self.defaults(slot, |value| self.atom(slot - 1, value)),
            Kind::ExogenousAction | Kind::AdditiveFluent | Kind::AdditiveAction => free,
            Kind::Action if matches!(self.description.language, Language::Bc | Language::B) => free,
            Kind::Attribute(action) => {
                let action = self.at(step).slot(&self.description.constants[action], argument);
                let (idle, none) = (self.atom(action.unwrap(), FALSE), self.atom(slot, NONE));
                let same =
                    Ground::And(vec![idle.clone().implies(none.clone()), none.implies(idle)]);
                Ground::And(vec![free, same.not_not()])
            }
            _ => Ground::TRUE,
        }
    }

    /// `c=v ← ¬¬c=v ∧ condition(v)`, for each value v.
    fn defaults(&self, slot: usize, condition: impl Fn(Object) -> Ground) -> Ground {
        let default = |value| {
            let atom = self.atom(slot, value);
            Ground::And(vec![atom.clone().not_not(), condition(value)]).implies(atom)
        };
        Ground::And(self.slots[slot].0.values().into_iter().map(default).collect())
    }

    /// C+ reads `if` as the other languages read `ifcons`.
    fn condition(&self, formula: &Option<Formula>) -> Ground {
        let ground = self.optional(formula);
        if self.description.language == Language::CPlus { ground.not_not() } else { ground }
    }

    fn actions_occur(&self, low: i32, high: i32) -> Ground {
        let counts = |(constant, _, step): &Slot| {
            let plain = matches!(constant.kind, Kind::Action | Kind::ExogenousAction);
            plain && constant.domain == Sort::Boolean && *step == self.step
        };
        let slots = (0..self.slots.len()).filter(|&slot| counts(&self.slots[slot]));
        between(low, high, &slots.map(|slot| self.atom(slot, TRUE)).collect::<Vec<_>>()).not_not()
    }

    /// The law's rule whose head has this step.
    fn law(&self, law: &Law) -> Ground {
        let before = self.at(self.step - 1);
        let (dynamic, acting) = (self.step > 0, self.step < self.length as i32);
        let rule = |head, body| Ground::And(body).implies(head);
        let each = |c: &Reference, rule: &dyn Fn(usize) -> Ground| {
            Ground::And(self.resolve(c).into_iter().map(|(_, slot)| rule(slot)).collect())
        };
        match law {
            Law::Basic(Basic { form, head, category, body, ifcons, after })
                if (dynamic || after.is_none()) && (acting || *category != Category::Action) =>
            {
                let head = self.head(head);
                let assumed = if *form == "default" { head.clone() } else { Ground::TRUE };
                let assumed = Ground::And(vec![assumed, self.optional(ifcons)]).not_not();
                rule(head, vec![self.condition(body), assumed, before.optional(after)])
            }
            Law::Causes(verb, action, effect, condition) if dynamic => {
                let head = self.head(effect);
                let assumed = if *verb == "causes" { Ground::TRUE } else { head.clone().not_not() };
                rule(head, vec![assumed, before.formula(action), before.optional(condition)])
            }
            Law::Exogenous(c, g) => each(c, &|slot| self.defaults(slot, |_| self.condition(g))),
            Law::Inertial(c, g) if dynamic => each(c, &|slot| {
                self.defaults(slot, |v| {
                    Ground::And(vec![self.atom(slot - 1, v), before.optional(g)])
                })
            }),
            Law::Rigid(c) if dynamic => each(c, &|slot| {
                let kept = |v| self.atom(slot - 1, v).implies(self.atom(slot, v).not_not());
                Ground::And(c.0.values().into_iter().map(kept).collect())
            }),
            Law::Constraint(word, formula, after) if dynamic || after.is_none() => {
                let ground = self.formula(formula);
                let violated = if *word == "never" { ground } else { ground.not() };
                rule(Ground::FALSE, vec![violated, before.optional(after)])
            }
            Law::Always(formula) if dynamic => before.formula(formula).not_not(),
            Law::Nonexecutable(action, condition) if dynamic => {
                rule(Ground::FALSE, vec![before.formula(action), before.optional(condition)])
            }
            Law::Noconcurrency => self.actions_occur(0, 1),
            Law::Causal(head @ Formula::At(step, atom), body) => {
                let (Formula::Atom(reference, _), [(_, Object::Integer(step))]) =
                    (&**atom, &self.values(step)[..])
                else {
                    unreachable!("a causal rule has one atom as its head")
                };
                let exists = Ground::truth(reference.0.steps(self.length).contains(step));
                rule(self.head(head), vec![exists, self.formula(body).not_not()])
            }
            _ => Ground::TRUE,
        }
    }

    /// The law's contributions in the transition from this step.
    fn contributions(&self, law: &Law) -> Vec<Contribution> {
        let Law::Adds(verb, action, target, amount, condition) = law else { return Vec::new() };
        let later = self.at(self.step + i32::from(target.0.kind == Kind::AdditiveFluent));
        let slots = pairs(self.resolve(action), later.resolve(target), |a, c| Some((a, c)));
        let cases = pairs(slots, self.values(amount), |slots, amount| match amount {
            Object::Integer(n) => Some((slots, if *verb == "increments" { n } else { -n })),
            Object::Name(_) => None,
        });
        let contribution = |(when, ((action, target), amount))| {
            let parts = vec![when, self.atom(action, TRUE), self.optional(condition)];
            Contribution { action, target, amount, condition: Ground::And(parts) }
        };
        cases.into_iter().map(contribution).collect()
    }

    fn adds_up(&self, contributions: &[Contribution], values: &[usize]) -> bool {
        let made = contributions.iter().filter(|it| it.condition.holds(values));
        let mut made: Vec<_> = made.map(|it| (it.target, it.action, it.amount)).collect();
        made.sort_unstable();
        made.dedup();
        let unique = made.windows(2).all(|pair| (pair[0].0, pair[0].1) != (pair[1].0, pair[1].1));
        // The domains start at 0, so a value's number is the value.
        let balanced = |(slot, (constant, _, step)): (usize, &Slot)| {
            let sum: i32 = made.iter().filter(|it| it.0 == slot).map(|it| it.2).sum();
            match constant.kind {
                Kind::AdditiveFluent if *step > 0 => {
                    values[slot] as i32 == values[slot - 1] as i32 + sum
                }
                Kind::AdditiveAction => values[slot] as i32 == sum,
                _ => true,
            }
        };
        unique && self.slots.iter().enumerate().all(balanced)
    }
}

fn between(low: i32, high: i32, parts: &[Ground]) -> Ground {
    let at_least = |count| Ground::AtLeast(count, parts.to_vec());
    Ground::And(vec![at_least(low), at_least(high + 1).not()])
}

/// Combines the cases of two terms.
fn pairs<X: Copy, Y: Copy, Z>(
    left: Vec<(Ground, X)>,
    right: Vec<(Ground, Y)>,
    combine: impl Fn(X, Y) -> Option<Z>,
) -> Vec<(Ground, Z)> {
    let cases = left.iter().flat_map(|x| right.iter().map(move |y| (x, y)));
    let both = |((f, x), (g, y)): (&(Ground, X), &(Ground, Y))| {
        Some((Ground::And(vec![f.clone(), g.clone()]), combine(*x, *y)?))
    };
    cases.filter_map(both).collect()
}
