//! From blocks to x86-64.
//!
//! `r15` is the heap, `r14` its top and `r13` the fuel; `rax` and `rcx` are scratch. A thread's
//! values, and after them the objects that its guards have tested, live in the other registers, or
//! else on the stack. A field is loaded only where it is used.

#![allow(clippy::useless_conversion)] // `dynasm!` converts every register that is chosen at run time.

use super::{Context, Native};
use crate::engine::blocks::{Block, BlockId, FIRST_FIELD, INPUTS, Leaf, MISSING, MOST_GUARDS};
use crate::engine::blocks::{MOST_ITEMS, Program, Shape, Shapes};
use crate::engine::code::{Word, slot};
use dynasmrt::mmap::MutableBuffer;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};
use std::mem::offset_of;
use typed_arena::Arena;

const RAX: u8 = 0;
const RCX: u8 = 1;
const HOMES: [u8; 10] = [3, 5, 2, 6, 7, 8, 9, 10, 11, 12];
/// A jump is compiled if it has run so often.
const HOT: u32 = 2;

/// The stack frame: four words of the context, values that wait for their register, and homes.
const CONTEXT: i32 = 0;
const LIMIT: i32 = 8;
const HEAT: i32 = 16;
const VALUES: i32 = 24;
const WAITING: i32 = 32;
const SPILLED: i32 = WAITING + 4 * (1 + MOST_ITEMS as i32);
const FRAME: i32 = SPILLED + 4 * (1 + MOST_ITEMS + MOST_GUARDS) as i32;

macro_rules! asm {
    ($assembler:expr; $($code:tt)*) => { dynasm!($assembler.out; .arch x64; $($code)*) };
}

/// Where the value of a slot is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Home(usize),
    Field { home: usize, index: i32 },
}

impl Place {
    fn home(self) -> usize {
        let (Place::Home(home) | Place::Field { home, .. }) = self;
        home
    }
}

/// The way to a shape's versions.
struct Gate<'a> {
    table: &'a mut [usize],
    /// Returns, with the thread in this shape.
    leave: DynamicLabel,
}

struct Assembler<'a> {
    out: VecAssembler<X64Relocation>,
    program: &'a Program,
    gates: Vec<Gate<'a>>,
    /// By block: the runs of the jumps under it that are to be compiled.
    weights: Vec<u64>,
    /// By slot, on the path that is being compiled.
    places: Vec<Place>,
    leave: DynamicLabel,
}

pub(super) fn assemble(program: &Program, shapes: &Shapes) -> Option<Native> {
    let (tables, weights) = (Arena::new(), weights(program));
    let mut out = VecAssembler::new(0);
    let gate = |shape: usize| {
        let versions = program.versions.get(shape).map_or(&[][..], Vec::as_slice);
        let len =
            versions.iter().rposition(|&root| weights[root as usize] > 0).map_or(0, |i| i + 1);
        let table = tables.alloc_extend(std::iter::repeat_n(0, len));
        Gate { table, leave: out.new_dynamic_label() }
    };
    let gates = (0..shapes.bound()).map(gate).collect();
    let leave = out.new_dynamic_label();
    let mut assembler = Assembler { out, program, gates, weights, places: Vec::new(), leave };
    assembler.entry_and_return();
    let gate = |shape| assembler.gate(Shape(shape as u16), shapes);
    let mut ways_in: Vec<usize> = (0..shapes.bound()).map(gate).collect();

    let Assembler { out, gates, .. } = assembler;
    let bytes = out.finalize().ok()?;
    let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
    buffer.set_len(bytes.len());
    buffer.copy_from_slice(&bytes);
    let code = buffer.make_exec().ok()?;
    let offsets = gates.into_iter().flat_map(|gate| gate.table).chain(&mut ways_in);
    offsets.for_each(|offset| *offset += code.as_ptr() as usize);
    Some(Native { code, _tables: tables, ways_in })
}

/// A guard's branches are always made after it.
fn weights(program: &Program) -> Vec<u64> {
    let mut weights = vec![0; program.blocks.len()];
    for (at, block) in program.blocks.iter().enumerate().rev() {
        weights[at] = match *block {
            Block::Guard { then, otherwise, .. } => {
                weights[then as usize] + weights[otherwise as usize]
            }
            Block::Jump { .. } if program.heat[at] >= HOT => program.heat[at].into(),
            _ => 0,
        };
    }
    weights
}

impl Assembler<'_> {
    fn entry_and_return(&mut self) {
        let [words, top, limit, fuel, values, heat, shape] = [
            offset_of!(Context, words),
            offset_of!(Context, top),
            offset_of!(Context, limit),
            offset_of!(Context, fuel),
            offset_of!(Context, values),
            offset_of!(Context, heat),
            offset_of!(Context, shape),
        ]
        .map(|offset| offset as i32);
        asm!(self; push rbx; push rbp; push r12; push r13; push r14; push r15; sub rsp, FRAME
            ; mov [rsp + CONTEXT], rdi
            ; mov rax, [rdi + limit]; mov [rsp + LIMIT], rax
            ; mov rax, [rdi + heat]; mov [rsp + HEAT], rax
            ; mov rax, [rdi + values]; mov [rsp + VALUES], rax
            ; mov r15, [rdi + words]; mov r14, [rdi + top]; mov r13, [rdi + fuel]
            ; mov rcx, [rdi + shape]; jmp rcx
            ; =>self.leave
            ; mov rax, [rsp + CONTEXT]
            ; mov [rax + shape], rcx; mov [rax + top], r14; mov [rax + fuel], r13
            ; add rsp, FRAME; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    }

    /// Compiles the versions of a shape, and gives the offset of the way in to them.
    fn gate(&mut self, shape: Shape, shapes: &Shapes) -> usize {
        let (leave, inputs) = (self.gates[shape.index()].leave, 1 + shapes.roles(shape).len());
        let way_out = self.out.offset().0;
        asm!(self; =>leave; mov rcx, [rsp + VALUES]);
        for home in 0..inputs {
            let register = self.register(home, RAX);
            asm!(self; mov [rcx + 4 * home as i32], Rd(register));
        }
        asm!(self; mov ecx, shape.0.into(); jmp =>self.leave);
        let way_in = self.out.offset().0;
        asm!(self; mov rcx, [rsp + VALUES]);
        for home in 0..inputs {
            self.set(home, |assembler, to| asm!(assembler; mov Rd(to), [rcx + 4 * home as i32]));
        }
        self.dispatch(shape);
        for code in 0..self.gates[shape.index()].table.len() {
            let root = self.program.versions[shape.index()][code];
            let mut start = way_out;
            if root != MISSING && self.weights[root as usize] > 0 {
                asm!(self; .align 16);
                start = self.out.offset().0;
                let home = |slot: u32| Place::Home(slot.saturating_sub(INPUTS) as usize);
                self.places = (0..FIRST_FIELD).map(home).collect();
                self.block(root, true, inputs, leave);
            }
            self.gates[shape.index()].table[code] = start;
        }
        way_in
    }

    /// Each jump has its own copy of this, so that each is predicted by itself.
    fn dispatch(&mut self, shape: Shape) {
        let Gate { table, leave, .. } = &self.gates[shape.index()];
        let (address, len, leave) = (table.as_ptr() as i64, table.len() as i32, *leave);
        asm!(self; mov eax, [r15 + Rq(HOMES[0]) * 4]; cmp eax, len; jae =>leave
            ; mov rcx, QWORD address; jmp QWORD [rcx + rax * 8]);
    }

    /// The first `homes` homes are taken. The depth of this recursion is bounded by a path's guards.
    fn block(&mut self, at: BlockId, is_root: bool, mut homes: usize, leave: DynamicLabel) {
        match self.program.blocks[at as usize] {
            _ if self.weights[at as usize] == 0 => asm!(self; jmp =>leave),
            Block::Guard { subject, first, fields, code, then, otherwise } => {
                let before = self.places[usize::from(subject)];
                if let Place::Field { .. } = before {
                    self.set_to_word(homes, Word::of(subject.into()));
                    self.places[usize::from(subject)] = Place::Home(homes);
                    homes += 1;
                }
                let home = self.places[usize::from(subject)].home();
                let has_other = self.weights[otherwise as usize] > 0;
                let other = if has_other { self.out.new_dynamic_label() } else { leave };
                if !is_root {
                    let object = self.register(home, RAX);
                    asm!(self; cmp DWORD [r15 + Rq(object) * 4], code as i32; jne =>other);
                }
                self.places.resize(first.into(), before);
                self.places.extend((0..fields.into()).map(|index| Place::Field { home, index }));
                self.block(then, false, homes, leave);
                if has_other {
                    asm!(self; =>other);
                    self.block(otherwise, false, homes, leave);
                }
                self.places[usize::from(subject)] = before;
            }
            Block::Jump { leaf, shape, ripe } => {
                if ripe != u32::MAX {
                    let heat = 4 * at as i32;
                    asm!(self; mov rcx, [rsp + HEAT]; mov eax, [rcx + heat]
                        ; cmp eax, ripe as i32; jae =>leave; inc eax; mov [rcx + heat], eax);
                }
                self.leaf(leaf, leave);
                self.dispatch(shape);
            }
            Block::Stub | Block::Exit { .. } => asm!(self; jmp =>leave),
        }
    }

    fn leaf(&mut self, leaf: Leaf, leave: DynamicLabel) {
        let (steps, pool) = (i32::from(leaf.steps), &self.program.words);
        if leaf.size > 0 {
            asm!(self; cmp r14, [rsp + LIMIT]; ja =>leave);
        }
        if steps > 0 {
            asm!(self; cmp r13, steps; jb =>leave; sub r13, steps);
        }
        for (&word, offset) in leaf.words(pool).iter().zip((0..).step_by(4)) {
            let register = match (word.slot, self.places[word.slot as usize]) {
                (slot::ZERO, _) => {
                    asm!(self; mov DWORD [r15 + r14 * 4 + offset], word.plus as i32);
                    continue;
                }
                (INPUTS.., Place::Home(home)) => self.register(home, RAX),
                _ => self.load(RAX, word),
            };
            asm!(self; mov [r15 + r14 * 4 + offset], Rd(register));
        }
        self.move_values(leaf.values(pool));
        if leaf.size > 0 {
            asm!(self; add r14, leaf.size.into());
        }
    }

    /// Puts the values into the first homes, overwriting none that another still reads.
    fn move_values(&mut self, values: &[Word]) {
        let stays = |&(home, word): &(usize, Word)| {
            word.slot >= INPUTS && self.places[word.slot as usize] == Place::Home(home)
        };
        let mut pending: Vec<_> =
            values.iter().copied().enumerate().filter(|m| !stays(m)).collect();
        let mut waiting = Vec::new();
        while !pending.is_empty() {
            let reads =
                |word: Word| (word.slot >= INPUTS).then(|| self.places[word.slot as usize].home());
            let is_free =
                |home| pending.iter().all(|&(to, word)| to == home || reads(word) != Some(home));
            if let Some(next) = pending.iter().position(|&(home, _)| is_free(home)) {
                let (home, word) = pending.remove(next);
                self.set_to_word(home, word);
                continue;
            }
            let (home, word) = pending.remove(0);
            if waiting.is_empty() {
                self.load(RCX, word);
            } else {
                self.load(RAX, word);
                asm!(self; mov [rsp + WAITING + 4 * home as i32], eax);
            }
            waiting.push(home);
        }
        for (turn, home) in waiting.into_iter().enumerate() {
            self.set(home, |assembler, to| match turn {
                0 => asm!(assembler; mov Rd(to), ecx),
                _ => asm!(assembler; mov Rd(to), [rsp + WAITING + 4 * home as i32]),
            });
        }
    }

    /// Fills a home by code that computes into the register that it is given.
    fn set(&mut self, home: usize, compute: impl FnOnce(&mut Self, u8)) {
        compute(self, HOMES.get(home).copied().unwrap_or(RAX));
        if home >= HOMES.len() {
            asm!(self; mov [rsp + spilled(home)], eax);
        }
    }

    fn set_to_word(&mut self, home: usize, word: Word) {
        self.set(home, |assembler, to| {
            assembler.load(to, word);
        });
    }

    /// Computes a word into a register, which it gives back.
    fn load(&mut self, to: u8, word: Word) -> u8 {
        match (word.slot, self.places[word.slot as usize]) {
            (slot::ZERO, _) => asm!(self; mov Rd(to), word.plus as i32),
            (slot::TOP, _) => asm!(self; lea Rd(to), [r14 + word.plus as i32]),
            (_, Place::Home(home)) => match self.register(home, to) {
                from if from == to => {}
                from => asm!(self; mov Rd(to), Rd(from)),
            },
            (_, Place::Field { home, index }) => {
                let object = self.register(home, to);
                asm!(self; mov Rd(to), [r15 + Rq(object) * 4 + 4 * (1 + index)]);
            }
        }
        to
    }

    /// The register of a home. One that is on the stack is loaded into `scratch`.
    fn register(&mut self, home: usize, scratch: u8) -> u8 {
        HOMES.get(home).copied().unwrap_or_else(|| {
            asm!(self; mov Rd(scratch), [rsp + spilled(home)]);
            scratch
        })
    }
}

fn spilled(home: usize) -> i32 {
    SPILLED + 4 * (home - HOMES.len()) as i32
}
