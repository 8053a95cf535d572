//! Programs with lazy input and output.

use super::Term;
use crate::analysis::run::Outcome;
use crate::analysis::stream::Stream;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::engine::RunOptions;
use crate::machine::MachineError;
use std::io::{BufWriter, Read, Write};

pub use crate::analysis::stream::{StreamError, StreamUnit};

/// How to run a program on a stream.
#[derive(Clone, Copy, Debug, Default)]
pub struct StreamOptions {
    unit: StreamUnit,
    run: RunOptions,
}

impl StreamOptions {
    /// Chooses what the lists hold. The default is bytes.
    #[must_use]
    pub fn with_unit(self, unit: StreamUnit) -> Self {
        Self { unit, ..self }
    }

    /// Chooses the back end, sharing and the proof of cycles.
    #[must_use]
    pub fn with_run_options(self, run: RunOptions) -> Self {
        Self { run, ..self }
    }
}

impl Term {
    /// Applies a closed λ-term to its input as a lazy list, through the call-by-name encoding, and
    /// writes the list that it returns. The outcome is [`Outcome::Stopped`] at the end of that list.
    ///
    /// As in binary lambda calculus, bit 0 is `\x y. x`, bit 1 and nil are `\x y. y`, and a pair is
    /// `\z. z h t`. Output is flushed before input is waited for. While a read blocks, the limits
    /// are checked each time it fails with [`std::io::ErrorKind::Interrupted`].
    ///
    /// ```
    /// use hocore::{Limits, Outcome, StreamOptions, Term};
    ///
    /// let tail = Term::parse(r"\input. input (\h t _. t) (\x y. y)")?;
    /// let mut output = Vec::new();
    /// let outcome = tail.stream(&b"xyz"[..], &mut output, StreamOptions::default(), &Limits::default())?;
    /// assert_eq!((outcome, &output[..]), (Outcome::Stopped, &b"yz"[..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(
        &self,
        mut input: impl Read,
        output: impl Write,
        options: StreamOptions,
        limits: &Limits,
    ) -> Result<Outcome, StreamError> {
        let (mut terms, budget) = (self.terms.clone(), Budget::new(limits));
        let mut stream =
            match Stream::new(&mut terms, self.root, options.unit, options.run, &budget) {
                Err(MachineError::Limit(limit)) => return Ok(Outcome::Limit(limit)),
                stream => stream?,
            };
        stream.run(&mut input, &mut BufWriter::new(output), limits.steps.clone(), &budget)
    }
}
