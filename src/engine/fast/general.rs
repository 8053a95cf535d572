//! The general path: one step at a time, whatever the soup holds.

use super::Fast;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::code::{Captures, Kind, Role, environment, slot};
use crate::engine::heap::{NIL, Value};
use crate::engine::soup::{Side, Soup};
use crate::process::{Chan, Store};

/// The slots that any flat closure fits in.
pub(super) const FLAT_FRAME: usize = slot::CAPTURES as usize + 256;

#[inline(always)]
pub(super) fn put(
    soup: &mut Soup,
    work: &mut Vec<(Value, u64)>,
    role: Role,
    value: Value,
    copies: u64,
) {
    match role {
        Role::Run => work.push((value, copies)),
        Role::Send(chan) => soup.push(chan, Side::Message, value, copies),
        Role::Receive(chan) => soup.push(chan, Side::Receiver, value, copies),
    }
}

impl Fast {
    /// One Tau. The fair schedule takes it on `chan`, whose turn it is.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        store: &mut Store,
        chan: Chan,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (chan, mut receiver, mut payload) = match &mut self.rng {
            None => self.soup.take_fairly(chan),
            Some(rng) => self.soup.take_randomly(rng),
        };
        if !self.is_prepared(receiver) {
            [receiver, payload] = self.prepare_pair(store, chan, [receiver, payload], budget)?;
        }
        self.patience.note(chan, self.executed);
        self.executed += 1;
        self.receive(receiver, payload);
        self.settle(store, budget)
    }

    /// At a limit, puts the pair back.
    #[cold]
    fn prepare_pair(
        &mut self,
        store: &mut Store,
        chan: Chan,
        mut pair: [Value; 2],
        budget: &Budget,
    ) -> Result<[Value; 2], Limit> {
        self.prepare(store, pair[0], &mut pair, budget).map(|()| pair).inspect_err(|_| {
            self.soup.push(chan, Side::Receiver, pair[0], 1);
            self.soup.push(chan, Side::Message, pair[1], 1);
        })
    }

    /// Takes apart all the work.
    #[inline(always)]
    pub(super) fn settle(&mut self, store: &mut Store, budget: &Budget) -> Result<(), Limit> {
        if self.work.is_empty() { Ok(()) } else { self.take_work_apart(store, budget) }
    }

    fn take_work_apart(&mut self, store: &mut Store, budget: &Budget) -> Result<(), Limit> {
        while let Some(&(value, copies)) = self.work.last() {
            let code = self.heap.code(value);
            if let Some(chan) = self.codes[code].receives {
                self.work.pop();
                self.soup.push(chan, Side::Receiver, value, copies);
                continue;
            }
            if !self.is_prepared(value) {
                self.prepare(store, value, &mut [], budget)?;
            }
            let emissions = self.codes[code].template.emissions(&self.codes);
            budget.spend(1 + emissions.len())?;
            if copies > 1 && emissions.iter().any(|e| e.copies.checked_mul(copies).is_none()) {
                return Err(Limit::Memory);
            }
            // A collection may have moved it.
            let (value, _) = self.work.pop().unwrap_or_default();
            self.fill(value, NIL, copies);
        }
        Ok(())
    }

    /// Whether a closure has its template, and there is room to fill that in.
    #[inline(always)]
    pub(super) fn is_prepared(&self, closure: Value) -> bool {
        self.heap.has_room(self.codes[self.heap.code(closure)].template.size())
    }

    /// A collection keeps `held` up to date.
    #[cold]
    pub(super) fn prepare(
        &mut self,
        store: &mut Store,
        closure: Value,
        held: &mut [Value],
        budget: &Budget,
    ) -> Result<(), Limit> {
        let code = self.heap.code(closure);
        let size = self.compiler(store, budget).template(code)?.size();
        if self.heap.has_room(size) { Ok(()) } else { self.collect(held, size, budget) }
    }

    #[inline(always)]
    pub(super) fn receive(&mut self, receiver: Value, payload: Value) {
        if let Kind::Memo(_) = self.codes[self.heap.code(receiver)].kind {
            self.count_leap(receiver);
        }
        self.fill(receiver, payload, 1);
    }

    #[inline(always)]
    fn fill(&mut self, closure: Value, argument: Value, copies: u64) {
        let code = self.heap.code(closure);
        if self.codes[code].template.is_linked() {
            self.look_up(closure, argument);
        } else {
            self.heap.copy_pointers(closure, &mut self.frame[slot::CAPTURES as usize..]);
        }
        let Fast { heap, codes, soup, work, frame, .. } = self;
        let (template, frame) = (&codes[code].template, &mut frame[..]);
        frame[slot::ARGUMENT as usize] = argument;
        frame[slot::TOP as usize] = heap.top as u32;
        heap.write(template.words(codes).iter().map(|word| word.get(frame)));
        for emission in template.emissions(codes) {
            let (value, copies) = (emission.value.get(frame), emission.copies * copies);
            let (chan, side) = match emission.role {
                Role::Send(chan) => (chan, Side::Message),
                Role::Receive(chan) => (chan, Side::Receiver),
                Role::Run => match codes[heap.code(value)].receives {
                    Some(chan) => (chan, Side::Receiver),
                    None if value == NIL => continue,
                    None => {
                        work.push((value, copies));
                        continue;
                    }
                },
            };
            soup.push(chan, side, value, copies);
        }
    }

    /// Fills the frame from a linked environment.
    #[cold]
    fn look_up(&mut self, closure: Value, argument: Value) {
        let Fast { heap, codes, frame, .. } = self;
        let code = codes[heap.code(closure)];
        let mut list = if code.captures == Captures::Linked { heap.field(closure, 0) } else { NIL };
        if code.receives.is_some() {
            list = environment::bind(heap, list, argument);
        }
        frame.truncate(slot::CAPTURES as usize);
        frame.push(list);
        let indices = code.template.lookups(codes);
        frame.extend(indices.iter().map(|&index| environment::look_up(heap, list, index)));
        frame.resize(frame.len().max(FLAT_FRAME), 0);
    }
}
