//! Random descriptions, small enough to try every interpretation. Arguments and values often fall
//! outside their sorts, and divisors are often zero.

use crate::syntax::*;
use Category::{Action, Fluent, Rigid};
use cplus2asp::Language::{self, B, Bc, BcPlus, CPlus, Mvpf};
use fastrand::Rng;

pub const VARIABLES: [Variable; 4] =
    [("X", Sort::Num), ("y", Sort::Num), ("I", Sort::Bit), ("H", Sort::Hue)];
pub const CLOCKS: [Variable; 2] = [("S", Sort::Step), ("T", Sort::Astep)];

const MAX_INTERPRETATIONS: f64 = 600.0;

/// The categories of constant that a formula may mention.
type Pool = &'static [Category];
const STATE: Pool = &[Rigid, Fluent];
const ANY: Pool = &[Rigid, Fluent, Action];

struct Generator {
    random: Rng,
    language: Language,
    constants: Vec<Constant>,
}

pub fn description(seed: u64, language: Language, additive: bool) -> Description {
    let mut generator = Generator { random: Rng::with_seed(seed), language, constants: Vec::new() };
    let length = loop {
        let length = if language == Mvpf { 0 } else { generator.pick(&[1, 1, 1, 2, 2, 3]) };
        generator.declare(additive);
        let size = |c: &Constant| {
            (c.values().len() as f64).powi((c.arguments().len() * c.steps(length).len()) as i32)
        };
        if generator.constants.iter().map(size).product::<f64>() <= MAX_INTERPRETATIONS {
            break length;
        }
    };
    let mut laws = generator.causes_for_all();
    for _ in 0..generator.random.usize(1..5) {
        let law = if additive && generator.chance(70) { generator.adds() } else { generator.law() };
        let plain = matches!(law, Law::Noconcurrency);
        laws.push((law, (!plain && generator.chance(15)).then(|| generator.comparison(&[]))));
    }
    let items = if language == Mvpf { 0 } else { generator.pick(&[0, 1, 1, 2]) };
    let query = (0..items).map(|_| generator.item(length)).collect();
    let ccalc = generator.chance(30);
    Description { language, ccalc, constants: generator.constants, laws, query, length }
}

fn integer(number: i32) -> Term {
    Term::Object(Object::Integer(number))
}

fn binary(connective: &'static str, f: Formula, g: Formula) -> Formula {
    Formula::Binary(connective, Box::new(f), Box::new(g))
}

fn plus(term: Term, offset: i32) -> Term {
    let operator = if offset < 0 { "-" } else { "+" };
    if offset == 0 { term } else { Term::Operation(operator, vec![term, integer(offset.abs())]) }
}

impl Generator {
    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn constant(&mut self, accept: impl Fn(&Constant) -> bool) -> Option<Constant> {
        let options: Vec<_> = self.constants.iter().copied().filter(accept).collect();
        self.random.choice(options)
    }

    /// With steps, `c0` is a fluent that laws may change and `c1` a Boolean action.
    fn declare(&mut self, additive: bool) {
        use Kind::{AdditiveAction, AdditiveFluent, ExogenousAction};
        use Kind::{InertialFluent, SdFluent, SimpleFluent};
        let action = if matches!(self.language, B | Bc) { Kind::Action } else { ExogenousAction };
        let others: &[_] = match self.language {
            B => &[InertialFluent, InertialFluent, Kind::Action],
            Bc => &[InertialFluent, SimpleFluent, SdFluent, SdFluent, Kind::Action, Kind::Rigid],
            _ => &[
                InertialFluent,
                SimpleFluent,
                SdFluent,
                SdFluent,
                Kind::Action,
                Kind::Rigid,
                action,
            ],
        };
        self.constants.clear();
        for index in 0..self.random.usize(2..5).max(if additive { 3 } else { 0 }) {
            let mut kind = match index {
                _ if self.language == Mvpf => Kind::Rigid,
                0 => InertialFluent,
                1 => action,
                2 if additive => self.pick(&[AdditiveFluent, AdditiveFluent, AdditiveAction]),
                _ => self.pick(others),
            };
            let mut parameter = self.chance(30).then(|| self.pick(&[Sort::Bit, Sort::Hue]));
            let mut domain = match kind {
                AdditiveFluent | AdditiveAction => self.pick(&[Sort::Num, Sort::Num, Sort::Bit]),
                _ if self.language == B || index == 1 || self.chance(35) => Sort::Boolean,
                _ => self.pick(&[
                    Sort::Num,
                    Sort::Num,
                    Sort::Bit,
                    Sort::Bit,
                    Sort::Hue,
                    Sort::Single,
                ]),
            };
            if index > 1 && kind == ExogenousAction && self.constants[1].parameter.is_none() {
                (kind, parameter, domain) = (Kind::Attribute(1), None, Sort::Bit);
            }
            self.constants.push(Constant { index, kind, parameter, domain });
        }
    }

    /// Most constants get a default, or few descriptions would have a history.
    fn causes_for_all(&mut self) -> Vec<(Law, Option<Formula>)> {
        let mut laws = Vec::new();
        for constant in self.constants.clone() {
            let plain = [Kind::Rigid, Kind::SdFluent, Kind::SimpleFluent, Kind::Action];
            if !plain.contains(&constant.kind) || self.language == B || self.chance(10) {
                continue;
            }
            let variable = |sort| Term::Variable(VARIABLES[if sort == Sort::Bit { 2 } else { 3 }]);
            let reference = Reference(constant, constant.parameter.map(variable).map(Box::new));
            let mut head =
                Formula::Atom(reference.clone(), Term::Object(self.pick(&constant.values())));
            let mut form = "default";
            if self.language == Mvpf {
                (head, form) = (Formula::Choice(Box::new(head)), "<-");
            } else if self.chance(25) {
                laws.push((Law::Exogenous(reference, None), None));
                continue;
            }
            let category = constant.category();
            let law = Basic { form, head, category, body: None, ifcons: None, after: None };
            laws.push((Law::Basic(law), None));
        }
        laws
    }

    fn term(&mut self, sort: Sort, pool: Pool, depth: u32) -> Term {
        let alike = |other: Sort| match sort {
            Sort::Boolean => other == sort,
            _ => other != Sort::Boolean && other.is_numeric() == sort.is_numeric(),
        };
        let nests = depth > 0 && !matches!(self.language, B | Bc) && self.chance(30);
        if nests && let Some(c) = self.constant(|c| pool.contains(&c.category()) && alike(c.domain))
        {
            return Term::Constant(self.reference(c, pool, depth - 1));
        }
        if sort.is_numeric() && depth > 0 && self.chance(25) {
            let names =
                ["+", "+", "+", "-", "-", "*", "//", "mod", "rem", "min", "max", "gcd", "abs"];
            let name = self.pick(&names);
            let operands =
                (0..if name == "abs" { 1 } else { 2 }).map(|_| self.term(sort, pool, depth - 1));
            return Term::Operation(name, operands.collect());
        }
        match sort {
            Sort::Boolean => Term::Object(self.pick(&[TRUE, FALSE])),
            _ if self.chance(50) => Term::Object(self.pick(&sort.members(0))),
            _ if sort.is_numeric() => Term::Variable(self.pick(&VARIABLES[..3])),
            _ => Term::Variable(VARIABLES[3]),
        }
    }

    fn reference(&mut self, constant: Constant, pool: Pool, depth: u32) -> Reference {
        Reference(constant, constant.parameter.map(|sort| Box::new(self.term(sort, pool, depth))))
    }

    fn atom_of(&mut self, constant: Constant, pool: Pool) -> Formula {
        Formula::Atom(self.reference(constant, pool, 1), self.term(constant.domain, pool, 2))
    }

    fn comparison(&mut self, pool: Pool) -> Formula {
        let (sort, relations): (_, &[_]) = match self.chance(85) {
            true => (Sort::Num, &["=", "=", "\\=", "<", "=<", ">", ">="]),
            false => (Sort::Hue, &["=", "\\=", "@<"]),
        };
        let relation = self.pick(relations);
        // CCalc's `@<` compares the names of constants.
        let pool = if relation == "@<" { &[] } else { pool };
        let mut left = self.term(sort, pool, 3);
        // Elsewhere `/` is not exact: MVPF truncates it, and an ordering compares the fraction.
        if relation == "=" && sort == Sort::Num && self.language == CPlus && self.chance(20) {
            left = Term::Operation("/", vec![left, self.term(sort, pool, 1)]);
        }
        Formula::Compare(relation, left, self.term(sort, pool, 2))
    }

    fn not(&mut self, formula: Formula) -> Formula {
        Formula::Not(if self.language == CPlus { "-" } else { "not " }, Box::new(formula))
    }

    fn count(&mut self, inner: Formula) -> Formula {
        let low = self.chance(70).then(|| self.random.i32(0..3));
        let high = (low.is_none() || self.chance(30)).then(|| self.random.i32(1..3));
        Formula::Count(low, self.pick(&VARIABLES), Box::new(inner), high)
    }

    fn formula(&mut self, pool: Pool, depth: u32) -> Formula {
        if depth == 0 || self.chance(25) {
            return match self.constant(|constant| pool.contains(&constant.category())) {
                Some(constant) if self.language == B || self.chance(80) => {
                    self.atom_of(constant, pool)
                }
                _ if self.chance(5) => Formula::Truth(self.random.bool()),
                _ => self.comparison(pool),
            };
        }
        let inner = self.formula(pool, depth - 1);
        let connective = match self.random.u32(..20) {
            _ if matches!(self.language, B | Bc) => "&",
            0..3 => return self.not(inner),
            3..7 => {
                let (sign, variable) = (self.pick(&["/\\", "\\/"]), self.pick(&VARIABLES));
                return Formula::Quantified(sign, variable, Box::new(inner));
            }
            7..9 if self.language != CPlus => return self.count(inner),
            _ => self.pick(&["&", "&", "&", "++", "++", "->>", "->>", "<->"]),
        };
        binary(connective, inner, self.formula(pool, depth - 1))
    }

    fn optional(&mut self, percent: u32, pool: Pool) -> Option<Formula> {
        let depth = self.pick(&[0, 1, 1, 2, 3]);
        self.chance(percent).then(|| self.formula(pool, depth))
    }

    /// A head whose atoms have constants like this one.
    fn head(&mut self, like: Constant, depth: u32) -> Formula {
        let category = like.category();
        let pool: Pool = match category {
            Rigid => &[Rigid],
            Fluent => STATE,
            Action => &[Rigid, Action],
        };
        let constant = self.constant(|c| c.kind == like.kind).unwrap_or(like);
        if depth == 0 || self.chance(45) {
            return self.atom_of(constant, pool);
        }
        let nested = matches!(self.language, BcPlus | Mvpf);
        let inner = self.head(like, depth - 1);
        match self.random.u32(..if nested { 10 } else { 3 }) {
            0 if nested || self.language == CPlus => {
                let sign = if nested && self.chance(60) { "\\/" } else { "/\\" };
                Formula::Quantified(sign, self.pick(&VARIABLES), Box::new(inner))
            }
            0..3 => binary("&", inner, self.head(like, depth - 1)),
            3..6 => binary("++", inner, self.head(like, depth - 1)),
            6 => Formula::Choice(Box::new(self.atom_of(constant, pool))),
            7 => {
                let atom = self.atom_of(constant, &[]);
                self.count(atom)
            }
            8 if category != Action => binary("->>", self.formula(pool, 1), inner),
            _ => {
                let other = self.atom_of(constant, pool);
                binary("++", inner, self.not(other))
            }
        }
    }

    fn basic(&mut self, constant: Constant) -> Law {
        let category = constant.category();
        let default = self.chance(25);
        let form = match self.language {
            Mvpf => "<-",
            CPlus | Bc | BcPlus if default => "default",
            CPlus => "caused",
            _ => "",
        };
        let head = match form {
            "default" => self.atom_of(constant, &[]),
            _ => self.head(constant, if self.language == B { 0 } else { 2 }),
        };
        let pool = [&[Rigid], STATE, ANY][category as usize];
        let mut body = self.optional(85, pool);
        // A count that implies the head is the hardest kind of loop, and chance seldom builds one.
        if self.language == Mvpf && self.chance(15) {
            let counted = self.atom_of(constant, &[]);
            body = Some(binary("->>", self.count(counted), self.atom_of(constant, &[])));
        }
        let ifcons =
            self.optional(if form.is_empty() && self.language != B { 30 } else { 0 }, pool);
        let dynamic = category == Fluent && constant.kind != Kind::SdFluent && self.language != B;
        let after = self.optional(if dynamic { 45 } else { 0 }, ANY);
        Law::Basic(Basic { form, head, category, body, ifcons, after })
    }

    fn law(&mut self) -> Law {
        let additive = |c: &Constant| matches!(c.kind, Kind::AdditiveFluent | Kind::AdditiveAction);
        let given = |c: &Constant| c.category() == Action && c.kind != Kind::Action;
        let exogenous_actions = matches!(self.language, B | Bc);
        let caused = |c: &Constant| {
            !(additive(c) || given(c) || exogenous_actions && c.category() == Action)
        };
        // A law for an additive constant must agree with the sum.
        let summed = self.constant(additive).filter(|_| self.chance(50));
        let constant = summed.or_else(|| self.constant(caused)).unwrap();
        let (fluent, action) = (self.constants[0], self.constants[1]);
        let action = Formula::Atom(self.reference(action, &[], 1), Term::Object(TRUE));
        let keep = self.chance(30);
        match self.random.u32(..if self.language == B { 12 } else { 22 }) {
            _ if self.language == Mvpf => self.basic(constant),
            0..9 => self.basic(constant),
            9..12 => {
                let effect = self.head(fluent, u32::from(self.language == CPlus));
                let pool = if self.language == B { STATE } else { ANY };
                Law::Causes("causes", action, effect, self.optional(50, pool))
            }
            12 => {
                Law::Causes("may cause", action, self.atom_of(fluent, &[]), self.optional(50, ANY))
            }
            13 if constant.kind != Kind::Rigid => {
                Law::Exogenous(self.reference(constant, &[], 0), self.optional(80, STATE))
            }
            14 => {
                let simple = self.constant(|c| c.kind == Kind::SimpleFluent).unwrap_or(fluent);
                Law::Inertial(self.reference(simple, &[], 0), self.optional(80, STATE))
            }
            15 if self.language != CPlus || keep => Law::Rigid(self.reference(fluent, &[], 0)),
            15 => Law::Noconcurrency,
            16 | 17 => {
                let word = self.pick(&["constraint", "never"]);
                Law::Constraint(word, self.formula(STATE, 2), self.optional(50, ANY))
            }
            18 => Law::Always(self.formula(ANY, 2)),
            19 if self.language == CPlus && constant.kind != Kind::Rigid => {
                let clock = Term::Variable(CLOCKS[0]);
                let step =
                    if self.chance(50) { clock.clone() } else { integer(self.pick(&[0, 1])) };
                let step = plus(step, self.pick(&[0, 0, 1]));
                let head = Formula::At(step, Box::new(self.atom_of(constant, &[])));
                let step = if self.chance(50) { clock } else { Term::Maxstep };
                Law::Causal(head, Formula::At(step, Box::new(self.formula(STATE, 1))))
            }
            _ => Law::Nonexecutable(action, self.optional(90, ANY)),
        }
    }

    fn adds(&mut self) -> Law {
        let acts = |c: &Constant| c.category() == Action && c.domain == Sort::Boolean;
        let action = self.constant(acts).unwrap();
        let (action, target) =
            (self.reference(action, &[], 0), self.reference(self.constants[2], &[], 1));
        let amount = if self.chance(50) { integer(1) } else { self.term(Sort::Bit, ANY, 2) };
        Law::Adds(
            self.pick(&["increments", "decrements"]),
            action,
            target,
            amount,
            self.optional(40, ANY),
        )
    }

    /// A condition of the query, and the length that it needs.
    fn item(&mut self, length: u32) -> (Formula, u32) {
        let [state, transition] = CLOCKS.map(Term::Variable);
        let number = self.random.u32(0..=length);
        let mut at = |step, pool| {
            let atom = self.atom_of(self.constants[usize::from(pool == ANY)], &[]);
            let other = self.formula(pool, 1);
            let connective =
                if matches!(self.language, B | Bc) { "&" } else { self.pick(&["&", "++", "++"]) };
            Formula::At(
                step,
                Box::new(if self.chance(30) { atom } else { binary(connective, atom, other) }),
            )
        };
        let early =
            |step: &Term, lag| Formula::Compare("<", plus(step.clone(), lag), Term::Maxstep);
        let variable = Term::Variable(VARIABLES[0]);
        let mut options = vec![
            (at(integer(number as i32), STATE), number),
            (at(integer(number.min(length - 1) as i32), ANY), number.min(length - 1) + 1),
            (at(Term::Maxstep, STATE), 0),
            (at(Term::Maxstep, STATE), 0),
            (at(state.clone(), STATE), 0),
            (at(transition.clone(), ANY), 0),
            (binary("++", at(integer(0), STATE), at(Term::Maxstep, STATE)), 0),
            (binary("->>", at(transition.clone(), ANY), at(plus(transition.clone(), 1), STATE)), 0),
            (binary("->>", early(&state, 1), at(plus(state.clone(), 1), ANY)), 0),
            (binary("->>", early(&variable, 0), at(variable.clone(), ANY)), 0),
            (binary("->>", early(&integer(0), 0), at(plus(Term::Maxstep, -1), ANY)), 0),
            (binary("->>", early(&transition, 1), at(transition, STATE)), 0),
            (binary("->>", at(state.clone(), STATE), at(Term::Maxstep, STATE)), 0),
            (Formula::Quantified("\\/", CLOCKS[0], Box::new(at(state, STATE))), 0),
        ];
        let count = if matches!(self.language, B | Bc) { 6 } else { options.len() };
        options.swap_remove(self.random.usize(..count))
    }
}
