//! `hocore trace`.

mod ending;
mod fit;
mod flags;
mod lines;
mod table;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs};
use super::load::{self, Loaded};
use super::options::{HideOptions, ScheduleOptions, Shared, one_of};
use super::{abandon, output, progress, report};
use crate::analysis::trace::{Ending, Move, Tracer, machine_for};
use crate::base::budget::Budget;
use crate::base::human;
use crate::machine::{MachineKind, Spec};
use crate::render::fold::Folder;
use crate::render::player::{Captions, Recording};
use crate::{Limit, Outcome, Process, Term};
use clap::ValueHint;
use lines::Lines;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = r#"Examples:
  hocore trace -e 'a<b<>> | a(x).(x | x) | b.done<>'
  hocore trace -e '(\x. x x) (\y. y)'                     the machine stands beside it
  hocore trace -e '\x. x' --machine nf --flags "lambda z done"
  hocore trace program.lam -o run.html                    a page that plays the run

Without --max-steps, a trace ends after 1,000 steps, and a page after 10,000."#;

const DEFAULT_LINES: u64 = 1000;
const DEFAULT_PAGE_STEPS: u64 = 10_000;
/// A page shows its input up to this size, and an input of one line this long is its title.
const LARGEST_SOURCE: u64 = 1 << 16;
const LONGEST_TITLE: usize = 80;

/// Show each step of a run, as lines or on a page that plays it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Send these flags in turn, and settle each choice in favour of the next
    #[arg(long, value_name = "FLAGS")]
    flags: Option<String>,
    /// The machine that a term is encoded for [default: eval, or the first that has the --flags]
    #[arg(long, value_parser = one_of(MachineKind::ALL.map(|kind| (kind.name(), kind))))]
    machine: Option<MachineKind>,
    /// Write a self-contained page that plays the run, in place of the lines
    #[arg(long, short, value_name = "FILE.html", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Show the bare process, with no term, stack or definition folded
    #[arg(long)]
    unfold: bool,
    #[command(flatten)]
    hide: HideOptions,
    #[command(flatten)]
    schedule: ScheduleOptions,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let input = args.inputs.one("a process or a term")?;
    args.output.as_deref().map(check_page).transpose()?;
    let clock = Clock::start(&args.shared.limits);
    let (budget, calculus) = (clock.budget(), args.shared.terms.calculus);
    let flags = args.flags.as_deref().map(flags::split);
    let wanted = flags.as_deref().unwrap_or_default();
    let kind = args.machine.unwrap_or_else(|| machine_for(calculus, wanted));
    let options = args.shared.engine.run_options().with_schedule(args.schedule.schedule());
    if args.shared.engine.share {
        output::note("a trace shows every step, so --share changes nothing");
    }
    let (terms, mut roots) =
        match load::either(input, &args.shared.terms.read_options(kind), budget)? {
            Loaded::Terms(terms, roots) => (terms, roots),
            Loaded::Process(Process { store, root, hidden }) => {
                let tracer = Tracer::new(store, root, hidden, &options);
                return args.trace(tracer, flags, input, &clock);
            }
        };
    let spec = Spec::new(calculus, kind);
    flags::check_machine(spec, wanted)?;
    if args.machine.is_none() && kind != MachineKind::Eval {
        output::note(format_args!("the {kind} machine is used, as it has these flags"));
    }
    if args.output.is_some() {
        roots = vec![load::only(roots, input)?];
    }
    let mut status = Status::Answer;
    for root in roots {
        let Term { terms: own, root } = Term::part_of(&terms, root, budget)?;
        let tracer = Tracer::of_term(spec, own, root, &options, budget)?;
        status = status.max(args.trace(tracer, flags.clone(), input, &clock)?);
        if status == Status::Interrupted {
            break;
        }
    }
    Ok(status)
}

fn check_page(path: &Path) -> Result<(), Failure> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension != "html" && extension != "htm" {
        let message = format!("a trace is written as a page, but {} is not one", path.display());
        return Err(Failure::usage(message).with_hint("end it in .html; `>` saves the lines"));
    }
    output::check_file(path)
}

impl Args {
    fn trace(
        &self,
        mut tracer: Tracer,
        flags: Option<Vec<String>>,
        input: &Input,
        clock: &Clock,
    ) -> Result<Status, Failure> {
        let spec = tracer.companion.as_ref().map(|companion| companion.machine.spec());
        let folder = match spec {
            // A page can fold again what it opens unfolded.
            _ if self.unfold && self.output.is_none() => Folder::bare(),
            Some(_) => Folder::new(&mut tracer.store, spec),
            None => Folder::recognising(&mut tracer.store, &tracer.hidden),
        };
        tracer.hide(self.hide.names());
        if let Some(flags) = flags {
            flags::check_visible(&tracer, &flags)?;
            tracer = tracer.along(flags);
        }
        let default = if self.output.is_some() { DEFAULT_PAGE_STEPS } else { DEFAULT_LINES };
        let most = clock.max_steps().map_or(default, |steps| steps.saturating_u64());
        let mut tracer = tracer.up_to(most);
        let ending = match &self.output {
            Some(path) => self.page(&mut tracer, folder, path, input, clock)?,
            None => {
                let mut lines = Lines::new(&tracer, folder, &self.shared.output);
                lines.add(&mut tracer, None, clock.budget())?;
                let ending = follow(&mut tracer, clock, |tracer, made, budget| {
                    lines.add(tracer, Some(made), budget)
                })?;
                lines.finish()?;
                ending
            }
        };
        ending::report(&mut tracer, &ending, &self.shared.output, clock)?;
        match ending {
            Ending::Run(Outcome::Limit(Limit::Steps)) if clock.max_steps().is_none() => {
                let steps = human::plural(default, "step");
                output::note(format_args!("a trace ends at {steps}, unless --max-steps is given"));
            }
            Ending::Run(Outcome::Limit(limit)) => report::limit_reached(limit),
            _ => {}
        }
        let status = ending::status(&tracer, &ending);
        if matches!(ending, Ending::Run(Outcome::Limit(Limit::Time | Limit::Interrupt))) {
            abandon(tracer);
        }
        Ok(status)
    }

    fn page(
        &self,
        tracer: &mut Tracer,
        folder: Folder,
        path: &Path,
        input: &Input,
        clock: &Clock,
    ) -> Result<Ending, Failure> {
        let source = source(input, clock.budget());
        let watch = progress::show("step");
        let mut recording = Recording::new(tracer, folder, clock.budget())?;
        let ending =
            follow(tracer, clock, |tracer, made, budget| Ok(recording.add(tracer, made, budget)?))?;
        drop(watch);
        let is_title = |text: &str| text.chars().count() <= LONGEST_TITLE && !text.contains('\n');
        let (title, source) = match input {
            Input::Text(text) if is_title(text) => (text.clone(), None),
            _ => (input.name(), source.as_deref()),
        };
        let sentence = ending::sentence(tracer, &ending, &clock.afterwards());
        let captions = Captions { title: &title, source, ending: &sentence, unfold: self.unfold };
        output::file(path, |out| {
            let unwritable = |error| Failure::io(format!("write {}", path.display()), &error);
            recording.write(out, tracer, captions).map_err(unwritable)
        })?;
        output::remark(format_args!("wrote {}", path.display()));
        Ok(ending)
    }
}

/// Runs to the end, and shows each move. One that was made is shown in the grace after a limit.
fn follow(
    tracer: &mut Tracer,
    clock: &Clock,
    mut show: impl FnMut(&mut Tracer, Move, &Budget) -> Result<(), Failure>,
) -> Result<Ending, Failure> {
    loop {
        let made = match tracer.advance(clock.budget()) {
            Ok(made) => made,
            Err(ending) => return Ok(ending),
        };
        match show(tracer, made, &clock.afterwards()) {
            Err(Failure::Limit(limit)) => {
                report::left_out("the last step", limit);
                return Ok(clock.budget().poll().err().unwrap_or(limit).into());
            }
            shown => shown?,
        }
    }
}

/// The text of an input, if it is short and can be read a second time.
fn source(input: &Input, budget: &Budget) -> Option<String> {
    let size = match input {
        Input::Text(text) => text.len() as u64,
        Input::File(path) => path.metadata().ok().filter(|found| found.is_file())?.len(),
        Input::Stdin => return None,
    };
    let is_shown = size <= LARGEST_SOURCE && input.extension().as_deref() != Some("blc8");
    Some(is_shown.then(|| load::source(input, budget))?.ok()?.text)
}
