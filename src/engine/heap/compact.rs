//! Compacting the old space in place, so that a collection needs no second heap.
//!
//! Every live word gets a bit. An object's new place is then the number of bits before it.

use super::{Age, CONSTANT_WORDS, Heap, Layout, NIL, Roots, Value};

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

    /// Goes on in an object's last new field, so that a list needs no stack.
    fn add_reachable(
        &mut self,
        words: &[u32],
        layouts: &[Layout],
        root: Value,
        stack: &mut Vec<Value>,
    ) {
        let mut value = root;
        loop {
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
                NIL if stack.is_empty() => return,
                NIL => stack.pop().unwrap_or(NIL),
                next => next,
            };
        }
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
    pub(super) fn compact(&mut self, roots: &mut impl Roots, tolerated: usize) {
        let mut live = self.mark(roots);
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

    fn mark(&mut self, roots: &mut impl Roots) -> LiveWords {
        let mut live = LiveWords { bits: vec![0; self.old_end / 64 + 1], before: Vec::new() };
        live.add(0, CONSTANT_WORDS);
        let (mut stack, mut count) = (Vec::new(), 0);
        roots.visit(Age::All, &mut |root| {
            count += 1;
            live.add_reachable(&self.words, &self.layouts, *root, &mut stack);
        });
        self.root_count = count;
        live
    }
}
