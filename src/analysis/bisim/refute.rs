//! The game that refutes barbed equivalence. It is the barbed game itself, with a few observers.
//!
//! A challenge is made only when all of the defender's replies are known, so a win is a real one.

use super::Side;
use super::board::Board;
use super::game::{Challenge, Game, Pair, pair};
use super::usage::Usage;
use crate::analysis::explore::{Slot, Soup, StateId};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, Node, ProcId};

/// A move of the attacker.
#[derive(Clone, Copy, Debug)]
pub(super) enum Attack {
    /// One side has a barb that the other has not.
    Show(Side, Barb),
    /// An observer, which may be `0`, joins both sides. Then one of them steps.
    Step { observer: ProcId, side: Side },
    /// An observer joins both sides, and neither steps.
    Join { observer: ProcId },
}

pub(super) struct Refutation<'a, 'b> {
    pub(super) board: &'a mut Board<'b>,
    /// Of both processes.
    pub(super) usage: &'a Usage,
}

type Challenges = Vec<Challenge<Attack>>;

impl Game for Refutation<'_, '_> {
    type Attack = Attack;

    fn budget(&self) -> &Budget {
        &self.board.budget
    }

    fn knockout(&mut self, states: Pair) -> Result<Option<Self::Attack>, Limit> {
        for side in Side::BOTH {
            let (mine, theirs) = (states[side.index()], states[side.other().index()]);
            if let Some(barb) = self.board.barb_beyond(mine, theirs)? {
                return Ok(Some(Attack::Show(side, barb)));
            }
        }
        Ok(None)
    }

    fn challenges(&mut self, states: Pair) -> Result<Challenges, Limit> {
        let mut challenges = Vec::new();
        let marker = self.board.marker(states)?;
        for side in Side::BOTH {
            let (mine, theirs) = (states[side.index()], states[side.other().index()]);
            let answers = self.board.answers(theirs)?;
            if answers.is_complete {
                let targets = self.board.successors(mine)?;
                self.add_steps(&mut challenges, ProcId::NIL, side, &targets, &answers.states)?;
            }
            let soups = [self.board.soup(mine)?, self.board.soup(theirs)?];
            for &barb in &self.board.barbs(mine)?.certain {
                self.board.budget.spend(soups[0].len())?;
                let has_barb = |&slot: &Slot| self.board.space.component(slot).barb == barb;
                let movers: Vec<_> = soups[0].iter().map(|part| part.0).filter(has_barb).collect();
                // A barb that lies ahead can wait, if the Taus that lead to it can be played.
                if !movers.is_empty() || !answers.is_complete {
                    for observer in self.observers(barb, &movers, marker) {
                        self.add_meetings(&mut challenges, observer, side, &soups, &movers)?;
                    }
                }
            }
        }
        Ok(challenges)
    }
}

impl Refutation<'_, '_> {
    /// The observers that are tried against a barb, the simplest first.
    ///
    /// A message `m<0>` shows when and how often a payload is run. A payload that is received is
    /// dropped, or run, or put by on a marker, from where it can be run later, and again.
    fn observers(&mut self, barb: Barb, movers: &[Slot], marker: Option<Chan>) -> Vec<ProcId> {
        let Board { store, space, channels, .. } = self.board;
        let (chan, matters) = (barb.chan(), self.usage.payload_matters(barb));
        if let Barb::Input(_) = barb {
            let signal = marker.filter(|_| matters).map(|m| store.output(m, ProcId::NIL));
            return vec![store.output(chan, signal.unwrap_or(ProcId::NIL))];
        }
        let (run, mut bodies) = (store.var(0), vec![ProcId::NIL]);
        if channels.bit(chan).markers == 0 {
            bodies.extend(matters.then_some(run));
            // Where the process has receivers of its own, only a marker tells whose it was.
            let is_wanted = matters || self.usage.has(Barb::Input(chan));
            bodies.extend(marker.filter(|_| is_wanted).map(|marker| store.output(marker, run)));
        } else if movers.iter().any(|&slot| space.component(slot).inner != ProcId::NIL) {
            let keep = store.output(chan, run);
            bodies.extend(store.par([run, keep]));
        }
        bodies.into_iter().map(|body| store.input(chan, body)).collect()
    }

    /// Adds the challenges in which `observer` meets one of `movers`, of the first soup.
    fn add_meetings(
        &mut self,
        challenges: &mut Challenges,
        observer: ProcId,
        side: Side,
        [mine, theirs]: &[Soup; 2],
        movers: &[Slot],
    ) -> Result<(), Limit> {
        let theirs = self.board.beside(theirs, observer)?;
        let answers = self.board.answers(theirs)?;
        if !answers.is_complete {
            let replies = vec![pair(side, self.board.beside(mine, observer)?, theirs)];
            challenges.push(Challenge { attack: Attack::Join { observer }, replies });
            return Ok(());
        }
        let mut targets = Vec::new();
        for &slot in movers {
            let Board { store, space, budget, .. } = self.board;
            let own = space.component(slot).inner;
            let new = match store.node(observer) {
                Node::Out(_, payload) => store.instantiate(own, payload, budget)?,
                Node::In(_, body) => store.instantiate(body, own, budget)?,
                Node::Var(_) | Node::Par(_) => unreachable!("an observer is one prefix"),
            };
            let target = space.exchange(store, mine, &[slot], new, budget)?;
            targets.push(self.board.settle(target)?);
        }
        self.add_steps(challenges, observer, side, &targets, &answers.states)
    }

    fn add_steps(
        &self,
        challenges: &mut Challenges,
        observer: ProcId,
        side: Side,
        targets: &[StateId],
        answers: &[StateId],
    ) -> Result<(), Limit> {
        for &target in targets {
            self.board.budget.spend(answers.len())?;
            let replies = answers.iter().map(|&answer| pair(side, target, answer)).collect();
            challenges.push(Challenge { attack: Attack::Step { observer, side }, replies });
        }
        Ok(())
    }
}
