//! The encodings of the machines into HOcore, and the way back.
//!
//! Each encoding is HOcore text in `hoc/`, with one definition for each constructor of the machine's
//! data. `layout` says which definition stands for what; `encode` fills the definitions in, and
//! `decode` matches processes against them.

mod decode;
mod encode;
mod layout;
mod recognise;
mod scope;
mod template;
#[cfg(test)]
mod tests;
mod texts;

pub(crate) use decode::Role;

use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::machine::Spec;
use crate::process::{Chan, Definitions, ProcId, Store, read_with};
use crate::source::Source;
use crate::term::TermId;
use layout::Datum;
use scope::{Scope, Scopes};
use template::Templates;

/// Whether `h<0>`, for this channel `h`, stands for a part that was left out.
pub(crate) type IsHole = fn(&Store, Chan) -> bool;

/// The encoding of one machine. It remembers all that it has encoded and decoded, so every call
/// takes the same store, terms and machine.
pub(crate) struct Encoding {
    spec: Spec,
    templates: Templates,
    hidden: Vec<Chan>,
    is_hole: IsHole,
    scopes: Scopes,
    encoded: Map<(Datum, Scope), ProcId>,
    decoded: Map<(Role, ProcId, Scope), Option<TermId>>,
}

impl Encoding {
    /// Reads the machine's texts into `store`, which records the names of the closed definitions.
    pub(crate) fn new(spec: Spec, store: &mut Store) -> Result<Self, Limit> {
        Self::amended(spec, store, "")
    }

    /// The same, with the definitions of `amendment` in place of those of their names.
    pub(crate) fn amended(spec: Spec, store: &mut Store, amendment: &str) -> Result<Self, Limit> {
        // The texts are small and fixed, so no limit of the caller's applies to reading them.
        let budget = Budget::unbounded();
        let source = Source::new(spec.to_string(), &texts::assemble(spec, amendment));
        let mut definitions = Definitions::default();
        // Some definitions are just `0`, and must not lend it their name.
        store.name_definition(ProcId::NIL, "0");
        read_with(store, &mut definitions, &source, &budget).expect("the built-in texts read well");
        Ok(Encoding {
            spec,
            templates: Templates::new(&definitions, store, &budget)?,
            hidden: definitions.hidden(),
            is_hole: |_, _| false,
            scopes: Scopes::default(),
            encoded: Map::default(),
            decoded: Map::default(),
        })
    }

    /// Makes decoding accept holes. Each becomes a free variable, or the free name that ends a
    /// stack, called as its channel is. A counter with a hole in it is read as 0.
    pub(crate) fn with_holes(self, is_hole: IsHole) -> Self {
        Encoding { is_hole, ..self }
    }

    pub(crate) fn spec(&self) -> Spec {
        self.spec
    }

    /// The channels that no observer sees, sorted.
    pub(crate) fn hidden(&self) -> &[Chan] {
        &self.hidden
    }
}
