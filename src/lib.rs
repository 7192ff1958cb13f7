//! A compiler and solver for action languages.
#![allow(dead_code)]

mod action;
mod asp;
mod budget;
mod cli;
mod formula;
mod ground;
mod horizon;
mod module;
mod script;
mod solve;
mod source;
mod term;
mod transition;
mod translate;
