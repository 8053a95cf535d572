//! Compacting the old space in place, so that a collection needs no second heap.
//!
//! Every live word gets a bit. An object's new place is then the number of bits before it.

use super::{Age, CONSTANT_WORDS, Heap, Layout, NIL, Roots, Value};
use crate::base::budget::Budget;
use crate::base::limits::Limit;

const OBJECTS_PER_POLL: usize = 1 << 16;

/// A bit for each word, and for each 64 of them the live words that come before.
struct LiveWords {
    bits: Vec<u64>,
    before: Vec<u32>,
}

impl LiveWords {
    #[inline]
    fn has(&self, at: usize) -> bool {
        self.bits[at / 64] >> (at % 64) & 1 != 0
    }

    #[inline]
    fn add(&mut self, mut at: usize, mut size: usize) {
        if at % 64 + size < 64 {
            self.bits[at / 64] |= ((1 << size) - 1) << (at % 64);
            return;
        }
        while size > 0 {
            let here = size.min(64 - at % 64);
            self.bits[at / 64] |= u64::MAX >> (64 - here) << (at % 64);
            (at, size) = (at + here, size - here);
        }
    }

    /// Adds what the values on the stack reach, and gives true; or does a part of that, and leaves the
    /// rest on the stack. It goes on in an object's last new field, so that a list needs no stack.
    fn add_reachable(&mut self, words: &[u32], layouts: &[Layout], stack: &mut Vec<Value>) -> bool {
        let mut value = stack.pop().unwrap_or(NIL);
        for _ in 0..OBJECTS_PER_POLL {
            let (at, mut next) = (value as usize, NIL);
            if !self.has(at) {
                let layout = layouts[words[at] as usize];
                self.add(at, layout.size.into());
                for &field in &words[at + 1..at + 1 + usize::from(layout.pointers)] {
                    if field as usize >= CONSTANT_WORDS && !self.has(field as usize) {
                        if next != NIL {
                            stack.push(next);
                        }
                        next = field;
                    }
                }
            }
            value = match next {
                NIL if stack.is_empty() => return true,
                NIL => stack.pop().unwrap_or(NIL),
                next => next,
            };
        }
        stack.push(value);
        false
    }

    /// Gives the number of live words.
    fn count(&mut self) -> usize {
        let mut sum = 0;
        self.before.extend(self.bits.iter().map(|bits| {
            sum += bits.count_ones();
            sum - bits.count_ones()
        }));
        sum as usize
    }

    #[inline]
    fn new_place(&self, value: Value) -> Value {
        let (group, bit) = (value as usize / 64, value % 64);
        self.before[group] + (self.bits[group] & !(u64::MAX << bit)).count_ones()
    }

    /// The first live word from `at` on.
    #[inline]
    fn next(&self, at: usize) -> Option<usize> {
        match self.bits[at / 64] >> (at % 64) {
            0 => {
                let group = (at / 64 + 1..self.bits.len()).find(|&group| self.bits[group] != 0)?;
                Some(group * 64 + self.bits[group].trailing_zeros() as usize)
            }
            bits => Some(at + bits.trailing_zeros() as usize),
        }
    }
}

impl Heap {
    /// Moves nothing unless more than `tolerated` words are dead. The nursery must be empty.
    ///
    /// Marking changes nothing, so it is given up when the time is over or the run is interrupted.
    pub(super) fn compact(&mut self, roots: &mut impl Roots, tolerated: usize, budget: &Budget) {
        let Some(mut live) = self.mark(roots, budget) else { return };
        let end = live.count();
        self.live = end - CONSTANT_WORDS;
        if self.old_end - end <= tolerated {
            return roots.sweep(Age::All, &|value| live.has(value as usize).then_some(value));
        }
        roots.visit(Age::All, &mut |root| *root = live.new_place(*root));
        roots.sweep(Age::All, &|value| live.has(value as usize).then(|| live.new_place(value)));
        let (mut from, mut to) = (CONSTANT_WORDS, CONSTANT_WORDS);
        while let Some(at) = live.next(from) {
            let layout = self.layouts[self.words[at] as usize];
            let (size, pointers) = (usize::from(layout.size), usize::from(layout.pointers));
            self.words[to] = self.words[at];
            for field in 1..size {
                let word = self.words[at + field];
                self.words[to + field] =
                    if field <= pointers { live.new_place(word) } else { word };
            }
            (from, to) = (at + size, to + size);
        }
        self.old_end = end;
    }

    fn mark(&mut self, roots: &mut impl Roots, budget: &Budget) -> Option<LiveWords> {
        let mut live = LiveWords { bits: vec![0; self.old_end / 64 + 1], before: Vec::new() };
        live.add(0, CONSTANT_WORDS);
        let (mut stack, mut count, mut is_over) = (Vec::new(), 0, false);
        roots.visit(Age::All, &mut |root| {
            count += 1;
            stack.push(*root);
            while !is_over && !live.add_reachable(&self.words, &self.layouts, &mut stack) {
                is_over = budget.poll().is_err_and(|limit| limit != Limit::Memory);
            }
            stack.clear();
        });
        self.root_count = count;
        (!is_over).then_some(live)
    }
}
