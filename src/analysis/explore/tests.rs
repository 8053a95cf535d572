use super::*;
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::process::{Barb, Chan, ProcId, Store, random};
use std::collections::{BTreeMap, BTreeSet};

/// A transition whose label is `None` for a Tau.
type Move = (Option<Label>, ProcId);

fn reference_moves(store: &mut Store, state: ProcId, visible: &[Chan]) -> BTreeSet<Move> {
    let budget = Budget::default();
    let taus = store.taus(state, &budget).unwrap();
    let mut moves: BTreeSet<Move> = taus.into_iter().map(|tau| (None, tau.1)).collect();
    for message in store.messages(state).filter(|m| visible.contains(&m.chan)).collect::<Vec<_>>() {
        let label = Label::Output(message.chan, message.inner);
        moves.insert((Some(label), store.after_output(state, message).unwrap()));
    }
    for input in store.receivers(state).filter(|r| visible.contains(&r.chan)).collect::<Vec<_>>() {
        let next = store.after_input(state, input, ProcId::NIL, &budget).unwrap();
        moves.insert((Some(Label::Input(input.chan)), next));
    }
    moves
}

/// The states that Taus reach, each with its distance.
fn reference_distances(store: &mut Store, root: ProcId) -> BTreeMap<ProcId, usize> {
    let (mut distances, mut layer) = (BTreeMap::new(), BTreeSet::from([root]));
    for distance in 0.. {
        layer.retain(|state| !distances.contains_key(state));
        if layer.is_empty() {
            break;
        }
        distances.extend(layer.iter().map(|&state| (state, distance)));
        layer = layer.iter().flat_map(|&s| reference_moves(store, s, &[])).map(|m| m.1).collect();
    }
    distances
}

fn explore(store: &mut Store, root: ProcId, hidden: &[Chan], options: ExploreOptions) -> Graph {
    Graph::explore(store, root, hidden, &options, &Limits::default()).unwrap()
}

fn at_most(states: usize) -> ExploreOptions {
    ExploreOptions::default().with_max_states(states)
}

/// `a(x).(x | a<x> | extra) | a<…>`, which leaves `extra` behind at each step.
fn replicate(store: &mut Store, extra: ProcId) -> ProcId {
    let (a, x) = (store.chan("a"), store.var(0));
    let again = store.output(a, x);
    let body = store.par([x, again, extra]).unwrap();
    let receiver = store.input(a, body);
    let message = store.output(a, receiver);
    store.par([receiver, message]).unwrap()
}

#[test]
fn graphs_have_the_transitions_of_the_reference() {
    let mut whole = 0;
    for seed in 0..300 {
        let (mut store, mut rng) = (Store::default(), fastrand::Rng::with_seed(seed));
        let [a, b] = ["a", "b"].map(|name| store.chan(name));
        let root = random::soup(&mut store, &mut rng, 6, 6, 2);
        let is_open = rng.bool();
        let graph = explore(&mut store, root, &[b], at_most(100).with_open(is_open));
        let states: Vec<_> =
            graph.states().map(|s| graph.process(&mut store, s).unwrap()).collect();
        assert_eq!(states[0], root);
        assert_eq!(states.iter().collect::<BTreeSet<_>>().len(), states.len(), "seed {seed}");
        let mut reached = BTreeSet::from([Graph::START]);
        for state in graph.states() {
            let visible = if is_open { &[a][..] } else { &[] };
            let wanted = reference_moves(&mut store, states[state.index()], visible);
            let as_move = |(label, to): (Label, StateId)| {
                reached.insert(to);
                ((!label.is_tau()).then_some(label), states[to.index()])
            };
            let found: BTreeSet<Move> = graph.edges(state).map(as_move).collect();
            assert_eq!(found.len(), graph.edges(state).len(), "seed {seed}");
            assert!(found.is_subset(&wanted), "seed {seed}");
            assert!(!graph.is_expanded(state) || found == wanted, "seed {seed}");
        }
        assert_eq!(reached.len(), states.len(), "seed {seed}");
        assert_eq!(graph.cut().is_none(), graph.states().all(|state| graph.is_expanded(state)));
        whole += usize::from(graph.cut().is_none());
    }
    assert!((100..300).contains(&whole), "{whole}");
}

#[test]
fn every_weak_barb_has_a_shortest_path() {
    for seed in 0..200 {
        let (mut store, mut rng) = (Store::default(), fastrand::Rng::with_seed(seed));
        let hidden = [store.chan("a")];
        let root = random::soup(&mut store, &mut rng, 5, 7, 3);
        let graph = explore(&mut store, root, &hidden, at_most(300).with_open(rng.bool()));
        if graph.cut().is_some() {
            continue;
        }
        let mut wanted = BTreeMap::<Barb, usize>::new();
        for (state, distance) in reference_distances(&mut store, root) {
            for barb in store.barbs(state, &hidden) {
                wanted.entry(barb).and_modify(|d| *d = distance.min(*d)).or_insert(distance);
            }
        }
        let summary = Summary::of(&graph);
        let found = summary.barbs.iter().map(|barb| barb.0).zip(summary.distances.iter().copied());
        assert_eq!(found.collect::<BTreeMap<_, _>>(), wanted, "seed {seed}");
        for &(barb, goal) in &summary.barbs {
            let (path, mut here) = (summary.path(&graph, goal), root);
            for &(chan, state) in &path {
                let next = graph.process(&mut store, state).unwrap();
                assert!(store.taus(here, &Budget::default()).unwrap().contains(&(chan, next)));
                here = next;
            }
            assert_eq!(path.len(), wanted[&barb]);
            assert!(store.barbs(here, &hidden).contains(&barb));
        }
    }
}

#[test]
fn a_cut_graph_claims_only_what_it_proves() {
    let mut store = Store::default();
    let facts = |graph: &Graph| {
        let summary = Summary::of(graph);
        (graph.cut(), summary.stuck, summary.is_deterministic, summary.can_diverge)
    };
    let b = store.chan("b");
    let (message, receiver) = (store.output(b, ProcId::NIL), store.input(b, ProcId::NIL));
    let countdown = store.multiset([(message, 300), (receiver, 300)]).unwrap();
    let whole = explore(&mut store, countdown, &[], at_most(301));
    assert_eq!(facts(&whole), (None, 1, Some(true), Some(false)));
    let cut = explore(&mut store, countdown, &[], at_most(300));
    assert_eq!(facts(&cut), (Some(Cut::States), 0, None, None));

    let omega = replicate(&mut store, ProcId::NIL);
    let looping = explore(&mut store, omega, &[], at_most(1));
    assert_eq!(facts(&looping), (None, 0, Some(true), Some(true)));
    let growing = replicate(&mut store, message);
    let cut = explore(&mut store, growing, &[], at_most(10));
    assert_eq!(facts(&cut), (Some(Cut::States), 0, None, Some(true)));
    let both = store.par([omega, countdown]).unwrap();
    let cut = explore(&mut store, both, &[], at_most(10));
    assert_eq!(facts(&cut), (Some(Cut::States), 0, Some(false), Some(true)));
}

#[test]
fn each_limit_cuts_the_graph() {
    let mut store = Store::default();
    let b = store.chan("b");
    let message = store.output(b, ProcId::NIL);
    let growing = replicate(&mut store, message);
    let interrupted = Limits::default();
    interrupted.monitor.interrupt();
    for (limits, limit) in [
        (Limits::default().with_steps(7), Limit::Steps),
        (Limits::default().with_time(std::time::Duration::ZERO), Limit::Time),
        (Limits::default().with_memory(1), Limit::Memory),
        (interrupted, Limit::Interrupt),
    ] {
        let graph =
            Graph::explore(&mut store, growing, &[], &at_most(usize::MAX), &limits).unwrap();
        assert_eq!(graph.cut(), Some(Cut::Limit(limit)));
        assert_eq!(graph.transitions() + 1, graph.states().len());
        assert!(limit != Limit::Steps || graph.transitions() == 7);
    }
}
