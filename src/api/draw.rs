//! Pictures, as text in Graphviz's DOT language.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::render::graph::DrawOptions;
use crate::render::graph::Painter;
use crate::{Process, StateGraph};

impl Process {
    /// The process as the shared graph that it is. Only a lack of memory makes this fail.
    ///
    /// ```
    /// use hocore::{DrawOptions, Process};
    ///
    /// let dot = Process::parse("a<b<>> | a(x).x")?.to_dot(&DrawOptions::default())?;
    /// assert!(dot.starts_with("digraph") && dot.contains("τ on a"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_dot(&self, options: &DrawOptions) -> Result<String, Limit> {
        let mut store = self.store.clone();
        let mut painter = Painter::new(&mut store, &self.hidden, options);
        Ok(painter.state(&mut store, self.root, ["", ""], &Budget::default())?.dot)
    }
}

impl StateGraph {
    /// The states nearest to the first, with their transitions. Only a lack of memory makes this
    /// fail.
    pub fn to_dot(&self, options: &DrawOptions) -> Result<String, Limit> {
        let mut store = self.process.store.clone();
        let mut painter = Painter::new(&mut store, &self.process.hidden, options);
        Ok(painter.states(&mut store, &self.graph, "", &Budget::default())?.dot)
    }
}
