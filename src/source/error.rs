//! What is wrong with an input, and where.

use super::Source;
use crate::base::limits::Limit;
use std::ops::Range;

/// So many characters of a long line are kept on each side of a fault, and of the fault itself.
const WINDOW: usize = 60;

/// Why a process or a term could not be read. It displays as `name:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}:{}: {}", .0.name, .0.line, .0.column, .0.fault.message())]
pub struct ReadError(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    name: String,
    line: usize,
    column: usize,
    excerpt: String,
    span: Range<usize>,
    fault: Fault,
}

impl ReadError {
    /// The name of the input.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        self.0.fault.message()
    }

    /// What might mend it.
    pub fn hint(&self) -> Option<&str> {
        self.0.fault.0.hint.as_deref()
    }

    /// The offending line, or of a long line the part around the fault. Empty for binary input.
    pub fn excerpt(&self) -> &str {
        &self.0.excerpt
    }

    /// The offending bytes of [`ReadError::excerpt`].
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The limit that ended reading, if the input itself is not to blame.
    pub fn limit(&self) -> Option<Limit> {
        self.0.fault.limit()
    }
}

/// An error that knows its bytes but not yet its line, which takes time to find.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault(Box<Cause>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Cause {
    span: Range<usize>,
    message: String,
    hint: Option<String>,
    limit: Option<Limit>,
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        let mut fault = Fault::new(0..0, format!("{limit} while reading"));
        fault.0.limit = Some(limit);
        fault
    }
}

impl Fault {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Fault(Box::new(Cause { span, message: message.into(), hint: None, limit: None }))
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        self.or_hint(Some(hint.into()))
    }

    /// Adds a hint, if there is one and the fault has none yet.
    pub(crate) fn or_hint(mut self, hint: Option<String>) -> Self {
        self.0.hint = self.0.hint.or(hint);
        self
    }

    pub(crate) fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    fn message(&self) -> &str {
        &self.0.message
    }

    /// The error for an input that has no lines: the start of the span counts as the column.
    pub(crate) fn in_file(self, name: &str) -> ReadError {
        let (name, column, excerpt) = (name.to_owned(), self.0.span.start + 1, String::new());
        ReadError(Box::new(Located { name, line: 1, column, excerpt, span: 0..0, fault: self }))
    }

    pub(crate) fn in_source(self, source: &Source) -> ReadError {
        let (earlier, later) = source.text.split_at(self.0.span.start);
        let before = earlier.rsplit('\n').next().unwrap_or_default();
        let rest = later.split('\n').next().unwrap_or_default();
        let (offender, after) = rest.split_at(self.0.span.len().min(rest.len()));

        let mut excerpt = match before.char_indices().nth_back(WINDOW) {
            Some((at, _)) => format!("…{}", &before[at..]),
            None => before.to_owned(),
        };
        let start = excerpt.len();
        excerpt += &abridged(offender);
        let span = start..excerpt.len();
        excerpt += &abridged(after);
        // A terminal would obey these. Each is one byte, as its stand-in is.
        let excerpt = excerpt.replace(|c: char| c.is_ascii_control() && c != '\t', "?");

        let (line, column) = (earlier.matches('\n').count() + 1, before.chars().count() + 1);
        let name = source.name.clone();
        ReadError(Box::new(Located { name, line, column, excerpt, span, fault: self }))
    }
}

pub(super) fn abridged(text: &str) -> String {
    match text.char_indices().nth(WINDOW) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.to_owned(),
    }
}

/// A hint that names the known name nearest to `name`, if a slip of the fingers explains it.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    if name.len() > WINDOW {
        return None;
    }
    let (slips, lower) = ((name.chars().count() + 1) / 4, name.to_lowercase());
    let (_, nearest) = known
        .filter(|other| other.len().abs_diff(name.len()) <= 2 * slips)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= slips)
        .min()?;
    Some(format!("did you mean `{nearest}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_in_a_huge_line_keeps_a_window() {
        let source = Source::new("t", &format!("a\n{}bad{}", "é".repeat(999), "z".repeat(999)));
        let error = Fault::new(2000..2003, "no").in_source(&source);
        assert_eq!(error.to_string(), "t:2:1000: no");
        assert_eq!(&error.excerpt()[error.span()], "bad");
        assert!(error.excerpt().chars().count() < 3 * WINDOW);
    }

    #[test]
    fn only_near_names_are_suggested() {
        let suggest = |name| did_you_mean(name, ["true", "x", "Loop"].into_iter());
        assert_eq!(suggest("ture").unwrap(), "did you mean `true`?");
        assert_eq!(suggest("loop").unwrap(), "did you mean `Loop`?");
        assert_eq!((suggest("y"), suggest("false")), (None, None));
    }
}
