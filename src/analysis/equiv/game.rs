//! The bisimulation game on a normal-form machine, or on its encoding.
//!
//! A state has at most one successor for a label, so there is nothing to search: both sides of each
//! pair must offer the same labels, and the successors are paired by label.

use super::agenda::Agenda;
use super::relation::{Entry, Relation};
use crate::analysis::flagged::{Branches, Flagged, Progress};
use crate::analysis::verdict::Side;
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::{self, Config, Flag, Fresh, Label, Step};
use crate::term::TermId;
use smallvec::{SmallVec, smallvec};

/// The silent steps that a turn is worth.
pub(super) const FUEL_PER_TURN: u64 = 256;
/// A long run saves its turns up for slices of this part of its length, so as to switch seldom.
const SLICE_SHARE: u64 = 4;
const LONGEST_SLICE: u64 = 1 << 22;
/// The rules and ticks within which two slow sides are looked at for a common configuration.
const MEETING_RULES: usize = 256;
const MEETING_TICKS: u64 = 1 << 16;

/// A place where two trees part.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// The labels that both sides take to get there.
    pub(crate) path: Vec<Label>,
    /// The labels of each side there. One that has none provably diverges.
    pub(crate) offers: [Vec<Label>; 2],
}

impl Difference {
    /// A side, and labels that it takes and the other does not.
    pub(crate) fn trace(&self) -> (Side, impl Iterator<Item = Label>) {
        let own = |side: Side| {
            let others = &self.offers[side.other().index()];
            self.offers[side.index()].iter().copied().find(|label| !others.contains(label))
        };
        let side = if own(Side::Left).is_some() { Side::Left } else { Side::Right };
        (side, self.path.iter().copied().chain(own(side)))
    }
}

/// What some turns have come to.
pub(super) enum Standing {
    /// No pair is left to check.
    Over,
    /// The game can go on, with the other pairs.
    Parted(Difference),
    Open,
}

/// One side of a pair.
enum Run<S> {
    Running(S),
    /// With no branch, it never flags.
    Settled(Box<Branches<S>>),
}

struct Pair<S> {
    /// The last label on the way here, in [`Game::trail`].
    place: Option<usize>,
    sides: [Run<S>; 2],
    /// Kept for [`meet`].
    configs: Option<[Config; 2]>,
    /// The fuel that each side has had, and that is saved up.
    spent: u64,
    saved: u64,
}

impl<S> Pair<S> {
    fn new(place: Option<usize>, states: [S; 2]) -> Self {
        Pair { place, sides: states.map(Run::Running), configs: None, spent: 0, saved: 0 }
    }
}

type Successors<S> = SmallVec<[Pair<S>; 2]>;

pub(super) struct Game<S> {
    agenda: Agenda<Pair<S>>,
    /// The labels taken, each with the one before it.
    trail: Vec<(Option<usize>, Label)>,
    pub(super) relation: Relation,
    /// The number of pairs that were found to match.
    pub(super) matched: u64,
}

impl<S: Clone> Game<S> {
    pub(super) fn new<F: Flagged<State = S>>(
        system: &mut F,
        [left, right]: [TermId; 2],
        fresh: Fresh,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let states = [system.start(left, fresh, budget)?, system.start(right, fresh, budget)?];
        Ok(Game {
            agenda: Agenda::new(Pair::new(None, states)),
            trail: Vec::new(),
            relation: Relation::new(system.terms().len()),
            matched: 0,
        })
    }

    /// The number of pairs that are still to be checked.
    pub(super) fn open(&self) -> u64 {
        self.agenda.len() as u64
    }

    /// Plays up to a difference, or for some turns. After a limit the game cannot go on.
    pub(super) fn play<F: Flagged<State = S>>(
        &mut self,
        system: &mut F,
        turns: u64,
        budget: &Budget,
    ) -> Result<Standing, Limit> {
        for _ in 0..turns {
            let Some((lane, mut pair)) = self.agenda.take() else { return Ok(Standing::Over) };
            budget.tick()?;
            pair.saved += FUEL_PER_TURN;
            if pair.saved < (pair.spent / SLICE_SHARE).min(LONGEST_SLICE) {
                self.agenda.put(lane, [pair]);
                continue;
            }
            budget.spend(FUEL_PER_TURN as usize)?;
            match self.work(system, pair, budget)? {
                Ok(successors) => self.agenda.put(lane, successors),
                Err(difference) => {
                    self.agenda.put(lane, []);
                    return Ok(Standing::Parted(difference));
                }
            }
        }
        Ok(Standing::Open)
    }

    /// Spends a pair's fuel, and gives what is left to check of it.
    fn work<F: Flagged<State = S>>(
        &mut self,
        system: &mut F,
        mut pair: Pair<S>,
        budget: &Budget,
    ) -> Result<Result<Successors<S>, Difference>, Limit> {
        if let (0, [Run::Running(left), Run::Running(right)]) = (pair.spent, &pair.sides)
            && !self.is_among_arguments(pair.place)
        {
            match self.relation.enter(system, [left, right], budget)? {
                Entry::Covered => return Ok(Ok(smallvec![])),
                Entry::New(configs) => pair.configs = Some(configs),
                Entry::Unread => {}
            }
        }
        let ([left, right], fuel) = (pair.sides, pair.saved);
        match [advance(system, left, fuel, budget)?, advance(system, right, fuel, budget)?] {
            [Run::Settled(left), Run::Settled(right)] => {
                Ok(self.pair_up(pair.place, *left, *right))
            }
            sides => {
                if let Some(configs) = pair.configs
                    && meet(system, configs, budget)?
                {
                    self.matched += 1;
                    return Ok(Ok(smallvec![]));
                }
                let (place, spent) = (pair.place, pair.spent + fuel);
                Ok(Ok(smallvec![Pair { place, sides, configs: None, spent, saved: 0 }]))
            }
        }
    }

    /// By name, going through the arguments of a variable always ends, so needs no coinduction.
    fn is_among_arguments(&self, place: Option<usize>) -> bool {
        place.is_some_and(|place| matches!(self.trail[place].1.flag, None | Some(Flag::Skip)))
    }

    fn pair_up(
        &mut self,
        place: Option<usize>,
        left: Branches<S>,
        right: Branches<S>,
    ) -> Result<Successors<S>, Difference> {
        if !left.iter().map(|branch| branch.0).eq(right.iter().map(|branch| branch.0)) {
            let back = std::iter::successors(place, |&place| self.trail[place].0);
            let mut path: Vec<Label> = back.map(|place| self.trail[place].1).collect();
            path.reverse();
            let offers = [left, right].map(|side| side.iter().map(|branch| branch.0).collect());
            return Err(Difference { path, offers });
        }
        self.matched += 1;
        let successors = left.into_iter().zip(right).filter_map(|((label, left), (_, right))| {
            let states = [left?, right?];
            self.trail.push((place, label));
            Some(Pair::new(Some(self.trail.len() - 1), states))
        });
        Ok(successors.collect())
    }
}

fn advance<F: Flagged>(
    system: &mut F,
    run: Run<F::State>,
    fuel: u64,
    budget: &Budget,
) -> Result<Run<F::State>, Limit> {
    let Run::Running(state) = run else { return Ok(run) };
    match system.advance(state, fuel, budget) {
        Progress::Flags(branches) => Ok(Run::Settled(branches.into())),
        Progress::Diverges(_) | Progress::Ended(_) => Ok(Run::Settled(Box::default())),
        Progress::Paused(state) => Ok(Run::Running(state)),
        Progress::Stopped(limit, _) => Err(limit),
    }
}

/// Whether a few silent rules take two configurations to the same one. Then they are bisimilar,
/// however long that one runs.
fn meet(system: &mut impl Flagged, configs: [Config; 2], budget: &Budget) -> Result<bool, Limit> {
    let (mut machine, budget) = (machine::new(system.spec()), budget.with_ticks(MEETING_TICKS));
    let mut passed = [Set::default(), Set::default()];
    for (passed, mut config) in passed.iter_mut().zip(configs) {
        while passed.insert(config) && passed.len() < MEETING_RULES {
            match machine.step(system.terms(), config, &budget) {
                Ok(Step::Tau(_, next)) => config = next,
                Ok(_) | Err(Limit::Steps) => break,
                Err(limit) => return Err(limit),
            }
        }
    }
    Ok(!passed[0].is_disjoint(&passed[1]))
}
