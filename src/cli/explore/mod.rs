//! `hocore explore`.

mod export;
mod facts;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::{HideOptions, MachineOptions, Shared, parse_count};
use super::report::FoldOptions;
use super::{abandon, load, output, progress, report};
use crate::{Cut, ExploreOptions};
use export::ExportOptions;

const EXAMPLES: &str = r"Examples:
  hocore explore -e 'heads<> + tails<>' --hide ch
  hocore explore protocol.hoc --path 'error!'       a shortest run that shows the barb
  hocore explore protocol.hoc --open -o lts.aut     for mCRL2; for CADP add --silent i
  hocore explore protocol.hoc -o states.svg         or .png, .pdf, .dot
  hocore explore term.lam --machine nf --open --max-states 1e4";

/// Build the graph of all reachable states
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Also follow outputs, and inputs of 0, on the channels that are not hidden
    #[arg(long)]
    open: bool,
    /// Cut the graph at this many states [default: 2e6, or fewer if they are large]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_states)]
    max_states: Option<usize>,
    /// Show a shortest path to this weak barb: b! is a message on b, and b? a receiver
    #[arg(long, value_name = "BARB", value_parser = parse_barb)]
    path: Option<String>,
    #[command(flatten)]
    export: ExportOptions,
    #[command(flatten)]
    hide: HideOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    fold: FoldOptions,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let input = args.inputs.one("a process")?;
    let export = args.export.plan(input, args.fold)?;
    let prints_graph = export.as_ref().is_some_and(|export| export.is_printed());
    if prints_graph && (args.shared.output.json || args.path.is_some()) {
        let failure = Failure::usage("--format prints the graph, which leaves no room for more");
        return Err(failure.with_hint("with --json or --path, write the graph with -o FILE"));
    }
    let clock = Clock::start(&args.shared.limits);
    let mut process = load::process(input, &args.machine, &args.shared.terms, clock.budget())?;
    process.hide(args.hide.names());

    let options = ExploreOptions { is_open: args.open, max_states: args.max_states };
    let mut limits = clock.limits();
    if export.is_some() {
        // A search that took all of the time would leave none to write what it found.
        limits.time = limits.time.map(|time| time / 3 * 2);
    }
    let mut graph = {
        let _line = progress::show("state");
        process.into_graph(&options, &limits)?
    };
    if !prints_graph {
        facts::print(&mut graph, args.path.as_deref(), &args.shared.output, args.fold, &clock)?;
    }
    let status = match graph.cut() {
        None => Status::Answer,
        Some(Cut::States) => {
            output::note("the graph is cut at the state limit; raise it with --max-states");
            Status::NoAnswer
        }
        Some(Cut::Limit(limit)) => {
            report::limit_reached(limit);
            limit.into()
        }
    };
    if let Some(export) = export.filter(|_| status != Status::Interrupted) {
        export.write(&mut graph, &clock.afterwards())?;
    }
    abandon(graph);
    Ok(status)
}

fn parse_states(text: &str) -> Result<usize, String> {
    match parse_count(text).map_err(|error| error.to_string())? {
        0 => Err("a graph has at least one state".into()),
        count => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
    }
}

fn parse_barb(text: &str) -> Result<String, &'static str> {
    match text.trim().strip_suffix(['!', '?']) {
        Some("") | None => Err("expected a barb, like b! for a message on b or b? for a receiver"),
        Some(_) => Ok(text.trim().into()),
    }
}
