//! Copying a process from one store to another.

use super::store::{Node, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk;

impl Store {
    /// The process `root` of `from`, with the names of its binders and definitions.
    pub(crate) fn import(
        &mut self,
        from: &Store,
        root: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        walk(root, budget, |process, done| {
            let copy = match from.node(process) {
                Node::Var(index) => self.var(index),
                Node::In(chan, body) => {
                    let (body, chan) = (done.get(body)?, self.chan(from.chan_name(chan)));
                    self.input(chan, body)
                }
                Node::Out(chan, payload) => {
                    let (payload, chan) = (done.get(payload)?, self.chan(from.chan_name(chan)));
                    self.output(chan, payload)
                }
                Node::Par(parts) => {
                    let copies = done.all(parts.iter().map(|part| part.0))?;
                    self.multiset(copies.into_iter().zip(parts.iter().map(|part| part.1)))?
                }
            };
            if let Some(name) = from.binder_name(process) {
                self.name_binder(copy, name);
            }
            if let Some(name) = from.definition_name(process) {
                self.name_definition(copy, name);
            }
            Ok(copy)
        })
    }
}
