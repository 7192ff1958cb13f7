//! A compiler and solver for the action languages C+, BC, BC+ and B.
//!
//! Load a [`Description`], choose one of its queries with a [`Request`], and iterate over each
//! [`History`] that solves it:
//!
//! ```
//! use cplus2asp::{Description, Request, Settings, Verdict};
//! use std::time::Duration;
//!
//! let text = "
//!     :- constants lit :: inertialFluent; flip :: exogenousAction.
//!     flip causes lit if -lit.
//!     :- query label :: light; maxstep :: 0..5; 0: -lit; maxstep: lit.";
//! let description = Description::from_text("lamp.cp", text, &Settings::default())?;
//! assert_eq!(description.queries().next().unwrap().label(), "light");
//!
//! let request = Request::new("light").time_limit(Duration::from_secs(60));
//! let mut solutions = description.solve(&request)?;
//! for history in &mut solutions {
//!     let history = history?;
//!     let actions: Vec<_> = history.actions(0).map(|a| (a.constant(), a.value())).collect();
//!     assert_eq!((history.length(), actions), (1, vec![("flip", "true")]));
//! }
//! let outcome = solutions.outcome();
//! assert_eq!((outcome.verdict, outcome.solutions), (Verdict::Satisfiable, 1));
//! # Ok::<(), cplus2asp::Error>(())
//! ```
//!
//! A plain answer set [`Program`] and a program of [`Scasp`] load and solve in the same way.
#![warn(missing_docs)]

mod api;
mod asp;
mod base;
mod cli;
mod languages;
#[cfg(feature = "python")]
mod python;
mod reason;
mod scasp;
mod solve;
mod theory;

pub use api::{
    Answer, AnswerSet, AnswerSets, Answers, Assignment, Description, Dialect, Error, ErrorKind,
    Explanation, History, Language, Location, Message, Mode, Obstacle, Outcome, PlanKind, Position,
    Program, Query, Reason, Request, Scasp, Session, Settings, Solutions, Stop, Validation,
    Verdict,
};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The binary's entry point and its allocator, which are no part of the library's interface.
#[doc(hidden)]
pub use cli::{Allocator, main};
