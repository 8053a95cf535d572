//! Emptying the nursery: Cheney's copy, onto the end of the old space.

use super::{Age, Heap, Layout, Roots, Value};

/// Set in the first word of an object that has moved; the rest of the word is its new place.
const MOVED: u32 = 1 << 31;

struct Copier<'a> {
    words: &'a mut [u32],
    layouts: &'a [Layout],
    nursery: usize,
    end: usize,
}

impl Copier<'_> {
    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        let at = value as usize;
        if at < self.nursery {
            return value;
        }
        let code = self.words[at];
        if code & MOVED != 0 {
            return code & !MOVED;
        }
        let (new, size) = (self.end, usize::from(self.layouts[code as usize].size));
        // Most objects are small, and a copy of fixed size needs no call.
        if size <= 4 && new + 4 <= self.nursery {
            self.words.copy_within(at..at + 4, new);
        } else {
            self.words.copy_within(at..at + size, new);
        }
        self.words[at] = MOVED | new as u32;
        self.end += size;
        new as Value
    }

    #[inline(always)]
    fn forward_field(&mut self, at: usize) {
        self.words[at] = self.forward(self.words[at]);
    }
}

impl Heap {
    /// Leaves no room to allocate, until the nursery is placed again.
    pub(super) fn evacuate(&mut self, roots: &mut impl Roots) {
        let Heap { words, layouts, nursery, old_end, .. } = self;
        let mut copier = Copier { words, layouts, nursery: *nursery, end: *old_end };
        roots.visit(Age::Young, &mut |root| *root = copier.forward(*root));
        for field in self.remembered.drain(..) {
            copier.forward_field(field as usize);
        }
        let mut scan = *old_end;
        while scan < copier.end {
            let layout = copier.layouts[copier.words[scan] as usize];
            for field in scan + 1..scan + 1 + usize::from(layout.pointers) {
                copier.forward_field(field);
            }
            scan += usize::from(layout.size);
        }
        *old_end = scan;
        roots.sweep(Age::Young, &|value| match words[value as usize] {
            _ if (value as usize) < *nursery => Some(value),
            first => (first & MOVED != 0).then_some(first & !MOVED),
        });
        (self.top, self.limit) = (self.nursery, 0);
    }
}
