//! The look that all pictures share, and the one way by which text gets into them.

use crate::base::human::shortened;
use dot_writer::{Attributes, DotWriter, Scope};

pub(super) const INK: &str = "#1F2328";
pub(super) const GREY: &str = "#5F6771";
pub(super) const RULE: &str = "#8C959F";
pub(super) const GROUND: &str = "#F3F4F6";
pub(super) const PAPER: &str = "#FFFFFF";
/// For the marks of a cut.
pub(super) const ALERT: &str = "#B42318";

const FONT: &str = "Helvetica,Arial,sans-serif";
const TITLE_WIDTH: usize = 100;
/// A label's lines are broken at the last space before so many characters.
const LINE_WIDTH: usize = 44;

/// Text as it must stand in an HTML-like label to be shown as typed.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            // Graphviz expands `\N` and its like even here, and chokes on a lone `]`.
            '\\' => escaped.push_str(r"\\"),
            '&' | '<' | '>' | '"' | ']' => escaped += &format!("&#{};", u32::from(letter)),
            _ if letter.is_whitespace() => escaped.push(' '),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// Centred lines of text.
#[derive(Default)]
pub(super) struct Label(String);

impl Label {
    pub(super) fn line(mut self, text: &str, points: u8, colour: &str) -> Self {
        if !text.trim().is_empty() {
            let font = format!(r#"<font point-size="{points}" color="{colour}">"#);
            self.0 += &format!("<tr><td>{font}{}</font></td></tr>", escape(text));
        }
        self
    }

    /// Several lines if the text is long. They are broken between components if they can be.
    pub(super) fn wrapped(mut self, mut text: &str, points: u8, colour: &str) -> Self {
        while let Some((end, _)) = text.char_indices().nth(LINE_WIDTH) {
            let after = |gap: &str| text[..end].rfind(gap).map(|at| at + gap.len());
            let late = |gap| after(gap).filter(|&at| at > end / 3);
            let (line, rest) =
                text.split_at([" | ", " :: ", " "].into_iter().find_map(late).unwrap_or(end));
            (self, text) = (self.line(line.trim_end(), points, colour), rest);
        }
        self.line(text, points, colour)
    }

    /// For an arrow, which the text must not touch. A browser would drop a leading space.
    pub(super) fn spaced(self) -> Self {
        Label(self.0.replace("<tr>", r#"<tr><td width="5"></td>"#))
    }

    pub(super) fn html(&self) -> String {
        match self.0.as_str() {
            "" => r#""""#.into(),
            rows => {
                format!(r#"<<table border="0" cellspacing="0" cellpadding="1">{rows}</table>>"#)
            }
        }
    }
}

/// Sets attributes whose values are ours, and never a user's.
pub(super) fn style<A: Attributes>(target: &mut A, attributes: &[(&str, &str)]) {
    for (name, value) in attributes {
        target.set(name, value, true);
    }
}

/// What stands above a picture.
pub(super) fn heading(title: &str) -> Label {
    Label::default().line(&shortened(title.trim(), TITLE_WIDTH), 16, INK)
}

/// The mark for what a cut left out.
pub(super) fn stub(graph: &mut Scope, id: &str, text: &str) {
    let mut node = graph.node_named(id);
    node.set_html(&Label::default().line(text, 12, ALERT).html());
    style(&mut *node, &[("style", "dashed,rounded"), ("color", ALERT)]);
}

/// The DOT text of a graph. `draw` gives the heading, which can then say what was drawn.
pub(super) fn digraph(draw: impl FnOnce(&mut Scope) -> Label) -> String {
    // `DotWriter` panics if a write fails, and one to a buffer never does.
    let mut buffer = Vec::new();
    {
        let mut writer = DotWriter::from(&mut buffer);
        let mut graph = writer.digraph();
        let spacing = [("pad", "0.2"), ("nodesep", "0.3"), ("ranksep", "0.4"), ("newrank", "true")];
        style(&mut graph, &spacing);
        style(&mut graph, &[("fontname", FONT), ("labelloc", "t"), ("bgcolor", PAPER)]);
        let size = [("width", "0.3"), ("height", "0.36"), ("margin", "0.13,0.04")];
        let look = [("fontname", FONT), ("shape", "box"), ("color", RULE), ("fillcolor", PAPER)];
        style(&mut graph.node_attributes(), &[&size[..], &look].concat());
        let look = [("fontname", FONT), ("color", GREY), ("arrowsize", "0.65")];
        style(&mut graph.edge_attributes(), &look);
        let mut heading = draw(&mut graph);
        if !heading.0.is_empty() {
            heading.0 += r#"<tr><td height="10"></td></tr>"#;
        }
        graph.set_html(&heading.html());
    }
    String::from_utf8_lossy(&buffer).into()
}
