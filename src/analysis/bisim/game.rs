//! Solves a game on pairs of states, building only as much of it as the answer needs.
//!
//! The attacker picks a challenge and the defender one of its replies. A position falls when all
//! the replies to one of its challenges have fallen. Each challenge relies on one reply at a time,
//! and positions are expanded breadth first, so that an endless branch hides no other.

use super::Side;
use crate::analysis::explore::StateId;
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use std::collections::VecDeque;

/// The left and the right state.
pub(super) type Pair = [StateId; 2];

/// The pair in which `side` has the state `mine`.
pub(super) fn pair(side: Side, mine: StateId, theirs: StateId) -> Pair {
    if side == Side::Left { [mine, theirs] } else { [theirs, mine] }
}

pub(super) struct Challenge<M> {
    pub(super) attack: M,
    /// The likeliest to hold come first.
    pub(super) replies: Vec<Pair>,
}

pub(super) trait Game {
    type Attack;

    fn budget(&self) -> &Budget;

    /// An attack that wins at once, if one is cheap to find.
    fn knockout(&mut self, pair: Pair) -> Result<Option<Self::Attack>, Limit>;

    fn challenges(&mut self, pair: Pair) -> Result<Vec<Challenge<Self::Attack>>, Limit>;
}

#[derive(Default)]
struct Position {
    /// The challenge that made it fall.
    fell_to: Option<usize>,
    /// The challenges that rely on it.
    dependants: Vec<usize>,
    is_queued: bool,
}

struct Posed<M> {
    challenge: Challenge<M>,
    /// The position that it is made from, and the number of replies that are known to have fallen.
    from: Pair,
    beaten: usize,
}

pub(super) struct Solver<G: Game> {
    pub(super) game: G,
    positions: Map<Pair, Position>,
    posed: Vec<Posed<G::Attack>>,
    /// Challenges that need another reply.
    unanswered: Vec<usize>,
    queue: VecDeque<Pair>,
}

impl<G: Game> Solver<G> {
    pub(super) fn new(game: G) -> Self {
        let (posed, unanswered, queue) = Default::default();
        Solver { game, positions: Map::default(), posed, unanswered, queue }
    }

    /// The number of positions that were looked at.
    pub(super) fn positions(&self) -> usize {
        self.positions.len()
    }

    /// The challenge that wins at a fallen position. All its replies fell before it.
    pub(super) fn winning(&self, pair: Pair) -> Option<&Challenge<G::Attack>> {
        Some(&self.posed[self.positions.get(&pair)?.fell_to?].challenge)
    }

    /// Whether the defender can answer for ever from `root`.
    pub(super) fn holds(&mut self, root: Pair) -> Result<bool, Limit> {
        if root[0] == root[1] {
            return Ok(true);
        }
        self.visit(root)?;
        loop {
            while let Some(challenge) = self.unanswered.pop() {
                self.answer(challenge)?;
            }
            if self.has_fallen(root) {
                return Ok(false);
            }
            let Some(next) = self.queue.pop_front() else { return Ok(true) };
            let mut dependants = self.positions[&next].dependants.iter();
            if next == root || dependants.any(|&on| !self.has_fallen(self.posed[on].from)) {
                self.expand(next)?;
            } else {
                self.position(next).is_queued = false;
            }
        }
    }

    fn position(&mut self, pair: Pair) -> &mut Position {
        self.positions.entry(pair).or_default()
    }

    fn has_fallen(&self, pair: Pair) -> bool {
        self.positions.get(&pair).is_some_and(|position| position.fell_to.is_some())
    }

    /// Makes sure that a position has fallen, or that it has been or will be expanded.
    fn visit(&mut self, pair: Pair) -> Result<(), Limit> {
        self.game.budget().tick()?;
        if !self.positions.contains_key(&pair)
            && let Some(attack) = self.game.knockout(pair)?
        {
            let challenge = Challenge { attack, replies: Vec::new() };
            self.position(pair).fell_to = Some(self.posed.len());
            self.posed.push(Posed { challenge, from: pair, beaten: 0 });
        }
        let position = self.position(pair);
        if position.fell_to.is_none() && !std::mem::replace(&mut position.is_queued, true) {
            self.queue.push_back(pair);
        }
        Ok(())
    }

    fn expand(&mut self, from: Pair) -> Result<(), Limit> {
        for mut challenge in self.game.challenges(from)?.into_iter().rev() {
            self.game.budget().spend(1 + challenge.replies.len())?;
            // Equal states answer everything.
            if challenge.replies.iter().all(|reply| reply[0] != reply[1]) {
                // A reply that is relied on already adds nothing to the game.
                challenge.replies.sort_by_cached_key(|reply| !self.positions.contains_key(reply));
                self.unanswered.push(self.posed.len());
                self.posed.push(Posed { challenge, from, beaten: 0 });
            }
        }
        Ok(())
    }

    /// Moves a challenge on to a reply that stands, or lets its position fall.
    fn answer(&mut self, index: usize) -> Result<(), Limit> {
        let from = self.posed[index].from;
        if self.has_fallen(from) {
            return Ok(());
        }
        while let Some(&reply) = self.posed[index].challenge.replies.get(self.posed[index].beaten) {
            self.visit(reply)?;
            if !self.has_fallen(reply) {
                self.position(reply).dependants.push(index);
                return Ok(());
            }
            self.posed[index].beaten += 1;
        }
        let position = self.position(from);
        position.fell_to = Some(index);
        let dependants = std::mem::take(&mut position.dependants);
        self.unanswered.extend(dependants);
        Ok(())
    }
}
