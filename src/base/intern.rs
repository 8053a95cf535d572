//! Finding a node of a hash-consed arena by its content.
//!
//! Most nodes of a large input are the first parent of their newest child. Those are found through
//! that child, which was just touched, and never enter the table, where each would miss the cache.

use super::hash::{hash_of, spread};
use super::names::next_id;
use hashbrown::HashTable;
use std::hash::Hash;

/// No parent has this id, since its children come before it.
const NO_PARENT: u32 = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// By id: the first node whose newest child it is.
    first_parents: Vec<u32>,
    /// The other nodes, each with half of its hash, so that growing and most misses read no node.
    table: HashTable<(u32, u32)>,
}

/// Where a node that was not found belongs.
pub(crate) enum Vacancy {
    AtChild(u32),
    InTable(u32),
}

impl Index {
    /// The id of `node`, whose highest child is `newest`. `node_at` gives the node of an id.
    #[inline]
    pub(crate) fn find<N: Eq + Hash>(
        &self,
        node: N,
        newest: Option<u32>,
        node_at: impl Fn(u32) -> N,
    ) -> Result<u32, Vacancy> {
        if let Some(child) = newest {
            match self.first_parents[child as usize] {
                NO_PARENT => return Err(Vacancy::AtChild(child)),
                parent if node_at(parent) == node => return Ok(parent),
                _ => {}
            }
        }
        let half = hash_of(&node) as u32;
        let found =
            self.table.find(spread(half), |&(id, other)| other == half && node_at(id) == node);
        found.map(|entry| entry.0).ok_or(Vacancy::InTable(half))
    }

    /// Gives the next id to the node that was not found.
    #[inline]
    pub(crate) fn insert(&mut self, vacancy: Vacancy) -> u32 {
        let id = next_id(self.first_parents.len());
        self.first_parents.push(NO_PARENT);
        match vacancy {
            Vacancy::AtChild(child) => self.first_parents[child as usize] = id,
            Vacancy::InTable(half) => {
                self.table.insert_unique(spread(half), (id, half), |entry| spread(entry.1));
            }
        }
        id
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.first_parents[..]) + self.table.allocation_size()
    }
}
