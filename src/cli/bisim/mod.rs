//! `hocore bisim`.

mod witness;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::{HideOptions, MachineOptions, Shared};
use super::report::FoldOptions;
use super::{abandon, load, output, progress, report};
use crate::{BisimOptions, Bisimilarity, Process};
use witness::Witness;

const EXAMPLES: &str = r"Examples:
  hocore bisim -e 'a(x).(x | a(y).y)' -e 'a(x).x | a(x).x'    always decided
  hocore bisim -e 'c<> | c.a<>' -e 'a<>' --hide c --weak
  hocore bisim s.lam t.lam --machine nf --weak                compares the terms' encodings

With --hide or --weak the answer may be `unknown`. Then --max-steps bounds the work of the
search, and is 2e7 unless it is given.";

/// Compare two processes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Let any number of Taus answer a Tau, or come before a barb
    #[arg(long)]
    weak: bool,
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
    let [left, right] = args.inputs.two("two processes")?;
    let clock = Clock::start(&args.shared.limits);
    let read = |input| load::process(input, &args.machine, &args.shared.terms, clock.budget());
    let (mut left, right) = (read(left)?, read(right)?);
    left.hide(args.hide.names());
    let (status, result) = compare(&args, left, &right, &clock)?;
    abandon((result, right));
    Ok(status)
}

impl Args {
    /// The command on processes that the REPL has read.
    pub(super) fn answer(
        self,
        shared: Shared,
        fold: FoldOptions,
        left: Process,
        right: &Process,
        clock: &Clock,
    ) -> Result<(), Failure> {
        compare(&Args { shared, fold, ..self }, left, right, clock).map(drop)
    }
}

fn compare(
    args: &Args,
    left: Process,
    right: &Process,
    clock: &Clock,
) -> Result<(Status, Bisimilarity), Failure> {
    let options = BisimOptions::default().with_weak(args.weak);
    let mut result = {
        let _line = progress::show("pair");
        left.into_bisimilarity(right, &options, &clock.limits())
    };

    let (verdict, reason, limit) = (result.verdict(), result.reason(), result.limit());
    let options = &args.shared.output;
    let mut witness = Witness::new(&mut result, args.weak, options, args.fold, clock);
    if options.json {
        let mut object = report::verdict_json(verdict, &reason, limit);
        if let Some(witness) = witness.json() {
            object["witness"] = witness;
        }
        output::line(object)?;
    } else {
        output::line(format_args!("{verdict}: {reason}"))?;
        witness.lines().iter().try_for_each(output::line)?;
    }
    witness.note_omissions();
    if let Some(limit) = limit {
        report::limit_reached(limit);
    }
    Ok((limit.map_or(verdict.into(), Status::from), result))
}
