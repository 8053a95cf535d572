//! Configurations with unknowns.
//!
//! An unknown stands for a closed term or stack. One that stands for a value is a free variable, so
//! that the CK machine hands it on. Any other is a free name, to which no silent rule applies.

use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::machine::Config;
use crate::term::{Free, TermId, TermNode, Terms};
use std::mem::discriminant;

pub(super) struct Pattern {
    config: Config,
    /// The unknowns, and every part that holds one.
    open: Set<TermId>,
    /// Counts down, far from the numbers that a machine gives out.
    next_number: u32,
}

impl Pattern {
    fn new(config: Config) -> Self {
        Pattern { config, open: Set::default(), next_number: u32::MAX }
    }

    /// One unknown, for the stack below what was seen.
    pub(super) fn of_stack(
        terms: &mut Terms,
        mut config: Config,
        seen: &Set<TermId>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (mut pattern, mut frames) = (Pattern::new(config), Vec::new());
        let Some(stack) = config.parts_mut().last() else { return Ok(pattern) };
        while let frame @ (TermNode::Cons(_, rest) | TermNode::App(_, rest)) = terms.node(*stack)
            && seen.contains(stack)
        {
            budget.tick()?;
            frames.push(frame);
            *stack = rest;
        }
        *stack = pattern.unknown_for(terms, *stack);
        for frame in frames.into_iter().rev() {
            *stack = match frame {
                TermNode::Cons(argument, _) => terms.push_arg(argument, *stack),
                TermNode::App(function, _) => terms.push_fun(function, *stack),
                _ => *stack,
            };
            pattern.open.insert(*stack);
        }
        Ok(Pattern { config, ..pattern })
    }

    /// An unknown for each closed part that was not seen. Equal parts get the same one.
    pub(super) fn of_all(
        terms: &mut Terms,
        mut config: Config,
        seen: &Set<TermId>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (mut pattern, mut memo) = (Pattern::new(config), Map::default());
        for root in config.parts_mut() {
            *root = walk_with::<_, _, Limit>(&mut memo, *root, budget, |part, done| {
                if is_closed(terms, part) && !seen.contains(&part) {
                    return Ok(pattern.unknown_for(terms, part));
                }
                let general = terms.rebuild(part, |_, child| done.get(child))?;
                if general != part {
                    pattern.open.insert(general);
                }
                Ok(general)
            })?;
        }
        Ok(Pattern { config, ..pattern })
    }

    pub(super) fn config(&self) -> Config {
        self.config
    }

    fn unknown_for(&mut self, terms: &mut Terms, part: TermId) -> TermId {
        let node = if is_value(terms, part) { TermNode::Free } else { TermNode::FreeName };
        let unknown = terms.add(node(Free::Numbered(self.next_number)));
        self.next_number -= 1;
        self.open.insert(unknown);
        unknown
    }

    /// Whether `later` is an instance in which some unknown has become a larger part around itself.
    pub(super) fn has_grown_to(
        &self,
        terms: &Terms,
        later: Config,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        for (unknown, part) in self.bindings(terms, later, budget)?.into_iter().flatten() {
            if part != unknown && holds(terms, part, unknown, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What each unknown stands for in `instance`, if that is one.
    fn bindings(
        &self,
        terms: &Terms,
        mut instance: Config,
        budget: &Budget,
    ) -> Result<Option<Map<TermId, TermId>>, Limit> {
        let mut general = self.config;
        if discriminant(&general) != discriminant(&instance) {
            return Ok(None);
        }
        let pairs = general.parts_mut().zip(instance.parts_mut());
        let mut pending: Vec<_> = pairs.map(|(general, part)| (*general, *part)).collect();
        pending.reverse();
        // A part of the pattern has one instance, wherever it stands.
        let mut found = Map::default();
        while let Some((general, part)) = pending.pop() {
            budget.tick()?;
            let known = if self.open.contains(&general) {
                found.insert(general, part)
            } else {
                Some(general)
            };
            match (known, terms.node(general), terms.node(part)) {
                (Some(known), ..) if known == part => {}
                (None, TermNode::Free(_), _) if is_value(terms, part) && is_closed(terms, part) => {
                }
                (None, TermNode::FreeName(_), _) if is_closed(terms, part) => {}
                (None, TermNode::Lam(a), TermNode::Lam(b)) => pending.push((a, b)),
                (None, TermNode::App(a, c), TermNode::App(b, d))
                | (None, TermNode::Mu(a, c), TermNode::Mu(b, d))
                | (None, TermNode::Cons(a, c), TermNode::Cons(b, d)) => {
                    pending.extend([(c, d), (a, b)])
                }
                _ => return Ok(None),
            }
        }
        found.retain(|&general, _| terms.number(general).is_some());
        Ok(Some(found))
    }
}

fn is_closed(terms: &Terms, part: TermId) -> bool {
    terms.loose(part) == 0 && terms.loose_names(part) == 0
}

fn is_value(terms: &Terms, part: TermId) -> bool {
    matches!(terms.node(part), TermNode::Lam(_) | TermNode::Free(Free::Numbered(_)))
}

fn holds(terms: &Terms, root: TermId, unknown: TermId, budget: &Budget) -> Result<bool, Limit> {
    walk_with(&mut Map::default(), root, budget, |part, done| match terms.node(part) {
        // Children have smaller ids.
        _ if part <= unknown || !terms.has_free(part) => Ok(part == unknown),
        TermNode::Lam(body) => done.get(body),
        TermNode::App(a, b) | TermNode::Mu(a, b) | TermNode::Cons(a, b) => {
            done.pair(a, b).map(|(a, b)| a || b)
        }
        _ => Ok(false),
    })
}
