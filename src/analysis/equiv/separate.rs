//! Applicative and contextual equivalence: the normal-form game and the search take turns.
//!
//! If the game closes, the terms are equivalent. Where it finds a difference they still may be, but
//! the path there suggests arguments to the search.

use super::game::{Difference, Game, Standing};
use super::search::{Search, Separation, apply};
use super::{Check, Finding, by_name, by_value, replay};
use crate::analysis::flagged::Flagged;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::machine::{Fresh, MachineKind, Spec};
use crate::term::{TermId, Terms};
use std::collections::VecDeque;

const TURNS: u64 = 256;
/// The games stop when they have given this many differences.
const MOST_DIFFERENCES: u64 = 64;

/// A game on the two terms applied to some arguments: at first to none.
struct Lead<S> {
    game: Game<S>,
    arguments: Vec<TermId>,
}

impl<F: Flagged> Check<'_, F> {
    pub(super) fn separate(&mut self, trees: &mut F, sides: [TermId; 2]) -> Result<Finding, Limit> {
        let budget = self.budget;
        let (mut values, copies) = self.sibling(MachineKind::Eval, trees.terms(), &sides)?;
        let copies = [copies[0], copies[1]];
        let mut search = Search::new(&mut values, copies, budget)?;
        let game = Game::new(trees, sides, Fresh::default(), budget)?;
        let mut leads = VecDeque::from([Lead { game, arguments: Vec::new() }]);
        let mut differences = 0;
        while !(leads.is_empty() && search.is_over()) {
            budget.tick()?;
            let mut parted = None;
            if let Some(mut lead) = leads.pop_front() {
                let standing = self.play(trees, &mut lead.game, TURNS)?;
                match standing {
                    Standing::Over if differences == 0 => {
                        return Ok(Finding::bisimilar(lead.game));
                    }
                    Standing::Over => continue,
                    Standing::Parted(difference) => {
                        parted = Some((lead.arguments.clone(), difference));
                    }
                    Standing::Open => {}
                }
                leads.push_back(lead);
            }
            // The pool goes first, as its witnesses are the easiest to read.
            let found = self.metered(&mut values, |values| search.run(values, TURNS, budget));
            self.effort.trials = search.tried;
            if let Some(separation) = found? {
                return self.confirm(values.terms(), copies, separation);
            }
            let Some((arguments, difference)) = parted else { continue };
            let (lists, detour) =
                self.metered(trees, |trees| follow(trees, sides, &arguments, &difference, budget))?;
            for list in lists {
                search.suggest(import(values.terms(), trees.terms(), &list, budget)?);
            }
            leads.extend(detour);
            differences += 1;
            if differences >= MOST_DIFFERENCES {
                leads.clear();
            }
        }
        Ok(Finding::Unknown(None))
    }

    /// Replays a separation, and moves it to the store of the result.
    fn confirm(
        &mut self,
        terms: &Terms,
        sides: [TermId; 2],
        Separation { arguments, converges }: Separation,
    ) -> Result<Finding, Limit> {
        let budget = self.budget;
        self.effort.has_candidate = true;
        let (mut system, copies) = self.sibling(self.spec.kind(), terms, &sides)?;
        let separation =
            Separation { arguments: import(system.terms(), terms, &arguments, budget)?, converges };
        let replay =
            |system: &mut F| replay::confirms(system, [copies[0], copies[1]], &separation, budget);
        if !self.metered(&mut system, replay)? {
            return Ok(Finding::Unknown(None));
        }
        let mut own = Terms::default();
        let arguments = import(&mut own, terms, &arguments, budget)?;
        Ok(Finding::Separated(own.into(), Separation { arguments, converges }))
    }

    /// Another machine of the calculus, with copies of some terms.
    fn sibling(
        &self,
        kind: MachineKind,
        from: &Terms,
        roots: &[TermId],
    ) -> Result<(F, Vec<TermId>), Limit> {
        let mut terms = Terms::default();
        let copies = import(&mut terms, from, roots, self.budget)?;
        Ok(((self.make)(Spec::new(self.spec.calculus(), kind), terms, self.options)?, copies))
    }
}

/// Lists of arguments to try, and perhaps another game to play.
type Hints<S> = (Vec<Vec<TermId>>, Option<Lead<S>>);

/// What a difference suggests that was found after some arguments.
fn follow<F: Flagged>(
    trees: &mut F,
    sides: [TermId; 2],
    arguments: &[TermId],
    difference: &Difference,
    budget: &Budget,
) -> Result<Hints<F::State>, Limit> {
    let (lists, detour) = if trees.spec().is_by_value() {
        (by_value::guess(trees.terms(), difference, budget)?, None)
    } else {
        let applied = sides.map(|side| apply(trees.terms(), side, arguments));
        let guesses = by_name::guess(trees, applied, difference, budget)?;
        (guesses.lists, guesses.detour)
    };
    let whole = |list: Vec<TermId>| [arguments, &list].concat();
    let lead = detour.map(whole).map(|arguments| {
        let applied = sides.map(|side| apply(trees.terms(), side, &arguments));
        Game::new(trees, applied, Fresh::default(), budget).map(|game| Lead { game, arguments })
    });
    Ok((lists.into_iter().map(whole).collect(), lead.transpose()?))
}

fn import(
    into: &mut Terms,
    from: &Terms,
    roots: &[TermId],
    budget: &Budget,
) -> Result<Vec<TermId>, Limit> {
    roots.iter().map(|&root| into.import(from, root, budget)).collect()
}
