//! Barbed equivalence: a search for a difference and a search for a proof, taking turns.

use super::board::Board;
use super::game::{Pair, Solver};
use super::normal::Normalizer;
use super::prove::Proof;
use super::refute::Refutation;
use super::strategy::Strategy;
use super::usage::Usage;
use super::{Finding, Grounds};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::process::{Chan, ProcId, Store};

/// The ticks of the first turn, at least, and by how much they grow from one turn to the next.
const FIRST_TICKS: u64 = 1 << 11;
const GROWTH: u64 = 4;

/// How far one of the two searches got.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// The most pairs of states that one turn looked at.
    pub(crate) pairs: usize,
    /// Whether it failed with nothing left to try.
    pub(crate) is_exhausted: bool,
}

/// What was tried, when nothing was proved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Attempts {
    pub(crate) refutation: Progress,
    pub(crate) proof: Progress,
    /// A channel on which a hidden name leaves, which the proof could not get past.
    pub(crate) leak: Option<Chan>,
    /// `None` if both searches are exhausted.
    pub(crate) limit: Option<Limit>,
}

pub(super) struct Contest<'a> {
    pub(super) board: Board<'a>,
    normalizer: Normalizer,
    usage: Usage,
    budget: &'a Budget,
    attempts: Attempts,
}

impl<'a> Contest<'a> {
    pub(super) fn new(
        store: &'a mut Store,
        sides: [ProcId; 2],
        hidden: &'a [Chan],
        is_weak: bool,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let usage = Usage::of(store, &sides, budget)?;
        let (normalizer, attempts) = Default::default();
        let board = Board::new(store, hidden, is_weak, budget);
        Ok(Contest { board, normalizer, usage, budget, attempts })
    }

    /// Plays on `sides` for a difference, and on `simplified`, their equivalents, for a proof.
    /// The last turn of each search gets `most_ticks`.
    pub(super) fn decide(
        mut self,
        sides: [ProcId; 2],
        simplified: [ProcId; 2],
        most_ticks: u64,
    ) -> Finding {
        let smaller = |&ticks: &u64| Some(ticks / GROWTH).filter(|&less| less >= FIRST_TICKS);
        let turns: Vec<u64> = std::iter::successors(Some(most_ticks), smaller).collect();
        for &ticks in turns.iter().rev() {
            for seeks_proof in [false, true] {
                self.board.start(self.budget, ticks);
                let result = match seeks_proof {
                    false if !self.attempts.refutation.is_exhausted => self.refute(sides),
                    true if !self.attempts.proof.is_exhausted => self.prove(simplified),
                    _ => continue,
                };
                match result {
                    Ok(Some(finding)) => return finding,
                    Ok(None) | Err(Limit::Steps) => {}
                    Err(limit) => return self.give_up(Some(limit)),
                }
            }
        }
        let Attempts { refutation, proof, .. } = self.attempts;
        self.give_up((!refutation.is_exhausted || !proof.is_exhausted).then_some(Limit::Steps))
    }

    fn give_up(self, limit: Option<Limit>) -> Finding {
        Finding::Unknown(Attempts { limit, ..self.attempts })
    }

    fn start(&mut self, [left, right]: [ProcId; 2]) -> Result<Pair, Limit> {
        Ok([self.board.beside(&Vec::new(), left)?, self.board.beside(&Vec::new(), right)?])
    }

    fn refute(&mut self, sides: [ProcId; 2]) -> Result<Option<Finding>, Limit> {
        let root = self.start(sides)?;
        let mut solver = Solver::new(Refutation { board: &mut self.board, usage: &self.usage });
        let holds = solver.holds(root);
        self.attempts.refutation.note(solver.positions(), self.budget);
        if !holds? {
            return Ok(Some(Finding::Play(Strategy::extract(&mut solver, root, self.budget)?)));
        }
        self.attempts.refutation.is_exhausted = !self.board.has_overrun();
        Ok(None)
    }

    pub(super) fn prove(&mut self, sides: [ProcId; 2]) -> Result<Option<Finding>, Limit> {
        let root = self.start(sides)?;
        let (board, normalizer) = (&mut self.board, &mut self.normalizer);
        let mut solver = Solver::new(Proof { board, normalizer, leak: None });
        for goal in solver.game.goals(root)? {
            let holds = solver.holds(goal);
            let pairs = solver.positions();
            self.attempts.proof.note(pairs, self.budget);
            self.attempts.leak = solver.game.leak;
            if holds? {
                return Ok(Some(Finding::Equivalent(Grounds::Relation { pairs })));
            }
        }
        self.attempts.proof.is_exhausted = !self.board.has_overrun();
        Ok(None)
    }
}

impl Progress {
    fn note(&mut self, pairs: usize, budget: &Budget) {
        self.pairs = self.pairs.max(pairs);
        budget.report(self.pairs as u64);
    }
}
