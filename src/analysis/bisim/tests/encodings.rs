//! The paper's use: terms are normal-form bisimilar just when their encodings are weakly equivalent.

use crate::term::Terms;
use crate::term::random::{self, RandomShape};
use crate::{BisimOptions, Calculus, Limits, MachineKind, Process, ReadOptions, Term, Verdict};
use Calculus::{Cbn, Cbv, CbvFine, Mu};
use Verdict::{Different, Equivalent};

/// Compares the encodings as they are printed and read back.
fn verdict(terms: [&Term; 2], calculus: Calculus, steps: u64) -> Verdict {
    let [left, right] = terms.map(|term| {
        let encoded = term.encode(calculus, MachineKind::Nf).unwrap();
        Process::parse(&format!("hide {}; {encoded}", encoded.hidden().join(", "))).unwrap()
    });
    left.compare(
        &right,
        &BisimOptions::default().with_weak(true),
        &Limits::default().with_steps(steps),
    )
    .verdict()
}

fn assert_verdicts(calculi: &[Calculus], cases: &[(&str, &str, Verdict)]) {
    for &calculus in calculi {
        let options = ReadOptions::default().with_calculus(calculus).with_prelude(true);
        let read = |text: &str| Term::read("", text.as_bytes(), &options).unwrap().remove(0);
        for &(left, right, wanted) in cases {
            let found = verdict([&read(left), &read(right)], calculus, 2_000_000);
            assert_eq!(found, wanted, "{left} against {right} in {calculus:?}");
        }
    }
}

#[test]
fn pairs_that_every_calculus_agrees_on() {
    assert_verdicts(
        &[Cbn, Cbv, CbvFine, Mu],
        &[
            ("S K K", "I", Equivalent),
            (r"\x. I x", "I", Equivalent),
            ("omega", "omega I", Equivalent),
            (r"\x. omega", r"\x. I omega omega", Equivalent),
            (r"\x. x (I I)", r"\x. I x I", Equivalent),
            ("add 1 2", "3", Equivalent),
            ("omega", r"\x. omega", Different),
            ("true", "false", Different),
            ("add 2 2", "3", Different),
            (r"\x. x I omega", r"\x. x K omega", Different),
            (r"\x y. x (y I)", r"\x y. x (y K)", Different),
        ],
    );
}

#[test]
fn pairs_that_tell_the_calculi_apart() {
    assert_verdicts(&[Cbn, Mu], &[("K I omega", "I", Equivalent)]);
    assert_verdicts(&[Cbv, CbvFine], &[("K I omega", "omega", Equivalent)]);
    assert_verdicts(&[Cbn, CbvFine, Mu], &[(r"\x y. x y", "I", Different)]);
    assert_verdicts(&[Cbv], &[(r"\x y. x y", "I", Equivalent)]);
    let (curry, turing) =
        (r"(\x. f (x x)) (\x. f (x x))", r"(\x g. g (x x g)) (\x g. g (x x g)) f");
    assert_verdicts(&[Cbn], &[(&format!(r"\f. {curry}"), &format!(r"\f. {turing}"), Equivalent)]);
    assert_verdicts(
        &[Mu],
        &[
            (r"callcc (\k. k I K)", "I", Equivalent),
            (r"\x. mu a. [a] x", "I", Equivalent),
            (r"mu a. [a] \x. mu b. [a] \y. y", r"\x y. y", Different),
        ],
    );
}

#[test]
fn a_step_of_evaluation_never_shows_in_a_random_term() {
    for calculus in [Cbn, Cbv, CbvFine, Mu] {
        let mut proved = 0;
        for seed in 0..25 {
            let (mut terms, mut rng) = (Terms::default(), fastrand::Rng::with_seed(seed));
            let shape = RandomShape { free_vars: 0, mu: calculus == Mu };
            let root = random::term(&mut terms, &mut rng, 9, shape);
            let body = Term { terms, root };
            let [plain, delayed] = [format!(r"\v. v ({body})"), format!(r"\v. (\w. w ({body})) v")]
                .map(|text| Term::parse(&text).unwrap());
            let found = verdict([&plain, &delayed], calculus, 200_000);
            assert_ne!(found, Different, "{body} in {calculus:?}");
            proved += usize::from(found == Equivalent);
        }
        assert!(proved > 20, "{proved} in {calculus:?}");
    }
}
