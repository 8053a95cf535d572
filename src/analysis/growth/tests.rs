use super::*;
use crate::Calculus::{self, Cbn, Cbv, Mu};
use crate::MachineKind::{Eval, Nf};
use crate::Term;
use crate::machine::Fresh;

/// Free variables stay named, and so are holes.
fn is_proved(calculus: Calculus, text: &str) -> bool {
    let Term { mut terms, root } = Term::parse(text).unwrap();
    let [eval, nf] = [Eval, Nf].map(|kind| {
        let spec = Spec::new(calculus, kind);
        let config = machine::new(spec).start(&mut terms, root, Fresh::default());
        diverges(spec, &mut terms, config, &Budget::default().with_ticks(20_000)) == Ok(true)
    });
    assert_eq!(eval, nf, "{text}");
    eval
}

#[test]
fn a_growing_stack_or_argument_is_proved_in_every_calculus() {
    for calculus in Calculus::ALL {
        assert!(is_proved(calculus, r"(\x. x x x) (\x. x x x)"));
        assert!(is_proved(calculus, r"(\f. f f 0) (\f n. f f ((\m s z. s (m s z)) n))"));
    }
    assert!(is_proved(Cbv, r"(\x. (\y. y) (x x)) (\x. (\y. y) (x x))"));
}

#[test]
fn a_stack_may_be_captured_and_kept() {
    assert!(is_proved(Mu, r"(\x. x x) (\x. mu a. [a] x x x)"));
    assert!(is_proved(Mu, r"(\x. x x) (\x. mu a. [a] x x (mu b. [a] x))"));
    assert!(is_proved(Mu, r"(\x. x x x) (\x k. mu a. [top] x x (mu b. [a] k))"));
}

#[test]
fn a_cycle_is_not_growth() {
    for calculus in Calculus::ALL {
        assert!(!is_proved(calculus, r"(\x. x x) (\x. x x)"));
        assert!(!is_proved(calculus, r"(\f. f f 1 2 3) (\f a b c. f f b c a)"));
    }
    assert!(!is_proved(Mu, r"(\x. x x) (\x. mu a. [top] x x x)"));
}

#[test]
fn long_growth_that_ends_is_not_proved() {
    for calculus in Calculus::ALL {
        assert!(!is_proved(calculus, r"300 (\k u. k u u) (\u. u) (\u. u)"));
    }
}

#[test]
fn a_hole_is_never_looked_into() {
    assert!(is_proved(Cbn, r"(\x. x x hole) (\x. x x hole)"));
    assert!(!is_proved(Cbn, r"(\x. hole x x x) (\x. x x x)"));
    // By value the hole is evaluated, and it may be stuck.
    assert!(!is_proved(Cbv, r"(\u. (\x. x x x) (\x. x x x)) hole"));
}
