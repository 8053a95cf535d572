//! The closed terms that are tried as arguments: useful ones first, and then all, by size.

use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::Spec;
use crate::source::Source;
use crate::term::{self, Calculus, ReadOptions, TermId, TermNode, Terms, random};

pub(super) const IDENTITY: &str = r"\x. x";
pub(super) const OMEGA: &str = r"(\x. x x) (\x. x x)";
/// Diverges when it is called.
pub(super) const TRAP: &str = r"\u. (\x. x x) (\x. x x)";
/// Takes any number of arguments, and never diverges.
pub(super) const SINK: &str = r"\u. (\x u. x x) (\x u. x x)";

/// Each calculus takes those of them that it can, in this order.
const COMBINATORS: &[&str] = &[
    IDENTITY,
    OMEGA,
    TRAP,
    r"\x y. x",
    r"\x y. y",
    r"\x z. z x",
    SINK,
    r"\f. mu k. [k] f (\v. mu d. [k] v)",
    r"\x y z. z x y",
    r"\u v. (\x. x x) (\x. x x)",
    r"\f. f (\x. x)",
    r"\f. f (\u. (\x. x x) (\x. x x))",
    r"mu k. [k] \x. mu d. [k] x",
    r"mu k. [k] \x. mu d. [k] \y. y",
    r"\x. x x",
    r"\x y z. x",
    r"\x y z. y",
    r"\x y z. z",
    r"\x y z. x z (y z)",
    r"\x y u z. z x y u",
];

/// One of the texts above, as a term.
pub(super) fn combinator(terms: &mut Terms, text: &str, budget: &Budget) -> Result<TermId, Limit> {
    let options = ReadOptions::default().with_calculus(Calculus::Mu);
    let read = term::read(terms, &Source::new("<pool>", text), &options, budget);
    read.map(|all| all[0]).map_err(|error| error.limit().expect("the combinators are well formed"))
}

pub(super) struct Pool {
    spec: Spec,
    arguments: Vec<TermId>,
    listed: Set<TermId>,
    /// Every term up to this size is listed.
    size: u32,
}

impl Pool {
    pub(super) fn new(spec: Spec, terms: &mut Terms, budget: &Budget) -> Result<Self, Limit> {
        let mut pool = Pool { spec, arguments: Vec::new(), listed: Set::default(), size: 1 };
        for text in COMBINATORS {
            let term = combinator(terms, text, budget)?;
            pool.offer(terms, term);
        }
        Ok(pool)
    }

    pub(super) fn get(&mut self, terms: &mut Terms, rank: usize) -> TermId {
        while self.arguments.len() <= rank {
            self.size += 1;
            for term in random::closed_of_size(terms, self.size, self.spec.has_mu()) {
                self.offer(terms, term);
            }
        }
        self.arguments[rank]
    }

    fn offer(&mut self, terms: &Terms, term: TermId) {
        let is_allowed = !terms.has_free(term)
            && (self.spec.has_mu() || !terms.has_mu(term))
            && (!self.spec.is_by_value() || matches!(terms.node(term), TermNode::Lam(_)));
        if is_allowed && self.listed.insert(term) {
            self.arguments.push(term);
        }
    }
}
