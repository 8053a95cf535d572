//! The normal form that decides strong bisimilarity when no name is hidden.
//!
//! Beside the monoid laws there is one more, the distribution law, which is used left to right:
//! `a(x).(P | a(x).P | … | a(x).P)` with `m` inner copies is `m + 1` copies of `a(x).P`.

use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::process::{Chan, Node, ProcId, Store};

/// The normal forms found so far, in one store.
#[derive(Default)]
pub(super) struct Normalizer {
    forms: Map<ProcId, ProcId>,
    weights: Weights,
}

impl Normalizer {
    pub(super) fn form(
        &mut self,
        store: &mut Store,
        process: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let weights = &mut self.weights;
        walk_with(&mut self.forms, process, budget, |process, done| {
            Ok(match store.node(process) {
                Node::Var(_) => weights.record(process, 1),
                Node::In(chan, body) => distribute(store, weights, chan, done.get(body)?, budget)?,
                Node::Out(chan, payload) => {
                    let payload = done.get(payload)?;
                    weights.record(store.output(chan, payload), weights.above(store, payload))
                }
                Node::Par(parts) => {
                    budget.spend(parts.len())?;
                    let forms = done.all(parts.iter().map(|part| part.0))?;
                    let forms: Vec<_> = forms.into_iter().zip(parts.iter().map(|p| p.1)).collect();
                    store.multiset(forms)?
                }
            })
        })
    }
}

/// The normal form of an input whose body is normal.
fn distribute(
    store: &mut Store,
    weights: &mut Weights,
    chan: Chan,
    body: ProcId,
    budget: &Budget,
) -> Result<ProcId, Limit> {
    budget.spend(store.parts(body).size_hint().0)?;
    let whole = weights.above(store, body);
    // The law keeps the weight, which leaves one candidate: trying each would be quadratic.
    let fits = |&(part, copies): &(ProcId, u64)| {
        matches!(store.node(part), Node::In(other, _) if other == chan)
            && weights.of(part).wrapping_mul(copies.wrapping_add(1)) == whole
    };
    for (inner, copies) in store.parts(body).filter(fits).collect::<Vec<_>>() {
        let rest: Vec<_> = store.parts(body).filter(|part| part.0 != inner).collect();
        budget.spend(rest.len())?;
        let rest = store.multiset(rest)?;
        let outer = store.input(chan, rest);
        if store.shift(outer, 1, budget)? == inner {
            weights.record(outer, weights.of(inner));
            return store.multiset([(outer, copies), (outer, 1)]);
        }
    }
    Ok(weights.record(store.input(chan, body), whole))
}

/// The number of prefixes and variables in each normal component, modulo 2^64.
#[derive(Default)]
struct Weights(Vec<u64>);

impl Weights {
    fn of(&self, component: ProcId) -> u64 {
        self.0[component.index()]
    }

    /// The weight of a prefix on a normal process.
    fn above(&self, store: &Store, process: ProcId) -> u64 {
        let parts = store.parts(process).map(|(part, copies)| self.of(part).wrapping_mul(copies));
        parts.fold(1, u64::wrapping_add)
    }

    fn record(&mut self, component: ProcId, weight: u64) -> ProcId {
        if self.0.len() <= component.index() {
            self.0.resize(component.index() + 1, 0);
        }
        self.0[component.index()] = weight;
        component
    }
}
