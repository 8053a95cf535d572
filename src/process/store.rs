//! Hash-consed processes: equal ids mean equal up to renaming and the monoid laws of `|`.

use crate::base::hash::Map;
use crate::base::intern::Index;
use crate::base::limits::Limit;
use crate::base::names::{Names, Symbol, next_id};
use smallvec::SmallVec;

/// A process in a [`Store`]. Its children have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProcId(u32);

impl ProcId {
    pub(crate) const NIL: ProcId = ProcId(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A channel of a [`Store`]. Channels count from 0 in order of first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Chan(Symbol);

impl Chan {
    /// The channel that has this index.
    pub(crate) fn at(index: usize) -> Self {
        Chan(Symbol::at(index))
    }

    pub(crate) fn index(self) -> usize {
        self.0.index()
    }
}

/// A component of a parallel composition, and its number of copies.
pub(crate) type Part = (ProcId, u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node<'a> {
    /// A de Bruijn index, from 0.
    Var(u32),
    /// An input, which binds index 0 in its body.
    In(Chan, ProcId),
    Out(Chan, ProcId),
    /// Sorted by id, with no `Par` among them and never one copy of one part. Empty, it is `0`.
    Par(&'a [Part]),
}

#[derive(Clone, Copy, Debug)]
enum Packed {
    Var(u32),
    In(Chan, ProcId),
    Out(Chan, ProcId),
    Par { start: u32, len: u32 },
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    node: Packed,
    loose: u32,
    size: u32,
    binder: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub(crate) struct Store {
    entries: Vec<Entry>,
    parts: Vec<Part>,
    index: Index,
    channels: Names,
    hints: Names,
    definitions: Map<ProcId, Symbol>,
}

impl Default for Store {
    fn default() -> Self {
        let mut store = Store {
            entries: Vec::new(),
            parts: Vec::new(),
            index: Index::default(),
            channels: Names::default(),
            hints: Names::default(),
            definitions: Map::default(),
        };
        store.intern(Node::Par(&[]));
        store
    }
}

impl Store {
    pub(crate) fn var(&mut self, index: u32) -> ProcId {
        self.intern(Node::Var(index))
    }

    pub(crate) fn input(&mut self, chan: Chan, body: ProcId) -> ProcId {
        self.intern(Node::In(chan, body))
    }

    /// An input that takes the name of its variable from the input `model`.
    pub(crate) fn input_like(&mut self, model: ProcId, chan: Chan, body: ProcId) -> ProcId {
        let (input, name) = (self.input(chan, body), self.entries[model.index()].binder);
        let binder = &mut self.entries[input.index()].binder;
        *binder = binder.or(name);
        input
    }

    pub(crate) fn output(&mut self, chan: Chan, payload: ProcId) -> ProcId {
        self.intern(Node::Out(chan, payload))
    }

    /// One copy of each process, in parallel.
    pub(crate) fn par(&mut self, all: impl IntoIterator<Item = ProcId>) -> Result<ProcId, Limit> {
        self.multiset(all.into_iter().map(|process| (process, 1)))
    }

    /// So many copies of each process, in parallel. Fails if a count passes 2^64 - 1.
    pub(crate) fn multiset(
        &mut self,
        all: impl IntoIterator<Item = Part>,
    ) -> Result<ProcId, Limit> {
        let mut flat = SmallVec::<[Part; 8]>::new();
        for (process, copies) in all.into_iter().filter(|part| part.1 > 0) {
            for (part, count) in self.parts(process) {
                flat.push((part, count.checked_mul(copies).ok_or(Limit::Memory)?));
            }
        }
        flat.sort_by_key(|part| part.0);
        let mut overflowed = false;
        flat.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                let (sum, carry) = kept.1.overflowing_add(next.1);
                (kept.1, overflowed) = (sum, overflowed | carry);
            }
            next.0 == kept.0
        });
        match flat[..] {
            _ if overflowed => Err(Limit::Memory),
            [(only, 1)] => Ok(only),
            _ => Ok(self.intern(Node::Par(&flat))),
        }
    }

    #[inline]
    pub(crate) fn node(&self, process: ProcId) -> Node<'_> {
        match self.entries[process.index()].node {
            Packed::Var(index) => Node::Var(index),
            Packed::In(chan, body) => Node::In(chan, body),
            Packed::Out(chan, payload) => Node::Out(chan, payload),
            Packed::Par { start, len } => Node::Par(&self.parts[start as usize..][..len as usize]),
        }
    }

    /// The inputs, outputs and variables that stand in parallel in a process.
    #[inline]
    pub(crate) fn parts(&self, process: ProcId) -> impl DoubleEndedIterator<Item = Part> + Clone {
        let (many, one) = match self.node(process) {
            Node::Par(parts) => (parts, None),
            _ => (&[][..], Some((process, 1))),
        };
        many.iter().copied().chain(one)
    }

    /// One more than the highest loose index, so 0 for a closed process.
    #[inline]
    pub(crate) fn loose(&self, process: ProcId) -> u32 {
        self.entries[process.index()].loose
    }

    /// The number of nodes as a tree, or `u32::MAX` if that is more.
    pub(crate) fn size(&self, process: ProcId) -> u32 {
        self.entries[process.index()].size
    }

    /// The number of distinct processes.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The memory that the nodes take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.parts[..]) + self.index.bytes()
    }

    pub(crate) fn chan(&mut self, name: &str) -> Chan {
        Chan(self.channels.intern(name))
    }

    pub(crate) fn find_chan(&self, name: &str) -> Option<Chan> {
        self.channels.find(name).map(Chan)
    }

    pub(crate) fn chan_name(&self, chan: Chan) -> &str {
        self.channels.text(chan.0)
    }

    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn chan_count(&self) -> usize {
        self.channels.len()
    }

    /// Suggests a name for the variable of an input. The first suggestion wins.
    pub(crate) fn name_binder(&mut self, input: ProcId, name: &str) {
        self.entries[input.index()].binder.get_or_insert_with(|| self.hints.intern(name));
    }

    pub(crate) fn forget_binder_name(&mut self, input: ProcId) {
        self.entries[input.index()].binder = None;
    }

    pub(crate) fn binder_name(&self, input: ProcId) -> Option<&str> {
        self.entries[input.index()].binder.map(|name| self.hints.text(name))
    }

    /// Records that a definition stands for a closed process. The first name wins.
    pub(crate) fn name_definition(&mut self, process: ProcId, name: &str) {
        self.definitions.entry(process).or_insert_with(|| self.hints.intern(name));
    }

    #[cfg(feature = "cli")]
    pub(crate) fn forget_definition_names(&mut self) {
        self.definitions.clear();
    }

    pub(crate) fn definition_name(&self, process: ProcId) -> Option<&str> {
        self.definitions.get(&process).map(|&name| self.hints.text(name))
    }

    fn intern(&mut self, node: Node<'_>) -> ProcId {
        let newest = match node {
            Node::Var(_) => None,
            Node::In(_, child) | Node::Out(_, child) => Some(child.0),
            Node::Par(parts) => parts.last().map(|part| part.0.0),
        };
        let vacancy = match self.index.find(node, newest, |id| self.node(ProcId(id))) {
            Ok(id) => return ProcId(id),
            Err(vacancy) => vacancy,
        };
        let above = |child| self.size(child).saturating_add(1);
        let (node, loose, size) = match node {
            Node::Var(index) => (Packed::Var(index), index.saturating_add(1), 1),
            Node::In(chan, p) => (Packed::In(chan, p), self.loose(p).saturating_sub(1), above(p)),
            Node::Out(chan, p) => (Packed::Out(chan, p), self.loose(p), above(p)),
            Node::Par(parts) => {
                let loose = parts.iter().map(|part| self.loose(part.0)).max().unwrap_or(0);
                let sizes = parts.iter().map(|&(p, n)| n.saturating_mul(self.size(p).into()));
                let size = u32::try_from(sizes.fold(1, u64::saturating_add)).unwrap_or(u32::MAX);
                let (start, len) = (next_id(self.parts.len()), next_id(parts.len()));
                self.parts.extend_from_slice(parts);
                (Packed::Par { start, len }, loose, size)
            }
        };
        self.entries.push(Entry { node, loose, size, binder: None });
        ProcId(self.index.insert(vacancy))
    }
}
