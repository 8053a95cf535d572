//! Terms to check things on: seeded random ones, and all small ones.

use super::store::{Free, TermId, TermNode, Terms};
use fastrand::Rng;

/// What a random term may contain.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RandomShape {
    /// The number of free variables to draw from: `v0`, `v1` and so on.
    pub(crate) free_vars: u32,
    /// Whether there are μ-abstractions. Their only free name is `top`.
    pub(crate) mu: bool,
}

/// The numbers of variables and of names in scope.
#[derive(Clone, Copy, Default)]
struct Depth {
    variables: u32,
    names: u32,
}

/// A term of about `size` nodes, rich in redexes. It recurses no deeper than `size`, and in
/// practice about its logarithm.
pub(crate) fn term(terms: &mut Terms, rng: &mut Rng, size: u32, shape: RandomShape) -> TermId {
    Generator { terms, rng, shape }.term(size, Depth::default())
}

struct Generator<'a> {
    terms: &'a mut Terms,
    rng: &'a mut Rng,
    shape: RandomShape,
}

impl Generator<'_> {
    fn term(&mut self, size: u32, depth: Depth) -> TermId {
        match (size, self.rng.u8(..10)) {
            (0 | 1, _) => self.variable(depth),
            (_, 0 | 1) if self.shape.mu => {
                let depth = Depth { names: depth.names + 1, ..depth };
                let stack = name(self.terms, self.rng.u32(..=depth.names), depth);
                let body = self.term(size - 1, depth);
                self.terms.add(TermNode::Mu(stack, body))
            }
            (2, _) | (_, 1..=3) => self.lambda(size, depth),
            (_, kind) => {
                let left = self.rng.u32(1..size - 1);
                let function =
                    if kind > 6 { self.lambda(left, depth) } else { self.term(left, depth) };
                let argument = self.term(size - 1 - left, depth);
                self.terms.app(function, argument)
            }
        }
    }

    fn lambda(&mut self, size: u32, depth: Depth) -> TermId {
        let body = self.term(size - 1, Depth { variables: depth.variables + 1, ..depth });
        self.terms.lam(body)
    }

    fn variable(&mut self, depth: Depth) -> TermId {
        let choices = depth.variables + self.shape.free_vars;
        if choices == 0 {
            return self.lambda(2, depth);
        }
        match self.rng.u32(..choices) {
            index if index < depth.variables => self.terms.var(index),
            index => {
                let symbol = self.terms.symbol(&format!("v{}", index - depth.variables));
                self.terms.add(TermNode::Free(Free::Named(symbol)))
            }
        }
    }
}

/// The name with this index, or `top` just past the bound ones.
fn name(terms: &mut Terms, index: u32, depth: Depth) -> TermId {
    if index < depth.names { terms.add(TermNode::Name(index)) } else { terms.top() }
}

/// All closed terms of exactly `size` nodes. `mu a. [b]` counts as one, and `b` may be `top`.
pub(crate) fn closed_of_size(terms: &mut Terms, size: u32, mu: bool) -> Vec<TermId> {
    of_size(terms, size, mu, Depth::default())
}

fn of_size(terms: &mut Terms, size: u32, mu: bool, depth: Depth) -> Vec<TermId> {
    if size <= 1 {
        return (0..depth.variables * size).map(|index| terms.var(index)).collect();
    }
    let bodies = of_size(terms, size - 1, mu, Depth { variables: depth.variables + 1, ..depth });
    let mut all: Vec<_> = bodies.into_iter().map(|body| terms.lam(body)).collect();
    for left in 1..size - 1 {
        let arguments = of_size(terms, size - 1 - left, mu, depth);
        for function in of_size(terms, left, mu, depth) {
            all.extend(arguments.iter().map(|&argument| terms.app(function, argument)));
        }
    }
    if mu {
        let depth = Depth { names: depth.names + 1, ..depth };
        let bodies = of_size(terms, size - 1, mu, depth);
        for index in 0..=depth.names {
            let stack = name(terms, index, depth);
            all.extend(bodies.iter().map(|&body| terms.add(TermNode::Mu(stack, body))));
        }
    }
    all
}
