//! The `lambda_calculus` crate, which reduces a tree by substitution.

use crate::syntax::Tree;
use lambda_calculus::{CBN, CBV, Term, Var, abs, app};
use std::time::{Duration, Instant};

/// It recurses on the native stack, for each β-step and for each level of the term.
const STACK_BYTES: usize = 1 << 30;
/// The β-steps between two looks at the clock.
const BATCH: usize = 256;

/// How a run ended.
pub struct Halt {
    /// The value, if it is a boolean.
    pub answer: Option<bool>,
    /// The steps that the encoding of this run takes.
    pub steps: u64,
    pub time: Duration,
}

/// A whole run, unless it takes over `patience`.
pub fn run(tree: &Tree, is_by_value: bool, patience: Duration) -> Option<Halt> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, || reduce(convert(tree), is_by_value, patience));
        thread.expect("a thread").join().expect("no panic")
    })
}

fn reduce(mut term: Term, is_by_value: bool, patience: Duration) -> Option<Halt> {
    let (order, steps_per_beta) = if is_by_value { (CBV, 5) } else { (CBN, 3) };
    let (started, mut steps) = (Instant::now(), 1);
    while started.elapsed() < patience {
        let betas = term.reduce(order, BATCH);
        steps += steps_per_beta * betas as u64;
        if betas < BATCH {
            let time = started.elapsed();
            let is_value = |&answer: &bool| term == abs(abs(Var(1 + usize::from(answer))));
            return Some(Halt { answer: [true, false].into_iter().find(is_value), steps, time });
        }
    }
    None
}

fn convert(tree: &Tree) -> Term {
    match tree {
        Tree::Var(index) => Var(*index as usize + 1),
        Tree::Lam(body) => abs(convert(body)),
        Tree::App(function, argument) => app(convert(function), convert(argument)),
    }
}
