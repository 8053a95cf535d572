//! Writing the graph, to a file or to standard output.

use crate::base::budget::Budget;
use crate::cli::draw::{self, PictureOptions, format_of};
use crate::cli::failure::Failure;
use crate::cli::inputs::Input;
use crate::cli::options::one_of;
use crate::cli::output;
use crate::cli::report::FoldOptions;
use crate::render::graph::Painter;
use crate::{DrawOptions, Limit, Process, Silent, StateGraph};
use clap::{ValueEnum, ValueHint};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Format {
    Aut,
    Dot,
    Svg,
    Png,
    Pdf,
}

impl Format {
    fn of_picture(self) -> Option<draw::Format> {
        match self {
            Format::Aut => None,
            Format::Dot => Some(draw::Format::Dot),
            Format::Svg => Some(draw::Format::Svg),
            Format::Png => Some(draw::Format::Png),
            Format::Pdf => Some(draw::Format::Pdf),
        }
    }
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
    /// Draw a chain of Taus that leaves no choice as one arrow
    #[arg(long)]
    collapse: bool,
    #[command(flatten)]
    picture: PictureOptions,
}

/// Where the graph goes, and as what.
pub(super) struct Export<'a> {
    path: Option<&'a Path>,
    format: Format,
    silent: Silent,
    options: DrawOptions,
    title: String,
}

impl ExportOptions {
    /// Fails before the search if the graph could not be written.
    pub(super) fn plan(
        &self,
        input: &Input,
        fold: FoldOptions,
    ) -> Result<Option<Export<'_>>, Failure> {
        let path = self.output.as_deref();
        let format = match (self.format, path) {
            (Some(format), _) => format,
            (None, Some(path)) => format_of(path)?,
            (None, None) => return Ok(None),
        };
        match format.of_picture() {
            Some(format) => format.check(path)?,
            None => path.map_or(Ok(()), output::check_file)?,
        }
        let options = self.picture.options(fold).with_collapsing(self.collapse);
        let title = self.picture.title(input);
        Ok(Some(Export { path, format, silent: self.silent, options, title }))
    }
}

impl Export<'_> {
    pub(super) fn is_printed(&self) -> bool {
        self.path.is_none()
    }

    pub(super) fn write(&self, graph: &mut StateGraph, budget: &Budget) -> Result<(), Failure> {
        let Some(format) = self.format.of_picture() else { return self.write_aut(graph, budget) };
        let Process { store, hidden, .. } = &mut graph.process;
        let mut painter = Painter::new(store, hidden, &self.options);
        let picture = painter.states(store, &graph.graph, &self.title, budget)?;
        if picture.is_cut {
            draw::note_cut(&picture);
        }
        format.write(&picture.dot, self.path, budget)
    }

    fn write_aut(&self, graph: &StateGraph, budget: &Budget) -> Result<(), Failure> {
        let write = |out: &mut dyn Write| {
            let written = graph.write_aut_within(out, self.silent, budget);
            written.map_err(|error| {
                error.downcast::<Limit>().map_or_else(Failure::from, Failure::from)
            })
        };
        self.path.map_or_else(|| output::stream(write), |path| output::file(path, write))
    }
}
