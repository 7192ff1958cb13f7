//! Real clingo and clasp solve the exports, and we read what they print.

use crate::harness::{CASES, Folder};
use crate::tools::{clasp, clingo, gringo, newer_clingo};
use std::process::Command;

fn agrees(solver: fn() -> Command, export: &str, skip: impl Fn(&str) -> bool) {
    let folder = Folder::new();
    for case in CASES.into_iter().filter(|case| !skip(case)) {
        folder.write("export", &folder.export(&format!("{case} {export}")));
        let solved = folder.tool(solver(), "", "export 0");
        assert!(matches!(solved.status, 20 | 30), "{case}: {solved:?}");
        let histories = folder.pipe(&solved.out, "- --from-post-processor").histories();
        assert_eq!(histories, folder.run(&format!("{case} all")).histories(), "{case}");
    }
}

#[test]
fn clingo_solves_the_rules_incrementally() {
    agrees(clingo, "--to-pre-processor", |_| false);
}

#[test]
fn a_newer_clingo_solves_the_rules_that_need_no_lua() {
    agrees(newer_clingo, "--to-pre-processor", |case| case.starts_with("scripted"));
}

#[test]
fn clingo_solves_the_ground_rules() {
    agrees(clingo, "--to-grounder", |_| false);
    agrees(newer_clingo, "--to-grounder", |_| false);
}

#[test]
fn clasp_solves_the_aspif() {
    agrees(clasp, "--to-grounder --ground-format=aspif", |_| false);
}

#[test]
fn we_solve_the_aspif_of_gringo() {
    let folder = Folder::new();
    let ground = folder.export("bw-test query=simple --to-grounder");
    let aspif = folder.tool(gringo(), &ground, "").output();
    let direct = folder.run("bw-test query=simple all").histories();
    assert_eq!(folder.pipe(&aspif, "- --from-solver all").histories(), direct);
}

#[test]
fn each_group_of_rules_is_headed_by_its_law() {
    let rules = Folder::new().export("lamp query=on --to-pre-processor");
    let (_, group) = rules.split_once("\n% lamp:2: flip causes lit if -lit").unwrap();
    assert!(group.lines().nth(1).unwrap().starts_with("c_f_0_lit(o_true,t) :- "), "{rules}");
    let parts: Vec<_> = rules.lines().filter(|line| line.starts_with("#program")).collect();
    assert!(parts.windows(2).all(|pair| pair[0] != pair[1]), "{parts:?}");
}
