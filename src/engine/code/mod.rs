//! Closure code: a node of the store, what it captures, and what running it puts into the soup.

mod captures;
pub(super) mod environment;
mod template;

pub(super) use captures::{CaptureTable, Captures};
pub(super) use template::{Emission, Template, Word, slot};

use super::heap::{CodeId, Heap, Layout, Value};
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, Node, ProcId, Store};

/// The size of a thunk is at least this, so that a memo fits in its place.
pub(super) const MEMO_SIZE: u8 = 3;

/// How a value stands in the soup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Role {
    /// As the process that it is, not yet taken apart.
    Run,
    /// As the payload of a message.
    Send(Chan),
    /// As a process that is known to be one input.
    Receive(Chan),
}

impl Role {
    pub(super) fn barb(self) -> Option<Barb> {
        match self {
            Role::Run => None,
            Role::Send(chan) => Some(Barb::Output(chan)),
            Role::Receive(chan) => Some(Barb::Input(chan)),
        }
    }
}

/// What sharing does with a closure. To all else, each is just its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// An input that may be overwritten with what it leaves.
    Thunk,
    /// Wraps a payload, to tell when that is first run.
    Mark,
    /// An overwritten thunk. It holds what was left, which has this shape, and the steps it took.
    Memo(u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Code {
    pub(super) node: ProcId,
    pub(super) captures: Captures,
    /// The channel, if the node is one input.
    pub(super) receives: Option<Chan>,
    pub(super) kind: Kind,
    /// The one closure of this code, if it captures nothing.
    pub(super) constant: Option<Value>,
    /// Made when the code is first run.
    pub(super) template: Template,
}

pub(super) struct Codes {
    codes: Vec<Code>,
    by_node: Map<ProcId, CodeId>,
    pub(super) captures: CaptureTable,
    /// The channels whose inputs may be thunks.
    pub(super) linear: Set<Chan>,
    words: Vec<Word>,
    emissions: Vec<Emission>,
    lookups: Vec<u32>,
}

impl std::ops::Index<CodeId> for Codes {
    type Output = Code;

    #[inline]
    fn index(&self, code: CodeId) -> &Code {
        &self.codes[code as usize]
    }
}

/// All that making code touches.
pub(super) struct Compiler<'a> {
    pub(super) codes: &'a mut Codes,
    pub(super) heap: &'a mut Heap,
    pub(super) store: &'a mut Store,
    pub(super) budget: &'a Budget,
}

impl Codes {
    /// Makes the first two codes of an empty heap: those of `0` and of an environment's cell.
    pub(super) fn new(heap: &mut Heap, flat_captures: usize) -> Self {
        heap.layouts.extend([Layout { size: 1, pointers: 0 }, environment::LAYOUT]);
        let nil = Code {
            node: ProcId::NIL,
            captures: Captures::NONE,
            receives: None,
            kind: Kind::Plain,
            constant: heap.constant(0),
            template: Template::UNMADE,
        };
        Codes {
            codes: vec![nil, Code { constant: None, ..nil }],
            by_node: Map::from_iter([(ProcId::NIL, 0)]),
            captures: CaptureTable::new(flat_captures),
            linear: Set::default(),
            words: Vec::new(),
            emissions: Vec::new(),
            lookups: Vec::new(),
        }
    }

    /// The value of a loose index of a closure's node.
    pub(super) fn variable(&self, heap: &Heap, closure: Value, index: u32) -> Value {
        match self.captures.indices(self[heap.code(closure)].captures) {
            Some(indices) => heap.field(closure, indices.partition_point(|&other| other < index)),
            None => environment::look_up(heap, heap.field(closure, 0), index),
        }
    }
}

impl Compiler<'_> {
    pub(super) fn code(&mut self, node: ProcId) -> Result<CodeId, Limit> {
        if let Some(&code) = self.codes.by_node.get(&node) {
            return Ok(code);
        }
        let kind =
            if is_thunk(self.store, node, &self.codes.linear) { Kind::Thunk } else { Kind::Plain };
        let code = self.new_code(node, kind)?;
        self.codes.by_node.insert(node, code);
        Ok(code)
    }

    /// A code that is distinct from all others, even those of the same node.
    pub(super) fn new_code(&mut self, node: ProcId, kind: Kind) -> Result<CodeId, Limit> {
        let captures = self.codes.captures.of(self.store, node, self.budget)?;
        let (id, pointers) = (self.codes.codes.len() as CodeId, captures.fields());
        let least = if matches!(kind, Kind::Thunk | Kind::Memo(_)) { MEMO_SIZE } else { 1 };
        let size = least.max(1 + pointers);
        self.heap.layouts.push(Layout { size, pointers });
        let constant = if size == 1 { self.heap.constant(id) } else { None };
        let receives =
            if let Node::In(chan, _) = self.store.node(node) { Some(chan) } else { None };
        self.codes.codes.push(Code {
            node,
            captures,
            receives,
            kind,
            constant,
            template: Template::UNMADE,
        });
        Ok(id)
    }

    /// The code of a tuple whose fields stand side by side in these roles.
    pub(super) fn tuple(&mut self, roles: &[Role]) -> Result<CodeId, Limit> {
        let part = |(role, index): (&Role, u32)| {
            let field = self.store.var(index);
            if let Role::Send(chan) = *role { self.store.output(chan, field) } else { field }
        };
        let parts: Vec<ProcId> = roles.iter().zip(0..).map(part).collect();
        let node = self.store.par(parts)?;
        self.code(node)
    }
}

/// Whether a process is an input on a linear channel that has work to do before it runs its payload.
pub(super) fn is_thunk(store: &Store, node: ProcId, linear: &Set<Chan>) -> bool {
    let Node::In(chan, body) = store.node(node) else { return false };
    linear.contains(&chan) && store.parts(body).all(|part| store.node(part.0) != Node::Var(0))
}
