//! Run, see and compare higher-order processes, and the λ-calculi that encode into them.
//!
//! HOcore has input `a(x).P`, output `a<P>`, composition `P | Q`, variables and `0`, and one rule:
//! `a<R> | a(x).Q` becomes `Q{R/x}`. This encodes a λ-term, runs it under a limit, resumes the run,
//! and reads the state back:
//!
//! ```
//! use hocore::{Calculus, Limit, Limits, MachineKind, Outcome, Process, Runner, Term};
//!
//! let term = Term::parse(r"(\x. x x) (\y. y)")?;
//! let process = term.encode(Calculus::Cbn, MachineKind::Eval)?;
//! let mut runner = Runner::new(process).with_limits(Limits::default().with_steps(5));
//! assert_eq!(runner.run(), Outcome::Limit(Limit::Steps));
//!
//! runner.set_limits(Limits::default());
//! assert_eq!(runner.run(), Outcome::Stopped);
//! assert_eq!(runner.steps().to_u64(), Some(7));
//! assert_eq!(runner.process()?, Process::parse("hide c, hd; hd(y).y | b<>")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start from [`Process`] and [`Term`], whose methods read, print, compare, explore and draw. A
//! [`Runner`] runs a process and an [`Evaluator`] a term, both under [`Limits`].
//!
//! The default feature `cli` builds the command line, and `jit` makes machine code on x86-64.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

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
