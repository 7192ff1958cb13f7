//! Runs the real binary, from an empty folder, as a user would.

mod arguments;
mod config;
mod examples;
mod faults;
mod harness;
mod json;
mod plain;
mod process;
mod proofs;
mod schema;
mod shell;
#[path = "../tools/mod.rs"]
mod tools;
mod tutorial;
