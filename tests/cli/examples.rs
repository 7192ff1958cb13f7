//! The bundled examples, against answers that are known from elsewhere.

use crate::harness::{Folder, Run, run};
use crate::tools;
use std::path::Path;

fn plans(arguments: &str) -> Vec<String> {
    let mut plans: Vec<_> =
        run(arguments).solutions().iter().map(|s| s.actions.join(", ")).collect();
    plans.sort();
    plans
}

#[test]
fn every_bundled_problem_loads_cleanly_and_both_modes_agree_on_its_queries() {
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("queries")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let listing = run(&name);
        assert_eq!(listing.err, format!("Note: using the bundled example `queries/{name}`\n"));
        let own = listing
            .out
            .lines()
            .filter(|line| line.starts_with("  ") && !line.ends_with("(built in)"));
        for label in own.filter_map(|line| line.split_whitespace().next()) {
            let solve = |mode| {
                let arguments = format!("{name} query={label} all --mode={mode}");
                let folder = Folder::new();
                let mut command = folder.command(&arguments);
                let output = command.arg("--smt-solver").arg(tools::newer_z3()).output().unwrap();
                Run::from(output).solutions()
            };
            assert_eq!(solve("incremental"), solve("static-auto"), "{name} {label}");
        }
    }
}

#[test]
fn blocks_have_as_many_states_as_there_are_sets_of_towers() {
    // The sum of the Lah numbers L(4,k): 24 + 36 + 12 + 1.
    assert_eq!(run("bw-test query=states all").shape(), (0, 73));
}

#[test]
fn two_towers_turn_over_in_any_interleaving() {
    // Each tower takes two moves in a fixed order, and two such pairs merge in C(4,2) ways.
    assert_eq!(run("bw-test query=simple all").shape(), (4, 6));
    assert_eq!(run("bw-test query=cycle").solutions(), []);
}

#[test]
fn sussmans_anomaly_takes_three_moves() {
    let expected = ["put(c,d), put(b,c), put(a,b)", "put(c,table), put(b,c), put(a,b)"];
    assert_eq!(plans("bw-test query=sussman all"), expected);
}

#[test]
fn the_monkey_has_one_shortest_plan_and_one_past() {
    assert_eq!(plans("monkey-test query=plan all"), ["go(window), shove(middle), mount, grab"]);
    let past = run("monkey-test query=past all").solutions();
    assert!(past.len() == 1 && past[0].states[0].contains("position(crate)=middle"), "{past:?}");
}

#[test]
fn the_gun_stays_loaded() {
    let states = |query| {
        let solutions = run(&format!("yale-test query={query} all")).solutions();
        solutions.into_iter().map(|solution| solution.states).collect::<Vec<_>>()
    };
    assert_eq!(states("predict"), [["alive", "alive loaded", "alive loaded", ""]]);
    assert_eq!(states("mystery"), [["alive loaded", "alive loaded", ""]]);
    assert!(states("miracle").is_empty());
}

fn tower(disks: u32, from: &str, to: &str, spare: &str) -> Vec<String> {
    let Some(rest) = disks.checked_sub(1) else { return Vec::new() };
    let largest = vec![format!("shift({disks},{to})")];
    [tower(rest, from, spare, to), largest, tower(rest, spare, to, from)].concat()
}

#[test]
fn hanoi_is_solved_by_the_recursive_plan() {
    for disks in 1..=4 {
        let expected = tower(disks, "left", "right", "centre").join(", ");
        assert_eq!(plans(&format!("hanoi-test query=move disks={disks} all")), [expected]);
    }
}

#[test]
fn the_ferryman_takes_the_wolf_or_the_cabbage_second() {
    let plan = |second, third| {
        let goat = "carry(goat) row";
        format!("{goat}, row, carry({second}) row, {goat}, carry({third}) row, row, {goat}")
    };
    let expected = [plan("cabbage", "wolf"), plan("wolf", "cabbage")];
    assert_eq!(plans("ferryman-test query=cross all"), expected);
}

#[test]
fn a_users_problem_can_include_a_bundled_domain() {
    let problem = ":- include 'bw'. :- objects x, y, z :: block.";
    let run = Folder::new().with("three", problem).run("three query=states all");
    assert_eq!(run.shape(), (0, 13));
    assert!(run.err.starts_with("Note: using the bundled example `examples/bw`"), "{run:?}");
}

#[test]
fn a_ring_of_pipes_does_not_keep_itself_wet() {
    let drained = run("pipes-test query=drain all").solutions();
    assert!(drained.len() == 1 && drained[0].states[1] == "wet(well)", "{drained:?}");
    assert_eq!(run("pipes-test query=water all").shape(), (3, 3 * 2));
}

#[test]
fn a_rota_splits_three_people_into_a_pair_and_one() {
    // Three pairs, each on the first or on the second day.
    assert_eq!(run("rota-test query=fair all").shape(), (2, 3 * 2));
    assert_eq!(run("rota-test query=rush").solutions(), []);
}

#[test]
fn the_suitcase_opens_but_does_not_shut() {
    let expected = ["flip(left), flip(right)", "flip(right), flip(left)"];
    assert_eq!(plans("suitcase-test query=open all"), expected);
    assert_eq!(run("suitcase-test query=shut").solutions(), []);
}

#[test]
fn a_ring_has_as_many_colourings_as_its_chromatic_polynomial_says() {
    for size in 3..=6 {
        let count = run(&format!("colouring-test size={size} all")).solutions().len();
        assert_eq!(count as i32, 2i32.pow(size) + 2 * (-1i32).pow(size));
    }
}

#[test]
fn the_taps_add_up() {
    assert_eq!(plans("tank-test query=six all"), ["bail pour(large) pour(small)"]);
    assert_eq!(plans("tank-test query=brim all"), ["bail pour(small)"]);
}

#[test]
fn the_courier_rides_out_empty_and_then_to_and_fro() {
    let expected = [
        "goal=farm ride, goal=mill ride taking(grain), goal=farm ride taking(flour)",
        "goal=mill ride, goal=farm ride taking(flour), goal=mill ride taking(grain)",
    ];
    assert_eq!(plans("courier-test query=swap all"), expected);
}

#[test]
fn a_car_that_stalls_lacks_charge_or_fuel() {
    let explanations = run("car-test query=why all").solutions();
    let first: Vec<_> = explanations.iter().map(|solution| &solution.states[0]).collect();
    assert_eq!(first, ["", "charged", "fuelled"]);
    assert_eq!(plans("car-test query=repair all"), ["charge, start"]);
}
