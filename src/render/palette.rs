//! The colours of channels: Okabe and Ito's, which colour-blind readers can tell apart.

/// One colour, as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Swatch {
    /// For lines and marks, on a light or a dark ground.
    pub(crate) line: &'static str,
    /// A ground for dark text.
    pub(crate) fill: &'static str,
    /// A paler ground, for a hidden channel.
    pub(crate) muted: &'static str,
}

/// Blue, orange, green, purple, yellow, vermilion and sky blue: the most distinct come first.
pub(crate) const CHANNELS: [Swatch; 7] = [
    Swatch { line: "#0072B2", fill: "#73B1D5", muted: "#E0EEF6" },
    Swatch { line: "#E69F00", fill: "#F0C159", muted: "#FCF1D9" },
    Swatch { line: "#009E73", fill: "#66C5AB", muted: "#DEF2ED" },
    Swatch { line: "#CC79A7", fill: "#E0AFCA", muted: "#F7EBF2" },
    Swatch { line: "#B8AC14", fill: "#F5ED84", muted: "#FDFBE3" },
    Swatch { line: "#D55E00", fill: "#E4965A", muted: "#FAEAE0" },
    Swatch { line: "#56B4E9", fill: "#B3DDF5", muted: "#EEF8FD" },
];

/// The colour of a picture's channel number `rank`. Colours repeat, so show the name too.
pub(crate) fn channel(rank: usize) -> Swatch {
    CHANNELS[rank % CHANNELS.len()]
}
