//! `hocore eval`.

use super::failure::{Failure, Status};
use super::inputs::Inputs;
use super::options::Shared;

const EXAMPLES: &str = r"Examples:
  hocore eval t.lam";

/// Encode a term, run it, and read the result back
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    // The command's own options go here, above the groups, which bring their own headings.
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(_args: Args) -> Result<Status, Failure> {
    Err(Failure::usage("`eval` is not built yet"))
}
