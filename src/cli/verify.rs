//! `hocore verify`.

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::{MachineOptions, Shared, parse_count};
use super::{load, output, progress, report};
use crate::api::verify::Verifier;
use crate::base::human;
use crate::machine::Spec;
use crate::term::Terms;
use crate::{Mismatch, Term, Verification, VerifyOptions};
use serde_json::{Value, json};

const EXAMPLES: &str = r"Most machines can go on for ever. By default 5,000 of their transitions are checked for a given
term, and 200 for each random one; --max-steps sets that number.

Examples:
  hocore verify -e '(\x. x x) (\y. y)'
  hocore verify -e '\f x. f (f x)' --machine nf --calculus cbv
  hocore verify -e callcc --prelude --calculus mu --machine app --max-steps 2e4
  hocore verify --random 100 --seed 7 --machine ctx --json";

/// Run a machine and its encoding in lock step
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Check this many random terms, in place of an input
    #[arg(long, value_name = "N", value_parser = parse_count, conflicts_with_all = ["files", "texts"])]
    random: Option<u64>,
    /// The seed of the random terms, and of the random walks along flags
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let (clock, options) = (Clock::start(&args.shared.limits), &args.shared.terms);
    let spec = Spec::new(options.calculus, args.machine.machine);
    let checks = VerifyOptions::default()
        .with_calculus(options.calculus)
        .with_machine(spec.kind())
        .with_seed(args.seed)
        .with_run_options(args.shared.engine.run_options());
    if args.shared.engine.share {
        output::note("--share does not apply here, as every step is compared");
    }
    if let Some(count) = args.random {
        return args
            .report(spec, &watched(|| Verification::random(count, &checks, &clock.limits())));
    }
    let (input, budget) = (args.inputs.one("a term or --random N")?, clock.budget());
    let (mut all, mut status) = (Terms::default(), Status::Answer);
    for root in load::terms(&mut all, input, &options.read_options(spec.kind()), budget)? {
        let Term { terms, root } = Term::part_of(&all, root, budget)?;
        let found = watched(|| Verifier::new(&checks, &clock.limits()).term(terms, root))?;
        status = status.max(args.report(spec, &found)?);
        if found.limit().is_some() {
            break;
        }
    }
    Ok(status)
}

fn watched<T>(work: impl FnOnce() -> T) -> T {
    let _line = progress::show("transition");
    work()
}

impl Args {
    fn report(&self, spec: Spec, found: &Verification) -> Result<Status, Failure> {
        if self.shared.output.json {
            output::line(to_json(found))?;
        } else {
            output::line(self.to_text(spec, found))?;
        }
        found.limit().inspect(|&limit| report::limit_reached(limit));
        Ok(match found.mismatch() {
            Some(_) => Status::Negative,
            None => found.limit().map_or(Status::Answer, Status::from),
        })
    }

    fn to_text(&self, spec: Spec, found: &Verification) -> String {
        let mut checked = human::plural(found.transitions(), "transition");
        checked += &format!(" of the {spec} machine");
        if self.random.is_some() {
            checked += &format!(", on {}", human::plural(found.terms(), "random term"));
        }
        match (found.mismatch(), found.limit()) {
            (Some(mismatch), _) => format!("mismatch after {checked}: {mismatch}"),
            (_, Some(_)) => format!("stopped with no mismatch so far: {checked}"),
            _ if found.is_complete() => format!("agree: {checked}, and it has no others"),
            _ => format!("agree: {checked}; it has more, which a higher --max-steps checks"),
        }
    }
}

fn to_json(found: &Verification) -> Value {
    let mut object = match (found.mismatch(), found.limit()) {
        (Some(Mismatch { reason, term, flags, configuration, rule, process, expected }), _) => {
            json!({
                "outcome": "mismatch", "reason": reason, "term": term, "flags": flags,
                "configuration": configuration, "rule": rule, "process": process, "expected": expected,
            })
        }
        (_, Some(limit)) => json!({ "outcome": "limit", "limit": report::limit_name(limit) }),
        _ => json!({ "outcome": "agree" }),
    };
    object["transitions"] = found.transitions().into();
    object["terms"] = found.terms().into();
    object["complete"] = found.is_complete().into();
    object
}
