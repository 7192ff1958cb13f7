//! Installs the binary as users do, and runs it where no file of the project is.
//!
//! It needs `git` and `tar`. Both installs take the working tree, with any uncommitted changes.

use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use tempfile::TempDir;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// Both installs share it, and later runs build only this crate again.
const TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/install");

/// Both builds leave their binary in one place.
static BUILDING: Mutex<()> = Mutex::new(());

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args([subcommand, "--locked", "--target-dir", TARGET]).current_dir(folder);
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    command.env("CARGO_INCREMENTAL", "0");
    command
}

/// The source, if it lies in `scratch`, is deleted before the binary runs.
fn install_and_run(source: [&str; 2], scratch: TempDir) {
    let _alone = BUILDING.lock();
    let (root, empty) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    output(
        cargo("install", scratch.path()).args(source).args(["--debug", "--root"]).arg(root.path()),
    );
    scratch.close().unwrap();
    for arguments in [["bw-test", "query=simple"], ["tank-test", "query=six"]] {
        let mut command = Command::new(root.path().join("bin/cplus2asp"));
        command.args(arguments).current_dir(empty.path()).env("HOME", empty.path());
        let text = output(&mut command);
        assert!(text.contains("ACTIONS: ") && text.contains("\nSATISFIABLE\n"), "{text}");
    }
}

#[test]
fn the_packaged_archive_installs() {
    output(cargo("package", Path::new(PROJECT)).args(["--no-verify", "--allow-dirty"]));
    let (name, scratch) =
        (concat!("cplus2asp-", env!("CARGO_PKG_VERSION")), TempDir::new().unwrap());
    let archive = format!("{TARGET}/package/{name}.crate");
    output(Command::new("tar").args(["-xzmf", &archive]).current_dir(scratch.path()));
    install_and_run(["--path", name], scratch);
}

#[test]
fn the_repository_installs() {
    // A repository of its own, so that the test needs no history and sees uncommitted changes.
    let scratch = TempDir::new().unwrap();
    let git = |arguments: &[&str]| {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
        command.args(["-c", "commit.gpgsign=false", "--git-dir"]).arg(scratch.path().join(".git"));
        output(command.args(["--work-tree", PROJECT]).args(arguments).current_dir(PROJECT));
    };
    output(Command::new("git").args(["init", "--quiet"]).current_dir(scratch.path()));
    git(&["add", "--all"]);
    git(&["commit", "--quiet", "--no-verify", "--message", "Snapshot"]);
    let url = format!("file://{}", scratch.path().display());
    install_and_run(["--git", &url], scratch);
}
