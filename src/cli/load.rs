//! An input as terms or as a process.

use super::failure::Failure;
use super::inputs::Input;
use super::options::{MachineOptions, TermOptions};
use crate::Process;
use crate::base::budget::Budget;
use crate::source::Source;

/// The text of an input, in whatever encoding it was saved.
pub(super) fn source(input: &Input, budget: &Budget) -> Result<Source, Failure> {
    Ok(Source::decode(input.name(), &input.bytes(budget)?)?)
}

/// The process of an input, or the encoding of its one term.
pub(super) fn process(
    input: &Input,
    _machine: &MachineOptions,
    _terms: &TermOptions,
    budget: &Budget,
) -> Result<Process, Failure> {
    Ok(Process::from_source(&source(input, budget)?, budget)?)
}

/// The same, but a list of terms gives a process for each.
pub(super) fn processes(
    input: &Input,
    machine: &MachineOptions,
    terms: &TermOptions,
    budget: &Budget,
) -> Result<Vec<Process>, Failure> {
    Ok(vec![process(input, machine, terms, budget)?])
}
