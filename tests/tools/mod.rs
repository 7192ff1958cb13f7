//! Outside tools for tests. Each is found on PATH or installed under `target/`, once, so a test
//! never skips. A test crate takes this module with `#[path = "../tools/mod.rs"] mod tools;`.
//!
//! An installation is built in a folder of its own and then renamed, so tests that run at the same
//! time, in threads or in processes, see either all of it or nothing.
#![allow(dead_code, reason = "each test crate needs only some of the tools")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

/// Debian's clingo, which has Lua and its own incremental mode.
pub fn clingo() -> Command {
    debian("clingo", "gringo")
}

pub fn gringo() -> Command {
    debian("gringo", "gringo")
}

pub fn clasp() -> Command {
    debian("clasp", "clasp")
}

/// PyPI's clingo, which is newer, with the same arguments and output. It may lack Lua.
pub fn newer_clingo() -> Command {
    let mut command = Command::new("python3");
    command.env("PYTHONPATH", pypi("clingo==5.8.*"));
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tools/run_clingo.py"));
    command
}

/// Headless, with no traffic of its own. `profile` is a folder that need not exist.
pub fn chromium(profile: &Path) -> Command {
    let mut command = debian("chromium", "chromium");
    // Debian's launcher works only where the package is installed, so an unpacked one is passed by.
    let launcher = Path::new(command.get_program());
    if let Some((_, Some(libraries))) = command.get_envs().next() {
        let mut unpacked = Command::new(launcher.with_file_name("../lib/chromium/chromium"));
        // PulseAudio keeps a library in a folder of its own.
        let folders = env::split_paths(libraries).flat_map(|it| [it.join("pulseaudio"), it]);
        unpacked.env("LD_LIBRARY_PATH", env::join_paths(folders).unwrap());
        command = unpacked;
    }
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    command.arg("--disable-sync").arg(format!("--user-data-dir={}", profile.display()));
    // Chromium refuses to start its sandbox as root.
    if run(Command::new("id").arg("-u")).is_ok_and(|user| user.trim() == "0") {
        command.arg("--no-sandbox");
    }
    command
}

/// Debian's Z3, which is old.
pub fn z3() -> Command {
    debian("z3", "z3")
}

/// The program of PyPI's Z3, which is new and needs no libraries.
pub fn newer_z3() -> PathBuf {
    pypi("z3-solver").join("bin/z3")
}

/// The folder into which pip has put a requirement. Its programs are in `bin`.
pub fn pypi(requirement: &str) -> PathBuf {
    let name = format!("pypi-{}", requirement.replace(|c: char| !c.is_alphanumeric(), "_"));
    let advice = "Python 3 with pip (Debian's `python3-pip`) and access to PyPI are needed";
    installed(&name, advice, |folder| {
        let mut pip = Command::new("python3");
        run(pip.args(["-m", "pip", "install", "--quiet", requirement, "--target"]).arg(folder))
            .map(drop)
    })
}

/// Makes an empty virtual environment. Returns its Python, and a `pip install` for it.
pub fn virtual_environment(folder: &Path) -> (PathBuf, Command) {
    // Debian's Python can make an environment without `python3-venv` if that gets no pip of its own.
    run(Command::new("python3").args(["-m", "venv", "--without-pip"]).arg(folder)).unwrap();
    let (python, mut pip) = (folder.join("bin/python"), Command::new("python3"));
    pip.args(["-m", "pip", "--python"]).arg(&python).args(["install", "--quiet"]);
    (python, pip)
}

/// A program from PATH, or else from a Debian package that is unpacked with what it needs.
pub fn debian(program: &str, package: &str) -> Command {
    let path = env::var_os("PATH").unwrap_or_default();
    if let Some(found) = env::split_paths(&path).map(|it| it.join(program)).find(|it| it.is_file())
    {
        return Command::new(found);
    }
    let advice = format!("put `{program}` on PATH, as `apt-get install {package}` does");
    let root = installed(&format!("debian-{package}"), &advice, |folder| unpack(package, folder));
    let multiarch = format!("{}-linux-gnu", env::consts::ARCH);
    let libraries = ["usr/lib", "lib"].map(|it| [root.join(it), root.join(it).join(&multiarch)]);
    let mut command = Command::new(root.join("usr/bin").join(program));
    command.env("LD_LIBRARY_PATH", env::join_paths(libraries.as_flattened()).unwrap());
    command
}

/// Needs no root: apt keeps its lists in the folder, and nothing is installed on the system.
fn unpack(package: &str, folder: &Path) -> Result<(), String> {
    let state = folder.join("apt");
    fs::create_dir_all(state.join("lists/partial")).map_err(|error| error.to_string())?;
    let apt = || {
        let mut command = Command::new("apt-get");
        command.current_dir(&state).env("LC_ALL", "C").args(["-q", "-oDebug::NoLocking=1"]);
        command.arg(format!("-oDir::State::Lists={}", state.join("lists").display()));
        command.arg(format!("-oDir::Cache={}", state.display()));
        command
    };
    run(apt().arg("update"))?;
    let plan = run(apt().args(["install", "--simulate", "--no-install-recommends", package]))?;
    let missing = plan.lines().filter_map(|line| line.strip_prefix("Inst ")?.split(' ').next());
    run(apt().args(["download", package]).args(missing.filter(|&other| other != package)))?;
    for entry in fs::read_dir(&state).map_err(|error| error.to_string())?.flatten() {
        if entry.path().extension().is_some_and(|extension| extension == "deb") {
            run(Command::new("dpkg").arg("-x").arg(entry.path()).arg(folder))?;
        }
    }
    fs::remove_dir_all(state).map_err(|error| error.to_string())
}

fn installed(name: &str, advice: &str, install: impl Fn(&Path) -> Result<(), String>) -> PathBuf {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let tools = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tools");
    let folder = tools.join(name);
    if !folder.is_dir() {
        fs::create_dir_all(&tools).unwrap();
        let draft = tempfile::tempdir_in(&tools).unwrap();
        if let Err(cause) = install(draft.path()) {
            panic!("cannot install {name} for the tests: {advice}\n{cause}");
        }
        // This fails if another process was faster.
        let renamed = fs::rename(draft.path(), &folder);
        assert!(folder.is_dir(), "cannot install {name} for the tests: {renamed:?}");
    }
    folder
}

fn run(command: &mut Command) -> Result<String, String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
