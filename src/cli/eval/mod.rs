//! `hocore eval`.

mod value;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::Shared;
use super::progress::Watch;
use super::report::{self, Effort};
use super::{abandon, interrupt, load, output, progress};
use crate::analysis::evaluate::Evaluation;
use crate::analysis::evaluate::data::Datum;
use crate::base::budget::Budget;
use crate::base::human;
use crate::source::Style;
use crate::term::{self, Terms};
use crate::{EvalOptions, Limit, Outcome, Steps, Term};
use std::time::Instant;
use value::{Kind, Value};

const EXAMPLES: &str = r"The result goes to standard output, and the count of steps beside it to standard error.

Examples:
  hocore eval -e '(\x. x x) (\y. y)'
  hocore eval -e 'S K K' --prelude --normalize
  hocore eval -e 'map succ (range 4)' --prelude --as list
  hocore eval -e '(\x. x x x) (\x. x x x)'             proves that it has no value
  hocore eval program.lam --calculus cbv --max-steps 1e9 --json";

/// Of a tree that is not whole, so many nodes are printed: the rest may have filled the memory.
const MOST_KNOWN: usize = 100_000;
/// The most that a node takes to build and to print.
const BYTES_PER_NODE: u64 = 512;

/// Encode a term, run it, and read the result back
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Go on under binders, to the full normal form
    #[arg(long, alias = "normalise")]
    normalize: bool,
    /// Normalize, and decode a Church or Scott form
    #[arg(long = "as", value_enum)]
    kind: Option<Kind>,
    /// Run the abstract machine itself, not its encoding
    #[arg(long)]
    direct: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    let (input, clock) = (args.inputs.one("a term")?, Clock::start(&args.shared.limits));
    let (mut all, budget) = (Terms::default(), clock.budget());
    let reading = args.shared.terms.read_options(args.options().first_machine());
    let roots = load::terms(&mut all, input, &reading, budget)?;
    if let [root] = roots[..] {
        let (status, evaluation) = args.evaluate(Term { terms: all, root }, &clock)?;
        abandon(evaluation);
        return Ok(status);
    }
    let mut status = Status::Answer;
    for root in roots {
        status = status.max(args.evaluate(Term::part_of(&all, root, budget)?, &clock)?.0);
        if status == Status::Interrupted {
            break;
        }
    }
    Ok(status)
}

/// What there is to print of a run, beside its outcome.
#[derive(Default)]
struct Findings {
    term: Option<String>,
    /// What is known of a normal form that was not reached.
    partial: Option<String>,
    /// With `--as`: the value, or `None` if the normal form is not of that kind.
    value: Option<Option<Value>>,
}

impl Args {
    /// The command on a term that the REPL has read.
    pub(super) fn answer(self, shared: Shared, term: Term, clock: &Clock) -> Result<(), Failure> {
        Args { shared, ..self }.evaluate(term, clock).map(drop)
    }

    fn normalizes(&self) -> bool {
        self.normalize || self.kind.is_some()
    }

    fn options(&self) -> EvalOptions {
        EvalOptions::default()
            .with_calculus(self.shared.terms.calculus)
            .with_normal_form(self.normalizes())
            .with_direct(self.direct)
            .with_run_options(self.shared.engine.run_options())
    }

    fn evaluate(&self, term: Term, clock: &Clock) -> Result<(Status, Evaluation), Failure> {
        let (hint, budget) = (self.hint_sharing(&term, clock.budget()), clock.budget());
        let mut evaluation = Evaluation::new(term.terms, term.root, self.options(), budget)?;
        let start = Instant::now();
        let outcome = {
            let _watches = (hint, progress::show("step"));
            evaluation.run(clock.max_steps().as_ref(), budget)
        };
        let (time, work, share) = (start.elapsed(), evaluation.work(), self.shared.engine.share);
        let effort = Effort { steps: work.steps, executed: share.then_some(work.executed), time };
        let mut findings = Findings::default();
        let read = self.read(&mut evaluation, outcome, &mut findings, &clock.afterwards());
        let status = match (outcome, read) {
            (Outcome::Limit(limit), _) => limit.into(),
            (Outcome::Stopped, Err(_)) if interrupt::monitor().is_interrupted() => {
                Status::Interrupted
            }
            (Outcome::Stopped, Err(_)) => Status::NoAnswer,
            (Outcome::Stopped, _) if !matches!(findings.value, Some(None)) => Status::Answer,
            _ => Status::Negative,
        };
        self.print(outcome, &effort, findings)?;
        if let Err(limit) = read {
            report::left_out("the term", limit);
        }
        if share && self.direct {
            report::no_process_to_share();
        } else if effort.has_shared_nothing(outcome, work.is_sharing) {
            report::nothing_shared();
        }
        if let Outcome::Limit(limit) = outcome {
            report::limit_reached(limit);
        }
        Ok((status, evaluation))
    }

    fn hint_sharing(&self, term: &Term, budget: &Budget) -> Option<Watch> {
        if self.direct || self.shared.engine.share || term.terms.len() > progress::MOST_HINTED_NODES
        {
            return None;
        }
        let (Term { terms, root }, budget) = (term.clone(), budget.clone());
        let sharing = self.shared.engine.run_options().with_sharing(true);
        let options = self.options().with_run_options(sharing);
        Some(progress::hint_sharing(move || {
            Evaluation::new(terms, root, options, &budget).is_ok_and(|mut evaluation| {
                evaluation.run(Some(&Steps::default()), &budget);
                evaluation.work().is_sharing
            })
        }))
    }

    /// Reads back no more than will be printed. At a limit, what was found before it stays.
    fn read(
        &self,
        evaluation: &mut Evaluation,
        outcome: Outcome,
        findings: &mut Findings,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let options = &self.shared.output;
        let style = options.style();
        if options.quiet && (self.kind.is_none() || outcome != Outcome::Stopped) {
            return Ok(());
        }
        let Some(root) = evaluation.result(budget)? else {
            let nodes = if let Style::Short(characters) = style { characters } else { MOST_KNOWN };
            let room = usize::try_from(budget.spare_memory() / BYTES_PER_NODE).unwrap_or(nodes);
            if let Some(root) = evaluation.known(nodes.min(room), budget)? {
                findings.partial = Some(term::print(evaluation.terms(), root, style, budget)?);
            }
            return Ok(());
        };
        let terms = &*evaluation.terms();
        let decode = |kind: Kind| kind.decode(Datum::new(terms, root), style, budget);
        findings.value = self.kind.map(decode).transpose()?;
        if !options.quiet && (options.json || !matches!(findings.value, Some(Some(_)))) {
            findings.term = Some(term::print(terms, root, style, budget)?);
        }
        Ok(())
    }

    fn print(&self, outcome: Outcome, effort: &Effort, found: Findings) -> Result<(), Failure> {
        let misfit = self.kind.filter(|_| matches!(found.value, Some(None)));
        let headline = self.headline(outcome, effort);
        match found {
            _ if self.shared.output.json => output::line(to_json(outcome, effort, found))?,
            Findings { value: Some(Some(value)), .. } => {
                output::line(value)?;
                output::remark(headline);
            }
            Findings { term: Some(term), .. } => {
                report::print_text("term", &term)?;
                output::remark(headline);
            }
            Findings { partial, .. } => {
                output::line(headline)?;
                partial.map_or(Ok(()), |tree| report::print_text("tree", &tree))?;
            }
        }
        if let Some(kind) = misfit {
            output::note(format_args!("the normal form is not {}", kind.description()));
        }
        Ok(())
    }

    fn headline(&self, outcome: Outcome, effort: &Effort) -> String {
        let sought = if self.normalizes() { "normal form" } else { "value" };
        match outcome {
            Outcome::Stopped | Outcome::Barb => format!("{sought} after {effort}"),
            Outcome::Cycle { period } => {
                let period = human::count(period);
                format!("no {sought}: a cycle of period {period}, found after {effort}")
            }
            Outcome::Diverges => format!("no {sought}: it grows for ever, found after {effort}"),
            Outcome::Limit(_) => report::headline(outcome, effort),
        }
    }
}

fn to_json(outcome: Outcome, effort: &Effort, found: Findings) -> serde_json::Value {
    let mut object = report::outcome_json(outcome);
    if outcome == Outcome::Stopped {
        object["outcome"] = "value".into();
    }
    effort.add_to(&mut object);
    if let Some(value) = found.value {
        object["value"] = value.map(Value::into_json).into();
    }
    for (field, text) in [("term", found.term), ("partial", found.partial)] {
        if let Some(text) = text {
            object[field] = text.into();
        }
    }
    object
}
