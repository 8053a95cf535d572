//! `hocore draw`, and what the other commands that draw share with it.

mod format;

pub(super) use format::{Format, format_of};

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs};
use super::options::{HideOptions, MachineOptions, ScheduleOptions, Shared, parse_count};
use super::report::{self, FoldOptions};
use super::{abandon, load, output, progress};
use crate::base::human;
use crate::render::graph::{Painter, Picture};
use crate::{DrawOptions, Limit, Limits, Outcome, Runner, Steps};
use clap::ValueHint;
use serde_json::json;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = r"Examples:
  hocore draw -e 'a<b<>> | a(x).(x | x)' -o state.svg
  hocore draw term.lam --after 12 -o state.pdf       the term's encoding, 12 steps on
  hocore draw p.hoc --every 1 -o frame.png           frame-000.png, frame-001.png, …
  hocore draw p.hoc --unfold | dot -Tsvg -Grankdir=LR

A box is a message, an ellipse a receiver and a diamond a variable, with a dashed arrow to its
binder. The grey band holds the components of the state. Hidden channels are pale.";

/// A series that was given no end has at most so many frames.
const MOST_FRAMES: u64 = 100;

/// Draw one state as a shared graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Draw the state after this many steps, or the last one if the run is shorter
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    after: Option<Steps>,
    /// Draw a frame every K steps, from the start to --after or else for up to 100 frames
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = parse_positive)]
    every: Option<u64>,
    /// Write to this file, in the format that its extension names
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The format, whatever the file is called [default: dot]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    picture: PictureOptions,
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

#[derive(clap::Args)]
pub(super) struct PictureOptions {
    /// Cut the picture at this many nodes
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_positive)]
    #[arg(default_value_t = DrawOptions::DEFAULT_NODES as u64)]
    max_nodes: u64,
    /// The text above the picture; '' for none [default: the input]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
}

impl PictureOptions {
    pub(super) fn options(&self, fold: FoldOptions) -> DrawOptions {
        let nodes = usize::try_from(self.max_nodes).unwrap_or(usize::MAX);
        DrawOptions::default().with_folding(!fold.unfold).with_max_nodes(nodes)
    }

    pub(super) fn title(&self, input: &Input) -> String {
        self.title.clone().unwrap_or_else(|| match input {
            Input::Text(text) => text.clone(),
            Input::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Input::Stdin => String::new(),
        })
    }
}

pub(super) fn note_cut(picture: &Picture) {
    let nodes = human::plural(picture.nodes, "node");
    output::note(format_args!("the picture is cut at {nodes}; --max-nodes sets its size"));
}

/// Which state of a run a picture shows.
pub(super) fn subtitle(steps: &Steps) -> String {
    if *steps == Steps::default() {
        String::new()
    } else {
        format!("after {}", human::plural(steps, "step"))
    }
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let input = args.inputs.one("a process")?;
    let format = args.format()?;
    let clock = Clock::start(&args.shared.limits);
    let mut process = load::process(input, &args.machine, &args.shared.terms, clock.budget())?;
    process.hide(args.hide.names());
    let painter =
        Painter::new(&mut process.store, &process.hidden, &args.picture.options(args.fold));
    // A run that is proved to loop still has a state after N steps.
    let options = args.shared.engine.run_options().with_cycle_check(false);
    let runner = Runner::new(process).with_options(options.with_schedule(args.schedule.schedule()));
    let title = args.picture.title(input);
    let mut camera = Camera { args: &args, clock, runner, painter, format, title, was_cut: false };
    let status = match args.every {
        None => camera.single(),
        Some(every) => camera.series(every),
    };
    abandon(camera);
    status
}

impl Args {
    fn format(&self) -> Result<Format, Failure> {
        let format = match (self.format, &self.output) {
            (None, Some(path)) => format_of(path)?,
            (format, _) => format.unwrap_or(Format::Dot),
        };
        let has_one_result = self.every.is_none() || format == Format::Dot;
        if self.output.is_none() && (self.shared.output.json || !has_one_result) {
            let option = if has_one_result { "--json" } else { "--every" };
            return Err(Failure::usage(format!("with {option}, pictures go to files"))
                .with_hint("add -o FILE"));
        }
        format.check(self.path(0).as_deref())?;
        Ok(format)
    }

    /// The file for a picture. Those of a series are numbered so that their names sort.
    fn path(&self, frame: u64) -> Option<PathBuf> {
        let (path, Some(every)) = (self.output.as_deref()?, self.every) else {
            return self.output.clone();
        };
        let last = self.end().map_or(0, |end| end.saturating_u64().div_ceil(every));
        let digits = last.to_string().len().max(3);
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{frame:0digits$}"));
        Some(path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default()))
    }

    fn end(&self) -> Option<&Steps> {
        self.after.as_ref().or(self.shared.limits.max_steps.as_ref())
    }
}

struct Camera<'a> {
    args: &'a Args,
    clock: Clock,
    runner: Runner,
    painter: Painter,
    format: Format,
    title: String,
    was_cut: bool,
}

/// How far a run came on its way to a number of steps.
#[derive(PartialEq, Eq)]
enum Arrival {
    There,
    Stopped,
    Short(Limit),
}

impl Camera<'_> {
    fn single(&mut self) -> Result<Status, Failure> {
        let goal = self.args.after.clone().unwrap_or_default();
        let arrival = self.advance(&goal);
        if arrival == Arrival::Stopped && self.runner.steps() < goal {
            let steps = human::plural(self.runner.steps(), "step");
            output::note(format_args!("the run stops after {steps}, so that state is drawn"));
        }
        self.shoot(0, &arrival)
    }

    fn series(&mut self, every: u64) -> Result<Status, Failure> {
        let (mut frame, mut arrival) = (0, self.advance(&Steps::default()));
        loop {
            let (status, steps) = (self.shoot(frame, &arrival)?, self.runner.steps());
            frame += 1;
            if arrival != Arrival::There || self.args.end().is_some_and(|end| steps >= *end) {
                return Ok(status);
            } else if self.args.end().is_none() && frame == MOST_FRAMES {
                output::note(format_args!(
                    "the series ends at {frame} frames; --after sets its end"
                ));
                return Ok(status);
            }
            self.clock.budget().poll()?;
            let next = Steps(&steps.0 + every);
            arrival = self.advance(self.args.end().map_or(&next, |end| end.min(&next)));
            if arrival == Arrival::Stopped && self.runner.steps() == steps {
                return Ok(status);
            }
        }
    }

    fn advance(&mut self, goal: &Steps) -> Arrival {
        if *goal == Steps::default() {
            return Arrival::There;
        }
        let limits = self.clock.limits();
        let steps = limits.steps.as_ref().map_or(goal, |most| most.min(goal)).clone();
        self.runner.set_limits(Limits { steps: Some(steps), ..limits });
        let _line = progress::show("step");
        match self.runner.run() {
            Outcome::Limit(Limit::Steps) if self.runner.steps() >= *goal => Arrival::There,
            Outcome::Limit(limit) => Arrival::Short(limit),
            _ => Arrival::Stopped,
        }
    }

    /// Draws the current state, also if a limit kept the run from the one that was asked for.
    fn shoot(&mut self, frame: u64, arrival: &Arrival) -> Result<Status, Failure> {
        let (steps, budget) = (self.runner.steps(), self.clock.afterwards());
        let (store, state) = self.runner.read_top(&budget)?;
        let picture =
            self.painter.state(store, state, [&self.title, &subtitle(&steps)], &budget)?;
        let path = self.args.path(frame);
        self.format.write(&picture.dot, path.as_deref(), &budget)?;
        if picture.is_cut && !std::mem::replace(&mut self.was_cut, true) {
            note_cut(&picture);
        }
        path.map(|path| self.announce(&path, &steps, &picture)).transpose()?;
        let &Arrival::Short(limit) = arrival else { return Ok(Status::Answer) };
        output::note(format_args!("the run came only as far as step {}", human::count(steps)));
        report::limit_reached(limit);
        Ok(limit.into())
    }

    fn announce(&self, path: &Path, steps: &Steps, picture: &Picture) -> Result<(), Failure> {
        let (options, file) = (&self.args.shared.output, path.display().to_string());
        if options.json {
            let (steps, Picture { nodes, is_cut, .. }) = (report::exact(steps), picture);
            output::line(
                json!({ "file": file, "steps": steps, "nodes": nodes, "complete": !is_cut }),
            )?;
        } else if self.args.every.is_some() && !options.quiet {
            output::line(format_args!("{file}: step {}", human::count(steps)))?;
        }
        Ok(())
    }
}

fn parse_positive(text: &str) -> Result<u64, String> {
    match parse_count(text).map_err(|error| error.to_string())? {
        0 => Err("the least is 1".into()),
        count => Ok(count),
    }
}
