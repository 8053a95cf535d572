//! Comparing two terms, on the encodings or on the machines.
//!
//! | File | Job |
//! |---|---|
//! | `game`, `agenda`, `relation` | normal-form bisimilarity: the game, its fair turns, its coinduction |
//! | `words` | where two trees part, and the relation, for people |
//! | `separate`, `search`, `pool` | applicative and contextual equivalence: looking for arguments |
//! | `by_name`, `by_value` | the arguments that a normal-form difference suggests |
//! | `replay` | playing those through the flags |

mod agenda;
mod by_name;
mod by_value;
mod game;
mod pool;
mod relation;
mod replay;
mod search;
mod separate;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use game::Difference;
pub(crate) use replay::context;
pub(crate) use search::Separation;
pub(crate) use words::{describe, show_relation};

use super::flagged::{Direct, Encoded, Flagged};
use super::growth;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::engine::RunOptions;
use crate::machine::{Config, MachineError, MachineKind, Numbering, Spec};
use crate::term::{TermId, Terms};
use game::{Game, Standing};

/// What a comparison has proved.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// The terms are normal-form bisimilar. The relation lacks the pairs that were `unread`.
    Bisimilar {
        pairs: Vec<[Config; 2]>,
        unread: u64,
    },
    Parted(Difference),
    /// With the store of the arguments.
    Separated(Box<Terms>, Separation),
    /// Nothing, up to a limit or with nothing left to try.
    Unknown(Option<Limit>),
}

impl Finding {
    fn bisimilar<S>(game: Game<S>) -> Self {
        Finding::Bisimilar { pairs: game.relation.pairs, unread: game.relation.unread }
    }
}

/// What was tried.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// The taus of all machines together.
    pub(crate) steps: Steps,
    /// Those really taken, and whether an engine could leap over any.
    pub(crate) executed: u64,
    pub(crate) is_sharing: bool,
    /// The pairs of states that matched and that were left open, up to the first difference.
    pub(crate) matched: u64,
    pub(crate) open: u64,
    /// The first place where the trees part.
    pub(crate) difference: Option<Difference>,
    /// The lists of arguments.
    pub(crate) trials: u64,
    /// Whether the search found a witness to replay.
    pub(crate) has_candidate: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) finding: Finding,
    pub(crate) effort: Effort,
    /// The normal-form machine that was run, with its terms and the numbers of what is free in them.
    pub(crate) trees: Spec,
    pub(crate) terms: Terms,
    pub(crate) numbering: Numbering,
}

/// How to compare.
pub(crate) struct Method<'a> {
    /// An `nf`, `app` or `ctx` machine.
    pub(crate) spec: Spec,
    pub(crate) is_direct: bool,
    pub(crate) options: &'a RunOptions,
    pub(crate) most_steps: Option<Steps>,
    pub(crate) budget: &'a Budget,
}

/// Compares two terms. Unless a limit bounds it, this may never end.
pub(crate) fn compare(
    sides: [(&Terms, TermId); 2],
    method: Method,
) -> Result<Report, MachineError> {
    let direct: Make<Direct> = |spec, terms, options| {
        Ok(Direct::new(spec, terms, options).with_growth_proof(growth::diverges))
    };
    let encoded: Make<Encoded> = |spec, terms, options| {
        Ok(Encoded::new(spec, terms, options)?.with_growth_proof(growth::diverges))
    };
    if method.is_direct {
        Check::new(method, direct).report(sides)
    } else {
        Check::new(method, encoded).report(sides)
    }
}

type Make<F> = fn(Spec, Terms, &RunOptions) -> Result<F, Limit>;

struct Check<'a, F> {
    spec: Spec,
    make: Make<F>,
    options: &'a RunOptions,
    most_steps: Option<Steps>,
    budget: &'a Budget,
    effort: Effort,
}

impl<'a, F: Flagged> Check<'a, F> {
    fn new(Method { spec, options, most_steps, budget, .. }: Method<'a>, make: Make<F>) -> Self {
        Check { spec, make, options, most_steps, budget, effort: Effort::default() }
    }

    fn report(mut self, sides: [(&Terms, TermId); 2]) -> Result<Report, MachineError> {
        // For `app` and `ctx` this is the coarser machine by value, which proves more.
        let trees = Spec::new(self.spec.calculus(), MachineKind::Nf);
        let (mut terms, mut numbering) = (Terms::default(), Numbering::default());
        let finding = match self.find(trees, &mut terms, sides, &mut numbering) {
            Err(MachineError::Limit(limit)) => Finding::Unknown(Some(limit)),
            finding => finding?,
        };
        Ok(Report { finding, effort: self.effort, trees, terms, numbering })
    }

    fn find(
        &mut self,
        trees: Spec,
        terms: &mut Terms,
        sides: [(&Terms, TermId); 2],
        numbering: &mut Numbering,
    ) -> Result<Finding, MachineError> {
        let [left, right] = sides.map(|(from, root)| {
            let term = terms.import(from, root, self.budget)?;
            self.spec.admit(terms, term, numbering, self.budget)
        });
        let sides = [left?, right?];
        let mut system = (self.make)(trees, std::mem::take(terms), self.options)?;
        let finding = match self.spec.kind() {
            MachineKind::Nf => self.bisimulate(&mut system, sides, numbering),
            _ => self.separate(&mut system, sides),
        };
        *terms = std::mem::take(system.terms());
        Ok(finding?)
    }

    fn bisimulate(
        &mut self,
        system: &mut F,
        sides: [TermId; 2],
        numbering: &Numbering,
    ) -> Result<Finding, Limit> {
        let mut game = Game::new(system, sides, numbering.fresh(), self.budget)?;
        loop {
            match self.play(system, &mut game, u64::MAX)? {
                Standing::Over => return Ok(Finding::bisimilar(game)),
                Standing::Parted(difference) => return Ok(Finding::Parted(difference)),
                Standing::Open => {}
            }
        }
    }

    fn play(
        &mut self,
        system: &mut F,
        game: &mut Game<F::State>,
        turns: u64,
    ) -> Result<Standing, Limit> {
        let budget = self.budget;
        let standing = self.metered(system, |system| game.play(system, turns, budget));
        if self.effort.difference.is_none() {
            (self.effort.matched, self.effort.open) = (game.matched, game.open());
            if let Ok(Standing::Parted(difference)) = &standing {
                self.effort.difference = Some(difference.clone());
            }
        }
        standing
    }

    /// Lets one system take the steps that the limit has left.
    fn metered<T>(&mut self, system: &mut F, work: impl FnOnce(&mut F) -> T) -> T {
        let (before, taken) = (system.steps().0, &self.effort.steps.0);
        let stop = |most: &Steps| Steps(&before + (&most.0).max(taken) - taken);
        system.stop_at(self.most_steps.as_ref().map(stop));
        let executed = system.executed();
        let result = work(system);
        self.effort.executed += system.executed() - executed;
        self.effort.is_sharing |= system.is_sharing();
        self.effort.steps.0 += system.steps().0 - before;
        result
    }
}
