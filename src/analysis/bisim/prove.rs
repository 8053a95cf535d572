//! The game that proves barbed equivalence: a labelled bisimulation that covers every observer.
//!
//! Whatever an observer sends is played by `m<0>`, for a marker `m` that neither state mentions.
//! Nothing receives on a marker, so it can only be passed on, or be run, which is an output that
//! the other side must match. No hidden name may leave, unless the two states are equal from then
//! on. So the observer never has one, and the pairs that stand, with any processes for the markers
//! and any observer beside them, are a barbed bisimulation.

use super::Side;
use super::board::Board;
use super::game::{Challenge, Game, Pair, pair};
use super::normal::Normalizer;
use super::usage::without_garbage;
use crate::analysis::explore::{Slot, Soup, StateId};
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, ProcId};

pub(super) struct Proof<'a, 'b> {
    pub(super) board: &'a mut Board<'b>,
    pub(super) normalizer: &'a mut Normalizer,
    /// A channel on which a hidden name left, and ended a line of the proof.
    pub(super) leak: Option<Chan>,
}

impl Game for Proof<'_, '_> {
    type Attack = ();

    fn budget(&self) -> &Budget {
        &self.board.budget
    }

    fn knockout(&mut self, [left, right]: Pair) -> Result<Option<()>, Limit> {
        for (mine, theirs) in [(left, right), (right, left)] {
            let matched = self.board.barbs(theirs)?;
            if self.board.shown(mine).any(|barb| matched.certain.binary_search(&barb).is_err())
                || self.board.barb_beyond(mine, theirs)?.is_some()
            {
                return Ok(Some(()));
            }
        }
        Ok(None)
    }

    fn challenges(&mut self, states: Pair) -> Result<Vec<Challenge<()>>, Limit> {
        let mut challenges = Vec::new();
        if self.is_mute(states[0])? && self.is_mute(states[1])? {
            return Ok(challenges);
        }
        if self.leaks(states[0])? || self.leaks(states[1])? {
            // Simplifying cannot go on for ever, so no pair stands on this alone.
            let simpler = [self.simplified(states[0])?, self.simplified(states[1])?];
            if simpler != states {
                return Ok(vec![Challenge { attack: (), replies: vec![simpler] }]);
            }
        }
        let marker = self.board.marker(states)?;
        for side in Side::BOTH {
            let (mine, theirs) = (states[side.index()], states[side.other().index()]);
            let answers = self.board.answers(theirs)?;
            for next in self.board.successors(mine)? {
                challenges.push(self.challenge(side, next, &answers.states)?);
            }
            let soup = self.board.soup(mine)?;
            for &(slot, _) in &soup {
                if !self.board.channels.is_hidden(self.board.space.component(slot).barb.chan()) {
                    challenges.push(self.visible(side, &soup, slot, theirs, marker)?);
                }
            }
        }
        Ok(challenges)
    }
}

impl Proof<'_, '_> {
    /// The pairs that would each prove `states` equivalent: without the components that both have
    /// and that an observer could have brought, if there are any, and as they are.
    pub(super) fn goals(&mut self, states: Pair) -> Result<Vec<Pair>, Limit> {
        let mut soups = [self.board.soup(states[0])?, self.board.soup(states[1])?];
        let ([left, right], mut has_common) = (&mut soups, false);
        for (slot, copies) in left {
            if let Ok(place) = right.binary_search_by_key(slot, |part| part.0)
                && self.board.mentions(self.board.space.component(*slot).node)?.hidden == 0
            {
                let common = right[place].1.min(*copies);
                (*copies, right[place].1) = (*copies - common, right[place].1 - common);
                has_common = true;
            }
        }
        if !has_common {
            return Ok(vec![states]);
        }
        let [left, right] = soups.map(|soup| self.board.beside(&soup, ProcId::NIL));
        Ok(vec![[left?, right?], states])
    }

    /// Whether a state can never meet an observer, in a game that does not count its steps.
    fn is_mute(&mut self, state: StateId) -> Result<bool, Limit> {
        Ok(self.board.is_weak && self.board.barbs(state)?.possible.is_empty())
    }

    /// Whether a state offers observers a message that has a hidden name.
    fn leaks(&mut self, state: StateId) -> Result<bool, Limit> {
        for (slot, _) in self.board.soup(state)? {
            let component = self.board.space.component(slot);
            if matches!(component.barb, Barb::Output(chan) if !self.board.channels.is_hidden(chan))
                && self.board.mentions(component.inner)?.hidden != 0
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A strongly equivalent state, without the hidden prefixes that have lost their partners.
    fn simplified(&mut self, state: StateId) -> Result<StateId, Limit> {
        let Board { space, store, hidden, budget, .. } = self.board;
        let process = space.process(store, state)?;
        let live = without_garbage(store, process, hidden, budget)?;
        let form = self.normalizer.form(store, live, budget)?;
        space.exchange(store, &[], &[], form, budget)
    }

    fn challenge(
        &mut self,
        side: Side,
        mine: StateId,
        answers: &[StateId],
    ) -> Result<Challenge<()>, Limit> {
        let mut replies = Vec::new();
        for &theirs in answers {
            replies.extend(self.goals(pair(side, mine, theirs))?);
        }
        Ok(Challenge { attack: (), replies })
    }

    /// The challenge of an output or an input.
    fn visible(
        &mut self,
        side: Side,
        soup: &Soup,
        slot: Slot,
        theirs: StateId,
        marker: Option<Chan>,
    ) -> Result<Challenge<()>, Limit> {
        let mover = self.board.space.component(slot);
        let payload = match (mover.barb, marker) {
            (Barb::Output(_), _) => mover.inner,
            (Barb::Input(_), Some(marker)) => self.board.store.output(marker, ProcId::NIL),
            (Barb::Input(_), None) => return Ok(Challenge { attack: (), replies: Vec::new() }),
        };
        let next = self.after(soup, slot, payload)?;
        let matches = self.matches(theirs, mover.barb, payload)?;
        if self.board.mentions(payload)?.hidden != 0 {
            // Settling is unsound from here: the observer can disturb what was inert.
            let replies = Vec::from_iter(matches.contains(&next).then_some([next, next]));
            self.leak = self.leak.or(replies.is_empty().then_some(mover.barb.chan()));
            return Ok(Challenge { attack: (), replies });
        }
        let next = self.board.settle(next)?;
        let mut answers = self.continuations(matches)?;
        // Messages are asynchronous, so an input may also be answered by leaving its message be.
        if let Barb::Input(chan) = mover.barb
            && self.board.barbs(next)?.certain.contains(&Barb::Output(chan))
        {
            let message = self.board.store.output(chan, payload);
            for &state in &self.board.answers(theirs)?.states {
                answers.push(self.board.beside(&self.board.soup(state)?, message)?);
            }
        }
        self.challenge(side, next, &answers)
    }

    fn after(&mut self, soup: &Soup, slot: Slot, payload: ProcId) -> Result<StateId, Limit> {
        let Board { space, store, budget, .. } = self.board;
        space.after_visible(store, soup, slot, payload, budget)
    }

    /// The states, not settled, just after the moves with this label. If the game is weak, Taus
    /// may come first.
    fn matches(
        &mut self,
        state: StateId,
        barb: Barb,
        payload: ProcId,
    ) -> Result<Vec<StateId>, Limit> {
        let starts = if self.board.is_weak {
            self.board.answers(state)?.states.clone()
        } else {
            vec![state]
        };
        let mut matches = Vec::new();
        for start in starts {
            let soup = self.board.soup(start)?;
            for &(slot, _) in &soup {
                let mover = self.board.space.component(slot);
                if mover.barb == barb
                    && (matches!(barb, Barb::Input(_)) || self.are_alike(mover.inner, payload)?)
                {
                    matches.push(self.after(&soup, slot, payload)?);
                }
            }
        }
        Ok(matches)
    }

    /// Whether two payloads are strongly bisimilar, which every context respects.
    fn are_alike(&mut self, one: ProcId, other: ProcId) -> Result<bool, Limit> {
        let mut form =
            |payload| self.normalizer.form(self.board.store, payload, &self.board.budget);
        Ok(one == other || form(one)? == form(other)?)
    }

    /// These states, settled, and if the game is weak, those that their Taus reach.
    fn continuations(&mut self, states: Vec<StateId>) -> Result<Vec<StateId>, Limit> {
        if !self.board.is_weak {
            return Ok(states);
        }
        let (mut all, mut seen) = (Vec::new(), Set::default());
        for state in states {
            let state = self.board.settle(state)?;
            if !seen.contains(&state) {
                let reached = self.board.answers(state)?;
                self.board.budget.spend(reached.states.len())?;
                all.extend(reached.states.iter().filter(|&&state| seen.insert(state)));
            }
        }
        Ok(all)
    }
}
