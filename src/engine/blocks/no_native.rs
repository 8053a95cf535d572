//! Stands in for machine code where none can be made: the interpreter then runs every block.

use super::{Program, Shapes, Thread};
use crate::engine::heap::Heap;

pub(super) enum Native {}

impl Native {
    pub(super) fn compile(_: &Program, _: &Shapes) -> Option<Native> {
        None
    }

    pub(super) fn run(&self, _: &mut Thread, _: &mut Heap, _: &mut [u32]) {
        match *self {}
    }
}
