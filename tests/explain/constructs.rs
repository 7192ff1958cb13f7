//! On random descriptions with all constructs, a query that has no history by the definition gets
//! an explanation, and each value of a solution gets a cause.

use crate::harness::Folder;
use crate::{generate, meaning, schema};
use cplus2asp::Language;

fn agree(language: Language, name: &str, additive: bool) {
    let (mut explained, mut caused) = (0, 0);
    for seed in 0..60 {
        let description = generate::description(seed, language, additive);
        let (text, length) = (description.to_string(), description.length);
        let dialect = if description.ccalc { "ccalc" } else { "standard" };
        let label = if language == Language::Mvpf { "sat" } else { "q" };
        let folder = Folder::new().with("d", &text);
        let options = format!("d -l {name} --dialect={dialect}");
        let query = format!("maxstep={length}..{length}\nquery={label}\n");
        let histories = meaning::histories(&description, length);
        let Some(history) = histories.first() else {
            let run = folder.pipe(&query, &format!("{options} --explain --format=json"));
            let minimal = &schema::document(&run.out)["explanation"]["minimal"];
            assert_eq!(minimal, true, "seed {seed}\n{text}\n{run:?}");
            explained += 1;
            continue;
        };
        // A description without steps opens no shell.
        if language == Language::Mvpf {
            continue;
        }
        let question = |atom: &String| match atom.split('=').next().unwrap().split_once(':') {
            Some((step, constant)) => format!("why {constant} at {step}\n"),
            None => format!("why {}\n", atom.split('=').next().unwrap()),
        };
        let questions: String = history.iter().map(question).collect();
        let run = folder.pipe(&(query + &questions), &options);
        let answers = run.out.lines().filter(|line| line.contains(" (d:")).count();
        let is_whole = !run.err.contains("Error") && answers >= history.len();
        assert!(is_whole && !run.out.contains('#'), "seed {seed}\n{text}\n{run:?}");
        caused += 1;
    }
    let has_causes = caused > 3 || language == Language::Mvpf;
    assert!(explained > 3 && has_causes, "{explained} explained, {caused} with causes");
}

#[test]
fn c_plus() {
    agree(Language::CPlus, "c+", false);
}

#[test]
fn additive_constants() {
    agree(Language::CPlus, "c+", true);
}

#[test]
fn bc_plus() {
    agree(Language::BcPlus, "bc+", false);
}

#[test]
fn nested_formulas() {
    agree(Language::Mvpf, "mvpf", false);
}
