//! Arguments that play the path to a difference of two trees by value.
//!
//! Each label brings a fresh variable: an argument that the tester passes, or a result that it
//! returns. That variable becomes a function which does what the path does when it is called. A
//! function cannot count its calls, so the results are guesses, which the search tests.

use super::game::Difference;
use super::pool::{IDENTITY, SINK, TRAP, combinator};
use super::search::apply;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::machine::{Flag, Label};
use crate::term::{TermId, Terms};

/// What a variable does when it is called. It mentions only later variables.
#[derive(Clone, Default)]
struct Role {
    /// What it applies its argument to.
    passes: Vec<usize>,
    returns: Option<usize>,
}

pub(super) fn guess(
    terms: &mut Terms,
    difference: &Difference,
    budget: &Budget,
) -> Result<Vec<Vec<TermId>>, Limit> {
    let (outermost, roles) = cast(&difference.path);
    let trap = combinator(terms, TRAP, budget)?;
    let called = difference.offers.iter().map(|offer| offer.first().and_then(head));
    let mut lists = Vec::new();
    for doomed in called {
        for harmless in [IDENTITY, SINK] {
            let harmless = combinator(terms, harmless, budget)?;
            let mut values = vec![harmless; roles.len()];
            for (variable, role) in roles.iter().enumerate().rev() {
                budget.tick()?;
                values[variable] = match doomed {
                    Some(doomed) if doomed == variable => trap,
                    _ => role.function(terms, &values, harmless),
                };
            }
            lists.push(outermost.iter().map(|&variable| values[variable]).collect());
        }
    }
    lists.sort_unstable();
    lists.dedup();
    Ok(lists)
}

fn head(label: &Label) -> Option<usize> {
    label.number.map(|number| number.value() as usize)
}

/// The variables that the terms themselves are applied to, and the role of each variable.
fn cast(path: &[Label]) -> (Vec<usize>, Vec<Role>) {
    let (mut outermost, mut roles) = (Vec::new(), vec![Role::default(); path.len()]);
    // The variable whose argument is being tested.
    let mut tester: Option<usize> = None;
    for (fresh, label) in path.iter().enumerate() {
        match (head(label), tester) {
            (Some(called), _) if label.flag == Some(Flag::Ctx) => {
                roles[called].returns = Some(fresh)
            }
            (Some(called), _) => (roles[called].passes, tester) = (vec![fresh], Some(called)),
            (None, Some(tester)) => roles[tester].passes.push(fresh),
            (None, None) => outermost.push(fresh),
        }
    }
    (outermost, roles)
}

impl Role {
    fn function(&self, terms: &mut Terms, values: &[TermId], harmless: TermId) -> TermId {
        let ignoring = self.returns.map(|result| terms.lam(values[result]));
        if self.passes.is_empty() {
            return ignoring.unwrap_or(harmless);
        }
        let passed: Vec<_> = self.passes.iter().map(|&variable| values[variable]).collect();
        let argument = terms.var(0);
        let test = apply(terms, argument, &passed);
        let body = terms.app(ignoring.unwrap_or(harmless), test);
        terms.lam(body)
    }
}
