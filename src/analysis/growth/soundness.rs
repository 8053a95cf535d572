//! The proofs against the reference semantics: what they claim never stops, never stops.

use super::diverges;
use crate::Calculus::{self, Cbn, Cbv, Mu};
use crate::analysis::evaluate::Evaluation;
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::walk::walk;
use crate::machine::{self, Fresh, MachineKind, Spec, Step};
use crate::process::ProcId;
use crate::term::random::{self, RandomShape};
use crate::term::{Free, TermId, TermNode, Terms};
use crate::{EvalOptions, Limit, Outcome, Process, Term};
use fastrand::Rng;

/// The reference follows a run so far.
const STEPS: usize = 1000;

/// The states of the term's encoding, up to the last or to so many steps.
fn reference_run(calculus: Calculus, term: &Term, steps: usize) -> Vec<ProcId> {
    let Process { mut store, root, .. } = term.encode(calculus, MachineKind::Eval).unwrap();
    let next = |&state: &ProcId| match store.taus(state, &Budget::default()).unwrap()[..] {
        [] => None,
        [(_, next)] => Some(next),
        _ => panic!("the encoding of {term} is not deterministic"),
    };
    std::iter::successors(Some(root), next).take(steps + 1).collect()
}

#[track_caller]
fn assert_grows(calculus: Calculus, term: &Term) {
    let distinct: Set<_> = reference_run(calculus, term, STEPS).into_iter().collect();
    assert_eq!(distinct.len(), STEPS + 1, "{calculus}: {term} stops, or is a cycle");
}

/// The proof alone, from the first configuration: in a run, most terms end before it is tried.
fn is_proved_at_once(calculus: Calculus, terms: &mut Terms, root: TermId) -> bool {
    let spec = Spec::new(calculus, MachineKind::Eval);
    let config = machine::new(spec).start(terms, root, Fresh::default());
    diverges(spec, terms, config, &Budget::default().with_ticks(5000)) == Ok(true)
}

fn has_value_within(rules: u32, calculus: Calculus, terms: &mut Terms, root: TermId) -> bool {
    let (mut machine, budget) =
        (machine::new(Spec::new(calculus, MachineKind::Eval)), Budget::default());
    let mut config = machine.start(terms, root, Fresh::default());
    (0..rules).any(|_| match machine.step(terms, config, &budget).unwrap() {
        Step::Tau(_, next) => {
            config = next;
            false
        }
        _ => true,
    })
}

fn evaluate(term: &Term, options: EvalOptions, steps: u64) -> (Outcome, usize) {
    let budget = Budget::default();
    let mut evaluation = Evaluation::new(term.terms.clone(), term.root, options, &budget).unwrap();
    (evaluation.run(Some(&steps.into()), &budget), evaluation.work().executed as usize)
}

/// Checks every claim about a term, and counts the cycles and the proofs of growth.
fn check(calculus: Calculus, all: &mut Terms, root: TermId, claims: &mut [u32; 2]) {
    let is_proved = is_proved_at_once(calculus, all, root);
    if !is_proved && has_value_within(40, calculus, all, root) {
        return;
    }
    let term = Term::part_of(all, root, &Budget::default()).unwrap();
    let mut grows = is_proved;
    for direct in [false, true] {
        let options = EvalOptions::default().with_calculus(calculus).with_direct(direct);
        match evaluate(&term, options, STEPS as u64) {
            (Outcome::Diverges, _) => grows = true,
            (Outcome::Cycle { period }, steps) => {
                let run = reference_run(calculus, &term, steps + period as usize);
                let back = run[steps + 1..].iter().position(|&state| state == run[steps]);
                assert_eq!(back, Some(period as usize - 1), "{calculus}: the period of {term}");
                claims[0] += 1;
            }
            _ => {}
        }
    }
    if grows {
        assert_grows(calculus, &term);
        claims[1] += 1;
    }
}

#[test]
fn every_claim_about_a_small_term_holds() {
    // With `mu` there are many more terms of each size.
    for (calculus, largest, largest_doubled) in [(Cbn, 11, 7), (Cbv, 11, 7), (Mu, 7, 6)] {
        let (mut terms, mut claims) = (Terms::default(), [0; 2]);
        for size in 1..=largest {
            for root in random::closed_of_size(&mut terms, size, calculus == Mu) {
                check(calculus, &mut terms, root, &mut claims);
                if size <= largest_doubled {
                    let doubled = terms.app(root, root);
                    check(calculus, &mut terms, doubled, &mut claims);
                }
            }
        }
        assert!(claims.iter().all(|&count| count > 0), "{calculus}: {claims:?}");
    }
}

/// A random term applied to itself, as few other random terms run for long.
fn self_applied(terms: &mut Terms, rng: &mut Rng, shape: RandomShape) -> TermId {
    let size = rng.u32(8..30);
    let term = random::term(terms, rng, size, shape);
    terms.app(term, term)
}

#[test]
fn every_claim_about_a_random_term_holds() {
    let mut rng = Rng::with_seed(1);
    for calculus in [Cbn, Cbv, Mu] {
        let (shape, mut claims) = (RandomShape { free_vars: 0, mu: calculus == Mu }, [0; 2]);
        for _ in 0..1000 {
            let mut terms = Terms::default();
            let root = self_applied(&mut terms, &mut rng, shape);
            check(calculus, &mut terms, root, &mut claims);
        }
        assert!(claims.iter().all(|&count| count >= 3), "{calculus}: {claims:?}");
    }
}

#[test]
fn a_proof_with_a_hole_holds_whatever_fills_it() {
    let (mut rng, budget) = (Rng::with_seed(2), Budget::default());
    for calculus in [Cbn, Cbv, Mu] {
        let (shape, mut proofs) = (RandomShape { free_vars: 1, mu: calculus == Mu }, 0);
        for _ in 0..4000 {
            let mut terms = Terms::default();
            let root = self_applied(&mut terms, &mut rng, shape);
            let hole = TermNode::Free(Free::Named(terms.symbol("v0")));
            if !is_proved_at_once(calculus, &mut terms, root) {
                continue;
            }
            let escape = if calculus == Mu { r"mu a. [top] \x. x" } else { r"(\x. x) (\x y. y)" };
            let filling = Term::parse(escape).unwrap();
            let filling = terms.import(&filling.terms, filling.root, &budget).unwrap();
            let filled =
                walk::<_, _, Limit>(root, &budget, |part, done| match terms.node(part) == hole {
                    true => Ok(filling),
                    false => terms.rebuild(part, |_, child| done.get(child)),
                });
            if let Some(root) = filled.ok().filter(|&filled| filled != root) {
                assert_grows(calculus, &Term { terms, root });
                proofs += 1;
            }
        }
        assert!(proofs >= 3, "{calculus}: {proofs}");
    }
}

#[test]
#[ignore = "takes some seconds: cargo test --lib census -- --ignored --nocapture"]
fn census_of_the_terms_of_up_to_14_nodes() {
    let (mut all, mut endless) = (Terms::default(), Vec::new());
    let roots = (1..=14).flat_map(|size| random::closed_of_size(&mut all, size, false));
    let roots: Vec<_> = roots.collect();
    for &root in &roots {
        if !has_value_within(40, Cbn, &mut all, root) {
            let term = Term::part_of(&all, root, &Budget::default()).unwrap();
            if !has_value_within(20_000, Cbn, &mut term.terms.clone(), term.root) {
                endless.push(term);
            }
        }
    }
    println!("{} of {} closed terms find no value in 20,000 steps", endless.len(), roots.len());
    for (name, direct) in [("encoding", false), ("machine", true)] {
        let (mut cycles, mut growing) = (0, 0);
        for term in &endless {
            match evaluate(term, EvalOptions::default().with_direct(direct), 100_000).0 {
                Outcome::Cycle { .. } => cycles += 1,
                Outcome::Diverges => growing += 1,
                _ => println!("  not proved on the {name}: {term}"),
            }
        }
        println!("the {name} proves {}: {cycles} cycles, {growing} that grow", cycles + growing);
        assert!(cycles + growing >= 376);
    }
}
