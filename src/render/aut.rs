//! State graphs in the Aldebaran format, which mCRL2 and CADP read.

use crate::analysis::explore::{Graph, Label};
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::process::{Chan, Node, ProcId, Store};
use std::fmt::Write as _;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};

/// The format has no comments, so a loop with this label marks each state that is not expanded.
/// Every visible label has a `!` or a `?`, so none is taken for this or for the silent one.
const CUT: &str = "cut";
/// A longer text is replaced by its digest.
const LONGEST_TEXT: usize = 120;

/// How an Aldebaran file spells the silent step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Silent {
    /// `tau`, for mCRL2.
    #[default]
    Tau,
    /// `i`, for CADP.
    I,
}

/// A graph with the text of its labels, ready to be written.
pub(crate) struct Aut<'a> {
    graph: &'a Graph,
    silent: &'static str,
    visible: Map<Label, String>,
}

impl<'a> Aut<'a> {
    pub(crate) fn new(
        store: &Store,
        graph: &'a Graph,
        silent: Silent,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (mut visible, mut taken, mut texts) = (Map::default(), Set::default(), Map::default());
        for (label, _) in graph.states().flat_map(|state| graph.edges(state)) {
            let mut text = match label {
                Label::Tau(_) => continue,
                _ if visible.contains_key(&label) => continue,
                Label::Input(chan) => format!("{}?0", name(store, chan)),
                Label::Output(chan, payload) => {
                    format!("{}!{}", name(store, chan), spell(store, payload, &mut texts, budget)?)
                }
            };
            // Only two digests that collide can make this loop run.
            while !taken.insert(text.clone()) {
                text.push('~');
            }
            visible.insert(label, text);
        }
        let silent = match silent {
            Silent::Tau => "tau",
            Silent::I => "i",
        };
        Ok(Aut { graph, silent, visible })
    }

    /// A limit comes back as an error that holds it.
    pub(crate) fn write(&self, out: impl Write, budget: &Budget) -> io::Result<()> {
        let (graph, mut out) = (self.graph, io::BufWriter::new(out));
        let marks = graph.states().filter(|&state| !graph.is_expanded(state)).count();
        writeln!(out, "des (0,{},{})", graph.transitions() + marks, graph.states().len())?;
        for state in graph.states() {
            let from = state.index();
            budget.spend(1 + graph.edges(state).len()).map_err(io::Error::other)?;
            for (label, target) in graph.edges(state) {
                let label = self.visible.get(&label).map_or(self.silent, String::as_str);
                writeln!(out, "({from},\"{label}\",{})", target.index())?;
            }
            if !graph.is_expanded(state) {
                writeln!(out, "({from},\"{CUT}\",{from})")?;
            }
        }
        out.flush()
    }
}

/// A channel's name with every other byte than a letter, a digit or `_` written as in a URL.
fn name(store: &Store, chan: Chan) -> String {
    let mut text = String::new();
    for byte in store.chan_name(chan).bytes() {
        match byte {
            b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' => text.push(byte.into()),
            _ => drop(write!(text, "%{byte:02X}")),
        }
    }
    shorten(text)
}

/// A text that depends on neither binder names nor ids, so that two files agree on their labels.
fn spell(
    store: &Store,
    payload: ProcId,
    texts: &mut Map<ProcId, String>,
    budget: &Budget,
) -> Result<String, Limit> {
    walk_with(texts, payload, budget, |process, done| {
        Ok(shorten(match store.node(process) {
            Node::Var(index) => format!("${index}"),
            Node::In(chan, body) => format!("{}.{}", name(store, chan), done.get(body)?),
            Node::Out(chan, payload) => format!("{}<{}>", name(store, chan), done.get(payload)?),
            Node::Par([]) => "0".to_owned(),
            Node::Par(parts) => {
                let mut all = done.all(parts.iter().map(|part| part.0))?;
                for (text, &(_, copies)) in all.iter_mut().zip(parts).filter(|(_, part)| part.1 > 1)
                {
                    *text = format!("{copies}*{text}");
                }
                all.sort_unstable();
                format!("{{{}}}", all.join("&"))
            }
        }))
    })
}

fn shorten(text: String) -> String {
    if text.len() <= LONGEST_TEXT {
        return text;
    }
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    format!("#{:016x}", hasher.finish())
}
