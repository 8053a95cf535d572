//! Substitution on de Bruijn indices. Closed parts are never entered.

use super::store::{Node, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk;

impl Store {
    /// Replaces each loose variable by `replace(store, index, depth)`, where `index` counts from
    /// outside `process` and `depth` is the number of inputs around the occurrence.
    pub(crate) fn map_loose(
        &mut self,
        process: ProcId,
        budget: &Budget,
        mut replace: impl FnMut(&mut Store, u32, u32) -> Result<ProcId, Limit>,
    ) -> Result<ProcId, Limit> {
        if self.loose(process) == 0 {
            return Ok(process);
        }
        walk((process, 0), budget, |(process, depth), done| {
            Ok(match self.node(process) {
                _ if self.loose(process) <= depth => process,
                Node::Var(index) => replace(self, index - depth, depth)?,
                Node::In(chan, body) => {
                    self.input_like(process, chan, done.get((body, depth + 1))?)
                }
                Node::Out(chan, payload) => self.output(chan, done.get((payload, depth))?),
                Node::Par(parts) => {
                    let new = done.all(parts.iter().map(|part| (part.0, depth)))?;
                    let new: Vec<_> =
                        new.into_iter().zip(parts.iter().map(|part| part.1)).collect();
                    self.multiset(new)?
                }
            })
        })
    }

    /// Adds `by` to every loose index.
    pub(crate) fn shift(
        &mut self,
        process: ProcId,
        by: u32,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        if by == 0 {
            return Ok(process);
        }
        self.map_loose(process, budget, |store, index, depth| Ok(store.var(index + depth + by)))
    }

    /// The body of an input with `payload` for its variable.
    pub(crate) fn instantiate(
        &mut self,
        body: ProcId,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        self.map_loose(body, budget, |store, index, depth| match index {
            0 => store.shift(payload, depth, budget),
            _ => Ok(store.var(index + depth - 1)),
        })
    }
}
