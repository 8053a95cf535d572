//! A machine and its encoding in lock step.
//!
//! Three things go along the same flags: the machine, its encoding under the reference semantics
//! (see `lemmas`), and its encoding on the engine.

#[cfg(test)]
mod faults;
mod lemmas;
mod sample;
#[cfg(test)]
mod tests;

use super::flagged::{Encoded, Flagged, Progress, Running};
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::{self, Config, Cost, Flag, Fresh, Label, Machine, Rule, Step, Transition};
use crate::process::ProcId;
use crate::term::TermId;
use fastrand::Rng;
pub(crate) use lemmas::Fault;
use lemmas::{Lemmas, Stop, fault};
pub(crate) use sample::sample;
use std::collections::VecDeque;

/// After so many silent steps a branch waits its turn, so that an endless one hides no other.
const TURN: usize = 64;
/// The taus that any rule may take, and more for each label so far, which may have raised a counter.
const PATIENCE: u64 = 64;
const PATIENCE_PER_LABEL: u64 = 16;
/// The engine's state is read back and compared if it has at most this many nodes.
const LARGEST_READ_BACK: u32 = 1 << 15;

/// Where machine and encoding part.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    /// The labels that lead to the configuration.
    pub(crate) labels: Vec<Label>,
    pub(crate) config: Config,
    /// The rule that was being checked, if it is about one.
    pub(crate) rule: Option<Rule>,
    pub(crate) fault: Fault,
}

/// How a check ended.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// Every reachable transition agrees.
    Complete,
    /// As many transitions as were asked for agree.
    Enough,
    Mismatch(Box<Mismatch>),
    Limit(Limit),
}

/// A configuration that is yet to be checked.
#[derive(Clone)]
struct Point {
    config: Config,
    process: ProcId,
    /// The engine's state, which is `behind` taus short of `process`.
    running: Running,
    behind: u64,
    /// Its last label in `LockStep::trail`, and the number of its labels.
    last: Option<usize>,
    depth: u64,
}

pub(crate) struct LockStep<'a> {
    pub(crate) system: Encoded,
    pub(crate) machine: Box<dyn Machine>,
    /// The machine's transitions that were checked.
    pub(crate) transitions: u64,
    /// Those of earlier terms, which count in reports of progress.
    pub(crate) earlier: u64,
    /// The check has done enough when it has made this many processes, beyond the first state.
    pub(crate) room: usize,
    budget: &'a Budget,
    pending: VecDeque<Point>,
    seen: Set<Config>,
    /// Labels, each with the one before it.
    trail: Vec<(Option<usize>, Label)>,
    rule: Option<Rule>,
}

impl<'a> LockStep<'a> {
    /// The system must neither share nor look for cycles, as it is stopped at exact states.
    pub(crate) fn new(system: Encoded, budget: &'a Budget) -> Self {
        let machine = machine::new(system.spec());
        let (pending, seen, trail) = Default::default();
        LockStep {
            system,
            machine,
            transitions: 0,
            earlier: 0,
            room: usize::MAX,
            budget,
            pending,
            seen,
            trail,
            rule: None,
        }
    }

    /// Checks about `most` transitions from an admitted term: half of them breadth first, and the
    /// rest along random walks, which get far enough to finish arguments and contexts.
    pub(crate) fn check(&mut self, term: TermId, fresh: Fresh, most: u64, rng: &mut Rng) -> Ending {
        if let Err(limit) = self.start(term, fresh) {
            return Ending::Limit(limit);
        }
        while self.transitions < most && self.has_room() {
            let is_walking = self.transitions >= most / 2;
            let next = if is_walking { self.pending.pop_back() } else { self.pending.pop_front() };
            let Some(mut point) = next else { return Ending::Complete };
            let turn = TURN.min((most - self.transitions).try_into().unwrap_or(TURN));
            match self.visit(&mut point, turn) {
                Ok(Visited::Paused) if is_walking => self.pending.push_front(point),
                Ok(Visited::Paused) => self.pending.push_back(point),
                Ok(Visited::Branched(mut next)) => {
                    if is_walking {
                        next.sort_by_cached_key(|point| rng.u32(..64 * self.appeal(point)));
                    }
                    self.pending.extend(next);
                }
                Err(stop) => return self.ending(&point, stop),
            }
        }
        if self.pending.is_empty() { Ending::Complete } else { Ending::Enough }
    }

    fn start(&mut self, term: TermId, fresh: Fresh) -> Result<(), Limit> {
        let config = self.machine.start(&mut self.system.terms, term, fresh);
        let process = self.encode(config)?;
        let running = self.system.load(process, self.budget)?;
        self.room = self.room.saturating_add(self.system.store.len());
        self.pending.push_back(Point { config, process, running, behind: 0, last: None, depth: 0 });
        Ok(())
    }

    fn has_room(&self) -> bool {
        self.system.store.len() < self.room
    }

    /// How much a random walk favours a point: most, where a generated term is finished.
    fn appeal(&self, point: &Point) -> u32 {
        match point.last.and_then(|last| self.trail[last].1.flag) {
            Some(Flag::Done | Flag::Rev | Flag::Start) => 6,
            Some(Flag::App | Flag::AppLeft | Flag::AppRight) => 4,
            Some(Flag::Lam | Flag::Var | Flag::Mu) => 3,
            _ => 2,
        }
    }

    fn ending(&self, point: &Point, stop: Stop) -> Ending {
        let fault = match stop {
            Stop::Fault(fault) => fault,
            Stop::Limit(limit) => return Ending::Limit(limit),
        };
        let places = std::iter::successors(point.last, |&place| self.trail[place].0);
        let mut labels: Vec<Label> = places.map(|place| self.trail[place].1).collect();
        labels.reverse();
        Ending::Mismatch(Box::new(Mismatch {
            labels,
            config: point.config,
            rule: self.rule,
            fault,
        }))
    }

    /// Checks at most `turn` silent steps, and the flagged ones that follow.
    fn visit(&mut self, point: &mut Point, mut turn: usize) -> Result<Visited, Stop> {
        loop {
            self.rule = None;
            self.budget.report(self.earlier + self.transitions);
            let step = self.machine.step(&mut self.system.terms, point.config, self.budget)?;
            if (turn == 0 || !self.has_room()) && matches!(step, Step::Tau(..)) {
                return self.catch_up(point).map(|()| Visited::Paused);
            }
            let is_new = self.seen.insert(point.config);
            let next = match step {
                Step::Tau(rule, config) if is_new => {
                    self.check_silent(point, rule, config)?;
                    turn -= 1;
                    continue;
                }
                Step::Tau(..) => self.catch_up(point).map(|()| Vec::new())?,
                Step::Flags(all) if is_new => self.check_flagged(point, &all)?,
                Step::Flags(_) => Vec::new(),
                Step::Value(value) => self.check_value(point, value).map(|()| Vec::new())?,
                Step::Stuck => return fault(point.process, None, "the machine is stuck"),
            };
            return Ok(Visited::Branched(next));
        }
    }

    fn check_silent(&mut self, point: &mut Point, rule: Rule, config: Config) -> Result<(), Stop> {
        self.rule = Some(rule);
        let process = self.encode(config)?;
        let taus = self.lemmas(point).reach(point.process, process)?;
        self.check_cost(point, rule, Cost { before: taus, after: 0 })?;
        (point.config, point.process, point.behind) = (config, process, point.behind + taus);
        self.transitions += 1;
        Ok(())
    }

    fn check_flagged(&mut self, point: &Point, all: &[Transition]) -> Result<Vec<Point>, Stop> {
        let labels: Vec<Label> = all.iter().map(|transition| transition.label).collect();
        let (states, before) = self.lemmas(point).offer(point.process, &labels)?;
        let branches = match self.advance(point, before + 1)? {
            Progress::Flags(branches) if branches.iter().map(|branch| &branch.0).eq(&labels) => {
                branches
            }
            _ => {
                return fault(
                    point.process,
                    None,
                    "the engine does not offer the machine's labels",
                );
            }
        };
        let mut points = Vec::new();
        for ((transition, state), (label, running)) in all.iter().zip(states).zip(branches) {
            self.rule = Some(transition.rule);
            let after = match (transition.next, running) {
                (Some(config), Some(running)) => {
                    let process = self.encode(config)?;
                    let behind = self.lemmas(point).reach(state, process)?;
                    self.check_engine(&running, state)?;
                    let (last, depth) = (Some(self.trail.len()), point.depth + 1);
                    self.trail.push((point.last, label));
                    points.push(Point { config, process, running, behind, last, depth });
                    behind
                }
                (None, None) => self.lemmas(point).is_over(state).map(|()| 0)?,
                _ => return fault(state, None, "only one of the machine and the engine ends here"),
            };
            self.check_cost(point, transition.rule, Cost { before, after })?;
            self.transitions += 1;
        }
        Ok(points)
    }

    fn check_value(&mut self, point: &Point, value: TermId) -> Result<(), Stop> {
        let (state, taus) = self.lemmas(point).finish(point.process)?;
        let Encoded { store, terms, encoding, .. } = &mut self.system;
        if encoding.value(store, terms, state, self.budget)?
            != Some(terms.plug(value, self.budget)?)
        {
            return fault(state, None, "the last process does not hold the machine's value");
        }
        if taus != encoding.spec().final_cost() {
            return fault(state, None, format!("the end takes {taus} taus"));
        }
        match self.advance(point, taus + 1)? {
            Progress::Ended(running) => self.check_engine(&running, state),
            _ => fault(state, None, "the engine does not stop with the machine"),
        }
    }

    fn check_cost(&self, point: &Point, rule: Rule, cost: Cost) -> Result<(), Stop> {
        if self.machine.spec().cost(rule).is_none_or(|stated| stated == cost) {
            return Ok(());
        }
        let Cost { before, after } = cost;
        fault(
            point.process,
            None,
            format!("the rule takes {before} taus and then {after}, not its stated cost"),
        )
    }

    /// Runs the engine up to the encoding of a configuration whose next step is silent.
    fn catch_up(&mut self, point: &mut Point) -> Result<(), Stop> {
        let Progress::Paused(running) = self.advance(point, 0)? else {
            return fault(
                point.process,
                None,
                "the engine stops, where the machine goes on silently",
            );
        };
        (point.running, point.behind) = (running, 0);
        self.check_engine(&point.running, point.process)
    }

    /// Gives the engine the fuel to go `taus` beyond the point.
    fn advance(&mut self, point: &Point, taus: u64) -> Result<Progress<Running>, Limit> {
        match self.system.advance(point.running.clone(), point.behind + taus, self.budget) {
            Progress::Stopped(limit, _) => Err(limit),
            progress => Ok(progress),
        }
    }

    fn check_engine(&mut self, running: &Running, wanted: ProcId) -> Result<(), Stop> {
        if self.system.store.size(wanted) > LARGEST_READ_BACK {
            return Ok(());
        }
        match self.system.read_back(running, self.budget)? {
            found if found == wanted => Ok(()),
            found => {
                fault(found, Some(wanted), "the engine is in another state than the reference")
            }
        }
    }

    fn encode(&mut self, config: Config) -> Result<ProcId, Limit> {
        let Encoded { store, terms, encoding, .. } = &mut self.system;
        encoding.encode(store, terms, &*self.machine, config, self.budget)
    }

    fn lemmas(&mut self, point: &Point) -> Lemmas<'_> {
        let patience = PATIENCE + PATIENCE_PER_LABEL * point.depth;
        Lemmas { system: &mut self.system, budget: self.budget, patience }
    }
}

enum Visited {
    /// The point has moved on, and goes on silently.
    Paused,
    Branched(Vec<Point>),
}
