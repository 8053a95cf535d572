//! How a command ends: its exit status, and what it says when it fails.

use super::output;
use crate::base::limits::Limit;
use crate::base::memory;
use crate::machine::MachineError;
use crate::render::units;
use crate::{Outcome, ReadError, Verdict};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt::Display;
use std::io::{self, IsTerminal};

/// An exit status. Of several results, the greatest status is the command's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// An answer; for a comparison, "equivalent".
    Answer,
    /// "Different", provably no value, or a mismatch.
    Negative,
    /// No answer within the limits.
    NoAnswer,
    BadInput,
    Interrupted,
}

impl Status {
    pub(super) fn code(self) -> u8 {
        match self {
            Status::Answer => 0,
            Status::Negative => 1,
            Status::BadInput => 2,
            Status::NoAnswer => 3,
            Status::Interrupted => 130,
        }
    }
}

impl From<Limit> for Status {
    fn from(limit: Limit) -> Self {
        if limit == Limit::Interrupt { Status::Interrupted } else { Status::NoAnswer }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Equivalent => Status::Answer,
            Verdict::Different => Status::Negative,
            Verdict::Unknown => Status::NoAnswer,
        }
    }
}

/// For a process, a proof that it never stops is an answer too.
impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        if let Outcome::Limit(limit) = outcome { limit.into() } else { Status::Answer }
    }
}

/// Why a command has no result to print.
#[derive(Debug)]
pub(super) enum Failure {
    /// Bad input or usage.
    Usage { message: String, hint: Option<String> },
    /// Bad input that has a place.
    Read(ReadError),
    /// A limit came before there was anything to report.
    Limit(Limit),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl Failure {
    /// Bad input or usage. The message starts in lower case and has no full stop.
    pub(super) fn usage(message: impl Display) -> Self {
        Failure::Usage { message: message.to_string(), hint: None }
    }

    /// Says what to do about bad input or usage.
    #[must_use]
    pub(super) fn with_hint(mut self, text: impl Display) -> Self {
        if let Failure::Usage { hint, .. } = &mut self {
            *hint = Some(text.to_string());
        }
        self
    }

    /// A failure to read or write; `action` is like "read p.hoc".
    pub(super) fn io(action: impl Display, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Failure::ClosedPipe;
        }
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Failure::usage(format!("cannot {action}: {cause}"))
    }

    pub(super) fn status(&self) -> Status {
        match self {
            Failure::Usage { .. } | Failure::Read(_) => Status::BadInput,
            Failure::Limit(limit) => (*limit).into(),
            Failure::ClosedPipe => Status::Answer,
        }
    }

    /// Writes the message to standard error.
    pub(super) fn print(&self) {
        match self {
            Failure::Usage { message, hint } => print_error(message, None, hint.as_deref()),
            Failure::Read(error) => print_error(&error.to_string(), excerpt(error), error.hint()),
            Failure::Limit(limit) => output::remark(explain(*limit)),
            Failure::ClosedPipe => {}
        }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Failure::Limit(limit)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        error.limit().map_or(Failure::Read(error), Failure::Limit)
    }
}

impl From<MachineError> for Failure {
    fn from(error: MachineError) -> Self {
        match error {
            MachineError::Limit(limit) => Failure::Limit(limit),
            MachineError::Mu(_) => Failure::usage(error).with_hint("add `--calculus mu`"),
            _ => Failure::usage(error),
        }
    }
}

/// For writes to standard output. Give other errors their file's name, with [`Failure::io`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::io("write the output", &error)
    }
}

/// Names a limit and the option that raises it.
pub(super) fn explain(limit: Limit) -> String {
    match limit {
        Limit::Steps => format!("{limit}; raise it with --max-steps"),
        Limit::Time => format!("{limit}; raise it with --timeout"),
        Limit::Memory => {
            let default = units::bytes(memory::default_limit() as f64);
            format!("{limit}; raise it with --max-memory (the default here is {default})")
        }
        Limit::Interrupt => limit.to_string(),
    }
}

/// The offending line, with a caret under the fault.
fn excerpt(error: &ReadError) -> Option<Snippet<'_, Annotation<'_>>> {
    let line = Some(error.excerpt()).filter(|line| !line.is_empty())?;
    let caret = AnnotationKind::Primary.span(error.span());
    Some(Snippet::source(line).line_start(error.line()).annotation(caret))
}

fn print_error<'a>(
    message: &'a str,
    line: Option<Snippet<'a, Annotation<'a>>>,
    hint: Option<&str>,
) {
    let allows_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let is_styled = allows_colour && io::stderr().is_terminal();
    let renderer = if is_styled { Renderer::styled() } else { Renderer::plain() };
    output::remark(renderer.render(&[Level::ERROR.primary_title(message).elements(line)]));
    if let Some(hint) = hint {
        output::remark(renderer.render(&[Group::with_title(Level::HELP.primary_title(hint))]));
    }
}
