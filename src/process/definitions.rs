//! The `def`s and `hide`s that have been read.

use super::store::{Chan, Node, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use std::collections::{BTreeMap, BTreeSet};

/// A body whose parameters are its loose indices: the last is index 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub(super) arity: usize,
    pub(super) body: ProcId,
}

impl Definition {
    pub(super) fn apply(
        self,
        store: &mut Store,
        args: &[ProcId],
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        // Passing parameters on as they are is free, so a long chain of definitions is linear.
        if args.iter().rev().zip(0..).all(|(&arg, index)| store.node(arg) == Node::Var(index)) {
            return Ok(self.body);
        }
        store.map_loose(self.body, budget, |store, index, depth| {
            store.shift(args[self.arity - 1 - index as usize], depth, budget)
        })
    }
}

/// Definitions and hidden names that outlast one text. They belong to one [`Store`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    pub(super) table: BTreeMap<String, Definition>,
    pub(super) hidden: BTreeSet<Chan>,
}

impl Definitions {
    /// The defined names, sorted.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.table.keys().map(String::as_str)
    }

    /// The hidden channels, sorted.
    pub(crate) fn hidden(&self) -> Vec<Chan> {
        self.hidden.iter().copied().collect()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn reveal_all(&mut self) {
        self.hidden.clear();
    }

    /// Leaves in the store only the names that hold now, and none of a replaced definition.
    #[cfg(feature = "cli")]
    pub(crate) fn lend_names(&self, store: &mut Store) {
        store.forget_definition_names();
        for (name, definition) in self.table.iter().filter(|entry| entry.1.arity == 0) {
            store.name_definition(definition.body, name);
        }
    }

    /// The number of parameters of `name`, if it is defined.
    pub(crate) fn arity(&self, name: &str) -> Option<usize> {
        self.table.get(name).map(|definition| definition.arity)
    }

    /// `name(args)`, capturing no loose index of an argument. The caller knows the [`Self::arity`].
    pub(crate) fn expand(
        &self,
        store: &mut Store,
        name: &str,
        args: &[ProcId],
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        assert_eq!(self.arity(name), Some(args.len()), "the parameters of `{name}`");
        self.table[name].apply(store, args, budget)
    }
}
