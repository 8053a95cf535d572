//! Putting the page together.

use super::table::{Table, inert};
use serde_json::Value;
use std::io::{self, Write};

const PAGE: &str = include_str!("../../../viz/player/page.html");
const STYLE: &str = include_str!("../../../viz/player/style.css");
/// Each imports only from those before it, and no two have a name in common.
const MODULES: [&str; 6] = [
    include_str!("../../../viz/player/run.js"),
    include_str!("../../../viz/player/dom.js"),
    include_str!("../../../viz/player/process.js"),
    include_str!("../../../viz/player/machine.js"),
    include_str!("../../../viz/player/panels.js"),
    include_str!("../../../viz/player/main.js"),
];

/// Writes the page, with one object of these fields for its data.
pub(super) fn write(
    out: &mut dyn Write,
    values: &[(&str, Value)],
    tables: &[(&str, &Table)],
) -> io::Result<()> {
    for line in PAGE.lines() {
        match line {
            "/*STYLE*/" => out.write_all(STYLE.as_bytes())?,
            "/*SCRIPT*/" => write_script(out)?,
            "/*DATA*/" => {
                let mut before = '{';
                for (name, value) in values {
                    writeln!(out, "{before}\"{name}\":{}", inert(value))?;
                    before = ',';
                }
                for (name, table) in tables {
                    writeln!(out, ",\"{name}\":{table}")?;
                }
                writeln!(out, "}}")?;
            }
            _ => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// The modules as one. An import takes one line.
fn write_script(out: &mut dyn Write) -> io::Result<()> {
    let lines = MODULES.into_iter().flat_map(str::lines);
    for line in lines.filter(|line| !line.starts_with("import ")) {
        writeln!(out, "{}", line.strip_prefix("export ").unwrap_or(line))?;
    }
    Ok(())
}
