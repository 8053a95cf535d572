//! The public face: types that own their stores. The crate's root names all that is exported.
//!
//! A call that does its work at once borrows its subject, its options and its limits. What can be
//! resumed owns them. A result that may be absent, and may not fit, is a `Result<Option<_>, Limit>`.

pub(crate) mod bisim;
mod draw;
mod encode;
pub(crate) mod equiv;
pub(crate) mod evaluate;
pub(crate) mod explore;
pub(crate) mod process;
pub(crate) mod runner;
pub(crate) mod stream;
pub(crate) mod term;
#[cfg(test)]
mod tests;
pub(crate) mod verify;
