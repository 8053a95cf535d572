//! What is shown to people and to other tools.

pub(crate) mod aut;
pub(crate) mod fold;
pub(crate) mod graph;
#[cfg(feature = "cli")]
pub(crate) mod greek;
pub(crate) mod palette;
#[cfg(feature = "cli")]
pub(crate) mod player;
#[cfg(feature = "cli")]
pub(crate) mod plot;
#[cfg(feature = "cli")]
pub(crate) mod units;
