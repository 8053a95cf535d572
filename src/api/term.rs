//! A term that owns its store.

pub use crate::source::ReadError;
