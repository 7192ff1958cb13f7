//! Programs of s(CASP) on the real binary. The answers are known from elsewhere: by hand, or from
//! a direct computation here.

use crate::harness::{Folder, Run, run};
use crate::schema;
use insta::assert_snapshot;
use serde_json::{Value, json};

const BIRDS: &str = "\
flies(X) :- bird(X), not heavy(X).
bird(tit). bird(emu).
heavy(emu).
#pred flies(X) :: '@(X:bird) can   fly'.
#pred heavy(X) :: '@(X) is heavy'.
?- flies(X).
";

fn program(text: &str, arguments: &str) -> Run {
    Folder::new().with("main.pl", text).run(&format!("main.pl {arguments}"))
}

#[track_caller]
fn answers(run: &Run) -> Vec<Value> {
    assert_eq!(run.status, 0, "{run:?}");
    schema::document(&run.out)["answers"].as_array().unwrap().clone()
}

/// The values of a variable in all answers, sorted.
#[track_caller]
fn values(run: &Run, variable: &str) -> Vec<String> {
    let value = |answer: &Value| answer["bindings"][variable].as_str().unwrap().to_owned();
    let mut values: Vec<_> = answers(run).iter().map(value).collect();
    values.sort();
    values
}

/// What follows the title of the first answer.
fn first_answer(run: &Run) -> &str {
    run.out.split("―\n").nth(2).unwrap_or_else(|| panic!("{run:?}"))
}

#[test]
fn six_plans_kill_the_turkey() {
    let run = run("yale.pl all --format=json");
    assert_eq!(values(&run, "End"), ["55", "66", "80", "91", "91", "96"]);
    assert!(values(&run, "Plan").contains(&"[load,wait,shoot,load,shoot]".into()));
}

#[test]
fn higher_streams_overrule_lower_ones() {
    let claims = values(&run("streams.pl all --format=json"), "Claim");
    assert_eq!(claims, ["open(gate)", "shut(A|{A∉[gate,hatch]})", "shut(hatch)"]);
}

#[test]
fn the_length_of_a_tour_is_an_interval() {
    let lengths = values(&run("salesman.pl all --format=json"), "Length");
    assert_eq!(lengths, ["35/2", "Length|{Length#>13,Length#=<31/2}"]);
    let rounded = values(&run("salesman all --format=json -r 2"), "Length");
    assert_eq!(rounded[0], "17.50");
}

#[test]
fn the_model_of_hanoi_is_a_legal_plan() {
    let answers = answers(&run("hanoi.pl --query=hanoi(5,Steps) --format=json"));
    assert_eq!(answers[0]["bindings"], json!({"Steps": "31"}));
    let mut pegs = [vec![5, 4, 3, 2, 1], Vec::new(), Vec::new()];
    let peg = |name| ["left", "middle", "right"].iter().position(|&it| it == name).unwrap();
    for literal in answers[0]["model"].as_array().unwrap() {
        let parts: Vec<_> = literal.as_str().unwrap().split([',', ')']).collect();
        let disk = pegs[peg(parts[1])].pop().unwrap();
        assert!(pegs[peg(parts[2])].last().is_none_or(|&below| below > disk));
        pegs[peg(parts[2])].push(disk);
    }
    assert_eq!(pegs[2], [5, 4, 3, 2, 1]);
}

#[test]
fn six_queens_have_four_places() {
    let boards = ["[2,4,6,1,3,5]", "[3,6,2,5,1,4]", "[4,1,5,2,6,3]", "[5,3,1,6,4,2]"];
    assert_eq!(values(&run("queens.pl -s0 --format=json"), "Columns"), boards);
    for (count, expected) in [("", 1), ("3", 3), ("-s2", 2), ("-n3", 3)] {
        assert_eq!(answers(&run(&format!("queens.pl {count} --format=json"))).len(), expected);
    }
}

#[test]
fn text_has_the_query_the_tree_the_model_and_the_bindings() {
    let run = program(BIRDS, "all --mid");
    let rule = format!("% {}", "―".repeat(70));
    let lines: Vec<_> = run.out.lines().collect();
    assert_eq!([lines[0], lines[1], lines[2], lines[4]], ["% Query", "?- flies(X).", &rule, &rule]);
    assert!(lines[3].contains("   Answer 1 (") && lines[3].len() == 72, "{run:?}");
    let expected = "\
% Justification
query ←
   flies(tit) ←
      bird(tit) ∧
      not heavy(tit).
% Model
{ bird(tit),  flies(tit),  not heavy(tit)
}
% Bindings
X = tit

";
    assert_eq!(first_answer(&run), expected);
}

#[test]
fn english_follows_pred() {
    let run = program(BIRDS, "--tree --human");
    for phrase in [
        "Is it true that\n   any bird X can fly?",
        "   the bird tit can fly, because\n      bird holds for tit, and\n",
        "• there is no evidence that tit is heavy\n",
        "X is tit\n",
    ] {
        assert!(run.out.contains(phrase), "{phrase} in {}", run.out);
    }
    let tree = &answers(&program(BIRDS, "--short --human --format=json"))[0]["justification"];
    let text = "the bird tit can fly";
    assert_eq!(
        tree,
        &json!([{"depth": 0, "literal": "flies(tit)", "basis": "derived", "text": text}])
    );
}

#[test]
fn a_long_model_is_sorted_down_its_columns() {
    let text = "n(0). n(X) :- X > 0, Y is X - 1, n(Y). ?- n(29).";
    let run = program(text, "");
    let rows: Vec<_> = first_answer(&run).lines().skip(1).take_while(|&row| row != "}").collect();
    assert_eq!(rows.len(), 3);
    assert!(rows[0].starts_with("{ n(0),  n(3),  n(6),  n(9),   n(12),"), "{rows:?}");
    assert!(rows.iter().all(|row| row.len() <= 80) && rows[2].ends_with("n(29)"));
    assert!(run.out.ends_with("% No bindings\ntrue\n\n"));
}

#[test]
fn bindings_show_constraints_links_and_aliases() {
    let bindings = |query: &str| {
        let run = program(&format!("b(a). b(c). same(X, X). ?- {query}."), "");
        first_answer(&run).split_once("indings\n").unwrap().1.trim_end().to_owned()
    };
    assert_eq!(bindings("not b(X)"), "X = X | {X ∉ [a,c]}");
    assert_eq!(bindings("12*X .>. 7, Y #= 6.1"), "X = X | {X#>7/12},\nY = 61/10");
    assert_eq!(bindings("same(X, Y), same(_, 'A b'), same(Z, Z)"), "Y = X,\n_V0 = 'A b'");
    assert_eq!(bindings("X #< Y"), "X #< Y");
    assert_eq!(bindings("X + Y #= 5, Y #> 2"), "X = X | {X#<3},\nY = Y | {Y#>2},\nX #= 5-Y");
}

#[test]
fn show_and_classical_negation_thin_the_model() {
    let model = |extra: &str| {
        let text = format!("-p. q. r :- -p, not p, q, not s. s :- fail. p :- fail. ?- r. {extra}");
        answers(&program(&text, "--format=json"))[0]["model"].clone()
    };
    assert_eq!(model(""), json!(["-p", "q", "r", "not s"]));
    assert_eq!(model("#show -p/0, s/0."), json!(["-p"]));
    assert_eq!(model("#show not s/0. #show q/0."), json!(["q", "not s"]));
}

#[test]
fn code_has_the_duals_and_the_checks() {
    let run = program("p(a, X) :- q(X, Y), Y #> 1. :- p(b, b).", "--code");
    for rule in [
        "not p(A, B) :- not o_p_1(A, B).",
        "not o_p_1(V0, X) :- forall(Y, not o_p_1(V0, X, Y)).",
        "not o_p_1(V0, X, Y) :- V0 \\= a.",
        "not o_p_1(V0, X, Y) :- V0 = a, not q(X, Y).",
        "not o_p_1(V0, X, Y) :- V0 = a, q(X, Y), Y #=< 1.",
        "not q(A, B).",
        "o_nmr_check :- not o_chk_1.",
        "not o_chk_1 :- not p(b, b).",
    ] {
        assert!(run.out.lines().any(|line| line == rule), "{rule} in {run:?}");
    }
}

#[test]
fn no_answer_is_no_fault() {
    let run = program(BIRDS, "query=flies(emu)");
    assert_eq!((run.status, &run.out[..]), (0, "% Query\n?- flies(emu).\n"));
    assert!(run.err.starts_with("Warning: s(CASP): No models"), "{run:?}");
    let document = schema::document(&program(BIRDS, "query=flies(emu) --format=json").out);
    assert_eq!((&document["result"], &document["answers"]), (&json!("UNSATISFIABLE"), &json!([])));
}

#[test]
fn includes_are_read_once_and_prolog_directives_are_skipped() {
    let main =
        ":- module(m, []).\n:- dynamic p/1, 'Q'/2.\n#include 'sub/a'.\n#table p/1.\n?- p(X).";
    let folder = Folder::new().with("main", main).with("sub/b.asp", "p(2). #include 'a.pl'.");
    let folder = folder.with("sub/a.pl", "\u{FEFF}p(1).\r\n#include b.\r\np(3).");
    let run = folder.run("main --language=scasp all --format=json");
    let order: Vec<_> = answers(&run).iter().map(|it| it["bindings"]["X"].clone()).collect();
    assert_eq!((json!(order), &run.err[..]), (json!(["1", "2", "3"]), ""));
    assert!(
        answers(&program("module(a, b). :- module(a, b). ?- true.", "--format=json")).is_empty()
    );
}

#[test]
fn each_error_has_its_place() {
    let faults = [
        ("p ; q :- r.", 3, "disjunction"),
        ("p :- (q -> r).", 6, "if-then-else"),
        ("p :- q, !.", 9, "cut"),
        ("p :- \\+ q.", 6, "negation by finite failure"),
        ("p(a :- q.", 5, "expected `,` or `)`"),
        ("p :- X != 1.", 8, "found `!`"),
        ("not p :- q.", 1, "`not` cannot stand here"),
        ("p :- 3.", 6, "not a goal"),
        ("#shwo p/1.", 2, "unknown directive"),
        ("#show p.", 7, "arity"),
        ("#include 'lost'.", 10, "cannot find"),
        ("p('a\\qb').", 3, "escape"),
        ("p :- Q(a).", 6, "cannot have arguments"),
        ("p :- q", 7, "the end of the text"),
    ];
    let run = program(&faults.map(|(line, ..)| line).join("\n"), "--check --format=json");
    let document = schema::document(&run.out);
    let errors = document["diagnostics"].as_array().unwrap();
    assert_eq!((run.status, errors.len()), (1, faults.len()), "{}", run.err);
    for (index, ((_, column, phrase), error)) in faults.iter().zip(errors).enumerate() {
        assert_eq!((&error["line"], &error["column"]), (&json!(index + 1), &json!(column)));
        assert!(error["message"].as_str().unwrap().contains(phrase), "{error}");
    }
    assert_snapshot!(run.err);
}

#[test]
fn faulty_commands_are_refused() {
    let flags = ["--explain", "--to-grounder", "--format=dot", "--enum-mode=brave", "--changes"];
    let messages = [
        flags.map(|flag| program(BIRDS, flag).refusal(2, &["s(CASP)"])).concat(),
        run("bw-test query=simple --tree").refusal(2, &["--tree", "s(CASP)"]),
        program(BIRDS, "--query=swims(X)").refusal(1, &["swims"]),
        program(BIRDS, "--query=flies(").refusal(1, &["<query>", "expected a term"]),
        program("p.", "").refusal(1, &["no query"]),
        program("p.", "--automated").refusal(1, &["no query"]),
    ];
    assert_snapshot!(messages.concat());
    assert_eq!(program("p.", "--check").status, 0);
}

#[test]
fn nesting_has_a_limit_but_length_has_none() {
    let nested = format!("p({}a{}).", "f(".repeat(100_000), ")".repeat(100_000));
    program(&nested, "").assert_error(3, &["nested"]);
    program(&format!("p(1{}).", "+1".repeat(100_000)), "").assert_error(3, &["nested"]);
    let (items, goals) = (",a".repeat(50_000), ", q".repeat(50_000));
    let run = program(&format!("q. p([a{items}]) :- q{goals}. ?- p(X)."), "--format=json");
    assert_eq!(values(&run, "X"), [format!("[a{items}]")]);
}

#[test]
fn a_deep_answer_is_printed() {
    let text = "up(0, T, T). up(N, T, U) :- N > 0, M is N - 1, up(M, s(T), U).
        deep(T) :- findall(U, up(20000, z, U), [T]). #show deep/1. ?- deep(T).";
    let expected = format!("{}z{}", "s(".repeat(20_000), ")".repeat(20_000));
    assert!(values(&program(text, "--format=json"), "T") == [expected]);
}

#[test]
fn a_limit_leaves_a_whole_document_and_names_the_predicate() {
    let text = "d(0). d(1). spin(1). spin(2) :- bits(60, Sum), Sum < 0. bits(0, 0).
        bits(N, S) :- N > 0, d(D), M is N - 1, bits(M, T), S is 2*T + D. ?- spin(X).";
    let run = program(text, "all --time-limit 0.3 --format=json");
    let document = schema::document(&run.out);
    assert_eq!((run.status, &document["stopped"]), (3, &json!("time-limit")), "{run:?}");
    assert_eq!(document["answers"][0]["bindings"], json!({"X": "1"}));
    assert!(["bits/2", "d/1", "spin/1"].iter().any(|it| run.err.contains(it)), "{run:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_closes_the_document() {
    use std::io::Read;
    let folder = Folder::new().with("main.pl", "n(0). n(s(X)) :- n(X). ?- n(X).");
    let mut child = folder.command("main.pl all --format=json").spawn().unwrap();
    let (mut out, mut text) = (child.stdout.take().unwrap(), String::new());
    out.by_ref().take(1).read_to_string(&mut text).unwrap();
    crate::harness::interrupt(&child);
    out.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(schema::document(&text)["stopped"], "interrupt");
}

#[test]
fn the_shell_outlives_mistakes() {
    let folder = Folder::new().with("main.pl", BIRDS);
    let commands = "?- bird(X).\nbird(X).\n?- bird(.\nsol=all\nreload\n?- bird(X),\ntrue.\nquery\nexit\nquery\n";
    let run = folder.pipe(commands, "main.pl -i --format=json");
    let count = |line| schema::document(line)["answers"].as_array().map(Vec::len);
    let counts: Vec<_> = run.out.lines().map(count).collect();
    assert_eq!((run.status, counts), (0, vec![Some(1), None, None, Some(2), Some(1)]), "{run:?}");
    let run = Folder::new().with("main.pl", "p(1).").pipe("?- p(X).\n", "main.pl");
    assert!(run.out.ends_with("X = 1\n\n"), "{run:?}");
}

#[test]
fn an_incomplete_search_is_unknown_and_names_the_rule() {
    let text = "ok.\nbig :- ok.\nsome :- ok,\n  X > 1.\n?- some.";
    let run = program(text, "");
    assert!(run.status == 0 && !run.err.contains("No models"), "{run:?}");
    assert!(run.err.contains("main.pl:3:1") && run.err.contains("s(CASP): Unknown"), "{run:?}");
    let document = schema::document(&program(text, "--format=json").out);
    assert_eq!(
        json!([document["result"], document["complete"], document["diagnostics"][0]["line"]]),
        json!(["UNKNOWN", false, 3])
    );
    for (query, is_complete) in [("big", true), ("some;big", false)] {
        let run = program(text, &format!("all --query={query} --format=json"));
        let document = schema::document(&run.out);
        assert_eq!(document["result"], "SATISFIABLE");
        assert_eq!(document["complete"], is_complete);
    }
}

#[test]
fn an_unknown_function_is_an_error_at_its_line() {
    let run = program("near :- not far.\nfar :- D is sqr(25), D > 1.\n?- near.", "");
    assert_eq!(run.status, 1);
    for phrase in
        ["Error: `sqr/1` is no arithmetic function", "main.pl:2:1", "did you mean `sqrt`?"]
    {
        assert!(run.err.contains(phrase), "{phrase} in {run:?}");
    }
}

#[test]
fn the_directives_of_both_systems_are_read() {
    for directives in [
        ":- abducible rain, -dry. :- pred wet :: 'it is wet'. :- show wet/0, not sun/0.",
        ":- abducible(rain). :- abducible (-dry). :- pred(wet :: 'it is wet'). :- show([wet/0]).",
        ":- abducible rain/0, -dry/0, sun/2. :- pred wet :: \"it is wet\". :- show wet/0.",
        "#abducible rain. #abducible -dry. #pred wet :: 'it is wet'. #show wet/0. #table_once wet/0.",
    ] {
        let text = format!(
            ":- use_module(library(scasp)). :- begin_scasp(lawn). {directives} wet :- rain, -dry. :- end_scasp. ?- ? wet."
        );
        let run = program(&text, "--human");
        assert!(run.out.contains("% Model\n• it is wet\n% No") && run.err.is_empty(), "{run:?}");
    }
    assert!(answers(&program("show(a). :- show(a). ?- true.", "--format=json")).is_empty());
    let folder = Folder::new()
        .with("facts.pl", "n(1). n(2). n(3).")
        .with("main.pl", ":- include('facts.pl').\n#compute 2 { n(X) }.");
    assert_eq!(values(&folder.run("main.pl --format=json"), "X"), ["1", "2"]);
    assert_eq!(values(&folder.run("main.pl -s0 --format=json"), "X").len(), 3);
}

#[test]
fn options_that_change_no_answer_are_accepted() {
    let run = program(
        BIRDS,
        "-a -s0 --dcc --prev_forall --forall=sasp --plain --neg -d -w --unknown=fail --format=json",
    );
    assert_eq!(values(&run, "X"), ["tit"]);
    let run = program(BIRDS, "-v -f -u --width=60 --no-color --format=json");
    assert_eq!(values(&run, "X"), ["tit"]);
    for (option, third) in [("-r", "0.33333"), ("--real=2", "0.33"), ("-r 1", "0.3")] {
        let folder = Folder::new().with("main.pl", "?- X is 1/3.");
        assert_eq!(values(&folder.run(&format!("{option} main.pl --format=json")), "X"), [third]);
    }
    program(BIRDS, "--no_nmr").assert_error(2, &["global check"]);
    program(BIRDS, "--html=page").assert_error(2, &["--format=html"]);
}

#[test]
fn bindings_have_no_disequality_of_the_model() {
    let text =
        "#abducible at(X,Y). ?- at(pen,W), not at(A,B), A = box. hidden :- at(C,D), not at(E,F).";
    let run = program(text, "--query=at(pen,W),hidden");
    assert!(run.out.ends_with("% No bindings\ntrue\n\n"), "{run:?}");
    let run = program(text, "--query=at(pen,desk),not(at(X,Y))");
    assert!(run.out.ends_with("% Bindings\n[X, Y] \\= [pen, desk]\n\n"), "{run:?}");
}

const PENSION: &str = "\
born(ann, 1950). paid('<b>&', 9).
due(P) :- born(P, Y), A is 2020 - Y, A #>= 65, not barred(P).
barred(P) :- paid(_, N), N > 10.
#pred due(P) :: '@(P) gets a <pension>'.
?- due(ann).
";

#[test]
fn a_justification_has_the_arithmetic_that_it_rests_on() {
    let expected = "\
% Justification
query ←
   due(ann) ←
      born(ann,1950) ∧
      70 is 2020-1950 ∧
      70#>=65 ∧
      not barred(ann) ←
         paid('<b>&',9) ∧
         9=<10.
% Model
{ not barred(ann),  born(ann,1950),  due(ann)
";
    let run = program(PENSION, "--tree");
    assert!(first_answer(&run).starts_with(expected), "{}", run.out);
    let short = program(PENSION, "--short --human").out;
    assert!(short.contains("70 is at least 65") && !short.contains("at most 10"), "{short}");
    let run = program(PENSION, "--short --pos");
    let tree = first_answer(&run).split("% Model").next().unwrap();
    assert!(tree.contains("due(ann)") && !tree.contains("not "), "{tree}");
}

#[test]
fn the_page_has_a_tree_that_folds_and_keeps_names_as_text() {
    let page = program(PENSION, "all --format=html").out;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let page = roxmltree::Document::parse_with_options(&page, options).unwrap();
    let line = |span: roxmltree::Node| {
        (
            span.ancestors().filter(|it| it.has_tag_name("li")).count(),
            span.text().unwrap().to_owned(),
        )
    };
    let lines: Vec<_> = page.descendants().filter(|it| it.has_tag_name("span")).map(line).collect();
    let expected = [
        (1, "ann gets a <pension>"),
        (2, "born(ann, 1950)"),
        (2, "70 is 2020-1950"),
        (2, "70 #>= 65"),
        (2, "not barred(ann)"),
        (3, "paid('<b>&', 9)"),
        (3, "9 =< 10"),
    ];
    assert_eq!(lines, expected.map(|(depth, text)| (depth, text.to_owned())));
    assert_eq!(page.descendants().filter(|it| it.has_tag_name("summary")).count(), 3);
    assert!(
        program(PENSION, "query=due(bob) --format=html").out.contains(">No models.</p>\n</body>")
    );
}
