//! A term that owns its store.

use super::process::{display, excerpt};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::source::ReadError;
use crate::source::{Fault, Source};
use crate::term::{self, Calculus, ReadOptions, TermId, Terms};
use std::fmt;
use std::str::FromStr;

/// A λ- or λμ-term.
///
/// Terms are equal if they differ only in the names that they bind. One displays as text that
/// reads back equal.
///
/// ```
/// use hocore::Term;
///
/// let two = Term::parse("2")?;
/// assert_eq!(two, Term::parse("λs z. s (s z)")?);
/// assert_eq!(two.to_string(), r"\f x. f (f x)");
/// # Ok::<(), hocore::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Term {
    pub(crate) terms: Terms,
    pub(crate) root: TermId,
}

impl Term {
    /// Reads one term in the syntax of `.lam` files. It may have free variables and `mu`. A
    /// recursive `let` is read by name: for call by value, use [`Term::read`].
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        let (source, mut terms) = (Source::new("<text>", text), Terms::default());
        let options = ReadOptions::default().with_calculus(Calculus::Mu);
        match term::read(&mut terms, &source, &options, &Budget::default())?[..] {
            [root] => Ok(Term { terms, root }),
            _ => Err(Fault::new(0..0, "expected one term, found a list with one on each line")
                .with_hint("`Term::read` reads a list")
                .in_source(&source)),
        }
    }

    /// Reads a file's contents: one term, or several if it is a list. They are binary lambda
    /// calculus if `name` ends in `.blc` or `.blc8`, and otherwise text in UTF-8, UTF-16, UTF-32
    /// or Windows-1252.
    pub fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Vec<Self>, ReadError> {
        let (mut all, budget) = (Terms::default(), Budget::default());
        let roots = term::read_file(&mut all, name, bytes, options, &budget)?;
        if let [root] = roots[..] {
            return Ok(vec![Term { terms: all, root }]);
        }
        let own_store = |root| {
            Term::part_of(&all, root, &budget).map_err(|limit| Fault::from(limit).in_file(name))
        };
        roots.into_iter().map(own_store).collect()
    }

    /// A term of `all`, in a store of its own.
    pub(crate) fn part_of(all: &Terms, root: TermId, budget: &Budget) -> Result<Term, Limit> {
        let mut terms = Terms::default();
        let root = terms.import(all, root, budget)?;
        Ok(Term { terms, root })
    }
}

impl FromStr for Term {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse(text)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let (mut both, budget) = (Terms::default(), Budget::unbounded());
        let mut import = |term: &Self| both.import(&term.terms, term.root, &budget);
        import(self) == import(other)
    }
}

impl Eq for Term {}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |style, budget| term::print(&self.terms, self.root, style, budget))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = excerpt(|style, budget| term::print(&self.terms, self.root, style, budget))?;
        write!(f, "Term({text})")
    }
}
