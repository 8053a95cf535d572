//! Reading `.lam` text: definitions and a term, or a list of terms.

use super::build::{Builder, Postfix};
use super::options::ReadOptions;
use super::parser::{expect_equals, parse};
use super::resolver::Context;
use super::store::{TermId, Terms};
use crate::base::budget::Budget;
use crate::source::Kind::{End, Name, Sign};
use crate::source::{Dialect, Fault, Lexer, ReadError, Source};
use std::collections::BTreeMap;

/// Definitions that outlast one text. They belong to one [`Terms`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions(BTreeMap<String, TermId>);

impl Definitions {
    /// The defined names, sorted.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(crate) fn get(&self, name: &str) -> Option<TermId> {
        self.0.get(name).copied()
    }
}

/// Reads one term, or one from each line of a list.
pub(crate) fn read(
    terms: &mut Terms,
    source: &Source,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Vec<TermId>, ReadError> {
    let mut definitions = Definitions::default();
    let roots = read_with(terms, &mut definitions, source, options, budget)?;
    let end = source.text.trim_end().len();
    let fault = match (&roots[..], definitions.0.len()) {
        ([], 0) => Fault::new(0..0, "no term: the input is empty"),
        ([], _) => Fault::new(end..end, "no term follows the definitions"),
        _ => return Ok(roots),
    };
    Err(fault.in_source(source))
}

/// Reads a text that may use `definitions` and may have no term. If it reads well, its own
/// definitions join them, replacing those of the same names.
pub(crate) fn read_with(
    terms: &mut Terms,
    definitions: &mut Definitions,
    source: &Source,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Vec<TermId>, ReadError> {
    let mut reader = Reader {
        text: &source.text,
        options: *options,
        earlier: definitions,
        own: Definitions::default(),
        builder: Builder::new(terms, options.calculus, budget),
        budget,
    };
    let roots = reader.text().map_err(|fault| fault.in_source(source))?;
    let own = { reader }.own;
    definitions.0.extend(own.0);
    Ok(roots)
}

struct Reader<'a> {
    text: &'a str,
    options: ReadOptions,
    earlier: &'a Definitions,
    own: Definitions,
    builder: Builder<'a>,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    fn text(&mut self) -> Result<Vec<TermId>, Fault> {
        let closed = self.options.closed();
        let definitions = [&self.own, self.earlier];
        let context = Context { options: closed, definitions, defining: None, is_trial: true };
        match list(self.text, context, self.budget) {
            Ok(lines) if lines.len() > 1 => {
                return lines.iter().map(|line| Ok(self.builder.build(line)?)).collect();
            }
            Err(fault) if fault.limit().is_some() => return Err(fault),
            _ => {}
        }
        let mut lexer = Lexer::new(self.text, 0..self.text.len(), Dialect::Term);
        while lexer.peek().text == "def" && lexer.sees(&[Name, Name, Sign('=')]) {
            self.define(&mut lexer)?;
        }
        if lexer.sees(&[End]) {
            return Ok(Vec::new());
        }
        let root = self.term(&mut lexer, self.options, None)?;
        lexer.finish("term")?;
        Ok(vec![root])
    }

    fn define(&mut self, lexer: &mut Lexer<'a>) -> Result<(), Fault> {
        let (_, name) = (lexer.take(), lexer.take());
        if self.own.get(name.text).is_some() {
            return Err(name.fault(format!("{} is defined twice", name.quoted())));
        }
        expect_equals(lexer)?;
        let body = self.term(lexer, self.options.closed(), Some(name.text))?;
        self.builder.name_definition(body, name.text);
        self.own.0.insert(name.text.to_owned(), body);
        lexer.end_statement()
    }

    fn term(
        &mut self,
        lexer: &mut Lexer<'a>,
        options: ReadOptions,
        defining: Option<&str>,
    ) -> Result<TermId, Fault> {
        let definitions = [&self.own, self.earlier];
        let context = Context { options, definitions, defining, is_trial: false };
        let postfix = parse(lexer, context, self.budget)?;
        Ok(self.builder.build(&postfix)?)
    }
}

/// Each line that is not empty as a term, if there are several such lines.
fn list<'a>(text: &'a str, context: Context, budget: &Budget) -> Result<Vec<Postfix<'a>>, Fault> {
    let lexers = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some(Lexer::new(text, *end - line.len()..*end, Dialect::Term))
    });
    let lines = lexers.filter(|lexer| !lexer.sees(&[End]));
    if lines.clone().nth(1).is_none() {
        return Ok(Vec::new());
    }
    lines
        .map(|mut lexer| {
            let postfix = parse(&mut lexer, context, budget)?;
            lexer.finish("term").map(|()| postfix)
        })
        .collect()
}
