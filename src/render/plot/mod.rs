//! Charts of a stress run, as SVG.

pub(crate) mod units;
