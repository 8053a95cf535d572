//! `hocore run`.

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::{HideOptions, MachineOptions, ScheduleOptions, Shared};
use super::report::{self, Effort, FoldOptions, headline};
use super::{abandon, interrupt, load, output, progress};
use crate::base::budget::Budget;
use crate::base::human;
use crate::source::{Style, is_cut};
use crate::{BarbError, Limit, Outcome, Process, Runner};
use std::time::Instant;

const EXAMPLES: &str = r"Examples:
  hocore run -e 'a<b<>> | a(x).(x | x)'
  hocore run -e 'def L = c(x).(x | c<x>); L | c<L>'    proves that it loops
  hocore run counter.hoc --until 'done!' --max-steps 1e9
  hocore run coin.hoc --schedule random --seed 7 --json
  hocore run program.lam --calculus cbv --quiet        runs the term's encoding";

/// Text output lists at most this many barbs.
const MOST_BARBS: usize = 40;

/// What a barb takes as text in a list.
const BYTES_PER_BARB: usize = 64;

/// Run a process until nothing can move
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Stop at the first state with this barb: b! is a message on b, and b? a receiver
    #[arg(long, value_name = "BARB")]
    until: Option<String>,
    #[command(flatten)]
    hide: HideOptions,
    #[command(flatten)]
    schedule: ScheduleOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    fold: FoldOptions,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let input = args.inputs.one("a process")?;
    let clock = Clock::start(&args.shared.limits);
    let processes = load::processes(input, &args.machine, &args.shared.terms, clock.budget())?;
    let (mut status, mut processes) = (Status::Answer, processes.into_iter().peekable());
    while let Some(process) = processes.next().filter(|_| status != Status::Interrupted) {
        let hint = progress::hint_sharing_of(&process, &args.shared.engine, clock.budget());
        let mut runner = args.runner(process)?.with_limits(clock.limits());
        let start = Instant::now();
        let outcome = {
            let _watches = (hint, progress::show("step"));
            runner.run()
        };
        let executed = args.shared.engine.share.then(|| runner.executed());
        let effort = Effort { steps: runner.steps(), executed, time: start.elapsed() };
        status = status.max(args.report(&mut runner, outcome, &effort, &clock)?);
        if processes.peek().is_none() {
            abandon(runner);
        }
    }
    Ok(status)
}

impl Args {
    fn runner(&self, mut process: Process) -> Result<Runner, Failure> {
        process.hide(self.hide.names());
        let options = self.shared.engine.run_options().with_schedule(self.schedule.schedule());
        let runner = Runner::new(process).with_options(options);
        let Some(barb) = &self.until else { return Ok(runner) };
        until(runner, barb).map_err(|error| Failure::usage(format!("--until: {error}")))
    }

    fn report(
        &self,
        runner: &mut Runner,
        outcome: Outcome,
        effort: &Effort,
        clock: &Clock,
    ) -> Result<Status, Failure> {
        let options = &self.shared.output;
        let fits = clock.afterwards().reserve(runner.barb_count() * BYTES_PER_BARB);
        let fits = fits.inspect_err(|&limit| report::left_out("the list of barbs", limit));
        let barbs = fits.ok().map(|()| runner.barbs());
        if !options.json {
            // Before the state, which may take long to read back.
            output::line(headline(outcome, effort))?;
            if let Some(barbs) = &barbs {
                output::line(format_args!("barbs: {}", self.list(barbs)))?;
            }
        }
        let print = |style, budget: &_| state_text(runner, self.fold, style, budget);
        let state = report::final_text("state", options, clock, print);
        let status = match state {
            _ if barbs.is_none() => Status::NoAnswer.max(outcome.into()),
            None if options.quiet => outcome.into(),
            None if interrupt::monitor().is_interrupted() => Status::Interrupted,
            None => Status::NoAnswer,
            Some(_) => outcome.into(),
        };
        if options.json {
            let mut object = report::outcome_json(outcome);
            effort.add_to(&mut object);
            if let Some(barbs) = barbs {
                object["barbs"] = barbs.into();
            }
            if let Some(state) = state {
                object["process"] = state.into();
            }
            output::line(object)?;
        } else if let Some(state) = state {
            report::print_text("state", &state)?;
        }
        if effort.has_shared_nothing(outcome, runner.is_sharing()) {
            report::nothing_shared();
        }
        if let Outcome::Limit(limit) = outcome {
            report::limit_reached(limit);
        }
        Ok(status)
    }

    fn list(&self, barbs: &[String]) -> String {
        match barbs.len() {
            0 => "none".into(),
            all if all <= MOST_BARBS || self.shared.output.full => barbs.join(" "),
            all => {
                let (first, more) = (barbs[..MOST_BARBS].join(" "), human::count(all - MOST_BARBS));
                format!("{first} and {more} more (--full lists them)")
            }
        }
    }
}

/// [`Runner::until`], with a note if the barb is likely a slip.
pub(super) fn until(runner: Runner, barb: &str) -> Result<Runner, BarbError> {
    let channels = runner.store().chan_count();
    let runner = runner.until(barb)?;
    if runner.store().chan_count() > channels {
        output::note(format_args!("{barb} cannot show, as the process has no such channel"));
    }
    Ok(runner)
}

fn state_text(
    runner: &mut Runner,
    fold: FoldOptions,
    style: Style,
    budget: &Budget,
) -> Result<String, Limit> {
    let hidden = runner.hidden().to_vec();
    let is_short = matches!(style, Style::Short(_));
    let (store, state) =
        if is_short { runner.read_top(budget)? } else { runner.read_back(budget)? };
    let text = fold.printer(store, &hidden).print(store, state, style, budget)?;
    // A hole shows as `…` too, and a text that has one must end as a cut one does.
    Ok(if is_short && text.contains('…') && !is_cut(&text) { text + " …" } else { text })
}
