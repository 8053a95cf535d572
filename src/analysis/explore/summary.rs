//! What a graph proves about its process. All of it takes time linear in the graph.

use super::graph::{Graph, Label};
use super::space::StateId;
use crate::base::hash::{Map, Set};
use crate::process::{Barb, Chan};

#[derive(Clone, Debug)]
pub(crate) struct Summary {
    /// The number of states known to have no transition.
    pub(crate) stuck: usize,
    /// Whether no state has two transitions with one label. `None` if the cut leaves it open.
    pub(crate) is_deterministic: Option<bool>,
    /// Whether some state has an endless run of Taus. `None` if the cut leaves it open.
    pub(crate) can_diverge: Option<bool>,
    /// Each weak barb of the first state, with a nearest state that shows it.
    pub(crate) barbs: Vec<(Barb, StateId)>,
    /// The length of each barb's path.
    pub(crate) distances: Vec<usize>,
    /// For each state that Taus reach, the one before it on a shortest path.
    parents: Vec<Option<StateId>>,
}

impl Summary {
    pub(crate) fn of(graph: &Graph) -> Summary {
        let (order, parents) = breadth_first(graph);
        let is_whole = graph.cut().is_none();
        let found = |is_found: bool| (is_found || is_whole).then_some(is_found);
        let diverges = has_tau_cycle(graph) || !is_whole && grows(graph, &order, &parents);
        let barbs = nearest_barbs(graph, &order);
        Summary {
            stuck: graph.states().filter(|&state| graph.is_stuck(state)).count(),
            is_deterministic: found(has_choice(graph)).map(|has_choice| !has_choice),
            can_diverge: found(diverges),
            distances: distances(&barbs, &order, &parents),
            barbs,
            parents,
        }
    }

    /// The Taus of a shortest path in the graph to one of the states in `barbs`.
    pub(crate) fn path(&self, graph: &Graph, goal: StateId) -> Vec<(Chan, StateId)> {
        let step = |state: StateId| {
            graph.edges(self.parents[state.index()]?).find_map(|edge| match edge {
                (Label::Tau(chan), target) if target == state => Some((chan, state)),
                _ => None,
            })
        };
        let mut path: Vec<_> = ancestry(&self.parents, goal).filter_map(step).collect();
        path.reverse();
        path
    }
}

fn distances(
    barbs: &[(Barb, StateId)],
    order: &[StateId],
    parents: &[Option<StateId>],
) -> Vec<usize> {
    let mut depths = vec![0u32; parents.len()];
    for state in order {
        depths[state.index()] = parents[state.index()].map_or(0, |up| depths[up.index()] + 1);
    }
    barbs.iter().map(|(_, goal)| depths[goal.index()] as usize).collect()
}

/// A state, its parent, and so on up to the first state.
fn ancestry(parents: &[Option<StateId>], state: StateId) -> impl Iterator<Item = StateId> {
    std::iter::successors(Some(state), |state| parents[state.index()])
}

/// The states that Taus reach, nearest first, and their parents.
fn breadth_first(graph: &Graph) -> (Vec<StateId>, Vec<Option<StateId>>) {
    let mut parents = vec![None; graph.states().len()];
    let (mut order, mut next) = (vec![Graph::START], 0);
    while let Some(&state) = order.get(next) {
        for target in graph.tau_successors(state) {
            if target != Graph::START && parents[target.index()].is_none() {
                parents[target.index()] = Some(state);
                order.push(target);
            }
        }
        next += 1;
    }
    (order, parents)
}

fn nearest_barbs(graph: &Graph, order: &[StateId]) -> Vec<(Barb, StateId)> {
    let (mut seen, mut barbs) = (Set::default(), Vec::new());
    // Wide states share nearly all their components, so each is looked at once.
    let mut is_new = vec![true; graph.space.component_count()];
    let mut new_left = is_new.len();
    for &state in order {
        if new_left == 0 {
            break;
        }
        for (slot, _) in graph.space.parts(state) {
            if !std::mem::take(&mut is_new[slot.0 as usize]) {
                continue;
            }
            new_left -= 1;
            let barb = graph.space.component(slot).barb;
            if seen.insert(barb) && graph.hidden.binary_search(&barb.chan()).is_err() {
                barbs.push((barb, state));
            }
        }
    }
    barbs
}

fn has_choice(graph: &Graph) -> bool {
    let mut labels = Vec::new();
    graph.states().any(|state| {
        labels.clear();
        labels.extend(graph.edges(state).map(|(label, _)| (!label.is_tau()).then_some(label)));
        labels.sort_unstable();
        labels.windows(2).any(|pair| pair[0] == pair[1])
    })
}

/// Removes states that no Tau leads to, for as long as there are any: cycles are what stays.
fn has_tau_cycle(graph: &Graph) -> bool {
    let mut incoming = vec![0u32; graph.states().len()];
    for target in graph.states().flat_map(|state| graph.tau_successors(state)) {
        incoming[target.index()] += 1;
    }
    let mut free: Vec<_> = graph.states().filter(|state| incoming[state.index()] == 0).collect();
    while let Some(state) = free.pop() {
        for target in graph.tau_successors(state) {
            incoming[target.index()] -= 1;
            if incoming[target.index()] == 0 {
                free.push(target);
            }
        }
    }
    incoming.iter().any(|&count| count > 0)
}

/// Whether the farthest state holds all of an ancestor, whose steps it can then repeat for ever.
fn grows(graph: &Graph, order: &[StateId], parents: &[Option<StateId>]) -> bool {
    order.last().is_some_and(|&last| {
        let copies: Map<_, _> = graph.space.parts(last).collect();
        ancestry(parents, last).skip(1).any(|ancestor| {
            graph.space.parts(ancestor).all(|(slot, n)| copies.get(&slot).is_some_and(|&m| m >= n))
        })
    })
}
