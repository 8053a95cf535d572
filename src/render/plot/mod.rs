//! The chart of a stress run, as SVG: speed and live heap over time, on one 16:9 slide.

mod axis;

use super::units;
use crate::analysis::stress::{Measurement, Sample, Trend};
use axis::{Axis, Base};
use std::fmt::{self, Display, Formatter};

const WIDTH: f64 = 1280.0;
const PANEL_LEFTS: [f64; 2] = [112.0, 748.0];
const PANEL_TOP: f64 = 72.0;
const PANEL_WIDTH: f64 = 492.0;
const PANEL_HEIGHT: f64 = 400.0;
const LEGEND_TOP: f64 = 552.0;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW_HEIGHT: f64 = 56.0;
/// The characters of a label that fit one column of the legend.
const LABEL_LENGTH: usize = 36;
const MOST_POINTS: usize = 32;

const INK: &str = "#1f2328";
const MUTED: &str = "#59636e";
const GRID: &str = "#e3e6ea";
/// Paul Tol's "muted" scheme, which is made for colour-blind readers.
const COLOURS: [&str; 9] = [
    "#332288", "#44AA99", "#CC6677", "#117733", "#882255", "#DDCC77", "#AA4499", "#88CCEE",
    "#999933",
];
/// Lines also differ by a mark, so that grey print keeps them apart.
const MARKS: [&str; 3] =
    ["m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0", "m-6-6h12v12h-12z", "m0-8l8 14h-16z"];

/// Labelled runs. It displays as an SVG document.
pub(crate) struct Chart<'a>(pub(crate) &'a [(String, Measurement)]);

struct Panel {
    title: &'static str,
    base: Base,
    value: fn(&Sample, f64) -> f64,
    unit: fn(f64) -> String,
}

const PANELS: [Panel; 2] = [
    Panel {
        title: "Steps a second",
        base: Base::Decimal,
        value: |_, rate| rate,
        unit: units::rate,
    },
    Panel {
        title: "Live heap",
        base: Base::Binary,
        value: |sample, _| sample.live_bytes as f64,
        unit: units::bytes,
    },
];

impl Display for Chart<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let height = LEGEND_TOP + self.0.len().div_ceil(LEGEND_COLUMNS) as f64 * LEGEND_ROW_HEIGHT;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="18" fill="{MUTED}">
<title>Speed and live heap over time</title>
<rect width="100%" height="100%" fill="white"/>"#
        )?;
        for (panel, left) in PANELS.iter().zip(PANEL_LEFTS) {
            writeln!(f, r#"<g transform="translate({left} {PANEL_TOP})">"#)?;
            self.panel(f, panel)?;
            writeln!(f, "</g>")?;
        }
        self.legend(f)?;
        writeln!(f, "</svg>")
    }
}

impl Chart<'_> {
    fn panel(&self, f: &mut Formatter<'_>, panel: &Panel) -> fmt::Result {
        let point = |(sample, rate): (Sample, f64)| {
            (sample.time.as_secs_f64(), (panel.value)(&sample, rate))
        };
        let line = |run: &Measurement| run.rates(MOST_POINTS).into_iter().map(point).collect();
        let lines: Vec<Vec<_>> = self.0.iter().map(|(_, run)| line(run)).collect();
        let longest = lines.iter().flatten().map(|point| point.0).fold(0.0, f64::max);
        let (times, values) =
            (Axis::linear(longest, Base::Decimal), Axis::fitting(&lines, panel.base));
        let x = |time| times.place(time) * PANEL_WIDTH;
        let y = |value| (1.0 - values.place(value)) * PANEL_HEIGHT;

        let scale = if values.is_logarithmic { "logarithmic" } else { "" };
        writeln!(
            f,
            r#"<text y="-26"><tspan font-size="26" font-weight="bold" fill="{INK}">{}</tspan><tspan dx="12">{scale}</tspan></text>"#,
            panel.title
        )?;
        for &tick in &values.ticks {
            let (y, label) = (y(tick), (panel.unit)(tick));
            writeln!(f, r#"<path d="M0 {y:.1}H{PANEL_WIDTH}" stroke="{GRID}"/>"#)?;
            writeln!(f, r#"<text x="-12" y="{y:.1}" dy="6" text-anchor="end">{label}</text>"#)?;
        }
        writeln!(f, r#"<path d="M0 {PANEL_HEIGHT}H{PANEL_WIDTH}" stroke="{MUTED}"/>"#)?;
        for &tick in &times.ticks {
            let (x, label) = (x(tick), if tick > 0.0 { units::seconds(tick) } else { "0".into() });
            writeln!(f, r#"<path d="M{x:.1} {PANEL_HEIGHT}v7" stroke="{MUTED}"/>"#)?;
            writeln!(
                f,
                r#"<text x="{x:.1}" y="{PANEL_HEIGHT}" dy="30" text-anchor="middle">{label}</text>"#
            )?;
        }
        let placed =
            |line: &Vec<_>| line.iter().map(|&(time, value)| (x(time), y(value))).collect();
        let lines: Vec<Vec<_>> = lines.iter().map(placed).collect();
        for (index, line) in lines.iter().enumerate() {
            stroke(f, index, line)?;
        }
        // Each mark has its own place and lies on top, so that a line under another still shows.
        for (index, line) in lines.iter().enumerate() {
            let from_end = line.len() * index * 2 / (3 * lines.len());
            line.iter().nth_back(from_end).map_or(Ok(()), |&point| mark(f, index, point))?;
        }
        Ok(())
    }

    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let column_width = (WIDTH - 80.0) / LEGEND_COLUMNS as f64;
        let length = if self.0.len() == 1 { LABEL_LENGTH * LEGEND_COLUMNS } else { LABEL_LENGTH };
        for (index, (label, run)) in self.0.iter().enumerate() {
            let x = 40.0 + (index % LEGEND_COLUMNS) as f64 * column_width;
            let y = LEGEND_TOP + (index / LEGEND_COLUMNS) as f64 * LEGEND_ROW_HEIGHT;
            stroke(f, index, &[(x, y - 7.0), (x + 36.0, y - 7.0)])?;
            mark(f, index, (x + 18.0, y - 7.0))?;
            let (x, label) = (x + 50.0, escaped(label, length));
            let (rate, trend) = (units::rate(run.rate()), trend_in_words(run.trend()));
            writeln!(f, r#"<text x="{x}" y="{y}" font-size="20" fill="{INK}">{label}</text>"#)?;
            writeln!(f, r#"<text x="{x}" y="{y}" dy="22">{rate} steps/s, {trend}</text>"#)?;
        }
        Ok(())
    }
}

/// `flat`, or `grows 16 bytes a step`.
pub(crate) fn trend_in_words(trend: Trend) -> String {
    match trend {
        Trend::Flat => "flat".into(),
        Trend::Grows { bytes_per_step } => {
            format!("grows {} bytes a step", units::rounded(bytes_per_step))
        }
        Trend::Unknown => "too short to tell".into(),
    }
}

/// The line of run number `index`.
fn stroke(f: &mut Formatter<'_>, index: usize, points: &[(f64, f64)]) -> fmt::Result {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let (points, colour) = (points.join(" "), COLOURS[index % COLOURS.len()]);
    let style = r#"fill="none" stroke-width="3" stroke-linejoin="round" stroke-linecap="round""#;
    writeln!(f, r#"<polyline points="{points}" stroke="{colour}" {style}/>"#)
}

fn mark(f: &mut Formatter<'_>, index: usize, (x, y): (f64, f64)) -> fmt::Result {
    let (colour, shape) = (COLOURS[index % COLOURS.len()], MARKS[index % MARKS.len()]);
    writeln!(f, r#"<path d="M{x:.1} {y:.1}{shape}" fill="{colour}" stroke="white"/>"#)
}

/// One line of at most `length` characters, as XML text.
fn escaped(text: &str, length: usize) -> String {
    let mut line = String::new();
    for (place, character) in text.chars().enumerate() {
        match character {
            _ if place == length => return line + "…",
            '&' => line.push_str("&amp;"),
            '<' => line.push_str("&lt;"),
            '>' => line.push_str("&gt;"),
            // XML has no way to write most of these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => line.push(' '),
            _ => line.push(character),
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Outcome;

    #[test]
    fn a_label_stays_text_and_a_run_of_no_length_still_plots() {
        let run = Measurement { samples: vec![Sample::default()], outcome: Outcome::Stopped };
        let svg = Chart(&[("</text><script>&\u{1}é".into(), run)]).to_string();
        assert!(svg.contains(">&lt;/text&gt;&lt;script&gt;&amp; é</text>"), "{svg}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}
