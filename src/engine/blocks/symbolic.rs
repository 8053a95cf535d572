//! Running templates on values that are only partly known.
//!
//! A send that meets a receive is decided here and only counted, and an object is allocated only if
//! it is still needed at the end.

use super::shape::Mode;
use super::{FIRST_FIELD, INPUTS, MOST_ITEMS, Rules, rounded};
use crate::base::hash::hash_of;
use crate::base::limits::Limit;
use crate::engine::code::{Compiler, Kind, Role, Template, Word, slot};
use crate::engine::heap::{CodeId, SLACK, Value};
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use std::cell::Cell;

/// A path ends when it has taken so many steps, has so many things in flight, or has made so many
/// words. A template is specialised only if it cannot take a path far past those.
const MOST_STEPS: u32 = 200;
const MOST_IN_FLIGHT: usize = MOST_ITEMS + MOST_EMISSIONS;
const MOST_WORDS: usize = SLACK / 2;
const MOST_EMISSIONS: usize = 8;

/// A value of which the place, the form, or both are known.
pub(super) struct Symbol<'a> {
    place: Cell<Option<Word>>,
    form: Cell<Option<Form<'a>>>,
    /// Equal for values that are built alike from the same places.
    digest: u64,
}

impl<'a> Symbol<'a> {
    fn new(place: Option<Word>, form: Option<Form<'a>>) -> Self {
        let digest = match (place, form) {
            (None, Some(Form { code, fields })) => fields
                .iter()
                .fold(code.into(), |digest: u64, field| hash_of(&(digest, field.digest))),
            _ => hash_of(&place),
        };
        Symbol { place: Cell::new(place), form: Cell::new(form), digest }
    }
}

#[derive(Clone, Copy)]
struct Form<'a> {
    code: CodeId,
    fields: &'a [&'a Symbol<'a>],
}

/// One way through a version: its start, and the codes that its guards found.
pub(super) struct Path<'a, 'c> {
    bump: &'a Bump,
    compiler: &'a mut Compiler<'c>,
    rules: Rules,
    mode: Mode,
    /// Not yet taken apart.
    runs: BumpVec<'a, &'a Symbol<'a>>,
    /// Messages and receivers, oldest first.
    items: BumpVec<'a, (Role, &'a Symbol<'a>)>,
    words_made: usize,
    /// The digest of the state before each step.
    states: BumpVec<'a, u64>,
    has_looped: bool,
    pub(super) steps: u32,
    /// The first slot that holds nothing yet.
    pub(super) free_slot: u32,
}

/// The allocations at the end of a path, and what is then in flight.
pub(super) struct Ending {
    pub(super) words: Vec<Word>,
    /// Sorted, so that what is to be run comes first.
    pub(super) roles: Vec<Role>,
    pub(super) values: Vec<Word>,
}

impl<'a, 'c> Path<'a, 'c> {
    /// Runs a closure of the first of `codes` beside values in `roles`. Each further code is assumed
    /// of the next unknown value that must be run.
    pub(super) fn follow(
        bump: &'a Bump,
        compiler: &'a mut Compiler<'c>,
        rules: Rules,
        (roles, mode): (&[Role], Mode),
        codes: &[CodeId],
    ) -> Result<Self, Limit> {
        let mut path = Path {
            bump,
            compiler,
            rules,
            mode,
            runs: BumpVec::new_in(bump),
            items: BumpVec::new_in(bump),
            words_made: 0,
            states: BumpVec::new_in(bump),
            has_looped: false,
            steps: 0,
            free_slot: FIRST_FIELD,
        };
        for (&role, slot) in roles.iter().zip(INPUTS + 1..) {
            path.items.push((role, path.unknown(slot)));
        }
        path.runs.push(path.unknown(INPUTS));
        for &code in codes {
            let subject = path.subject().expect("the path came this way before");
            path.assume(path.runs[subject], code);
            if path.take_apart(subject)? {
                path.advance()?;
            }
        }
        Ok(path)
    }

    /// The slot of the unknown value that a guard would have to test for the path to go on.
    pub(super) fn subject_slot(&self) -> Option<u32> {
        Some(self.runs[self.subject()?].place.get()?.slot)
    }

    /// Whether the path may end in a jump. With a step left undone, it could starve that step.
    pub(super) fn can_jump(&self) -> bool {
        let [run] = self.runs[..] else { return false };
        let has_moved = self.steps > 0 || run.place.get() != Some(Word::of(INPUTS));
        has_moved && self.next_pair().is_none() && !self.shows_watched()
    }

    /// Whether ending here would make a value of a receiver that is about to be used.
    pub(super) fn has_known_receiver(&self) -> bool {
        let is_known = |item: &(Role, &Symbol)| item.1.form.get().is_some();
        self.items.iter().any(|item| matches!(item.0, Role::Receive(_)) && is_known(item))
    }

    pub(super) fn code_at(&self, value: Value) -> CodeId {
        self.compiler.heap.code(value)
    }

    /// Whether a path may go on into a closure of this code.
    pub(super) fn may_enter(&self, code: CodeId) -> bool {
        match self.compiler.codes[code].kind {
            Kind::Plain => true,
            Kind::Thunk => self.mode == Mode::Plain,
            Kind::Mark | Kind::Memo(_) => false,
        }
    }

    pub(super) fn end(mut self) -> Ending {
        self.items.extend(self.runs.iter().map(|&run| (Role::Run, run)));
        self.items.sort_by_key(|item| item.0);
        let mut words = Vec::new();
        let values = self.items.iter().map(|item| self.allocate(item.1, &mut words)).collect();
        Ending { words, roles: self.items.iter().map(|item| item.0).collect(), values }
    }

    /// Goes on while it can without a guard.
    fn advance(&mut self) -> Result<(), Limit> {
        while !self.is_full() && !self.shows_watched() {
            let is_open = |run: &&Symbol| run.form.get().is_some_and(|f| self.may_enter(f.code));
            let has_moved = match self.runs.iter().position(is_open) {
                Some(run) => self.take_apart(run)?,
                None => self.runs.is_empty() && self.communicate()?,
            };
            if !has_moved {
                return Ok(());
            }
        }
        // A path that is cut short goes on at the receiver that is next.
        if let Some((receiver, _)) = self.next_pair().filter(|_| self.runs.is_empty())
            && !self.shows_watched()
        {
            self.runs.push(self.items.remove(receiver).1);
        }
        Ok(())
    }

    fn subject(&self) -> Option<usize> {
        let is_over = self.is_full() || (self.steps > 0 && self.shows_watched());
        self.runs.iter().position(|run| run.form.get().is_none()).filter(|_| !is_over)
    }

    fn is_full(&self) -> bool {
        self.has_looped
            || self.steps >= MOST_STEPS
            || self.words_made >= MOST_WORDS
            || self.runs.len() + self.items.len() > MOST_IN_FLIGHT
    }

    fn shows_watched(&self) -> bool {
        self.rules.watched.is_some_and(|barb| self.items.iter().any(|i| i.0.barb() == Some(barb)))
    }

    /// The oldest receiver that can take a message, and the oldest such message.
    fn next_pair(&self) -> Option<(usize, usize)> {
        self.items.iter().enumerate().find_map(|(receiver, item)| match item.0 {
            Role::Receive(chan) if Some(chan) != self.rules.held => {
                Some((receiver, self.items.iter().position(|item| item.0 == Role::Send(chan))?))
            }
            _ => None,
        })
    }

    /// Takes apart a run of known form. False if that is left to the general path.
    fn take_apart(&mut self, run: usize) -> Result<bool, Limit> {
        let form = self.runs[run].form.get().expect("only known values are taken apart");
        if let Some(chan) = self.compiler.codes[form.code].receives {
            self.items.push((Role::Receive(chan), self.runs.remove(run)));
            return Ok(true);
        }
        let Some(template) = self.small_template(form.code)? else { return Ok(false) };
        let closure = self.runs.remove(run);
        self.fill(template, form, closure);
        Ok(true)
    }

    /// Takes a step. False if there is none, or it needs a guard, or is left to the general path.
    fn communicate(&mut self) -> Result<bool, Limit> {
        let Some((receiver, message)) = self.next_pair() else { return Ok(false) };
        let (closure, payload) = (self.items[receiver].1, self.items[message].1);
        let Some(form) = closure.form.get() else {
            self.runs.push(self.items.remove(receiver).1);
            return Ok(false);
        };
        let Some(template) = self.small_template(form.code)? else { return Ok(false) };
        // A loop that changes nothing is not unrolled, so that each lap that is counted is also run.
        let digests = self.items.iter().map(|item| hash_of(&(item.0, item.1.digest)));
        let state = digests.fold(0, u64::wrapping_add);
        self.has_looped = self.states.contains(&state);
        if self.has_looped {
            return Ok(true);
        }
        self.states.push(state);
        self.items.remove(receiver.max(message));
        self.items.remove(receiver.min(message));
        self.steps += 1;
        self.fill(template, form, payload);
        Ok(true)
    }

    fn small_template(&mut self, code: CodeId) -> Result<Option<Template>, Limit> {
        let template = self.compiler.template(code)?;
        let (codes, fits) = (&*self.compiler.codes, template.size() <= SLACK - MOST_WORDS);
        let emissions = template.emissions(codes);
        let is_small = emissions.len() <= MOST_EMISSIONS && emissions.iter().all(|e| e.copies == 1);
        Ok((fits && is_small && !template.is_linked()).then_some(template))
    }

    fn fill(&mut self, template: Template, closure: Form<'a>, argument: &'a Symbol<'a>) {
        let (bump, codes, heap) = (self.bump, &*self.compiler.codes, &*self.compiler.heap);
        let mut made: BumpVec<(u32, &Symbol)> = BumpVec::new_in(bump);
        let value = |word: Word, made: &[(u32, &'a Symbol<'a>)]| match word.slot {
            slot::ZERO => {
                let form = Form { code: heap.code(word.plus), fields: &[] };
                &*bump.alloc(Symbol::new(Some(word), Some(form)))
            }
            slot::TOP => made[made.partition_point(|object| object.0 < word.plus)].1,
            slot::ARGUMENT => argument,
            capture => closure.fields[(capture - slot::CAPTURES) as usize],
        };
        let (words, mut at) = (template.words(codes), 0);
        while let Some(&Word { plus: code, .. }) = words.get(at) {
            let layout = heap.layouts[code as usize];
            let fields = words[at + 1..][..layout.pointers.into()].iter().map(|&w| value(w, &made));
            let form = Form { code, fields: bump.alloc_slice_fill_iter(fields) };
            made.push((at as u32, bump.alloc(Symbol::new(None, Some(form)))));
            at += usize::from(layout.size);
        }
        self.words_made += words.len();
        for emission in template.emissions(codes) {
            match emission.role {
                Role::Run => self.runs.push(value(emission.value, &made)),
                role => self.items.push((role, value(emission.value, &made))),
            }
        }
    }

    fn unknown(&self, slot: u32) -> &'a Symbol<'a> {
        self.bump.alloc(Symbol::new(Some(Word::of(slot)), None))
    }

    /// What a guard establishes: the code, and that the fields are in the next free slots.
    fn assume(&mut self, subject: &'a Symbol<'a>, code: CodeId) {
        let count = u32::from(self.compiler.heap.layouts[code as usize].pointers);
        let fields = (self.free_slot..self.free_slot + count).map(|slot| self.unknown(slot));
        subject.form.set(Some(Form { code, fields: self.bump.alloc_slice_fill_iter(fields) }));
        self.free_slot += rounded(count.max(1) as usize) as u32;
    }

    /// The depth of this recursion is bounded by that of a path.
    fn allocate(&self, value: &Symbol<'a>, words: &mut Vec<Word>) -> Word {
        if let Some(place) = value.place.get() {
            return place;
        }
        let Form { code, fields } = value.form.get().expect("a value has a place or a form");
        let fields: Vec<Word> = fields.iter().map(|field| self.allocate(field, words)).collect();
        let (at, size) = (words.len(), self.compiler.heap.layouts[code as usize].size);
        words.push(Word::constant(code));
        words.extend(fields);
        words.resize(at + usize::from(size), Word::constant(0));
        value.place.set(Some(Word::new_object(at)));
        Word::new_object(at)
    }
}
