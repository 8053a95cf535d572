//! What must hold of random pairs. The two terms of a pair differ in one place.

use super::*;
use crate::analysis::lockstep::sample;
use crate::base::budget::Budget;
use crate::machine::{MachineKind, Spec};
use crate::term::{TermId, TermNode, Terms};
use fastrand::Rng;

const STEPS: u64 = 20_000;

fn random_term(spec: Spec, rng: &mut Rng) -> Term {
    let mut terms = Terms::default();
    let root = sample(spec, &mut terms, rng, &Budget::default()).unwrap();
    Term { terms, root }
}

/// Applies `wrapper` to one part of a term.
fn wrap(terms: &mut Terms, term: TermId, wrapper: TermId, rng: &mut Rng) -> TermId {
    let node = match (terms.node(term), rng.u8(..7)) {
        (TermNode::Lam(body), 1..) => TermNode::Lam(wrap(terms, body, wrapper, rng)),
        (TermNode::Mu(name, body), 1..) => TermNode::Mu(name, wrap(terms, body, wrapper, rng)),
        (TermNode::App(a, b), 1..=3) => TermNode::App(wrap(terms, a, wrapper, rng), b),
        (TermNode::App(a, b), 4..) => TermNode::App(a, wrap(terms, b, wrapper, rng)),
        _ => TermNode::App(wrapper, term),
    };
    terms.add(node)
}

fn random_pair(calculus: Calculus, by: Equivalence, seed: u64) -> [Term; 2] {
    let mut rng = Rng::with_seed(seed);
    let left = random_term(Spec::new(calculus, by.machine()), &mut rng);
    let looping = format!(r"\t. {OMEGA}");
    let wrappers = [r"\t. t", r"\t x. t x", r"\t x. t", r"\t. t t", r"\t x. x", &looping];
    let (wrapper, mut terms) =
        (Term::parse(rng.choice(wrappers).unwrap()).unwrap(), left.terms.clone());
    let wrapper = terms.import(&wrapper.terms, wrapper.root, &Budget::default()).unwrap();
    let root = wrap(&mut terms, left.root, wrapper, &mut rng);
    let mut pair = [left, Term { terms, root }];
    pair.rotate_left(rng.usize(..2));
    pair
}

/// Full abstraction, with the evidence for each verdict checked.
fn encodings_and_machines_agree(calculi: &[Calculus], by: Equivalence, pairs: u64) {
    for &calculus in calculi {
        let mut agreed = Vec::new();
        for seed in 0..pairs {
            let pair = random_pair(calculus, by, seed);
            let [encoded, direct] = [false, true].map(|is_direct| {
                let found = compare(&pair, options(calculus, by).with_direct(is_direct), STEPS);
                check(calculus, &pair, &found);
                found.verdict()
            });
            if encoded != Unknown && direct != Unknown {
                assert_eq!(encoded, direct, "{calculus}, seed {seed}: {pair:?}");
                agreed.push(direct);
            }
        }
        let share = |verdict| agreed.iter().filter(|&&v| v == verdict).count() as u64 * 100 / pairs;
        let shares = [Equivalent, Different].map(share);
        assert!(
            shares[0].min(shares[1]) >= 15 && shares[0] + shares[1] >= 80,
            "{calculus} {shares:?}"
        );
    }
}

#[test]
fn full_abstraction_for_normal_forms() {
    encodings_and_machines_agree(&Calculus::ALL, NormalForm, 300);
}

#[test]
fn full_abstraction_for_arguments() {
    encodings_and_machines_agree(&[Cbn, Cbv, Mu], Applicative, 60);
}

#[test]
fn full_abstraction_for_contexts() {
    encodings_and_machines_agree(&[Cbn, Cbv, Mu], Contextual, 60);
}

#[test]
fn sharing_changes_no_verdict() {
    for (calculus, by) in
        [(Cbn, NormalForm), (Cbv, NormalForm), (Mu, NormalForm), (Cbn, Contextual)]
    {
        for seed in 0..50 {
            let pair = random_pair(calculus, by, seed);
            let [plain, shared] = [false, true].map(|share| {
                let run = RunOptions::default().with_sharing(share);
                compare(&pair, options(calculus, by).with_run_options(run), STEPS)
            });
            check(calculus, &pair, &shared);
            let verdicts = [plain.verdict(), shared.verdict()];
            assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Unknown), "{pair:?}");
        }
    }
}

/// A context that binds the free variables and names of random terms.
fn random_context(calculus: Calculus, rng: &mut Rng) -> String {
    let closed = Spec::new(calculus, MachineKind::Ctx);
    let mut context = "[]".to_owned();
    for layer in 0..rng.u32(3..7) {
        let other = random_term(closed, rng);
        context = match rng.u8(..3) {
            _ if layer < 3 => format!(r"(\v{layer}. {context}) (\u. ({other}) u)"),
            0 => format!("({other}) ({context})"),
            _ => format!("({context}) ({other})"),
        };
    }
    if calculus == Mu { format!("mu top. [top] {context}") } else { context }
}

#[test]
fn equivalent_terms_survive_random_contexts() {
    for calculus in Calculus::ALL {
        let (mut rng, mut outcomes) = (Rng::with_seed(1), [0; 2]);
        for seed in 0..200 {
            let pair = random_pair(calculus, NormalForm, seed);
            if compare(&pair, options(calculus, NormalForm), STEPS).verdict() != Equivalent {
                continue;
            }
            for _ in 0..10 {
                let context = random_context(calculus, &mut rng);
                let texts = pair.each_ref().map(|term| context.replace("[]", &format!("({term})")));
                // A value that one side finds soon, the other must find in the end.
                let soon =
                    texts.iter().any(|text| judge::converges(calculus, text, JUDGE_FUEL / 10));
                let late = |text: &String| judge::converges(calculus, text, JUDGE_FUEL);
                assert!(!soon || texts.iter().all(late), "{calculus}: {texts:#?}");
                outcomes[usize::from(soon)] += 1;
            }
        }
        assert!(outcomes.iter().all(|&count| count >= 10), "{calculus} {outcomes:?}");
    }
}
