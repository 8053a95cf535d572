//! λ- and λμ-terms: their store and their text.

mod calculus;
mod store;

pub use calculus::Calculus;
pub(crate) use store::{Free, TermId, TermNode, Terms};
