//! The command on terms that the REPL has read.

use super::Args;
use crate::cli::clock::Clock;
use crate::cli::failure::Failure;
use crate::cli::options::Shared;
use crate::cli::progress;
use crate::{Comparison, Term};
use std::time::Instant;

impl Args {
    pub(in crate::cli) fn answer(
        self,
        shared: Shared,
        terms: &[Term; 2],
        clock: &Clock,
    ) -> Result<(), Failure> {
        let (args, start) = (Args { shared, ..self }, Instant::now());
        let sides = terms.each_ref().map(|term| (&term.terms, term.root));
        let found = {
            let _line = progress::show("step");
            Comparison::new(sides, &args.options(args.shared.engine.share), &clock.limits())?
        };
        args.print(&found, start.elapsed(), clock)
    }
}
