//! The marks that have yet to be run, and the steps that were leapt over.
//!
//! Nothing here keeps an object alive: a mark or a count dies with its closure.

use crate::engine::heap::{Age, Value};
use num_bigint::BigUint;

/// Set in a [`Cost`] that is the index of a large number.
const LARGE: u32 = 1 << 31;
/// The clock is wound back before it can overflow.
const LATEST: u64 = 1 << 62;

/// The word in which a memo keeps the steps that it saves.
pub(in crate::engine) type Cost = u32;

#[derive(Clone, Copy)]
struct Pending {
    mark: Value,
    thunk: Value,
    since: u64,
}

/// A list of which a collection of the nursery need only sweep the end.
struct Generations<T> {
    items: Vec<T>,
    old: usize,
}

impl<T> Default for Generations<T> {
    fn default() -> Self {
        Generations { items: Vec::new(), old: 0 }
    }
}

impl<T> Generations<T> {
    fn sweep(&mut self, age: Age, mut keep: impl FnMut(&mut T) -> bool) {
        let from = if age == Age::All { 0 } else { self.old };
        self.items.extract_if(from.., |item| !keep(item)).for_each(drop);
        self.old = self.items.len();
    }
}

/// Times are on a clock of the steps executed plus the small leaps.
#[derive(Default)]
pub(in crate::engine) struct Marks {
    /// A stack: each mark is inside the payload that the next one wraps, or is that same mark.
    pending: Generations<Pending>,
    survivors: u64,
    small_leaps: u64,
    large_leaps: BigUint,
    /// The sums of the large leaps up to each of some times, since the oldest pending mark.
    recent: Vec<(u64, BigUint)>,
    /// The large costs, each with its memo.
    costs: Vec<BigUint>,
    owners: Generations<(Value, u32)>,
    free: Vec<u32>,
}

impl Marks {
    pub(in crate::engine) fn leapt(&self) -> BigUint {
        &self.large_leaps + self.small_leaps
    }

    /// How many marks, in all, were still pending and alive at their first collection.
    pub(in crate::engine) fn survivors(&self) -> u64 {
        self.survivors
    }

    pub(in crate::engine) fn is_empty(&self) -> bool {
        self.pending.items.is_empty()
    }

    pub(in crate::engine) fn cancel(&mut self) {
        self.pending.items.clear();
        self.pending.old = 0;
        self.recent.clear();
    }

    #[inline]
    pub(in crate::engine) fn push(&mut self, mark: Value, thunk: Value, executed: u64) {
        self.pending.items.push(Pending { mark, thunk, since: executed + self.small_leaps });
    }

    /// The innermost thunk that waits for this mark, and the steps after its first that a memo would
    /// save. Those that would save under `least` are passed over.
    #[inline]
    pub(in crate::engine) fn pop(
        &mut self,
        mark: Value,
        executed: u64,
        least: u64,
    ) -> Option<(Value, Cost)> {
        loop {
            let Pending { thunk, since, .. } = self.pending.items.pop_if(|top| top.mark == mark)?;
            self.pending.old = self.pending.old.min(self.pending.items.len());
            let small = executed + self.small_leaps - since - 1;
            self.merge_since(since);
            match self.recent.last().filter(|large| large.0 > since) {
                Some((_, large)) => return Some((thunk, self.keep(thunk, large + small))),
                None if small >= LARGE.into() => {
                    return Some((thunk, self.keep(thunk, small.into())));
                }
                None if small >= least => return Some((thunk, small as Cost)),
                None => {}
            }
        }
    }

    /// Counts the steps of a memo, whose first has just been executed. Gives them, if they are few.
    #[inline]
    pub(in crate::engine) fn leap(&mut self, cost: Cost, executed: u64) -> Option<u64> {
        if cost & LARGE == 0 {
            self.small_leaps += u64::from(cost);
            if self.small_leaps > LATEST {
                self.large_leaps += std::mem::take(&mut self.small_leaps);
                self.cancel();
            }
            return Some(cost.into());
        }
        let steps = &self.costs[(cost & !LARGE) as usize];
        self.large_leaps += steps;
        match self.pending.items.last() {
            Some(&Pending { since, .. }) => {
                self.recent.push((executed + self.small_leaps, steps.clone()));
                self.merge_since(since);
            }
            None => self.recent.clear(),
        }
        None
    }

    /// No pending mark tells apart the leaps after the time of the last.
    #[inline]
    fn merge_since(&mut self, since: u64) {
        while let [.., earlier, later] = &mut self.recent[..]
            && earlier.0 > since
        {
            earlier.1 += &later.1;
            self.recent.pop();
        }
    }

    fn keep(&mut self, memo: Value, steps: BigUint) -> Cost {
        let index = self.free.pop().unwrap_or_else(|| {
            self.costs.push(BigUint::ZERO);
            self.costs.len() as u32 - 1
        });
        self.costs[index as usize] = steps;
        self.owners.items.push((memo, index));
        LARGE | index
    }

    pub(in crate::engine) fn sweep(
        &mut self,
        age: Age,
        survivor: &impl Fn(Value) -> Option<Value>,
    ) {
        let lives = |value: &mut Value| survivor(*value).map(|new| *value = new).is_some();
        let old = self.pending.old;
        self.pending.sweep(age, |pending| lives(&mut pending.mark) && lives(&mut pending.thunk));
        self.survivors += self.pending.old.saturating_sub(old) as u64;
        self.owners.sweep(age, |(memo, index)| {
            let lives = lives(memo);
            if !lives {
                self.costs[*index as usize] = BigUint::ZERO;
                self.free.push(*index);
            }
            lives
        });
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        size_of_val(&self.pending.items[..]) + self.owners.items.len() * size_of::<BigUint>()
    }
}
