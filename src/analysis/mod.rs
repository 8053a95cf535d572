//! What is learnt by running processes and machines.

pub(crate) mod bisim;
mod cycle;
pub(crate) mod equiv;
pub(crate) mod evaluate;
pub(crate) mod explore;
pub(crate) mod flagged;
pub(crate) mod growth;
pub(crate) mod lockstep;
pub(crate) mod run;
pub(crate) mod stream;
#[cfg(feature = "cli")]
pub(crate) mod stress;
#[cfg(feature = "cli")]
pub(crate) mod trace;
pub(crate) mod verdict;
