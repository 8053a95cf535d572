//! Specialised code. A *version* is a closure's code run against one shape of what is in flight.
//!
//! A version is a tree that grows as it is used. Its inner nodes are guards, which only read. Its
//! leaves count steps, allocate and jump. So nothing has changed until a leaf is taken, and whatever
//! gets in the way (fuel, a full nursery, a missing branch) leaves the thread at the version's start.

mod grow;
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
mod native;
#[cfg(not(all(feature = "jit", target_arch = "x86_64")))]
#[path = "no_native.rs"]
mod native;
mod portable;
mod shape;
mod symbolic;

pub(super) use shape::{Mode, Shape, Shapes};

use super::code::{Role, Word, slot};
use super::heap::{CodeId, Heap, Value};
use super::tuning::Tuning;
use crate::process::{Barb, Chan};
use bumpalo::Bump;
use native::Native;
use shape::MOST_ITEMS;

/// The slot of the value that a thread runs. What it has in flight follows.
const INPUTS: u32 = slot::ARGUMENT;
/// The first of the slots that guards fill.
const FIRST_FIELD: u32 = INPUTS + 1 + MOST_ITEMS as u32;
/// The most guards on a path, with the first, which only unpacks.
const MOST_GUARDS: usize = 16;
const SLOTS: usize = FIRST_FIELD as usize + MOST_GUARDS * rounded(u8::MAX as usize);
/// A jump moves at least so many values, which spares most jumps a loop.
const NEAR_VALUES: usize = 3;
/// The interpreted jumps that cost about as much as compiling one block.
const JUMPS_PER_BLOCK: u64 = 15;

/// Words are copied in fours.
const fn rounded(words: usize) -> usize {
    words.next_multiple_of(4)
}

type BlockId = u32;
/// The block that a table has where it has no version.
const MISSING: BlockId = 0;

#[derive(Clone, Copy, Debug)]
enum Block {
    /// Not reached yet.
    Stub,
    /// If the value in `subject` has this code, copies its fields to the slots from `first`.
    Guard { subject: u16, first: u16, fields: u16, code: CodeId, then: BlockId, otherwise: BlockId },
    /// Goes on at the version for its first value and `shape`. It has run often enough to be
    /// specialised further when its heat reaches `ripe`.
    Jump { leaf: Leaf, shape: Shape, ripe: u32 },
    /// Hands its values, whose roles start at this index, to the general path.
    Exit { leaf: Leaf, roles: u32 },
}

/// `size` words to allocate stand from `start`, and after them, rounded, `values` words.
#[derive(Clone, Copy, Debug)]
struct Leaf {
    start: u32,
    size: u16,
    steps: u16,
    values: u16,
}

impl Leaf {
    fn words(self, pool: &[Word]) -> &[Word] {
        &pool[self.start as usize..][..self.size.into()]
    }

    fn values(self, pool: &[Word]) -> &[Word] {
        &pool[self.start as usize + rounded(self.size.into())..][..self.values.into()]
    }
}

/// What specialised code must leave to the general path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rules {
    pub(super) held: Option<Chan>,
    pub(super) watched: Option<Barb>,
}

/// One thread of control: a value to run, and the few messages and receivers that go with it.
pub(super) struct Thread {
    slots: Box<[u32; SLOTS]>,
    pub(super) shape: Shape,
    /// The steps that it may still take.
    pub(super) fuel: u64,
}

impl Default for Thread {
    fn default() -> Self {
        Thread { slots: Box::new([0; SLOTS]), shape: Shape::default(), fuel: 0 }
    }
}

impl Thread {
    /// The value to run, and then one for each role of the shape. The rest mean nothing.
    #[inline]
    pub(super) fn values(&self) -> &[Value] {
        &self.slots[INPUTS as usize..FIRST_FIELD as usize]
    }

    #[inline]
    pub(super) fn values_mut(&mut self) -> &mut [Value] {
        &mut self.slots[INPUTS as usize..FIRST_FIELD as usize]
    }
}

/// Why a thread stands at the start of a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// There is no such version.
    Missing,
    /// It came to a stub, or to a jump that is ripe.
    Grow(BlockId),
    Exit(BlockId),
    NurseryFull,
    /// The next leaf takes more steps than are left.
    Fuel,
    /// It has made the jumps that it was given.
    Paused,
}

#[derive(Default)]
struct Program {
    blocks: Vec<Block>,
    /// By block: how often it has run.
    heat: Vec<u32>,
    origins: Vec<grow::Origin>,
    words: Vec<Word>,
    exit_roles: Vec<Role>,
    /// By shape and then by code: the first block of the version.
    versions: Vec<Vec<BlockId>>,
    table_entries: usize,
}

pub(super) struct Blocks {
    pub(super) shapes: Shapes,
    program: Program,
    rules: Rules,
    scratch: Bump,
    native: Option<Native>,
    may_compile: bool,
    /// The jumps interpreted since machine code was last made.
    interpreted: u64,
    most_blocks: usize,
    /// The number of codes when the blocks were last too many.
    codes_when_full: usize,
    tuning: Tuning,
}

impl Blocks {
    pub(super) fn new(tuning: Tuning, may_compile: bool) -> Self {
        Blocks {
            shapes: Shapes::default(),
            program: Program::default(),
            rules: Rules::default(),
            scratch: Bump::new(),
            native: None,
            may_compile,
            interpreted: 0,
            most_blocks: tuning.blocks,
            codes_when_full: 0,
            tuning,
        }
    }

    pub(super) fn rules(&self) -> Rules {
        self.rules
    }

    pub(super) fn set_rules(&mut self, rules: Rules) {
        if std::mem::replace(&mut self.rules, rules) != rules {
            self.forget();
        }
    }

    /// Steps get slower as the blocks outgrow the caches. See [`super::Engine::effort`].
    pub(super) fn effort_per_step(&self) -> u64 {
        (1 + self.program.blocks.len() as u64 / 2048).min(128)
    }

    /// Drops every version. The shapes stay.
    pub(super) fn forget(&mut self) {
        (self.program, self.native, self.interpreted) = (Program::default(), None, 0);
    }

    /// Runs versions for as long as they need no help. Never gives [`Stop::Paused`].
    #[inline]
    pub(super) fn run(&mut self, thread: &mut Thread, heap: &mut Heap) -> Stop {
        loop {
            let blocks = self.program.blocks.len() as u64;
            let due = self.tuning.warm_up + JUMPS_PER_BLOCK.min(self.tuning.warm_up) * blocks;
            let given = match &self.native {
                Some(native) => {
                    native.run(thread, heap, &mut self.program.heat);
                    1
                }
                None if self.may_compile => 1 + due.saturating_sub(self.interpreted),
                None => u64::MAX,
            };
            let mut jumps = given;
            let stop = portable::run(&mut self.program, thread, heap, &mut jumps);
            self.interpreted += given - jumps;
            if stop != Stop::Paused {
                return stop;
            }
            if self.interpreted > due {
                self.native = Native::compile(&self.program, &self.shapes);
                (self.may_compile, self.interpreted) = (self.native.is_some(), 0);
            }
        }
    }

    /// Takes the leaf of a [`Stop::Exit`], and gives what was in flight to `give`.
    pub(super) fn exit(
        &self,
        block: BlockId,
        thread: &mut Thread,
        heap: &mut Heap,
        mut give: impl FnMut(Role, Value),
    ) {
        let Program { blocks, words, exit_roles, .. } = &self.program;
        let Block::Exit { leaf, roles } = blocks[block as usize] else { return };
        thread.slots[slot::TOP as usize] = heap.top as u32;
        heap.write(leaf.words(words).iter().map(|word| word.get(&thread.slots[..])));
        thread.fuel -= u64::from(leaf.steps);
        for (value, &role) in leaf.values(words).iter().zip(&exit_roles[roles as usize..]) {
            give(role, value.get(&thread.slots[..]));
        }
    }
}
