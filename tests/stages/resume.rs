//! A resumed run has the solutions of a direct one.

use crate::harness::{CASES, Folder, STAGES};

#[test]
fn every_stage_resumes_where_the_one_before_stopped() {
    let folder = Folder::new();
    // Nothing but the staged text is there to read.
    let elsewhere = Folder::new();
    std::fs::remove_file(elsewhere.path("part.lp")).unwrap();
    for case in CASES {
        let direct = folder.run(&format!("{case} all")).histories();
        assert_eq!(direct.is_empty(), case.ends_with("never") || case.ends_with("cycle"), "{case}");
        let pairs = STAGES.windows(2).map(|pair| (pair[0], pair[1], "text"));
        for (to, from, format) in pairs.chain([("grounder", "solver", "aspif")]) {
            let staged = folder.export(&format!("{case} all --to-{to} --ground-format={format}"));
            let resumed = elsewhere.pipe(&staged, &format!("- all --from-{from}"));
            assert_eq!(resumed.histories(), direct, "{case} from the {from}, {format}");
        }
    }
}

#[test]
fn every_pair_of_first_and_last_stage_works_through_files() {
    let folder = Folder::new();
    let direct = folder.run("odd query=first all").histories();
    for (index, stage) in STAGES[..4].iter().enumerate() {
        let staged = folder.export(&format!("odd query=first all --to-{stage}"));
        folder.write("input", &staged);
        for last in index + 1..4 {
            let (first, next) = (STAGES[index + 1], STAGES[last + 1]);
            let output = folder.export(&format!("input all --from-{first} --to-{}", STAGES[last]));
            assert_eq!(folder.pipe(&output, &format!("- all --from-{next}")).histories(), direct);
        }
    }
}

#[test]
fn single_stages_chain_under_both_spellings() {
    let folder = Folder::new();
    let direct = folder.run("lamp query=open all").histories();
    let long = STAGES.map(|stage| format!("--just-{stage}"));
    let short = ["trans", "pre", "gr", "so", "post"].map(|stage| format!("-just{stage}"));
    for flags in [long, short] {
        let first = folder.export(&format!("lamp query=open {}", flags[0]));
        let step =
            |text: String, flag: &String| folder.pipe(&text, &format!("- all {flag}")).output();
        assert_eq!(crate::harness::histories(&flags[1..].iter().fold(first, step)), direct);
    }
    let ground = folder.export("lamp query=open -fromtrans -togr");
    for flag in ["-fromgr", "-fromso"] {
        assert_eq!(folder.pipe(&ground, &format!("- all {flag} -topost")).histories(), direct);
    }
}

#[test]
fn an_export_answers_any_query_with_any_bounds() {
    let folder = Folder::new();
    for (to, from) in [("translator", "pre-processor"), ("pre-processor", "grounder")] {
        for chosen in ["", "query=never", "query=open"] {
            let staged = folder.export(&format!("lamp {chosen} --to-{to}"));
            for request in
                ["on", "on maxstep=0", "open maxstep=0..4", "states", "on -m static-auto"]
            {
                let resumed = folder.pipe(&staged, &format!("- --from-{from} all query={request}"));
                let direct = folder.run(&format!("lamp all query={request}"));
                assert_eq!(resumed.histories(), direct.histories(), "{chosen}, then {request}");
            }
        }
    }
}

#[test]
fn printed_formulas_are_read_back_as_they_were() {
    let folder = Folder::new();
    let bundled = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/queries")).unwrap();
    let bundled = bundled.flatten().map(|entry| entry.file_name().into_string().unwrap());
    let rules = |text: String| -> Vec<String> {
        text.lines().filter(|line| !line.starts_with("% ")).map(str::to_owned).collect()
    };
    for name in bundled.chain(["scripted".to_owned()]) {
        let formulas = folder.export(&format!("{name} --to-translator"));
        // Reals become SMT-LIB, with no rules in between.
        if formulas.lines().any(|line| line == "smt.") {
            let options = "query=transitions minstep=1 --to-grounder";
            let resumed = folder.pipe(&formulas, &format!("- --from-pre-processor {options}"));
            assert_eq!(resumed.output(), folder.export(&format!("{name} {options}")), "{name}");
            continue;
        }
        let code = |text| rules(text).into_iter().filter(|line| !line.is_empty() && line != "%");
        let resumed: Vec<_> =
            code(folder.pipe(&formulas, "- --just-pre-processor").output()).collect();
        let direct: Vec<_> = code(folder.export(&format!("{name} --to-pre-processor"))).collect();
        assert_eq!(resumed, direct, "{name}");
    }
}

#[test]
fn aspmt_programs_resume_from_their_formulas() {
    let folder = Folder::new();
    for name in ["car.aspmt", "bucket.aspmt", "spacecraft.aspmt", "circles.aspmt"] {
        let formulas = folder.export(&format!("{name} --to-translator"));
        let resumed = folder.pipe(&formulas, "- --from-pre-processor --to-grounder").output();
        assert!(resumed.ends_with("(check-sat)\n"), "{name}: {resumed}");
        assert_eq!(resumed, folder.export(&format!("{name} --to-grounder")), "{name}");
    }
}

#[test]
fn edits_take_effect() {
    let folder = Folder::new();
    let edits = [
        ("translator", "pre-processor", "constraint in transitions: $false <- flip[t-1]=true."),
        ("pre-processor", "grounder", "#program step(t). :- c_a_0_flip(o_true,t-1)."),
        ("pre-processor", "grounder", ":- c_f_0_lit(o_false,0)."),
        ("grounder", "solver", ":- c_a_0_flip(o_true,0)."),
    ];
    for (to, from, edit) in edits {
        let edited = folder.export(&format!("lamp query=on --to-{to}")) + edit;
        assert!(folder.pipe(&edited, &format!("- --from-{from}")).histories().is_empty(), "{edit}");
    }
}

#[test]
fn files_of_version_1_still_open() {
    let folder = Folder::new();
    let files = [
        ("v1.formulas", "pre-processor"),
        ("v1.rules", "grounder"),
        ("v1.ground", "solver"),
        ("v1.aspif", "solver"),
        ("v1.answers", "post-processor"),
    ];
    for (file, from) in files {
        let histories = folder.run(&format!("{file} --from-{from} all")).histories();
        assert_eq!(histories, ["\t0:\n\tACTIONS:  flip\n\t1:  lit"], "{file}");
    }
}

#[test]
fn the_post_processor_has_the_options_of_as2transition() {
    let folder = Folder::new();
    let styles = [
        ("--negated", "\t0:  -lit\n\tACTIONS:  flip\n\t1:  lit"),
        ("--all", "\t0:  lit=false\n\tACTIONS:  flip\n\t1:  lit"),
        ("--line", "\t0:\n\tACTIONS:\n\t\tflip\n\t1:\n\t\tlit"),
        ("--format=raw", "\t0:\n\tACTIONS:  c_a_0_flip(o_true,0)\n\t1:  c_f_0_lit(o_true,1)"),
    ];
    for (option, expected) in styles {
        for input in ["lamp query=on", "v1.answers --from-post-processor"] {
            let run = folder.run(&format!("{input} --post-processor-opts={option}"));
            assert_eq!(run.histories(), [expected]);
        }
    }
}
