//! The HTML page, in headless Chromium.

use crate::{ODD_QUERY, document, odd_names, run, tools};
use serde_json::{Value, json};

/// What `probe.js` sees at first and after each gesture.
fn views_with(page: &str, gestures: Value, flags: &[&str]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    let (path, probe) = (folder.path().join("page.html"), include_str!("probe.js"));
    let gestures = format!("<div id=gestures hidden>{gestures}</div>");
    std::fs::write(&path, format!("{page}{gestures}<script type=module>{probe}</script>")).unwrap();
    let mut browser = tools::chromium(&folder.path().join("profile"));
    let output = browser.args(flags).arg("--dump-dom").arg(&path).output().unwrap();
    let dump = String::from_utf8_lossy(&output.stdout);
    let bytes = dump.split(['<', '>']).find(|part| part.starts_with("91,"));
    let bytes = bytes.unwrap_or_else(|| panic!("the probe did not finish: {output:?}"));
    let bytes: Vec<u8> = bytes.split(',').map(|byte| byte.parse().unwrap()).collect();
    serde_json::from_slice(&bytes).unwrap()
}

fn views(arguments: &str, gestures: Value) -> Vec<Value> {
    views_with(&document(&format!("{arguments} --format=html")), gestures, &[])
}

#[test]
fn changes_are_highlighted_and_rows_are_filtered() {
    let gestures = json!([["filter", "FRE"], ["filter", "idle cou"], ["changing", null]]);
    let views = views("counter query=up", gestures);
    let count = ["count", "0", "1*", "2*"];
    let (fresh, idle) = (["fresh", "true", "false*", "false"], ["idle", "true", "true", "true"]);
    let rows: Value = views.iter().map(|view| view["rows"].clone()).collect();
    assert_eq!(rows, json!([[count, fresh, idle], [fresh], [count, idle], [count]]));
    assert_eq!(views[0]["actions"], json!([["add"], ["add"]]));
    assert_eq!(views[0]["between"], true);
    assert_eq!(views[0]["plots"], json!(["M0.5,1L1.5,0.5L2.5,0"]));
    assert_eq!(views[1]["plots"], json!([]));
}

#[test]
fn the_switch_shows_each_solution_and_keeps_the_filter() {
    let gestures = json!([
        ["filter", "wolf"],
        ["next", null],
        ["next", null],
        ["previous", null],
        ["solution", "Solution 2 of 2"]
    ]);
    let views = views("ferryman-test query=cross all", gestures);
    let (first, second) = (&views[1], &views[2]);
    assert!(first["actions"] != second["actions"] && first["rows"] != second["rows"]);
    assert_eq!([&views[3], &views[4], &views[5]], [second, first, second]);
    assert!(second["rows"].as_array().unwrap().iter().all(|row| row.to_string().contains("wolf")));
}

#[test]
fn names_stay_text() {
    let views = views(ODD_QUERY, vec![json!(["next", null]); 7].into());
    assert_eq!(views[0]["heading"], "Query </title><i>&\": all 8 solutions");
    assert_eq!(views[0]["scripts"], 3);
    for name in odd_names() {
        let view = views.iter().find(|view| view["actions"] == json!([[format!("go({name})")]]));
        let rows = view.expect(&name)["rows"].as_array().unwrap();
        assert_eq!(rows[0][2].as_str().unwrap().trim_end_matches('*'), name);
        assert!(rows.iter().any(|row| row[0] == format!("is({name})")));
    }
}

#[test]
fn a_long_history_scrolls_also_in_the_dark() {
    let page = document("counter query=up maxstep=200..200 --format=html");
    let view = &views_with(&page, json!([]), &["--blink-settings=preferredColorScheme=0"])[0];
    assert_eq!(view["rows"][0][201], "200*");
    assert_eq!([&view["scrolls"], &view["clipped"], &view["between"]], [true, false, true]);
    assert_eq!(view["paper"], "rgb(20, 24, 31)");
}

#[test]
fn decimals_are_plotted_and_other_values_leave_gaps() {
    let page = document("counter query=up maxstep=3..3 --format=html");
    let page = page.replace(r#"["0","1","2","3"]"#, r#"["-0.5","none","1.5","0.50"]"#);
    assert_eq!(views_with(&page, json!([]), &[])[0]["plots"], json!(["M0.5,1M2.5,0L3.5,0.5"]));
}

#[test]
fn a_page_says_when_it_has_no_solution_or_not_all() {
    let none = &views("yale-test query=miracle", json!([]))[0];
    assert_eq!(
        [&none["heading"], &none["rows"]],
        [&json!("Query miracle: no solution"), &json!([])]
    );
    let many = run("switches query=transitions all --format=html");
    assert!(many.status == 0 && many.err.contains("only the first 200"), "{}", many.err);
    let view = &views_with(&many.out, json!([]), &[])[0];
    assert_eq!(view["heading"], "Query transitions: the first 200 solutions");
    assert_eq!(view["choices"], 200);
}
