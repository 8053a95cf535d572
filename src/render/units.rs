//! Quantities with their units, for axes, tables and messages.

/// `512 B`, `1.5 MiB`.
pub(crate) fn bytes(bytes: f64) -> String {
    scaled(bytes, 1024.0, &["B", "KiB", "MiB", "GiB", "TiB"])
}

/// `12 µs`, `1.25 s`.
pub(crate) fn seconds(seconds: f64) -> String {
    scaled((seconds * 1e6).round(), 1000.0, &["µs", "ms", "s"])
}

/// `950`, `12.5 M`.
pub(crate) fn rate(rate: f64) -> String {
    scaled(rate, 1000.0, &["", "k", "M", "G"])
}

/// Three significant digits, without trailing zeros.
pub(crate) fn rounded(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    let text = format!("{value:.*}", decimals.clamp(0.0, 9.0) as usize);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

fn scaled(mut value: f64, base: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while value.round() >= base && unit + 1 < units.len() {
        (value, unit) = (value / base, unit + 1);
    }
    format!("{} {}", rounded(value), units[unit]).trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_the_unit_that_suits_them() {
        assert_eq!([bytes(0.0), bytes(100.0), bytes(1536.0)], ["0 B", "100 B", "1.5 KiB"]);
        assert_eq!([seconds(12e-6), seconds(0.9999), seconds(2e3)], ["12 µs", "1 s", "2000 s"]);
        assert_eq!([rate(950.0), rate(12_549_000.0)], ["950", "12.5 M"]);
    }
}
