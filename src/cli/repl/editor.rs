//! Where lines come from: an editor with history and completion, or else a pipe.

use super::commands::COMMANDS;
use super::parse::{command, first_word};
use super::settings;
use crate::cli::failure::Failure;
use rustyline::completion::{Completer, FilenameCompleter, Pair, unescape};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::{env, fs};

const PROMPT: &str = "hoc> ";
const HISTORY_LINES: usize = 1000;
/// A pipe that never ends its line must not take the machine's memory.
const LONGEST_LINE: u64 = 64 << 20;

pub(super) enum Lines {
    Terminal(Box<Editor<Words, FileHistory>>),
    Pipe,
}

impl Lines {
    pub(super) fn open() -> Self {
        let editor = io::stdin().is_terminal().then(editor).and_then(Result::ok);
        editor.map_or(Lines::Pipe, |editor| Lines::Terminal(Box::new(editor)))
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Lines::Terminal(_))
    }

    /// The next line, if there is one. `words` gives the names that Tab completes.
    pub(super) fn next(
        &mut self,
        words: impl FnOnce() -> Vec<String>,
    ) -> Result<Option<String>, Failure> {
        let Lines::Terminal(editor) = self else { return piped_line() };
        editor.set_helper(Some(Words(words())));
        match editor.readline(PROMPT) {
            Ok(line) => {
                // A history that cannot be kept is no reason to stop.
                let _ = history_file().map(|file| editor.append_history(&file));
                Ok(Some(line))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Failure::usage("the line is not UTF-8").print();
                Ok(Some(String::new()))
            }
            Err(error) => Err(Failure::usage(format!("cannot read a line: {error}"))),
        }
    }
}

fn editor() -> rustyline::Result<Editor<Words, FileHistory>> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.max_history_size(HISTORY_LINES)?.build())?;
    if let Some(file) = history_file() {
        let _ = (file.parent().map(fs::create_dir_all), editor.load_history(&file));
    }
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("hocore/history"))
}

fn piped_line() -> Result<Option<String>, Failure> {
    let mut bytes = Vec::new();
    let read = io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut bytes);
    match read.map_err(|error| Failure::io("read a line", &error))? as u64 {
        0 => Ok(None),
        LONGEST_LINE => {
            Err(Failure::usage("a line is longer than 64 MiB").with_hint("`:load` a file"))
        }
        _ => Ok(Some(
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim_end().into(),
        )),
    }
}

/// Completes commands, files, settings, and these names.
pub(super) struct Words(Vec<String>);

impl Words {
    /// Where the word that ends `typed` starts, and what it may become.
    fn candidates(&self, typed: &str) -> (usize, Vec<Pair>) {
        let stem = typed.trim_end_matches(|it: char| it.is_alphanumeric() || "_'-".contains(it));
        let (name, rest) = typed.trim_start().strip_prefix(':').map(first_word).unzip();
        let mut all: Vec<&str> = match name.and_then(command).map(|command| command.name) {
            _ if stem.trim_start() == ":" => COMMANDS.iter().map(|command| command.name).collect(),
            Some("load" | "draw") => return files(typed),
            Some("set") if rest == Some(&typed[stem.len()..]) => settings::NAMES.into(),
            _ => self.0.iter().map(String::as_str).collect(),
        };
        all.retain(|word| word.starts_with(&typed[stem.len()..]));
        all.sort_unstable();
        all.dedup();
        let pair = |word: &str| Pair { display: word.into(), replacement: word.into() };
        (stem.len(), all.into_iter().map(pair).collect())
    }
}

/// A command takes the name of a file as it is, without a shell's escapes.
fn files(typed: &str) -> (usize, Vec<Pair>) {
    let (start, mut all) =
        FilenameCompleter::new().complete_path(typed, typed.len()).unwrap_or_default();
    for file in all.iter_mut().filter(|_| cfg!(unix)) {
        file.replacement = unescape(&file.replacement, Some('\\')).into();
    }
    (start, all)
}

impl Completer for Words {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(self.candidates(&line[..at]))
    }
}

impl rustyline::Helper for Words {}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tab_completes_by_where_the_word_stands() {
        let words = Words(vec!["Loop".into(), "Läufer".into(), "send_it".into()]);
        let complete = |typed: &str| {
            let (start, all) = words.candidates(typed);
            all.iter()
                .map(|it| format!("{}{}", &typed[..start], it.replacement))
                .collect::<Vec<_>>()
        };
        assert_eq!(complete(":se"), [":send", ":set"]);
        assert_eq!(complete(":send se"), [":send send_it"]);
        assert_eq!(complete("a⟨L"), ["a⟨Loop", "a⟨Läufer"]);
        assert_eq!(complete(":set max-s"), [":set max-steps"]);
        assert_eq!(complete(":l Cargo.t"), [":l Cargo.toml"]);
    }
}
