//! A run as one HTML page that plays it, made from the sources in `viz/player`.
//!
//! The page holds the first state and each move, and works the other states out. Processes, stacks
//! and texts are stored once however often they occur. `viz/player/run.js` describes the data.

mod labels;
mod machine;
mod page;
mod table;

use super::fold::Folder;
use super::palette;
use crate::analysis::trace::{Move, Tracer};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::process::{Chan, Node, ProcId};
use crate::source::Dialect;
use labels::Labels;
use machine::Configurations;
use serde_json::json;
use std::io::{self, Write};
use table::{ABSENT, Index, Table, Texts};

/// What the page says beside the run.
pub(crate) struct Captions<'a> {
    pub(crate) title: &'a str,
    pub(crate) source: Option<&'a str>,
    pub(crate) ending: &'a str,
    /// Whether the page opens with nothing folded.
    pub(crate) unfold: bool,
}

/// A run, recorded as it goes, so that little is left to do when a limit ends it.
pub(crate) struct Recording {
    texts: Texts,
    channels: Table,
    channel_indices: Map<Chan, Index>,
    nodes: Table,
    node_indices: Map<ProcId, Index>,
    labels: Labels,
    configurations: Configurations,
    root: Index,
    moves: Table,
}

impl Recording {
    /// Records the first state. `folder` belongs to the tracer's store.
    pub(crate) fn new(tracer: &mut Tracer, folder: Folder, budget: &Budget) -> Result<Self, Limit> {
        let mut recording = Recording {
            texts: Texts::default(),
            channels: Table::default(),
            channel_indices: Map::default(),
            nodes: Table::default(),
            node_indices: Map::default(),
            labels: Labels::new(folder),
            configurations: Configurations::default(),
            root: ABSENT,
            moves: Table::default(),
        };
        recording.root = recording.process(tracer, tracer.state(), budget)?;
        if let Some(companion) = &tracer.companion {
            let Recording { configurations, texts, .. } = &mut recording;
            configurations.add(companion, companion.start, texts, budget)?;
        }
        Ok(recording)
    }

    /// Records the move that the tracer has just made.
    pub(crate) fn add(
        &mut self,
        tracer: &mut Tracer,
        Move { message, receiver, result, fired }: Move,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let message = message.map_or(Ok(ABSENT), |it| self.process(tracer, it.node, budget))?;
        let receiver = self.process(tracer, receiver.node, budget)?;
        let result = self.process(tracer, result, budget)?;
        let rule = fired.map_or(ABSENT, |fired| self.texts.add(&fired.rule.to_string()));
        let next = match (&tracer.companion, fired.and_then(|fired| fired.next)) {
            (Some(companion), Some(next)) => {
                self.configurations.add(companion, next, &mut self.texts, budget)?
            }
            _ => ABSENT,
        };
        self.moves.push(json!([message, receiver, result, rule, next]));
        Ok(())
    }

    pub(crate) fn write(
        &self,
        out: &mut dyn Write,
        tracer: &Tracer,
        Captions { title, source, ending, unfold }: Captions,
    ) -> io::Result<()> {
        let machine = tracer.companion.as_ref().map(|companion| {
            let renamings: Vec<String> = companion.renamings().collect();
            json!({ "name": companion.machine.spec().to_string(), "renamings": renamings })
        });
        let values = [
            ("title", title.into()),
            ("source", source.into()),
            ("machine", machine.into()),
            ("ending", ending.into()),
            ("unfold", unfold.into()),
            ("root", self.root.into()),
        ];
        let tables = [
            ("texts", &self.texts.table),
            ("channels", &self.channels),
            ("nodes", &self.nodes),
            ("labels", &self.labels.table),
            ("cells", &self.configurations.cells),
            ("configurations", &self.configurations.table),
            ("moves", &self.moves),
        ];
        page::write(out, &values, &tables)
    }

    /// Stores what is new of a process, children first.
    fn process(
        &mut self,
        tracer: &mut Tracer,
        root: ProcId,
        budget: &Budget,
    ) -> Result<Index, Limit> {
        let mut indices = std::mem::take(&mut self.node_indices);
        let index = walk_with::<_, _, Limit>(&mut indices, root, budget, |process, done| {
            let node = match tracer.store.node(process) {
                Node::Var(index) => json!(["v", index]),
                Node::Out(chan, payload) => {
                    let payload = done.get(payload)?;
                    json!(["o", self.channel(tracer, chan), payload])
                }
                Node::In(chan, body) => {
                    let body = done.get(body)?;
                    let name = tracer.store.binder_name(process);
                    let name = name.filter(|name| Dialect::Process.is_variable(name));
                    let name = name.map_or(ABSENT, |name| self.texts.add(name));
                    json!(["i", self.channel(tracer, chan), body, name])
                }
                Node::Par(parts) => {
                    let indices = done.all(parts.iter().map(|part| part.0))?;
                    // A count can pass what JavaScript's numbers hold exactly.
                    let copies = parts.iter().map(|part| part.1.to_string());
                    json!(["p", indices.into_iter().zip(copies).collect::<Vec<_>>()])
                }
            };
            Ok(self.nodes.push(node))
        });
        self.node_indices = indices;
        let index = index?;
        self.labels.add(&mut tracer.store, root, &self.node_indices, &mut self.texts, budget)?;
        Ok(index)
    }

    fn channel(&mut self, tracer: &Tracer, chan: Chan) -> Index {
        *self.channel_indices.entry(chan).or_insert_with(|| {
            let swatch = palette::channel(chan.index());
            let channel = json!({
                "name": tracer.store.chan_name(chan),
                "hidden": tracer.hidden.binary_search(&chan).is_ok(),
                "line": swatch.line,
                "fill": swatch.fill,
            });
            self.channels.push(channel)
        })
    }
}
