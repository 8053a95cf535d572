//! Linked environments, for closures too wide to copy.
//!
//! They are Myers's random-access lists: a cell also points far down, so that adding a variable
//! takes constant time and finding one logarithmic time.

use crate::engine::heap::{CodeId, Heap, Layout, NIL, Value};

pub(super) const CODE: CodeId = 1;
pub(in crate::engine) const LAYOUT: Layout = Layout { size: 5, pointers: 3 };

const VALUE: usize = 0;
const NEXT: usize = 1;
const FAR: usize = 2;
const LENGTH: usize = 3;

fn length(heap: &Heap, list: Value) -> u32 {
    if list == NIL { 0 } else { heap.field(list, LENGTH) }
}

fn far(heap: &Heap, list: Value) -> Value {
    if list == NIL { NIL } else { heap.field(list, FAR) }
}

/// The environment with `value` at index 0. There must be room for a cell.
pub(in crate::engine) fn bind(heap: &mut Heap, list: Value, value: Value) -> Value {
    let (once, twice) = (far(heap, list), far(heap, far(heap, list)));
    let [here, at_once, at_twice] = [list, once, twice].map(|list| length(heap, list));
    let far = if here - at_once == at_once - at_twice { twice } else { list };
    heap.push(CODE, &[value, list, far, here + 1])
}

pub(in crate::engine) fn look_up(heap: &Heap, mut list: Value, index: u32) -> Value {
    let wanted = length(heap, list) - index;
    while length(heap, list) != wanted {
        let far = far(heap, list);
        list = if length(heap, far) >= wanted { far } else { heap.field(list, NEXT) };
    }
    heap.field(list, VALUE)
}
