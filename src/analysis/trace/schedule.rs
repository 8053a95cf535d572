//! Which communication comes next. The policy is that of the reference engine, which does not tell
//! what it picks.

use crate::base::hash::Map;
use crate::engine::Schedule;
use crate::process::{Chan, Prefix, ProcId, Redex, Store};
use fastrand::Rng;

pub(super) struct Scheduler {
    rng: Option<Rng>,
    now: u64,
    /// For each part of the state, the time from which it has waited.
    since: Map<ProcId, u64>,
}

impl Scheduler {
    pub(super) fn new(schedule: Schedule) -> Self {
        let rng = match schedule {
            Schedule::Fair => None,
            Schedule::Random(seed) => Some(Rng::with_seed(seed)),
        };
        Scheduler { rng, now: 0, since: Map::default() }
    }

    /// The pair that has waited longest, or a random one, but none on `held`.
    pub(super) fn choose(
        &mut self,
        store: &Store,
        state: ProcId,
        held: Option<Chan>,
    ) -> Option<Redex> {
        let mut rank = |prefix: Prefix| {
            let since = *self.since.entry(prefix.node).or_insert(self.now);
            (self.rng.as_mut().map_or(since, |rng| rng.u64(..)), prefix)
        };
        let mut first = Map::<Chan, (u64, Prefix)>::default();
        for ranked in store.receivers(state).map(&mut rank) {
            let best = first.entry(ranked.1.chan).or_insert(ranked);
            *best = if ranked.0 < best.0 { ranked } else { *best };
        }
        let free = store.messages(state).filter(|message| Some(message.chan) != held);
        let pairs = free.map(rank).filter_map(|(m, message)| {
            let &(r, receiver) = first.get(&message.chan)?;
            Some(((m.max(r), m.min(r)), Redex { message, receiver }))
        });
        pairs.min_by_key(|pair| pair.0).map(|pair| pair.1)
    }

    /// Sends the copies that are left of the parts that were `used` to the back of the queue.
    pub(super) fn passed(&mut self, used: &[ProcId]) {
        self.now += 1;
        for part in used {
            self.since.remove(part);
        }
    }
}
