//! Closed processes as states of a few bytes each, and the steps between them.
//!
//! A state is a multiset of components. Interning it in the store would take 16 bytes for each;
//! here components are numbered densely and a state is the gaps between its numbers, as varints.

use crate::base::budget::Budget;
use crate::base::hash::{Map, hash_of, spread};
use crate::base::limits::Limit;
use crate::base::names::next_id;
use crate::process::{Barb, Chan, Node, ProcId, Store};
use hashbrown::HashTable;
use smallvec::SmallVec;

/// What looking a state up costs, in ticks.
const LOOKUP_TICKS: usize = 2;
/// How many components are packed in the time of a tick.
const PARTS_PER_TICK: usize = 8;
/// The varints of a gap of 33 bits and a count of 64.
const MOST_BYTES_PER_PART: usize = 5 + 10;

/// A state of a [`Space`]. States count from 0 in order of discovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub(super) u32);

impl StateId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a [`Component`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(pub(super) u32);

/// An input or an output that stands at the top of some state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub(crate) node: ProcId,
    pub(crate) barb: Barb,
    /// The payload of an output, or the body of an input.
    pub(crate) inner: ProcId,
}

/// An unpacked state: its components in order, with their numbers of copies.
pub(crate) type Soup = Vec<(Slot, u64)>;

/// A message and a receiver on one channel.
pub(crate) type Meeting = [Slot; 2];

/// A set of states. Every call takes the same store, and only closed processes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Space {
    components: Vec<Component>,
    slots: Map<ProcId, Slot>,
    /// What the body of an input becomes with a payload.
    reactions: Map<(ProcId, ProcId), ProcId>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Each state with half of its hash, so that growing and most misses read no state.
    table: HashTable<(StateId, u32)>,
    scratch: Vec<u8>,
}

impl Space {
    #[inline]
    pub(crate) fn component(&self, slot: Slot) -> Component {
        self.components[slot.0 as usize]
    }

    pub(super) fn component_count(&self) -> usize {
        self.components.len()
    }

    pub(crate) fn parts(&self, state: StateId) -> impl Iterator<Item = (Slot, u64)> {
        let (mut bytes, mut slot) = (self.packed(state).iter(), 0);
        std::iter::from_fn(move || {
            let head = read_varint(&mut bytes)?;
            slot += (head >> 1) as u32;
            Some((Slot(slot), if head & 1 == 1 { read_varint(&mut bytes)? } else { 1 }))
        })
    }

    pub(crate) fn soup(&self, state: StateId) -> Soup {
        let mut soup = Vec::with_capacity(self.packed(state).len());
        soup.extend(self.parts(state));
        soup
    }

    pub(crate) fn process(&self, store: &mut Store, state: StateId) -> Result<ProcId, Limit> {
        store.multiset(self.parts(state).map(|(slot, copies)| (self.component(slot).node, copies)))
    }

    /// The pairs that can communicate, found one at a time: there may be n² of them.
    pub(crate) fn meetings(&self, soup: &Soup) -> impl Iterator<Item = Meeting> + use<> {
        let mut messages = SmallVec::<[(Chan, Slot); 16]>::new();
        let mut receivers = messages.clone();
        for &(slot, _) in soup {
            match self.component(slot).barb {
                Barb::Output(chan) => messages.push((chan, slot)),
                Barb::Input(chan) => receivers.push((chan, slot)),
            }
        }
        messages.sort_unstable();
        receivers.sort_unstable();
        let (mut message, mut first, mut receiver) = (0, 0, 0);
        std::iter::from_fn(move || {
            loop {
                let (chan, sent) = *messages.get(message)?;
                match receivers.get(receiver) {
                    Some(&(other, _)) if other < chan => (first, receiver) = (first + 1, first + 1),
                    Some(&(other, taker)) if other == chan => {
                        receiver += 1;
                        return Some([sent, taker]);
                    }
                    _ => (message, receiver) = (message + 1, first),
                }
            }
        })
    }

    /// Rule Tau.
    pub(crate) fn after_tau(
        &mut self,
        store: &mut Store,
        soup: &Soup,
        [message, receiver]: Meeting,
        budget: &Budget,
    ) -> Result<StateId, Limit> {
        let body = self.react(store, receiver, self.component(message).inner, budget)?;
        self.exchange(store, soup, &[message, receiver], body, budget)
    }

    /// Rule Out for a message; for a receiver, rule Inp with `payload`.
    pub(crate) fn after_visible(
        &mut self,
        store: &mut Store,
        soup: &Soup,
        slot: Slot,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<StateId, Limit> {
        let new = match self.component(slot).barb {
            Barb::Output(_) => ProcId::NIL,
            Barb::Input(_) => self.react(store, slot, payload, budget)?,
        };
        self.exchange(store, soup, &[slot], new, budget)
    }

    /// The state that has one copy less of each of `gone`, beside `new`.
    pub(crate) fn exchange(
        &mut self,
        store: &Store,
        soup: &[(Slot, u64)],
        gone: &[Slot],
        new: ProcId,
        budget: &Budget,
    ) -> Result<StateId, Limit> {
        let mut added = SmallVec::<[(Slot, u64); 8]>::new();
        added.extend(store.parts(new).map(|(node, copies)| (self.slot(store, node), copies)));
        added.sort_unstable();
        budget.spend(LOOKUP_TICKS + added.len() + soup.len() / PARTS_PER_TICK)?;

        let room = MOST_BYTES_PER_PART * (soup.len() + added.len());
        if self.scratch.len() < room {
            self.scratch.resize(room, 0);
        }
        let mut packer = Packer { bytes: &mut self.scratch, len: 0, last: 0 };
        let mut added = added.iter().copied().peekable();
        for &(slot, copies) in soup {
            let mut copies = copies - u64::from(gone.contains(&slot));
            while let Some((other, more)) = added.next_if(|part| part.0 <= slot) {
                if other == slot {
                    copies = copies.checked_add(more).ok_or(Limit::Memory)?;
                } else {
                    packer.push(other, more);
                }
            }
            packer.push(slot, copies);
        }
        for (slot, copies) in added {
            packer.push(slot, copies);
        }
        let len = packer.len;
        self.intern_scratch(len, budget)
    }

    fn react(
        &mut self,
        store: &mut Store,
        receiver: Slot,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let body = self.component(receiver).inner;
        if store.loose(body) == 0 {
            return Ok(body);
        }
        if let Some(&known) = self.reactions.get(&(body, payload)) {
            return Ok(known);
        }
        let result = store.instantiate(body, payload, budget)?;
        self.reactions.insert((body, payload), result);
        Ok(result)
    }

    fn slot(&mut self, store: &Store, node: ProcId) -> Slot {
        *self.slots.entry(node).or_insert_with(|| {
            let (barb, inner) = match store.node(node) {
                Node::In(chan, body) => (Barb::Input(chan), body),
                Node::Out(chan, payload) => (Barb::Output(chan), payload),
                Node::Var(_) | Node::Par(_) => {
                    unreachable!("a closed process's parts are prefixes")
                }
            };
            self.components.push(Component { node, barb, inner });
            Slot(next_id(self.components.len() - 1))
        })
    }

    #[inline]
    fn packed(&self, state: StateId) -> &[u8] {
        let start = state.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[state.index()]]
    }

    fn intern_scratch(&mut self, len: usize, budget: &Budget) -> Result<StateId, Limit> {
        let packed = &self.scratch[..len];
        let half = hash_of(packed) as u32;
        let same = |entry: &(StateId, u32)| entry.1 == half && self.packed(entry.0) == packed;
        if let Some(entry) = self.table.find(spread(half), same) {
            return Ok(entry.0);
        }
        if self.table.len() == self.table.capacity() {
            budget.reserve(2 * self.table.allocation_size())?;
        }
        let state = StateId(next_id(self.ends.len()));
        self.bytes.extend_from_slice(packed);
        self.ends.push(self.bytes.len());
        self.table.insert_unique(spread(half), (state, half), |entry| spread(entry.1));
        Ok(state)
    }
}

/// Writes each component as its gap from the last, with a low bit that says a count follows.
struct Packer<'a> {
    /// Long enough for all that is pushed.
    bytes: &'a mut [u8],
    len: usize,
    last: u32,
}

impl Packer<'_> {
    // As a call, this takes a quarter of the time of exploring.
    #[inline(always)]
    fn push(&mut self, Slot(slot): Slot, copies: u64) {
        if copies > 0 {
            self.varint(u64::from(slot - self.last) << 1 | u64::from(copies > 1));
            self.last = slot;
        }
        if copies > 1 {
            self.varint(copies);
        }
    }

    #[inline(always)]
    fn varint(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes[self.len] = number as u8 | 0x80;
            self.len += 1;
            number >>= 7;
        }
        self.bytes[self.len] = number as u8;
        self.len += 1;
    }
}

#[inline]
fn read_varint(bytes: &mut std::slice::Iter<u8>) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.next()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}
