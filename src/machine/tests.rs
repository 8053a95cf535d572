//! The paper's worked examples, and the witnesses of the faults in its machines.

use super::*;
use crate::Calculus::{self, Cbn, Cbv, CbvFine, Mu};
use crate::MachineKind::{App, Ctx, Eval, Nf};
use crate::Term;
use crate::term::Free;
use crate::term::random::closed_of_size;

const I: &str = r"(\x. x)";
const OMEGA: &str = r"((\x. x x) (\x. x x))";
const CALLCC: &str = r"(\x. mu a. [a] x (\y. mu b. [a] y))";

struct Run {
    machine: Box<dyn Machine>,
    terms: Terms,
    config: Config,
    rules: Vec<Rule>,
}

impl Run {
    fn new(calculus: Calculus, kind: MachineKind, text: &str) -> Self {
        let (Term { mut terms, root }, spec) =
            (Term::parse(text).unwrap(), Spec::new(calculus, kind));
        let (machine, mut numbering) = (new(spec), Numbering::default());
        let term = spec.admit(&mut terms, root, &mut numbering, &Budget::default()).unwrap();
        let config = machine.start(&mut terms, term, numbering.fresh());
        Run { machine, terms, config, rules: Vec::new() }
    }

    fn term(&mut self, text: &str) -> TermId {
        let term = Term::parse(text).unwrap();
        self.terms.import(&term.terms, term.root, &Budget::default()).unwrap()
    }

    /// The first step that is not silent, or a silent one if there seems to be none.
    fn settle(&mut self) -> Step {
        let mut step = Step::Stuck;
        for _ in 0..200 {
            step = self.machine.step(&mut self.terms, self.config, &Budget::default()).unwrap();
            let Step::Tau(rule, config) = step else { break };
            self.rules.push(rule);
            self.config = config;
        }
        step
    }

    fn labelled(&mut self) -> Vec<(String, Transition)> {
        let Step::Flags(all) = self.settle() else { return Vec::new() };
        let text = |label: Label| label.inputs(self.machine.spec()).collect::<Vec<_>>().join("-");
        all.into_iter().map(|transition| (text(transition.label), transition)).collect()
    }

    fn offers(&mut self) -> String {
        self.labelled().into_iter().map(|offer| offer.0).collect::<Vec<_>>().join(" ")
    }

    /// Follows labels, whose inputs are joined by `-`.
    #[track_caller]
    fn along(mut self, labels: &str) -> Self {
        for label in labels.split(' ') {
            let (_, transition) = self.labelled().into_iter().find(|o| o.0 == label).expect(label);
            self.rules.push(transition.rule);
            self.config = transition.next.unwrap_or(self.config);
        }
        self
    }

    fn shown(&self) -> String {
        show(&*self.machine, &self.terms, self.config, 200, &Budget::default()).unwrap()
    }

    fn value(&mut self) -> TermId {
        let Step::Value(value) = self.settle() else { panic!("no value") };
        self.terms.plug(value, &Budget::default()).unwrap()
    }

    /// The taus of the encoding of an `eval` machine that has finished.
    fn taus(&self) -> u64 {
        let spec = self.machine.spec();
        self.rules.iter().map(|&rule| spec.cost(rule).unwrap().before).sum::<u64>()
            + spec.final_cost()
    }
}

fn spelt(flags: &[Flag]) -> String {
    flags.iter().map(|flag| flag.name()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_normal_form_example_has_its_three_traces() {
    use Rule::*;
    let start = || Run::new(Cbn, Nf, &format!(r"{I} (\y. y f {OMEGA})")).along("lambda suc-z");
    assert_eq!(start().rules, [Push, Grab, Lambda, Push, Push, Var]);
    assert_eq!(start().shown(), r"cont(f0 :: ((\x. x x) (\x. x x)) :: [], 2)");
    assert_eq!(start().along("enter z").offers(), "done");
    assert!(matches!(start().along("skip enter").settle(), Step::Tau(..)));
    assert_eq!(start().along("skip skip").offers(), "done");
}

#[test]
fn the_example_argument_is_generated() {
    let flags = "var lam appfun succ var appfun var lam app app lam lam";
    let mut run = Run::new(Cbn, App, I).along("arg").along(flags);
    let argument = run.term(r"\x y. (\z. z) (x (\z. z))");
    assert!(
        matches!(run.config, Config::Term { term, pending: List::NIL, .. } if term == argument)
    );
    let sequence = argument_flags(Cbn, &mut run.terms, argument, 0, &Budget::default());
    assert_eq!(spelt(&sequence.unwrap()), format!("{flags} done"));
}

#[test]
fn the_example_context_is_generated() {
    let flags = "push var appr push var push var appr appl lam start";
    let mut run = Run::new(Cbn, Ctx, r"\u v. u").along(flags);
    let plugged = Closure::closed(run.term(r"\x. (x x) ((\u v. u) x)"));
    assert!(matches!(run.config, Config::Run { closure, .. } if closure == plugged));
    let context = run.term(r"\x. (x x) (hole x)");
    assert_eq!(spelt(&context_flags(&run.terms, context, &Budget::default()).unwrap()), flags);
    let context = run.term(r"mu a. [a] mu b. [a] hole");
    let flags = context_flags(&run.terms, context, &Budget::default()).unwrap();
    assert_eq!(spelt(&flags), "indmu succmu mu indmu mu start");
}

#[test]
fn the_callcc_example_drops_a_stack() {
    use Rule::{Capture, Grab, Push};
    let example = format!(r"{CALLCC} (\z. z {I} {OMEGA}) (\u v. u)");
    let mut run = Run::new(Mu, Eval, &example);
    assert_eq!(run.value(), run.term(r"\u v. u"));
    assert_eq!(run.rules, [Push, Push, Grab, Capture, Push, Grab, Push, Push, Grab, Capture, Grab]);
    assert_eq!(run.taus(), 16);
    assert_eq!(Run::new(Mu, App, &example).offers(), "arg");
}

#[test]
fn a_stored_stack_is_not_pushed_again_and_plugs_back() {
    let mut run = Run::new(Mu, Eval, &format!("(mu a. [a] mu b. [a] {I}) {I}"));
    assert_eq!((run.value(), run.taus()), (run.term(I), 6));
    let mut run = Run::new(Mu, Eval, &format!(r"(mu a. [top] \x. mu b. [a] x) {I} {OMEGA}"));
    assert_eq!(run.value(), run.term(&format!(r"\x. mu b. [top] x {I} {OMEGA}")));
}

#[test]
fn only_the_fine_machine_tells_a_variable_from_its_expansion() {
    let offers = |calculus, text| Run::new(calculus, Nf, text).offers();
    assert_eq!([offers(Cbv, "f"), offers(Cbv, r"\x. f x")], ["lambda", "lambda"]);
    assert_eq!([offers(CbvFine, "f"), offers(CbvFine, r"\x. f x")], ["z-done", "lambda"]);
    assert_eq!(offers(Cbv, "f f"), "z-val z-ctx");
}

#[test]
fn each_entered_argument_has_a_name_of_its_own() {
    let last = |text| Run::new(Mu, Nf, text).along("z_v enter z_v enter z_v").offers();
    assert_eq!(last("f (mu a. [a] f f)"), "suc_n-suc_n-z_n-done");
    assert_eq!(last("f (mu a. [a] f (mu b. [a] f))"), "suc_n-z_n-done");
}

#[test]
fn a_captured_name_means_the_stack_of_its_own_binder() {
    for witness in [format!("mu a. [a] mu b. [b] {I}"), format!(r"(\x. mu a. [a] x) {I}")] {
        assert_eq!(Run::new(Mu, App, &witness).offers(), "arg");
    }
}

#[test]
fn the_mu_machine_takes_one_argument_after_another() {
    let run = Run::new(Mu, App, I).along("arg var lam rev done arg var lam rev rev done");
    assert_eq!(run.along("arg var lam rev rev rev done").offers(), "arg");
}

#[test]
fn a_mu_in_an_argument_binds_no_name_in_the_function() {
    let mut run = Run::new(Mu, App, I).along("arg var indmu succmu mu appfun var indmu mu app lam");
    assert_eq!(run.offers(), "lam appfun indmu");
}

#[test]
fn the_cek_machine_flags_a_value_that_a_variable_gave() {
    let applied = format!("{I} {I}");
    assert_eq!(Run::new(Cbv, Ctx, &applied).along("start").offers(), "done");
    let mut run = Run::new(Cbv, App, &applied).along("arg var lam appfun var lam app");
    assert_eq!(run.offers(), "lam appfun");
}

#[test]
fn seq_builds_every_small_closed_term() {
    for calculus in [Cbn, Cbv, Mu] {
        let mut run = Run::new(calculus, App, r"\x y. y").along("arg");
        let start = run.config;
        for argument in closed_of_size(&mut run.terms, 6, calculus == Mu) {
            let Ok(flags) =
                argument_flags(calculus, &mut run.terms, argument, 0, &Budget::default())
            else {
                let is_lambda = matches!(run.terms.node(argument), crate::term::TermNode::Lam(_));
                assert!(run.terms.has_free(argument) || calculus == Cbv && !is_lambda);
                continue;
            };
            run = Run { config: start, ..run }.along(&spelt(&flags));
            let Config::Run { closure, .. } = run.config else { panic!("{}", run.shown()) };
            assert_eq!(
                run.machine.cell(closure.env),
                Cell::Closure(Closure::closed(argument), List::NIL)
            );
        }
    }
    let flags = Term::parse(CALLCC).unwrap().argument_flags(Mu, 1).unwrap().join(" ");
    assert_eq!(flags, "var appfun var indmu succmu mu lam app indmu mu lam rev rev done");
}

#[test]
fn what_is_free_is_numbered_jointly() {
    let (mut run, mut numbering, budget) =
        (Run::new(Mu, Nf, I), Numbering::default(), Budget::default());
    let originals = ["y (mu a. [k] x y)", "z (mu a. [top] x)"].map(|text| run.term(text));
    let numbered = originals.map(|term| numbering.number(&mut run.terms, term, &budget).unwrap());
    let texts = numbered.map(|root| Term { terms: run.terms.clone(), root }.to_string());
    assert_eq!(texts, ["f0 (mu a. [a0] f1 f0)", "f2 (mu a. [a1] f1)"]);
    assert_eq!(numbering.fresh(), Fresh { variable: 3, name: 2 });
    let named = ["y", "x", "z"].map(|name| Free::Named(run.terms.symbol(name)));
    assert_eq!(numbering.variables(), named);
}

#[test]
fn a_term_that_a_machine_cannot_take_is_refused() {
    let error = |text, calculus, kind| Term::parse(text).unwrap().encode(calculus, kind).err();
    let name = |name: &str| name.to_owned();
    assert_eq!(
        error(r"\x. y z", Cbv, Ctx),
        Some(MachineError::FreeVariable { name: name("y"), machine: Ctx })
    );
    assert_eq!(
        error("mu a. [k] 1", Mu, Eval),
        Some(MachineError::FreeName { name: name("k"), machine: Eval })
    );
    assert_eq!(
        error("mu a. [top] 1", Mu, App),
        Some(MachineError::FreeName { name: name("top"), machine: App })
    );
    assert_eq!(error("mu a. [a] 1", Cbn, Nf), Some(MachineError::Mu(Cbn)));
    assert_eq!(error("mu a. [top] 1", Mu, Eval).or(error("mu a. [k] y", Mu, Nf)), None);
}

#[test]
fn substitution_takes_deep_and_shared_terms() {
    let (mut terms, budget) = (Terms::default(), Budget::default());
    let (variable, value) = (terms.var(0), terms.numbered_variable(7));
    let mut doubled = |leaf| (0..100_000).fold(leaf, |term, _| terms.app(term, term));
    let (body, wanted) = (doubled(variable), doubled(value));
    assert_eq!(terms.substitute(body, value, &budget), Ok(wanted));
    assert_eq!(terms.substitute(body, value, &budget.with_ticks(1000)), Err(Limit::Steps));
}

#[test]
fn a_long_configuration_is_cut() {
    let run = Run::new(Cbn, Eval, "1000");
    assert_eq!((run.shown().chars().count(), run.shown().chars().last()), (200, Some('…')));
}

#[test]
fn the_machines_with_environments_take_the_same_beta_steps() {
    let mut rng = fastrand::Rng::with_seed(2);
    for calculus in [Cbn, Cbv, Mu].repeat(200) {
        let (mut plain, mut closures) = (Run::new(calculus, Eval, I), Run::new(calculus, Ctx, I));
        let spec = closures.machine.spec();
        let term =
            crate::analysis::lockstep::sample(spec, &mut plain.terms, &mut rng, &Budget::default())
                .unwrap();
        closures.terms = plain.terms.clone();
        for run in [&mut plain, &mut closures] {
            run.config = run.machine.start(&mut run.terms, term, Fresh::default());
        }
        closures = closures.along("start");
        if closures.offers() == "done" {
            assert!(matches!(plain.settle(), Step::Value(_)), "{}", plain.shown());
            let is_shared = |rule: &Rule| matches!(rule, Rule::Grab | Rule::Beta | Rule::Capture);
            assert!(
                plain
                    .rules
                    .into_iter()
                    .filter(is_shared)
                    .eq(closures.rules.into_iter().filter(is_shared))
            );
        }
    }
}
