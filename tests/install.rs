//! Installs the binary and the Python package as users do, and runs them where no file of the project is.
//!
//! It needs `git` and `tar`, and takes the working tree with any uncommitted changes. Building the
//! crate is slow, so only the repository is installed. The package's archive is shown to be the
//! same input for Cargo: it has the same files, and resolves to the same targets and dependencies.

#[path = "tools/mod.rs"]
mod tools;

use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// The archive and the installed binary go here, so that they do not replace the binary under test.
const TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/install");

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args([subcommand, "--locked"]).current_dir(folder).env("CARGO_TARGET_DIR", TARGET);
    command
}

/// Makes a debug build as quick as it can be.
fn quickly(build: &mut Command) -> &mut Command {
    // From version 1.91 on, Cargo then reuses the dependencies that it built for the tests.
    build.env("CARGO_BUILD_BUILD_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    build.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0")
}

/// A repository with the working tree as its one commit, so that the tests need no history.
struct Repository(TempDir);

impl Repository {
    fn new() -> Self {
        let repository = Self(TempDir::new().unwrap());
        output(Command::new("git").args(["init", "--quiet"]).current_dir(&repository.0));
        repository.git(&["add", "--all"]);
        repository.git(&["commit", "--quiet", "--no-verify", "--message", "Snapshot"]);
        repository
    }

    fn git(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
        command.args(["-c", "commit.gpgsign=false", "--git-dir"]).arg(self.0.path().join(".git"));
        output(command.args(["--work-tree", PROJECT]).args(arguments).current_dir(PROJECT))
    }
}

#[test]
fn the_repository_installs() {
    let repository = Repository::new();
    let (root, empty) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mut install = cargo("install", empty.path());
    install.args(["--debug", "--git", &format!("file://{}", repository.0.path().display())]);
    quickly(&mut install);
    output(install.arg("--root").arg(root.path()));
    repository.0.close().unwrap();
    for arguments in [["bw-test", "query=simple"], ["tank-test", "query=six"]] {
        let mut command = Command::new(root.path().join("bin/cplus2asp"));
        command.args(arguments).current_dir(empty.path()).env("HOME", empty.path());
        let text = output(&mut command);
        assert!(text.contains("ACTIONS: ") && text.contains("\nSATISFIABLE\n"), "{text}");
    }
}

/// pip builds the wheel from the repository, and installs it into a new virtual environment. That
/// is never activated, so the package must find its Z3 by itself.
#[test]
fn the_python_package_installs_and_passes_its_tests() {
    let (repository, home) = (Repository::new(), TempDir::new().unwrap());
    let url = format!("cplus2asp[reals] @ git+file://localhost{}", repository.0.path().display());
    let (python, mut pip) = tools::virtual_environment(&home.path().join("venv"));
    quickly(&mut pip).env("CARGO_TARGET_DIR", TARGET).env("MATURIN_PEP517_ARGS", "--profile dev");
    output(pip.args([&url, "pytest"]).current_dir(&home));
    repository.0.close().unwrap();
    let mut pytest = Command::new(python);
    pytest.args(["-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"]).env("HOME", home.path());
    let tests = pytest.arg(Path::new(PROJECT).join("tests/python")).current_dir(&home);
    let result = tests.output().unwrap();
    let report = String::from_utf8_lossy(&result.stdout);
    assert!(result.status.success() && !report.contains(" skipped"), "{report}");
}

/// Describes what Cargo would build in a folder: the targets, and each dependency with its features.
fn build_plan(folder: &Path) -> Vec<String> {
    let metadata = output(cargo("metadata", folder).args(["--no-deps", "--format-version=1"]));
    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let root = metadata["workspace_root"].as_str().unwrap();
    let targets = metadata["packages"][0]["targets"].as_array().unwrap().iter();
    let mut plan: Vec<_> = targets.map(|it| it.to_string().replace(root, "")).collect();
    plan.sort();
    let tree = output(cargo("tree", folder).args(["--edges=no-dev", "--format={p} {f}"]));
    plan.extend(tree.lines().map(|line| line.replace(root, "")));
    plan
}

#[test]
fn the_packaged_archive_builds_what_the_repository_does() {
    let (project, scratch) = (Path::new(PROJECT), TempDir::new().unwrap());
    output(cargo("package", project).args(["--no-verify", "--allow-dirty"]));
    let name = concat!("cplus2asp-", env!("CARGO_PKG_VERSION"));
    let archive = format!("{TARGET}/package/{name}.crate");
    output(Command::new("tar").args(["-xzf", &archive]).current_dir(&scratch));
    let unpacked = scratch.path().join(name);
    // Cargo rewrites the manifest and the lock file, and may leave hidden files out.
    let is_copied = |file: &&str| !file.starts_with('.') && !file.starts_with("Cargo.");
    let files = Repository::new().git(&["ls-files", "-z"]);
    let files: Vec<_> = files.split_terminator('\0').filter(is_copied).collect();
    assert!(files.contains(&"src/main.rs"), "{files:?}");
    for file in files {
        let packaged = fs::read(unpacked.join(file)).ok();
        assert!(packaged == Some(fs::read(project.join(file)).unwrap()), "the archive's {file}");
    }
    assert_eq!(build_plan(&unpacked), build_plan(project));
}
