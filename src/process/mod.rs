//! Processes: their store, their text and their reference semantics.

mod definitions;
mod import;
mod lts;
mod parser;
mod printer;
#[cfg(test)]
pub(crate) mod random;
mod reader;
mod store;
mod substitute;
#[cfg(test)]
mod text_tests;

pub(crate) use definitions::Definitions;
pub(crate) use lts::{Barb, Prefix, Redex};
pub(crate) use printer::{print, write_binder};
pub(crate) use reader::{Program, read, read_with};
pub(crate) use store::{Chan, Node, Part, ProcId, Store};
