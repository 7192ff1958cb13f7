//! Runs the real binary, from an empty folder, as a user would.

mod arguments;
mod examples;
mod faults;
mod harness;
mod tutorial;
