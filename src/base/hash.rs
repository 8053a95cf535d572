//! The one place that chooses the hasher.

use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, BuildHasherDefault<Fx>>;
pub(crate) type Set<K> = hashbrown::HashSet<K, BuildHasherDefault<Fx>>;

/// Fx, with its high half folded down: alone, its low bits ignore the high half of a `u64`.
///
/// A key's first `u32` is mostly an id, and a walk visits ids nearly in order. So its lowest bits
/// are added unmixed, which keeps neighbours in one cache line of a large table.
#[derive(Default)]
pub(crate) struct Fx {
    mixed: fxhash::FxHasher64,
    offset: Option<u32>,
}

const NEIGHBOUR_BITS: u32 = 3;
/// Adds to the bits by which a table picks a place, and to those by which it tells keys apart there.
const AT_BOTH_ENDS: u64 = 1 | 1 << 57;

impl Hasher for Fx {
    #[inline]
    fn finish(&self) -> u64 {
        let hash = self.mixed.finish();
        (hash ^ (hash >> 32)).wrapping_add(u64::from(self.offset.unwrap_or(0)) * AT_BOTH_ENDS)
    }
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.mixed.write(bytes);
    }
    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.mixed.write_u8(word);
    }
    #[inline]
    fn write_u32(&mut self, word: u32) {
        if self.offset.is_some() {
            return self.mixed.write_u32(word);
        }
        self.offset = Some(word % (1 << NEIGHBOUR_BITS));
        self.mixed.write_u32(word >> NEIGHBOUR_BITS);
    }
    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.mixed.write_u64(word);
    }
    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.mixed.write_usize(word);
    }
}

#[inline]
pub(crate) fn hash_of<T: Hash + ?Sized>(value: &T) -> u64 {
    BuildHasherDefault::<Fx>::default().hash_one(value)
}

/// A whole hash for a table that keeps only half of each, since it uses bits from both ends.
#[inline]
pub(crate) fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}
