//! The pairs of configurations that a game has met, up to renaming of what is free in them.
//!
//! Both sides of a pair have the same counters, and all that is free in them lies below those. So
//! renaming the two together, and moving the counters, changes their labels alike.

use crate::analysis::flagged::Flagged;
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set, hash_of};
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::machine::{Config, Fresh, Numbering};
use crate::term::{TermId, TermNode, Terms};

/// The ticks that each pair may spend on being looked up, and that it adds to the savings.
const TICKS_PER_PAIR: u64 = 256;
/// The savings at the start: this many ticks, and more for each node of the terms.
const FIRST_SAVINGS: u64 = 1 << 22;
const SAVINGS_PER_NODE: u64 = 16;

/// What is known of a pair of states.
pub(super) enum Entry {
    /// Its sides are the same, or it is a renaming of a pair in the relation.
    Covered,
    /// It has joined the relation, and must be checked.
    New([Config; 2]),
    /// It is too large to look up now, and must be checked.
    Unread,
}

/// Looking a pair up costs its size. So that a deep term does not cost its square, large pairs are
/// looked up only as often as the savings allow.
#[derive(Default)]
pub(super) struct Relation {
    pub(super) pairs: Vec<[Config; 2]>,
    pub(super) unread: u64,
    /// Renamings of the pairs, with no counters.
    known: Set<[Config; 2]>,
    /// For each open term, a hash that no renaming changes.
    shapes: Map<TermId, u64>,
    /// The first pair of each shape, until a second one makes it worth renaming.
    first_of_shape: Map<u64, Option<usize>>,
    savings: u64,
    /// The savings that are needed for another try at a large pair.
    price: u64,
}

impl Relation {
    pub(super) fn new(nodes: usize) -> Self {
        Relation { savings: FIRST_SAVINGS + SAVINGS_PER_NODE * nodes as u64, ..Self::default() }
    }

    pub(super) fn enter<F: Flagged>(
        &mut self,
        system: &mut F,
        states: [&F::State; 2],
        budget: &Budget,
    ) -> Result<Entry, Limit> {
        self.savings += TICKS_PER_PAIR;
        let is_rich = self.savings >= self.price;
        let ticks = if is_rich { self.savings } else { TICKS_PER_PAIR };
        let allowance = budget.with_ticks(ticks);
        let entry = match self.look_up(system, states, &allowance) {
            Err(Limit::Steps) if is_rich => {
                self.price = 2 * ticks;
                Entry::Unread
            }
            Err(Limit::Steps) => Entry::Unread,
            entry => entry?,
        };
        if is_rich {
            self.savings = allowance.ticks_left();
        }
        self.unread += u64::from(matches!(entry, Entry::Unread));
        Ok(entry)
    }

    fn look_up<F: Flagged>(
        &mut self,
        system: &mut F,
        [left, right]: [&F::State; 2],
        budget: &Budget,
    ) -> Result<Entry, Limit> {
        let Some(right) = system.config(right, budget)? else { return Ok(Entry::Unread) };
        let Some(left) = system.config(left, budget)? else { return Ok(Entry::Unread) };
        let (pair, terms) = ([left, right], system.terms());
        let plain = map_parts(pair, Ok)?;
        if left == right || self.known.contains(&plain) {
            return Ok(Entry::Covered);
        }
        let mut shape = 0;
        map_parts(pair, |part| {
            shape = hash_of(&(shape, self.shape(terms, part, budget)?));
            Ok(part)
        })?;
        let mut is_covered = false;
        if let Some(first) = self.first_of_shape.get_mut(&shape) {
            if let Some(index) = *first {
                self.known.insert(rename(terms, self.pairs[index], budget)?);
                *first = None;
            }
            is_covered = !self.known.insert(rename(terms, pair, budget)?);
        } else {
            self.first_of_shape.insert(shape, Some(self.pairs.len()));
        }
        self.known.insert(plain);
        if is_covered {
            return Ok(Entry::Covered);
        }
        self.pairs.push(pair);
        Ok(Entry::New(pair))
    }

    fn shape(&mut self, terms: &Terms, term: TermId, budget: &Budget) -> Result<u64, Limit> {
        walk_with(&mut self.shapes, term, budget, |term, done| {
            let node = terms.node(term);
            let parts = match node {
                _ if !terms.has_free(term) => (term.index() as u64, 0),
                TermNode::Lam(body) => (done.get(body)?, 1),
                TermNode::App(a, b) | TermNode::Mu(a, b) | TermNode::Cons(a, b) => {
                    done.pair(a, b)?
                }
                _ => (0, 2),
            };
            Ok(hash_of(&(std::mem::discriminant(&node), parts)))
        })
    }
}

/// The one renaming of a pair that numbers what is free in order of first occurrence.
fn rename(terms: &mut Terms, pair: [Config; 2], budget: &Budget) -> Result<[Config; 2], Limit> {
    let mut numbering = Numbering::default();
    map_parts(pair, |part| numbering.number(terms, part, budget))
}

/// A pair with its terms and stacks mapped in order, and no counters.
fn map_parts(
    [left, right]: [Config; 2],
    mut map: impl FnMut(TermId) -> Result<TermId, Limit>,
) -> Result<[Config; 2], Limit> {
    let fresh = Fresh::default();
    let mut side = |config| -> Result<Config, Limit> {
        Ok(match config {
            Config::Ev { term, stack, .. } => {
                Config::Ev { term: map(term)?, stack: map(stack)?, fresh }
            }
            Config::Co { stack, .. } => Config::Co { stack: map(stack)?, fresh },
            Config::Ret { stack, value, .. } => {
                Config::Ret { stack: map(stack)?, value: map(value)?, fresh }
            }
            other => other,
        })
    };
    Ok([side(left)?, side(right)?])
}
