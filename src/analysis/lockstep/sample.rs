//! Random terms that a machine takes.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk;
use crate::machine::{MachineKind, Spec};
use crate::term::random::{self, RandomShape};
use crate::term::{TermId, TermNode, Terms};
use fastrand::Rng;

const MOST_NODES: u32 = 40;
const MOST_FREE_VARIABLES: u32 = 3;

pub(crate) fn sample(
    spec: Spec,
    terms: &mut Terms,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<TermId, Limit> {
    let free_vars =
        if spec.kind() == MachineKind::Nf { rng.u32(..=MOST_FREE_VARIABLES) } else { 0 };
    let (size, shape) = (rng.u32(2..=MOST_NODES), RandomShape { free_vars, mu: spec.has_mu() });
    let term = random::term(terms, rng, size, shape);
    if spec.has_environments() && terms.has_free(term) {
        bind_top(terms, term, budget)
    } else {
        Ok(term)
    }
}

/// `μtop. [top] term`.
fn bind_top(terms: &mut Terms, term: TermId, budget: &Budget) -> Result<TermId, Limit> {
    let body =
        walk::<_, _, Limit>((term, 0), budget, |(term, depth), done| match terms.node(term) {
            TermNode::FreeName(_) => Ok(terms.add(TermNode::Name(depth))),
            node => {
                let depth = depth + u32::from(matches!(node, TermNode::Mu(..)));
                terms.rebuild(term, |_, child| done.get((child, depth)))
            }
        })?;
    let name = terms.add(TermNode::Name(0));
    Ok(terms.add(TermNode::Mu(name, body)))
}
