//! The results as SVG: a mark for each rate, on a logarithmic axis.

use crate::race::{Contestant, Row};

const WIDTH: f64 = 900.0;
const PANEL_LEFTS: [f64; 2] = [116.0, 520.0];
const PANEL_WIDTH: f64 = 350.0;
const TOP: f64 = 92.0;
const ROW_HEIGHT: f64 = 34.0;
/// The marks of one row are this far apart in height, so that equal rates hide nothing.
const STAGGER: f64 = 7.0;

/// The chart paints its own background, so it is legible on a page of either colour.
const STYLE: &str = "text { font: 14px system-ui, sans-serif; fill: #1f2328 }
.title { font-weight: 600 } .paper { fill: #fff } .band { fill: #f1f3f5 } line { stroke: #cfd5db }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .paper { fill: #0d1117 } .band { fill: #1a2029 } line { stroke: #3d444d }
}";

pub fn svg(long: &[Row], short: &[Row]) -> String {
    let bottom = TOP + ROW_HEIGHT * long.len() as f64;
    let height = bottom + 80.0;
    let mut parts = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}">"#),
        "<title>Steps a second of each contestant on each workload</title>".into(),
        format!("<style>{STYLE}</style>"),
        format!(r#"<rect class="paper" width="{WIDTH}" height="{height}"/>"#),
    ];
    for (index, (contestant, _)) in short[0].rates.iter().enumerate() {
        let x = PANEL_LEFTS[0] + 154.0 * index as f64;
        parts
            .extend([mark(*contestant, x, 26.0), text(x + 12.0, 31.0, "start", contestant.name())]);
    }
    for (index, row) in long.iter().enumerate() {
        let y = TOP + ROW_HEIGHT * index as f64;
        if index % 2 == 0 {
            let size = format!(r#"width="{}" height="{ROW_HEIGHT}""#, WIDTH - 24.0);
            parts.push(format!(r#"<rect class="band" x="12" y="{y}" {size}/>"#));
        }
        parts.push(text(20.0, y + ROW_HEIGHT / 2.0 + 5.0, "start", &row.workload));
    }
    let decades = Decades::around(long.iter().chain(short));
    parts.extend(panel("Long runs", long, PANEL_LEFTS[0], bottom, decades));
    parts.extend(panel("Short runs", short, PANEL_LEFTS[1], bottom, decades));
    let caption = "HOcore steps a second, on a logarithmic scale: further right is faster";
    let middle = (PANEL_LEFTS[0] + PANEL_LEFTS[1] + PANEL_WIDTH) / 2.0;
    let note = "Maude takes only the start of a long run. A short run lacks the mark of whoever ran out of time.";
    parts.push(text(middle, bottom + 46.0, "middle", caption));
    parts.extend([text(middle, bottom + 66.0, "middle", note), "</svg>\n".into()]);
    parts.join("\n")
}

/// The powers of ten at the ends of the axis.
#[derive(Clone, Copy)]
struct Decades(i32, i32);

impl Decades {
    fn around<'a>(rows: impl Iterator<Item = &'a Row>) -> Self {
        let powers = rows.flat_map(|row| &row.rates).filter_map(|entry| entry.1).map(f64::log10);
        powers.fold(Decades(i32::MAX, i32::MIN), |Decades(low, high), power| {
            Decades(low.min(power.floor() as i32), high.max(power.floor() as i32 + 1))
        })
    }

    fn offset(self, power: f64) -> f64 {
        PANEL_WIDTH * (power - f64::from(self.0)) / f64::from(self.1 - self.0)
    }
}

fn panel(title: &str, rows: &[Row], left: f64, bottom: f64, decades: Decades) -> Vec<String> {
    let mut parts = vec![format!(r#"<text class="title" x="{left}" y="76">{title}</text>"#)];
    for power in decades.0..=decades.1 {
        let x = left + decades.offset(power.into());
        let prefix = ["", "k", "M", "G", "T"][power.max(0) as usize / 3];
        let label = format!("{}{prefix}", 10u32.pow(power.max(0) as u32 % 3));
        parts.push(format!(r#"<line x1="{x:.1}" y1="{TOP}" x2="{x:.1}" y2="{bottom}"/>"#));
        parts.push(text(x, bottom + 20.0, "middle", &label));
    }
    for (index, row) in rows.iter().enumerate() {
        let middle = TOP + ROW_HEIGHT * (index as f64 + 0.5);
        for &(contestant, rate) in &row.rates {
            let y = middle + STAGGER * (f64::from(contestant as u8 % 3) - 1.0);
            parts.extend(rate.map(|rate| mark(contestant, left + decades.offset(rate.log10()), y)));
        }
    }
    parts
}

/// Marks differ in shape too, for colour-blind readers and grey print.
fn mark(contestant: Contestant, x: f64, y: f64) -> String {
    let (colour, shape) = match contestant {
        Contestant::Jit => ("#e0601b", "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0"),
        Contestant::Portable => ("#d29a00", "m0-7l7 7-7 7-7-7z"),
        Contestant::Native => ("#2f86d6", "m-5-5h10v10h-10z"),
        Contestant::Maude => ("#12a07c", "m0-6l7 12h-14z"),
        Contestant::Substitution => ("#c068a8", "m0 6l7-12h-14z"),
    };
    format!(r#"<path fill="{colour}" d="M{x:.1} {y:.1}{shape}"/>"#)
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}
