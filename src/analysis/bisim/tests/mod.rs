//! The verdicts, held against the definitions. `oracle` knows only the reference semantics.

mod barbed;
mod encodings;
mod oracle;
mod strong;
