//! Pictures in Graphviz's DOT: of one state as the shared graph that it is, and of a state graph.

mod dot;
mod scene;
mod state;
mod states;
#[cfg(test)]
mod tests;

use super::fold::Folder;
use super::palette::{self, Swatch};
use crate::base::hash::Map;
use crate::base::human::shortened;
use crate::process::{Chan, Store};

/// How to draw a process or a state graph.
#[derive(Clone, Copy, Debug)]
pub struct DrawOptions {
    pub(crate) is_folded: bool,
    pub(crate) is_collapsed: bool,
    pub(crate) max_nodes: usize,
}

impl Default for DrawOptions {
    fn default() -> Self {
        DrawOptions { is_folded: true, is_collapsed: false, max_nodes: Self::DEFAULT_NODES }
    }
}

impl DrawOptions {
    pub(crate) const DEFAULT_NODES: usize = 200;

    /// Whether terms, stacks and definitions are folded, as they are by default.
    #[must_use]
    pub fn with_folding(self, is_folded: bool) -> Self {
        DrawOptions { is_folded, ..self }
    }

    /// Whether a state graph shows a chain of Taus that leaves no choice as one arrow.
    #[must_use]
    pub fn with_collapsing(self, is_collapsed: bool) -> Self {
        DrawOptions { is_collapsed, ..self }
    }

    /// Cuts the picture at this many nodes, or at three times as many arrows. The default is 200.
    #[must_use]
    pub fn with_max_nodes(self, nodes: usize) -> Self {
        DrawOptions { max_nodes: nodes.max(1), ..self }
    }

    /// The time that `dot` takes grows fastest with the arrows.
    fn max_arrows(&self) -> usize {
        self.max_nodes.saturating_mul(3)
    }
}

pub(crate) struct Picture {
    pub(crate) dot: String,
    #[cfg(feature = "cli")]
    pub(crate) nodes: usize,
    /// Whether something was left out to keep it small.
    #[cfg(feature = "cli")]
    pub(crate) is_cut: bool,
}

/// Draws the processes of one store. A channel keeps its colour from one picture to the next.
pub(crate) struct Painter {
    options: DrawOptions,
    folder: Folder,
    hidden: Vec<Chan>,
    colours: Map<Chan, Swatch>,
}

impl Painter {
    /// `hidden` is sorted.
    pub(crate) fn new(store: &mut Store, hidden: &[Chan], options: &DrawOptions) -> Self {
        let folder =
            if options.is_folded { Folder::recognising(store, hidden) } else { Folder::bare() };
        let (options, hidden) = (*options, hidden.to_vec());
        Painter { options, folder, hidden, colours: Map::default() }
    }

    fn colour(&mut self, chan: Chan) -> Swatch {
        let next = palette::channel(self.colours.len());
        *self.colours.entry(chan).or_insert(next)
    }

    fn is_hidden(&self, chan: Chan) -> bool {
        self.hidden.binary_search(&chan).is_ok()
    }
}

/// A name, short enough for a node.
fn name(text: &str) -> String {
    shortened(text, 40)
}

/// A process's text with the paper's brackets, which are easier to read when they nest.
fn typeset(process: &str) -> String {
    process.replace("<>", "< >").replace("[]", "[ ]").replace('<', "⟨").replace('>', "⟩")
}
