//! The collected heap: one array of words, laid out as constants, old space, a gap, and the nursery.
//!
//! An object is its code's id and then its fields. What survives the nursery is copied once, into
//! the gap, and after that only slides down when the old space is compacted. While nearly all of it
//! survives, there is no gap, and the nursery joins the old space where it lies.

mod compact;
mod evacuate;

use super::tuning::Tuning;
use crate::base::budget::Budget;
use crate::base::limits::Limit;

/// The place of an object.
pub(super) type Value = u32;
/// The first word of an object.
pub(super) type CodeId = u32;

/// The process `0`, and the empty environment.
pub(super) const NIL: Value = 0;
/// The words that may be written past `limit`, so that most allocations need no sum.
pub(super) const SLACK: usize = 4096;
/// The words that may be read or written past the last object, by copies in fours.
const OVERRUN: usize = 8;
const CONSTANT_WORDS: usize = 1 << 15;
const FIRST_NURSERY: usize = 1 << 13;
/// A place leaves its top bit for the forwarding mark.
const MOST_WORDS: usize = 1 << 31;
/// The old space is compacted when it has grown by this factor.
const OLD_GROWTH: usize = 3;
/// A word that survives costs about so many times what allocating it did.
const SURVIVOR_EFFORT: usize = 32;
/// So many nurseries are kept whole after one that mostly survived. The next is copied, to see again.
const KEPT_WHOLE: u32 = 15;

/// An object has `size` words: its code, `pointers` values, and words that the collector skips.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) size: u8,
    pub(super) pointers: u8,
}

/// Which roots a collection needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Age {
    /// At least those written since the last collection.
    Young,
    /// Each of them, once.
    All,
}

pub(super) trait Roots {
    fn visit(&mut self, age: Age, visit: &mut impl FnMut(&mut Value));

    /// Updates the references that keep nothing alive. `survivor` gives `None` for the dead.
    fn sweep(&mut self, age: Age, survivor: &impl Fn(Value) -> Option<Value>);
}

pub(super) struct Heap {
    pub(super) words: Vec<u32>,
    /// By code.
    pub(super) layouts: Vec<Layout>,
    /// Where the next object goes.
    pub(super) top: usize,
    /// While `top` is not above this, there are [`SLACK`] words of room.
    pub(super) limit: usize,
    constants: usize,
    old_end: usize,
    nursery: usize,
    nursery_words: usize,
    /// How many of the next nurseries are to be kept whole.
    to_keep: u32,
    /// The size of the old space after its last compaction, and the roots that that visited.
    live: usize,
    root_count: usize,
    /// The fields of old objects that were overwritten since the last collection.
    remembered: Vec<u32>,
    collections: u64,
    effort: u64,
    tuning: Tuning,
}

impl Heap {
    pub(super) fn new(tuning: Tuning) -> Self {
        let nursery_words = FIRST_NURSERY.min(tuning.nursery);
        let nursery = CONSTANT_WORDS + nursery_words + SLACK;
        Heap {
            words: vec![0; nursery + nursery_words + SLACK + OVERRUN],
            layouts: Vec::new(),
            top: nursery,
            limit: nursery + nursery_words,
            constants: 0,
            old_end: CONSTANT_WORDS,
            nursery,
            nursery_words,
            to_keep: 0,
            live: 0,
            root_count: 0,
            remembered: Vec::new(),
            collections: 0,
            effort: 0,
            tuning,
        }
    }

    #[inline]
    pub(super) fn code(&self, value: Value) -> CodeId {
        self.words[value as usize]
    }

    #[inline]
    pub(super) fn field(&self, value: Value, index: usize) -> u32 {
        self.words[value as usize + 1 + index]
    }

    #[inline]
    pub(super) fn pointers(&self, value: Value) -> &[Value] {
        let count = self.layouts[self.code(value) as usize].pointers;
        &self.words[value as usize + 1..][..count.into()]
    }

    /// Copies the first fields of an object, and perhaps some words more, to the start of `slots`.
    #[inline(always)]
    pub(super) fn copy_fields(&self, value: Value, count: u8, slots: &mut [u32]) {
        let fields = &self.words[value as usize + 1..];
        match usize::from(count) {
            0 => {}
            1 => slots[0] = fields[0],
            2..=4 => slots[..4].copy_from_slice(&fields[..4]),
            count => slots[..count].copy_from_slice(&fields[..count]),
        }
    }

    /// An object with no fields that never moves, while there is room for such.
    pub(super) fn constant(&mut self, code: CodeId) -> Option<Value> {
        (self.constants < CONSTANT_WORDS).then(|| {
            self.words[self.constants] = code;
            self.constants += 1;
            self.constants as Value - 1
        })
    }

    #[inline]
    pub(super) fn has_room(&self, words: usize) -> bool {
        self.top <= self.limit && words <= SLACK
    }

    /// Allocates in room that was made sure of.
    #[inline]
    pub(super) fn push(&mut self, code: CodeId, fields: &[u32]) -> Value {
        let at = self.top;
        self.words[at] = code;
        self.words[at + 1..][..fields.len()].copy_from_slice(fields);
        self.top += usize::from(self.layouts[code as usize].size);
        at as Value
    }

    /// Allocates whole objects, given word by word, in room that was made sure of.
    #[inline]
    pub(super) fn write(&mut self, words: impl ExactSizeIterator<Item = u32>) {
        let room = &mut self.words[self.top..][..words.len()];
        self.top += room.len();
        room.iter_mut().zip(words).for_each(|(place, word)| *place = word);
    }

    /// Replaces an object by one that is no larger, and whose only pointer is its first field.
    pub(super) fn overwrite(&mut self, value: Value, object: [u32; 3]) {
        self.words[value as usize..][..3].copy_from_slice(&object);
        if (value as usize) < self.nursery {
            self.remembered.push(value + 1);
        }
    }

    /// Collects, and makes room for `words`. The roots are valid afterwards even if that fails.
    pub(super) fn collect(
        &mut self,
        roots: &mut impl Roots,
        words: usize,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (used, before) = (self.top - self.nursery, self.old_end);
        if self.to_keep > 0 && self.nursery == self.old_end {
            (self.old_end, self.nursery, self.to_keep) = (self.top, self.top, self.to_keep - 1);
            self.evacuate(roots);
        } else {
            self.evacuate(roots);
            self.to_keep = if 3 * (self.old_end - before) > 2 * used { KEPT_WHOLE } else { 0 };
        }
        self.effort += (used + SURVIVOR_EFFORT * (self.old_end - before)) as u64;
        self.collections += 1;
        self.nursery_words = (2 * self.nursery_words).min(self.tuning.nursery);
        let room = self.nursery_words + SLACK.max(words);
        let must_grow = self.old_end + 2 * room + OVERRUN > self.words.len();
        let old = self.old_end - CONSTANT_WORDS;
        let is_due = old >= OLD_GROWTH * self.live + self.root_count + self.tuning.old_slack;
        // Near the memory limit, garbage must go before the heap grows.
        let has_grown = must_grow && old > self.live + self.live / 8;
        let is_tight = has_grown && budget.spare_memory() < (old + 16 * room) as u64;
        if is_tight || self.tuning.old_slack == 0 {
            self.compact(roots, 0, budget);
        } else if is_due {
            // Sliding all that lives is not worth a little room.
            self.compact(roots, old / 4, budget);
        }
        self.place_nursery(room, budget)?;
        budget.poll()
    }

    /// Leaves a gap below the nursery that could take all of it. The nursery stays where it is, in
    /// the cache, for as long as it can.
    fn place_nursery(&mut self, room: usize, budget: &Budget) -> Result<(), Limit> {
        let least = self.old_end + room;
        let is_far = self.words.len() > 2 * OLD_GROWTH * (least + 2 * room);
        let nursery = match self.nursery {
            _ if self.to_keep > 0 => self.old_end,
            place if place < least || is_far => least + room / 2,
            place => place,
        };
        let end = nursery + room + OVERRUN;
        if let Some(more) = end.checked_sub(self.words.len()) {
            budget.reserve(more * size_of::<u32>())?;
            if end > MOST_WORDS || self.words.try_reserve(more).is_err() {
                return Err(Limit::Memory);
            }
            self.words.resize(end, 0);
        } else if is_far {
            self.words.truncate(end);
            self.words.shrink_to_fit();
        }
        (self.nursery, self.top, self.limit) = (nursery, nursery, nursery + self.nursery_words);
        Ok(())
    }

    /// What survived the last collection.
    pub(super) fn bytes(&self) -> usize {
        (self.constants + self.old_end - CONSTANT_WORDS) * size_of::<u32>()
    }

    /// What the words up to the last collection have cost. See [`super::Engine::effort`].
    pub(super) fn effort(&self) -> u64 {
        self.effort
    }

    pub(super) fn collections(&self) -> u64 {
        self.collections
    }
}
