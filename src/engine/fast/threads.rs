//! Taking a thread of control out of the soup, running it on specialised code, and putting it back.

use super::Fast;
use super::general::put;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::blocks::{Mode, Stop};
use crate::engine::code::{Compiler, Kind, Role};
use crate::engine::soup::Side;
use crate::process::{Barb, Chan, Store};
use smallvec::SmallVec;
use std::ops::Range;

/// The general steps whose channels are remembered.
const HISTORY: usize = 256;
const MOST_PATIENCE: u32 = (1 << 12) - 1;
/// A thread that takes fewer steps was not worth taking out.
const WORTHWHILE: u64 = 8;
/// One that takes fewer than this, and then needs something in the soup, should have been given more.
const SELF_SUFFICIENT: u64 = 256;

/// When to try specialised code. Each failure doubles the wait, and with it the history that tells
/// which messages and receivers belong to the thread.
pub(super) struct Patience {
    least: u32,
    wait: u32,
    left: u32,
    /// The channels of the last general steps, by step number.
    history: [Chan; HISTORY],
    /// The steps executed when a thread was last taken out.
    entered_at: Option<u64>,
}

impl Patience {
    pub(super) fn new(least: u32) -> Self {
        let history = [Chan::at(0); HISTORY];
        Patience { least, wait: least, left: least, history, entered_at: None }
    }

    #[inline]
    pub(super) fn note(&mut self, chan: Chan, step: u64) {
        self.history[step as usize % HISTORY] = chan;
        self.left = self.left.saturating_sub(1);
    }

    /// The steps until the next try.
    pub(super) fn left(&self) -> u64 {
        self.left.into()
    }

    pub(super) fn restart(&mut self) {
        self.left = self.wait;
    }

    /// After a thread that took no step, the general path must take one.
    pub(super) fn may_enter_at_once(&self, executed: u64) -> bool {
        self.entered_at != Some(executed)
    }

    fn learn(&mut self, has_failed: bool) {
        let longer = MOST_PATIENCE.min(2 * self.wait + self.least.min(1));
        self.wait = if has_failed { longer } else { self.least };
        self.restart();
    }

    fn recent(&self, executed: u64) -> impl Iterator<Item = Chan> {
        let steps = u64::from(self.wait / 2).min(HISTORY as u64).min(executed);
        (executed - steps..executed).map(|step| self.history[step as usize % HISTORY])
    }
}

impl Fast {
    /// Takes out the next step's receiver as a thread, if it is time to, and no other step competes.
    #[inline(always)]
    pub(super) fn try_to_enter(&mut self, chan: Chan) -> bool {
        if self.is_sharing_at(chan) && self.enter(chan, &[chan]) {
            return true;
        }
        self.patience.left == 0 && self.enter_with_recent(chan)
    }

    #[cold]
    fn enter_with_recent(&mut self, chan: Chan) -> bool {
        let mut chans: SmallVec<[Chan; 8]> = self.patience.recent(self.executed).collect();
        chans.push(chan);
        chans.sort_unstable();
        chans.dedup();
        let has_entered = self.enter(chan, &chans);
        if !has_entered {
            self.patience.learn(true);
        }
        has_entered
    }

    /// The thread gets all that waits on `chans`.
    fn enter(&mut self, chan: Chan, chans: &[Chan]) -> bool {
        if !self.soup.is_one_ready() || chans.iter().any(|&chan| self.soup.is_crowded(chan)) {
            return false;
        }
        let sides = Side::BOTH.into_iter().flat_map(|side| chans.iter().map(move |&c| (c, side)));
        let is_item = |&(c, side): &(Chan, Side)| {
            self.soup.waits(c, side) && side.role(c) != Role::Receive(chan)
        };
        let items: SmallVec<[_; 8]> = sides.filter(is_item).collect();
        let roles: SmallVec<[_; 8]> = items.iter().map(|item| item.1.role(item.0)).collect();
        let Some(shape) = self.blocks.shapes.intern(&roles, Mode::Plain) else { return false };
        let taken = [(chan, Side::Receiver)].into_iter().chain(items);
        for (value, (chan, side)) in self.thread.values_mut().iter_mut().zip(taken) {
            *value = self.soup.pop(chan, side);
        }
        (self.thread.shape, self.has_thread) = (shape, true);
        self.patience.entered_at = Some(self.executed);
        true
    }

    /// Puts what the thread holds back.
    #[inline]
    pub(super) fn leave_thread(&mut self) {
        if self.has_thread {
            let Fast { soup, work, thread, blocks, .. } = self;
            let roles = [Role::Run].iter().chain(blocks.shapes.roles(thread.shape));
            roles.zip(thread.values()).for_each(|(&role, &value)| put(soup, work, role, value, 1));
            self.end_thread();
        }
    }

    fn end_thread(&mut self) {
        self.has_thread = false;
        self.marks.cancel();
        let steps = self.executed - self.patience.entered_at.unwrap_or(0);
        let least = if self.soup.next_ready().is_some() { SELF_SUFFICIENT } else { WORTHWHILE };
        self.patience.learn(steps < least);
    }

    /// Runs the thread until it is back in the soup; or gives true, if it is kept for its marks when
    /// the steps of `call` are over.
    pub(super) fn run_thread(
        &mut self,
        store: &mut Store,
        call: Range<u64>,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        loop {
            let (window, before) = (self.choose_mode(), self.executed);
            let turn = before.saturating_add(self.tuning.quantum.min(window));
            self.run_until(store, turn.min(call.end), budget)?;
            if !self.has_thread {
                return Ok(false);
            }
            // The general path takes the last steps exactly, and gives the rest of the soup its turn.
            let is_last = self.last_allowed <= turn.min(call.end);
            if is_last || self.marks.is_empty() || self.could_meet_soup(store) {
                break;
            } else if call.end <= turn && self.executed > call.start {
                return Ok(true);
            } else if self.executed == before {
                break;
            }
            budget.poll()?;
        }
        self.leave_thread();
        budget.poll().map(|()| false)
    }

    /// Goes on until the thread ends, or its next block would pass `end` or the step limit.
    fn run_until(&mut self, store: &mut Store, end: u64, budget: &Budget) -> Result<(), Limit> {
        while self.has_thread {
            let fuel = end.min(self.last_allowed).saturating_sub(self.executed);
            let Fast { blocks, thread, heap, codes, soup, work, .. } = self;
            thread.fuel = fuel;
            let stop = blocks.run(thread, heap);
            if let Stop::Exit(block) = stop {
                blocks.exit(block, thread, heap, |role, value| put(soup, work, role, value, 1));
            }
            self.executed += fuel - thread.fuel;
            self.specialised += fuel - thread.fuel;
            self.specialised_effort += (fuel - thread.fuel) * blocks.effort_per_step();
            match stop {
                Stop::Fuel | Stop::Paused => break,
                Stop::Exit(_) => self.end_thread(),
                Stop::NurseryFull => self.collect(&mut [], 0, budget)?,
                Stop::Grow(block) => {
                    budget.spend(64)?;
                    blocks.grow(block, thread, &mut Compiler { codes, heap, store, budget })?;
                }
                Stop::Missing => match self.codes[self.heap.code(self.thread.values()[0])].kind {
                    Kind::Memo(_) if self.thread.fuel == 0 => break,
                    Kind::Memo(left) => self.leap(left, budget)?,
                    Kind::Mark => self.run_mark(store, budget)?,
                    Kind::Thunk if self.is_markable() => self.mark(store, budget)?,
                    Kind::Thunk | Kind::Plain => self.add_version(store, budget),
                },
            }
        }
        Ok(())
    }

    fn add_version(&mut self, store: &mut Store, budget: &Budget) {
        let Fast { blocks, thread, heap, codes, .. } = self;
        if !blocks.add_version(thread, &Compiler { codes, heap, store, budget }) {
            self.leave_thread();
        }
    }

    fn could_meet_soup(&mut self, store: &Store) -> bool {
        self.note_loose_barbs(store);
        self.loose_barbs.iter().any(|&barb| match barb {
            Barb::Output(chan) => self.soup.waits(chan, Side::Receiver),
            Barb::Input(chan) => self.soup.waits(chan, Side::Message),
        })
    }
}
