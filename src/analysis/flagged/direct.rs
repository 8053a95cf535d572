//! A machine as a flagged transition system.

use super::scratch::Scratch;
use super::{ConfigProof, Flagged, Progress};
use crate::analysis::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::engine::RunOptions;
use crate::machine::{self, Config, Cost, Fresh, Machine, Rule, Spec, Step, Transition};
use crate::term::{TermId, Terms};

/// The taus before a configuration is first set aside to compare with.
const FIRST_HORIZON: u64 = 64;
/// A growth proof gets enough ticks for a small loop, and one more for so many taus.
const LEAST_PROOF_TICKS: u64 = 4096;
const TAUS_PER_PROOF_TICK: u64 = 256;

pub(crate) struct Direct {
    spec: Spec,
    machine: Box<dyn Machine>,
    terms: Terms,
    scratch: Scratch,
    looks_out: bool,
    is_single_run: bool,
    growth: Option<ConfigProof>,
    steps: u64,
    stop_at: u64,
}

/// A configuration, with what is needed to count taus exactly and to see a cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    config: Config,
    /// The taus that the encoding takes after the label that led here.
    owed: u64,
    /// The taus already counted towards the next step.
    paid: u64,
    /// Brent's method: an earlier configuration, the taus since, and when to replace it.
    anchor: Config,
    since: u64,
    horizon: u64,
}

impl Position {
    fn new(config: Config, owed: u64) -> Self {
        Position { config, owed, paid: 0, anchor: config, since: 0, horizon: FIRST_HORIZON }
    }
}

impl Direct {
    /// Of the options, only the cycle check matters.
    pub(crate) fn new(spec: Spec, terms: Terms, options: &RunOptions) -> Self {
        let (machine, looks_out) = (machine::new(spec), !options.no_cycle_check);
        Direct {
            spec,
            machine,
            terms,
            scratch: Scratch::default(),
            looks_out,
            is_single_run: false,
            growth: None,
            steps: 0,
            stop_at: u64::MAX,
        }
    }

    pub(crate) fn with_growth_proof(self, proof: ConfigProof) -> Self {
        Direct { growth: Some(proof), ..self }
    }

    /// Promises that a state which a limit stopped is not read, and is the next to be advanced. It
    /// is then not copied back, which would take time and memory beyond the limit.
    pub(crate) fn for_a_single_run(self) -> Self {
        Direct { is_single_run: true, ..self }
    }

    /// The position, which then looks for a proof only after as many taus as were taken so far.
    pub(super) fn with_patience(&self, position: Position) -> Position {
        Position { horizon: position.horizon.max(self.steps), ..position }
    }

    fn cost(&self, rule: Rule) -> Cost {
        self.spec.cost(rule).unwrap_or(Cost { before: 1, after: 0 })
    }

    fn price(&self, step: &Step) -> u64 {
        match step {
            Step::Tau(rule, _) => self.cost(*rule).before,
            Step::Flags(all) if self.spec.has_environments() => all.len() as u64,
            // The branches of a choice share all but their own taus on `ch`, one for each branch.
            Step::Flags(all) => {
                self.cost(all[0].rule).before + (all.len() * (all.len() - 1)) as u64
            }
            Step::Value(_) => self.spec.final_cost(),
            Step::Stuck => 0,
        }
    }

    /// Gives `None` when the fuel is spent.
    fn run(
        &mut self,
        at: &mut Position,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<Progress<Position>>, Limit> {
        let end = self.steps.saturating_add(fuel).min(self.stop_at).max(self.steps);
        loop {
            let step = self.machine.step(&mut self.terms, at.config, budget)?;
            if !matches!(step, Step::Tau(..)) && self.scratch.is_in_use() {
                self.scratch.leave(&mut self.terms, [&mut at.config, &mut at.anchor])?;
                continue;
            }
            let price = self.price(&step);
            let due = at.owed + price - at.paid;
            if due > end - self.steps {
                at.paid += end - self.steps;
                self.steps = end;
                return if end >= self.stop_at { Err(Limit::Steps) } else { Ok(None) };
            }
            self.steps += due;
            match step {
                Step::Tau(_, config) => {
                    *at = Position { config, owed: 0, paid: 0, since: at.since + price, ..*at };
                    if let Some(outcome) = self.look_out(at, budget)? {
                        return Ok(Some(Progress::Diverges(outcome)));
                    }
                    if self.scratch.is_due(&self.terms) && !self.spec.has_environments() {
                        self.scratch.collect(
                            &mut self.terms,
                            [&mut at.config, &mut at.anchor],
                            budget,
                        )?;
                    }
                }
                Step::Flags(all) => {
                    let branch = |Transition { rule, label, next }| {
                        (label, next.map(|config| Position::new(config, self.cost(rule).after)))
                    };
                    return Ok(Some(Progress::Flags(all.into_iter().map(branch).collect())));
                }
                Step::Value(_) | Step::Stuck => {
                    return Ok(Some(Progress::Ended(Position { paid: at.paid + due, ..*at })));
                }
            }
        }
    }

    fn look_out(&mut self, at: &mut Position, budget: &Budget) -> Result<Option<Outcome>, Limit> {
        if self.steps % 4096 < 4 {
            budget.report(self.steps);
        }
        if !self.looks_out {
            return Ok(None);
        }
        if at.config == at.anchor {
            return Ok(Some(Outcome::Cycle { period: at.since }));
        }
        if at.since < at.horizon {
            return Ok(None);
        }
        (at.anchor, at.since, at.horizon) = (at.config, 0, at.horizon.saturating_mul(2));
        let Some(proof) = self.growth else { return Ok(None) };
        let budget = budget.with_ticks(LEAST_PROOF_TICKS + at.horizon / TAUS_PER_PROOF_TICK);
        match proof(self.spec, &mut self.terms, at.config, &budget) {
            Ok(true) => Ok(Some(Outcome::Diverges)),
            Ok(false) | Err(Limit::Steps) => Ok(None),
            Err(limit) => Err(limit),
        }
    }
}

impl Flagged for Direct {
    type State = Position;

    fn spec(&self) -> Spec {
        self.spec
    }

    fn terms(&mut self) -> &mut Terms {
        self.scratch.home().unwrap_or(&mut self.terms)
    }

    fn start(&mut self, term: TermId, fresh: Fresh, _: &Budget) -> Result<Position, Limit> {
        Ok(Position::new(self.machine.start(&mut self.terms, term, fresh), 0))
    }

    fn advance(&mut self, mut state: Position, fuel: u64, budget: &Budget) -> Progress<Position> {
        let start = state;
        self.scratch.begin(&self.terms);
        let result = self.run(&mut state, fuel, budget);
        if let (Err(limit), true) = (&result, self.is_single_run) {
            return Progress::Stopped(*limit, state);
        }
        match (self.scratch.leave(&mut self.terms, [&mut state.config, &mut state.anchor]), result)
        {
            (Err(limit), _) => Progress::Stopped(limit, start),
            (_, Err(limit)) => Progress::Stopped(limit, state),
            (_, Ok(progress)) => progress.unwrap_or(Progress::Paused(state)),
        }
    }

    fn config(&mut self, state: &Position, _: &Budget) -> Result<Option<Config>, Limit> {
        Ok(Some(state.config))
    }

    fn value(&mut self, state: &Position, budget: &Budget) -> Result<Option<TermId>, Limit> {
        match self.machine.step(&mut self.terms, state.config, budget)? {
            Step::Value(value) => self.terms.plug(value, budget).map(Some),
            _ => Ok(None),
        }
    }

    fn stop_at(&mut self, steps: Option<Steps>) {
        self.stop_at = steps.map_or(u64::MAX, |steps| steps.saturating_u64());
    }

    fn steps(&self) -> Steps {
        self.steps.into()
    }
}
