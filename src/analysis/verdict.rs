//! The answer to a comparison.

/// Whether two things are equivalent. The first two are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// They are equivalent.
    Equivalent,
    /// They are not, and there is a witness.
    Different,
    /// Neither was proved.
    Unknown,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Verdict::Equivalent => "equivalent",
            Verdict::Different => "different",
            Verdict::Unknown => "unknown",
        })
    }
}
