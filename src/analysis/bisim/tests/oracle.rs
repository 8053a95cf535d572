//! The definitions of bisimilarity and of the barbed game, by brute force on the reference LTS.

use crate::analysis::bisim::Strategy;
use crate::analysis::bisim::refute::Attack;
use crate::analysis::verdict::Side;
use crate::base::budget::Budget;
use crate::process::{Barb, Chan, Node, ProcId, Store};
use std::collections::{BTreeMap, BTreeSet};

/// A barb, the class of an output's payload, and the class of the result.
pub(super) type Transition = (Barb, Option<usize>, usize);

/// Numbers the classes of input-output bisimilarity, which on closed processes is strong
/// bisimilarity. The input number `n` of a run receives a message on the fresh channel `fresh{n}`.
#[derive(Default)]
pub(super) struct Classes {
    known: BTreeMap<(ProcId, u32), usize>,
    numbers: BTreeMap<BTreeSet<Transition>, usize>,
}

impl Classes {
    pub(super) fn of(&mut self, store: &mut Store, process: ProcId, inputs: u32) -> usize {
        if let Some(&class) = self.known.get(&(process, inputs)) {
            return class;
        }
        let fresh = store.chan(&format!("fresh{inputs}"));
        let received = store.output(fresh, ProcId::NIL);
        let transitions = self.transitions(store, process, received, inputs + 1);
        let next = self.numbers.len();
        let class = *self.numbers.entry(transitions).or_insert(next);
        self.known.insert((process, inputs), class);
        class
    }

    /// The outputs of a process, and its inputs of `received`.
    pub(super) fn transitions(
        &mut self,
        store: &mut Store,
        process: ProcId,
        received: ProcId,
        inputs: u32,
    ) -> BTreeSet<Transition> {
        let mut all = BTreeSet::new();
        for message in store.messages(process).collect::<Vec<_>>() {
            let rest = store.after_output(process, message).unwrap();
            let [payload, rest] = [message.inner, rest].map(|part| self.of(store, part, inputs));
            all.insert((Barb::Output(message.chan), Some(payload), rest));
        }
        for receiver in store.receivers(process).collect::<Vec<_>>() {
            let next = store.after_input(process, receiver, received, &Budget::default()).unwrap();
            all.insert((Barb::Input(receiver.chan), None, self.of(store, next, inputs)));
        }
        all
    }
}

/// The barbed game. Each method gives `None` if it meets more states than `most_states`.
pub(super) struct Referee<'a> {
    pub(super) store: &'a mut Store,
    pub(super) hidden: &'a [Chan],
    pub(super) is_weak: bool,
    pub(super) most_states: usize,
}

type Verdicts = BTreeMap<(usize, [ProcId; 2]), bool>;

impl Referee<'_> {
    fn taus(&mut self, state: ProcId) -> BTreeSet<ProcId> {
        self.store.taus(state, &Budget::default()).unwrap().into_iter().map(|tau| tau.1).collect()
    }

    fn reachable(&mut self, state: ProcId) -> Option<BTreeSet<ProcId>> {
        let (mut seen, mut pending) = (BTreeSet::from([state]), vec![state]);
        while let Some(state) = pending.pop() {
            pending.extend(self.taus(state).into_iter().filter(|&next| seen.insert(next)));
            if seen.len() > self.most_states {
                return None;
            }
        }
        Some(seen)
    }

    /// Where a Tau may be answered.
    fn answers(&mut self, state: ProcId) -> Option<BTreeSet<ProcId>> {
        if self.is_weak { self.reachable(state) } else { Some(self.taus(state)) }
    }

    /// Where a barb may be answered.
    fn vicinity(&mut self, state: ProcId) -> Option<BTreeSet<ProcId>> {
        if self.is_weak { self.reachable(state) } else { Some(BTreeSet::from([state])) }
    }

    fn barbs(&mut self, state: ProcId) -> Option<BTreeSet<Barb>> {
        let states = self.vicinity(state)?;
        Some(states.into_iter().flat_map(|state| self.store.barbs(state, self.hidden)).collect())
    }

    /// Whether both sides match each other's barbs and Taus for ever, beside this one observer.
    pub(super) fn agree_beside(&mut self, sides: [ProcId; 2], observer: ProcId) -> Option<bool> {
        let [left, right] = sides.map(|side| self.store.par([side, observer]).unwrap());
        let states = &self.reachable(left)? | &self.reachable(right)?;
        let facts = states.iter().map(|&s| Some((s, self.barbs(s)?, self.answers(s)?)));
        let facts: Vec<_> = facts.collect::<Option<_>>()?;
        let mut classes: BTreeMap<_, _> = states.iter().map(|&state| (state, 0)).collect();
        loop {
            let (mut numbers, mut finer) = (BTreeMap::new(), BTreeMap::new());
            for (state, barbs, answers) in &facts {
                let reached: BTreeSet<usize> = answers.iter().map(|next| classes[next]).collect();
                let next = numbers.len();
                finer.insert(*state, *numbers.entry((barbs, reached)).or_insert(next));
            }
            if finer == classes {
                return Some(classes[&left] == classes[&right]);
            }
            classes = finer;
        }
    }

    /// Whether a strategy is legal, and wins from `sides` against every reply.
    pub(super) fn confirms(&mut self, strategy: &Strategy, sides: [ProcId; 2]) -> Option<bool> {
        self.wins(strategy, strategy.0.len() - 1, sides, &mut Verdicts::new())
    }

    /// Plays on the real `states`. Those of the strategy serve only as advice.
    fn wins(
        &mut self,
        strategy: &Strategy,
        place: usize,
        states: [ProcId; 2],
        known: &mut Verdicts,
    ) -> Option<bool> {
        if let Some(&wins) = known.get(&(place, states)) {
            return Some(wins);
        }
        let position = &strategy.0[place];
        let wins = match position.attack {
            Attack::Show(side, barb) => {
                self.barbs(states[side.index()])?.contains(&barb)
                    && !self.barbs(states[side.other().index()])?.contains(&barb)
            }
            Attack::Join { observer } => {
                let joined = self.join(states, observer);
                self.wins(strategy, position.replies[0], joined, known)?
            }
            Attack::Step { observer, side } => {
                let joined = self.join(states, observer);
                self.step_wins(strategy, &position.replies, side, joined, known)?
            }
        };
        known.insert((place, states), wins);
        Some(wins)
    }

    fn step_wins(
        &mut self,
        strategy: &Strategy,
        places: &[usize],
        side: Side,
        mut states: [ProcId; 2],
        known: &mut Verdicts,
    ) -> Option<bool> {
        let (mine, theirs) = (side.index(), side.other().index());
        let (moves, replies) = (self.answers(states[mine])?, self.answers(states[theirs])?);
        let Some(&first) = places.first() else {
            return Some(!moves.is_empty() && replies.is_empty());
        };
        states[mine] = strategy.0[first].sides[mine];
        if !moves.contains(&states[mine]) {
            return Some(false);
        }
        'replies: for reply in replies {
            states[theirs] = reply;
            let near = self.vicinity(reply)?;
            for &place in places {
                if near.contains(&strategy.0[place].sides[theirs])
                    && self.wins(strategy, place, states, known)?
                {
                    continue 'replies;
                }
            }
            return Some(false);
        }
        Some(true)
    }

    fn join(&mut self, states: [ProcId; 2], observer: ProcId) -> [ProcId; 2] {
        assert!(self.store.loose(observer) == 0 && !self.has_hidden_name(observer));
        states.map(|state| self.store.par([state, observer]).unwrap())
    }

    fn has_hidden_name(&self, process: ProcId) -> bool {
        self.store.parts(process).any(|(part, _)| match self.store.node(part) {
            Node::In(chan, inner) | Node::Out(chan, inner) => {
                self.hidden.contains(&chan) || self.has_hidden_name(inner)
            }
            Node::Var(_) | Node::Par(_) => false,
        })
    }
}
