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
        // Most nodes are normal already, and looking one up again costs a miss of the cache.
        walk_with(&mut self.forms, process, budget, |process, done| {
            Ok(match store.node(process) {
                Node::Var(_) => weights.record(process, 1),
                Node::In(chan, body) => {
                    let form = done.get(body)?;
                    let whole = weights.above(store, form);
                    match distribute(store, weights, chan, form, whole, budget)? {
                        Some(copies) => copies,
                        None if form == body => weights.record(process, whole),
                        None => weights.record(store.input(chan, form), whole),
                    }
                }
                Node::Out(chan, payload) => {
                    let form = done.get(payload)?;
                    let output = if form == payload { process } else { store.output(chan, form) };
                    weights.record(output, weights.above(store, form))
                }
                Node::Par(parts) => {
                    budget.spend(parts.len())?;
                    let forms = done.all(parts.iter().map(|part| part.0))?;
                    if forms.iter().zip(parts).all(|(&form, part)| form == part.0) {
                        return Ok(process);
                    }
                    let forms: Vec<_> = forms.into_iter().zip(parts.iter().map(|p| p.1)).collect();
                    store.multiset(forms)?
                }
            })
        })
    }
}

/// Applies the law, if it fits, to an input with a normal body and the weight `whole`.
fn distribute(
    store: &mut Store,
    weights: &mut Weights,
    chan: Chan,
    body: ProcId,
    whole: u64,
    budget: &Budget,
) -> Result<Option<ProcId>, Limit> {
    budget.spend(store.parts(body).size_hint().0)?;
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
            return store.multiset([(outer, copies), (outer, 1)]).map(Some);
        }
    }
    Ok(None)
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
