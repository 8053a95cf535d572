//! The general path: one step at a time, whatever the soup holds.

use super::Fast;
use super::fill::{Filler, plain_steps};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::code::{Kind, Role};
use crate::engine::heap::{NIL, Value};
use crate::engine::soup::{Side, Soup};
use crate::process::{Chan, Store};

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
        let width = self.codes[self.heap.code(receiver)].template.width();
        self.receive(receiver, payload);
        budget.spend(width)?;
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
        let Fast { heap, codes, soup, work, frame, .. } = self;
        Filler { heap, soup, work, frame }.fill(codes, closure, argument, copies);
    }

    /// At least one step and at most `most`, where nothing needs to look at the states between.
    #[inline(always)]
    pub(super) fn take_steps(
        &mut self,
        store: &mut Store,
        chan: Chan,
        most: u64,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let Fast { heap, codes, soup, work, frame, patience, executed, .. } = self;
        let note = |chan, step| patience.note(chan, *executed + step);
        match plain_steps(codes, (heap, soup, work, frame), most, note) {
            0 => self.step(store, chan, budget),
            taken => {
                self.executed += taken;
                budget.spend(taken as usize)?;
                self.settle(store, budget)
            }
        }
    }
}
