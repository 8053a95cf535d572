//! Quantities and long texts as people read them.

pub(super) use crate::render::plot::units::{bytes, count, rate, seconds};
use std::fmt::Display;

/// `1 step`, `12,345 steps`.
pub(super) fn plural(number: impl Display, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
