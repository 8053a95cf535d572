use super::*;
use crate::machine::{MachineKind, Numbering, Spec};
use crate::{Backend, Calculus, Limits, RunOptions, Term, Verification, VerifyOptions};

/// Checks a term against an amended encoding. Gives the mismatch, if there is one.
pub(super) fn mismatch(spec: Spec, amendment: &str, text: &str) -> Option<crate::Mismatch> {
    let (Term { mut terms, root }, budget) = (Term::parse(text).unwrap(), Budget::default());
    let (mut store, mut numbering) = Default::default();
    let term = spec.admit(&mut terms, root, &mut numbering, &budget).unwrap();
    let encoding = crate::encoding::Encoding::amended(spec, &mut store, amendment).unwrap();
    let options = RunOptions::default().with_cycle_check(false);
    let mut check = LockStep::new(Encoded::of(encoding, store, terms, &options), &budget);
    match check.check(term, Numbering::fresh(&numbering), 800, &mut Rng::with_seed(0)) {
        Ending::Mismatch(found) => Some(crate::Mismatch::new(&check, root, &found)),
        Ending::Limit(limit) => panic!("{limit}"),
        Ending::Complete | Ending::Enough => None,
    }
}

#[test]
fn all_thirteen_agree_on_random_terms_and_every_engine() {
    assert_eq!(Spec::all().count(), 13);
    for spec in Spec::all() {
        for (seed, backend) in (0..).zip([Backend::Jit, Backend::Portable, Backend::Reference]) {
            let options = RunOptions::default().with_backend(backend);
            let count = if spec.has_environments() { 4 } else { 15 };
            let options = VerifyOptions::default()
                .with_calculus(spec.calculus())
                .with_machine(spec.kind())
                .with_seed(seed)
                .with_run_options(options);
            let found = Verification::random(count, &options, &Limits::default());
            assert!(
                found.mismatch().is_none(),
                "{spec}, seed {seed}: {}",
                found.mismatch().unwrap()
            );
            assert!(found.limit().is_none() && found.transitions() > count, "{spec}: {found:?}");
        }
    }
}

#[test]
fn the_walks_reach_every_rule_of_the_richest_machine() {
    let (spec, budget) = (Spec::new(Calculus::Mu, MachineKind::App), Budget::default());
    let Term { terms, root } = Term::parse(r"\x. mu a. [a] (\u. x) x (\y. mu b. [a] y)").unwrap();
    let options = RunOptions::default().with_cycle_check(false);
    let mut check = LockStep::new(Encoded::new(spec, terms, &options).unwrap(), &budget);
    let ending = check.check(root, Fresh::default(), 5000, &mut Rng::with_seed(1));
    assert!(matches!(ending, Ending::Enough), "{ending:?}");
    let mut rules = Set::default();
    for &config in &check.seen {
        match check.machine.step(&mut check.system.terms, config, &budget).unwrap() {
            Step::Tau(rule, _) => rules.extend([rule]),
            Step::Flags(all) => rules.extend(all.iter().map(|transition| transition.rule)),
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(rules.len(), 22, "{rules:?}");
}

#[test]
fn a_check_ends_on_terms_that_diverge() {
    let verify = |text: &str| {
        let limits = Limits::default().with_steps(300);
        let options = VerifyOptions::default().with_machine(MachineKind::Nf);
        Term::parse(text).unwrap().verify(&options, &limits).unwrap()
    };
    let looping = verify(r"(\x. x x) (\x. x x)");
    assert_eq!((looping.transitions(), looping.is_complete()), (2, true));
    let growing = verify(r"(\x. x x x) (\x. x x x)");
    assert_eq!((growing.transitions(), growing.is_complete()), (300, false));
    assert!(looping.mismatch().or(growing.mismatch()).is_none());
}

#[test]
fn an_endless_branch_hides_no_fault_in_another() {
    let spec = Spec::new(Calculus::Cbn, MachineKind::Nf);
    let wrong = "def Restart = lambda(_).0;";
    let found = mismatch(spec, wrong, r"f ((\x. x x x) (\x. x x x)) (\x. x)").unwrap();
    assert_eq!(found.flags, ["z", "skip", "enter"]);
}

#[test]
fn a_mismatch_tells_the_flags_and_both_states() {
    let spec = Spec::new(Calculus::Cbn, MachineKind::Nf);
    let wrong = "def Choice(T) = enter(_).c(_).(T | c<Mt>) + skip(_).0;";
    let report = mismatch(spec, wrong, r"\x. x x").unwrap().to_string();
    for part in
        ["flags:    lambda z\n", "cont(f0 :: [], 1)", "rule:     Skip", "process: ", "expected: "]
    {
        assert!(report.contains(part), "no {part:?} in {report}");
    }
}

#[test]
fn a_wrong_number_of_taus_is_a_mismatch() {
    let spec = Spec::new(Calculus::Cbn, MachineKind::Eval);
    let slower = "def App(T, S) = c(p).(hd<p> | hd(q).(T | c<Cons(S, q)>));";
    assert!(mismatch(spec, slower, r"(\x. x) (\x. x)").unwrap().reason.contains("2 taus"));
}
