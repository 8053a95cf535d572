//! The two kinds of channel that the games keep track of: the hidden ones, and fresh markers.

use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::process::{Chan, Node, ProcId, Store};

/// The hidden channels and the markers that occur in a process, as bits.
/// Hidden channels share bits when there are more than 64.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mentions {
    pub(super) hidden: u64,
    pub(super) markers: u64,
}

impl std::ops::BitOr for Mentions {
    type Output = Mentions;

    fn bitor(self, other: Mentions) -> Mentions {
        Mentions { hidden: self.hidden | other.hidden, markers: self.markers | other.markers }
    }
}

pub(super) struct Channels {
    /// The bit of each hidden channel and marker.
    bits: Map<Chan, Mentions>,
    markers: Vec<Chan>,
    mentions: Map<ProcId, Mentions>,
}

impl Channels {
    pub(super) fn new(store: &mut Store, hidden: &[Chan]) -> Channels {
        let markers = fresh_channels(store, u64::BITS as usize);
        let bits = || (0..u64::BITS).map(|place| 1 << place).cycle();
        let hidden = hidden.iter().copied().zip(bits().map(|b| Mentions { hidden: b, markers: 0 }));
        let fresh = markers.iter().copied().zip(bits().map(|b| Mentions { hidden: 0, markers: b }));
        Channels { bits: hidden.chain(fresh).collect(), markers, mentions: Map::default() }
    }

    pub(super) fn bit(&self, chan: Chan) -> Mentions {
        self.bits.get(&chan).copied().unwrap_or_default()
    }

    pub(super) fn is_hidden(&self, chan: Chan) -> bool {
        self.bit(chan).hidden != 0
    }

    /// The first marker that is not mentioned.
    pub(super) fn marker_outside(&self, used: Mentions) -> Option<Chan> {
        self.markers.get(used.markers.trailing_ones() as usize).copied()
    }

    pub(super) fn mentions(
        &mut self,
        store: &Store,
        process: ProcId,
        budget: &Budget,
    ) -> Result<Mentions, Limit> {
        if let Some(&known) = self.mentions.get(&process) {
            return Ok(known);
        }
        walk_with(&mut self.mentions, process, budget, |process, done| {
            Ok(match store.node(process) {
                Node::Var(_) => Mentions::default(),
                Node::In(chan, inner) | Node::Out(chan, inner) => {
                    done.get(inner)? | self.bits.get(&chan).copied().unwrap_or_default()
                }
                Node::Par(parts) => {
                    let all = done.all(parts.iter().map(|part| part.0))?;
                    all.into_iter().fold(Mentions::default(), |all, one| all | one)
                }
            })
        })
    }
}

/// New channels, from `m`, `m1`, `m2` and so on.
pub(super) fn fresh_channels(store: &mut Store, count: usize) -> Vec<Chan> {
    let names = std::iter::once("m".to_owned()).chain((1..).map(|n: u64| format!("m{n}")));
    let names: Vec<_> = names.filter(|name| store.find_chan(name).is_none()).take(count).collect();
    names.iter().map(|name| store.chan(name)).collect()
}
