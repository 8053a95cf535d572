//! What a thread does at a thunk, a mark and a memo. The method is told in [`crate::engine::share`].

use super::Fast;
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::engine::blocks::{Mode, Shape};
use crate::engine::code::{Kind, Role};
use crate::engine::heap::{CodeId, Value};
use crate::engine::share::{Cost, Credit, Linearity};
use crate::engine::soup::Side;
use crate::process::{Chan, ProcId, Store};

/// The fields of a memo.
const LEFT: usize = 0;
const COST: usize = 1;

#[derive(Default)]
pub(super) struct Sharing {
    linearity: Linearity,
    credit: Credit,
    /// A channel has its own, since the marks of one that has ceased to be linear may be copied.
    mark_codes: Map<Chan, CodeId>,
    /// For a channel and the shape of what is left: the codes of the memo and of its tuple.
    memo_codes: Map<(Chan, u16), (CodeId, CodeId)>,
}

impl Fast {
    /// Takes account of a process that is about to join the state.
    pub(super) fn analyse(
        &mut self,
        store: &Store,
        node: ProcId,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let Some(Sharing { linearity, .. }) = &mut self.sharing else { return Ok(()) };
        if linearity.add(store, &mut self.codes.captures, node, budget)? {
            self.codes.linear = linearity.channels();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn is_marking(&self) -> bool {
        let has_credit = self.sharing.as_ref().is_some_and(|sharing| sharing.credit.is_marking());
        has_credit && !self.codes.linear.is_empty()
    }

    /// Whether the next step, on `chan`, is worth a thread of its own at once.
    #[inline(always)]
    pub(super) fn is_sharing_at(&mut self, chan: Chan) -> bool {
        let Some(Sharing { credit, .. }) = &mut self.sharing else { return false };
        let receiver = self.soup.head(chan, Side::Receiver).unwrap_or_default();
        let is_worth = credit.is_marking()
            && self.soup.is_one_ready()
            && self.codes[self.heap.code(receiver)].kind != Kind::Plain;
        if is_worth {
            credit.pay_for_entry();
        }
        is_worth
    }

    /// Sets whether the thread marks, and gives the steps for which that holds.
    pub(super) fn choose_mode(&mut self) -> u64 {
        let sharing = self.sharing.as_mut().filter(|_| !self.codes.linear.is_empty());
        let Some(Sharing { credit, .. }) = sharing else { return u64::MAX };
        let window = credit.settle(self.executed, self.marks.survivors());
        self.thread.shape = self.thread.shape.with(match self.thread.shape.mode() {
            _ if !credit.is_marking() => Mode::Plain,
            Mode::Plain => Mode::Marking,
            marking => marking,
        });
        window
    }

    /// The channel, if the thread holds only a receiver and one message for it.
    #[inline]
    fn lone_pair(&self) -> Option<Chan> {
        let chan = self.codes[self.heap.code(self.thread.values()[0])].receives?;
        (self.blocks.shapes.roles(self.thread.shape) == [Role::Send(chan)]).then_some(chan)
    }

    #[inline]
    pub(super) fn is_markable(&self) -> bool {
        self.thread.shape.mode() == Mode::Marking
            && self.lone_pair().is_some_and(|chan| self.codes.linear.contains(&chan))
    }

    pub(super) fn mark(&mut self, store: &mut Store, budget: &Budget) -> Result<(), Limit> {
        let Some(chan) = self.lone_pair() else { return Ok(()) };
        let code = self.mark_code(store, chan, budget)?;
        self.make_room(budget)?;
        let [thunk, payload, ..] = self.thread.values_mut() else { return Ok(()) };
        // A thunk that ends in another shares its mark, so that a loop builds no chain of them.
        if self.heap.code(*payload) != code {
            *payload = self.heap.push(code, &[*payload]);
        }
        self.marks.push(*payload, *thunk, self.executed);
        self.thread.shape = self.thread.shape.with(Mode::Marked);
        Ok(())
    }

    /// Overwrites the thunks that wait for the mark that the thread runs, and runs what it wraps.
    pub(super) fn run_mark(&mut self, store: &mut Store, budget: &Budget) -> Result<(), Limit> {
        self.make_room(budget)?;
        let (mark, mut left) = (self.thread.values()[0], None);
        let count = self.blocks.shapes.roles(self.thread.shape).len();
        while let Some((thunk, cost)) = self.marks.pop(mark, self.executed, self.tuning.least_leap)
        {
            let chan = self.codes[self.heap.code(thunk)].receives;
            let Some(chan) = chan.filter(|_| count <= self.codes.captures.most()) else { continue };
            let (memo, tuple) = self.memo_codes(store, chan, budget)?;
            let fields = &self.thread.values()[1..][..count];
            let left = *left.get_or_insert_with(|| self.heap.push(tuple, fields));
            self.heap.overwrite(thunk, [memo, left, cost]);
        }
        self.thread.values_mut()[0] = self.heap.field(mark, 0);
        Ok(())
    }

    /// Lets a memo take its message: the thread then runs the payload beside what the memo holds.
    pub(super) fn leap(&mut self, left: u16, budget: &Budget) -> Result<(), Limit> {
        budget.tick()?;
        if self.lone_pair().is_none() {
            self.leave_thread();
            return Ok(());
        }
        let (memo, payload) = (self.thread.values()[0], self.thread.values()[1]);
        self.executed += 1;
        self.specialised += 1;
        self.count_leap(memo);
        let (running, in_flight) = self.thread.values_mut().split_at_mut(1);
        running[0] = payload;
        let fields = self.heap.pointers(self.heap.field(memo, LEFT));
        in_flight.iter_mut().zip(fields).for_each(|(to, &field)| *to = field);
        self.thread.shape = Shape(left).with(self.thread.shape.mode());
        Ok(())
    }

    /// Counts the steps of a memo after its first.
    pub(super) fn count_leap(&mut self, memo: Value) {
        let cost: Cost = self.heap.field(memo, COST);
        let steps = self.marks.leap(cost, self.executed);
        if let Some(Sharing { credit, .. }) = &mut self.sharing {
            credit.earn(steps.unwrap_or(u32::MAX.into()));
        }
        match steps {
            _ if self.stop_at.is_none() => {}
            Some(steps) if self.last_allowed != u64::MAX => {
                self.last_allowed = self.last_allowed.saturating_sub(steps);
            }
            _ => self.renew_last_allowed(),
        }
    }

    /// A mark is a closure of `x`.
    #[inline]
    fn mark_code(
        &mut self,
        store: &mut Store,
        chan: Chan,
        budget: &Budget,
    ) -> Result<CodeId, Limit> {
        if let Some(&code) = self.sharing.as_ref().and_then(|known| known.mark_codes.get(&chan)) {
            return Ok(code);
        }
        let node = store.var(0);
        let code = self.compiler(store, budget).new_code(node, Kind::Mark)?;
        self.sharing.get_or_insert_default().mark_codes.insert(chan, code);
        Ok(code)
    }

    /// A memo is a closure of `chan(p).(p | left)`.
    fn memo_codes(
        &mut self,
        store: &mut Store,
        chan: Chan,
        budget: &Budget,
    ) -> Result<(CodeId, CodeId), Limit> {
        let shape = self.thread.shape.with(Mode::Plain);
        let known = self.sharing.as_ref().and_then(|known| known.memo_codes.get(&(chan, shape.0)));
        if let Some(&codes) = known {
            return Ok(codes);
        }
        let (roles, parts) =
            (self.blocks.shapes.roles(shape).to_vec(), [store.var(0), store.var(1)]);
        let body = store.par(parts)?;
        let node = store.input(chan, body);
        let mut compiler = self.compiler(store, budget);
        let codes = (compiler.new_code(node, Kind::Memo(shape.0))?, compiler.tuple(&roles)?);
        self.sharing.get_or_insert_default().memo_codes.insert((chan, shape.0), codes);
        Ok(codes)
    }
}
