//! What the readers and printers share: decoding, tokens, scopes, errors and drafts of output.

mod decode;
mod draft;
mod error;
mod lexer;
mod scope;
mod sharing;

pub(crate) use decode::clean;
#[cfg(any(test, feature = "cli"))]
pub(crate) use draft::is_cut;
pub(crate) use draft::{Draft, Family, Style};
pub use error::ReadError;
pub(crate) use error::{Fault, did_you_mean};
pub(crate) use lexer::{Dialect, Kind, Lexer, Token};
pub(crate) use scope::Scope;
pub(crate) use sharing::{DefinitionNames, SMALLEST_NAMED, repeated_parts};

/// Clean text, with the name by which errors refer to it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    /// In NFC, with `\n` for every line break and without invisible marks.
    pub(crate) text: String,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        Source { name: name.into(), text: clean(text) }
    }

    /// Reads a file in any of the encodings in which editors save text.
    pub(crate) fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, ReadError> {
        let name = name.into();
        match decode::decode(bytes) {
            Ok(text) => Ok(Source::new(name, &text)),
            Err(fault) => Err(fault.in_file(&name)),
        }
    }
}
