//! `hocore equiv`.

mod evidence;
mod repl;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs};
use super::options::{Shared, one_of};
use super::progress::Watch;
use super::{load, output, progress, report};
use crate::term::{TermId, Terms};
use crate::{CompareOptions, Comparison, Equivalence, Term};
use evidence::Evidence;
use std::time::{Duration, Instant};

const EXAMPLES: &str = r"A comparison ends after about 5 seconds, unless --timeout or --max-steps is given. What it has
not proved by then is `unknown`.

Examples:
  hocore equiv -e Y -e '(\x f. f (x x f)) (\x f. f (x x f))' --prelude --relation
  hocore equiv -e f -e '\x. f x' --calculus cbv
  hocore equiv -e 2 -e 3 --by app
  hocore equiv t.lam s.lam --by ctx --direct --json";

/// Compare two terms
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Compare by normal forms, under all arguments, or in all contexts
    #[arg(long, default_value = "nf", value_parser = one_of([
        ("nf", Equivalence::NormalForm),
        ("app", Equivalence::Applicative),
        ("ctx", Equivalence::Contextual),
    ]))]
    by: Equivalence,
    /// Run the abstract machines themselves, not their encodings
    #[arg(long)]
    direct: bool,
    /// With `equivalent`, print the bisimulation that proves it
    #[arg(long)]
    relation: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let inputs = args.inputs.two("two terms")?;
    let clock = Clock::start(&args.shared.limits);
    let reading = args.shared.terms.read_options(args.by.machine());
    // Each side has a store of its own, so that it keeps its own names.
    let mut stores = [Terms::default(), Terms::default()];
    let left = load::terms(&mut stores[0], &inputs[0], &reading, clock.budget())?;
    let right = load::terms(&mut stores[1], &inputs[1], &reading, clock.budget())?;
    let options = args.options(args.shared.engine.share);

    let (mut status, mut has_shared) = (Status::Answer, false);
    for [left, right] in pairs(inputs, &left, &right)? {
        let (sides, start) = ([(&stores[0], left), (&stores[1], right)], Instant::now());
        let found = {
            let _watches = (args.hint_sharing(sides[0], &clock), progress::show("step"));
            Comparison::new(sides, &options, &clock.limits())?
        };
        args.print(&found, start.elapsed(), &clock)?;
        has_shared |= found.is_sharing();
        status = status.max(found.limit().map_or(found.verdict().into(), Status::from));
        if status == Status::Interrupted {
            break;
        }
    }
    if args.shared.engine.share && args.direct {
        report::no_process_to_share();
    } else if args.shared.engine.share && !has_shared {
        report::nothing_shared();
    }
    Ok(status)
}

/// Two lists go line by line, and one term goes with each of a list.
fn pairs(
    inputs: &[Input; 2],
    left: &[TermId],
    right: &[TermId],
) -> Result<Vec<[TermId; 2]>, Failure> {
    if left.len() != right.len() && left.len().min(right.len()) > 1 {
        let ([first, second], many, others) =
            (inputs.each_ref().map(Input::name), left.len(), right.len());
        return Err(Failure::usage(format!("{first} has {many} terms, but {second} has {others}"))
            .with_hint("two lists are compared line by line"));
    }
    let all = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
    Ok(all.map(|(&left, &right)| [left, right]).collect())
}

impl Args {
    fn options(&self, share: bool) -> CompareOptions {
        CompareOptions::default()
            .with_calculus(self.shared.terms.calculus)
            .with_equivalence(self.by)
            .with_direct(self.direct)
            .with_run_options(self.shared.engine.run_options().with_sharing(share))
    }

    fn hint_sharing(&self, (from, root): (&Terms, TermId), clock: &Clock) -> Option<Watch> {
        if self.direct || self.shared.engine.share || from.len() > progress::MOST_HINTED_NODES {
            return None;
        }
        let term = Term::part_of(from, root, clock.budget()).ok()?;
        let (options, limits) = (self.options(true), clock.limits().with_steps(0));
        Some(progress::hint_sharing(move || {
            term.compare(&term, &options, &limits).is_ok_and(|found| found.is_sharing())
        }))
    }

    fn print(&self, found: &Comparison, time: Duration, clock: &Clock) -> Result<(), Failure> {
        let (verdict, reason, options) = (found.verdict(), found.reason(), &self.shared.output);
        let evidence = Evidence { found, options, budget: clock.afterwards() };
        if options.json {
            let mut object = report::verdict_json(verdict, &reason, found.limit());
            if let Some(witness) = evidence.witness_json() {
                object["witness"] = witness;
            }
            if let Some(relation) = self.relation.then(|| evidence.relation_json()).flatten() {
                object["relation"] = relation;
            }
            let executed = self.shared.engine.share.then(|| found.executed());
            report::Effort { steps: found.steps(), executed, time }.add_to(&mut object);
            output::line(object)?;
        } else {
            output::line(format_args!("{verdict}: {reason}"))?;
            if !options.quiet {
                evidence.print_witness()?;
            }
            if self.relation {
                evidence.print_relation()?;
            }
        }
        if let Some(limit) = found.limit() {
            report::limit_reached(limit);
        }
        Ok(())
    }
}
