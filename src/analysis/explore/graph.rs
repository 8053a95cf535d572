//! Breadth-first search of a process's states.

use super::space::{Slot, Space, StateId};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::process::{Barb, Chan, ProcId, Store};

const DEFAULT_STATES: usize = 2_000_000;
/// Ends a search whose states are too wide or too deep to reach [`DEFAULT_STATES`] soon.
const DEFAULT_TICKS: u64 = 120_000_000;

/// What a distinct component takes, from the search to the list of barbs.
const BYTES_PER_COMPONENT: usize = 128;

/// Which transitions to follow, and how far.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExploreOptions {
    pub(crate) is_open: bool,
    pub(crate) max_states: Option<usize>,
}

impl ExploreOptions {
    /// Also follows outputs, and inputs of `0`, on the channels that are not hidden.
    #[must_use]
    pub fn with_open(mut self, is_open: bool) -> Self {
        self.is_open = is_open;
        self
    }

    /// Keeps at most this many states, and at least the first.
    /// The default is two million, or fewer if they are large.
    #[must_use]
    pub fn with_max_states(mut self, states: usize) -> Self {
        self.max_states = Some(states);
        self
    }
}

/// Why a graph is not the whole of a state space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cut {
    /// There are more states than it may keep.
    States,
    /// A limit ended the search. Each transition counts as a step.
    Limit(Limit),
}

impl From<Limit> for Cut {
    fn from(limit: Limit) -> Self {
        Cut::Limit(limit)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label {
    /// A communication. Where several lead to one state, this is the channel of one of them.
    Tau(Chan),
    Output(Chan, ProcId),
    /// An input of `0`.
    Input(Chan),
}

impl Label {
    pub(crate) fn is_tau(self) -> bool {
        matches!(self, Label::Tau(_))
    }
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    target: StateId,
    /// The slot of a component that moves, above a bit that is set for a visible move.
    mover: u32,
}

impl Edge {
    fn label(self, space: &Space) -> Label {
        let component = space.component(Slot(self.mover >> 1));
        match component.barb {
            barb if self.mover & 1 == 0 => Label::Tau(barb.chan()),
            Barb::Output(chan) => Label::Output(chan, component.inner),
            Barb::Input(chan) => Label::Input(chan),
        }
    }
}

/// States in breadth-first order, each reachable from [`Graph::START`].
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(super) space: Space,
    pub(super) hidden: Vec<Chan>,
    states: usize,
    edges: Vec<Edge>,
    /// Where the edges of each expanded state end. Any after the last are the next state's.
    ends: Vec<usize>,
    cut: Option<Cut>,
}

impl Graph {
    pub(crate) const START: StateId = StateId(0);

    /// Explores a closed process. `hidden` is sorted. A limit cuts the graph.
    pub(crate) fn explore(
        store: &mut Store,
        root: ProcId,
        hidden: &[Chan],
        options: &ExploreOptions,
        limits: &Limits,
    ) -> Result<Graph, Limit> {
        let mut budget = Budget::new(limits);
        let mut space = Space::default();
        // If it fits, the first state is kept whatever the limits, so that there is a graph to report.
        budget.reserve(store.parts(root).count() * BYTES_PER_COMPONENT)?;
        space.exchange(store, &[], &[], root, &Budget::default())?;
        let hidden = hidden.to_vec();
        let mut graph = Graph { space, hidden, states: 1, edges: vec![], ends: vec![], cut: None };
        if options.max_states.is_none() {
            budget = budget.with_ticks(DEFAULT_TICKS);
        }
        let mut search = Search {
            store,
            budget: &budget,
            is_open: options.is_open,
            max_states: options.max_states.unwrap_or(DEFAULT_STATES),
            found: Vec::new(),
        };
        let max_edges = limits.steps.as_ref().map_or(u64::MAX, |steps| steps.saturating_u64());
        while graph.cut.is_none() && graph.ends.len() < graph.states {
            graph.cut = match search.expand(&mut graph) {
                Err(Cut::Limit(Limit::Steps)) => Some(Cut::States),
                result => result.err(),
            };
            graph.keep(&mut search.found, max_edges);
            budget.report(graph.states as u64);
        }
        Ok(graph)
    }

    /// Adds the edges of the next state, without repeats.
    fn keep(&mut self, found: &mut Vec<Edge>, max_edges: u64) {
        let key =
            |edge: &Edge| (edge.target, (edge.mover & 1 == 1).then(|| edge.label(&self.space)));
        found.sort_unstable_by_key(key);
        found.dedup_by_key(|edge| key(edge));
        let room = max_edges - self.edges.len() as u64;
        if found.len() as u64 > room {
            found.truncate(room as usize);
            self.cut = Some(Cut::Limit(Limit::Steps));
        }
        // New states have the highest numbers, so those that the kept edges reach leave no gap.
        self.states = self.states.max(found.last().map_or(0, |edge| edge.target.index() + 1));
        self.edges.append(found);
        if self.cut.is_none() {
            self.ends.push(self.edges.len());
        }
    }

    pub(crate) fn cut(&self) -> Option<Cut> {
        self.cut
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.states as u32).map(StateId)
    }

    pub(crate) fn transitions(&self) -> usize {
        self.edges.len()
    }

    /// Whether all of a state's transitions are in the graph.
    pub(crate) fn is_expanded(&self, state: StateId) -> bool {
        state.index() < self.ends.len()
    }

    /// Whether a state is known to have no transition.
    pub(crate) fn is_stuck(&self, state: StateId) -> bool {
        self.is_expanded(state) && self.edges(state).len() == 0
    }

    /// The transitions from a state, in the order of their targets.
    pub(crate) fn edges(&self, state: StateId) -> impl ExactSizeIterator<Item = (Label, StateId)> {
        self.edges_from(state).iter().map(|edge| (edge.label(&self.space), edge.target))
    }

    pub(super) fn tau_successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.edges_from(state).iter().filter(|edge| edge.mover & 1 == 0).map(|edge| edge.target)
    }

    pub(crate) fn process(&self, store: &mut Store, state: StateId) -> Result<ProcId, Limit> {
        self.space.process(store, state)
    }

    fn edges_from(&self, state: StateId) -> &[Edge] {
        let end = |index: usize| self.ends.get(index).copied().unwrap_or(self.edges.len());
        &self.edges[state.index().checked_sub(1).map_or(0, end)..end(state.index())]
    }
}

struct Search<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    is_open: bool,
    max_states: usize,
    found: Vec<Edge>,
}

impl Search<'_> {
    /// Finds the edges of the first state that is not expanded.
    fn expand(&mut self, graph: &mut Graph) -> Result<(), Cut> {
        let space = &mut graph.space;
        let soup = space.soup(StateId(graph.ends.len() as u32));
        for meeting in space.meetings(&soup) {
            let target = space.after_tau(self.store, &soup, meeting, self.budget)?;
            self.push(Edge { target, mover: meeting[0].0 << 1 })?;
        }
        if self.is_open {
            for &(slot, _) in &soup {
                if graph.hidden.binary_search(&space.component(slot).barb.chan()).is_err() {
                    let target =
                        space.after_visible(self.store, &soup, slot, ProcId::NIL, self.budget)?;
                    self.push(Edge { target, mover: slot.0 << 1 | 1 })?;
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, edge: Edge) -> Result<(), Cut> {
        if edge.target.index() >= self.max_states.max(1) {
            return Err(Cut::States);
        }
        self.found.push(edge);
        Ok(())
    }
}
