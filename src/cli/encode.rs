//! `hocore encode`.

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::{MachineOptions, Shared};
use super::{abandon, load, output};
use crate::base::budget::Budget;
use crate::machine::Spec;
use crate::source::Style;
use crate::term::Terms;
use crate::{Process, process};
use serde_json::json;

const EXAMPLES: &str = r"Examples:
  hocore encode -e '\x. x'
  hocore encode -e '(\x. x x) (\y. y)' --calculus cbv | hocore run -
  hocore encode -e 'f (\x. x)' --machine nf            flags the normal form
  hocore encode program.lam --json > program.json";

/// Print the process that encodes a term
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let (input, clock) = (args.inputs.one("a term")?, Clock::start(&args.shared.limits));
    let (kind, options, budget) = (args.machine.machine, &args.shared.terms, clock.budget());
    let mut terms = Terms::default();
    for root in load::terms(&mut terms, input, &options.read_options(kind), budget)? {
        let process =
            Process::encoding(Spec::new(options.calculus, kind), &mut terms, root, budget)?;
        args.print(&process, budget)?;
    }
    abandon(terms);
    Ok(Status::Answer)
}

impl Args {
    /// The process is never shortened, as it is meant to be read back.
    fn print(&self, process: &Process, budget: &Budget) -> Result<(), Failure> {
        let options = &self.shared.output;
        let style = if options.json { Style::Plain } else { Style::Shared };
        let text =
            (!options.quiet).then(|| process::print(&process.store, process.root, style, budget));
        let text = text.transpose()?;
        if options.json {
            let mut object = json!({ "hidden": process.hidden() });
            if let Some(text) = text {
                object["process"] = text.into();
            }
            return output::line(object);
        }
        output::line(format_args!("hide {};", process.hidden().join(", ")))?;
        text.map_or(Ok(()), output::line)
    }
}
