//! The engine that substitutes and interns at every step.

use super::{Engine, Halt, Saved, Schedule, Stats};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::process::{Barb, Chan, Node, Prefix, ProcId, Redex, Store};
use fastrand::Rng;
use std::sync::Arc;

/// A step takes about as long as so many of the fastest.
const EFFORT: u64 = 10_000;

pub(super) struct Reference {
    state: ProcId,
    /// The barb of each part of the state, with its copies.
    offers: Vec<(Barb, u64)>,
    /// For each part of the state, the step from which it has waited.
    since: Map<ProcId, u64>,
    rng: Option<Rng>,
    steps: u64,
    stop_at: u64,
    watched: Option<Barb>,
    held: Option<Chan>,
    saved: Vec<ProcId>,
    stats: Stats,
}

impl Reference {
    pub(super) fn new(schedule: Schedule) -> Self {
        Reference {
            state: ProcId::NIL,
            offers: Vec::new(),
            since: Map::default(),
            rng: match schedule {
                Schedule::Fair => None,
                Schedule::Random(seed) => Some(Rng::with_seed(seed)),
            },
            steps: 0,
            stop_at: u64::MAX,
            watched: None,
            held: None,
            saved: Vec::new(),
            stats: Stats::default(),
        }
    }

    fn enter(&mut self, store: &Store, state: ProcId) {
        let waited = |part| (part, self.since.get(&part).copied().unwrap_or(self.steps));
        self.since = store.parts(state).map(|(part, _)| waited(part)).collect();
        let offer = |(part, copies)| match store.node(part) {
            Node::In(chan, _) => Some((Barb::Input(chan), copies)),
            Node::Out(chan, _) => Some((Barb::Output(chan), copies)),
            _ => None,
        };
        self.offers = store.parts(state).filter_map(offer).collect();
        self.state = state;
        self.stats.live_bytes = store.bytes() as u64;
    }

    /// The pair that has waited longest, or a random one.
    fn choose(&mut self, store: &Store) -> Option<Redex> {
        let mut rank = |prefix: Prefix| match &mut self.rng {
            Some(rng) => (rng.u64(..), prefix),
            None => (self.since[&prefix.node], prefix),
        };
        let mut first = Map::<Chan, (u64, Prefix)>::default();
        for ranked in store.receivers(self.state).map(&mut rank) {
            let best = first.entry(ranked.1.chan).or_insert(ranked);
            *best = if ranked.0 < best.0 { ranked } else { *best };
        }
        let free = store.messages(self.state).filter(|message| Some(message.chan) != self.held);
        let pairs = free.map(rank).filter_map(|(m, message)| {
            let &(r, receiver) = first.get(&message.chan)?;
            Some(((m.max(r), m.min(r)), Redex { message, receiver }))
        });
        pairs.min_by_key(|pair| pair.0).map(|pair| pair.1)
    }

    fn step(&mut self, store: &mut Store, redex: Redex, budget: &Budget) -> Result<(), Limit> {
        let next = store.after_tau(self.state, redex, budget)?;
        self.since.remove(&redex.message.node);
        self.since.remove(&redex.receiver.node);
        self.steps += 1;
        self.enter(store, next);
        Ok(())
    }

    fn receiver(&self, store: &Store, chan: Chan) -> Option<Prefix> {
        store.receivers(self.state).find(|receiver| receiver.chan == chan)
    }
}

impl Engine for Reference {
    fn load(&mut self, store: &mut Store, process: ProcId, _: &Budget) -> Result<(), Limit> {
        self.enter(store, process);
        Ok(())
    }

    fn run(&mut self, store: &mut Store, fuel: u64, budget: &Budget) -> Result<Halt, Limit> {
        let end = self.steps.saturating_add(fuel);
        loop {
            if self.watched.is_some_and(|barb| self.has(barb)) {
                return Ok(Halt::Barb);
            }
            // A step that is not taken must not use up the random numbers.
            let rng = self.rng.clone();
            let Some(redex) = self.choose(store) else { return Ok(Halt::Stuck) };
            let taken = match self.steps {
                steps if steps >= self.stop_at => Err(Limit::Steps),
                steps if steps >= end => Ok(false),
                _ => self.step(store, redex, budget).map(|()| true),
            };
            if taken != Ok(true) {
                self.rng = rng;
                return taken.map(|_| Halt::Fuel);
            }
        }
    }

    fn find_period(
        &mut self,
        store: &mut Store,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit> {
        let (start, began) = (self.state, self.steps);
        while self.steps - began < fuel && store.redexes(self.state).take(2).count() == 1 {
            if self.steps >= self.stop_at || self.run(store, 1, budget)? != Halt::Fuel {
                break;
            } else if self.state == start {
                return Ok(Some(self.steps - began));
            }
        }
        Ok(None)
    }

    fn stop_at(&mut self, steps: Option<Steps>) {
        self.stop_at = steps.map_or(u64::MAX, |steps| steps.saturating_u64());
    }

    fn watch(&mut self, barb: Option<Barb>) {
        self.watched = barb;
    }

    fn hold(&mut self, chan: Chan) {
        self.held = Some(chan);
    }

    fn messages(&self, chan: Chan) -> u64 {
        let waiting = self.offers.iter().filter(|offer| offer.0 == Barb::Output(chan));
        waiting.map(|offer| offer.1).fold(0, u64::saturating_add)
    }

    fn fire(
        &mut self,
        store: &mut Store,
        chan: Chan,
        index: u64,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let mut passed = 0u64;
        let copies =
            store.parts(self.state).filter(|part| matches!(store.node(part.0), Node::Out(..)));
        let found = store.messages(self.state).zip(copies).find(|&(message, (_, copies))| {
            passed = passed.saturating_add(if message.chan == chan { copies } else { 0 });
            passed > index
        });
        let (Some((message, _)), Some(receiver)) = (found, self.receiver(store, chan)) else {
            return Ok(false);
        };
        self.step(store, Redex { message, receiver }, budget).map(|()| true)
    }

    fn feed(
        &mut self,
        store: &mut Store,
        chan: Chan,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let Some(receiver) = self.receiver(store, chan) else { return Ok(false) };
        let next = store.after_input(self.state, receiver, payload, budget)?;
        self.enter(store, next);
        Ok(true)
    }

    fn has(&self, barb: Barb) -> bool {
        self.offers.iter().any(|offer| offer.0 == barb)
    }

    fn barbs(&self) -> Vec<Barb> {
        let mut barbs: Vec<Barb> = self.offers.iter().map(|offer| offer.0).collect();
        barbs.sort_unstable();
        barbs.dedup();
        barbs
    }

    fn save(&mut self) -> Saved {
        self.saved.push(self.state);
        Saved(Arc::new(self.saved.len() - 1))
    }

    fn restore(&mut self, store: &Store, saved: &Saved) {
        self.enter(store, self.saved[*saved.0]);
    }

    fn read_back(&mut self, _: &mut Store, _: &Budget) -> Result<ProcId, Limit> {
        Ok(self.state)
    }

    fn read_top(&mut self, _: &mut Store, _: u64, _: &Budget) -> Result<ProcId, Limit> {
        Ok(self.state)
    }

    fn steps(&self) -> Steps {
        self.steps.into()
    }

    fn executed(&self) -> u64 {
        self.steps
    }

    fn effort(&self) -> u64 {
        self.steps.saturating_mul(EFFORT)
    }

    fn is_sharing(&self) -> bool {
        false
    }

    fn stats(&self) -> Stats {
        self.stats
    }
}
