//! A process that owns its store.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::process::{self, Chan, ProcId, Program, Store};
use crate::source::{ReadError, Source, Style, clean};
use std::fmt;
use std::str::FromStr;

/// So much is displayed of what has no text that fits in memory, and so much by `Debug`.
const EXCERPT: Style = Style::Short(1000);

/// A closed HOcore process, with the channels that are hidden from observers.
///
/// Processes are equal if they hide the same names, and differ only in the names of variables and
/// by the monoid laws of `|`. One displays, without its `hide`, as text that reads back equal.
///
/// ```
/// use hocore::Process;
///
/// let process: Process = "hide a; a<b<>> | a(x).x | c.0".parse()?;
/// assert_eq!(process.barbs(), ["c?"]);
/// assert_eq!(process.to_string(), "a<b<>> | a(x).x | c.0");
/// # Ok::<(), hocore::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Process {
    pub(crate) store: Store,
    pub(crate) root: ProcId,
    /// Sorted.
    pub(crate) hidden: Vec<Chan>,
}

impl Process {
    /// Reads a process in the syntax of `.hoc` files.
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        Self::from_source(&Source::new("<text>", text), &Budget::default())
    }

    /// Reads a file's contents in UTF-8, UTF-16, UTF-32 or Windows-1252. Errors cite `name`.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        Self::from_source(&Source::decode(name, bytes)?, &Budget::default())
    }

    pub(crate) fn from_source(source: &Source, budget: &Budget) -> Result<Self, ReadError> {
        let mut store = Store::default();
        let Program { root, hidden } = process::read(&mut store, source, budget)?;
        Ok(Process { store, root, hidden })
    }

    /// What an observer can do at once, sorted: `a!` for a message on `a`, `a?` for a receiver.
    pub fn barbs(&self) -> Vec<String> {
        self.store.barb_texts(self.store.barbs(self.root, &self.hidden))
    }

    /// The hidden names, sorted.
    pub fn hidden(&self) -> Vec<String> {
        let name = |&chan| self.store.chan_name(chan).to_owned();
        let mut names: Vec<_> = self.hidden.iter().map(name).collect();
        names.sort();
        names
    }

    /// Hides more names.
    pub fn hide(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) {
        for name in names {
            self.hidden.push(self.store.chan(&clean(name.as_ref())));
        }
        self.hidden.sort();
        self.hidden.dedup();
    }

    /// Another process of this one's store, in a store of its own and with the same hidden names.
    pub(super) fn sibling(&self, root: ProcId) -> Result<Process, Limit> {
        let mut store = Store::default();
        let root = store.import(&self.store, root, &Budget::default())?;
        let mut sibling = Process { store, root, hidden: Vec::new() };
        sibling.hide(self.hidden());
        Ok(sibling)
    }
}

impl FromStr for Process {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse(text)
    }
}

impl PartialEq for Process {
    fn eq(&self, other: &Self) -> bool {
        let (mut both, budget) = (Store::default(), Budget::unbounded());
        let mut import = |process: &Self| both.import(&process.store, process.root, &budget);
        self.hidden() == other.hidden() && import(self) == import(other)
    }
}

impl Eq for Process {}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |style, budget| process::print(&self.store, self.root, style, budget))
    }
}

impl fmt::Debug for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = excerpt(|style, budget| process::print(&self.store, self.root, style, budget))?;
        f.debug_struct("Process").field("text", &text).field("hidden", &self.hidden()).finish()
    }
}

/// Writes all that `print` gives, or its start if all would not fit in memory.
pub(super) fn display(
    f: &mut fmt::Formatter<'_>,
    print: impl Fn(Style, &Budget) -> Result<String, Limit>,
) -> fmt::Result {
    f.pad(&print(Style::Shared, &Budget::default()).or_else(|_| excerpt(print))?)
}

pub(super) fn excerpt(
    print: impl Fn(Style, &Budget) -> Result<String, Limit>,
) -> Result<String, fmt::Error> {
    print(EXCERPT, &Budget::unbounded()).map_err(|_| fmt::Error)
}
