//! The inputs of a command: files, `-` and `-e TEXT`, in any mix and in the order given.

use super::failure::Failure;
use crate::base::budget::Budget;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const CHUNK_BYTES: u64 = 1 << 20;
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Input {
    File(PathBuf),
    Stdin,
    Text(String),
}

impl Input {
    /// What messages call it.
    pub(super) fn name(&self) -> String {
        match self {
            Input::File(path) => path.display().to_string(),
            Input::Stdin => "<stdin>".into(),
            Input::Text(_) => "<text>".into(),
        }
    }

    /// A file's extension, in lower case.
    pub(super) fn extension(&self) -> Option<String> {
        let Input::File(path) = self else { return None };
        Some(path.extension()?.to_string_lossy().to_lowercase())
    }

    /// All of its bytes. The limits hold even if they never end, or never come.
    pub(super) fn bytes(&self, budget: &Budget) -> Result<Vec<u8>, Failure> {
        match self {
            Input::Text(text) => Ok(text.clone().into_bytes()),
            Input::File(path) if path.is_file() => self.read(budget),
            _ => self.read_aside(budget),
        }
    }

    /// Reads on another thread, as a pipe or a terminal may block for ever.
    fn read_aside(&self, budget: &Budget) -> Result<Vec<u8>, Failure> {
        let (sender, receiver) = mpsc::channel();
        let (input, its_budget) = (self.clone(), budget.clone());
        let reader = move || drop(sender.send(input.read(&its_budget)));
        if std::thread::Builder::new().spawn(reader).is_ok() {
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => budget.poll()?,
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        }
        self.read(budget)
    }

    fn read(&self, budget: &Budget) -> Result<Vec<u8>, Failure> {
        let failure = |error| Failure::io(format!("read {}", self.name()), &error);
        let mut reader: Box<dyn Read> = match self {
            Input::File(path) => Box::new(File::open(path).map_err(failure)?),
            _ => Box::new(io::stdin()),
        };
        let mut bytes = Vec::new();
        while reader.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes).map_err(failure)? as u64
            == CHUNK_BYTES
        {
            budget.poll()?;
        }
        Ok(bytes)
    }
}

/// Standard input, read only on demand, whose reads give up now and then so that limits can be
/// checked. Giving up is [`io::ErrorKind::Interrupted`], and loses nothing.
#[derive(Default)]
pub(super) struct PatientStdin {
    /// Asks the reading thread for up to so many bytes, and gets its answers.
    thread: Option<(mpsc::Sender<usize>, mpsc::Receiver<Answer>)>,
    has_asked: bool,
}

type Answer = io::Result<Vec<u8>>;

impl Read for PatientStdin {
    /// A read that is tried again must be given as much room as before.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (questions, answers) = match &self.thread {
            Some(thread) => thread,
            None => {
                let ((ask, questions), (answer, answers)) = (mpsc::channel(), mpsc::channel());
                let read = |most| {
                    let mut bytes = vec![0; most];
                    io::stdin().read(&mut bytes).map(|count| bytes[..count].to_vec())
                };
                let serve = move || questions.iter().try_for_each(|most| answer.send(read(most)));
                std::thread::Builder::new().spawn(serve)?;
                &*self.thread.insert((ask, answers))
            }
        };
        if !std::mem::replace(&mut self.has_asked, true) {
            questions.send(buffer.len()).map_err(io::Error::other)?;
        }
        let answer = answers.recv_timeout(POLL_INTERVAL).map_err(|error| match error {
            RecvTimeoutError::Timeout => io::ErrorKind::Interrupted,
            RecvTimeoutError::Disconnected => io::ErrorKind::UnexpectedEof,
        })?;
        self.has_asked = false;
        (&answer?[..]).read(buffer)
    }
}

/// Flatten this into `Args`, and ask it for as many inputs as the command takes.
#[derive(Clone, Debug)]
pub(super) struct Inputs(Vec<Input>);

impl Inputs {
    /// `what` names what is expected, like "a process".
    pub(super) fn one(&self, what: &str) -> Result<&Input, Failure> {
        self.exactly(what).map(|[input]| input)
    }

    /// `what` is like "two terms".
    pub(super) fn two(&self, what: &str) -> Result<&[Input; 2], Failure> {
        match self.exactly(what)? {
            [Input::Stdin, Input::Stdin] => {
                Err(Failure::usage("standard input can be only one of the two inputs"))
            }
            both => Ok(both),
        }
    }

    pub(super) fn optional(&self, what: &str) -> Result<Option<&Input>, Failure> {
        (!self.0.is_empty()).then(|| self.one(what)).transpose()
    }

    fn exactly<const N: usize>(&self, what: &str) -> Result<&[Input; N], Failure> {
        self.0[..].try_into().map_err(|_| {
            let given = match self.0.len() {
                0 => "no input was".into(),
                1 => "one input was".into(),
                many => format!("{many} inputs were"),
            };
            Failure::usage(format!("expected {what}, but {given} given")).with_hint(
                "an input is a file, `-` for standard input, or `-e 'TEXT'` with its quotes",
            )
        })
    }
}

// Written out, as the derived form would lose the order between files and texts.
impl clap::Args for Inputs {
    fn augment_args(command: Command) -> Command {
        let files = Arg::new("files")
            .value_name("FILE")
            .help("A file, or - for standard input")
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath);
        let texts = Arg::new("texts")
            .short('e')
            .long("expr")
            .value_name("TEXT")
            .help("An input written out, in place of a file")
            .allow_hyphen_values(true);
        command.args([files, texts].map(|arg| arg.action(ArgAction::Append).help_heading("Input")))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Inputs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many::<PathBuf>("files").into_iter().flatten().map(|path| {
            if path.as_os_str() == "-" { Input::Stdin } else { Input::File(path.clone()) }
        });
        let texts = matches.get_many("texts").into_iter().flatten().cloned().map(Input::Text);
        let mut all: Vec<_> =
            places("files").zip(files).chain(places("texts").zip(texts)).collect();
        all.sort_by_key(|placed| placed.0);
        Ok(Inputs(all.into_iter().map(|placed| placed.1).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|inputs| *self = inputs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Args, FromArgMatches};

    fn inputs(words: &[&str]) -> Inputs {
        let command = Inputs::augment_args(Command::new("test").no_binary_name(true));
        Inputs::from_arg_matches(&command.get_matches_from(words)).unwrap()
    }

    #[test]
    fn files_and_texts_keep_their_order() {
        let Inputs(all) = inputs(&["a", "-e", "-- c\n0", "-", "-e", "-x"]);
        let text = |text: &str| Input::Text(text.into());
        assert_eq!(all, [Input::File("a".into()), text("-- c\n0"), Input::Stdin, text("-x")]);
    }

    #[test]
    fn the_number_of_inputs_is_checked() {
        assert!(inputs(&[]).one("a term").is_err());
        assert!(inputs(&["a", "b"]).optional("a term").is_err());
        assert!(inputs(&["-", "-"]).two("two terms").is_err());
        assert!(inputs(&["-", "b"]).two("two terms").is_ok());
    }
}
