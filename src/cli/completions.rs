//! `hocore completions`.

use super::failure::{Failure, Status};
use super::{Command, output};
use clap::CommandFactory;
use clap_complete::Shell;

const EXAMPLES: &str = "Examples:
  source <(hocore completions bash)
  hocore completions zsh > ~/.zfunc/_hocore
  hocore completions fish > ~/.config/fish/completions/hocore.fish";

/// Print the script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell to complete in
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<Status, Failure> {
    // The generator panics on a write error, so it writes to a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "hocore", &mut script);
    output::stream(|out| Ok(out.write_all(&script)?))?;
    Ok(Status::Answer)
}
