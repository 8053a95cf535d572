//! The channels of `stream.hoc`, and the processes that the host sends on them.

use super::StreamUnit;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::process::{Chan, Definitions, ProcId, Store, read_with};
use crate::source::Source;

/// The chunks of input that are kept as lists. An older one is built again if it is needed.
pub(super) const SLOTS: usize = 64;

pub(super) struct Protocol {
    pub(super) digits: [Chan; 2],
    pub(super) wrote: Chan,
    pub(super) needs: Chan,
    pub(super) end: Chan,
    pub(super) short: Chan,
    pub(super) long: Chan,
    /// Asks for the next element of the output.
    pub(super) next: ProcId,
    pub(super) nil: ProcId,
    unit: StreamUnit,
    definitions: Definitions,
    /// By byte, and by slot: what has been made so far.
    prepends: Vec<Option<ProcId>>,
    slots: [Option<[ProcId; 2]>; SLOTS],
}

/// These texts are small and fixed, so no limit of the caller's applies to reading them.
fn read(store: &mut Store, definitions: &mut Definitions, text: &str) -> ProcId {
    let read =
        read_with(store, definitions, &Source::new("stream.hoc", text), &Budget::unbounded());
    read.expect("the built-in texts read well").unwrap_or(ProcId::NIL)
}

impl Protocol {
    pub(super) fn new(store: &mut Store, unit: StreamUnit) -> Self {
        let mut definitions = Definitions::default();
        read(store, &mut definitions, include_str!("stream.hoc"));
        let next = if unit == StreamUnit::Bits { "NextBit" } else { "NextByte" };
        Protocol {
            digits: [store.chan("zero"), store.chan("one")],
            wrote: store.chan("wrote"),
            needs: store.chan("needs"),
            end: store.chan("end"),
            short: store.chan("short"),
            long: store.chan("long"),
            next: read(store, &mut definitions, next),
            nil: read(store, &mut definitions, "False"),
            unit,
            definitions,
            prepends: vec![None; 256],
            slots: [None; SLOTS],
        }
    }

    pub(super) fn start(
        &self,
        store: &mut Store,
        program: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let input = self.chunk(store, 0, budget)?;
        self.definitions.expand(store, "Start", &[program, input], budget)
    }

    /// Starts to build a list that goes on with this chunk.
    pub(super) fn begin(
        &self,
        store: &mut Store,
        next: usize,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let tail = self.chunk(store, next, budget)?;
        self.definitions.expand(store, "Begin", &[tail], budget)
    }

    pub(super) fn prepend(
        &mut self,
        store: &mut Store,
        byte: u8,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        if let Some(known) = self.prepends[usize::from(byte)] {
            return Ok(known);
        }
        let mut expand = |name, args: &[ProcId]| self.definitions.expand(store, name, args, budget);
        let bits = [expand("True", &[])?, expand("False", &[])?];
        let bit = |place: u8| bits[usize::from(byte >> place & 1)];
        let element = match self.unit {
            StreamUnit::Bits => bit(0),
            StreamUnit::Bytes => {
                (0..8).try_fold(self.nil, |tail, at| expand("Pair", &[bit(at), tail]))?
            }
        };
        let prepend = expand("Prepend", &[element])?;
        Ok(*self.prepends[usize::from(byte)].insert(prepend))
    }

    /// What runs the list in a slot, and what first puts the list just built there. The first time,
    /// the slot is empty, and the second process fills it without emptying it.
    pub(super) fn slot(&mut self, store: &mut Store, slot: usize) -> [ProcId; 2] {
        if let Some(known) = self.slots[slot] {
            return known;
        }
        let (chan, definitions) = (format!("slot{slot}"), &mut self.definitions);
        let [fetch, replace, fill] =
            [format!("{chan}(l)"), format!("built(l).{chan}(_)"), "built(l)".into()]
                .map(|prefix| read(store, definitions, &format!("{prefix}.(l | {chan}<l>)")));
        self.slots[slot] = Some([fetch, replace]);
        [fetch, fill]
    }

    /// The list from the start of a chunk on.
    fn chunk(&self, store: &mut Store, number: usize, budget: &Budget) -> Result<ProcId, Limit> {
        let needs = self.definitions.expand(store, "Needs", &[], budget)?;
        let places = (0..usize::BITS - number.leading_zeros()).rev();
        Ok(places.fold(needs, |inner, place| store.input(self.digits[number >> place & 1], inner)))
    }
}
