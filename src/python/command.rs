//! The command `cplus2asp`, which the wheel starts from Python, and the allocator that it needs.

use crate::cli::{self, Allocator, ON_FAILURE};
use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::{self, Write};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// From now on, a thread that gets no memory calls `handle`, which must not allocate.
pub fn on_lack_of_memory(handle: fn()) {
    ON_FAILURE.get_or_init(|| handle);
}

/// Runs a command line, and gives its exit status.
#[pyfunction]
pub fn command(py: Python<'_>, line: Vec<OsString>) -> u8 {
    let status = py.detach(|| cli::command(line));
    // Only a program whose `main` is Rust's has this done for it.
    _ = io::stdout().flush();
    status
}
