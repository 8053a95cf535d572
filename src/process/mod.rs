//! Processes: their store, their text and their reference semantics.

mod lts;
#[cfg(test)]
pub(crate) mod random;
mod store;
mod substitute;

pub(crate) use lts::{Barb, Prefix, Redex};
pub(crate) use store::{Chan, Node, Part, ProcId, Store};
