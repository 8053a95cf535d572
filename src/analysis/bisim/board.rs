//! The states that both games are played on: their steps, and what they can show.

use super::channels::{Channels, Mentions};
use super::usage::possible_barbs;
use crate::analysis::explore::{Meeting, Soup, Space, StateId};
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, ProcId, Store};
use std::rc::Rc;

/// The ticks that a search of one state's Taus gets, however many have been cut short before it.
const LEAST_ALLOWANCE: u64 = 256;
/// What a step costs beside its components, and what each node that it makes costs, in ticks.
const STEP_TICKS: usize = 8;
const NODE_TICKS: usize = 4;

/// How a state can answer a Tau: with one Tau if the game is strong, with any number if it is weak.
pub(super) struct Answers {
    pub(super) states: Vec<StateId>,
    pub(super) is_complete: bool,
}

/// Bounds on the barbs of a state, strong or weak as the game is. Both are sorted.
pub(super) struct Barbs {
    pub(super) certain: Vec<Barb>,
    pub(super) possible: Vec<Barb>,
}

pub(super) struct Board<'a> {
    pub(super) store: &'a mut Store,
    pub(super) space: Space,
    pub(super) hidden: &'a [Chan],
    pub(super) channels: Channels,
    pub(super) budget: Budget,
    pub(super) is_weak: bool,
    /// The ticks of this attempt, and how many searches it has cut short.
    ticks: u64,
    overruns: u64,
    inert_steps: Map<StateId, Option<StateId>>,
    settled: Map<StateId, StateId>,
    /// States whose inert steps went on for longer than this attempt could follow.
    restless: Set<StateId>,
    answers: Map<StateId, Rc<Answers>>,
    barbs: Map<StateId, Rc<Barbs>>,
}

impl<'a> Board<'a> {
    pub(super) fn new(
        store: &'a mut Store,
        hidden: &'a [Chan],
        is_weak: bool,
        budget: &Budget,
    ) -> Self {
        Board {
            channels: Channels::new(store, hidden),
            store,
            hidden,
            space: Space::default(),
            budget: budget.clone(),
            is_weak,
            ticks: 0,
            overruns: 0,
            inert_steps: Map::default(),
            settled: Map::default(),
            restless: Set::default(),
            answers: Map::default(),
            barbs: Map::default(),
        }
    }

    /// Starts an attempt of so many ticks. What earlier ones found in full is kept.
    pub(super) fn start(&mut self, budget: &Budget, ticks: u64) {
        if self.overruns > 0 {
            self.restless.clear();
            self.answers.clear();
            self.barbs.clear();
        }
        (self.budget, self.ticks, self.overruns) = (budget.with_ticks(ticks), ticks, 0);
    }

    /// Whether this attempt cut a search short, so that a longer one may see more.
    pub(super) fn has_overrun(&self) -> bool {
        self.overruns > 0
    }

    /// The settled state of `soup` beside a closed process.
    pub(super) fn beside(&mut self, soup: &Soup, process: ProcId) -> Result<StateId, Limit> {
        let state = self.space.exchange(self.store, soup, &[], process, &self.budget)?;
        self.settle(state)
    }

    pub(super) fn soup(&self, state: StateId) -> Result<Soup, Limit> {
        let soup = self.space.soup(state);
        self.budget.spend(1 + soup.len() / 4)?;
        Ok(soup)
    }

    pub(super) fn mentions(&mut self, process: ProcId) -> Result<Mentions, Limit> {
        self.channels.mentions(self.store, process, &self.budget)
    }

    /// A marker that occurs in neither state, unless all do.
    pub(super) fn marker(&mut self, states: [StateId; 2]) -> Result<Option<Chan>, Limit> {
        let mut used = Mentions::default();
        for (slot, _) in [self.soup(states[0])?, self.soup(states[1])?].concat() {
            used = used | self.mentions(self.space.component(slot).node)?;
        }
        Ok(self.channels.marker_outside(used))
    }

    /// The visible strong barbs, perhaps with repeats.
    pub(super) fn shown(&self, state: StateId) -> impl Iterator<Item = Barb> {
        let barbs = self.space.parts(state).map(|(slot, _)| self.space.component(slot).barb);
        barbs.filter(|barb| !self.channels.is_hidden(barb.chan()))
    }

    /// The settled states that one Tau leads to.
    pub(super) fn successors(&mut self, state: StateId) -> Result<Vec<StateId>, Limit> {
        let soup = self.soup(state)?;
        let meetings = self.space.meetings(&soup);
        let all = meetings.map(|meeting| self.after_tau(&soup, meeting));
        let mut all = all.collect::<Result<Vec<_>, _>>()?;
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    pub(super) fn answers(&mut self, state: StateId) -> Result<Rc<Answers>, Limit> {
        if let Some(known) = self.answers.get(&state) {
            return Ok(known.clone());
        }
        let answers = Rc::new(match self.is_weak {
            true => self.closure(state)?,
            false => Answers { states: self.successors(state)?, is_complete: true },
        });
        self.answers.insert(state, answers.clone());
        Ok(answers)
    }

    pub(super) fn barbs(&mut self, state: StateId) -> Result<Rc<Barbs>, Limit> {
        if let Some(known) = self.barbs.get(&state) {
            return Ok(known.clone());
        }
        let reach = if self.is_weak { Some(self.answers(state)?) } else { None };
        let states = reach.as_ref().map_or(std::slice::from_ref(&state), |reach| &reach.states);
        let certain = states.iter().flat_map(|&state| self.shown(state)).collect::<Set<_>>();
        let mut certain = Vec::from_iter(certain);
        certain.sort_unstable();
        self.budget.spend(states.len() + certain.len())?;
        let mut possible = certain.clone();
        if reach.is_some_and(|reach| !reach.is_complete) {
            let process = self.space.process(self.store, state)?;
            possible = possible_barbs(self.store, process, &self.budget)?;
            possible.retain(|barb| !self.channels.is_hidden(barb.chan()));
            possible.sort_unstable();
        }
        let barbs = Rc::new(Barbs { certain, possible });
        self.barbs.insert(state, barbs.clone());
        Ok(barbs)
    }

    /// A barb that `state` has and `other` provably has not.
    pub(super) fn barb_beyond(
        &mut self,
        state: StateId,
        other: StateId,
    ) -> Result<Option<Barb>, Limit> {
        let (mine, theirs) = (self.barbs(state)?, self.barbs(other)?);
        self.budget.spend(mine.certain.len())?;
        Ok(mine.certain.iter().copied().find(|barb| theirs.possible.binary_search(barb).is_err()))
    }

    /// In the weak game, the state that inert steps lead to; on a loop of them, its least state.
    /// It is equivalent to `state`, and needs no more Taus than `state` does for anything.
    pub(super) fn settle(&mut self, state: StateId) -> Result<StateId, Limit> {
        if !self.is_weak || self.restless.contains(&state) {
            return Ok(state);
        }
        let (mut path, mut places) = (Vec::new(), Map::default());
        let (mut here, mut allowance) = (state, self.allowance());
        let end = loop {
            if let Some(&end) = self.settled.get(&here) {
                break end;
            }
            if let Some(place) = places.insert(here, path.len()) {
                break path[place..].iter().copied().fold(here, StateId::min);
            }
            path.push(here);
            let (next, cost) = self.inert_step(here)?;
            let Some(next) = next else { break here };
            if allowance < cost || self.restless.contains(&next) {
                self.overruns += u64::from(allowance < cost);
                self.restless.extend(path);
                return Ok(state);
            }
            (here, allowance) = (next, allowance - cost);
        };
        self.settled.extend(path.into_iter().map(|passed| (passed, end)));
        Ok(end)
    }

    fn after_tau(&mut self, soup: &Soup, meeting: Meeting) -> Result<StateId, Limit> {
        let next = self.space.after_tau(self.store, soup, meeting, &self.budget)?;
        self.settle(next)
    }

    /// The settled states that Taus reach, nearest first.
    fn closure(&mut self, state: StateId) -> Result<Answers, Limit> {
        let (mut states, mut seen) = (vec![state], Set::from_iter([state]));
        let (mut next, mut spent) = (0, 0);
        while let Some(&here) = states.get(next) {
            let soup = self.soup(here)?;
            for meeting in self.space.meetings(&soup) {
                if spent > self.allowance() {
                    self.overruns += 1;
                    return Ok(Answers { states, is_complete: false });
                }
                let nodes = self.store.len();
                let target = self.after_tau(&soup, meeting)?;
                if seen.insert(target) {
                    states.push(target);
                }
                spent += self.step_cost(&soup, nodes);
            }
            next += 1;
        }
        Ok(Answers { states, is_complete: true })
    }

    /// The ticks for one search of a state's Taus. They fall with each search that overruns, fast
    /// enough that endless searches leave most of the attempt to the others.
    fn allowance(&self) -> u64 {
        let rank = self.overruns + 1;
        (self.ticks / (4 * rank * rank.isqrt())).max(LEAST_ALLOWANCE)
    }

    fn step_cost(&self, soup: &Soup, nodes_before: usize) -> u64 {
        (STEP_TICKS + soup.len() + NODE_TICKS * (self.store.len() - nodes_before)) as u64
    }

    /// The result of a Tau that no observer can see or prevent, and what finding it cost.
    fn inert_step(&mut self, state: StateId) -> Result<(Option<StateId>, u64), Limit> {
        self.budget.tick()?;
        if let Some(&known) = self.inert_steps.get(&state) {
            return Ok((known, 1));
        }
        let (soup, nodes) = (self.soup(state)?, self.store.len());
        let mut meetings = self.space.meetings(&soup);
        let meeting = match meetings.next() {
            None => None,
            // With no barb, the state has no way to meet an observer before its one step.
            only if meetings.next().is_none() && self.shown(state).next().is_none() => only,
            Some(_) => self.private_meeting(&soup)?,
        };
        let step = |meeting| self.space.after_tau(self.store, &soup, meeting, &self.budget);
        let next = meeting.map(step).transpose()?;
        self.inert_steps.insert(state, next);
        Ok((next, self.step_cost(&soup, nodes)))
    }

    /// A message and a receiver on a hidden channel that no other component mentions at any depth.
    /// Nothing else can ever take either, so their step commutes with every other.
    fn private_meeting(&mut self, soup: &Soup) -> Result<Option<Meeting>, Limit> {
        let (mut once, mut twice, mut thrice) = (0, 0, 0);
        for &(slot, _) in soup {
            let hidden = self.mentions(self.space.component(slot).node)?.hidden;
            thrice |= twice & hidden;
            twice |= once & hidden;
            once |= hidden;
        }
        let bit = |slot| self.channels.bit(self.space.component(slot).barb.chan()).hidden;
        let private = soup.iter().copied().filter(|&(slot, _)| bit(slot) & !thrice != 0).collect();
        Ok(self.space.meetings(&private).next())
    }
}
