//! Many small problems in one Python process, beside clingo's module.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::field;
use crate::report::Report;
use crate::{Bench, Result, in_project, on_inputs, tools};

pub const TITLE: &str = "Python";

pub fn section(bench: &Bench, report: &mut Report) -> Result<()> {
    if !bench.wants(TITLE, "") {
        return Ok(());
    }
    let python = bench.python.clone().map_or_else(|| install(bench), Ok)?;
    let [ours, theirs] = [figures(&python, "cplus2asp")?, figures(&python, "clingo")?];
    report.section(TITLE);
    report.line("Loading and solving 10,000 different small problems in one process:\n");
    report.columns(&["Case", "Time each", "Memory at 1,000", "At 10,000", "Ratio"]);
    for (name, [seconds, early, late]) in [("cplus2asp", ours), ("clingo 5.8", theirs)] {
        let [early, late] = [early, late].map(|bytes| format!("{:.1} MB", bytes / 1e6));
        let (time, ratio) =
            (format!("{:.2} ms", seconds * 1e3), format!("{:.2}", theirs[0] / seconds));
        report.row(&[&name, &time, &early, &late, &ratio]);
    }
    Ok(())
}

/// Builds the package as pip does, and returns the Python that has it.
fn install(bench: &Bench) -> Result<PathBuf> {
    let (python, mut pip) = tools::virtual_environment(&bench.scratch.path().join("venv"));
    let status = pip.arg(in_project("")).status()?;
    if status.success() { Ok(python) } else { Err("pip could not build the package".into()) }
}

fn figures(python: &Path, package: &str) -> Result<[f64; 3]> {
    let mut command = on_inputs(Command::new(python), &format!("many.py {package}"));
    let output = command.env("PYTHONPATH", tools::pypi("clingo==5.8.*")).output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    match ["seconds", "early", "late"].map(|name| field(&text, name)?.parse().ok()) {
        [Some(seconds), Some(early), Some(late)] => Ok([seconds, early, late]),
        _ => Err(format!("{package} failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}
