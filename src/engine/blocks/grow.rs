//! Making versions, and growing their trees where a run has come to need it.

use super::symbolic::{Ending, Path};
use super::{Block, BlockId, Blocks, FIRST_FIELD, INPUTS, Leaf, MISSING, MOST_GUARDS};
use super::{Mode, NEAR_VALUES, Program, Shape, Thread, rounded};
use crate::base::limits::Limit;
use crate::engine::code::{Compiler, Word};
use crate::engine::heap::CodeId;
use smallvec::SmallVec;

/// The codes tried in turn for a value whose guard saves a receiver from being allocated.
const MOST_ALTERNATIVES: u8 = 3;
/// The same, and the guards on a path, up to which a hot jump is replaced by a guard.
const MOST_GUESSES: u8 = 2;
const MOST_GUARDS_BEFORE_A_GUESS: usize = 8;
/// The tables of versions may have so many entries in all.
const MOST_TABLE_ENTRIES: usize = 1 << 22;
/// The words of the leaves may be so many times the most blocks.
const WORDS_PER_BLOCK: usize = 16;
/// The room for blocks grows by at most this factor.
const MOST_GROWTH: usize = 8;
const NEVER: u32 = u32::MAX;

/// How a block is reached. Its path is followed anew from this, so no symbolic state is kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    shape: Shape,
    /// The last guard that held.
    guard: BlockId,
    /// The guards that have failed since.
    failed: u8,
}

impl Blocks {
    /// Makes the version that the thread misses. False if there is no room for it.
    pub(in crate::engine) fn add_version(&mut self, thread: &Thread, compiler: &Compiler) -> bool {
        let Program { blocks, words, .. } = &self.program;
        if blocks.len().max(words.len() / WORDS_PER_BLOCK) >= self.most_blocks {
            // With no new code since the last time, it is one hot loop that does not fit.
            let codes = compiler.heap.layouts.len();
            let is_thrashing = std::mem::replace(&mut self.codes_when_full, codes) == codes;
            if is_thrashing && self.most_blocks < MOST_GROWTH * self.tuning.blocks {
                self.most_blocks *= 2;
            } else {
                self.forget();
            }
        }
        let (program, shape) = (&mut self.program, thread.shape);
        let code = compiler.heap.code(thread.values()[0]);
        program.versions.resize_with(self.shapes.bound(), Vec::new);
        let more = (code as usize + 1).saturating_sub(program.versions[shape.index()].len());
        if program.table_entries + more > MOST_TABLE_ENTRIES {
            return false;
        }
        program.table_entries += more;
        let origin = Origin { shape, guard: MISSING, failed: 0 };
        if program.blocks.is_empty() {
            program.stub(origin);
        }
        let root = program.stub(origin);
        program.guard(root, (INPUTS, FIRST_FIELD), code, compiler);
        let table = &mut program.versions[shape.index()];
        table.extend(std::iter::repeat_n(MISSING, more));
        table[code as usize] = root;
        true
    }

    /// Replaces a stub or a ripe jump, going by the values with which the thread came to it.
    pub(in crate::engine) fn grow(
        &mut self,
        block: BlockId,
        thread: &Thread,
        compiler: &mut Compiler,
    ) -> Result<(), Limit> {
        let Blocks { shapes, program, scratch, rules, tuning, most_blocks, .. } = self;
        if program.blocks.len() >= 2 * *most_blocks {
            self.forget();
            return Ok(());
        }
        let Origin { shape, failed, .. } = program.origins[block as usize];
        let (codes, is_ripe) = (program.assumed(block), program.heat[block as usize] > 0);
        let mode = if shape.mode() == Mode::Plain { Mode::Plain } else { Mode::Marking };
        let heat = std::mem::take(&mut program.heat[block as usize]);
        let subject = |path: &Path| path.subject_slot().filter(|_| codes.len() < MOST_GUARDS);
        scratch.reset();
        let path = Path::follow(scratch, compiler, *rules, (shapes.roles(shape), mode), &codes)?;
        let (steps, can_jump) = (path.steps as u16, path.can_jump());
        let may_guess = failed < MOST_GUESSES && codes.len() < MOST_GUARDS_BEFORE_A_GUESS;
        let is_needed = failed < MOST_ALTERNATIVES && (!can_jump || path.has_known_receiver());
        let subject = subject(&path);
        if let Some(subject) = subject.filter(|_| is_needed || (is_ripe && may_guess)) {
            let (code, first) = (path.code_at(thread.slots[subject as usize]), path.free_slot);
            if path.may_enter(code) {
                drop(path);
                program.guard(block, (subject, first), code, compiler);
                return Ok(());
            }
        }
        if let Block::Jump { ripe, .. } = &mut program.blocks[block as usize] {
            (*ripe, program.heat[block as usize]) = (NEVER, heat.min(tuning.ripe));
            return Ok(());
        }
        let ending = path.end();
        let leaf = program.leaf(&ending, steps);
        let shape = can_jump.then(|| shapes.intern(&ending.roles[1..], mode)).flatten();
        program.blocks[block as usize] = match shape {
            Some(shape) if subject.is_some() && may_guess => {
                // The larger the program, the more a guess must earn.
                let ripe = tuning.ripe * (1 + program.blocks.len() as u32 / 1024);
                Block::Jump { leaf, shape, ripe }
            }
            Some(shape) => Block::Jump { leaf, shape, ripe: NEVER },
            None => {
                let roles = program.exit_roles.len() as u32;
                program.exit_roles.extend(ending.roles);
                Block::Exit { leaf, roles }
            }
        };
        Ok(())
    }
}

impl Program {
    fn stub(&mut self, origin: Origin) -> BlockId {
        self.blocks.push(Block::Stub);
        self.heat.push(0);
        self.origins.push(origin);
        self.blocks.len() as BlockId - 1
    }

    fn guard(&mut self, at: BlockId, (subject, first): (u32, u32), code: CodeId, by: &Compiler) {
        let origin = self.origins[at as usize];
        let then = self.stub(Origin { guard: at, failed: 0, ..origin });
        let otherwise = match origin.guard {
            MISSING => MISSING,
            _ => self.stub(Origin { failed: origin.failed + 1, ..origin }),
        };
        let (subject, first) = (subject as u16, first as u16);
        let fields = by.heap.layouts[code as usize].pointers.into();
        self.blocks[at as usize] = Block::Guard { subject, first, fields, code, then, otherwise };
    }

    /// The codes of the guards that hold on the way to a block.
    fn assumed(&self, block: BlockId) -> SmallVec<[CodeId; MOST_GUARDS]> {
        let (mut codes, mut guard) = (SmallVec::new(), self.origins[block as usize].guard);
        while let Block::Guard { code, .. } = self.blocks[guard as usize] {
            codes.push(code);
            guard = self.origins[guard as usize].guard;
        }
        codes.reverse();
        codes
    }

    /// Pads both lists, for the interpreter reads them in groups.
    fn leaf(&mut self, Ending { words, values, .. }: &Ending, steps: u16) -> Leaf {
        let start = self.words.len();
        self.words.extend(words);
        self.words.resize(start + rounded(words.len()), Word::constant(0));
        self.words.extend(values);
        let padding = NEAR_VALUES.saturating_sub(values.len());
        self.words.extend(std::iter::repeat_n(Word::constant(0), padding));
        Leaf { start: start as u32, size: words.len() as u16, steps, values: values.len() as u16 }
    }
}
