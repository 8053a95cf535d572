//! The search for arguments under which just one of two closed terms has a value.
//!
//! It runs on the `eval` machine or its encoding, where divergence can be proved. It goes from one
//! pair of values to the next, cheapest first: an argument costs more the later it is in the pool.
//! Every list of arguments is thus tried in the end, with any amount of fuel.

use super::game::FUEL_PER_TURN;
use super::pool::Pool;
use crate::analysis::flagged::{Flagged, Progress};
use crate::analysis::verdict::Side;
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::Fresh;
use crate::term::{TermId, Terms};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FIRST_FUEL: u64 = 1024;
/// What a suggested list gets beside, for each of its arguments.
const FUEL_PER_ARGUMENT: u64 = 32;
/// A trial that runs out of fuel comes back with so many times more, at so much more cost.
const RETRY_FUEL: u64 = 4;
const RETRY_COST: u32 = 3;
/// Reading a value back may take this many ticks for each step of fuel.
const TICKS_PER_FUEL: u64 = 16;

/// Arguments under which one side has a value and the other provably none. Both have one under
/// any fewer of them.
#[derive(Clone, Debug)]
pub(crate) struct Separation {
    pub(crate) arguments: Vec<TermId>,
    pub(crate) converges: Side,
}

/// The two terms, applied to some arguments.
struct Node {
    parent: Option<usize>,
    /// The arguments since the parent.
    arguments: Vec<TermId>,
    /// The two applications, or their values.
    sides: [TermId; 2],
    cost: u32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Trial {
    cost: u32,
    fuel: u64,
    node: usize,
    step: Step,
    is_retry: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Suggested(Vec<TermId>),
    /// The argument of this rank in the pool.
    Pooled(usize),
}

enum End {
    /// With the value, unless it was too large to read.
    Value(Option<TermId>),
    Diverges,
    Unknown,
}

pub(super) struct Search {
    pool: Pool,
    nodes: Vec<Node>,
    queue: BinaryHeap<Reverse<Trial>>,
    values: Set<[TermId; 2]>,
    /// The fuel that may be spent, which a long trial overdraws.
    balance: i64,
    /// The number of lists of arguments that were tried.
    pub(super) tried: u64,
}

impl Search {
    pub(super) fn new(
        system: &mut impl Flagged,
        sides: [TermId; 2],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut search = Search {
            pool: Pool::new(system.spec(), system.terms(), budget)?,
            nodes: vec![Node { parent: None, arguments: Vec::new(), sides, cost: 0 }],
            queue: BinaryHeap::new(),
            values: Set::default(),
            balance: 0,
            tried: 0,
        };
        search.suggest(Vec::new());
        Ok(search)
    }

    /// Has these arguments tried next, and more after them.
    pub(super) fn suggest(&mut self, arguments: Vec<TermId>) {
        let fuel = FIRST_FUEL + FUEL_PER_ARGUMENT * arguments.len() as u64;
        let step = Step::Suggested(arguments);
        self.queue.push(Reverse(Trial { cost: 0, fuel, node: 0, step, is_retry: false }));
    }

    pub(super) fn is_over(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn run(
        &mut self,
        system: &mut impl Flagged,
        turns: u64,
        budget: &Budget,
    ) -> Result<Option<Separation>, Limit> {
        self.balance = self.balance.min(0).saturating_add_unsigned(turns * FUEL_PER_TURN);
        while self.balance > 0
            && let Some(Reverse(trial)) = self.queue.pop()
        {
            budget.spend(FUEL_PER_TURN as usize)?;
            if let Some(separation) = self.attempt(system, trial, budget)? {
                return Ok(Some(separation));
            }
        }
        Ok(None)
    }

    fn attempt(
        &mut self,
        system: &mut impl Flagged,
        trial: Trial,
        budget: &Budget,
    ) -> Result<Option<Separation>, Limit> {
        let Trial { cost, fuel, node, is_retry, .. } = trial;
        self.tried += u64::from(!is_retry);
        let arguments = match trial.step {
            Step::Suggested(ref arguments) => arguments.clone(),
            Step::Pooled(rank) => {
                if !is_retry {
                    self.plan(node, rank + 1);
                }
                vec![self.pool.get(system.terms(), rank)]
            }
        };
        let before = self.nodes[node].sides;
        let [left, right] = before.map(|side| apply(system.terms(), side, &arguments));
        let ends = [
            self.evaluate(system, left, fuel, budget)?,
            self.evaluate(system, right, fuel, budget)?,
        ];
        let converges = match ends {
            [End::Diverges, End::Diverges] => return Ok(None),
            [End::Value(first), End::Value(second)] => {
                let sides = [left, right];
                let next = Node { parent: Some(node), arguments, sides, cost };
                self.go_on(system.terms(), next, first.zip(second).map(Into::into));
                return Ok(None);
            }
            [End::Value(_), End::Diverges] => Some(Side::Left),
            [End::Diverges, End::Value(_)] => Some(Side::Right),
            _ => None,
        };
        if let Some(converges) = converges
            && let Some(needed) =
                self.fewest(system, before[converges.other().index()], &arguments, fuel, budget)?
        {
            let arguments = [&self.arguments_of(node), &arguments[..needed]].concat();
            return Ok(Some(Separation { arguments, converges }));
        }
        let (cost, fuel) = (cost + RETRY_COST, fuel.saturating_mul(RETRY_FUEL));
        self.queue.push(Reverse(Trial { cost, fuel, is_retry: true, ..trial }));
        Ok(None)
    }

    /// Plans more arguments for two terms that have values, unless nothing new can come of it.
    fn go_on(&mut self, terms: &Terms, mut node: Node, values: Option<[TermId; 2]>) {
        if let Some(values) = values {
            if values[0] == values[1] || !self.values.insert(values) {
                return;
            }
            // A value that has captured `top` would miss the later arguments there.
            if !values.iter().any(|&value| terms.has_free(value)) {
                node.sides = values;
            }
        }
        // Peeling a layer off is free, so that the end of a long chain is soon reached.
        let size =
            |node: &Node| node.sides.map(|side| u64::from(terms.size(side))).iter().sum::<u64>();
        if node.parent.is_some_and(|parent| size(&node) < size(&self.nodes[parent])) {
            node.cost = node.cost.saturating_sub(cost_of(0));
        }
        self.nodes.push(node);
        self.plan(self.nodes.len() - 1, 0);
    }

    fn plan(&mut self, node: usize, rank: usize) {
        let (cost, step) = (self.nodes[node].cost + cost_of(rank), Step::Pooled(rank));
        self.queue.push(Reverse(Trial { cost, fuel: FIRST_FUEL, node, step, is_retry: false }));
    }

    fn evaluate(
        &mut self,
        system: &mut impl Flagged,
        term: TermId,
        fuel: u64,
        budget: &Budget,
    ) -> Result<End, Limit> {
        let state = system.start(term, Fresh::default(), budget)?;
        self.balance = self.balance.saturating_sub_unsigned(fuel / RETRY_FUEL);
        Ok(match system.advance(state, fuel, budget) {
            Progress::Ended(state) => {
                match system.value(&state, &budget.with_ticks(fuel.saturating_mul(TICKS_PER_FUEL)))
                {
                    Err(Limit::Steps) => End::Value(None),
                    value => End::Value(value?),
                }
            }
            Progress::Diverges(_) => End::Diverges,
            Progress::Stopped(limit, _) => return Err(limit),
            Progress::Paused(_) | Progress::Flags(_) => {
                self.balance = self.balance.saturating_sub_unsigned(fuel - fuel / RETRY_FUEL);
                End::Unknown
            }
        })
    }

    /// How many of the arguments it takes to make a term diverge, given that all of them do.
    fn fewest(
        &mut self,
        system: &mut impl Flagged,
        term: TermId,
        arguments: &[TermId],
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<usize>, Limit> {
        let (mut least, mut enough) = (0, arguments.len());
        while least < enough {
            let middle = least.midpoint(enough);
            let applied = apply(system.terms(), term, &arguments[..middle]);
            match self.evaluate(system, applied, fuel, budget)? {
                End::Value(_) => least = middle + 1,
                End::Diverges => enough = middle,
                End::Unknown => return Ok(None),
            }
        }
        Ok(Some(enough))
    }

    fn arguments_of(&self, node: usize) -> Vec<TermId> {
        let back = std::iter::successors(Some(node), |&node| self.nodes[node].parent);
        let mut all: Vec<_> =
            back.flat_map(|node| self.nodes[node].arguments.iter().rev().copied()).collect();
        all.reverse();
        all
    }
}

fn cost_of(rank: usize) -> u32 {
    2 + 2 * (rank + 1).ilog2()
}

pub(super) fn apply(terms: &mut Terms, function: TermId, arguments: &[TermId]) -> TermId {
    arguments.iter().fold(function, |function, &argument| terms.app(function, argument))
}
