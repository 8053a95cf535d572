//! Machine code for the hot blocks, on x86-64.
//!
//! It takes only jumps that have run before. At anything else it returns, with the thread at the
//! start of a version, and the interpreter goes on from there. It is never patched: when enough has
//! been interpreted to pay for it, all of it is made again.
#![allow(unsafe_code)] // Calling code that was made at run time cannot be checked.

mod assemble;

use super::{Program, Shapes, Thread};
use crate::engine::heap::Heap;
use dynasmrt::ExecutableBuffer;
use typed_arena::Arena;

/// What the machine code reads when it starts, and writes back when it returns.
#[repr(C)]
struct Context {
    words: *mut u32,
    top: usize,
    limit: usize,
    fuel: u64,
    values: *mut u32,
    heat: *mut u32,
    /// The shape on the way out. On the way in, the address to start at.
    shape: usize,
}

pub(super) struct Native {
    /// Its first instruction is the entry.
    code: ExecutableBuffer,
    /// The jump tables, whose addresses are in the code.
    _tables: Arena<usize>,
    /// By shape: the address of the code that loads a thread and goes to its version.
    ways_in: Vec<usize>,
}

impl Native {
    /// Gives none if the system has no memory that can be executed.
    pub(super) fn compile(program: &Program, shapes: &Shapes) -> Option<Native> {
        assemble::assemble(program, shapes)
    }

    /// `heat` must be that of the program that was compiled, which may since have grown.
    #[inline]
    pub(super) fn run(&self, thread: &mut Thread, heap: &mut Heap, heat: &mut [u32]) {
        let Some(&start) = self.ways_in.get(thread.shape.index()) else { return };
        let mut context = Context {
            words: heap.words.as_mut_ptr(),
            top: heap.top,
            limit: heap.limit,
            fuel: thread.fuel,
            values: thread.values_mut().as_mut_ptr(),
            heat: heat.as_mut_ptr(),
            shape: start,
        };
        // SAFETY: the buffer starts with a function of this type. It touches what the interpreter
        // would for the same blocks, and the tables, which live as long as it does.
        unsafe {
            let entry: extern "sysv64" fn(*mut Context) = std::mem::transmute(self.code.as_ptr());
            entry(&raw mut context);
        }
        (heap.top, thread.fuel, thread.shape.0) = (context.top, context.fuel, context.shape as u16);
    }
}
