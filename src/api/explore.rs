//! The state graph of a process.

use crate::Process;
use crate::analysis::explore::{Cut, ExploreOptions};
use crate::analysis::explore::{Graph, StateId, Summary};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::process::Chan;
use crate::render::aut::Aut;
use crate::render::aut::Silent;
use crate::source::clean;
use std::{fmt, io};

/// The states that a process can reach, or the nearest of them if the graph is cut.
///
/// ```
/// use hocore::{ExploreOptions, Limits, Process};
///
/// let coin: Process = "hide ch; heads<> + tails<>".parse()?;
/// let graph = coin.explore(&ExploreOptions::default(), &Limits::default())?;
/// assert_eq!((graph.states(), graph.transitions(), graph.cut()), (5, 4, None));
/// assert_eq!(graph.is_deterministic(), Some(false));
/// assert_eq!(graph.weak_barbs(), [("heads!".to_owned(), 2), ("tails!".to_owned(), 2)]);
/// assert_eq!(graph.path_to("tails!")?.unwrap()[2].to_string(), "tails<>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct StateGraph {
    /// What was explored. Its store holds the components of every state.
    pub(crate) process: Process,
    pub(crate) graph: Graph,
    summary: Summary,
}

impl Process {
    /// Builds the graph of the states that Taus reach. A limit cuts it, and is no error unless
    /// even the first state does not fit in memory.
    pub fn explore(&self, options: &ExploreOptions, limits: &Limits) -> Result<StateGraph, Limit> {
        self.clone().into_graph(options, limits)
    }

    /// [`Process::explore`], without a copy of the store.
    pub(crate) fn into_graph(
        self,
        options: &ExploreOptions,
        limits: &Limits,
    ) -> Result<StateGraph, Limit> {
        let Process { mut store, root, hidden } = self;
        let graph = Graph::explore(&mut store, root, &hidden, options, limits)?;
        let summary = Summary::of(&graph);
        Ok(StateGraph { process: Process { store, root, hidden }, graph, summary })
    }
}

impl StateGraph {
    /// The number of states, up to renaming and the monoid laws of `|`.
    pub fn states(&self) -> usize {
        self.graph.states().len()
    }

    /// The number of transitions, with at most one Tau from one state to another.
    pub fn transitions(&self) -> usize {
        self.graph.transitions()
    }

    /// Why the graph is not complete, if it is not.
    pub fn cut(&self) -> Option<Cut> {
        self.graph.cut()
    }

    /// The number of states that are known to have no transition.
    pub fn stuck_states(&self) -> usize {
        self.summary.stuck
    }

    /// Whether no state has two transitions with the same label. `None` if a cut leaves that open.
    pub fn is_deterministic(&self) -> Option<bool> {
        self.summary.is_deterministic
    }

    /// Whether some state has an endless run of Taus. `None` if a cut leaves that open.
    pub fn can_diverge(&self) -> Option<bool> {
        self.summary.can_diverge
    }

    /// The barbs that Taus can bring out, sorted, each with the length of its shortest path in the
    /// graph. If the graph is cut, there may be more.
    pub fn weak_barbs(&self) -> Vec<(String, usize)> {
        let texts = self.summary.barbs.iter().map(|(barb, _)| barb.text(&self.process.store));
        let mut barbs: Vec<_> = texts.zip(self.summary.distances.iter().copied()).collect();
        barbs.sort();
        barbs
    }

    /// The states of a shortest path to a weak barb like `b!`, from the first state on.
    /// `None` if it is not among the [`StateGraph::weak_barbs`].
    pub fn path_to(&self, barb: &str) -> Result<Option<Vec<Process>>, Limit> {
        let Some(steps) = self.steps_to(barb) else { return Ok(None) };
        let mut process = self.process.clone();
        let states = std::iter::once(Graph::START).chain(steps.into_iter().map(|step| step.1));
        let owned = |state| {
            let root = self.graph.process(&mut process.store, state)?;
            process.sibling(root)
        };
        states.map(owned).collect::<Result<_, _>>().map(Some)
    }

    /// The channel and the target of each step on the path to a weak barb.
    pub(crate) fn steps_to(&self, barb: &str) -> Option<Vec<(Chan, StateId)>> {
        let text = clean(barb.trim());
        let mut barbs = self.summary.barbs.iter();
        let &(_, goal) = barbs.find(|(barb, _)| barb.text(&self.process.store) == text)?;
        Some(self.summary.path(&self.graph, goal))
    }

    /// Writes the graph in the Aldebaran format of mCRL2 and CADP. Each state that a cut left
    /// unexpanded has a loop labelled `cut`.
    pub fn write_aut(&self, out: impl io::Write, silent: Silent) -> io::Result<()> {
        self.write_aut_within(out, silent, &Budget::unbounded())
    }

    /// A limit comes back as an error that holds it.
    pub(crate) fn write_aut_within(
        &self,
        out: impl io::Write,
        silent: Silent,
        budget: &Budget,
    ) -> io::Result<()> {
        let aut = Aut::new(&self.process.store, &self.graph, silent, budget);
        aut.map_err(io::Error::other)?.write(out, budget)
    }
}

impl fmt::Debug for StateGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateGraph")
            .field("states", &self.states())
            .field("transitions", &self.transitions())
            .field("cut", &self.cut())
            .finish_non_exhaustive()
    }
}
