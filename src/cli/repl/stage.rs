//! A process that is being stepped through, with the states that it has left behind.

use super::moves::{self, Move};
use super::settings::Settings;
use crate::base::budget::Budget;
use crate::base::human;
use crate::cli::clock::Clock;
use crate::cli::failure::Failure;
use crate::cli::report::{self, Effort, FoldOptions};
use crate::cli::{output, progress, run};
use crate::process::{Barb, ProcId, Store};
use crate::source::{Style, is_cut};
use crate::{Limit, Limits, Outcome, Process, Runner, Schedule, Steps};
use std::time::Instant;

const STATE_WIDTH: usize = 600;
/// A state that takes more ticks to read back stays in its engine until it is needed.
const PROMPT_TICKS: u64 = 1 << 20;
/// Completion offers the channels of a state with at most so many.
const MOST_CHANNELS: usize = 10_000;

pub(super) struct Stage {
    process: Process,
    /// The moves that led to `process`.
    steps: Steps,
    earlier: Vec<(ProcId, Steps)>,
    /// A run that has gone on from `process`, in a copy of its store, to a huge state.
    paused: Option<Runner>,
}

/// Where a run is to end, if nothing ends it sooner.
pub(super) enum Goal<'a> {
    Steps(Steps),
    Barb(&'a str),
    End,
}

impl Stage {
    pub(super) fn new(process: Process) -> Self {
        Stage { process, steps: Steps::default(), earlier: Vec::new(), paused: None }
    }

    pub(super) fn steps(&self) -> Steps {
        Steps(&self.steps.0 + self.paused.as_ref().map(Runner::steps).unwrap_or_default().0)
    }

    pub(super) fn channels(&self) -> Vec<String> {
        let Process { store, root, hidden } = &self.process;
        let name = |barb: Barb| store.chan_name(barb.chan()).to_owned();
        store.barbs(*root, hidden).into_iter().take(MOST_CHANNELS).map(name).collect()
    }

    /// The current state, which is read back if a paused run has it.
    pub(super) fn current(&mut self, budget: &Budget) -> Result<&mut Process, Limit> {
        let steps = self.steps();
        if let Some(runner) = &mut self.paused {
            let (store, state) = runner.read_back(budget)?;
            self.process.store = std::mem::take(store);
            self.paused = None;
            if steps > self.steps {
                self.arrive(state, steps);
            }
        }
        Ok(&mut self.process)
    }

    /// The current state, of which a huge one has holes.
    pub(super) fn top(&mut self, budget: &Budget) -> Result<(&mut Store, ProcId), Limit> {
        match &mut self.paused {
            Some(runner) => runner.read_top(budget),
            None => Ok((&mut self.process.store, self.process.root)),
        }
    }

    pub(super) fn hidden(&self) -> Vec<crate::process::Chan> {
        self.process.hidden.clone()
    }

    fn arrive(&mut self, state: ProcId, steps: Steps) {
        let left = std::mem::replace(&mut self.process.root, state);
        self.earlier.push((left, std::mem::replace(&mut self.steps, steps)));
    }

    /// Takes back the last move or run. False if there is none.
    pub(super) fn undo(&mut self) -> bool {
        if self.paused.take().is_some() {
            return true;
        }
        self.earlier.pop().map(|earlier| (self.process.root, self.steps) = earlier).is_some()
    }

    /// Makes a move of the current state. What is sent without a payload is `0`.
    pub(super) fn take(
        &mut self,
        chosen: Move,
        payload: Option<&Process>,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let process = self.current(budget)?;
        let import = |sent: &Process| process.store.import(&sent.store, sent.root, budget);
        let payload = payload.map_or(Ok(ProcId::NIL), import)?;
        let state = chosen.apply(process, payload, budget)?;
        self.arrive(state, Steps(&self.steps.0 + 1u8));
        Ok(())
    }

    pub(super) fn run(
        &mut self,
        goal: Goal,
        settings: &Settings,
        clock: &Clock,
    ) -> Result<(), Failure> {
        // Another goal needs other options, and so a new engine.
        if !matches!(goal, Goal::End) {
            self.current(clock.budget())?;
        }
        let mut runner = match self.paused.take() {
            Some(runner) => runner.until_the_end(),
            None => self.runner(&goal, settings)?,
        };
        let (before, executed, limits) = (runner.steps(), runner.executed(), clock.limits());
        let most = if let Goal::Steps(steps) = &goal { Some(steps) } else { limits.steps.as_ref() };
        runner.set_limits(Limits { steps: most.map(|most| Steps(&before.0 + &most.0)), ..limits });
        let start = Instant::now();
        let outcome = {
            let _line = progress::show("step");
            runner.run()
        };
        let executed = runner.is_sharing().then(|| runner.executed() - executed);
        let effort =
            Effort { steps: Steps(runner.steps().0 - before.0), executed, time: start.elapsed() };
        self.paused = Some(runner);
        let _ = self.current(&clock.afterwards().with_ticks(PROMPT_TICKS));
        match (outcome, goal) {
            (Outcome::Limit(Limit::Steps), Goal::Steps(_)) => Ok(()),
            (Outcome::Limit(Limit::Interrupt), _) => {
                output::line(format_args!("paused after {effort}"))
            }
            (Outcome::Limit(limit), _) => {
                output::line(format_args!("paused after {effort}: {limit}"))
            }
            _ => output::line(report::headline(outcome, &effort)),
        }
    }

    fn runner(&self, goal: &Goal, settings: &Settings) -> Result<Runner, Failure> {
        let schedule = match settings.schedule.schedule() {
            // Or else every `:step` would make the same first choice.
            Schedule::Random(seed) => {
                Schedule::Random(seed.wrapping_add(self.steps.saturating_u64()))
            }
            schedule => schedule,
        };
        let options = settings.engine.run_options().with_schedule(schedule);
        let runner = |options| Runner::new(self.process.clone()).with_options(options);
        Ok(match goal {
            Goal::Steps(_) => runner(options.with_cycle_check(false).with_sharing(false)),
            Goal::End => runner(options),
            Goal::Barb(barb) => run::until(runner(options), barb).map_err(Failure::usage)?,
        })
    }

    /// Prints the state and its first moves.
    pub(super) fn show(
        &mut self,
        most_moves: usize,
        fold: FoldOptions,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let (steps, hidden) = (human::count(self.steps()), self.hidden());
        let (store, state) = self.top(budget)?;
        let text =
            fold.printer(store, &hidden).print(store, state, Style::Short(STATE_WIDTH), budget)?;
        output::line(format_args!("step {steps}: {text}"))?;
        if is_cut(&text) {
            output::note("the state is shortened; `:show --full` prints all of it");
        }
        if self.paused.is_some() { Ok(()) } else { self.list_moves(most_moves, fold, budget) }
    }

    pub(super) fn list_moves(
        &mut self,
        most: usize,
        fold: FoldOptions,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let process = self.current(budget)?;
        let within = |found| budget.tick().map(|()| found);
        let listed = moves::all(process).take(most.saturating_add(1)).map(within);
        let listed = listed.collect::<Result<Vec<Move>, Limit>>()?;
        let mut printer = fold.printer(&mut process.store, &process.hidden);
        for (number, found) in (1..=most).zip(&listed) {
            budget.poll()?;
            let text = found.text(&mut process.store, &mut printer, budget)?;
            output::line(format_args!("{number:>3}  {text}"))?;
        }
        match listed.len() {
            0 => output::line("     no move is possible"),
            all if all > most => output::line("     and more; `:moves N` lists the first N"),
            _ => Ok(()),
        }
    }
}
