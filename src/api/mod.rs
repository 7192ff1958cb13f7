//! The library. The command line is one face of it, and uses nothing else.
//!
//! There are three kinds of input: a `Description`, a plain `Program`, and `Scasp`. Each is loaded
//! once with `Settings`, and answers any number of `Request`s with an iterator that owns all it
//! needs. `lib.rs` chooses which of the names here are public; the others serve the faces.

mod description;
mod error;
mod explanation;
#[cfg(feature = "python")]
pub mod hosting;
mod input;
mod outcome;
pub mod picture;
mod plan_text;
mod program;
mod reasons;
mod request;
mod run;
mod scasp;
mod settings;
pub mod staged;
mod statistics;
#[cfg(test)]
mod tests;
mod text_file;
mod transcript;
pub mod words;

pub use description::{Description, Obstacle, Position, Query, Session, Solutions, Validation};
pub use error::{Error, ErrorKind, Message};
pub use explanation::Explanation;
pub use input::Input;
pub use outcome::{Objective, Outcome, Verdict};
pub use plan_text::write_plan;
pub use program::{AnswerSet, AnswerSets, Program};
pub use request::Request;
pub use run::{Search, Step};
pub use scasp::{Answer, Answers, Goal, Scasp};
pub use settings::{Dialect, Language, Settings};
pub use staged::Stage;
pub use statistics::{Activity, Stage as StageFigures, Statistics};
pub use text_file::TextFile;
pub use transcript::Transcript;

// A face also needs these plain values of the lower layers. None of them is an engine.
pub use crate::asp::script::files_read_by_scripts;
pub use crate::base::budget::{Budget, Stop};
pub use crate::base::memory::{MemoryLimit, with_large_stack};
pub use crate::base::module::Weight;
pub use crate::base::search::{MAX_LENGTH, Summary};
pub use crate::base::source::{Location, Severity, Topic, nearest};
pub use crate::languages::pddl::QUERY as PDDL_QUERY;
pub use crate::reason::explain::Reason;
pub use crate::reason::horizon::{Mode, Question, Quota};
pub use crate::reason::plan::PlanKind;
pub use crate::scasp::print::{Detail, Style as AnswerStyle};
pub use crate::solve::{Enumeration, Goal as CostGoal, Strategy};
pub use crate::theory::history::{Assignment, History, Style};
