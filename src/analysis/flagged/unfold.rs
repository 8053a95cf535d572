//! The `nf` machine by name or of λμ, followed along one branch at a time.
//!
//! [`Flagged::advance`] gives every successor of every state. A normal form can have millions of
//! flags, so this does less: it allocates nothing, and saves one state for each argument.

use super::direct::Position;
use super::{Direct, Encoded, Flagged, Progress, Running};
use crate::analysis::run::{Lookout, Outcome};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::{Halt, Saved};
use crate::machine::{Flag, Label, Number};
use crate::process::{Barb, Chan, ProcId};

/// The steps that the first silent stretch may take before anything looks out for divergence.
const LEAST_PATIENCE: u64 = 256;

/// What the flags tell next. A `name` is that of the stack, in λμ.
pub(crate) enum Event<A> {
    /// An abstraction, whose body follows.
    Lambda { name: Option<u32> },
    /// A variable, whose arguments follow.
    Variable(u32),
    /// An argument, which was skipped.
    Argument(A),
    /// The variable has no more arguments. Enter one to go on.
    Done { name: Option<u32> },
}

/// A silent stretch is checked for divergence only once it is as long as all before it together.
pub(crate) trait Unfold: Flagged {
    type Cursor;
    type Argument;

    /// Takes over from a first state. No other state may be in use from then on.
    fn cursor(&mut self, first: Self::State) -> Self::Cursor;

    /// Fails with a proof of divergence, or with a limit, after which it can be called again.
    fn next(
        &mut self,
        cursor: &mut Self::Cursor,
        budget: &Budget,
    ) -> Result<Event<Self::Argument>, Outcome>;

    fn enter(&mut self, cursor: &mut Self::Cursor, argument: Self::Argument);
}

impl Unfold for Direct {
    type Cursor = Position;
    type Argument = Position;

    fn cursor(&mut self, first: Position) -> Position {
        first
    }

    fn next(&mut self, at: &mut Position, budget: &Budget) -> Result<Event<Position>, Outcome> {
        let branches = loop {
            match self.advance(*at, u64::MAX, budget) {
                Progress::Flags(branches) => break branches,
                Progress::Paused(state) => *at = state,
                Progress::Diverges(outcome) => return Err(outcome),
                Progress::Stopped(limit, state) => {
                    *at = state;
                    return Err(Outcome::Limit(limit));
                }
                Progress::Ended(_) => unreachable!("an nf machine ends only with a flag"),
            }
        };
        if let Some(&(_, Some(last))) = branches.last() {
            *at = self.with_patience(last);
        }
        let (Label { number, flag }, first) = branches[0];
        let number = number.map(Number::value);
        Ok(match (flag, number, first) {
            (None, Some(variable), _) => Event::Variable(variable),
            (Some(Flag::Enter), _, Some(argument)) => Event::Argument(argument),
            (Some(Flag::Lambda), name, _) => Event::Lambda { name },
            (_, name, _) => Event::Done { name },
        })
    }

    fn enter(&mut self, at: &mut Position, argument: Position) {
        *at = self.with_patience(argument);
    }
}

pub(crate) struct Cursor {
    chans: Chans,
    phase: Phase,
    /// The taus that the current choice has yet to take.
    choosing: Choosing,
    /// Which message on `ch` was the one for `skip` last time.
    skip_way: u64,
    /// How much of a label has been read.
    successors: u32,
    name: Option<u32>,
    lookout: Option<Lookout>,
}

#[derive(Clone, Copy)]
struct Chans {
    lambda: Chan,
    enter: Chan,
    skip: Chan,
    /// The successor and the zero.
    variable: [Chan; 2],
    name: Option<[Chan; 2]>,
}

enum Phase {
    Head,
    Arguments,
    Skipping(Argument),
    Entering,
}

/// The first tau of a choice picks a message, and the second discards the other.
#[derive(Clone, Copy)]
enum Choosing {
    Pick(u64),
    Discard,
    Over,
}

/// A state, and the taus after which it waits for `enter`.
pub(crate) struct Argument {
    state: Saved,
    choosing: Choosing,
}

impl Unfold for Encoded {
    type Cursor = Cursor;
    type Argument = Argument;

    fn cursor(&mut self, _: Running) -> Cursor {
        let spec = self.spec();
        let mut chan = |name| self.store.chan(name);
        let [lambda, enter, skip] = [Flag::Lambda, Flag::Enter, Flag::Skip].map(|f| chan(f.name()));
        let variable = Number::Variable(0).channels(spec).map(&mut chan);
        let name = spec.has_mu().then(|| Number::Name(0).channels(spec).map(&mut chan));
        Cursor {
            chans: Chans { lambda, enter, skip, variable, name },
            phase: Phase::Head,
            choosing: Choosing::Over,
            skip_way: 0,
            successors: 0,
            name: None,
            lookout: None,
        }
    }

    fn next(&mut self, at: &mut Cursor, budget: &Budget) -> Result<Event<Argument>, Outcome> {
        loop {
            if matches!(at.phase, Phase::Head | Phase::Arguments) {
                self.settle(&mut at.lookout, budget)?;
            }
            if let Some(event) = self.read_flag(at, budget).map_err(Outcome::Limit)? {
                return Ok(event);
            }
        }
    }

    fn enter(&mut self, at: &mut Cursor, argument: Argument) {
        self.engine.restore(&self.store, &argument.state);
        (at.phase, at.choosing) = (Phase::Entering, argument.choosing);
    }
}

impl Encoded {
    /// Runs until only a flag or a choice can move.
    fn settle(&mut self, kept: &mut Option<Lookout>, budget: &Budget) -> Result<(), Outcome> {
        if kept.is_none() {
            let patience = self.engine.executed().max(LEAST_PATIENCE);
            // A limit comes again below.
            if self.engine.run(&mut self.store, patience, budget) == Ok(Halt::Stuck) {
                return Ok(());
            }
        }
        let lookout = kept.get_or_insert_with(|| Lookout::new(&self.options));
        loop {
            match self.run_silently(lookout, u64::MAX, budget) {
                Some(Outcome::Stopped) => break,
                Some(outcome) => return Err(outcome),
                None => {}
            }
        }
        *kept = None;
        Ok(())
    }

    /// Gives `None` if more must happen before there is an event.
    fn read_flag(
        &mut self,
        at: &mut Cursor,
        budget: &Budget,
    ) -> Result<Option<Event<Argument>>, Limit> {
        budget.tick()?;
        self.finish_choice(&mut at.choosing, budget)?;
        let chans = at.chans;
        match at.phase {
            Phase::Head => {
                if let Some(variable) = self.count(chans.variable, &mut at.successors, budget)? {
                    at.phase = Phase::Arguments;
                    return Ok(Some(Event::Variable(variable)));
                }
                if self.send(chans.lambda, budget)? {
                    return Ok(Some(Event::Lambda { name: at.name.take() }));
                }
                self.read_name(at, budget)?;
            }
            Phase::Arguments if self.engine.has(Barb::Output(self.choice)) => {
                let (state, choosing) = (self.engine.save(), Choosing::Pick(1 - at.skip_way));
                at.phase = Phase::Skipping(Argument { state, choosing });
                at.choosing = Choosing::Pick(at.skip_way);
            }
            Phase::Arguments if chans.name.is_some() && at.name.is_none() => {
                self.read_name(at, budget)?;
            }
            Phase::Arguments => return Ok(Some(Event::Done { name: at.name.take() })),
            Phase::Skipping(ref mut argument) if !self.send(chans.skip, budget)? => {
                // That was the way to `enter`, so the two branches change places.
                let entered = Argument { state: self.engine.save(), choosing: Choosing::Over };
                let other = std::mem::replace(argument, entered);
                assert!(matches!(other.choosing, Choosing::Pick(_)), "one branch waits for `skip`");
                self.engine.restore(&self.store, &other.state);
                (at.choosing, at.skip_way) = (other.choosing, 1 - at.skip_way);
            }
            Phase::Skipping(_) => {
                let Phase::Skipping(argument) = std::mem::replace(&mut at.phase, Phase::Arguments)
                else {
                    unreachable!("the phase was just matched")
                };
                return Ok(Some(Event::Argument(argument)));
            }
            Phase::Entering => {
                assert!(self.send(chans.enter, budget)?, "one branch waits for `enter`");
                at.phase = Phase::Head;
            }
        }
        Ok(None)
    }

    fn finish_choice(&mut self, choosing: &mut Choosing, budget: &Budget) -> Result<(), Limit> {
        loop {
            let (index, next) = match *choosing {
                Choosing::Pick(way) => (way, Choosing::Discard),
                Choosing::Discard => (0, Choosing::Over),
                Choosing::Over => return Ok(()),
            };
            if self.has_reached_stop() {
                return Err(Limit::Steps);
            }
            self.engine.fire(&mut self.store, self.choice, index, budget)?;
            *choosing = next;
        }
    }

    fn has_reached_stop(&self) -> bool {
        self.stop_at.as_ref().is_some_and(|stop| match self.engine.is_sharing() {
            true => self.engine.steps() >= *stop,
            false => self.engine.executed() >= stop.saturating_u64(),
        })
    }

    fn read_name(&mut self, at: &mut Cursor, budget: &Budget) -> Result<(), Limit> {
        let name = at.chans.name.map(|chans| self.count(chans, &mut at.successors, budget));
        at.name = Some(name.transpose()?.flatten().expect("the encoding waits for some flag"));
        Ok(())
    }

    /// Reads a number, if one is on offer.
    fn count(
        &mut self,
        [successor, zero]: [Chan; 2],
        successors: &mut u32,
        budget: &Budget,
    ) -> Result<Option<u32>, Limit> {
        while self.send(successor, budget)? {
            *successors += 1;
            budget.tick()?;
        }
        Ok(self.send(zero, budget)?.then(|| std::mem::take(successors)))
    }

    fn send(&mut self, flag: Chan, budget: &Budget) -> Result<bool, Limit> {
        self.engine.feed(&mut self.store, flag, ProcId::NIL, budget)
    }
}
