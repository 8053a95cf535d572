//! The order in which components are shown, and the choice that some of them may form.

use super::Folder;
use crate::process::{Chan, Node, Part, ProcId, Store};

/// More components than this stay as they are stored, so that printing need not see them all.
const MOST_ARRANGED: usize = 64;

pub(super) struct Arrangement {
    /// The branches of `P + Q + R`, or none.
    pub(super) branches: Vec<ProcId>,
    pub(super) others: Vec<Part>,
}

impl Folder {
    pub(super) fn arrange(&self, store: &Store, process: ProcId) -> Option<Arrangement> {
        let Node::Par(parts @ [_, ..]) = store.node(process) else { return None };
        if !self.uses_names || parts.len() > MOST_ARRANGED {
            return None;
        }
        let place = |part| match store.node(part) {
            Node::In(chan, _) => (false, Some(chan)),
            Node::Out(chan, _) => (true, Some(chan)),
            _ => (false, None),
        };
        let (mut others, mut branches) = (parts.to_vec(), Vec::new());
        if let Some(chan) = store.find_chan("ch")
            && let Some(found) = choice(store, process, chan)
        {
            others.retain(|part| place(part.0).1 != Some(chan));
            branches = found;
        }
        // A machine's term comes first, and its messages keep their places from step to step.
        if self.encoding.is_some() {
            others.sort_by_key(|part| place(part.0));
        }
        Some(Arrangement { branches, others })
    }
}

/// The branches, if all that stands on `chan` is one choice: n messages, and one receiver that
/// takes n and runs the first.
fn choice(store: &Store, process: ProcId, chan: Chan) -> Option<Vec<ProcId>> {
    let (mut branches, mut chooser) = (Vec::new(), None);
    for (part, copies) in store.parts(process) {
        match store.node(part) {
            Node::In(on, _) | Node::Out(on, _) if on != chan => {}
            Node::Out(_, branch) if copies <= MOST_ARRANGED as u64 => {
                branches.extend((0..copies).map(|_| branch));
            }
            Node::In(..) if copies == 1 && chooser.is_none() => chooser = Some(part),
            Node::Var(_) => {}
            _ => return None,
        }
    }
    let end = branches.iter().try_fold(chooser?, |rest, _| match store.node(rest) {
        Node::In(on, body) if on == chan => Some(body),
        _ => None,
    })?;
    let runs_first = branches.len() > 1 && store.node(end) == Node::Var(branches.len() as u32 - 1);
    runs_first.then_some(branches)
}
