//! Explanations and causes of random Boolean descriptions, against brute force over all
//! interpretations. Each law has a line of its own, so a line and a step name an instance.

use crate::harness::Folder;
use crate::schema;
use fastrand::Rng;
use serde_json::Value;

/// Three fluents, then an action. A bit of an interpretation is `4 * step + constant`.
const NAMES: [&str; 4] = ["p", "q", "r", "a"];
const ACTION: usize = 3;

/// A bit and its value.
type Atom = (usize, bool);

struct Instance {
    line: usize,
    step: usize,
    head: Option<Atom>,
    /// Whether the head may hold, rather than must.
    optional: bool,
    body: Vec<Atom>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Demand {
    Instance(usize),
    Cause(usize),
}

struct Problem {
    lines: Vec<String>,
    instances: Vec<Instance>,
    length: usize,
    /// In BC+ a body must be derived; in C+ it only has to hold.
    is_bc: bool,
}

fn holds(model: u32, (bit, value): Atom) -> bool {
    (model >> bit & 1 == 1) == value
}

fn spell((bit, value): Atom) -> String {
    format!("{}{}", if value { "" } else { "-" }, NAMES[bit % 4])
}

fn at(step: usize, (constant, value): Atom) -> Atom {
    (4 * step + constant, value)
}

impl Problem {
    fn random(rng: &mut Rng) -> Self {
        let (length, is_bc) = (rng.usize(1..=2), rng.bool());
        let mut it = Self { lines: Vec::new(), instances: Vec::new(), length, is_bc };
        (0..4).for_each(|constant| it.declare(constant, rng));
        (0..rng.usize(2..8)).for_each(|_| it.law(rng));
        it.lines.push(format!(":- query label :: 1; maxstep :: {length}..{length}"));
        for _ in 0..rng.usize(1..4) {
            let step = rng.usize(0..=length);
            let (constant, value) = (rng.usize(0..if step < length { 4 } else { 3 }), rng.bool());
            it.lines.push(format!("; {step}: {}", spell((constant, value))));
            it.add(step, None, false, vec![at(step, (constant, !value))]);
        }
        it.lines.push(".".into());
        it
    }

    fn add(&mut self, step: usize, head: Option<Atom>, optional: bool, body: Vec<Atom>) {
        self.instances.push(Instance { line: self.lines.len(), step, head, optional, body });
    }

    fn declare(&mut self, constant: usize, rng: &mut Rng) {
        let kind = match (constant, rng.usize(0..8)) {
            (ACTION, _) => "exogenousAction",
            (2, 0..3) => "sdFluent",
            (2, 3) => "simpleFluent",
            _ => "inertialFluent",
        };
        self.lines.push(format!(":- constants {} :: {kind}.", NAMES[constant]));
        for (step, value) in (0..=self.length).flat_map(|step| [(step, false), (step, true)]) {
            let head = Some(at(step, (constant, value)));
            match (kind, step) {
                ("exogenousAction", _) if step < self.length => self.add(step, head, true, vec![]),
                ("inertialFluent" | "simpleFluent", 0) => self.add(0, head, true, vec![]),
                ("inertialFluent", _) => {
                    self.add(step, head, true, vec![at(step - 1, (constant, value))])
                }
                _ => {}
            }
        }
    }

    fn law(&mut self, rng: &mut Rng) {
        let (f, g) = ((rng.usize(0..3), rng.bool()), (rng.usize(0..3), rng.bool()));
        let form = rng.usize(0..7);
        // A statically determined fluent is no effect of an action.
        let f = if form < 2 { (f.0 % 2, f.1) } else { f };
        let [x, y] = [f, g].map(|(constant, value)| format!("{}={value}", NAMES[constant]));
        self.lines.push(match form {
            0 | 1 => format!("a causes {x} if {y}."),
            2 => format!("nonexecutable a if {y}."),
            3 => format!("constraint -({x} & {y})."),
            4 => format!("default {x}."),
            _ => format!("caused {x} if {y}."),
        });
        for t in 0..=self.length {
            let (f_now, g_now, acts) = (at(t, f), at(t, g), at(t, (ACTION, true)));
            match form {
                0..=2 if t == self.length => {}
                0 | 1 => self.add(t + 1, Some(at(t + 1, f)), false, vec![acts, g_now]),
                2 => self.add(t, None, false, vec![acts, g_now]),
                3 => self.add(t, None, false, vec![f_now, g_now]),
                4 => self.add(t, Some(f_now), true, vec![]),
                _ => self.add(t, Some(f_now), false, vec![g_now]),
            }
        }
    }

    /// The bits that the instances derive in `model`, starting from those that are `given`.
    fn derived(&self, instances: &[&Instance], model: u32, given: u32) -> u32 {
        let mut derived = given;
        loop {
            let before = derived;
            for instance in instances {
                let ready = |&atom: &Atom| {
                    holds(model, atom) && (!self.is_bc || derived >> atom.0 & 1 == 1)
                };
                let fires = |&head: &Atom| holds(model, head) && instance.body.iter().all(ready);
                derived |= instance.head.filter(fires).map_or(0, |(bit, _)| 1 << bit);
            }
            if derived == before {
                return derived;
            }
        }
    }

    fn bits(&self) -> usize {
        4 * self.length + 3
    }

    fn can_meet(&self, demands: &[Demand]) -> bool {
        let (mut needed, mut strict) = (0, Vec::new());
        for demand in demands {
            match *demand {
                Demand::Cause(bit) => needed |= 1 << bit,
                Demand::Instance(index) => strict.push(&self.instances[index]),
            }
        }
        let all: Vec<_> = self.instances.iter().collect();
        (0..1 << self.bits()).any(|model| {
            let is_met = |it: &&Instance| {
                it.optional
                    || it.head.is_some_and(|head| holds(model, head))
                    || !it.body.iter().all(|&atom| holds(model, atom))
            };
            strict.iter().all(is_met) && self.derived(&all, model, !needed) == u32::MAX
        })
    }

    fn demand(&self, reason: &Value) -> Demand {
        let [line, step] = ["line", "step"].map(|key| reason[key].as_u64().unwrap() as usize);
        if reason["kind"] == "cause" {
            return Demand::Cause(4 * step + line - 1);
        }
        let named = |it: &Instance| (it.line, it.step) == (line, step);
        Demand::Instance(self.instances.iter().position(named).unwrap())
    }

    fn check_conflict(&self, explanation: &Value) -> Result<(), String> {
        let reasons = explanation["reasons"].as_array().ok_or("no explanation")?;
        let demands: Vec<_> = reasons.iter().map(|reason| self.demand(reason)).collect();
        if self.can_meet(&demands) {
            return Err("the reasons do not conflict".into());
        }
        let without = |index: usize| [&demands[..index], &demands[index + 1..]].concat();
        match (0..demands.len()).find(|&index| !self.can_meet(&without(index))) {
            Some(index) => Err(format!("{} is not needed", reasons[index])),
            None => Ok(()),
        }
    }

    /// The named instances alone must derive the whole solution.
    fn check_causes(&self, solution: &Value, answers: &str) -> Result<(), String> {
        let value = |bit: usize| {
            let list = if bit % 4 == ACTION { "actions" } else { "states" };
            u32::from(solution[list][bit / 4][NAMES[bit % 4]] == true) << bit
        };
        let model = (0..self.bits()).map(value).sum();
        let mut named = Vec::new();
        for answer in answers.lines().filter_map(|line| line.strip_prefix("step ")) {
            let (step, rest) = answer.split_once(": ").unwrap();
            let line = rest.rsplit_once("(d:").unwrap().1.trim_end_matches(')');
            let is_named = |it: &&Instance| {
                (it.step.to_string(), it.line.to_string()) == (step.into(), line.into())
                    && it.head.is_some_and(|head| rest.starts_with(&format!("{} ", spell(head))))
                    && it.body.iter().chain(&it.head).all(|&atom| holds(model, atom))
            };
            named.push(self.instances.iter().find(is_named).ok_or(format!("false: {answer}"))?);
        }
        let is_founded = self.derived(&named, model, 0) == (1 << self.bits()) - 1;
        if is_founded { Ok(()) } else { Err("the causes are not well founded".into()) }
    }
}

#[test]
fn conflicts_are_minimal_and_causes_are_well_founded() {
    let mut unsolvable = 0;
    for seed in 0..300 {
        let problem = Problem::random(&mut Rng::with_seed(seed));
        let (text, language) = (problem.lines.join("\n"), if problem.is_bc { "bc+" } else { "c+" });
        let question = |bit: usize| format!("why {} at {}\n", NAMES[bit % 4], bit / 4);
        let questions: String = (0..problem.bits()).map(question).collect();
        let options = format!("d -l {language} --explain --format=json");
        let run = Folder::new().with("d", &text).pipe(&format!("query=1\n{questions}"), &options);
        let document = schema::document(run.out.lines().next().unwrap());

        let instances = (0..problem.instances.len()).map(Demand::Instance);
        let all: Vec<_> = instances.chain((0..problem.bits()).map(Demand::Cause)).collect();
        let checked = if problem.can_meet(&all) {
            problem.check_causes(&document["solutions"][0], &run.err)
        } else {
            unsolvable += 1;
            problem.check_conflict(&document["explanation"])
        };
        assert_eq!(checked, Ok(()), "seed {seed}, {language}\n{text}\n{run:?}");
    }
    assert!((60..240).contains(&unsolvable), "{unsolvable} have no solution");
}
