//! The calculi that a term can be read in.

use std::fmt;

/// An evaluation order, with or without control.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calculus {
    /// Call by name.
    #[default]
    Cbn,
    /// Call by value.
    Cbv,
    /// Call by value, with the normal-form machine that tells a variable from its η-expansion.
    CbvFine,
    /// The λμ-calculus, by name.
    Mu,
}

impl Calculus {
    pub(crate) const ALL: [Calculus; 4] = [Self::Cbn, Self::Cbv, Self::CbvFine, Self::Mu];

    pub(crate) fn is_by_value(self) -> bool {
        matches!(self, Self::Cbv | Self::CbvFine)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cbn => "cbn",
            Self::Cbv => "cbv",
            Self::CbvFine => "cbv-fine",
            Self::Mu => "mu",
        }
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
