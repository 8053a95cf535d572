//! What a closure of each process must keep.

use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::process::{Node, ProcId, Store};

/// So few variables are always copied.
const ALWAYS_FLAT: usize = 8;
/// Longer lists may take this many words in all, and [`WORDS_PER_NODE`] more for each node. That
/// keeps the memory linear in the size of the process, with a small factor.
const FREE_WORDS: usize = 1 << 22;
const WORDS_PER_NODE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Captures {
    /// The values of exactly its loose indices, which are listed in order.
    Flat { start: u32, len: u8 },
    /// One environment, with every variable in scope. An open process around it is linked too.
    Linked,
}

impl Captures {
    pub(in crate::engine) const NONE: Captures = Captures::Flat { start: 0, len: 0 };

    pub(in crate::engine) fn fields(self) -> u8 {
        match self {
            Captures::Flat { len, .. } => len,
            Captures::Linked => 1,
        }
    }
}

pub(in crate::engine) struct CaptureTable {
    known: Map<ProcId, Captures>,
    indices: Vec<u32>,
    most: usize,
}

impl CaptureTable {
    pub(super) fn new(most: usize) -> Self {
        CaptureTable { known: Map::default(), indices: Vec::new(), most }
    }

    /// The most fields of a flat closure.
    pub(in crate::engine) fn most(&self) -> usize {
        self.most
    }

    /// The loose indices, in order, unless they are too many to list.
    pub(in crate::engine) fn indices(&self, captures: Captures) -> Option<&[u32]> {
        listed(&self.indices, captures)
    }

    pub(in crate::engine) fn of(
        &mut self,
        store: &Store,
        process: ProcId,
        budget: &Budget,
    ) -> Result<Captures, Limit> {
        if store.loose(process) == 0 {
            return Ok(Captures::NONE);
        }
        if let Some(&known) = self.known.get(&process) {
            return Ok(known);
        }
        let CaptureTable { known, indices, most } = self;
        let (mut nodes, mut list) = (known.len(), Vec::new());
        walk_with(known, process, budget, |process, done| {
            list.clear();
            match store.node(process) {
                _ if store.loose(process) == 0 => return Ok(Captures::NONE),
                Node::Var(index) => list.push(index),
                Node::Out(_, payload) => return done.get(payload),
                Node::In(_, body) => match listed(indices, done.get(body)?) {
                    Some(inner) => list.extend(inner.iter().filter_map(|i| i.checked_sub(1))),
                    None => return Ok(Captures::Linked),
                },
                Node::Par(parts) => {
                    for part in done.all(parts.iter().map(|part| part.0))? {
                        match listed(indices, part) {
                            Some(inner) if list.len() <= *most => list.extend(inner),
                            _ => return Ok(Captures::Linked),
                        }
                        list.sort();
                        list.dedup();
                    }
                }
            }
            nodes += 1;
            let is_spent = indices.len() > FREE_WORDS + WORDS_PER_NODE * nodes;
            if list.len() > *most || (is_spent && list.len() > ALWAYS_FLAT) {
                return Ok(Captures::Linked);
            }
            let start = u32::try_from(indices.len()).map_err(|_| Limit::Memory)?;
            indices.extend(&list);
            Ok(Captures::Flat { start, len: list.len() as u8 })
        })
    }
}

fn listed(indices: &[u32], captures: Captures) -> Option<&[u32]> {
    match captures {
        Captures::Flat { start, len } => Some(&indices[start as usize..][..len.into()]),
        Captures::Linked => None,
    }
}
