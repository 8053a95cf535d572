//! An input as terms or as a process.

use super::failure::Failure;
use super::inputs::Input;
use super::options::{MachineOptions, TermOptions};
use super::output;
use crate::base::budget::Budget;
use crate::machine::Spec;
use crate::source::Source;
use crate::term::{self, TermId, Terms};
use crate::{Process, ReadError, ReadOptions, Term};

/// The text of an input, in whatever encoding it was saved.
pub(super) fn source(input: &Input, budget: &Budget) -> Result<Source, Failure> {
    Ok(Source::decode(input.name(), &input.bytes(budget)?)?)
}

/// Reads an input into `store`: one term, or several if it is a list. The options come from
/// `TermOptions::read_options`.
pub(super) fn terms(
    store: &mut Terms,
    input: &Input,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Vec<TermId>, Failure> {
    let name = input.name();
    if input.extension().as_deref() == Some("hoc") {
        let failure = Failure::usage(format!("{name} is a process, but a term is needed here"));
        return Err(failure.with_hint("`hocore run` runs a process; a term's file ends in .lam"));
    }
    Ok(term::read_file(store, &name, &input.bytes(budget)?, options, budget)?)
}

/// The one term of an input.
pub(super) fn term(input: &Input, options: &ReadOptions, budget: &Budget) -> Result<Term, Failure> {
    let mut store = Terms::default();
    let root = only(terms(&mut store, input, options, budget)?, input)?;
    Ok(Term { terms: store, root })
}

/// The process of an input, or the encoding of its one term.
pub(super) fn process(
    input: &Input,
    machine: &MachineOptions,
    options: &TermOptions,
    budget: &Budget,
) -> Result<Process, Failure> {
    only(processes(input, machine, options, budget)?, input)
}

/// The same, but a list of terms gives a process for each.
pub(super) fn processes(
    input: &Input,
    &MachineOptions { machine }: &MachineOptions,
    options: &TermOptions,
    budget: &Budget,
) -> Result<Vec<Process>, Failure> {
    let (mut store, roots) = match either(input, &options.read_options(machine), budget)? {
        Loaded::Process(process) => return Ok(vec![process]),
        Loaded::Terms(store, roots) => (store, roots),
    };
    let spec = Spec::new(options.calculus, machine);
    roots.into_iter().map(|root| Ok(Process::encoding(spec, &mut store, root, budget)?)).collect()
}

/// What an input holds.
pub(super) enum Loaded {
    Process(Process),
    Terms(Terms, Vec<TermId>),
}

/// The process of an input, or else its terms, which are yet to be encoded.
pub(super) fn either(
    input: &Input,
    reading: &ReadOptions,
    budget: &Budget,
) -> Result<Loaded, Failure> {
    let mut store = Terms::default();
    let roots = match input.extension().as_deref() {
        Some("lam" | "blc" | "blc8") => terms(&mut store, input, reading, budget)?,
        extension => {
            let source = source(input, budget)?;
            let error = match Process::from_source(&source, budget) {
                Ok(process) => return Ok(Loaded::Process(process)),
                Err(error) if error.limit().is_some() || extension == Some("hoc") => {
                    return Err(error.into());
                }
                Err(error) => error,
            };
            terms_instead(&mut store, &source, error, reading, budget)?
        }
    };
    Ok(Loaded::Terms(store, roots))
}

/// Reads a text that is no process as terms, if it plainly is that. If it is neither, the error is
/// that of the language which it seems to be in.
fn terms_instead(
    store: &mut Terms,
    source: &Source,
    as_process: ReadError,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Vec<TermId>, ReadError> {
    match term::read(store, source, options, budget) {
        Ok(roots) => {
            output::note(format_args!("{} is a term, so its encoding is used", source.name));
            Ok(roots)
        }
        Err(as_term) => Err(likelier(as_process, as_term, source, options)),
    }
}

/// Of the errors in reading a text as a process and as a term, that of its likelier language.
pub(super) fn likelier(
    as_process: ReadError,
    as_term: ReadError,
    source: &Source,
    options: &ReadOptions,
) -> ReadError {
    let seems_term = options.prelude || source.text.contains(['\\', 'λ']);
    let place = |error: &ReadError| (error.line(), error.column());
    if seems_term && place(&as_term) >= place(&as_process) { as_term } else { as_process }
}

pub(super) fn only<T>(all: Vec<T>, input: &Input) -> Result<T, Failure> {
    <[T; 1]>::try_from(all).map(|[only]| only).map_err(|all| {
        let message =
            format!("{} is a list of {} terms, but one is needed", input.name(), all.len());
        Failure::usage(message).with_hint("if its lines are one application, put them in brackets")
    })
}
