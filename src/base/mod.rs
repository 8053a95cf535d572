//! What every layer shares: hashing, limits, step counts, names, wording and the one traversal.

pub(crate) mod budget;
pub(crate) mod hash;
pub(crate) mod human;
pub(crate) mod intern;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod steps;
pub(crate) mod walk;
