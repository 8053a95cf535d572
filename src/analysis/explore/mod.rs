//! The graph of the states that a process can reach.

mod graph;
mod space;
mod summary;
#[cfg(test)]
mod tests;

pub use graph::{Cut, ExploreOptions};
pub(crate) use graph::{Graph, Label};
pub(crate) use space::{Meeting, Slot, Soup, Space, StateId};
pub(crate) use summary::Summary;
