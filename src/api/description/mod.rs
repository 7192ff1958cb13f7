//! Descriptions: they are compiled once, and then answer any number of queries.

mod backend;
mod compiled;
mod engine;
mod explaining;
mod export;
mod following;
mod objective;
mod pinning;
mod plan_file;
mod printed;
mod queries;
mod resume;
mod session;
mod solving;
mod stepping;
mod tracing;
mod validating;

pub use compiled::Description;
#[cfg(feature = "python")]
pub(super) use printed::read_object;
pub use queries::Query;
pub use session::Session;
pub use solving::Solutions;
pub use stepping::Position;
pub use validating::{Obstacle, Validation};
