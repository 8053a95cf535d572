//! Printed terms in the paper's letters, to stand beside folded ones.

/// Writes `λx.` for `\x.`, and `μa. [` for `mu a. [`. A variable may be called `mu` too.
pub(crate) fn greek(text: &str) -> String {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut pieces = text.split("mu ");
    let mut greek = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let binds = piece.trim_start_matches(is_letter).starts_with(". [");
        greek += if binds && !greek.ends_with(is_letter) { "μ" } else { "mu " };
        greek += piece;
    }
    greek.replace('\\', "λ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_binders_change() {
        let printed = r"\mu x. mu x (mu a. [a] emu (mu mu. [mu] x))";
        assert_eq!(super::greek(printed), "λmu x. mu x (μa. [a] emu (μmu. [mu] x))");
    }
}
