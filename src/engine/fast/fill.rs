//! Filling in a closure's template: the inner loop of the general path.

use crate::engine::code::{Captures, Code, Codes, Kind, Role, environment, slot};
use crate::engine::heap::{Heap, NIL, Value};
use crate::engine::soup::{Side, Soup};
use crate::process::Chan;

/// The slots that any flat closure fits in.
const FLAT_FRAME: usize = 256;

/// A wider template is filled in where its work counts towards the next check of the limits.
const MOST_PLAIN_EMISSIONS: usize = 32;

/// The parts of the engine that a step changes. Borrowed apart, they stay in registers.
pub(super) struct Filler<'a> {
    pub(super) heap: &'a mut Heap,
    pub(super) soup: &'a mut Soup,
    pub(super) work: &'a mut Vec<(Value, u64)>,
    pub(super) frame: &'a mut Frame,
}

pub(super) struct Frame([u32; FLAT_FRAME]);

impl Default for Frame {
    fn default() -> Self {
        Frame([0; FLAT_FRAME])
    }
}

/// Takes up to `most` fair steps, and stops early at any that needs more than filling in a flat
/// template. Gives their number, and tells `note` the channel of each.
#[inline(never)]
pub(super) fn plain_steps(
    codes: &Codes,
    (heap, soup, work, frame): (&mut Heap, &mut Soup, &mut Vec<(Value, u64)>, &mut Frame),
    most: u64,
    mut note: impl FnMut(Chan, u64),
) -> u64 {
    let mut filler = Filler { heap, soup, work, frame };
    for taken in 0..most {
        let Some(chan) = filler.soup.next_ready() else { return taken };
        let receiver = filler.soup.head(chan, Side::Receiver).unwrap_or(NIL);
        let Some(code) = filler.plain_code(codes, receiver) else { return taken };
        let (_, _, payload) = filler.soup.take_fairly(chan);
        note(chan, taken);
        filler.flat(codes, code, receiver, payload, 1);
        if let [(value, 1)] = filler.work[..]
            && let Some(code) = filler.plain_code(codes, value)
        {
            filler.work.clear();
            filler.flat(codes, code, value, NIL, 1);
        }
        if !filler.work.is_empty() {
            return taken + 1;
        }
    }
    most
}

impl Filler<'_> {
    #[inline(always)]
    fn plain_code<'c>(&self, codes: &'c Codes, closure: Value) -> Option<&'c Code> {
        let code = &codes[self.heap.code(closure)];
        let is_small = code.template.width() <= MOST_PLAIN_EMISSIONS;
        let is_plain =
            is_small && !code.template.is_linked() && !matches!(code.kind, Kind::Memo(_));
        (self.heap.has_room(code.template.size()) && is_plain).then_some(code)
    }

    /// The template must be made, and have room.
    #[inline(always)]
    pub(super) fn fill(&mut self, codes: &Codes, closure: Value, argument: Value, copies: u64) {
        let code = &codes[self.heap.code(closure)];
        if code.template.is_linked() {
            self.linked(codes, code, closure, argument, copies);
        } else {
            self.flat(codes, code, closure, argument, copies);
        }
    }

    #[inline(always)]
    fn flat(&mut self, codes: &Codes, code: &Code, closure: Value, argument: Value, copies: u64) {
        let Filler { heap, soup, work, frame: Frame(frame) } = self;
        heap.copy_fields(closure, code.captures.fields(), &mut frame[slot::CAPTURES as usize..]);
        frame[slot::ARGUMENT as usize] = argument;
        frame[slot::TOP as usize] = heap.top as u32;
        emit(codes, code, (heap, soup, work), copies, |slot| frame[slot as usize % FLAT_FRAME]);
    }

    #[cold]
    fn linked(&mut self, codes: &Codes, code: &Code, closure: Value, argument: Value, copies: u64) {
        let Filler { heap, soup, work, .. } = self;
        let mut list = if code.captures == Captures::Linked { heap.field(closure, 0) } else { NIL };
        if code.receives.is_some() {
            list = environment::bind(heap, list, argument);
        }
        let found =
            code.template.lookups(codes).iter().map(|&i| environment::look_up(heap, list, i));
        let frame: Vec<u32> =
            [0, heap.top as u32, argument, list].into_iter().chain(found).collect();
        emit(codes, code, (heap, soup, work), copies, |slot| frame[slot as usize]);
    }
}

#[inline(always)]
fn emit(
    codes: &Codes,
    code: &Code,
    (heap, soup, work): (&mut Heap, &mut Soup, &mut Vec<(Value, u64)>),
    copies: u64,
    slot: impl Fn(u32) -> u32,
) {
    let words = code.template.words(codes);
    if !words.is_empty() {
        heap.write(words.iter().map(|word| slot(word.slot) + word.plus));
    }
    for emission in code.template.emissions(codes) {
        let (value, copies) =
            (slot(emission.value.slot) + emission.value.plus, emission.copies * copies);
        match emission.role {
            Role::Send(chan) => soup.push(chan, Side::Message, value, copies),
            Role::Receive(chan) => soup.push(chan, Side::Receiver, value, copies),
            Role::Run => match codes[heap.code(value)].receives {
                Some(chan) => soup.push(chan, Side::Receiver, value, copies),
                None if value == NIL => {}
                None => work.push((value, copies)),
            },
        }
    }
}
