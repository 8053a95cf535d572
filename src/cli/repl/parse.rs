//! A line as a command, its options and the rest.

use super::commands::{COMMANDS, Command};
use crate::cli::failure::Failure;
use crate::cli::options::parse_count;
use crate::source::did_you_mean;

pub(super) struct Call<'a> {
    pub(super) command: &'static Command,
    pub(super) options: Vec<&'a str>,
    /// What follows the options.
    pub(super) text: &'a str,
}

/// The command that a name, or the start of one, stands for.
pub(super) fn command(name: &str) -> Option<&'static Command> {
    let name = if matches!(name, "" | "?") { "help" } else { name };
    COMMANDS.iter().find(|command| command.name.starts_with(name))
}

impl<'a> Call<'a> {
    /// `None` for a line that is no command, and so is read as a file would be.
    pub(super) fn parse(line: &'a str) -> Result<Option<Self>, Failure> {
        let line = line.trim();
        let first = first_word(line).0;
        let (name, mut text) = match line.strip_prefix(':') {
            Some(rest) => first_word(rest),
            None if first.parse::<u64>().is_ok_and(|number| number > 0) => ("pick", line),
            None if matches!(line, "help" | "?") => ("help", ""),
            None if matches!(line, "quit" | "exit") => ("quit", ""),
            None => return Ok(None),
        };
        let command = command(name).ok_or_else(|| {
            let hint = did_you_mean(name, COMMANDS.iter().map(|command| command.name));
            let failure = Failure::usage(format!("there is no command `:{name}`"));
            failure.with_hint(hint.unwrap_or("`:help` lists the commands".into()))
        })?;
        let mut call = Call { command, options: Vec::new(), text };
        while text.starts_with("--") && command.name != "set" {
            let (option, rest) = first_word(text);
            let takes = |after| command.arguments.contains(&format!("[{option}{after}"));
            let value = takes(' ').then(|| first_word(rest));
            if value.is_none() && !takes(']') {
                return Err(call.misuse());
            }
            call.options.extend([option].into_iter().chain(value.map(|value| value.0)));
            text = value.map_or(rest, |value| value.1);
        }
        Ok(Some(Call { text, ..call }))
    }

    pub(super) fn misuse(&self) -> Failure {
        let usage = format!(":{} {}", self.command.name, self.command.arguments);
        Failure::usage(format!("expected `{}`", usage.trim_end()))
    }

    /// The first word of the text, which must have one, and the rest.
    pub(super) fn split(&self) -> Result<(&'a str, &'a str), Failure> {
        if self.text.is_empty() { Err(self.misuse()) } else { Ok(first_word(self.text)) }
    }

    pub(super) fn count(&self, default: u64) -> Result<u64, Failure> {
        if self.text.is_empty() {
            Ok(default)
        } else {
            parse_count(self.text).map_err(|_| self.misuse())
        }
    }

    /// The text as the name of a file. Its spaces need no quotes, but may have them.
    pub(super) fn path(&self) -> Result<&'a str, Failure> {
        self.split().map(|_| self.text.trim_matches(['"', '\'']))
    }

    /// The options, as the command line's command of the same name reads them.
    pub(super) fn args<A: clap::Args>(&self) -> Result<A, Failure> {
        let parser = A::augment_args(clap::Command::new(self.command.name).no_binary_name(true));
        let matches = parser.try_get_matches_from(&self.options);
        matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|_| self.misuse())
    }
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}
