//! How the text of a term is to be read.

use super::calculus::Calculus;

/// How variables are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// By name: `\x. \y. x y`.
    #[default]
    Named,
    /// As de Bruijn indices from 0: `\.\.1 0`.
    DeBruijn,
    /// As de Bruijn indices from 1: `\\2 1`.
    DeBruijn1,
}

/// What the name of a `let` means in its own definition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LetMode {
    /// The definition itself. If the name is also bound further out, the term is refused.
    #[default]
    Auto,
    /// Always the definition itself.
    Recursive,
    /// Always what it means further out.
    Plain,
}

/// How to read a term.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    pub(crate) calculus: Calculus,
    pub(crate) prelude: bool,
    pub(crate) syntax: Syntax,
    pub(crate) let_mode: LetMode,
    pub(crate) no_free_variables: bool,
    pub(crate) no_free_names: bool,
}

impl ReadOptions {
    /// Chooses the calculus, which decides whether `mu` is allowed and which fixed point a
    /// recursive `let` uses. The default is call by name.
    #[must_use]
    pub fn with_calculus(self, calculus: Calculus) -> Self {
        Self { calculus, ..self }
    }

    /// Brings the usual booleans, arithmetic, pairs, lists and combinators into scope. Off by default.
    #[must_use]
    pub fn with_prelude(self, prelude: bool) -> Self {
        Self { prelude, ..self }
    }

    /// Chooses how variables are written. The default is by name.
    #[must_use]
    pub fn with_syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Chooses what the name of a `let` means in its own definition.
    #[must_use]
    pub fn with_let_mode(self, let_mode: LetMode) -> Self {
        Self { let_mode, ..self }
    }

    /// Allows free variables, as by default, or makes the first one an error.
    #[must_use]
    pub fn with_free_variables(self, allow: bool) -> Self {
        Self { no_free_variables: !allow, ..self }
    }

    /// Allows free μ-names other than `top`, as by default, or makes the first one an error.
    #[must_use]
    pub fn with_free_names(self, allow: bool) -> Self {
        Self { no_free_names: !allow, ..self }
    }

    pub(super) fn closed(self) -> Self {
        self.with_free_variables(false).with_free_names(false)
    }
}
