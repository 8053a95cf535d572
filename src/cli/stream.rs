//! `hocore stream`.

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs, PatientStdin};
use super::options::Shared;
use super::report::{self, Effort};
use super::{abandon, interrupt, load, output, progress};
use crate::analysis::stream::Stream;
use crate::base::budget::Budget;
use crate::machine::MachineKind;
use crate::term::{self, Terms};
use crate::{Backend, Calculus, Outcome, StreamError, StreamUnit, Term};
use std::io::{self, BufWriter, Read};
use std::time::Instant;

const EXAMPLES: &str = r"Examples:
  echo hello | hocore stream examples/reverse.lam
  hocore stream -e '\input. input' < in > out          copies its input
  hocore stream primes.blc --bits | head -c 100
  hocore stream lisp.blc --json < program.lisp          reports the steps on standard error";

/// A run that has taken so many steps may gain from `--share`.
const BUSY_STEPS: u64 = 1 << 26;

/// Run a binary lambda calculus program on standard input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Each input byte gives its lowest bit, and the output is the characters 0 and 1
    #[arg(long, conflicts_with = "bytes")]
    bits: bool,
    /// A byte is a list of 8 bits, highest first [default]
    #[arg(long)]
    bytes: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let (input, shared) = (args.inputs.one("a program")?, &args.shared);
    if shared.terms.calculus != Calculus::Cbn {
        return Err(Failure::usage("a stream is lazy, so its program runs by name")
            .with_hint("leave out `--calculus`"));
    }
    let clock = Clock::start(&shared.limits);
    let budget = clock.budget();
    let (Term { mut terms, root }, first_input) = args.program(input, budget)?;
    let unit = if args.bits { StreamUnit::Bits } else { StreamUnit::Bytes };
    let options = shared.engine.run_options();
    // A term by name can always be shared, but waiting for input is no long run.
    let is_busy = || interrupt::monitor().progress() > BUSY_STEPS;
    let could_share = !shared.engine.share && shared.engine.engine != Some(Backend::Reference);
    let hint = could_share.then(|| progress::hint_sharing(is_busy));
    let mut stream = Stream::new(&mut terms, root, unit, options, budget)?;
    let (mut stdin, start) = (first_input.chain(PatientStdin::default()), Instant::now());
    let outcome =
        stream.run(&mut stdin, &mut BufWriter::new(io::stdout()), clock.max_steps(), budget);
    drop(hint);
    let outcome = outcome.map_err(|error| match error {
        StreamError::Input(error) => Failure::io("read standard input", &error),
        StreamError::Output(error) => error.into(),
        error => Failure::usage(error).with_hint(match unit {
            StreamUnit::Bytes => "a program that writes bits needs `--bits`",
            StreamUnit::Bits => "a program that writes bytes needs `--bytes`",
        }),
    })?;

    let engine = stream.engine();
    let executed = shared.engine.share.then(|| engine.executed());
    let effort = Effort { steps: engine.steps(), executed, time: start.elapsed() };
    if shared.output.json {
        let mut object = report::outcome_json(outcome);
        effort.add_to(&mut object);
        output::remark(object);
    } else if outcome != Outcome::Stopped {
        output::remark(report::headline(outcome, &effort));
    }
    if shared.engine.share && !engine.is_sharing() {
        report::nothing_shared();
    }
    abandon(stream);
    Ok(match outcome {
        Outcome::Limit(limit) => {
            report::limit_reached(limit);
            limit.into()
        }
        Outcome::Stopped => Status::Answer,
        _ => Status::Negative,
    })
}

impl Args {
    /// The program, and what follows it in a binary file.
    fn program(
        &self,
        input: &Input,
        budget: &Budget,
    ) -> Result<(Term, io::Cursor<Vec<u8>>), Failure> {
        let extension = input.extension();
        let Some(extension @ ("blc" | "blc8")) = extension.as_deref() else {
            let options = self.shared.terms.read_options(MachineKind::Eval);
            return Ok((load::term(input, &options, budget)?, io::Cursor::default()));
        };
        let (mut terms, bytes) = (Terms::default(), input.bytes(budget)?);
        let (root, rest) =
            term::read_bits(&mut terms, &input.name(), &bytes, extension == "blc8", budget)?;
        Ok((Term { terms, root }, io::Cursor::new(rest)))
    }
}
