use crate::Calculus::{self, Cbn, Cbv, CbvFine, Mu};
use crate::base::budget::Budget;
use crate::term::random::{self, RandomShape};
use crate::term::{TermId, TermNode, Terms};
use crate::{Backend, EvalOptions, Evaluator, Limit, Limits, Outcome, RunOptions, Term};
use fastrand::Rng;

fn term(text: &str) -> Term {
    Term::parse(text).unwrap()
}

fn normalizing(calculus: Calculus) -> EvalOptions {
    EvalOptions::default().with_calculus(calculus).with_normal_form(true)
}

fn evaluator(term: &Term, options: EvalOptions, steps: u64) -> Evaluator {
    Evaluator::new(term.clone(), options).unwrap().with_limits(Limits::default().with_steps(steps))
}

/// The result, if the encoding finds one, and then the machine and every engine in as many steps.
#[track_caller]
fn result(term: &Term, options: EvalOptions) -> Option<Term> {
    let run = |options| {
        let mut evaluator = evaluator(term, options, 3000);
        (evaluator.run() == Outcome::Stopped)
            .then(|| (evaluator.term().unwrap(), evaluator.steps()))
    };
    let found = run(options)?;
    let on = |backend| options.with_run_options(RunOptions::default().with_backend(backend));
    for other in [options.with_direct(true), on(Backend::Portable), on(Backend::Reference)] {
        assert_eq!(run(other).as_ref(), Some(&found), "{term}");
    }
    found.0
}

/// Replaces the variable `at` by `by`, or with no `by` makes room for `room` new ones there.
fn rewrite(terms: &mut Terms, term: TermId, at: u32, by: Result<TermId, u32>) -> TermId {
    match (terms.node(term), by) {
        (TermNode::Var(index), Ok(by)) if index == at => rewrite(terms, by, 0, Err(at)),
        (TermNode::Var(index), Ok(_)) if index > at => terms.var(index - 1),
        (TermNode::Var(index), Err(room)) if index >= at => terms.var(index + room),
        (node, _) => {
            let at = at + u32::from(matches!(node, TermNode::Lam(_)));
            terms.rebuild(term, |terms, child| Ok::<_, ()>(rewrite(terms, child, at, by))).unwrap()
        }
    }
}

/// The textbook's step: the leftmost outermost β.
fn beta(terms: &mut Terms, term: TermId) -> Option<TermId> {
    match terms.node(term) {
        TermNode::Lam(body) => beta(terms, body).map(|body| terms.lam(body)),
        TermNode::App(f, s) => match terms.node(f) {
            TermNode::Lam(body) => Some(rewrite(terms, body, 0, Ok(s))),
            _ => match beta(terms, f) {
                Some(f) => Some(terms.app(f, s)),
                None => beta(terms, s).map(|s| terms.app(f, s)),
            },
        },
        _ => None,
    }
}

fn random_term(rng: &mut Rng, free_vars: u32, mu: bool) -> Term {
    let (mut terms, size) = (Terms::default(), rng.u32(4..40));
    let root = random::term(&mut terms, rng, size, RandomShape { free_vars, mu });
    Term { terms, root }
}

#[test]
fn the_flags_spell_what_leftmost_reduction_gives() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for _ in 0..200 {
        let start = random_term(&mut rng, 3, false);
        let Some(found) = result(&start, normalizing(Cbn)) else { continue };
        assert_eq!(result(&start, normalizing(Mu)).as_ref(), Some(&found), "{start}");
        let Term { mut terms, mut root } = start.clone();
        while let Some(next) = beta(&mut terms, root) {
            root = next;
        }
        assert_eq!(found, Term { terms, root }, "{start}");
        compared += 1;
    }
    assert!(compared > 150);
}

#[test]
fn a_value_and_a_mu_normal_form_do_not_depend_on_what_runs_them() {
    let mut rng = Rng::with_seed(2);
    for calculus in Calculus::ALL.repeat(40) {
        let start = random_term(&mut rng, 0, calculus == Mu);
        let value = result(&start, EvalOptions::default().with_calculus(calculus));
        let Some(normal) = result(&start, normalizing(calculus)) else { continue };
        assert_eq!(result(&normal, normalizing(Mu)).as_ref(), Some(&normal), "{start}");
        if calculus != Mu {
            assert_eq!(result(&value.unwrap(), normalizing(Cbn)), Some(normal), "{start}");
        }
    }
}

#[test]
fn a_mu_stays_only_where_control_jumps() {
    for (start, normal) in [
        (r"mu a. [a] \x. x", r"\x. x"),
        (r"(mu a. [a] f (mu b. [a] g)) u", r"mu a. [a] f (mu b. [a] g u) u"),
        (r"(mu a. [k] \x. mu b. [a] x) u", r"mu a. [k] \x. mu b. [a] x u"),
        (r"mu a. [a] f (g (mu b. [b] h (mu c. [a] x) (mu c. [b] y)))", ""),
        (r"f (mu a. [top] x) (mu a. [k] y)", ""),
    ] {
        let normal = term(if normal.is_empty() { start } else { normal });
        assert_eq!(result(&term(start), normalizing(Mu)), Some(normal));
    }
}

#[test]
fn by_value_only_the_value_is_normalised_by_name() {
    let omega = r"((\x. x x) (\x. x x))";
    for calculus in [Cbv, CbvFine] {
        assert_eq!(result(&term(&format!(r"(\x. 2) {omega}")), normalizing(calculus)), None);
        let under = term(&format!(r"\y. (\x. y) {omega}"));
        assert_eq!(result(&under, normalizing(calculus)), Some(term(r"\y. y")));
        assert!(Evaluator::new(term("free"), normalizing(calculus)).is_err());
    }
}

#[test]
fn a_run_stops_at_every_step_and_ends_as_one_that_never_did() {
    let start = term(r"(\n x y. y (n x) (\z. x y z) (n y x)) 2");
    for calculus in [Cbn, Cbv, Mu] {
        for (normalize, direct) in [(false, false), (false, true), (true, false), (true, true)] {
            let options = normalizing(calculus).with_normal_form(normalize).with_direct(direct);
            let mut straight = evaluator(&start, options, 1000);
            assert_eq!(straight.run(), Outcome::Stopped);
            let (mut halting, all) = (evaluator(&start, options, 0), straight.executed());
            for steps in 0..all {
                assert_eq!(halting.run(), Outcome::Limit(Limit::Steps));
                assert_eq!((halting.executed(), halting.term()), (steps, Ok(None)));
                halting.set_limits(Limits::default().with_steps(steps + 1));
            }
            assert_eq!([halting.run(), halting.run()], [Outcome::Stopped; 2]);
            assert_eq!((halting.executed(), halting.term()), (all, straight.term()));
        }
    }
}

#[test]
fn the_known_tree_marks_what_is_missing_and_what_diverges() {
    for direct in [false, true] {
        let known = |text, nodes| {
            let options = normalizing(Cbn).with_direct(direct);
            let mut evaluator = evaluator(&term(text), options, 100_000);
            (evaluator.run(), evaluator.partial(nodes).unwrap().unwrap())
        };
        let growing = r"f (g a) ((\x. x x x) (\x. x x x)) b";
        assert_eq!(known(growing, 10), (Outcome::Diverges, "f (g a) ⊥ ?".into()));
        assert_eq!(known(growing, 2).1, "f (g ?) ? ?");
        assert_eq!(known(r"(\x. x x) (\x. x x)", 10), (Outcome::Cycle { period: 4 }, "⊥".into()));
        let endless = known(r"(\x. f (x x)) (\x. f (x x))", 3);
        assert_eq!(endless, (Outcome::Limit(Limit::Steps), "f (f (f ?))".into()));
    }
}

#[test]
fn a_deep_normal_form_needs_no_deep_stack() {
    let options = normalizing(Cbn).with_direct(true);
    let Term { terms, root } = term("17 2");
    let budget = Budget::default();
    let mut evaluation = super::Evaluation::new(terms, root, options, &budget).unwrap();
    assert_eq!(evaluation.run(None, &budget), Outcome::Stopped);
    let root = evaluation.result(&budget).unwrap().unwrap();
    assert_eq!(super::data::Datum::new(evaluation.terms(), root).nat(), Some(1 << 17));
}

#[test]
fn a_long_direct_run_can_be_looked_at_and_resumed() {
    let start = term(r"f a (16 2 (\k u. k u) (\u. u) b) c");
    let mut halting = evaluator(&start, normalizing(Cbn).with_direct(true), 600_000);
    assert_eq!(halting.run(), Outcome::Limit(Limit::Steps));
    assert_eq!(halting.partial(10).unwrap().unwrap(), "f a ? ?");
    halting.set_limits(Limits::default());
    assert_eq!((halting.run(), halting.term()), (Outcome::Stopped, Ok(Some(term("f a b c")))));
}

#[test]
fn numerals_and_booleans_are_decoded() {
    for (text, nat) in [
        ("0", Some(0)),
        (r"\f. f", Some(1)),
        ("mu a. [top] 7", Some(7)),
        (r"\z s. s (\z s. s (\z s. z))", Some(2)),
        (r"\s z. s (\s z. z)", Some(1)),
        (r"\z s. s (\z s. s)", None),
        (r"\z s. s (\a b. z)", None),
        (r"\f x. f (f f)", None),
        (r"\f x. x (f x)", None),
        ("mu a. [k] 7", None),
    ] {
        assert_eq!(term(text).as_nat(), nat, "{text}");
    }
    let booleans = [r"\t f. t", r"\t f. f", r"\t. t", r"\t f. free"].map(|b| term(b).as_bool());
    assert_eq!(booleans, [Some(true), Some(false), None, None]);
}

#[test]
fn lists_are_decoded_in_each_form() {
    for text in [
        r"\c n. c a (c 2 n)",
        r"\n c. c a (\n c. c 2 (\n c. n))",
        r"\c n. c a (\c n. c 2 (\c n. n))",
        r"\p. p a (\p. p 2 (\t f. f))",
    ] {
        assert_eq!(term(text).as_list(), Some(vec![term("a"), term("2")]), "{text}");
    }
    assert_eq!(
        [r"\c n. n", r"\n c. n"].map(|nil| term(nil).as_list()),
        [Some(vec![]), Some(vec![])]
    );
    for text in [r"\c n. c n n", r"\c n. c a c", r"\p. p a (\t f. t)", r"\p. p a 2", r"\x. x", "3"]
    {
        assert_eq!(term(text).as_list(), None, "{text}");
    }
}
