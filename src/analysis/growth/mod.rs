//! Proofs that a machine grows for ever.
//!
//! A stretch of the run shows which parts of a configuration are looked at. The others become
//! unknowns, which gives a pattern. If the pattern itself runs, never looking at an unknown, to an
//! instance of itself, then so does every instance, for ever. If an unknown has then been replaced
//! by something that holds it, the run grows, and so is no cycle.

mod pattern;
#[cfg(test)]
mod soundness;
#[cfg(test)]
mod tests;

use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::{self, Config, Frame, Machine, Spec, Step};
use crate::term::{Free, TermId, TermNode, Terms};
use pattern::Pattern;

/// The rules in the first stretch. Each next one is twice as long.
const FIRST_STRETCH: u64 = 8;

/// Whether a configuration of an `eval` or `nf` machine provably takes silent steps for ever, and
/// grows. It is a [`ConfigProof`](super::flagged::ConfigProof): it tries until the run stops, flags,
/// cycles or needs a hole, or the budget's ticks run out.
pub(crate) fn diverges(
    spec: Spec,
    terms: &mut Terms,
    mut config: Config,
    budget: &Budget,
) -> Result<bool, Limit> {
    if spec.has_environments() {
        return Ok(false);
    }
    let mut prover = Prover { machine: machine::new(spec), terms, budget };
    let mut rules = FIRST_STRETCH;
    while let Some(stretch) = prover.observe(config, rules)? {
        if stretch.head_came_back {
            let pattern = Pattern::of_stack(prover.terms, config, &stretch.seen, budget)?;
            if prover.grows(&pattern, rules)? {
                return Ok(true);
            }
        }
        let pattern = Pattern::of_all(prover.terms, config, &stretch.seen, budget)?;
        if prover.grows(&pattern, rules)? {
            return Ok(true);
        }
        (config, rules) = (stretch.end, rules.saturating_mul(2));
    }
    Ok(false)
}

/// What some silent steps showed. It only guides the choice of a pattern.
struct Stretch {
    /// The terms and stacks that a rule took apart.
    seen: Set<TermId>,
    head_came_back: bool,
    end: Config,
}

struct Prover<'a> {
    machine: Box<dyn Machine>,
    terms: &'a mut Terms,
    budget: &'a Budget,
}

impl Prover<'_> {
    /// The silent step, if it is the same whatever the holes and unknowns stand for.
    fn step(&mut self, config: Config) -> Result<Option<Config>, Limit> {
        // The CK machine would take any hole for a value. No other silent rule applies to a hole.
        if let Config::Ev { term, .. } = config
            && matches!(
                self.terms.node(term),
                TermNode::Free(Free::Named(_)) | TermNode::FreeName(_)
            )
        {
            return Ok(None);
        }
        Ok(match self.machine.step(self.terms, config, self.budget)? {
            Step::Tau(_, next) => Some(next),
            _ => None,
        })
    }

    /// Gives `None` if the run does not go on so long, or is a cycle.
    fn observe(&mut self, start: Config, rules: u64) -> Result<Option<Stretch>, Limit> {
        let mut stretch = Stretch { seen: Set::default(), head_came_back: false, end: start };
        for _ in 0..rules {
            stretch.seen.extend(self.looked_at(stretch.end).into_iter().flatten());
            let Some(next) = self.step(stretch.end)?.filter(|&next| next != start) else {
                return Ok(None);
            };
            stretch.head_came_back |= head(next) == head(start);
            stretch.end = next;
        }
        Ok(Some(stretch))
    }

    fn looked_at(&self, config: Config) -> [Option<TermId>; 2] {
        match config {
            Config::Ev { term, stack, .. } => match self.terms.node(term) {
                TermNode::Lam(_) if self.machine.spec().is_by_value() => [None, None],
                TermNode::Lam(_) => [Some(term), Some(stack)],
                TermNode::App(..) | TermNode::Mu(..) => [Some(term), None],
                _ => [None, None],
            },
            Config::Ret { stack, .. } => match self.terms.frame(stack) {
                Frame::Fun(function, _) => [Some(function), Some(stack)],
                _ => [None, Some(stack)],
            },
            _ => [None, None],
        }
    }

    /// Whether the pattern runs to a larger instance of itself within so many rules.
    fn grows(&mut self, pattern: &Pattern, rules: u64) -> Result<bool, Limit> {
        let mut config = pattern.config();
        for _ in 0..rules {
            let Some(next) = self.step(config)? else { break };
            if pattern.has_grown_to(self.terms, next, self.budget)? {
                return Ok(true);
            }
            config = next;
        }
        Ok(false)
    }
}

fn head(mut config: Config) -> Option<TermId> {
    config.parts_mut().next().copied()
}
