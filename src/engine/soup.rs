//! The messages and receivers that wait: two queues for each channel, and a queue of the channels
//! that have both. Adding to it and taking a pair from it take constant time.

use super::code::Role;
use super::heap::{Age, Value};
use crate::process::{Barb, Chan};
use fastrand::Rng;
use std::collections::VecDeque;

const EMPTY: Value = Value::MAX;

/// So many copies of a value in a role.
pub(super) type Item = (Role, Value, u64);

#[derive(Clone, Copy, Debug)]
pub(super) enum Side {
    Message,
    Receiver,
}

impl Side {
    pub(super) const BOTH: [Side; 2] = [Side::Message, Side::Receiver];

    pub(super) fn role(self, chan: Chan) -> Role {
        match self {
            Side::Message => Role::Send(chan),
            Side::Receiver => Role::Receive(chan),
        }
    }
}

/// The head of each queue is kept here, since few channels ever have more.
#[derive(Clone, Copy)]
struct Channel {
    heads: [Value; 2],
    /// One more than the index of its tails, or 0.
    tails: u32,
    is_ready: bool,
    /// Whether it was written since the last collection.
    is_dirty: bool,
    is_held: bool,
}

const UNUSED: Channel =
    Channel { heads: [EMPTY; 2], tails: 0, is_ready: false, is_dirty: false, is_held: false };

#[derive(Default)]
struct Tail {
    entries: VecDeque<(Value, u64)>,
    /// The entries added since the last collection, which are the last ones.
    fresh: usize,
}

impl Tail {
    #[inline(always)]
    fn push(&mut self, value: Value, copies: u64) {
        // Copies that came as one entry stay one, or a loop among them would seem to grow.
        if let Some((last, count @ 2..)) = self.entries.back_mut()
            && *last == value
            && let Some(sum) = count.checked_add(copies)
        {
            *count = sum;
            return;
        }
        self.entries.push_back((value, copies));
        self.fresh += 1;
    }

    /// Further copies go to the back, so that they starve no other entry.
    #[inline(always)]
    fn pop(&mut self) -> Option<Value> {
        let (value, copies) = self.entries.pop_front()?;
        if copies > 1 {
            self.push(value, copies - 1);
        }
        Some(value)
    }
}

#[derive(Default)]
pub(super) struct Soup {
    channels: Vec<Channel>,
    tails: Vec<[Tail; 2]>,
    /// May also hold channels that have since lost their pair.
    ready: VecDeque<Chan>,
    dirty: Vec<Chan>,
}

impl Soup {
    /// Only channels that are used are kept, since saving a state looks at each.
    #[inline(always)]
    fn admit(&mut self, chan: Chan) {
        if chan.index() >= self.channels.len() {
            std::hint::cold_path();
            self.channels.resize(chan.index() + 1, UNUSED);
        }
    }

    pub(super) fn hold(&mut self, chan: Chan) {
        self.admit(chan);
        self.channels[chan.index()].is_held = true;
    }

    #[inline(always)]
    pub(super) fn push(&mut self, chan: Chan, side: Side, value: Value, mut copies: u64) {
        self.admit(chan);
        let channel = &mut self.channels[chan.index()];
        if !channel.is_dirty {
            channel.is_dirty = true;
            self.dirty.push(chan);
        }
        if channel.heads[side as usize] == EMPTY {
            channel.heads[side as usize] = value;
            if channel.heads[1 - side as usize] != EMPTY && !channel.is_ready && !channel.is_held {
                channel.is_ready = true;
                self.ready.push_back(chan);
            }
            copies -= 1;
        }
        if copies > 0 {
            if channel.tails == 0 {
                self.tails.push(Default::default());
                channel.tails = self.tails.len() as u32;
            }
            self.tails[channel.tails as usize - 1][side as usize].push(value, copies);
        }
    }

    /// Takes the one that has waited longest. There must be one.
    #[inline(always)]
    pub(super) fn pop(&mut self, chan: Chan, side: Side) -> Value {
        let channel = &mut self.channels[chan.index()];
        let next = match channel.tails {
            0 => None,
            tails => self.tails[tails as usize - 1][side as usize].pop(),
        };
        std::mem::replace(&mut channel.heads[side as usize], next.unwrap_or(EMPTY))
    }

    /// Takes a copy from the entry at `position`, where the head is at 0.
    fn pop_at(&mut self, chan: Chan, side: Side, position: usize) -> Value {
        let Some(position) = position.checked_sub(1) else { return self.pop(chan, side) };
        let tail = &mut self.tails[self.channels[chan.index()].tails as usize - 1][side as usize];
        tail.entries.swap(0, position);
        tail.pop().expect("the entry was just moved to the front")
    }

    /// Takes message number `index`, counting every copy.
    pub(super) fn pop_message(&mut self, chan: Chan, index: u64) -> Option<Value> {
        let mut passed = 0u64;
        let position = self.queue(chan, Side::Message).position(|(_, copies)| {
            passed = passed.saturating_add(copies);
            passed > index
        })?;
        Some(self.pop_at(chan, Side::Message, position))
    }

    /// The channel whose turn it is, if any has a pair.
    #[inline(always)]
    pub(super) fn next_ready(&mut self) -> Option<Chan> {
        loop {
            let chan = *self.ready.front()?;
            let channel = &mut self.channels[chan.index()];
            if channel.heads[0] != EMPTY && channel.heads[1] != EMPTY {
                return Some(chan);
            }
            channel.is_ready = false;
            self.ready.pop_front();
        }
    }

    /// Takes the oldest receiver and message of the channel that [`Soup::next_ready`] gave.
    #[inline(always)]
    pub(super) fn take_fairly(&mut self, chan: Chan) -> (Chan, Value, Value) {
        let channel = &mut self.channels[chan.index()];
        let [message, receiver] = std::mem::replace(&mut channel.heads, [EMPTY; 2]);
        if let Some(index) = channel.tails.checked_sub(1) {
            let [messages, receivers] = &mut self.tails[index as usize];
            channel.heads = [messages.pop().unwrap_or(EMPTY), receivers.pop().unwrap_or(EMPTY)];
        }
        self.end_turn(chan);
        (chan, receiver, message)
    }

    /// Takes any receiver and message that match. Some channel must be ready.
    pub(super) fn take_randomly(&mut self, rng: &mut Rng) -> (Chan, Value, Value) {
        self.ready.swap(0, rng.usize(..self.ready.len()));
        let chan = self.next_ready().expect("a channel is ready");
        let [receiver, message] = [Side::Receiver, Side::Message].map(|side| {
            let entries = 1 + self.tail(chan, side).map_or(0, |tail| tail.entries.len());
            self.pop_at(chan, side, rng.usize(..entries))
        });
        self.end_turn(chan);
        (chan, receiver, message)
    }

    #[inline(always)]
    fn end_turn(&mut self, chan: Chan) {
        self.ready.pop_front();
        let channel = &mut self.channels[chan.index()];
        channel.is_ready = channel.heads[0] != EMPTY && channel.heads[1] != EMPTY;
        if channel.is_ready {
            self.ready.push_back(chan);
        }
    }

    pub(super) fn is_one_ready(&self) -> bool {
        self.ready.len() == 1
    }

    #[inline(always)]
    pub(super) fn head(&self, chan: Chan, side: Side) -> Option<Value> {
        let head = self.channels.get(chan.index())?.heads[side as usize];
        (head != EMPTY).then_some(head)
    }

    fn tail(&self, chan: Chan, side: Side) -> Option<&Tail> {
        let index = self.channels.get(chan.index())?.tails.checked_sub(1)?;
        Some(&self.tails[index as usize][side as usize])
    }

    #[inline(always)]
    pub(super) fn waits(&self, chan: Chan, side: Side) -> bool {
        self.head(chan, side).is_some()
    }

    #[inline(always)]
    pub(super) fn has(&self, barb: Barb) -> bool {
        match barb {
            Barb::Output(chan) => self.waits(chan, Side::Message),
            Barb::Input(chan) => self.waits(chan, Side::Receiver),
        }
    }

    /// Whether a channel has several messages or several receivers.
    pub(super) fn is_crowded(&self, chan: Chan) -> bool {
        Side::BOTH.iter().any(|&side| self.tail(chan, side).is_some_and(|t| !t.entries.is_empty()))
    }

    pub(super) fn queue(&self, chan: Chan, side: Side) -> impl Iterator<Item = (Value, u64)> {
        let tail = self.tail(chan, side).into_iter().flat_map(|tail| tail.entries.iter().copied());
        self.head(chan, side).map(|head| (head, 1)).into_iter().chain(tail)
    }

    /// The queues that are not empty.
    pub(super) fn queues(&self) -> impl Iterator<Item = (Chan, Side)> {
        let used = self.channels.iter().enumerate().filter(|(_, c)| c.heads != [EMPTY; 2]);
        let sides = used.flat_map(|(index, _)| Side::BOTH.map(|side| (Chan::at(index), side)));
        sides.filter(|&(chan, side)| self.waits(chan, side))
    }

    pub(super) fn items(&self) -> impl Iterator<Item = Item> {
        self.queues().flat_map(|(chan, side)| {
            self.queue(chan, side).map(move |(value, copies)| (side.role(chan), value, copies))
        })
    }

    pub(super) fn clear(&mut self) {
        for channel in &mut self.channels {
            (channel.heads, channel.is_ready) = ([EMPTY; 2], false);
        }
        self.tails.iter_mut().flatten().for_each(|tail| tail.entries.clear());
        self.ready.clear();
    }

    pub(super) fn visit(&mut self, age: Age, visit: &mut impl FnMut(&mut Value)) {
        let mut visit_channel = |channel: &mut Channel| {
            channel.is_dirty = false;
            channel.heads.iter_mut().filter(|head| **head != EMPTY).for_each(&mut *visit);
            let Some(index) = channel.tails.checked_sub(1) else { return };
            for tail in &mut self.tails[index as usize] {
                let fresh = std::mem::take(&mut tail.fresh);
                let count = if age == Age::All { usize::MAX } else { fresh };
                tail.entries.iter_mut().rev().take(count).for_each(|entry| visit(&mut entry.0));
            }
        };
        match age {
            Age::Young => {
                self.dirty.iter().for_each(|c| visit_channel(&mut self.channels[c.index()]))
            }
            Age::All => self.channels.iter_mut().for_each(visit_channel),
        }
        self.dirty.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        let entries: usize = self.tails.iter().flatten().map(|tail| tail.entries.len()).sum();
        size_of_val(&self.channels[..]) + entries * size_of::<(Value, u64)>()
    }
}
