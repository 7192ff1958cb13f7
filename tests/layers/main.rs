//! Checks the imports of `src/` against the layers that `docs/architecture.md` describes.

mod imports;

use imports::{Crate, Route};
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use std::collections::BTreeSet;
use std::path::Path;

/// A folder may use only the folders before it.
const LAYERS: [&str; 8] = ["base", "solve", "asp", "theory", "languages", "reason", "scasp", "api"];

/// A face of the library may use only `api`.
const FACES: [&str; 2] = ["cli", "python"];

/// The wheel holds the command, so one file of Python's face starts the other face.
const LAUNCHER: &str = "python/command";

/// The first folder may not use the second, although the layers would allow it.
const APART: [(&str, &str); 6] = [
    ("reason", "languages"),
    ("reason/smt", "reason/horizon"),
    ("reason/smt", "reason/translate"),
    ("reason/explain", "reason/translate"),
    ("reason/horizon", "reason/translate"),
    ("asp", "solve"),
];

/// No files under these folders may import each other in a circle.
const WITHOUT_CIRCLES: [&str; 4] =
    ["cli", "asp/rules/parse", "languages/action/parse", "languages/action/read"];

/// No children of these folders may import each other in a circle.
const CHILDREN_WITHOUT_CIRCLES: [&str; 4] = ["base", "asp", "theory", "reason"];

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");

fn is_under(route: &Route, folder: &str) -> bool {
    Path::new(&route.join("/")).starts_with(folder)
}

fn circles(edges: impl Iterator<Item = (String, String)>) -> Vec<String> {
    let edges: BTreeSet<_> = edges.filter(|(from, to)| from != to).collect();
    let graph = DiGraphMap::<_, ()>::from_edges(edges.iter().map(|(a, b)| (&a[..], &b[..])));
    let describe = |circle: Vec<&str>| {
        let inside =
            edges.iter().filter(|(a, b)| circle.contains(&&a[..]) && circle.contains(&&b[..]));
        let arrows: Vec<_> = inside.map(|(from, to)| format!("{from} -> {to}")).collect();
        format!("a circle: {}", arrows.join(", "))
    };
    tarjan_scc(&graph).into_iter().filter(|circle| circle.len() > 1).map(describe).collect()
}

fn faults(modules: &Crate) -> Vec<String> {
    let (uses, mut faults) = (modules.uses(), Vec::new());
    let rank = |route: &Route| LAYERS.iter().chain(&FACES).position(|&it| it == route[0]).unwrap();
    let is_apart = |from, to| APART.iter().any(|(a, b)| is_under(from, a) && is_under(to, b));
    let upwards = uses
        .iter()
        .filter(|(from, to)| !to.is_empty() && (rank(from) < rank(to) || is_apart(from, to)));
    let doors = modules.doors();
    let back_doors = doors
        .iter()
        .filter(|(from, to)| FACES.contains(&&from[0][..]) && to[0] != from[0] && to[0] != "api")
        .filter(|(from, to)| !(is_under(from, LAUNCHER) && to[0] == "cli"));
    for (from, to) in upwards.chain(back_doors) {
        faults.push(format!("{} uses {}", from.join("/"), to.join("/")));
    }
    let within =
        |folder| uses.iter().filter(move |(a, b)| is_under(a, folder) && is_under(b, folder));
    for folder in WITHOUT_CIRCLES {
        faults.extend(circles(within(folder).map(|(from, to)| (from.join("/"), to.join("/")))));
    }
    for folder in CHILDREN_WITHOUT_CIRCLES {
        let child = |route: &Route| route[..route.len().min(2)].join("/");
        faults.extend(circles(within(folder).map(|(from, to)| (child(from), child(to)))));
    }
    faults
}

#[test]
fn no_import_runs_against_the_layers() {
    let modules = Crate::load(&|path| std::fs::read_to_string(Path::new(SOURCE).join(path)).ok());
    let faults = faults(&modules);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_entry_of_src_is_a_layer_or_a_face() {
    let known: Vec<_> = LAYERS.iter().chain(&FACES).chain(&["lib.rs", "main.rs"]).collect();
    for entry in std::fs::read_dir(SOURCE).unwrap() {
        let name = entry.unwrap().file_name();
        assert!(known.contains(&&name.to_str().unwrap()), "{name:?}");
    }
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = [
        ("lib.rs", "mod base; mod api; mod cli;"),
        ("base.rs", "pub struct Low; fn f() { crate::api::high() }"),
        ("api.rs", "pub use crate::base::Low; pub fn high() {}"),
        ("cli/mod.rs", "mod a; mod b; mod c; pub use a::*; use crate::api::Low;"),
        ("cli/a.rs", "use super::{b::{self, B}}; pub struct A;"),
        ("cli/b.rs", "use super::*; pub struct B(A);"),
        ("cli/c.rs", "use crate::base::Low; #[cfg(test)] mod tests;"),
    ];
    let read = |path: &Path| files.iter().find(|it| path == it.0).map(|it| it.1.to_owned());
    let expected = ["base uses api", "cli/c uses base", "a circle: cli/a -> cli/b, cli/b -> cli/a"];
    assert_eq!(faults(&Crate::load(&read)), expected);
}
