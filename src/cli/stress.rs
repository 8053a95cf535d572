//! `hocore stress`.

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs};
use super::options::{MachineOptions, ScheduleOptions, Shared, one_of, parse_seconds};
use super::report::{self, Effort};
use super::{load, output, progress};
use crate::analysis::stress::{FAMILY, Measurement, Member, Sample, Trend};
use crate::base::budget::Budget;
use crate::base::human;
use crate::machine::{MachineKind, Spec};
use crate::render::plot::{Chart, trend_in_words};
use crate::render::units;
use crate::source::Source;
use crate::{Limit, Limits, Outcome, Process, Term, engine};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = r"Examples:
  hocore stress --plot stress.svg                    the whole family, a second each
  hocore stress --only omega,stack --duration 5
  hocore stress --only omega-cbn --max-steps 1e10
  hocore stress -e '(\x. x x x) (\x. x x x)' --json  your own process or term";

const DEFAULT_DURATION: Duration = Duration::from_secs(1);
/// What grows would fill any limit within seconds, and this much shows its trend.
const DEFAULT_MEMORY: u64 = 512 << 20;
/// The rows in the table of a single run.
const SAMPLE_ROWS: usize = 10;

/// Run processes that never stop, and sample their speed and memory
#[derive(clap::Args)]
#[command(after_help = after_help())]
#[command(mut_arg("max_memory", |arg| arg.help("End a run at this much memory [default: 512M]")))]
#[command(mut_arg("quiet", |arg| arg.help("Leave out the samples")))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Run only these members of the family
    #[arg(long, value_name = "NAMES", value_delimiter = ',', hide_possible_values = true)]
    #[arg(conflicts_with_all = ["files", "texts"], value_parser = one_of(FAMILY.map(|m| (m.name, m))))]
    only: Vec<Member>,
    /// How long each process runs [default: 1, unless --max-steps or --timeout is given]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    duration: Option<Duration>,
    /// Plot speed and live heap over time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    schedule: ScheduleOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    shared: Shared,
}

fn after_help() -> String {
    let members = FAMILY.map(|member| format!("  {:<11}{}\n", member.name, member.about));
    format!("Without an input, it runs this family:\n{}\n{EXAMPLES}", members.concat())
}

/// A process to stress, with its name in tables and its label in the plot.
struct Subject {
    name: String,
    label: String,
    process: Process,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    args.plot.as_deref().map(check_plot).transpose()?;
    let clock = Clock::start(&args.shared.limits);
    let subjects = args.subjects(clock.budget())?;
    let table = Table::new(&subjects);
    let (count, mut runs, mut status) = (subjects.len(), Vec::new(), Status::Answer);
    let mut has_shared = false;
    if !args.shared.output.json {
        table.heading()?;
    }
    for Subject { name, label, process } in subjects {
        let limits = args.limits(&clock, count - runs.len());
        let (run, effort, is_sharing) = args.measure(process, &limits, &clock)?;
        has_shared |= is_sharing;
        if args.shared.output.json {
            output::line(args.json(&name, &run, &effort))?;
        } else {
            table.row(&name, &run, &effort)?;
        }
        let outcome = run.outcome;
        runs.push((label, run));
        if outcome == Outcome::Limit(Limit::Interrupt) {
            status = Status::Interrupted;
            break;
        }
    }
    if let ([(_, run)], false) = (&runs[..], args.shared.output.json || args.shared.output.quiet) {
        print_samples(run)?;
    }
    if runs.iter().any(|(_, run)| run.outcome == Outcome::Limit(Limit::Memory)) {
        output::note("a run ended at the memory limit; raise it with --max-memory");
    }
    if args.shared.engine.share && !has_shared {
        report::nothing_shared();
    }
    if let Some(path) = &args.plot {
        output::file(path, |out| Ok(write!(out, "{}", Chart(&runs))?))?;
    }
    Ok(status)
}

fn check_plot(path: &Path) -> Result<(), Failure> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        let failure = Failure::usage(format!("--plot cannot write {}", path.display()));
        return Err(failure.with_hint("the plot is SVG, so end the file's name in .svg"));
    }
    output::check_file(path)
}

impl Args {
    fn subjects(&self, budget: &Budget) -> Result<Vec<Subject>, Failure> {
        let Some(input) = self.inputs.optional("one process")? else {
            let members = if self.only.is_empty() { &FAMILY[..] } else { &self.only };
            return members.iter().map(|member| built_in(member, budget)).collect();
        };
        let processes = load::processes(input, &self.machine, &self.shared.terms, budget)?;
        let is_list = processes.len() > 1;
        let subject = |(index, process)| {
            let number = if is_list { format!(" #{}", index + 1) } else { String::new() };
            let name = input.name() + &number;
            let label = if let Input::Text(text) = input { text.clone() } else { input.name() };
            Subject { name, label: label + &number, process }
        };
        Ok(processes.into_iter().enumerate().map(subject).collect())
    }

    /// The limits of the next run, when `runs_left` must share what is left of `--timeout`.
    fn limits(&self, clock: &Clock, runs_left: usize) -> Limits {
        let limits = clock.limits();
        let share = limits.time.map(|time| time / u32::try_from(runs_left).unwrap_or(u32::MAX));
        let default = limits.steps.is_none().then_some(DEFAULT_DURATION);
        let time = self.duration.into_iter().chain(share).min().or(default);
        let memory = limits.memory.unwrap_or(DEFAULT_MEMORY.min(clock.budget().memory_limit()));
        Limits { time, ..limits.with_memory(memory) }
    }

    /// Also says whether the engine was sharing.
    fn measure(
        &self,
        process: Process,
        limits: &Limits,
        clock: &Clock,
    ) -> Result<(Measurement, Effort, bool), Limit> {
        let Process { mut store, root, .. } = process;
        let options = self.shared.engine.run_options().with_schedule(self.schedule.schedule());
        let mut engine = engine::new(&options);
        engine.load(&mut store, root, clock.budget())?;
        engine.stop_at(limits.steps.clone());
        let _line = progress::show("step");
        let run = Measurement::take(&mut *engine, &mut store, &Budget::new(limits));
        let executed = self.shared.engine.share.then(|| engine.executed());
        let effort = Effort { steps: engine.steps(), executed, time: run.end().time };
        Ok((run, effort, engine.is_sharing()))
    }

    fn json(&self, name: &str, run: &Measurement, effort: &Effort) -> Value {
        let mut object = report::outcome_json(run.outcome);
        object["name"] = name.into();
        effort.add_to(&mut object);
        add_figures(&mut object, &run.end(), run.rate());
        object["memory"] = match run.trend() {
            Trend::Flat => "flat",
            Trend::Grows { .. } => "grows",
            Trend::Unknown => "unknown",
        }
        .into();
        if let Trend::Grows { bytes_per_step } = run.trend() {
            object["bytes_per_step"] = bytes_per_step.into();
        }
        if !self.shared.output.quiet {
            let sample = |(sample, rate): (Sample, f64)| {
                let seconds = sample.time.as_secs_f64();
                let mut object = json!({ "seconds": seconds, "executed": sample.executed });
                add_figures(&mut object, &sample, rate);
                object
            };
            object["samples"] = run.rates(usize::MAX).into_iter().map(sample).collect();
        }
        object
    }
}

fn built_in(member: &Member, budget: &Budget) -> Result<Subject, Failure> {
    let text = (member.text)();
    let process = match member.calculus {
        Some(calculus) => {
            let Term { mut terms, root } = Term::parse(&text)?;
            Process::encoding(Spec::new(calculus, MachineKind::Eval), &mut terms, root, budget)?
        }
        None => Process::from_source(&Source::new(member.name, &text), budget)?,
    };
    Ok(Subject { name: member.name.into(), label: member.about.into(), process })
}

fn add_figures(object: &mut Value, sample: &Sample, rate: f64) {
    object["steps_per_second"] = (rate.round() as u64).into();
    object["live_bytes"] = sample.live_bytes.into();
    object["collections"] = sample.collections.into();
}

/// A row for each run, printed as soon as the run ends.
struct Table {
    name_width: usize,
}

impl Table {
    fn new(subjects: &[Subject]) -> Self {
        let widths = subjects.iter().map(|subject| subject.name.chars().count());
        Table { name_width: widths.fold("process".len(), usize::max) }
    }

    fn heading(&self) -> Result<(), Failure> {
        self.line("process", &columns(HEADINGS), "ended by", "memory")
    }

    fn row(&self, name: &str, run: &Measurement, effort: &Effort) -> Result<(), Failure> {
        let end = match run.outcome {
            Outcome::Limit(Limit::Interrupt) => "Ctrl-C",
            Outcome::Limit(limit) => report::limit_name(limit),
            _ => "stopping",
        };
        let figures = figures(&run.end(), human::count(&effort.steps), run.rate());
        self.line(name, &figures, end, &trend_in_words(run.trend()))
    }

    fn line(&self, name: &str, figures: &str, end: &str, trend: &str) -> Result<(), Failure> {
        output::line(format_args!("{name:<0$}{figures}  {end:<8}  {trend}", self.name_width))
    }
}

const HEADINGS: [&str; 5] = ["time", "steps", "steps/s", "live heap", "collections"];

fn columns([time, steps, rate, live, collections]: [&str; 5]) -> String {
    format!(" {time:>8} {steps:>14} {rate:>8} {live:>10} {collections:>12}")
}

fn figures(sample: &Sample, steps: String, rate: f64) -> String {
    let (time, live) = (sample.time.as_secs_f64(), sample.live_bytes as f64);
    let collections = human::count(sample.collections);
    columns([&units::seconds(time), &steps, &units::rate(rate), &units::bytes(live), &collections])
}

fn print_samples(run: &Measurement) -> Result<(), Failure> {
    output::line(format_args!("\nover time:\n{}", columns(HEADINGS)))?;
    run.rates(SAMPLE_ROWS).into_iter().try_for_each(|(sample, rate)| {
        output::line(figures(&sample, human::count(sample.executed), rate))
    })
}
