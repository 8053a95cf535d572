use super::*;
use crate::Calculus::{Cbn, Cbv, Mu};
use crate::MachineKind::{App, Ctx, Eval, Nf};
use crate::analysis::lockstep::sample;
use crate::machine::{self, Config, Fresh, Numbering, Step};
use crate::process::{self, Node};
use crate::term::{Free, TermNode, Terms};
use crate::{Process, Term};
use fastrand::Rng;

struct Bench {
    store: Store,
    terms: Terms,
    encoding: Encoding,
    budget: Budget,
}

impl Bench {
    fn new(spec: Spec) -> Self {
        let mut store = Store::default();
        let encoding = Encoding::new(spec, &mut store).unwrap();
        Bench { store, terms: Terms::default(), encoding, budget: Budget::default() }
    }

    fn process(&mut self, text: &str) -> ProcId {
        process::read(&mut self.store, &Source::new("", text), &self.budget).unwrap().root
    }

    fn start(&mut self, term: TermId) -> ProcId {
        let Bench { store, terms, encoding, budget } = self;
        encoding.start(store, terms, term, Fresh::default(), budget).unwrap()
    }

    fn decode(&mut self, process: ProcId, role: Role) -> Option<String> {
        let Bench { store, terms, encoding, budget } = self;
        let root = encoding.decode(store, terms, process, role, budget).unwrap()?;
        Some(Term { terms: terms.clone(), root }.to_string())
    }

    fn config(&mut self, state: ProcId) -> Option<Config> {
        self.encoding.config(&mut self.store, &mut self.terms, state, &self.budget).unwrap()
    }
}

#[test]
fn the_evaluation_encodings_are_the_papers() {
    for (calculus, term, process) in [
        (Cbn, r"\x. x x", "hide c, hd; c(p).(hd(x).c(q).(x | c<hd<x> | c<q>>) | p)"),
        (Cbv, r"\x. x", "hide c, v; c(p).(p | v<v(x).c(q).(q | v<x>)>)"),
        (
            Mu,
            r"mu a. [top] mu b. [a] \x. x",
            "hide c, hd; c(a).(c(b).(c(p).(hd(x).x | p) | c<a>) | c<b<>>)",
        ),
    ] {
        let encoded = Term::parse(term).unwrap().encode(calculus, Eval).unwrap();
        assert_eq!(encoded, Process::parse(&format!("{process} | c<b<>>")).unwrap());
    }
}

#[test]
fn only_flags_and_the_end_of_evaluation_are_visible() {
    for spec in Spec::all() {
        let Bench { store, encoding, .. } = Bench::new(spec);
        let mut visible: Vec<&str> = spec.flags().into_iter().map(machine::Flag::name).collect();
        visible.extend(match spec.kind() {
            Eval => &["b"][..],
            Nf if spec.has_mu() => &["suc_v", "z_v", "suc_n", "z_n"],
            Nf => &["suc", "z"],
            App | Ctx => &[],
        });
        let is_visible =
            |name: &&str| store.find_chan(name).is_some_and(|c| !encoding.hidden().contains(&c));
        assert!(visible.iter().all(is_visible), "{spec}");
        assert_eq!(store.chan_count(), encoding.hidden().len() + visible.len(), "{spec}");
    }
    assert_eq!(
        [Ctx, App].map(|kind| Bench::new(Spec::new(Mu, kind)).encoding.hidden.len()),
        [47, 59]
    );
}

#[test]
fn every_configuration_decodes_to_itself() {
    let mut rng = Rng::with_seed(3);
    for spec in Spec::all().filter(|spec| !spec.has_environments()) {
        let (mut bench, mut machine) = (Bench::new(spec), machine::new(spec));
        for _ in 0..100 {
            let (Bench { terms, budget, .. }, mut numbering) = (&mut bench, Numbering::default());
            let term = sample(spec, terms, &mut rng, budget).unwrap();
            let term = spec.admit(terms, term, &mut numbering, budget).unwrap();
            let mut next = Some(machine.start(terms, term, numbering.fresh()));
            for _ in 0..30 {
                let Some(config) = next else { break };
                let Bench { store, terms, encoding, budget } = &mut bench;
                let state = encoding.encode(store, terms, &*machine, config, budget).unwrap();
                next = match machine.step(terms, config, budget).unwrap() {
                    Step::Tau(_, config) => Some(config),
                    Step::Flags(all) => rng.choice(all).unwrap().next,
                    _ => None,
                };
                assert_eq!(bench.config(state), Some(config), "{spec}");
            }
        }
    }
}

#[test]
fn binder_names_come_back_in_every_encoding() {
    for spec in Spec::all() {
        let text =
            if spec.has_mu() { r"\one two. mu back. [back] two one" } else { r"\one two. two one" };
        let (mut bench, term) = (Bench::new(spec), Term::parse(text).unwrap());
        bench.terms = term.terms;
        let start = bench.start(term.root);
        bench.terms = Terms::default();
        let payloads = bench.store.messages(start).map(|message| message.inner);
        let parts: Vec<_> = bench.store.parts(start).map(|part| part.0).chain(payloads).collect();
        let found: Vec<_> =
            parts.into_iter().filter_map(|part| bench.decode(part, Role::Term)).collect();
        assert!(found.iter().any(|found| found == text), "{spec}: {found:?}");
    }
}

#[test]
fn an_open_process_decodes_to_an_open_term() {
    let mut bench = Bench::new(Spec::new(Cbn, Eval));
    let outer = bench.process("a(y).a(w).c(p).(p | hd(x).c(q).(x | c<hd<y> | c<q>>))");
    let body = |bench: &Bench, input| bench.store.receivers(input).next().unwrap().inner;
    let open = body(&bench, body(&bench, outer));
    assert_eq!(bench.decode(open, Role::Term).unwrap(), r"\x. x ↑1");
}

#[test]
fn a_near_miss_decodes_to_nothing() {
    let mut bench = Bench::new(Spec::new(Cbn, Eval));
    for text in [
        "0",
        "c(p).(p | hd(x).p)",
        "c(p).(p | p | hd(x).x)",
        "c(p).(p | hd(x).(x | x))",
        "c(p).hd(x).x",
    ] {
        let process = bench.process(text);
        assert_eq!(bench.decode(process, Role::Term), None, "{text}");
    }
    let crowded = bench.process("c(p).(p | hd(x).x) | c<b<>> | c<b<>>");
    assert_eq!(bench.config(crowded), None);
}

#[test]
fn holes_are_opaque_variables_and_stack_bottoms() {
    let mut bench = Bench::new(Spec::new(Cbn, Nf));
    bench.encoding.is_hole = |store, chan| store.chan_name(chan).starts_with("hole");
    let stack = bench.process("hd<hole1<>> | c<hd<suc.hole1<>> | c<hole2<>>>");
    let text = bench.decode(stack, Role::Stack).unwrap();
    assert!(text.starts_with("hole1 :: …") && text.ends_with(" :: hole2"), "{text}");
}

#[test]
fn closed_definitions_keep_their_names() {
    let mut bench = Bench::new(Spec::new(Cbn, Nf));
    let variable = bench.terms.add(TermNode::Free(Free::Numbered(0)));
    let start = bench.start(variable);
    let inputs =
        bench.store.parts(start).filter(|part| matches!(bench.store.node(part.0), Node::In(..)));
    let mut names: Vec<_> = inputs.filter_map(|part| bench.store.definition_name(part.0)).collect();
    names.sort_unstable();
    assert_eq!(names, ["Rec", "Zero"]);
}

#[test]
fn deep_and_shared_terms_take_linear_work_both_ways() {
    const DEPTH: u32 = 20_000;
    for calculus in [Cbn, Cbv] {
        let mut bench = Bench::new(Spec::new(calculus, Eval));
        let terms = &mut bench.terms;
        let variables: Vec<_> = (0..DEPTH).map(|index| terms.var(index)).collect();
        let spine =
            variables.into_iter().reduce(|function, argument| terms.app(function, argument));
        let nested = (0..DEPTH).fold(spine.unwrap(), |body, _| terms.lam(body));
        let shared = (0..100).fold(nested, |term, _| terms.app(term, term));
        bench.budget = bench.budget.with_ticks(u64::from(DEPTH) * 30);
        let start = bench.start(shared);
        assert!(matches!(bench.config(start), Some(Config::Ev { term, .. }) if term == shared));
    }
}

#[test]
fn a_flat_choice_discards_its_losers_in_any_order() {
    let mut bench = Bench::new(Spec::new(Cbn, App));
    for (choice, states) in
        [("a.0 + b.0", 4), ("a.0 + b.0 + c.0", 12), ("a.0 + b.0 + c.0 + d.0", 32)]
    {
        let (mut pending, mut seen) =
            (vec![bench.process(choice)], crate::base::hash::Set::default());
        while let Some(state) = pending.pop() {
            let next = bench.store.taus(state, &bench.budget).unwrap();
            pending.extend(next.into_iter().map(|tau| tau.1).filter(|&next| seen.insert(next)));
        }
        assert_eq!(seen.len(), states);
    }
}
