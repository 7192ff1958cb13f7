//! The extension module `cplus2asp._native`, on which the package in `cplus2asp/` is built.
//!
//! This half moves values between Python and `api`. The other half gives them their public classes,
//! types and docstrings. Most functions here take a `caller`, an object of `_caller.py` through which
//! they warn, make exceptions and call the user's functions. So no Rust value holds a Python one, and
//! Python's garbage collector sees every reference.

mod command;
mod convert;
mod history;
mod loading;
mod options;
mod search;
mod session;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command::command;
    #[pymodule_export]
    use super::convert::take_apart;
    #[pymodule_export]
    use super::history::History;
    #[pymodule_export]
    use super::loading::{Description, Program, Scasp};
    #[pymodule_export]
    use super::search::Search;
    #[pymodule_export]
    use super::session::Session;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
