//! Waiting for the current state to come back, by comparing closures where they lie.

use super::Fast;
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::engine::heap::{Heap, Value};
use crate::engine::soup::{Item, Side};
use crate::engine::{Engine, Saved};
use crate::process::{Chan, Store};

/// Most comparisons fail within so many objects, and need not remember what they have seen.
const SHORT: u64 = 32;
/// So many objects are compared in the time of one step.
const OBJECTS_PER_STEP: u64 = 4;

/// Decides whether values are built alike. That is enough for them to be equal, but not necessary.
#[derive(Default)]
struct Comparison {
    todo: Vec<(Value, Value)>,
    seen: Set<(Value, Value)>,
    /// The objects that may still be looked at. With none left, nothing is alike.
    allowance: u64,
}

impl Comparison {
    fn are_alike(&mut self, heap: &Heap, pairs: impl IntoIterator<Item = (Value, Value)>) -> bool {
        self.todo.clear();
        self.todo.extend(pairs);
        if !self.seen.is_empty() {
            self.seen = Set::default();
        }
        let mut visits = 0;
        while let Some((one, other)) = self.todo.pop() {
            visits += 1;
            self.allowance = self.allowance.saturating_sub(if visits > SHORT { 8 } else { 1 });
            if self.allowance == 0 || heap.code(one) != heap.code(other) {
                return false;
            } else if one != other && (visits <= SHORT || self.seen.insert((one, other))) {
                let fields = heap.pointers(one).iter().zip(heap.pointers(other));
                self.todo.extend(fields.map(|(&one, &other)| (one, other)));
            }
        }
        true
    }
}

impl Fast {
    /// See [`Engine::find_repeat`].
    pub(super) fn run_until_repeat(
        &mut self,
        store: &mut Store,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        // Single steps would cancel the marks, and a leap is not one step.
        if self.is_sharing() {
            return Ok(None);
        }
        self.leave_thread();
        self.settle(store, budget)?;
        let is_small =
            |engine: &Self| engine.soup.bytes() as u64 <= fuel * size_of::<Item>() as u64;
        let Some(first) = self.only_channel().filter(|_| is_small(self)) else { return Ok(None) };
        let (start, began) = (self.save(), self.executed);
        let items = self.snapshots.items(&start);
        let message = items.partition_point(|item| item.0.barb().map(|b| b.chan()) < Some(first));
        let mut comparison =
            Comparison { allowance: fuel * OBJECTS_PER_STEP, ..Default::default() };
        while let Some(chan) = self.only_channel() {
            let steps = self.executed - began;
            if steps > 0 && chan == first && self.is_back(&start, (first, message), &mut comparison)
            {
                return Ok(Some(steps));
            } else if steps == fuel
                || self.executed >= self.last_allowed
                || comparison.allowance == 0
            {
                break;
            }
            budget.tick()?;
            self.step(store, chan, budget)?;
        }
        Ok(None)
    }

    /// The channel of the next step, if no other is possible and the run is to go on.
    fn only_channel(&mut self) -> Option<Chan> {
        let (chan, rules) = (self.soup.next_ready()?, self.blocks.rules());
        let has_pair = |chan| Side::BOTH.iter().all(|&side| self.soup.waits(chan, side));
        let must_stop =
            rules.held.is_some_and(has_pair) || rules.watched.is_some_and(|b| self.soup.has(b));
        (self.soup.is_one_ready() && !self.soup.is_crowded(chan) && !must_stop).then_some(chan)
    }

    /// The pair on `chan`, which is saved from the index `message`, is compared first.
    fn is_back(&self, start: &Saved, (chan, message): (Chan, usize), by: &mut Comparison) -> bool {
        let items = self.snapshots.items(start);
        let heads = Side::BOTH.into_iter().filter_map(|side| self.soup.head(chan, side));
        if !by.are_alike(&self.heap, heads.zip(&items[message..]).map(|(now, then)| (now, then.1)))
        {
            return false;
        }
        by.allowance = by.allowance.saturating_sub(items.len() as u64);
        let outline = |item: Item| (item.0, item.2);
        self.items().map(outline).eq(items.iter().copied().map(outline))
            && by.are_alike(&self.heap, self.items().zip(items).map(|(now, then)| (now.1, then.1)))
    }
}
