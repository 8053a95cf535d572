//! An encoding, running on the engine, as a flagged transition system.
//!
//! A choice commits before it looks at the flags on offer, so the driver holds `ch` and takes each
//! branch itself. It then sends the one flag that the branch waits for.

use super::{Branches, ConfigProof, Flagged, Progress};
use crate::analysis::run::{GrowthProof, Lookout, Outcome};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::encoding::Encoding;
use crate::engine::{self, Engine, RunOptions, Saved};
use crate::machine::{Config, Flag, Fresh, Label, MachineKind, Number, Spec};
use crate::process::{Barb, Chan, ProcId, Store};
use crate::term::{TermId, Terms};
use smallvec::smallvec;
use std::cell::OnceCell;
use std::rc::{Rc, Weak};

/// A state of the engine. It is empty while it is the current one, and is saved only if someone
/// still holds it when the engine moves on.
type Slot = OnceCell<Saved>;

/// A state of a running encoding.
#[derive(Clone, Debug)]
pub(crate) struct Running {
    slot: Rc<Slot>,
    reading: Reading,
    /// Kept over a pause.
    lookout: Option<Box<Lookout>>,
}

/// How much of a label has been read.
#[derive(Clone, Copy, Debug, Default)]
struct Reading {
    successors: u32,
    number: Option<Number>,
}

#[derive(Clone, Copy)]
struct Numeral {
    successor: Chan,
    zero: Chan,
    number: fn(u32) -> Number,
}

/// What a stretch of silent steps came to.
enum Halt {
    Flags(Branches<Running>),
    Ended,
    Diverges(Outcome),
    Paused,
}

pub(crate) struct Encoded {
    pub(crate) store: Store,
    pub(crate) terms: Terms,
    pub(crate) encoding: Encoding,
    pub(super) engine: Box<dyn Engine>,
    pub(super) options: RunOptions,
    growth: Option<ConfigProof>,
    pub(super) stop_at: Option<Steps>,
    current: Weak<Slot>,
    pub(super) choice: Chan,
    flags: Vec<(Chan, Flag)>,
    numerals: Vec<Numeral>,
    /// Whether to take the branches of a choice from the last. The one taken last need not be saved
    /// if it is advanced next, so this is kept such that it is the one with the first label.
    is_backwards: bool,
}

impl Encoded {
    pub(crate) fn new(spec: Spec, terms: Terms, options: &RunOptions) -> Result<Self, Limit> {
        let mut store = Store::default();
        let encoding = Encoding::new(spec, &mut store)?;
        Ok(Self::of(encoding, store, terms, options))
    }

    /// Drives an encoding that was read into `store`.
    pub(crate) fn of(
        encoding: Encoding,
        mut store: Store,
        terms: Terms,
        options: &RunOptions,
    ) -> Self {
        let spec = encoding.spec();
        let flags = spec.flags().into_iter().map(|flag| (store.chan(flag.name()), flag)).collect();
        let numbers: &[fn(u32) -> Number] = match spec.kind() {
            MachineKind::Nf if spec.has_mu() => &[Number::Variable, Number::Name],
            MachineKind::Nf => &[Number::Variable],
            _ => &[],
        };
        let numeral = |&number: &fn(u32) -> Number| {
            let [successor, zero] = number(0).channels(spec).map(|name| store.chan(name));
            Numeral { successor, zero, number }
        };
        let numerals = numbers.iter().map(numeral).collect();
        let (mut engine, choice) = (engine::new(options), store.chan("ch"));
        engine.hold(choice);
        Encoded {
            store,
            terms,
            encoding: encoding.with_holes(engine::is_hole),
            engine,
            options: *options,
            growth: None,
            stop_at: None,
            current: Weak::new(),
            choice,
            flags,
            numerals,
            is_backwards: false,
        }
    }

    pub(crate) fn with_growth_proof(self, proof: ConfigProof) -> Self {
        Encoded { growth: Some(proof), ..self }
    }

    /// Starts from any closed process in the store.
    pub(crate) fn load(&mut self, process: ProcId, budget: &Budget) -> Result<Running, Limit> {
        self.save_current();
        self.engine.load(&mut self.store, process, budget)?;
        Ok(self.here())
    }

    pub(crate) fn read_back(&mut self, state: &Running, budget: &Budget) -> Result<ProcId, Limit> {
        self.go_to(&state.slot);
        self.engine.read_back(&mut self.store, budget)
    }

    /// The engine's current state.
    fn here(&mut self) -> Running {
        let slot = Rc::default();
        self.current = Rc::downgrade(&slot);
        Running { slot, reading: Reading::default(), lookout: None }
    }

    /// To be called before the engine's state changes.
    fn save_current(&mut self) {
        if let Some(slot) = std::mem::take(&mut self.current).upgrade() {
            slot.get_or_init(|| self.engine.save());
        }
    }

    fn go_to(&mut self, slot: &Rc<Slot>) {
        if self.current.as_ptr() != Rc::as_ptr(slot) {
            self.save_current();
            let saved = slot.get().expect("a state that is held and not current was saved");
            self.engine.restore(&self.store, saved);
            self.current = Rc::downgrade(slot);
        }
    }

    pub(super) fn run_silently(
        &mut self,
        lookout: &mut Lookout,
        fuel: u64,
        budget: &Budget,
    ) -> Option<Outcome> {
        let Encoded { store, terms, encoding, engine, growth, .. } = self;
        let mut proof = growth.map(|proof| {
            move |store: &mut Store, state: ProcId, budget: &Budget| {
                let config = encoding.next_config(store, terms, state, budget)?;
                config.map_or(Ok(false), |config| proof(encoding.spec(), terms, config, budget))
            }
        });
        let proof = proof.as_mut().map(|proof| proof as GrowthProof);
        lookout.run(&mut **engine, store, fuel, proof, budget)
    }

    fn read_labels(
        &mut self,
        reading: &mut Reading,
        lookout: &mut Lookout,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Halt, Limit> {
        loop {
            budget.tick()?;
            match self.run_silently(lookout, fuel, budget) {
                None => return Ok(Halt::Paused),
                Some(Outcome::Limit(limit)) => return Err(limit),
                Some(Outcome::Stopped | Outcome::Barb) => {}
                Some(proved) => return Ok(Halt::Diverges(proved)),
            }
            if self.engine.has(Barb::Output(self.choice)) {
                return self.choose(reading.number, budget).map(Halt::Flags);
            }
            if reading.number.is_none()
                && let Some(number) = self.read_number(reading, budget)?
            {
                if !self.spec().flags_after(number) {
                    return Ok(Halt::Flags(smallvec![(number.into(), Some(self.here()))]));
                }
                reading.number = Some(number);
                continue;
            }
            let branch = self.send_flag(reading.number, budget)?;
            return Ok(branch.map_or(Halt::Ended, |branch| Halt::Flags(smallvec![branch])));
        }
    }

    fn read_number(
        &mut self,
        reading: &mut Reading,
        budget: &Budget,
    ) -> Result<Option<Number>, Limit> {
        for &Numeral { successor, zero, number } in &self.numerals {
            while self.engine.feed(&mut self.store, successor, ProcId::NIL, budget)? {
                reading.successors += 1;
                budget.tick()?;
            }
            if self.engine.feed(&mut self.store, zero, ProcId::NIL, budget)? {
                return Ok(Some(number(reading.successors)));
            }
        }
        Ok(None)
    }

    /// Sends the flag that is awaited, if one is.
    fn send_flag(
        &mut self,
        number: Option<Number>,
        budget: &Budget,
    ) -> Result<Option<(Label, Option<Running>)>, Limit> {
        let awaited = self.flags.iter().find(|flag| self.engine.has(Barb::Input(flag.0)));
        let Some(&(chan, flag)) = awaited else { return Ok(None) };
        let label = Label { number, flag: Some(flag) };
        if flag == Flag::Done && self.spec().kind() != MachineKind::App {
            return Ok(Some((label, None)));
        }
        self.engine.feed(&mut self.store, chan, ProcId::NIL, budget)?;
        Ok(Some((label, Some(self.here()))))
    }

    /// Takes every branch of a choice, or at a limit none.
    fn choose(
        &mut self,
        number: Option<Number>,
        budget: &Budget,
    ) -> Result<Branches<Running>, Limit> {
        let ways = self.engine.messages(self.choice);
        if self.stop_at.as_ref().is_some_and(|stop| self.engine.steps().0 + ways * ways > stop.0) {
            return Err(Limit::Steps);
        }
        let fork = self.engine.save();
        let mut branches = Branches::new();
        for turn in 0..ways {
            if turn > 0 {
                self.save_current();
                self.engine.restore(&self.store, &fork);
            }
            let way = if self.is_backwards { ways - 1 - turn } else { turn };
            let branch =
                self.commit(way, ways, budget).and_then(|()| self.send_flag(number, budget));
            branches.extend(branch.inspect_err(|_| self.engine.restore(&self.store, &fork))?);
        }
        self.is_backwards ^= branches.first().map(|b| b.0) < branches.last().map(|b| b.0);
        branches.sort_unstable_by_key(|branch| branch.0);
        Ok(branches)
    }

    /// Picks one branch, and discards the others.
    fn commit(&mut self, way: u64, ways: u64, budget: &Budget) -> Result<(), Limit> {
        for index in std::iter::once(way).chain((1..ways).map(|_| 0)) {
            self.engine.fire(&mut self.store, self.choice, index, budget)?;
        }
        Ok(())
    }
}

impl Flagged for Encoded {
    type State = Running;

    fn spec(&self) -> Spec {
        self.encoding.spec()
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.terms
    }

    fn start(&mut self, term: TermId, fresh: Fresh, budget: &Budget) -> Result<Running, Limit> {
        let process = self.encoding.start(&mut self.store, &mut self.terms, term, fresh, budget)?;
        self.load(process, budget)
    }

    fn advance(&mut self, state: Running, fuel: u64, budget: &Budget) -> Progress<Running> {
        let Running { slot, mut reading, lookout } = state;
        self.go_to(&slot);
        drop(slot);
        self.save_current();
        let mut lookout = lookout.map_or_else(|| Lookout::new(&self.options), |kept| *kept);
        let halt = self.read_labels(&mut reading, &mut lookout, fuel, budget);
        let rest = || Running { reading, lookout: Some(Box::new(lookout)), ..self.here() };
        match halt {
            Ok(Halt::Flags(branches)) => Progress::Flags(branches),
            Ok(Halt::Diverges(outcome)) => Progress::Diverges(outcome),
            Ok(Halt::Ended) => Progress::Ended(rest()),
            Ok(Halt::Paused) => Progress::Paused(rest()),
            Err(limit) => Progress::Stopped(limit, rest()),
        }
    }

    fn config(&mut self, state: &Running, budget: &Budget) -> Result<Option<Config>, Limit> {
        if self.spec().has_environments() || state.reading.successors > 0 {
            return Ok(None);
        }
        let process = self.read_back(state, budget)?;
        self.encoding.next_config(&mut self.store, &mut self.terms, process, budget)
    }

    fn value(&mut self, state: &Running, budget: &Budget) -> Result<Option<TermId>, Limit> {
        let process = self.read_back(state, budget)?;
        self.encoding.value(&mut self.store, &mut self.terms, process, budget)
    }

    fn stop_at(&mut self, steps: Option<Steps>) {
        self.engine.stop_at(steps.clone());
        self.stop_at = steps;
    }

    fn steps(&self) -> Steps {
        self.engine.steps()
    }

    fn executed(&self) -> u64 {
        self.engine.executed()
    }

    fn is_sharing(&self) -> bool {
        self.engine.is_sharing()
    }
}
