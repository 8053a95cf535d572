//! Run, see and compare higher-order processes.

mod analysis;
mod api;
mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod encoding;
mod engine;
mod machine;
mod process;
mod render;
mod source;
mod term;

pub use analysis::run::Outcome;
pub use analysis::verdict::{Side, Verdict};
pub use api::*;
pub use base::limits::{Limit, Limits, Monitor};
pub use base::steps::{ParseStepsError, Steps};
pub use engine::{Backend, RunOptions, Schedule};
pub use term::Calculus;
