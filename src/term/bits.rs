//! Binary lambda calculus: `00 t` is an abstraction, `01 t s` an application, and n ones and a
//! zero the n-th variable.

use super::options::ReadOptions;
use super::reader::read;
use super::store::{TermId, Terms};
use crate::base::budget::Budget;
use crate::source::{Fault, ReadError, Source};
use std::ops::Range;
use std::path::Path;

/// The terms of a file: binary if its name ends in `.blc` or `.blc8`, and otherwise text.
pub(crate) fn read_file(
    terms: &mut Terms,
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Vec<TermId>, ReadError> {
    let extension = Path::new(name).extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("blc8") {
        let (root, rest) = read_bits(terms, name, bytes, true, budget)?;
        let is_alone = rest.trim_ascii().is_empty();
        let fault = || surplus(bytes.len() - rest.len()).in_file(name);
        return is_alone.then(|| vec![root]).ok_or_else(fault);
    }
    let source = Source::decode(name, bytes)?;
    if extension.eq_ignore_ascii_case("blc") {
        let root = lone_program(terms, &source.text, budget);
        return Ok(vec![root.map_err(|fault| fault.in_source(&source))?]);
    }
    read(terms, &source, options, budget)
}

/// A program after which come at most the zeros that would fill its last byte.
fn lone_program(terms: &mut Terms, text: &str, budget: &Budget) -> Result<TermId, Fault> {
    let (root, end) = program(terms, digits(text.as_bytes()), budget)?;
    let rest = text[end..].trim_start();
    let is_padding = "0000000".starts_with(rest.trim_end());
    is_padding.then_some(root).ok_or_else(|| surplus(text.len() - rest.len()))
}

fn surplus(at: usize) -> Fault {
    Fault::new(at..at, "the term has ended, but the input goes on")
        .with_hint("only `stream` takes what follows a binary program, as its first input")
}

/// A closed program, and what follows it: the later bytes if it is packed, and otherwise the later
/// characters other than white space.
pub(crate) fn read_bits(
    terms: &mut Terms,
    name: &str,
    bytes: &[u8],
    is_packed: bool,
    budget: &Budget,
) -> Result<(TermId, Vec<u8>), ReadError> {
    if is_packed {
        let bit = |at: usize| (bytes[at / 8] >> (7 - at % 8) & 1 == 1, at / 8);
        let bits = (0..bytes.len() * 8).map(bit).map(Ok);
        let (root, end) = program(terms, bits, budget).map_err(|fault| fault.in_file(name))?;
        return Ok((root, bytes[end..].to_vec()));
    }
    // The input after the bits is data, to be passed on exactly and not cleaned as text.
    if let Ok((root, end)) = program(terms, digits(bytes), budget) {
        let rest = &bytes[end..];
        if !rest.starts_with(&[0]) {
            return Ok((root, without_spaces(rest)));
        }
    }
    let source = Source::decode(name, bytes)?;
    let bytes = source.text.as_bytes();
    match program(terms, digits(bytes), budget) {
        Ok((root, end)) => Ok((root, without_spaces(&bytes[end..]))),
        Err(fault) => Err(fault.in_source(&source)),
    }
}

fn without_spaces(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// A bit, with the place of its byte.
type Bit = Result<(bool, usize), Fault>;

fn digits(bytes: &[u8]) -> impl Iterator<Item = Bit> {
    let signs = bytes.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace());
    signs.map(|(at, &byte)| match byte {
        b'0' | b'1' => Ok((byte == b'1', at)),
        _ => Err(Fault::new(at..at + byte.leading_ones().max(1) as usize, "expected `0` or `1`")
            .with_hint("bits that are packed in bytes belong in a .blc8 file")),
    })
}

/// What waits for the term that is being read.
enum Frame {
    Body,
    Function,
    Argument(TermId),
}

/// The first term of `bits`, and the place after its last byte.
fn program(
    terms: &mut Terms,
    mut bits: impl Iterator<Item = Bit>,
    budget: &Budget,
) -> Result<(TermId, usize), Fault> {
    let (mut frames, mut depth, mut end) = (Vec::new(), 0u32, 0);
    let mut next = || -> Result<(bool, Range<usize>), Fault> {
        budget.tick()?;
        let (bit, at) = bits.next().ok_or_else(|| match end {
            0 => Fault::new(0..0, "no term: the input is empty"),
            _ => Fault::new(end..end, "the input ends inside the term: it is incomplete"),
        })??;
        end = at + 1;
        Ok((bit, at..end))
    };
    loop {
        let (first, start) = next()?;
        let (mut bit, mut last) = next()?;
        if !first {
            frames.push(if bit { Frame::Function } else { Frame::Body });
            depth += u32::from(!bit);
            continue;
        }
        let mut index = 0;
        while bit && index < depth {
            ((bit, last), index) = (next()?, index + 1);
        }
        if index >= depth {
            let message = "unbound variable: a binary program must be closed";
            return Err(Fault::new(start.start..last.end, message));
        }
        let mut term = terms.var(index);
        loop {
            budget.tick()?;
            match frames.pop() {
                None => return Ok((term, last.end)),
                Some(Frame::Body) => (term, depth) = (terms.lam(term), depth - 1),
                Some(Frame::Argument(function)) => term = terms.app(function, term),
                Some(Frame::Function) => break frames.push(Frame::Argument(term)),
            }
        }
    }
}
