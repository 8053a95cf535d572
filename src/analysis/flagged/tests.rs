use super::*;
use crate::Calculus::{Cbn, Cbv, Mu};
use crate::MachineKind::{Eval, Nf};
use crate::analysis::lockstep::sample;
use crate::machine::Numbering;
use crate::{RunOptions, Term};
use fastrand::Rng;
use std::collections::VecDeque;

/// More than any silent stretch here that ends.
const FUEL: u64 = 3000;

fn start<S: Flagged>(system: &mut S, term: TermId) -> S::State {
    let (mut numbering, budget) = (Numbering::default(), Budget::default());
    let term = system.spec().admit(system.terms(), term, &mut numbering, &budget).unwrap();
    system.start(term, numbering.fresh(), &budget).unwrap()
}

fn both(spec: Spec, terms: &Terms, options: RunOptions) -> (Direct, Encoded) {
    (
        Direct::new(spec, terms.clone(), &options),
        Encoded::new(spec, terms.clone(), &options).unwrap(),
    )
}

/// What the first states do, breadth first, when run `fuel` steps at a time. Each line ends with
/// the steps so far.
fn unfold<S: Flagged>(mut system: S, term: TermId, fuel: u64) -> Vec<(String, Steps)> {
    let budget = Budget::default();
    let (mut pending, mut lines) = (VecDeque::from([start(&mut system, term)]), Vec::new());
    while let Some(state) = pending.pop_front().filter(|_| lines.len() < 30) {
        let mut progress = Progress::Paused(state);
        for _ in 0..FUEL / fuel {
            let Progress::Paused(state) = progress else { break };
            progress = system.advance(state, fuel, &budget);
        }
        let line = match progress {
            Progress::Flags(branches) => {
                let labels: Vec<_> =
                    branches.iter().map(|(label, next)| (label, next.is_some())).collect();
                let line = format!("{labels:?}");
                pending.extend(branches.into_iter().filter_map(|branch| branch.1));
                line
            }
            Progress::Ended(state) => {
                let root = system.value(&state, &budget).unwrap().unwrap();
                format!("{} nodes", system.terms().size(root))
            }
            Progress::Paused(_) => break,
            Progress::Diverges(outcome) => format!("{outcome:?}"),
            Progress::Stopped(limit, _) => format!("{limit:?}"),
        };
        lines.push((line, system.steps()));
    }
    lines
}

#[test]
fn machine_and_encoding_give_the_same_labels_and_steps() {
    let mut rng = Rng::with_seed(5);
    for spec in Spec::all() {
        for fuel in [1, 2, 5, FUEL].repeat(3) {
            let mut terms = Terms::default();
            let term = sample(spec, &mut terms, &mut rng, &Budget::default()).unwrap();
            let (direct, encoded) =
                both(spec, &terms, RunOptions::default().with_cycle_check(false));
            let (direct, encoded) = (unfold(direct, term, fuel), unfold(encoded, term, fuel));
            if spec.has_environments() {
                assert!(
                    direct.iter().map(|line| &line.0).eq(encoded.iter().map(|line| &line.0)),
                    "{spec}"
                );
            } else {
                assert_eq!(direct, encoded, "{spec}");
            }
        }
    }
}

#[test]
fn both_prove_a_cycle_with_the_same_period() {
    let Term { terms, root } = Term::parse(r"(\x. x x) (\x. x x)").unwrap();
    for (calculus, kind, period) in [(Cbn, Eval, 3), (Cbv, Eval, 5), (Mu, Nf, 4)] {
        let (direct, encoded) = both(Spec::new(calculus, kind), &terms, RunOptions::default());
        for lines in [unfold(direct, root, FUEL), unfold(encoded, root, FUEL)] {
            assert_eq!(lines[0].0, format!("{:?}", Outcome::Cycle { period }));
        }
    }
}

#[test]
fn both_ask_the_growth_proof_about_a_configuration() {
    let Term { terms, root } = Term::parse(r"(\x. x x x) (\x. x x x)").unwrap();
    let is_deep: ConfigProof = |_, terms, config, _| {
        Ok(matches!(config, Config::Ev { stack, .. } if terms.size(stack) > 50))
    };
    let (direct, encoded) = both(Spec::new(Cbn, Nf), &terms, RunOptions::default());
    assert_eq!(unfold(direct.with_growth_proof(is_deep), root, FUEL)[0].0, "Diverges");
    assert_eq!(unfold(encoded.with_growth_proof(is_deep), root, FUEL)[0].0, "Diverges");
}

/// The labels of the last branches, with a stop after every step.
fn crawl<S: Flagged>(mut system: S, term: TermId) -> (Vec<Label>, Steps) {
    let (mut next, mut labels, mut most) = (Some(start(&mut system, term)), Vec::new(), 0);
    while let Some(state) = next {
        system.stop_at(Some(most.into()));
        next = match system.advance(state, FUEL, &Budget::default()) {
            Progress::Flags(mut branches) => branches.pop().and_then(|(label, next)| {
                labels.push(label);
                next
            }),
            Progress::Stopped(Limit::Steps, state) => {
                most += 1;
                Some(state)
            }
            _ => panic!("neither flags nor a stop"),
        };
        assert!(system.steps() <= most.into());
    }
    (labels, system.steps())
}

#[test]
fn a_stopped_state_resumes_even_within_a_label() {
    let Term { terms, root } = Term::parse(r"(\x y. mu a. [k] y x x) (\z. z)").unwrap();
    let (direct, encoded) = both(Spec::new(Mu, Nf), &terms, RunOptions::default());
    let crawled = crawl(direct, root);
    assert_eq!(crawled.0.len(), 5);
    assert_eq!(crawled, crawl(encoded, root));
}

#[test]
fn a_state_that_was_kept_can_be_run_again_and_read() {
    let (Term { terms, root }, budget) = (Term::parse(r"\x. x x").unwrap(), Budget::default());
    let mut system = both(Spec::new(Cbn, Nf), &terms, RunOptions::default()).1;
    let first = start(&mut system, root);
    let successors =
        [first.clone(), first].map(|state| match system.advance(state, FUEL, &budget) {
            Progress::Flags(mut branches) => branches.remove(0).1.unwrap(),
            other => panic!("{other:?}"),
        });
    let variable = system.terms.numbered_variable(0);
    let (term, stack) = (system.terms.app(variable, variable), system.terms.top());
    let wanted = Config::Ev { term, stack, fresh: Fresh { variable: 1, name: 0 } };
    assert_eq!(successors.map(|state| system.config(&state, &budget)), [Ok(Some(wanted)); 2]);
}

#[test]
fn a_long_direct_run_keeps_only_what_is_live() {
    let text = r"17 2 (\b t f. b f t) (\t f. t) (\yes. yes) (\no other. no)";
    let (Term { terms, root }, budget) = (Term::parse(text).unwrap(), Budget::default());
    let mut system = Direct::new(Spec::new(Cbv, Eval), terms, &RunOptions::default());
    let first = start(&mut system, root);
    let Progress::Paused(state) = system.advance(first, 1_000_000, &budget) else {
        panic!("no pause")
    };
    let Progress::Ended(last) = system.advance(state, u64::MAX, &budget) else { panic!("no end") };
    let root = system.value(&last, &budget).unwrap().unwrap();
    assert_eq!(Term { terms: system.terms().clone(), root }.to_string(), r"\yes. yes");
}
