//! What is compared. A new case is a line in a section, and a new peer is a section.

use std::fs::File;
use std::process::Command;

use crate::measure::field;
use crate::{Bench, Result, on_inputs, tools};

pub struct Section {
    pub title: &'static str,
    pub peer: &'static str,
    /// Each with its name and its arguments.
    pub cases: &'static [(&'static str, &'static str)],
    /// Our side and the peer's, from a case's arguments. What this runs itself is not timed.
    pub contenders: fn(&Bench, &str) -> Result<[Contender; 2]>,
}

pub struct Contender {
    pub command: Command,
    /// The answer in the end of the output, if it has one. Both sides must give the same text.
    pub answer: fn(&str) -> Option<String>,
}

pub const SECTIONS: &[Section] = &[
    Section {
        title: "Descriptions",
        peer: "clingo",
        cases: &[
            ("traffic, 4 cars", "traffic.cp cars=4 road=60"),
            ("traffic, 6 cars", "traffic.cp cars=6 road=70"),
            ("blocks with costs, 20", "blocks.cp blocks=20"),
            ("blocks with costs, 30", "blocks.cp blocks=30"),
            ("spacecraft, span 18", "spacecraft.cp span=18 fastest=5"),
            ("spacecraft, span 22", "spacecraft.cp span=22 fastest=6"),
            ("Hanoi, 5 disks", "hanoi.cp disks=5"),
            ("Hanoi, 6 disks", "hanoi.cp disks=6"),
            ("ferryman, 14 pairs", "ferryman.cp pairs=14 seats=4"),
            ("ferryman, 22 pairs", "ferryman.cp pairs=22 seats=4"),
        ],
        contenders: description,
    },
    Section {
        title: "Plain programs",
        peer: "clingo",
        cases: &[
            ("transitive closure (grounding)", "closure.lp -c n=800"),
            ("Latin square (grounding)", "latin.lp -c n=30"),
            ("Schur numbers (tight)", "schur.lp -c n=110 -c k=5"),
            ("pigeons (unsatisfiable)", "pigeons.lp -c n=9"),
            ("knight's tour (not tight)", "knight.lp -c n=40"),
            ("Golomb ruler (optimisation)", "golomb.lp -c n=9"),
        ],
        contenders: program,
    },
    Section {
        title: "Grounding alone",
        peer: "gringo",
        cases: &[
            ("transitive closure", "closure.lp -c n=800"),
            ("Latin square", "latin.lp -c n=30"),
            ("knight's tour", "knight.lp -c n=100"),
        ],
        contenders: grounding,
    },
    Section {
        title: "Real numbers",
        peer: "z3",
        cases: &[
            ("car", "../../../examples/car.aspmt"),
            (
                "car, constants times 10",
                "../../../examples/car.aspmt road=100 acceleration=30 top=40 time=40",
            ),
            (
                "car, constants times 100",
                "../../../examples/car.aspmt road=1000 acceleration=300 top=400 time=400",
            ),
        ],
        contenders: reals,
    },
    Section {
        title: "s(CASP) examples",
        peer: "clingo",
        cases: &[
            (
                "Yale, all plans under 300",
                "yale.pl all query=End#<300,kills(Plan,End) | shooting.lp -c end=300 0",
            ),
            ("Hanoi, 14 disks", "hanoi.pl query=hanoi(14,Steps) | recursion.lp -c n=14"),
            ("8 queens, all", "queens.pl all query=queens(8,Columns) | placements.lp -c n=8 0"),
            ("16 queens by denials", "board.pl | placements.lp -c n=16"),
            // As text, the verdict `No models` would go to standard error, which is not compared.
            ("9 pigeons in 8 holes", "holes.pl --format=json | holes.lp"),
        ],
        contenders: goal,
    },
];

/// clingo gets the rules that we export for the query `main`.
fn description(bench: &Bench, arguments: &str) -> Result<[Contender; 2]> {
    let ours = || bench.ours(&format!("{arguments} query=main"));
    let rules = bench.scratch.path().join("exported.lp");
    if !ours().arg("--to-pre-processor").stdout(File::create(&rules)?).status()?.success() {
        return Err("the export failed".into());
    }
    let mut clingo = tools::clingo();
    clingo.arg(rules);
    let ours = Contender { command: ours(), answer: history_length };
    Ok([ours, Contender { command: clingo, answer: plan_length }])
}

fn program(bench: &Bench, arguments: &str) -> Result<[Contender; 2]> {
    let commands = [bench.ours(arguments), on_inputs(tools::clingo(), arguments)];
    Ok(commands.map(|command| Contender { command, answer: verdict }))
}

fn grounding(bench: &Bench, arguments: &str) -> Result<[Contender; 2]> {
    let ours = bench.ours(&format!("{arguments} --to-grounder --ground-format=aspif"));
    let commands = [ours, on_inputs(tools::gringo(), arguments)];
    Ok(commands.map(|command| Contender { command, answer: whole_aspif }))
}

/// Z3 gets the script that we export, so the difference is our own share.
fn reals(bench: &Bench, arguments: &str) -> Result<[Contender; 2]> {
    let (script, mut z3) = (bench.scratch.path().join("exported.smt2"), tools::z3());
    if !bench
        .ours(arguments)
        .arg("--to-grounder")
        .stdout(File::create(&script)?)
        .status()?
        .success()
    {
        return Err("the export failed".into());
    }
    let mut ours = bench.ours(arguments);
    ours.arg("--smt-solver").arg(z3.get_program());
    ours.envs(z3.get_envs().filter_map(|(name, value)| Some((name, value?))));
    z3.arg(script);
    let answer = |output: &str| (output.trim() == "sat").then(|| "satisfiable".to_owned());
    Ok([Contender { command: ours, answer: verdict }, Contender { command: z3, answer }])
}

/// clingo gets a finite program with the same answers, whose arguments follow the `|`.
fn goal(bench: &Bench, arguments: &str) -> Result<[Contender; 2]> {
    let (ours, finite) = arguments.split_once('|').ok_or("the finite program is missing")?;
    let commands = [bench.ours(ours), on_inputs(tools::clingo(), finite)];
    Ok(commands.map(|command| Contender { command, answer: steps_or_answers }))
}

/// The number of steps if one is shown, or else the number of the last answer.
fn steps_or_answers(output: &str) -> Option<String> {
    let after = |labels: [&str; 2]| {
        let (_, rest) = labels.iter().find_map(|label| output.rsplit_once(label))?;
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok()
    };
    let steps = after(["Steps = ", "steps("]).map(|steps| format!("{steps} steps"));
    let answers = || match after(["Answer ", "Answer: "])? {
        1 => Some("1 answer".into()),
        count => Some(format!("{count} answers")),
    };
    steps.or_else(answers).or_else(|| output.contains("UNSATISFIABLE").then(|| "no answer".into()))
}

fn verdict(output: &str) -> Option<String> {
    output.lines().find_map(|line| match line {
        "SATISFIABLE" | "UNSATISFIABLE" => Some(line.to_lowercase()),
        "OPTIMUM FOUND" => Some(format!("optimum {}", field(output, "Optimization ")?)),
        _ => None,
    })
}

/// The number of the last state that we print.
pub fn history_length(output: &str) -> Option<String> {
    let number = |line: &str| line.trim_start().split_once(':')?.0.parse::<u32>().ok();
    let length = output.lines().rev().find_map(number)?;
    (verdict(output)? == "satisfiable").then(|| format!("{length} steps"))
}

/// clingo's first call tries length 0.
fn plan_length(output: &str) -> Option<String> {
    let length = field(output, "Calls")?.parse::<u32>().ok()?.checked_sub(1)?;
    (verdict(output)? == "satisfiable").then(|| format!("{length} steps"))
}

/// Two grounders need not write the same rules, so only the mark that ends them is checked.
fn whole_aspif(output: &str) -> Option<String> {
    output.ends_with("\n0\n").then(|| "aspif".to_owned())
}
