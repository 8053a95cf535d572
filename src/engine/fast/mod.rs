//! The engine of closures: the general path, and specialised code on top of it.

mod fill;
mod general;
mod read;
mod repeat;
mod roots;
mod sharing;
mod threads;

use super::blocks::{Blocks, Rules, Thread};
use super::code::{Codes, Compiler, Role};
use super::heap::{Heap, NIL, Value};
use super::share::Marks;
use super::soup::{Item, Side, Soup};
use super::tuning::Tuning;
use super::{Backend, Engine, Halt, RunOptions, Saved, Schedule, Stats};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::process::{Barb, Chan, ProcId, Store};
use fastrand::Rng;
use fill::Frame;
use num_bigint::BigUint;
use roots::Snapshots;
use sharing::Sharing;
use threads::Patience;

/// A general step takes about as long as so many of the fastest steps.
const GENERAL_EFFORT: u64 = 160;

/// The state is the soup, the work and the thread, side by side. The last two are empty between
/// calls, unless a limit was met, or a thread with pending marks ran out of fuel.
pub(super) struct Fast {
    heap: Heap,
    codes: Codes,
    blocks: Blocks,
    soup: Soup,
    /// Values that are yet to be taken apart, with their copies.
    work: Vec<(Value, u64)>,
    thread: Thread,
    has_thread: bool,
    /// The barbs of the work and the thread, between calls.
    loose_barbs: Vec<Barb>,
    snapshots: Snapshots,
    /// The slots that a template is filled from.
    frame: Frame,
    rng: Option<Rng>,
    patience: Patience,
    marks: Marks,
    sharing: Option<Sharing>,
    executed: u64,
    specialised: u64,
    specialised_effort: u64,
    stop_at: Option<Steps>,
    /// The value of `executed` at which `stop_at` is reached, unless a leap comes first.
    last_allowed: u64,
    tuning: Tuning,
}

impl Fast {
    pub(super) fn new(options: &RunOptions, tuning: Tuning) -> Self {
        let mut heap = Heap::new(tuning);
        let rng = match options.schedule {
            Schedule::Fair => None,
            Schedule::Random(seed) => Some(Rng::with_seed(seed)),
        };
        Fast {
            codes: Codes::new(&mut heap, tuning.flat_captures),
            heap,
            blocks: Blocks::new(tuning, options.backend == Backend::Jit),
            soup: Soup::default(),
            work: Vec::new(),
            thread: Thread::default(),
            has_thread: false,
            loose_barbs: Vec::new(),
            snapshots: Snapshots::default(),
            frame: Frame::default(),
            patience: Patience::new(tuning.patience),
            marks: Marks::default(),
            sharing: (options.share && rng.is_none()).then(Sharing::default),
            rng,
            executed: 0,
            specialised: 0,
            specialised_effort: 0,
            stop_at: None,
            last_allowed: u64::MAX,
            tuning,
        }
    }

    fn compiler<'a>(&'a mut self, store: &'a mut Store, budget: &'a Budget) -> Compiler<'a> {
        Compiler { codes: &mut self.codes, heap: &mut self.heap, store, budget }
    }

    /// Does something that changes the state, and leaves it ready to be asked about.
    #[inline]
    fn change<T>(
        &mut self,
        store: &mut Store,
        action: impl FnOnce(&mut Self, &mut Store) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let result = action(self, store);
        self.note_loose_barbs(store);
        result
    }

    fn advance(&mut self, store: &mut Store, end: u64, budget: &Budget) -> Result<Halt, Limit> {
        let (start, watched) = (self.executed, self.blocks.rules().watched);
        loop {
            if self.has_thread && self.run_thread(store, start..end, budget)? {
                return Ok(Halt::Fuel);
            }
            self.settle(store, budget)?;
            let mut may_enter = self.patience.may_enter_at_once(self.executed);
            while !self.has_thread {
                if watched.is_some_and(|barb| self.soup.has(barb)) {
                    return Ok(Halt::Barb);
                }
                let Some(chan) = self.soup.next_ready() else {
                    self.patience.restart();
                    return Ok(Halt::Stuck);
                };
                if self.executed >= self.last_allowed {
                    return Err(Limit::Steps);
                } else if self.executed >= end {
                    return Ok(Halt::Fuel);
                }
                budget.tick()?;
                let is_fair = self.rng.is_none();
                if std::mem::replace(&mut may_enter, true) && is_fair && self.try_to_enter(chan) {
                    break;
                } else if is_fair && watched.is_none() && !self.is_marking() {
                    let left = end.min(self.last_allowed) - self.executed;
                    self.take_steps(store, chan, left.min(self.patience.left().max(1)), budget)?;
                } else {
                    self.step(store, chan, budget)?;
                }
            }
        }
    }

    /// A visible input or a chosen Tau: the oldest receiver on `chan` takes a payload.
    fn deliver(
        &mut self,
        store: &mut Store,
        chan: Chan,
        budget: &Budget,
        payload: impl FnOnce(&mut Self, &mut Store) -> Result<Option<Value>, Limit>,
    ) -> Result<bool, Limit> {
        self.change(store, |engine, store| {
            engine.leave_thread();
            engine.settle(store, budget)?;
            let Some(receiver) = engine.soup.head(chan, Side::Receiver) else { return Ok(false) };
            if !engine.is_prepared(receiver) {
                engine.prepare(store, receiver, &mut [], budget)?;
            }
            let Some(payload) = payload(engine, store)? else { return Ok(false) };
            let receiver = engine.soup.pop(chan, Side::Receiver);
            engine.receive(receiver, payload);
            // The action has happened, so a limit is left for the next call to meet.
            let _ = engine.settle(store, budget);
            Ok(true)
        })
    }

    /// A closure of a closed process. It takes no more than the room that every template spares.
    fn constant(
        &mut self,
        store: &mut Store,
        node: ProcId,
        budget: &Budget,
    ) -> Result<Value, Limit> {
        if node == ProcId::NIL {
            return Ok(NIL);
        }
        self.analyse(store, node, budget)?;
        let code = self.compiler(store, budget).code(node)?;
        Ok(self.codes[code].constant.unwrap_or_else(|| self.heap.push(code, &[])))
    }

    fn clear(&mut self) {
        self.leave_thread();
        self.work.clear();
        self.soup.clear();
        self.patience.restart();
    }

    /// What is outside the soup.
    fn loose(&self) -> impl Iterator<Item = Item> {
        let roles = self.has_thread.then(|| self.blocks.shapes.roles(self.thread.shape));
        let roles = roles.into_iter().flat_map(|roles| [Role::Run].iter().chain(roles));
        let in_flight = roles.zip(self.thread.values()).map(|(&role, &value)| (role, value, 1));
        self.work.iter().map(|&(value, copies)| (Role::Run, value, copies)).chain(in_flight)
    }

    fn items(&self) -> impl Iterator<Item = Item> {
        self.loose().chain(self.soup.items())
    }

    fn renew_last_allowed(&mut self) {
        let room = |stop: &Steps| {
            let steps = self.steps().0;
            Steps(if stop.0 > steps { &stop.0 - steps } else { BigUint::ZERO }).saturating_u64()
        };
        self.last_allowed =
            self.executed.saturating_add(self.stop_at.as_ref().map_or(u64::MAX, room));
    }
}

impl Engine for Fast {
    fn load(&mut self, store: &mut Store, process: ProcId, budget: &Budget) -> Result<(), Limit> {
        self.change(store, |engine, store| {
            engine.make_room(budget)?;
            let value = engine.constant(store, process, budget)?;
            engine.clear();
            engine.work.push((value, 1));
            // The state is whole either way, and the next call meets the limit again.
            let _ = engine.settle(store, budget);
            Ok(())
        })
    }

    fn run(&mut self, store: &mut Store, fuel: u64, budget: &Budget) -> Result<Halt, Limit> {
        let end = self.executed.saturating_add(fuel);
        self.change(store, |engine, store| engine.advance(store, end, budget))
    }

    fn find_period(
        &mut self,
        store: &mut Store,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        self.change(store, |engine, store| match engine.run_until_repeat(store, fuel, budget)? {
            Some(steps) => engine.least_period(store, steps, budget).map(Some),
            None => Ok(None),
        })
    }

    fn stop_at(&mut self, steps: Option<Steps>) {
        self.stop_at = steps;
        self.renew_last_allowed();
    }

    fn watch(&mut self, watched: Option<Barb>) {
        if watched != self.blocks.rules().watched {
            self.leave_thread();
            self.blocks.set_rules(Rules { watched, ..self.blocks.rules() });
        }
    }

    fn hold(&mut self, chan: Chan) {
        self.soup.hold(chan);
        self.blocks.set_rules(Rules { held: Some(chan), ..self.blocks.rules() });
    }

    fn messages(&self, chan: Chan) -> u64 {
        self.soup.queue(chan, Side::Message).map(|entry| entry.1).fold(0, u64::saturating_add)
    }

    fn fire(
        &mut self,
        store: &mut Store,
        chan: Chan,
        index: u64,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        self.deliver(store, chan, budget, |engine, _| {
            let payload = engine.soup.pop_message(chan, index);
            engine.executed += u64::from(payload.is_some());
            Ok(payload)
        })
    }

    fn feed(
        &mut self,
        store: &mut Store,
        chan: Chan,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if !self.has(Barb::Input(chan)) {
            return Ok(false);
        }
        self.deliver(store, chan, budget, |engine, store| {
            engine.constant(store, payload, budget).map(Some)
        })
    }

    fn has(&self, barb: Barb) -> bool {
        self.soup.has(barb) || self.loose_barbs.contains(&barb)
    }

    fn barbs(&self) -> Vec<Barb> {
        let waiting = self.soup.queues().filter_map(|(chan, side)| side.role(chan).barb());
        let mut barbs: Vec<Barb> = waiting.chain(self.loose_barbs.iter().copied()).collect();
        barbs.sort_unstable();
        barbs.dedup();
        barbs
    }

    fn save(&mut self) -> Saved {
        let mut items = self.snapshots.spare_list();
        self.items().for_each(|item| items.push(item));
        self.snapshots.add(items)
    }

    fn restore(&mut self, store: &Store, saved: &Saved) {
        self.clear();
        for &(role, value, copies) in self.snapshots.items(saved) {
            general::put(&mut self.soup, &mut self.work, role, value, copies);
        }
        self.note_loose_barbs(store);
    }

    fn read_back(&mut self, store: &mut Store, budget: &Budget) -> Result<ProcId, Limit> {
        self.read(store, None, budget)
    }

    fn read_top(
        &mut self,
        store: &mut Store,
        nodes: u64,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        self.read(store, Some(usize::try_from(nodes).unwrap_or(usize::MAX)), budget)
    }

    fn steps(&self) -> Steps {
        Steps(self.marks.leapt() + self.executed)
    }

    fn executed(&self) -> u64 {
        self.executed
    }

    fn effort(&self) -> u64 {
        let general = (self.executed - self.specialised).saturating_mul(GENERAL_EFFORT);
        general.saturating_add(self.specialised_effort + self.heap.effort())
    }

    fn is_sharing(&self) -> bool {
        !self.codes.linear.is_empty()
    }

    fn stats(&self) -> Stats {
        let bytes = self.heap.bytes() + self.soup.bytes() + self.marks.bytes();
        Stats { live_bytes: bytes as u64, collections: self.heap.collections() }
    }
}
