//! Templates: the objects that running a code allocates, and what it then emits.
//!
//! The general path fills them in and the specialiser runs them symbolically, so both build the
//! same values.

use super::{Captures, Codes, Compiler, MEMO_SIZE, Role, environment};
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::engine::heap::CodeId;
use crate::process::{Node, ProcId};
use smallvec::SmallVec;

/// A payload of up to so many parts is a tuple, so that all payloads of its form share one code.
const MOST_TUPLE_FIELDS: usize = 4;

/// The places in a frame.
pub(in crate::engine) mod slot {
    /// Holds 0.
    pub(in crate::engine) const ZERO: u32 = 0;
    /// Holds the place of the first new object.
    pub(in crate::engine) const TOP: u32 = 1;
    /// Holds the payload that was received.
    pub(in crate::engine) const ARGUMENT: u32 = 2;
    /// The first of the captures; or the environment, and then what was looked up in it.
    pub(in crate::engine) const CAPTURES: u32 = 3;
}

/// The content of a slot plus a number. So a constant, a variable and a new object are all computed
/// alike, with no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine) struct Word {
    pub(in crate::engine) slot: u32,
    pub(in crate::engine) plus: u32,
}

impl Word {
    pub(in crate::engine) const fn constant(plus: u32) -> Word {
        Word { slot: slot::ZERO, plus }
    }

    pub(in crate::engine) const fn of(slot: u32) -> Word {
        Word { slot, plus: 0 }
    }

    pub(in crate::engine) const fn new_object(offset: usize) -> Word {
        Word { slot: slot::TOP, plus: offset as u32 }
    }

    #[inline]
    pub(in crate::engine) fn get(self, frame: &[u32]) -> u32 {
        frame[self.slot as usize] + self.plus
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Emission {
    pub(in crate::engine) role: Role,
    pub(in crate::engine) value: Word,
    pub(in crate::engine) copies: u64,
}

#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    len: u32,
}

impl Span {
    const NONE: Span = Span { start: u32::MAX, len: 0 };

    fn append<T>(pool: &mut Vec<T>, items: Vec<T>) -> Result<Span, Limit> {
        let end = u32::try_from(pool.len() + items.len()).map_err(|_| Limit::Memory)?;
        let span = Span { start: end - items.len() as u32, len: items.len() as u32 };
        pool.extend(items);
        Ok(span)
    }

    #[inline]
    fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.start as usize..][..self.len as usize]
    }
}

/// For an input, what its body does; for any other process, what it does.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Template {
    words: Span,
    emissions: Span,
    /// Starts at `u32::MAX` unless it works in a linked environment.
    lookups: Span,
}

impl Template {
    /// Stands in until a code is first run. No heap has room for it, so one test finds both.
    pub(super) const UNMADE: Template = Template {
        words: Span { start: 0, len: u32::MAX },
        emissions: Span::NONE,
        lookups: Span::NONE,
    };

    /// The new objects, one after the other. Each points only to those before it.
    #[inline]
    pub(in crate::engine) fn words<'a>(&self, codes: &'a Codes) -> &'a [Word] {
        self.words.of(&codes.words)
    }

    #[inline]
    pub(in crate::engine) fn emissions<'a>(&self, codes: &'a Codes) -> &'a [Emission] {
        self.emissions.of(&codes.emissions)
    }

    /// The number of its emissions.
    #[inline]
    pub(in crate::engine) fn width(&self) -> usize {
        self.emissions.len as usize
    }

    #[inline]
    pub(in crate::engine) fn is_linked(&self) -> bool {
        self.lookups.start != Span::NONE.start
    }

    /// The indices that a linked template needs from its environment.
    pub(in crate::engine) fn lookups<'a>(&self, codes: &'a Codes) -> &'a [u32] {
        self.lookups.of(&codes.lookups)
    }

    /// The most words that it allocates, and those of a closed payload that it may be fed.
    #[inline]
    pub(in crate::engine) fn size(&self) -> usize {
        (self.words.len as usize).saturating_add((environment::LAYOUT.size + MEMO_SIZE).into())
    }
}

/// Where the variables of the body are.
enum Scope {
    Flat { binds: bool, captured: Vec<u32> },
    Linked { slots: Map<u32, u32>, lookups: Vec<u32> },
}

impl Scope {
    fn variable(&mut self, index: u32) -> Word {
        Word::of(match self {
            Scope::Flat { binds: true, .. } if index == 0 => slot::ARGUMENT,
            Scope::Flat { binds, captured } => {
                let outer = index - u32::from(*binds);
                slot::CAPTURES + captured.partition_point(|&other| other < outer) as u32
            }
            Scope::Linked { slots, lookups } => *slots.entry(index).or_insert_with(|| {
                lookups.push(index);
                slot::CAPTURES + lookups.len() as u32
            }),
        })
    }
}

struct Draft {
    scope: Scope,
    words: Vec<Word>,
}

impl Compiler<'_> {
    pub(in crate::engine) fn template(&mut self, id: CodeId) -> Result<Template, Limit> {
        let code = self.codes[id];
        if code.template.words.len != Template::UNMADE.words.len {
            return Ok(code.template);
        }
        let body =
            if let Node::In(_, body) = self.store.node(code.node) { body } else { code.node };
        let is_linked = self.codes.captures.of(self.store, body, self.budget)? == Captures::Linked;
        let scope = match self.codes.captures.indices(code.captures) {
            Some(captured) if !is_linked => {
                Scope::Flat { binds: code.receives.is_some(), captured: captured.to_vec() }
            }
            _ => Scope::Linked { slots: Map::default(), lookups: Vec::new() },
        };
        let (mut draft, mut emissions) = (Draft { scope, words: Vec::new() }, Vec::new());
        for (part, copies) in self.store.parts(body).collect::<SmallVec<[_; 8]>>() {
            self.budget.tick()?;
            let (role, node) = self.split(part);
            emissions.push(Emission { role, value: self.payload(&mut draft, node)?, copies });
        }
        let lookups = match draft.scope {
            Scope::Flat { .. } => Span::NONE,
            Scope::Linked { lookups, .. } => Span::append(&mut self.codes.lookups, lookups)?,
        };
        let words = Span::append(&mut self.codes.words, draft.words)?;
        let emissions = Span::append(&mut self.codes.emissions, emissions)?;
        self.codes.codes[id as usize].template = Template { words, emissions, lookups };
        Ok(self.codes[id].template)
    }

    /// The role of a part, and the process whose value plays it.
    fn split(&self, part: ProcId) -> (Role, ProcId) {
        match self.store.node(part) {
            Node::Out(chan, payload) => (Role::Send(chan), payload),
            Node::In(chan, _) => (Role::Receive(chan), part),
            _ => (Role::Run, part),
        }
    }

    fn payload(&mut self, draft: &mut Draft, node: ProcId) -> Result<Word, Limit> {
        let is_tuple = match self.store.node(node) {
            Node::Out(..) => true,
            Node::Par(parts) => parts.len() <= MOST_TUPLE_FIELDS && parts.iter().all(|p| p.1 == 1),
            _ => false,
        };
        let width = self.store.parts(node).count();
        if !is_tuple || self.store.loose(node) == 0 || width > self.codes.captures.most() {
            return self.closure(draft, node);
        }
        let mut parts: Vec<_> = self.store.parts(node).map(|part| self.split(part.0)).collect();
        for part in parts.iter_mut().filter(|part| matches!(part.0, Role::Receive(_))) {
            part.0 = Role::Run;
        }
        parts.sort();
        let fields = parts.iter().map(|part| self.closure(draft, part.1));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        let code = self.tuple(&parts.iter().map(|part| part.0).collect::<Vec<_>>())?;
        Ok(self.object(draft, code, fields))
    }

    fn closure(&mut self, draft: &mut Draft, node: ProcId) -> Result<Word, Limit> {
        if let Node::Var(index) = self.store.node(node) {
            return Ok(draft.scope.variable(index));
        }
        let id = self.code(node)?;
        let code = self.codes[id];
        let fields = match (code.constant, self.codes.captures.indices(code.captures)) {
            (Some(constant), _) => return Ok(Word::constant(constant)),
            (_, Some(indices)) => {
                indices.iter().map(|&index| draft.scope.variable(index)).collect()
            }
            (_, None) => vec![Word::of(slot::CAPTURES)],
        };
        Ok(self.object(draft, id, fields))
    }

    fn object(&self, draft: &mut Draft, code: CodeId, fields: Vec<Word>) -> Word {
        let at = draft.words.len();
        draft.words.push(Word::constant(code));
        draft.words.extend(fields);
        let size = self.heap.layouts[code as usize].size;
        draft.words.resize(at + usize::from(size), Word::constant(0));
        Word::new_object(at)
    }
}
