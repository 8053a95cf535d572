mod judge;
mod properties;

use super::Finding;
use crate::Calculus::{Cbn, Cbv, CbvFine, Mu};
use crate::Equivalence::{Applicative, Contextual, NormalForm};
use crate::Verdict::{Different, Equivalent, Unknown};
use crate::{Calculus, CompareOptions, Comparison, Equivalence, Limit, Limits, Monitor};
use crate::{MachineError, RunOptions, Side, Term, Verdict, Witness};

const OMEGA: &str = r"((\x. x x) (\x. x x))";
const GROWING: &str = r"((\x. x x x) (\x. x x x))";
const CURRY: &str = r"(\f. (\x. f (x x)) (\x. f (x x)))";
const TURING: &str = r"((\x f. f (x x f)) (\x f. f (x x f)))";
const BY_VALUE: &str = r"(\f. (\x. f (\v. x x v)) (\x. f (\v. x x v)))";
/// Has a value, after 2^40 steps.
const SLOW: &str = r"(40 (\x. x x) (\x. x))";

/// The steps within which the judge wants a flag or a value.
const JUDGE_FUEL: u32 = 5000;

fn options(calculus: Calculus, by: Equivalence) -> CompareOptions {
    CompareOptions::default().with_calculus(calculus).with_equivalence(by)
}

fn compare(pair: &[Term; 2], options: CompareOptions, steps: u64) -> Comparison {
    pair[0].compare(&pair[1], &options, &Limits::default().with_steps(steps)).unwrap()
}

fn parse(left: &str, right: &str) -> [Term; 2] {
    [left, right].map(|text| Term::parse(text).unwrap())
}

/// Has the judge check the witness or the relation.
fn check(calculus: Calculus, pair: &[Term; 2], found: &Comparison) {
    let (report, fuel) = (&found.report, JUDGE_FUEL as usize);
    if let Finding::Bisimilar { pairs, .. } = &report.finding {
        let holds = judge::is_bisimulation(report.trees, report.terms.clone(), pair, pairs, fuel);
        assert!(holds, "{calculus} {pair:?}: {:?}", found.relation());
    }
    let witness = found.witness().unwrap();
    assert_eq!(witness.is_some(), found.verdict() == Different);
    let Some(witness) = witness else { return };
    let run = |context: &str| {
        let fill = |term| context.replace("[]", &format!("({term})"));
        pair.each_ref().map(|term| judge::converges(calculus, &fill(term), JUDGE_FUEL))
    };
    let (passes, side) = match &witness {
        Witness::Flags { flags, side } => {
            (judge::take_flags(report.trees, pair, flags, fuel), side)
        }
        Witness::Context { context, side } => (run(context), side),
        Witness::Arguments { arguments, side } => {
            (run(&arguments.iter().fold("[]".into(), |text, a| format!("{text} ({a})"))), side)
        }
    };
    let wanted = [Side::Left, Side::Right].map(|each| each == *side);
    assert_eq!(passes, wanted, "{calculus} {pair:?}: {witness:?}");
}

/// Asserts a verdict and its evidence, on the encodings and on the machines, and gives the reason.
#[track_caller]
fn expect(calculus: Calculus, by: Equivalence, left: &str, right: &str, wanted: Verdict) -> String {
    let (pair, steps) = (parse(left, right), if wanted == Unknown { 20_000 } else { 2_000_000 });
    let [encoded, _] = [false, true].map(|is_direct| {
        let found = compare(&pair, options(calculus, by).with_direct(is_direct), steps);
        assert_eq!(found.verdict(), wanted, "{calculus} {by:?} {is_direct} {pair:?}: {found:?}");
        check(calculus, &pair, &found);
        found.reason()
    });
    encoded
}

#[test]
fn endless_trees_are_equivalent_by_coinduction() {
    for by in [NormalForm, Applicative, Contextual] {
        for calculus in [Cbn, Mu] {
            expect(calculus, by, CURRY, TURING, Equivalent);
            let eater = r"(\x y z. x x) (\x y z. x x)";
            expect(calculus, by, &format!(r"{CURRY} (\x y. x)"), eater, Equivalent);
        }
        expect(Cbv, by, r"\x. x", &format!(r"{BY_VALUE} (\j x y. x (j y))"), Equivalent);
    }
}

#[test]
fn a_renaming_must_be_one_to_one_and_the_same_on_both_sides() {
    let stream = |body: &str| format!(r"{TURING} (\r a b c. a ({body}))");
    let (rotating, swapping) = (stream("r b c a") + " x x y", stream("r b a c") + " x x y");
    expect(Cbn, NormalForm, &rotating, &swapping, Different);
    let (older, newer) = (r"(\r a b. a (r b))", r"(\r a b. a (r a))");
    expect(Cbn, NormalForm, &format!("{TURING} {older}"), &format!("{TURING} {newer}"), Different);
    let (first, second) = ("f (mu a. [a] f f)", "f (mu a. [a] f (mu b. [a] f))");
    expect(Mu, NormalForm, first, second, Different);
}

#[test]
fn each_calculus_has_its_own_laws() {
    for (calculus, eta, beta) in [
        (Cbn, Different, Equivalent),
        (Mu, Different, Equivalent),
        (Cbv, Equivalent, Different),
        (CbvFine, Different, Different),
    ] {
        expect(calculus, NormalForm, "f", r"\x. f x", eta);
        expect(calculus, NormalForm, "f", r"(\x. f) (g g)", beta);
    }
    expect(CbvFine, Applicative, r"\f. f", r"\f x. f x", Equivalent);
    expect(Mu, NormalForm, "x", "mu a. [a] x", Equivalent);
    expect(Mu, NormalForm, "x", "mu a. [top] x", Different);
}

#[test]
fn divergence_counts_only_when_it_is_proved() {
    for calculus in Calculus::ALL {
        for by in [NormalForm, Applicative, Contextual] {
            expect(calculus, by, OMEGA, GROWING, Equivalent);
            expect(calculus, by, GROWING, &format!(r"\x. {GROWING}"), Different);
        }
    }
    for by in [NormalForm, Applicative, Contextual] {
        expect(Cbn, by, SLOW, OMEGA, Unknown);
        expect(Cbn, by, SLOW, r"\x. x", Unknown);
    }
    let blind = RunOptions::default().with_cycle_check(false);
    let found =
        compare(&parse(OMEGA, r"\x. x"), CompareOptions::default().with_run_options(blind), 9999);
    assert_eq!((found.limit(), found.steps()), (Some(Limit::Steps), 9999.into()));
}

#[test]
fn two_slow_sides_that_meet_need_not_finish() {
    expect(Cbn, NormalForm, SLOW, &format!(r"(\x. x) {SLOW}"), Equivalent);
}

#[test]
fn an_endless_branch_hides_no_difference() {
    let bush = |fix| format!(r"({fix} (\r n. n (r (n n)) (r (n a))) a)");
    for [left, right] in [[SLOW.into(), OMEGA.into()], [bush(CURRY), bush(TURING)]] {
        expect(Cbn, NormalForm, &left, &right, Unknown);
        for shape in ["f # (N f a)", "f (N f a) #"] {
            let fill = |endless, n| shape.replace('#', endless).replace('N', n);
            expect(Cbn, NormalForm, &fill(&left, "30"), &fill(&right, "31"), Different);
        }
    }
}

#[test]
fn a_difference_is_told_with_the_users_names() {
    for (calculus, left, right, words) in [
        (
            Cbn,
            "f1 a",
            "f1 a a",
            "at the root, the left gives f1 1 argument and the right gives f1 at least 2 arguments",
        ),
        (
            Cbn,
            r"\x. f1 x x",
            r"\x. f1 x f1",
            "under λf1', in argument 2 of f1, the left has the head variable f1' and the right has the head variable f1",
        ),
        (
            Cbv,
            "g (f a)",
            &format!(r"(\x. {OMEGA}) (f a)"),
            "after f returns f3, the left calls g and the right diverges",
        ),
        (
            CbvFine,
            "f a",
            r"f (\x. a x)",
            "in the argument of f, the left is the variable a and the right is an abstraction",
        ),
        (
            Mu,
            r"mu a. [k] \x. x",
            r"mu a. [j] \x. x",
            "at the root, the left is an abstraction on the stack k and the right is an abstraction on the stack j",
        ),
    ] {
        assert_eq!(expect(calculus, NormalForm, left, right, Different), words);
    }
}

#[test]
fn deep_differences_are_brought_to_the_top() {
    for by in [Applicative, Contextual] {
        for calculus in [Cbn, Cbv, Mu] {
            expect(calculus, by, "12", "13", Different);
            let pick = |last| format!(r"\a b c d e f g. a (\x. b (\y. c (\z. {last})))");
            expect(calculus, by, &pick("f"), &pick("g"), Different);
        }
        let twice = |last| format!(r"\x y z. x y (x (x z z z (x {last} y)) y)");
        expect(Cbn, by, &twice("y"), &twice("z"), Different);
        expect(Mu, by, r"\f. mu k. [k] f (\v. mu d. [k] v)", r"\f. f (\v. v)", Different);
    }
}

#[test]
fn trees_that_part_do_not_make_terms_differ_under_arguments() {
    let (left, right) = (r"\x. x x", r"\x. x (\y. x y)");
    expect(Cbn, NormalForm, left, right, Different);
    let tried = expect(Cbn, Applicative, left, right, Unknown);
    assert!(tried.contains("differ (under λf0") && tried.contains("lists tried"), "{tried}");
}

#[test]
fn what_a_machine_does_not_take_is_an_error() {
    let refusal = |by, text| {
        let [left, right] = parse(r"\x. x", text);
        left.compare(&right, &options(Cbn, by), &Limits::default()).unwrap_err()
    };
    assert_eq!(refusal(NormalForm, r"mu a. [a] x"), MachineError::Mu(Cbn));
    assert!(matches!(refusal(Contextual, "y"), MachineError::FreeVariable { .. }));
}

#[test]
fn an_interrupt_leaves_the_verdict_unknown() {
    let ([left, right], monitor) = (parse(SLOW, OMEGA), Monitor::default());
    monitor.interrupt();
    for by in [NormalForm, Applicative] {
        let limits = Limits::default().with_monitor(monitor.clone());
        let found = left.compare(&right, &options(Cbn, by), &limits).unwrap();
        assert_eq!((found.verdict(), found.limit()), (Unknown, Some(Limit::Interrupt)));
    }
}

#[test]
fn the_judge_refuses_a_relation_that_lacks_a_pair() {
    let pair = parse(CURRY, TURING);
    let report = compare(&pair, options(Cbn, NormalForm), 10_000).report;
    let Finding::Bisimilar { pairs, .. } = report.finding else { panic!("not equivalent") };
    for lacking in 0..pairs.len() {
        let rest = [&pairs[..lacking], &pairs[lacking + 1..]].concat();
        assert!(!judge::is_bisimulation(report.trees, report.terms.clone(), &pair, &rest, 100));
    }
}
