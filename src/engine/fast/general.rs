//! The general path: one step at a time, whatever the soup holds.

use super::Fast;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::code::{Captures, Kind, Role, Template, environment, slot};
use crate::engine::heap::{CodeId, NIL, Value};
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
        let (chan, mut pair) = match &mut self.rng {
            None => (chan, self.soup.take_fairly(chan)),
            Some(rng) => self.soup.take_randomly(rng),
        };
        let prepared = self.prepare(store, self.heap.code(pair[0]), &mut pair, budget);
        let [receiver, payload] = pair;
        let template = prepared.inspect_err(|_| {
            self.soup.push(chan, Side::Receiver, receiver, 1);
            self.soup.push(chan, Side::Message, payload, 1);
        })?;
        self.patience.note(chan, self.executed);
        self.executed += 1;
        self.receive(template, receiver, payload);
        self.settle(store, budget)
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
            let template = self.prepare(store, code, &mut [], budget)?;
            let emissions = template.emissions(&self.codes);
            budget.spend(1 + emissions.len())?;
            if copies > 1 && emissions.iter().any(|e| e.copies.checked_mul(copies).is_none()) {
                return Err(Limit::Memory);
            }
            // A collection may have moved it.
            let (value, _) = self.work.pop().unwrap_or_default();
            self.fill(template, value, NIL, copies);
        }
        Ok(())
    }

    /// The template of a code, with room to fill it in. A collection keeps `held` up to date.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        store: &mut Store,
        code: CodeId,
        held: &mut [Value],
        budget: &Budget,
    ) -> Result<Template, Limit> {
        match self.codes[code].template {
            Some(template) if self.heap.has_room(template.size()) => Ok(template),
            _ => self.prepare_slowly(store, code, held, budget),
        }
    }

    #[cold]
    fn prepare_slowly(
        &mut self,
        store: &mut Store,
        code: CodeId,
        held: &mut [Value],
        budget: &Budget,
    ) -> Result<Template, Limit> {
        let template = self.compiler(store, budget).template(code)?;
        if !self.heap.has_room(template.size()) {
            self.collect(held, template.size(), budget)?;
        }
        Ok(template)
    }

    #[inline(always)]
    pub(super) fn receive(&mut self, template: Template, receiver: Value, payload: Value) {
        if let Kind::Memo(_) = self.codes[self.heap.code(receiver)].kind {
            self.count_leap(receiver);
        }
        self.fill(template, receiver, payload, 1);
    }

    #[inline(always)]
    fn fill(&mut self, template: Template, closure: Value, argument: Value, copies: u64) {
        if template.lookups(&self.codes).is_some() {
            self.look_up(template, closure, argument);
        } else {
            let slots = &mut self.frame[slot::CAPTURES as usize..];
            self.heap.copy_pointers(closure, slots);
        }
        let Fast { heap, codes, soup, work, frame, .. } = self;
        frame[slot::ARGUMENT as usize] = argument;
        frame[slot::TOP as usize] = heap.top as u32;
        heap.write(template.words(codes).iter().map(|word| word.get(frame)));
        for emission in template.emissions(codes) {
            let (value, mut role) = (emission.value.get(frame), emission.role);
            if role == Role::Run {
                if value == NIL {
                    continue;
                }
                role = codes[heap.code(value)].receives.map_or(Role::Run, Role::Receive);
            }
            put(soup, work, role, value, emission.copies * copies);
        }
    }

    /// Fills the frame from a linked environment.
    #[cold]
    fn look_up(&mut self, template: Template, closure: Value, argument: Value) {
        let Fast { heap, codes, frame, .. } = self;
        let code = codes[heap.code(closure)];
        let mut list = if code.captures == Captures::Linked { heap.field(closure, 0) } else { NIL };
        if code.receives.is_some() {
            list = environment::bind(heap, list, argument);
        }
        frame.truncate(slot::CAPTURES as usize);
        frame.push(list);
        let indices = template.lookups(codes).unwrap_or_default();
        frame.extend(indices.iter().map(|&index| environment::look_up(heap, list, index)));
        frame.resize(frame.len().max(FLAT_FRAME), 0);
    }
}
