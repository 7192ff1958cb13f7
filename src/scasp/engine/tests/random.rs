//! Compares the answers for random programs with the brave consequences of their grounding.
//!
//! The domain of s(CASP) is infinite, so the grounding adds some values that no program names. Two
//! sizes are grounded, and a claim is judged only where both agree.
//!
//! `SCASP_SEEDS=0..20000` runs other programs, and prints how the queries have ended.

use super::text;
use crate::asp::ground::Grounder;
use crate::asp::script::Runtime;
use crate::base::budget::Budget;
use crate::base::module::Literal;
use crate::base::source::{Failure, Sources};
use crate::scasp::engine::{Rules, Search, Tuning};
use crate::scasp::parse::{self, parts};
use crate::scasp::syntax::{Answer, Term};
use crate::solve::Solver;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

const PREDICATES: [(&str, usize); 8] =
    [("r", 1), ("t", 2), ("s", 1), ("p", 0), ("u", 2), ("-r", 1), ("q", 0), ("-p", 0)];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];
const STRANGERS: [&str; 4] = ["k1", "k2", "k3", "k4"];
const MOST_ANSWERS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Each variable occurs in a positive literal.
    Safe,
    /// As `Safe`, with comparisons of values of which some are no numbers.
    Numeric,
    /// Variables may be free, and a rule negates only earlier predicates.
    Stratified,
    /// As `Stratified`, with comparisons. The variables of a head are free until the query's last goals.
    Constrained,
    Open,
}

const KINDS: [Kind; 6] =
    [Kind::Safe, Kind::Numeric, Kind::Stratified, Kind::Constrained, Kind::Open, Kind::Open];

impl Kind {
    fn has_numbers(self) -> bool {
        matches!(self, Self::Numeric | Self::Constrained)
    }

    fn is_stratified(self) -> bool {
        matches!(self, Self::Stratified | Self::Constrained)
    }
}

struct Generator {
    rng: Rng,
    kind: Kind,
    constants: &'static [&'static str],
    predicates: usize,
}

impl Generator {
    fn term(&mut self, variables: usize) -> &'static str {
        let is_variable = variables > 0 && self.rng.u8(..4) > 0;
        if is_variable {
            VARIABLES[self.rng.usize(..variables)]
        } else {
            self.constants[self.rng.usize(..self.constants.len())]
        }
    }

    fn atom(&mut self, predicate: usize, variables: usize) -> String {
        let (name, arity) = PREDICATES[predicate];
        let arguments: Vec<_> = (0..arity).map(|_| self.term(variables)).collect();
        if arity == 0 { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
    }

    /// A goal for a rule of the predicate `head`.
    fn goal(&mut self, head: usize, variables: usize) -> String {
        let (choice, highest) =
            (self.rng.u8(..12), if self.kind.is_stratified() { head } else { self.predicates });
        match choice {
            0 => format!("{} \\= {}", VARIABLES[0], self.term(variables)),
            1 if self.rng.bool() => format!("{} = {}", self.term(variables), self.term(variables)),
            2 | 3 if self.kind.has_numbers() => {
                let (sign, relation) = (
                    self.rng.choice(["", "not "]),
                    self.rng.choice(["#<", "#=", "#>=", "#<>", ">"]),
                );
                let other = self.rng.choice(["1", "2", "Y", "Y+1"]).unwrap();
                format!("{}X {} {other}", sign.unwrap(), relation.unwrap())
            }
            8.. if highest > 0 => {
                let predicate = self.rng.usize(..highest);
                format!("not {}", self.atom(predicate, variables))
            }
            _ => {
                let predicate = self.rng.usize(..(highest + 1).min(self.predicates));
                self.atom(predicate, variables)
            }
        }
    }

    /// Adds the goals that make the variables safe if the kind needs that, and shuffles all.
    fn finish(&mut self, head: &str, mut body: Vec<String>) -> Vec<String> {
        for variable in VARIABLES {
            let binds = |it: &String| {
                it.contains(variable) && !it.contains(' ') && self.kind != Kind::Constrained
            };
            let must_bind = matches!(self.kind, Kind::Safe | Kind::Numeric)
                || self.kind == Kind::Constrained && !head.contains(variable);
            let is_free =
                (head.to_owned() + &body.concat()).contains(variable) && !body.iter().any(binds);
            if is_free && (must_bind || self.rng.u8(..3) == 0) {
                body.push(format!("d({variable})"));
            }
        }
        self.rng.shuffle(&mut body);
        body
    }

    fn program(&mut self) -> Vec<(String, Vec<String>)> {
        let mut rules =
            Vec::from_iter(self.constants.iter().map(|it| (format!("d({it})"), Vec::new())));
        for predicate in 0..self.predicates {
            // Each predicate has a clause, so that a query may ask for it.
            let body = if self.rng.u8(..3) == 0 { Vec::new() } else { vec!["a = b".to_owned()] };
            rules.push((self.atom(predicate, 0), body));
        }
        for _ in 0..self.rng.u8(2..8) {
            let (predicate, variables) = (self.rng.usize(..self.predicates), self.rng.usize(1..=3));
            let is_denial = self.rng.u8(..10) == 0;
            let head =
                if is_denial { String::new() } else { self.atom(predicate, variables.min(2)) };
            let body = (0..self.rng.u8(1..4) + u8::from(is_denial))
                .map(|_| self.goal(predicate, variables))
                .collect();
            let body = self.finish(&head, body);
            rules.push((head, body));
        }
        if !self.kind.is_stratified() && self.rng.bool() {
            let [first, second] = [0, 2].map(|it| format!("{}(X)", PREDICATES[it].0));
            for (head, other) in [(&first, &second), (&second, &first)] {
                rules.push((head.clone(), self.finish(head, vec![format!("not {other}")])));
            }
        }
        self.rng.shuffle(&mut rules);
        rules
    }

    fn query(&mut self) -> Vec<String> {
        let variables = self.rng.usize(..3);
        let count = self.rng.usize(1..=2);
        let literal = |_| {
            let predicate = self.rng.usize(..self.predicates);
            format!(
                "{}{}",
                if self.rng.u8(..5) < 2 { "not " } else { "" },
                self.atom(predicate, variables)
            )
        };
        let goals = (0..count).map(literal).collect();
        match self.kind {
            Kind::Numeric => self.finish("", goals),
            Kind::Constrained => {
                [goals, VARIABLES[..variables].iter().map(|it| format!("d({it})")).collect()]
                    .concat()
            }
            _ => goals,
        }
    }
}

/// The grounding of a program over its constants and some strangers.
struct Grounding {
    atoms: BTreeMap<String, Option<Literal>>,
    solver: Solver,
}

impl Grounding {
    fn new(rules: &[(String, Vec<String>)], domain: &[&str]) -> Self {
        let mut program = format!("dom({}). num(-9..9).\n", domain.join(";"));
        for (number, (head, body)) in rules.iter().enumerate() {
            let mut goals = Vec::new();
            for (position, goal) in body.iter().enumerate() {
                let (sign, test) =
                    goal.strip_prefix("not ").map_or(("", &goal[..]), |it| ("not ", it));
                if !test.contains(['#', '>']) {
                    goals.push(goal.replace("\\=", "!="));
                    continue;
                }
                let (variables, numbers) =
                    if test.contains('Y') { ("X,Y", "num(X), num(Y)") } else { ("X", "num(X)") };
                let helper = format!("test{number}_{position}({variables})");
                program += &format!(
                    "{helper} :- {numbers}, {}.\n",
                    test.replace("#<>", "!=").replace('#', "")
                );
                goals.push(format!("{sign}{helper}"));
            }
            let used =
                VARIABLES.iter().filter(|&it| head.contains(it) || body.concat().contains(it));
            goals.extend(used.map(|it| format!("dom({it})")));
            program +=
                &format!("{head} :- {}.\n", [vec!["#true".to_owned()], goals].concat().join(", "));
        }
        let (mut sources, budget) = (Sources::default(), Budget::default());
        let file = sources.add("test.lp", &program);
        let program = crate::asp::parse(&mut sources, file).unwrap();
        let scripts = Runtime::start(&program, &Default::default(), &budget).unwrap();
        let mut grounder = Grounder::new(&program, Default::default(), Box::new(scripts)).unwrap();
        let mut solver = Solver::new(Default::default());
        solver
            .add(&grounder.ground(&[("base".into(), Vec::new())], &budget).unwrap(), &budget)
            .unwrap();
        Self {
            atoms: grounder
                .shown()
                .iter()
                .map(|it| (grounder.value(it.0).to_string(), it.1))
                .collect(),
            solver,
        }
    }

    /// Whether some stable model has all these ground literals.
    fn allows(&mut self, literals: &[String]) -> bool {
        let mut assumptions = Vec::new();
        for literal in literals {
            let (is_positive, atom) =
                literal.strip_prefix("not ").map_or((true, &literal[..]), |it| (false, it));
            match self.atoms.get(atom) {
                Some(&Some(open)) => {
                    assumptions.push(if is_positive { open } else { open.negated() })
                }
                known if known.is_some() != is_positive => return false,
                _ => {}
            }
        }
        self.solver.search(&assumptions).next(&Budget::default()).unwrap().is_some()
    }
}

/// If the answer covers these values of the query's variables, returns the literals of its model that
/// they make ground.
fn covers(answer: &Answer, values: &[&str]) -> Option<Vec<String>> {
    fn fill(term: &Term, known: &BTreeMap<u32, &str>) -> Term {
        let all = |terms: &[Term]| terms.iter().map(|it| fill(it, known)).collect();
        match term {
            Term::Variable(it) => known.get(it).map_or(term.clone(), |&it| Term::Atom(it.into())),
            Term::Compound(name, arguments) => Term::Compound(*name, all(arguments)),
            Term::List(items, tail) => Term::List(all(items), tail.clone()),
            _ => term.clone(),
        }
    }
    let mut known = BTreeMap::new();
    for (binding, &value) in answer.bindings.iter().zip(values) {
        match binding {
            &Term::Variable(it) => (*known.entry(it).or_insert(value) == value).then_some(())?,
            constant => (text(constant) == value).then_some(())?,
        }
    }
    let is_broken = |constraint: &Term| match parts(&fill(constraint, &known)) {
        Some(("\\=", [left, right])) => text(left) == text(right) && !text(left).contains('_'),
        _ => false,
    };
    let model =
        answer.model.iter().map(|it| text(&fill(it, &known))).filter(|it| !it.contains('_'));
    (!answer.constraints.iter().any(is_broken)).then(|| model.collect())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Complete,
    /// All answers were found, but the search could not be sure of that.
    Doubtful,
    /// Answers were lost, and the search has said that they may be.
    Lost,
    /// The search was cut off.
    Long,
}

#[derive(Clone)]
struct Case {
    kind: Kind,
    constants: &'static [&'static str],
    rules: Vec<(String, Vec<String>)>,
    goals: Vec<String>,
    tuning: Tuning,
}

impl Case {
    /// Writes goals, some in other words: as one of two alternatives, or as an empty `findall`.
    fn spelt(&self, head: &str, goals: &[String]) -> String {
        let spell = |(position, goal): (usize, &String)| {
            let is_last = position + 1 == goals.len();
            match goal.strip_prefix("not ").filter(|it| !it.contains(' ')) {
                Some(atom)
                    if is_last
                        && head.is_empty()
                        && self.kind == Kind::Safe
                        && goals.len() > 2
                        && !goals[..position].concat().contains("not") =>
                {
                    format!("findall(x, {atom}, [])")
                }
                // No goal is moved past a disjunction, so this one binds its variable late.
                _ if head == "?" && goal.starts_with("d(") || goal.len() + position == 12 => {
                    format!("(a = b ; {goal})")
                }
                _ => goal.clone(),
            }
        };
        Vec::from_iter(goals.iter().enumerate().map(spell)).join(", ")
    }

    fn program(&self) -> String {
        let line = |(head, body): &(String, Vec<String>)| match body.is_empty() {
            true => format!("{head}.\n"),
            false => format!("{head} :- {}.\n", self.spelt(head, body)),
        };
        format!(
            "{}?- {}.",
            self.rules.iter().map(line).collect::<String>(),
            self.spelt("?", &self.goals)
        )
    }

    fn groundings(&self) -> [Grounding; 2] {
        [3, 4]
            .map(|size| Grounding::new(&self.rules, &[self.constants, &STRANGERS[..size]].concat()))
    }

    fn check(&self, groundings: &mut [Grounding]) -> Result<End, String> {
        let mut sources = Sources::default();
        let file = sources.add("test.pl", &self.program());
        let source = parse::read(&mut sources, &[file]).unwrap();
        let (rules, query) = (Rules::new(&source.program).unwrap(), source.query.unwrap());
        // Shrinking may have taken the last clause of a predicate that the query asks for.
        let Ok(mut search) =
            Search::new(&rules, &query, self.rules.len().is_multiple_of(3), self.tuning)
        else {
            return Ok(End::Long);
        };
        let mut answers = Vec::new();
        let mut end = loop {
            match search.next(&Budget::default()) {
                Ok(Some(_)) if answers.len() == MOST_ANSWERS => break End::Long,
                Ok(Some(answer)) => answers.push(answer),
                Ok(None) => break if search.is_complete() { End::Complete } else { End::Doubtful },
                Err(Failure::Limit(_)) => break End::Long,
                Err(failure) => return Err(format!("{failure:?}")),
            }
        };
        let (domain, variables) = ([self.constants, &STRANGERS[..2]].concat(), &query.variables);
        for number in 0..domain.len().pow(variables.len() as u32) {
            let values = Vec::from_iter(
                (0..variables.len())
                    .map(|it| domain[number / domain.len().pow(it as u32) % domain.len()]),
            );
            let fill = |goal: &String| {
                variables
                    .iter()
                    .zip(&values)
                    .fold(goal.clone(), |goal, it| goal.replace(it.0.as_str(), it.1))
            };
            let instance: Vec<_> = self.goals.iter().map(fill).collect();
            let models: BTreeSet<_> =
                answers.iter().filter_map(|it| covers(it, &values)).take(6).collect();
            for literals in models.iter().map(|it| [&instance[..], it].concat()) {
                if !groundings.iter_mut().any(|it| it.allows(&literals)) {
                    return Err(format!("no model has {literals:?}"));
                }
            }
            if models.is_empty()
                && end != End::Long
                && groundings.iter_mut().all(|it| it.allows(&instance))
            {
                if end == End::Complete {
                    return Err(format!("{instance:?} is lost in silence"));
                }
                end = End::Lost;
            }
        }
        // Grounding decides a safe program, and the search itself a stratified one.
        let is_decidable =
            !matches!(self.kind, Kind::Open | Kind::Constrained) && self.tuning.patience.is_some();
        if is_decidable && matches!(end, End::Doubtful | End::Lost) {
            Err("the search is in doubt".into())
        } else {
            Ok(end)
        }
    }

    /// Drops rules for as long as the case still fails, and describes what is left.
    fn shrink(mut self, mut fault: String) -> String {
        for position in (0..self.rules.len()).rev() {
            let mut smaller = self.clone();
            smaller.rules.remove(position);
            if let Err(other) = smaller.check(&mut smaller.groundings()) {
                (self, fault) = (smaller, other);
            }
        }
        format!("{fault}, with {:?}:\n{}", self.tuning, self.program())
    }
}

#[test]
fn answers_are_the_brave_consequences_in_any_order_of_goals() {
    let seeds = std::env::var("SCASP_SEEDS").unwrap_or("0..200".into());
    let (first, last) = seeds.split_once("..").unwrap();
    let plain =
        Tuning { patience: None, checks_eagerly: false, jumps_back: false, most_steps: 20_000 };
    let usual = Tuning { patience: Some(2_000), checks_eagerly: true, jumps_back: true, ..plain };
    let (mut ends, mut faults) = (BTreeMap::<_, usize>::new(), Vec::new());
    for seed in first.parse::<u64>().unwrap()..last.parse().unwrap() {
        let (kind, mut rng) = (KINDS[seed as usize % KINDS.len()], Rng::with_seed(seed));
        let constants = if kind.has_numbers() {
            &["1", "2", "a"][..]
        } else {
            &["a", "b", "c"][..rng.usize(2..=3)]
        };
        let mut generator =
            Generator { predicates: rng.usize(3..=PREDICATES.len()), rng, kind, constants };
        let mut case =
            Case { kind, constants, rules: generator.program(), goals: Vec::new(), tuning: usual };
        let mut groundings = case.groundings();
        for tuning in [
            usual,
            usual,
            Tuning { patience: Some(0), ..usual },
            Tuning { patience: None, ..usual },
            plain,
        ] {
            (case.goals, case.tuning) = (generator.query(), tuning);
            match case.check(&mut groundings) {
                Ok(end) => {
                    *ends.entry((kind, end)).or_default() += usize::from(tuning.patience.is_some())
                }
                Err(fault) => faults.push(format!("seed {seed}: {}", case.clone().shrink(fault))),
            }
        }
    }
    println!("{ends:?}");
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults, such as\n{}",
        faults.len(),
        faults[..faults.len().min(6)].join("\n")
    );
    let complete: usize = ends.iter().filter(|it| it.0.1 == End::Complete).map(|it| it.1).sum();
    assert!(10 * complete >= 9 * ends.values().sum::<usize>(), "{ends:?}");
}
