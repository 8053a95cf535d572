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

/// Single steps cancel the marks, which a search with less fuel than this is not worth.
const WORTH_THE_MARKS: u64 = 256;

/// Decides whether values are built alike. That is enough for them to be equal, but not necessary.
#[derive(Default)]
struct Comparison {
    pending: Vec<(Value, Value)>,
    seen: Set<(Value, Value)>,
    /// The objects that may still be looked at. With none left, nothing is alike.
    allowance: u64,
}

impl Comparison {
    fn are_alike(&mut self, heap: &Heap, pairs: impl IntoIterator<Item = (Value, Value)>) -> bool {
        self.pending.clear();
        self.pending.extend(pairs);
        if !self.seen.is_empty() {
            self.seen = Set::default();
        }
        let mut visits = 0;
        while let Some((one, other)) = self.pending.pop() {
            visits += 1;
            self.allowance = self.allowance.saturating_sub(if visits > SHORT { 8 } else { 1 });
            if self.allowance == 0 || heap.code(one) != heap.code(other) {
                return false;
            } else if one != other && (visits <= SHORT || self.seen.insert((one, other))) {
                let fields = heap.pointers(one).iter().zip(heap.pointers(other));
                self.pending.extend(fields.map(|(&one, &other)| (one, other)));
            }
        }
        true
    }
}

impl Fast {
    /// The steps after which the state is built as it is now, if that is within `fuel`.
    pub(super) fn run_until_repeat(
        &mut self,
        store: &mut Store,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        if !self.marks.is_empty() && fuel < WORTH_THE_MARKS {
            return Ok(None);
        }
        self.leave_thread();
        self.settle(store, budget)?;
        let mut by = Comparison { allowance: fuel * OBJECTS_PER_STEP, ..Default::default() };
        let is_small = self.soup.bytes() as u64 <= fuel * size_of::<Item>() as u64;
        let Some(first) = self.only_channel(&mut by).filter(|_| is_small) else { return Ok(None) };
        let (start, began) = (self.save(), self.executed);
        let items = self.snapshots.items(&start);
        let pair = Side::BOTH.map(|side| items.iter().position(|item| item.0 == side.role(first)));
        let pair = pair.map(Option::unwrap_or_default);
        while let Some(chan) = self.only_channel(&mut by) {
            let steps = self.executed - began;
            if steps > 0 && chan == first && self.is_back(&start, (first, pair), &mut by) {
                return Ok(Some(steps));
            } else if steps == fuel || self.executed >= self.last_allowed || by.allowance == 0 {
                break;
            }
            self.step(store, chan, budget)?;
        }
        Ok(None)
    }

    /// Equal states may be built differently, so the least period may be any divisor of one found.
    pub(super) fn least_period(
        &mut self,
        store: &mut Store,
        mut period: u64,
        budget: &Budget,
    ) -> Result<u64, Limit> {
        let mut state = self.read(store, None, budget)?;
        for factor in prime_factors(period) {
            for _ in 0..period / factor {
                let chan = self.soup.next_ready().expect("a loop goes on");
                if self.executed >= self.last_allowed {
                    return Err(Limit::Steps);
                }
                self.step(store, chan, budget)?;
            }
            let later = self.read(store, None, budget)?;
            if std::mem::replace(&mut state, later) == later {
                period /= factor;
            }
        }
        Ok(period)
    }

    /// The channel of the next step, if all that are possible are alike and the run is to go on.
    fn only_channel(&mut self, by: &mut Comparison) -> Option<Chan> {
        let (chan, rules) = (self.soup.next_ready()?, self.blocks.rules());
        let has_pair = |chan| Side::BOTH.iter().all(|&side| self.soup.waits(chan, side));
        let must_stop =
            rules.held.is_some_and(has_pair) || rules.watched.is_some_and(|b| self.soup.has(b));
        let is_uniform = |side| {
            let values = || self.soup.queue(chan, side).map(|entry| entry.0);
            by.are_alike(&self.heap, values().zip(values().skip(1)))
        };
        let is_alone = !must_stop && self.soup.is_one_ready();
        (is_alone && (!self.soup.is_crowded(chan) || Side::BOTH.into_iter().all(is_uniform)))
            .then_some(chan)
    }

    /// The pair on `chan`, which is saved at the indices `pair`, is compared first.
    fn is_back(
        &self,
        start: &Saved,
        (chan, pair): (Chan, [usize; 2]),
        by: &mut Comparison,
    ) -> bool {
        let items = self.snapshots.items(start);
        let heads = Side::BOTH.into_iter().filter_map(|side| self.soup.head(chan, side));
        if !by.are_alike(&self.heap, heads.zip(pair.map(|index| items[index].1))) {
            return false;
        }
        by.allowance = by.allowance.saturating_sub(items.len() as u64);
        let outline = |item: Item| (item.0, item.2);
        self.items().map(outline).eq(items.iter().copied().map(outline))
            && by.are_alike(&self.heap, self.items().zip(items).map(|(now, then)| (now.1, then.1)))
    }
}

/// With their repetitions.
fn prime_factors(mut number: u64) -> Vec<u64> {
    let (mut factors, mut factor) = (Vec::new(), 2);
    while number > 1 {
        if number.is_multiple_of(factor) {
            factors.push(factor);
            number /= factor;
        } else {
            factor = if factor * factor > number { number } else { factor + 1 };
        }
    }
    factors
}
