//! Writing the graph, to a file or to standard output.

use crate::base::budget::Budget;
use crate::cli::failure::Failure;
use crate::cli::options::one_of;
use crate::cli::output;
use crate::{Limit, Silent, StateGraph};
use clap::{ValueEnum, ValueHint};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Format {
    Aut,
}

#[derive(clap::Args)]
pub(super) struct ExportOptions {
    /// Write the graph to this file, in the format that its extension names
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The format of the graph; without -o, it is printed in place of the facts
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The label of the silent step in an .aut file: tau for mCRL2, i for CADP
    #[arg(long, value_name = "LABEL", default_value = "tau")]
    #[arg(value_parser = one_of([("tau", Silent::Tau), ("i", Silent::I)]))]
    silent: Silent,
}

/// Where the graph goes, and as what.
pub(super) struct Export<'a> {
    path: Option<&'a Path>,
    format: Format,
    silent: Silent,
}

impl ExportOptions {
    /// Fails before the search if the graph could not be written.
    pub(super) fn plan(&self) -> Result<Option<Export<'_>>, Failure> {
        let path = self.output.as_deref();
        let format = match (self.format, path) {
            (Some(format), _) => format,
            (None, Some(path)) => format_of(path)?,
            (None, None) => return Ok(None),
        };
        path.map(output::check_file).transpose()?;
        Ok(Some(Export { path, format, silent: self.silent }))
    }
}

impl Export<'_> {
    pub(super) fn is_printed(&self) -> bool {
        self.path.is_none()
    }

    pub(super) fn write(&self, graph: &StateGraph, budget: &Budget) -> Result<(), Failure> {
        let write = |out: &mut dyn Write| match self.format {
            Format::Aut => graph.write_aut_within(out, self.silent, budget).map_err(|error| {
                error.downcast::<Limit>().map_or_else(Failure::from, Failure::from)
            }),
        };
        match self.path {
            Some(path) => output::file(path, write),
            None => output::stream(write),
        }
    }
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    Format::from_str(&extension, true).map_err(|_| {
        let formats = Format::value_variants().iter().filter_map(Format::to_possible_value);
        let known: Vec<_> = formats.map(|format| format!(".{}", format.get_name())).collect();
        Failure::usage(format!("cannot tell a format from the name {}", path.display()))
            .with_hint(format!("end it in {}, or give --format", known.join(", ")))
    })
}
