//! What is shown to people and to other tools.

pub(crate) mod aut;
pub(crate) mod fold;
pub(crate) mod graph;
pub(crate) mod greek;
pub(crate) mod palette;
pub(crate) mod player;
pub(crate) mod plot;
pub(crate) mod units;
