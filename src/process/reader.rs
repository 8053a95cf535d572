//! Reading `.hoc` text.

use super::definitions::Definitions;
use super::parser::parse;
use super::store::{Chan, ProcId, Store};
use crate::base::budget::Budget;
use crate::source::{Fault, ReadError, Source};

/// A closed process, and the channels that no observer sees, sorted.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) root: ProcId,
    pub(crate) hidden: Vec<Chan>,
}

pub(crate) fn read(
    store: &mut Store,
    source: &Source,
    budget: &Budget,
) -> Result<Program, ReadError> {
    let mut definitions = Definitions::default();
    match read_with(store, &mut definitions, source, budget)? {
        Some(root) => Ok(Program { root, hidden: definitions.hidden() }),
        None if definitions.table.is_empty() && definitions.hidden.is_empty() => {
            Err(Fault::new(0..0, "no process: the input is empty").in_source(source))
        }
        None => {
            let end = source.text.trim_end().len();
            let fault = Fault::new(end..end, "no process follows the definitions");
            Err(fault.with_hint("end the input with the process to run").in_source(source))
        }
    }
}

/// Reads a text that may use `definitions` and may lack a process. If it reads well, its own
/// definitions join them, replacing those of the same names.
pub(crate) fn read_with(
    store: &mut Store,
    definitions: &mut Definitions,
    source: &Source,
    budget: &Budget,
) -> Result<Option<ProcId>, ReadError> {
    let parsed = parse(store, definitions, &source.text, budget);
    let (root, Definitions { table, hidden }) = parsed.map_err(|fault| fault.in_source(source))?;
    definitions.table.extend(table);
    definitions.hidden.extend(hidden);
    Ok(root)
}
