//! Counts and long texts as people read them.

use std::fmt::Display;

/// A whole number of any size, in groups of three digits: `1,234,567`.
pub(crate) fn count(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 step`, `12,345 steps`.
pub(crate) fn plural(number: impl Display, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// At most `width` characters, of which the last is `…` if more would follow.
pub(crate) fn shortened(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        Some(_) => text.chars().take(width.saturating_sub(1)).chain(['…']).collect(),
        None => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_come_in_threes() {
        assert_eq!([count(0), count(999), count(1_234_567)], ["0", "999", "1,234,567"]);
        assert_eq!([plural(1, "step"), plural(1001, "step")], ["1 step", "1,001 steps"]);
    }

    #[test]
    fn a_text_is_cut_by_characters_and_only_if_it_must_be() {
        assert_eq!([3, 2, 1].map(|width| shortened("λλλ", width)), ["λλλ", "λ…", "…"]);
    }
}
