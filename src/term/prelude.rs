//! The usual definitions. They have a store of their own, so that a term takes in only those that
//! it uses, and their binders' names do not displace the user's.

use super::calculus::Calculus;
use super::options::ReadOptions;
use super::reader::{Definitions, read_with};
use super::store::{TermId, Terms};
use crate::base::budget::Budget;
use crate::source::Source;
use std::sync::OnceLock;

const TEXT: &str = include_str!("prelude.lam");
const FIXED_POINT_BY_NAME: &str = r"\f. (\x. x x) (\x. f (x x))";
const FIXED_POINT_BY_VALUE: &str = r"\f. (\x. x x) (\x. f (\v. x x v))";

#[derive(Default)]
pub(super) struct Prelude {
    pub(super) terms: Terms,
    pub(super) definitions: Definitions,
}

impl Prelude {
    pub(super) fn of(calculus: Calculus) -> &'static Prelude {
        static BY_NAME: OnceLock<Prelude> = OnceLock::new();
        static BY_VALUE: OnceLock<Prelude> = OnceLock::new();
        if calculus.is_by_value() {
            BY_VALUE.get_or_init(|| Prelude::read(FIXED_POINT_BY_VALUE))
        } else {
            BY_NAME.get_or_init(|| Prelude::read(FIXED_POINT_BY_NAME))
        }
    }

    /// What a recursive `let` applies to its definition.
    pub(super) fn fixed_point(&self) -> TermId {
        self.definitions.get("Y").expect("the prelude starts with it")
    }

    fn read(fixed_point: &str) -> Prelude {
        let source = Source::new("<prelude>", &format!("def Y = {fixed_point};\n{TEXT}"));
        let options = ReadOptions::default().with_calculus(Calculus::Mu);
        let Prelude { mut terms, mut definitions } = Prelude::default();
        read_with(&mut terms, &mut definitions, &source, &options, &Budget::unbounded())
            .expect("the prelude is well formed");
        Prelude { terms, definitions }
    }
}
