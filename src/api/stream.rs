//! Programs with lazy input and output.

use crate::Term;
use crate::analysis::run::Outcome;
use crate::analysis::stream::Stream;
use crate::analysis::stream::{StreamError, StreamUnit};
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::steps::Steps;
use crate::engine::RunOptions;
use crate::machine::MachineError;
use std::io::{BufWriter, Read, Write};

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

/// How the run of a stream program ended, and what it took.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreamSummary {
    outcome: Outcome,
    steps: Steps,
    executed: u64,
    is_sharing: bool,
}

impl StreamSummary {
    /// [`Outcome::Stopped`] if the output came to its end.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The exact number of Tau steps, with those that sharing leapt over.
    pub fn steps(&self) -> Steps {
        self.steps.clone()
    }

    /// The steps really taken. Without sharing, that is all of them.
    pub fn executed(&self) -> u64 {
        self.executed
    }

    /// Whether sharing was asked for, and proved safe for this program.
    pub fn is_sharing(&self) -> bool {
        self.is_sharing
    }
}

impl Term {
    /// Applies a closed λ-term to its input as a lazy list, through the call-by-name encoding, and
    /// writes the list that it returns.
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
    /// let (options, limits) = (StreamOptions::default(), Limits::default());
    /// let summary = tail.stream(&b"xyz"[..], &mut output, &options, &limits)?;
    /// assert_eq!((summary.outcome(), &output[..]), (Outcome::Stopped, &b"yz"[..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(
        &self,
        mut input: impl Read,
        output: impl Write,
        options: &StreamOptions,
        limits: &Limits,
    ) -> Result<StreamSummary, StreamError> {
        let (mut terms, budget) = (self.terms.clone(), Budget::new(limits));
        let mut stream =
            match Stream::new(&mut terms, self.root, options.unit, options.run, &budget) {
                Err(MachineError::Limit(limit)) => {
                    let (outcome, steps) = (Outcome::Limit(limit), Steps::default());
                    return Ok(StreamSummary { outcome, steps, executed: 0, is_sharing: false });
                }
                stream => stream?,
            };
        let outcome =
            stream.run(&mut input, &mut BufWriter::new(output), limits.steps.clone(), &budget)?;
        let engine = stream.engine();
        Ok(StreamSummary {
            outcome,
            steps: engine.steps(),
            executed: engine.executed(),
            is_sharing: engine.is_sharing(),
        })
    }
}
