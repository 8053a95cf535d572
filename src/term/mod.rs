//! λ- and λμ-terms: their store and their text.

mod bits;
mod build;
mod calculus;
mod import;
mod options;
mod parser;
mod prelude;
mod printer;
pub(crate) mod random;
mod reader;
mod resolver;
mod store;
#[cfg(test)]
mod text_tests;

#[cfg(any(test, feature = "cli"))]
pub(crate) use bits::read_bits;
pub(crate) use bits::read_file;
pub use calculus::Calculus;
pub use options::{LetMode, ReadOptions, Syntax};
pub(crate) use printer::print;
pub(crate) use reader::read;
#[cfg(feature = "cli")]
pub(crate) use reader::{Definitions, read_with};
pub(crate) use store::{Free, TermId, TermNode, Terms};
