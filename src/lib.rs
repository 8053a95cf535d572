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

pub use analysis::evaluate::EvalOptions;
pub use analysis::explore::{Cut, ExploreOptions};
pub use analysis::run::Outcome;
pub use analysis::stream::{StreamError, StreamUnit};
pub use analysis::verdict::{Side, Verdict};
pub use api::bisim::{BisimOptions, Bisimilarity, Distinction, PlayRound};
pub use api::equiv::{CompareOptions, Comparison, Equivalence, Witness};
pub use api::evaluate::Evaluator;
pub use api::explore::StateGraph;
pub use api::process::Process;
pub use api::runner::{BarbError, Runner};
pub use api::stream::{StreamOptions, StreamSummary};
pub use api::term::Term;
pub use api::verify::{Mismatch, Verification, VerifyOptions};
pub use base::limits::{Limit, Limits, Monitor};
pub use base::steps::{ParseStepsError, Steps};
pub use engine::{Backend, RunOptions, Schedule};
pub use machine::{MachineError, MachineKind};
pub use render::aut::Silent;
pub use render::graph::DrawOptions;
pub use source::ReadError;
pub use term::{Calculus, LetMode, ReadOptions, Syntax};
