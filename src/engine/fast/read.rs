//! Reading a state back into the store.

use super::Fast;
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::engine::code::Role;
use crate::engine::heap::Value;
use crate::engine::hole;
use crate::engine::soup::Item;
use crate::process::{Barb, Node, ProcId, Store};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// A part of the soup is much cheaper to read than a closure.
const ITEMS_PER_OBJECT: usize = 32;

/// The loose indices of a closure's node, in order, each with its value.
type Bindings = SmallVec<[(u32, Value); 8]>;

impl Fast {
    /// The whole state; or about `most` objects of it, nearest first, with holes for the rest.
    pub(super) fn read(
        &self,
        store: &mut Store,
        most: Option<usize>,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let most_items = most.map_or(usize::MAX, |most| most.saturating_mul(ITEMS_PER_OBJECT));
        let (items, is_cut) = self.merged_items(most_items, budget)?;
        let near = most.map(|most| self.nearest(store, &items, most, budget)).transpose()?;
        let (mut read, mut holes, mut parts) = (Map::default(), 0, Vec::new());
        let mut new_hole = |store: &mut Store| {
            holes += 1;
            hole(store, holes)
        };
        for (role, value, copies) in items {
            let process = walk_with(&mut read, value, budget, |value, done| {
                let node = self.codes[self.heap.code(value)].node;
                if store.loose(node) == 0 {
                    return Ok(node);
                } else if near.as_ref().is_some_and(|near| !near.contains(&value)) {
                    return Ok(new_hole(store));
                }
                let bindings = self.bindings(store, value, budget)?;
                let values = done.all(bindings.iter().map(|binding| binding.1))?;
                let position = |index| bindings.partition_point(|binding| binding.0 < index);
                Ok(store.map_loose(node, budget, |_, index, _| Ok(values[position(index)]))?)
            })?;
            let part =
                if let Role::Send(chan) = role { store.output(chan, process) } else { process };
            parts.push((part, copies));
        }
        parts.extend(is_cut.then(|| (new_hole(store), 1)));
        store.multiset(parts)
    }

    /// Up to `most` distinct items, and whether there are more.
    fn merged_items(&self, most: usize, budget: &Budget) -> Result<(Vec<Item>, bool), Limit> {
        let (mut items, mut positions) = (Vec::<Item>::new(), Map::default());
        for (seen, (role, value, copies)) in self.items().enumerate() {
            if seen >= most {
                return Ok((items, true));
            }
            budget.tick()?;
            if positions.len() == positions.capacity() {
                budget.reserve(2 * positions.allocation_size())?;
            }
            let position = *positions.entry((role, value)).or_insert_with(|| {
                items.push((role, value, 0));
                items.len() - 1
            });
            items[position].2 = items[position].2.checked_add(copies).ok_or(Limit::Memory)?;
        }
        Ok((items, false))
    }

    fn nearest(
        &self,
        store: &mut Store,
        items: &[Item],
        most: usize,
        budget: &Budget,
    ) -> Result<Set<Value>, Limit> {
        let mut queue: VecDeque<Value> = items.iter().map(|item| item.1).collect();
        let mut near = Set::default();
        while let Some(value) = queue.pop_front().filter(|_| near.len() < most) {
            budget.tick()?;
            if !self.heap.pointers(value).is_empty() && near.insert(value) {
                queue.extend(self.bindings(store, value, budget)?.iter().map(|binding| binding.1));
            }
        }
        Ok(near)
    }

    fn bindings(
        &self,
        store: &mut Store,
        closure: Value,
        budget: &Budget,
    ) -> Result<Bindings, Limit> {
        let code = self.codes[self.heap.code(closure)];
        if let Some(indices) = self.codes.captures.indices(code.captures) {
            return Ok(indices
                .iter()
                .copied()
                .zip(self.heap.pointers(closure).iter().copied())
                .collect());
        }
        // A linked environment has more than the node uses.
        let mut used = Vec::new();
        store.map_loose(code.node, budget, |store, index, depth| {
            used.push(index);
            Ok(store.var(index + depth))
        })?;
        used.sort_unstable();
        used.dedup();
        let bind = |index| (index, self.codes.variable(&self.heap, closure, index));
        Ok(used.into_iter().map(bind).collect())
    }

    /// Finds the barbs of what is outside the soup, in time bounded by the size of the heap.
    #[inline]
    pub(super) fn note_loose_barbs(&mut self, store: &Store) {
        self.loose_barbs.clear();
        if self.has_thread || !self.work.is_empty() {
            self.loose_barbs = self.find_loose_barbs(store).into_iter().collect();
        }
    }

    #[cold]
    fn find_loose_barbs(&self, store: &Store) -> Set<Barb> {
        let mut barbs: Set<Barb> = self.loose().filter_map(|item| item.0.barb()).collect();
        let runs = self.loose().filter(|item| item.0 == Role::Run).map(|item| item.1);
        let (mut pending, mut seen): (Vec<Value>, Set<Value>) = (runs.collect(), Set::default());
        while let Some(value) = pending.pop() {
            if !seen.insert(value) {
                continue;
            }
            for (part, _) in store.parts(self.codes[self.heap.code(value)].node) {
                match store.node(part) {
                    Node::Var(index) => pending.push(self.codes.variable(&self.heap, value, index)),
                    Node::In(chan, _) => barbs.extend([Barb::Input(chan)]),
                    Node::Out(chan, _) => barbs.extend([Barb::Output(chan)]),
                    Node::Par(_) => {}
                }
            }
        }
        barbs
    }
}
