//! Fitting parallel components in a width. The longest are cut first, so that a large term does
//! not push its stack out of sight.

use crate::base::human::shortened;

pub(super) const BAR: &str = " | ";
/// Rather than cut components below this, the last ones are left out.
pub(super) const SHORTEST_CUT: usize = 32;

/// The characters that the components take with bars between them.
pub(super) fn length(components: &[String]) -> usize {
    length_within(components, usize::MAX)
}

/// The components with bars between them, in at most `width` characters.
pub(super) fn fit(components: &[String], width: usize) -> String {
    let cuts: Vec<usize> = (SHORTEST_CUT + 1..=width).collect();
    let most = SHORTEST_CUT + cuts.partition_point(|&cut| length_within(components, cut) <= width);
    let texts: Vec<String> = components.iter().map(|text| shortened(text, most)).collect();
    shortened(&texts.join(BAR), width)
}

fn length_within(components: &[String], most: usize) -> usize {
    let lengths = components.iter().map(|text| text.chars().count().min(most) + BAR.len());
    lengths.sum::<usize>().saturating_sub(BAR.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_component_leaves_room_for_a_short_one() {
        let components = ["λ".repeat(100), "c<>".into()];
        assert_eq!(fit(&components, 50), format!("{}… | c<>", "λ".repeat(43)));
        assert_eq!(fit(&components, 10), format!("{}…", "λ".repeat(9)));
        assert_eq!(fit(&components, length(&components)), components.join(BAR));
    }
}
