//! The one place that chooses the hasher.

use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, BuildHasherDefault<Fx>>;
pub(crate) type Set<K> = hashbrown::HashSet<K, BuildHasherDefault<Fx>>;

/// Fx, with its high half folded down: alone, its low bits ignore the high half of a `u64`.
#[derive(Default)]
pub(crate) struct Fx(fxhash::FxHasher64);

impl Hasher for Fx {
    #[inline]
    fn finish(&self) -> u64 {
        let hash = self.0.finish();
        hash ^ (hash >> 32)
    }
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }
    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.0.write_u8(word);
    }
    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.0.write_u32(word);
    }
    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0.write_u64(word);
    }
    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.0.write_usize(word);
    }
}

#[inline]
pub(crate) fn hash_of<T: Hash + ?Sized>(value: &T) -> u64 {
    BuildHasherDefault::<Fx>::default().hash_one(value)
}
