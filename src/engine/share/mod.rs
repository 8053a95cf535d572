//! Sharing: remembering what a closure does before it first runs the payload that it received.
//!
//! On a linear channel a payload has one owner, so until it is run nothing depends on it. When a
//! thread holds only a thunk and a message for it, the payload is wrapped in a *mark*. If the same
//! thread later runs the mark, every step between was taken by the thunk's descendants, and all else
//! that the thread holds is what they left. The thunk is then overwritten with a *memo* of that, and
//! of the number of steps. Whatever hands the thread back to the general path cancels the marks.

mod linear;
mod marks;

pub(super) use linear::Linearity;
pub(super) use marks::{Cost, Marks};

/// A step that marks takes about so many times as long as one that does not.
const MARKING_COST: i64 = 64;
/// Plain steps earn so small a part of their worth as credit, so that marking is tried again.
const PLAIN_STEPS_PER_CREDIT: u64 = 16;
const FIRST_CREDIT: i64 = MARKING_COST << 16;
/// Marking starts again when the credit pays for this many steps.
const LEAST_WINDOW: i64 = MARKING_COST << 12;
/// A thunk that is still running and still reachable at a collection may well be needed again, and
/// if it were not marked, all of its work would be repeated. So each pays for some more steps.
const PROMISE: u64 = 6 * MARKING_COST as u64;
const MOST_PROMISES: u64 = 1 << 17;
/// What entering specialised code for the sake of one thunk costs.
const ENTRY_COST: i64 = 256;

/// Keeps the time spent on marking below the time that leaps have saved, plus a small share of the
/// run. So a run with little to share is not much slower for trying.
pub(super) struct Credit {
    balance: i64,
    is_marking: bool,
    /// The steps executed when the balance was last settled.
    settled_at: u64,
    promises: u64,
}

impl Default for Credit {
    fn default() -> Self {
        Credit { balance: FIRST_CREDIT, is_marking: true, settled_at: 0, promises: 0 }
    }
}

impl Credit {
    pub(super) fn is_marking(&self) -> bool {
        self.is_marking
    }

    pub(super) fn earn(&mut self, leapt: u64) {
        self.balance = self.balance.saturating_add_unsigned(leapt);
    }

    pub(super) fn pay_for_entry(&mut self) {
        self.balance -= ENTRY_COST;
    }

    /// Books the steps since the last call, and gives the steps after which the next is due.
    pub(super) fn settle(&mut self, executed: u64, surviving_marks: u64) -> u64 {
        let promises = surviving_marks.min(MOST_PROMISES);
        self.earn((promises - self.promises) * PROMISE);
        self.promises = promises;
        let steps = executed - self.settled_at;
        if self.is_marking {
            self.balance = self.balance.saturating_sub_unsigned(steps * MARKING_COST as u64).max(0);
            self.settled_at = executed;
        } else {
            self.earn(steps / PLAIN_STEPS_PER_CREDIT);
            self.settled_at = executed - steps % PLAIN_STEPS_PER_CREDIT;
        }
        self.is_marking = self.balance >= if self.is_marking { 1 } else { LEAST_WINDOW };
        if self.is_marking {
            (self.balance.max(LEAST_WINDOW) / MARKING_COST) as u64
        } else {
            u64::MAX
        }
    }
}
