//! Running a program on a lazy list of input, for a lazy list of output.
//!
//! All of it happens in the process: `stream.hoc` takes the output apart and asks for the input, and
//! the host only feeds channels and sees which ones wait.

mod protocol;
#[cfg(test)]
mod tests;

use super::run::{Lookout, Outcome};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::encoding::Encoding;
use crate::engine::{self, Engine, Halt, RunOptions};
use crate::machine::{MachineError, MachineKind, Numbering, Spec};
use crate::process::{Barb, Chan, ProcId, Store};
use crate::term::{Calculus, TermId, Terms};
use protocol::{Protocol, SLOTS};
use std::io::{self, Read, Write};

/// The most bytes of input that are built into a list at once.
const CHUNK_BYTES: usize = 4096;
/// Output is flushed within so many steps.
const FLUSH_STEPS: u64 = 1 << 17;

/// What the lists of a stream hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StreamUnit {
    /// Lists of 8 bits, highest first.
    #[default]
    Bytes,
    /// Bits. Each byte of input gives its lowest, and output is the characters `0` and `1`.
    Bits,
}

/// Why a stream could not go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// The term is no program.
    #[error(transparent)]
    Program(#[from] MachineError),
    /// The output is not a list of the unit.
    #[error("{reason}")]
    #[non_exhaustive]
    Malformed {
        /// The elements that came before the fault.
        written: u64,
        /// What is wrong with the next, in words.
        reason: String,
    },
    /// Reading failed.
    #[error("cannot read the input: {0}")]
    Input(#[source] io::Error),
    /// Writing failed.
    #[error("cannot write the output: {0}")]
    Output(#[source] io::Error),
}

fn describe(unit: StreamUnit, written: u64, fault: Option<&str>) -> String {
    let (units, element) = match unit {
        StreamUnit::Bytes => ("bytes", "a list of 8 bits"),
        StreamUnit::Bits => ("bits", "a bit"),
    };
    let next = written + 1;
    match fault {
        Some(fault) => {
            format!("the output is not a list of {units}: byte {next} has {fault} 8 bits")
        }
        None => format!(
            "the output is not a list of {units}: where element {next} should be, there is neither \
             nil nor a pair that starts with {element}"
        ),
    }
}

/// What ends the loop of a stream.
enum End {
    Outcome(Outcome),
    Error(StreamError),
}

impl From<Limit> for End {
    fn from(limit: Limit) -> Self {
        End::Outcome(Outcome::Limit(limit))
    }
}

pub(crate) struct Stream {
    store: Store,
    engine: Box<dyn Engine>,
    protocol: Protocol,
    options: RunOptions,
    unit: StreamUnit,
    /// All input so far, since a program by name may go back to any of it. Empty marks the end.
    chunks: Vec<Box<[u8]>>,
    /// The chunk whose list each slot holds.
    slots: [Option<usize>; SLOTS],
    written: u64,
    flushed_at: u64,
}

impl Stream {
    pub(crate) fn new(
        terms: &mut Terms,
        program: TermId,
        unit: StreamUnit,
        options: RunOptions,
        budget: &Budget,
    ) -> Result<Self, MachineError> {
        let (spec, mut store) = (Spec::new(Calculus::Cbn, MachineKind::Eval), Store::default());
        let program = spec.admit(terms, program, &mut Numbering::default(), budget)?;
        let program = Encoding::new(spec, &mut store)?.term(&mut store, terms, program, budget)?;
        let (protocol, mut engine) = (Protocol::new(&mut store, unit), engine::new(&options));
        let start = protocol.start(&mut store, program, budget)?;
        engine.load(&mut store, start, budget)?;
        let (chunks, slots) = (Vec::new(), [None; SLOTS]);
        Ok(Stream {
            store,
            engine,
            protocol,
            options,
            unit,
            chunks,
            slots,
            written: 0,
            flushed_at: 0,
        })
    }

    pub(crate) fn engine(&self) -> &dyn Engine {
        &*self.engine
    }

    /// Gives [`Outcome::Stopped`] at the end of the output. What was written is flushed in any case.
    pub(crate) fn run(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        most_steps: Option<Steps>,
        budget: &Budget,
    ) -> Result<Outcome, StreamError> {
        self.engine.stop_at(most_steps);
        let end = loop {
            if let Err(end) = self.serve(input, output, budget) {
                break end;
            }
        };
        let flushed = output.flush().map_err(StreamError::Output);
        match end {
            End::Outcome(outcome) => flushed.map(|()| outcome),
            End::Error(error) => Err(error),
        }
    }

    /// Runs until the process has something to say, and answers it.
    fn serve(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        budget: &Budget,
    ) -> Result<(), End> {
        self.settle(output, budget)?;
        let (number, digits) = self.read_number(budget)?;
        let waits = |chan| self.engine.has(Barb::Input(chan));
        let Protocol { wrote, needs, end, short, long, next, .. } = self.protocol;
        if waits(wrote) {
            if digits > 0 {
                let byte = number as u8 + if self.unit == StreamUnit::Bits { b'0' } else { 0 };
                output
                    .write_all(&[byte])
                    .map_err(|error| End::Error(StreamError::Output(error)))?;
                self.written += 1;
            }
            self.feed(wrote, next, budget)
        } else if waits(needs) {
            if number == self.chunks.len() {
                self.flush(output)?;
                self.chunks.push(read_chunk(input, budget)?);
            }
            self.supply(number, budget)
        } else if waits(end) {
            Err(End::Outcome(Outcome::Stopped))
        } else {
            let faults = [(short, "fewer than"), (long, "more than")];
            let fault = faults.into_iter().find(|fault| waits(fault.0)).map(|fault| fault.1);
            let reason = describe(self.unit, self.written, fault);
            Err(End::Error(StreamError::Malformed { written: self.written, reason }))
        }
    }

    /// Takes every step that is possible. Only a stretch that is as long as all before it together is
    /// checked for a cycle, so that the checks cost little in all.
    fn settle(&mut self, output: &mut dyn Write, budget: &Budget) -> Result<(), End> {
        let began = self.engine.executed();
        loop {
            let executed = self.engine.executed();
            if executed - self.flushed_at >= FLUSH_STEPS {
                self.flush(output)?;
                budget.report(executed);
                if executed - began >= began.max(FLUSH_STEPS) {
                    break;
                }
            }
            if self.engine.run(&mut self.store, FLUSH_STEPS, budget)? != Halt::Fuel {
                return Ok(budget.tick()?);
            }
        }
        match Lookout::new(&self.options).run(
            &mut *self.engine,
            &mut self.store,
            u64::MAX,
            None,
            budget,
        ) {
            None | Some(Outcome::Stopped) => Ok(()),
            Some(outcome) => Err(End::Outcome(outcome)),
        }
    }

    fn flush(&mut self, output: &mut dyn Write) -> Result<(), End> {
        self.flushed_at = self.engine.executed();
        output.flush().map_err(|error| End::Error(StreamError::Output(error)))
    }

    /// The number that the process tells, and how many digits it has.
    fn read_number(&mut self, budget: &Budget) -> Result<(usize, u32), End> {
        let (mut number, mut count) = (0, 0);
        let digits = self.protocol.digits;
        while let Some(digit) = digits.iter().position(|&chan| self.engine.has(Barb::Input(chan))) {
            self.feed(digits[digit], ProcId::NIL, budget)?;
            (number, count) = (number | digit << count, count + 1);
        }
        Ok((number, count))
    }

    /// Lets the process go on with the list that starts at a chunk.
    fn supply(&mut self, chunk: usize, budget: &Budget) -> Result<(), End> {
        let (needs, slot) = (self.protocol.needs, chunk % SLOTS);
        if self.chunks[chunk].is_empty() {
            return self.feed(needs, self.protocol.nil, budget);
        }
        let [fetch, keep] = self.protocol.slot(&mut self.store, slot);
        if self.slots[slot].replace(chunk) == Some(chunk) {
            return self.feed(needs, fetch, budget);
        }
        let begin = self.protocol.begin(&mut self.store, chunk + 1, budget)?;
        self.feed(needs, begin, budget)?;
        for at in (0..self.chunks[chunk].len()).rev() {
            let prepend = self.protocol.prepend(&mut self.store, self.chunks[chunk][at], budget)?;
            self.feed(needs, prepend, budget)?;
            self.engine.run(&mut self.store, FLUSH_STEPS, budget)?;
        }
        self.feed(needs, keep, budget)
    }

    fn feed(&mut self, chan: Chan, payload: ProcId, budget: &Budget) -> Result<(), End> {
        let is_fed = self.engine.feed(&mut self.store, chan, payload, budget)?;
        debug_assert!(is_fed, "the process waits where the protocol says");
        Ok(())
    }
}

/// What one read gives, so that an interactive program is not kept waiting for more.
fn read_chunk(input: &mut dyn Read, budget: &Budget) -> Result<Box<[u8]>, End> {
    let mut buffer = [0; CHUNK_BYTES];
    loop {
        match input.read(&mut buffer) {
            Ok(count) => return Ok(buffer[..count].into()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => budget.poll()?,
            Err(error) => return Err(End::Error(StreamError::Input(error))),
        }
    }
}
