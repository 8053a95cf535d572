//! The definitions that were typed or loaded, and reading text that uses them.

use super::settings::Settings;
use crate::base::budget::Budget;
use crate::cli::failure::Failure;
use crate::cli::inputs::Input;
use crate::cli::{load, output};
use crate::machine::Spec;
use crate::process::{self, Store};
use crate::source::Source;
use crate::term::{self, TermId, Terms};
use crate::{MachineKind, Process, Term};

#[derive(Default)]
pub(super) struct Library {
    store: Store,
    processes: process::Definitions,
    terms: Terms,
    abbreviations: term::Definitions,
}

impl Library {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.process_names().chain(self.term_names())
    }

    pub(super) fn process_names(&self) -> impl Iterator<Item = &str> {
        self.processes.names()
    }

    pub(super) fn term_names(&self) -> impl Iterator<Item = &str> {
        self.abbreviations.names()
    }

    pub(super) fn hidden(&self) -> Vec<String> {
        self.processes.hidden().into_iter().map(|it| self.store.chan_name(it).into()).collect()
    }

    /// Takes the definitions of an input, and gives its process or its term's encoding if it has one.
    pub(super) fn read(
        &mut self,
        input: &Input,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Option<Process>, Failure> {
        let options = settings.terms.read_options(settings.machine.machine);
        let roots = match input.extension().as_deref() {
            Some("blc" | "blc8") => load::terms(&mut self.terms, input, &options, budget)?,
            Some("lam") => {
                let source = load::source(input, budget)?;
                term::read_with(
                    &mut self.terms,
                    &mut self.abbreviations,
                    &source,
                    &options,
                    budget,
                )?
            }
            extension => {
                let source = load::source(input, budget)?;
                let is_file = matches!(input, Input::File(_));
                let as_process = match self.read_process(&source, is_file, budget) {
                    Err(error) if error.limit().is_none() && extension != Some("hoc") => error,
                    read => return Ok(read?),
                };
                let (terms, known) = (&mut self.terms, &mut self.abbreviations);
                let read = term::read_with(terms, known, &source, &options, budget);
                read.map_err(|as_term| load::likelier(as_process, as_term, &source, &options))?
            }
        };
        let Some(&root) = roots.first() else { return Ok(None) };
        if roots.len() > 1 {
            output::note(format_args!("{} is a list, so its first term is used", input.name()));
        }
        let spec = Spec::new(settings.terms.calculus, settings.machine.machine);
        Ok(Some(Process::encoding(spec, &mut self.terms, root, budget)?))
    }

    /// A file hides only what it says, while typed `hide`s add up.
    fn read_process(
        &mut self,
        source: &Source,
        is_file: bool,
        budget: &Budget,
    ) -> Result<Option<Process>, crate::ReadError> {
        let mut known = self.processes.clone();
        if is_file {
            known.reveal_all();
        }
        let root = process::read_with(&mut self.store, &mut known, source, budget);
        if root.is_ok() {
            self.processes = known;
        }
        self.processes.lend_names(&mut self.store);
        let hidden = self.processes.hidden();
        Ok(root?.map(|root| Process { store: self.store.clone(), root, hidden }))
    }

    /// The argument of a command, as a process.
    pub(super) fn process(&mut self, text: &str, budget: &Budget) -> Result<Process, Failure> {
        let process = self.read_process(&Source::new("<text>", text), false, budget)?;
        process.ok_or_else(|| Failure::usage("a process is missing"))
    }

    /// The argument of a command, as a term. The command refuses what it cannot take free.
    pub(super) fn term(
        &mut self,
        text: &str,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Term, Failure> {
        let (source, options) =
            (Source::new("<text>", text), settings.terms.read_options(MachineKind::Nf));
        let roots: Vec<TermId> =
            term::read_with(&mut self.terms, &mut self.abbreviations, &source, &options, budget)?;
        match roots[..] {
            [root] => Ok(Term::part_of(&self.terms, root, budget)?),
            _ => Err(Failure::usage("one term is needed here")),
        }
    }
}
