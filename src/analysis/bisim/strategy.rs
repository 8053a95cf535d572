//! The attacker's win in the barbed game, against every reply.

use super::Side;
use super::board::Board;
use super::game::{Pair, Solver};
use super::refute::{Attack, Refutation};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::{Pause, walk};
use crate::process::{Barb, ProcId};

/// A position that the attacker wins, and how.
#[derive(Clone, Debug)]
pub(super) struct Position {
    pub(super) sides: [ProcId; 2],
    pub(super) attack: Attack,
    /// Where each reply leads: to an earlier position of the strategy.
    pub(super) replies: Vec<usize>,
    /// The number of rounds that the defender can still last.
    rounds: usize,
}

/// The last position is the first of the game. In a weak game, the states are settled.
#[derive(Clone, Debug)]
pub(crate) struct Strategy(pub(super) Vec<Position>);

impl Strategy {
    /// Reads off the strategy from a position that has fallen.
    pub(super) fn extract(
        solver: &mut Solver<Refutation>,
        root: Pair,
        budget: &Budget,
    ) -> Result<Strategy, Limit> {
        let mut found = Vec::new();
        walk(root, budget, |pair, done| {
            let challenge =
                solver.winning(pair).expect("the replies to a winning move have fallen");
            let replies = done.all(challenge.replies.iter().copied())?;
            found.push((pair, challenge.attack, replies));
            Ok::<_, Pause>(found.len() - 1)
        })?;
        let Board { space, store, .. } = solver.game.board;
        let mut positions = Vec::<Position>::with_capacity(found.len());
        for ([left, right], attack, replies) in found {
            budget.tick()?;
            let sides = [space.process(store, left)?, space.process(store, right)?];
            let rounds = replies.iter().map(|&next| positions[next].rounds + 1).max().unwrap_or(0);
            positions.push(Position { sides, attack, replies, rounds });
        }
        Ok(Strategy(positions))
    }

    /// The play in which the defender holds out longest. Forced Taus in a row make one round.
    pub(crate) fn play(&self) -> Play {
        let (mut rounds, mut here) = (Vec::<Round>::new(), &self.0[self.0.len() - 1]);
        loop {
            let next = here.replies.iter().map(|&next| &self.0[next]).max_by_key(|p| p.rounds);
            let (observer, mover, next) = match (here.attack, next) {
                (Attack::Step { observer, side }, Some(next)) => (observer, Some(side), next),
                (Attack::Join { observer }, Some(next)) => (observer, None, next),
                (Attack::Show(side, barb), _) => return Play { rounds, side, barb: Some(barb) },
                (Attack::Step { observer, side }, None) => {
                    debug_assert_eq!(observer, ProcId::NIL, "an observer meets a barb of both");
                    return Play { rounds, side, barb: None };
                }
                (Attack::Join { .. }, None) => unreachable!("joining has one reply"),
            };
            let round =
                Round { observer, mover, moves: 1, replies: here.replies.len(), sides: next.sides };
            match rounds.last_mut() {
                Some(last) if last.is_forced() && round.is_forced() && last.mover == mover => {
                    (last.moves, last.sides) = (last.moves + 1, round.sides);
                }
                _ => rounds.push(round),
            }
            here = next;
        }
    }
}

/// One line of a [`Strategy`].
#[derive(Clone, Debug)]
pub(crate) struct Play {
    pub(crate) rounds: Vec<Round>,
    /// The side that at the end has what the other has not: this barb, or else a Tau.
    pub(crate) side: Side,
    pub(crate) barb: Option<Barb>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Round {
    /// What joins both sides first. It may be `0`.
    pub(crate) observer: ProcId,
    /// The side that then steps, for the other to answer.
    pub(crate) mover: Option<Side>,
    /// How many times it does so.
    pub(crate) moves: usize,
    /// How many answers there are. All of them lose.
    pub(crate) replies: usize,
    /// The states after the round.
    pub(crate) sides: [ProcId; 2],
}

impl Round {
    fn is_forced(&self) -> bool {
        self.observer == ProcId::NIL && self.replies == 1
    }
}
