//! The one traversal: a memoised recursion that keeps its stack on the heap.
//!
//! Write the recursive function as a closure that asks [`Done`] for the results of its children.
//! If some are missing, `?` leaves the closure; they are computed, and it is called again. So ask
//! for all children at once, and before any side effect.

use super::budget::Budget;
use super::hash::Map;
use super::limits::Limit;
use std::hash::Hash;

/// Why a visit gave no result.
pub(crate) enum Pause<E = Limit> {
    Waiting,
    Failed(E),
}

impl<E> From<E> for Pause<E> {
    fn from(error: E) -> Self {
        Pause::Failed(error)
    }
}

/// The results so far.
pub(crate) struct Done<'a, K, V, E = Limit> {
    memo: &'a mut Map<K, V>,
    pending: Vec<K>,
    error: std::marker::PhantomData<E>,
}

impl<K: Copy + Eq + Hash, V: Clone, E> Done<'_, K, V, E> {
    pub(crate) fn get(&mut self, key: K) -> Result<V, Pause<E>> {
        self.memo.get(&key).cloned().ok_or_else(|| {
            self.pending.push(key);
            Pause::Waiting
        })
    }

    /// Two results. The first is computed first.
    pub(crate) fn pair(&mut self, first: K, second: K) -> Result<(V, V), Pause<E>> {
        let second = self.get(second);
        Ok((self.get(first)?, second?))
    }

    /// Many results, computed in order.
    pub(crate) fn all(&mut self, keys: impl IntoIterator<Item = K>) -> Result<Vec<V>, Pause<E>> {
        let before = self.pending.len();
        let found = keys.into_iter().filter_map(|key| self.get(key).ok()).collect();
        self.pending[before..].reverse();
        if self.pending.len() == before { Ok(found) } else { Err(Pause::Waiting) }
    }
}

/// Computes `visit` at `root`, and once at each key that it asks for. The keys must form no cycle.
pub(crate) fn walk<K: Copy + Eq + Hash, V: Clone, E: From<Limit>>(
    root: K,
    budget: &Budget,
    visit: impl FnMut(K, &mut Done<K, V, E>) -> Result<V, Pause<E>>,
) -> Result<V, E> {
    walk_with(&mut Map::default(), root, budget, visit)
}

/// [`walk`], with results that are kept from one call to the next.
pub(crate) fn walk_with<K: Copy + Eq + Hash, V: Clone, E: From<Limit>>(
    memo: &mut Map<K, V>,
    root: K,
    budget: &Budget,
    mut visit: impl FnMut(K, &mut Done<K, V, E>) -> Result<V, Pause<E>>,
) -> Result<V, E> {
    let mut done = Done { memo, pending: vec![root], error: std::marker::PhantomData };
    while let Some(&key) = done.pending.last() {
        budget.tick()?;
        let height = done.pending.len();
        if !done.memo.contains_key(&key) {
            match visit(key, &mut done) {
                Ok(value) => {
                    if done.memo.len() == done.memo.capacity() {
                        budget.reserve(2 * done.memo.allocation_size())?;
                    }
                    done.memo.insert(key, value);
                }
                Err(Pause::Waiting) => continue,
                Err(Pause::Failed(error)) => return Err(error),
            }
        }
        done.pending.truncate(height - 1);
    }
    Ok(done.memo[&root].clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_and_shared_graph_is_walked_once() {
        let mut visits = 0;
        let depth: Result<u32, Limit> = walk(200_000u32, &Budget::default(), |n, done| {
            visits += 1;
            if n < 2 {
                return Ok(n);
            }
            let (near, far) = done.pair(n - 1, n - 2)?;
            Ok(near.max(far) + 1)
        });
        assert_eq!(depth, Ok(200_000));
        assert!(visits <= 400_002);
    }
}
