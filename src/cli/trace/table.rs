//! Lines in columns that fit the terminal. They are printed in batches, so that a long run shows
//! as it goes, and a column widens only from one batch to the next.

use super::fit;
use crate::cli::failure::Failure;
use crate::cli::output;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

/// The width of a line that goes to a file or a pipe.
const DEFAULT_WIDTH: usize = 160;
/// However narrow the terminal is, so much is left for the process and the machine.
const LEAST_ROOM: usize = 40;
const GAP: usize = 2;
const BATCH_BYTES: usize = 1 << 19;
/// On a terminal, a line waits at most this long for the rest of its batch.
const PATIENCE: Duration = Duration::from_millis(200);

/// Texts that stand in parallel.
type Cell = Vec<String>;

pub(super) struct Row {
    pub(super) step: String,
    pub(super) channel: String,
    /// Its components.
    pub(super) process: Vec<String>,
    pub(super) rule: String,
    pub(super) machine: String,
}

pub(super) struct Table {
    rows: Vec<[Cell; 5]>,
    bytes: usize,
    /// The widest cell of each column so far. A column that is not shown has none.
    widest: [usize; 5],
    /// Taken by the first row.
    header: Option<[&'static str; 5]>,
    width: usize,
    is_full: bool,
    has_cut: bool,
    /// On a terminal, the time of the last batch.
    printed: Option<Instant>,
}

impl Table {
    /// With `is_full`, nothing is cut.
    pub(super) fn new(has_process: bool, has_machine: bool, is_full: bool) -> Self {
        let process = if has_process { "process" } else { "" };
        let [rule, machine] = if has_machine { ["rule", "machine"] } else { [""; 2] };
        let terminal = io::stdout().is_terminal();
        let size = terminal.then(terminal_size::terminal_size).flatten();
        Table {
            rows: Vec::new(),
            bytes: 0,
            widest: [0; 5],
            header: Some(["step", "on", process, rule, machine]),
            width: size.map_or(DEFAULT_WIDTH, |(columns, _)| columns.0.into()),
            is_full,
            has_cut: false,
            printed: terminal.then(Instant::now),
        }
    }

    /// No cell shows more characters.
    pub(super) fn width(&self) -> usize {
        self.width.max(LEAST_ROOM)
    }

    pub(super) fn has_cut(&self) -> bool {
        self.has_cut
    }

    pub(super) fn add(&mut self, row: Row) -> Result<(), Failure> {
        let Row { step, channel, process, rule, machine } = row;
        let header = self.header.take().map(|header| header.map(|title| vec![title.into()]));
        let cells = [vec![step], vec![channel], process, vec![rule], vec![machine]];
        for cells in header.into_iter().chain([cells]) {
            for (widest, cell) in self.widest.iter_mut().zip(&cells) {
                *widest = fit::length(cell).max(*widest);
                self.bytes += cell.iter().map(String::len).sum::<usize>();
            }
            self.rows.push(cells);
        }
        let is_late = self.printed.is_some_and(|then| then.elapsed() > PATIENCE);
        if self.bytes > BATCH_BYTES || is_late { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        let (widths, rows) = (self.widths(), std::mem::take(&mut self.rows));
        (self.bytes, self.printed) = (0, self.printed.map(|_| Instant::now()));
        output::stream(|out| {
            rows.iter().try_for_each(|row| Ok(writeln!(out, "{}", self.line(row, widths))?))
        })
    }

    /// The process and the machine share the room. Each takes what the other does not need.
    fn widths(&self) -> [usize; 5] {
        let [step, channel, process, rule, machine] = self.widest;
        let gaps = GAP * (self.widest.iter().filter(|&&width| width > 0).count().max(1) - 1);
        let room = self.width.saturating_sub(step + channel + rule + gaps).max(LEAST_ROOM);
        let process = process.min(room - machine.min(room / 2));
        [step, channel, process, rule, machine.min(room - process)]
    }

    fn line(&mut self, cells: &[Cell; 5], widths: [usize; 5]) -> String {
        let mut line = format!("{:>1$}", cells[0].concat(), widths[0]);
        for (cell, width) in cells.iter().zip(widths).skip(1).filter(|column| column.1 > 0) {
            let is_cut = !self.is_full && fit::length(cell) > width;
            self.has_cut |= is_cut;
            let text = if is_cut { fit::fit(cell, width) } else { cell.join(fit::BAR) };
            let padding = width.saturating_sub(text.chars().count());
            line.extend([" ".repeat(GAP), text, " ".repeat(padding)]);
        }
        line.trim_end().into()
    }
}
