//! JSON arrays that grow as text.

use crate::base::hash::Map;
use serde_json::Value;
use std::fmt;

/// A place in a [`Table`], or [`ABSENT`].
pub(super) type Index = i64;
pub(super) const ABSENT: Index = -1;

/// JSON that can stand in a `<script>`: without a `<`, nothing in it ends the element.
pub(super) fn inert(value: &Value) -> String {
    value.to_string().replace('<', r"\u003c")
}

/// An array, which displays as [`inert`] JSON.
#[derive(Default)]
pub(super) struct Table {
    text: String,
    len: Index,
}

impl Table {
    pub(super) fn push(&mut self, value: Value) -> Index {
        if self.len > 0 {
            self.text.push(',');
        }
        self.text.push_str(&inert(&value));
        self.len += 1;
        self.len - 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.text)
    }
}

/// A table that holds each text once.
#[derive(Default)]
pub(super) struct Texts {
    pub(super) table: Table,
    indices: Map<String, Index>,
}

impl Texts {
    pub(super) fn add(&mut self, text: &str) -> Index {
        *self.indices.entry(text.into()).or_insert_with(|| self.table.push(text.into()))
    }
}
