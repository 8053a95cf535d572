//! Strong bisimilarity with nothing hidden.

use super::oracle::Classes;
use crate::analysis::bisim::normal::Normalizer;
use crate::analysis::bisim::{Finding, compare};
use crate::base::budget::Budget;
use crate::process::{Barb, Chan, ProcId, Store, random};
use crate::{BisimOptions, Limits, Process, Verdict};
use std::collections::{BTreeMap, BTreeSet};

/// Lists processes by their number of prefixes and variables.
struct Catalogue {
    channels: Vec<Chan>,
    lists: BTreeMap<(u32, u32), BTreeSet<ProcId>>,
}

impl Catalogue {
    fn of_size(&mut self, store: &mut Store, size: u32, scope: u32) -> BTreeSet<ProcId> {
        if size == 0 {
            return BTreeSet::from([ProcId::NIL]);
        }
        if let Some(known) = self.lists.get(&(size, scope)) {
            return known.clone();
        }
        let mut all: BTreeSet<_> = (0..scope).filter(|_| size == 1).map(|x| store.var(x)).collect();
        for chan in self.channels.clone() {
            let bodies = self.of_size(store, size - 1, scope + 1);
            all.extend(bodies.into_iter().map(|body| store.input(chan, body)));
            let payloads = self.of_size(store, size - 1, scope);
            all.extend(payloads.into_iter().map(|payload| store.output(chan, payload)));
        }
        for small in 1..=size / 2 {
            let others = self.of_size(store, size - small, scope);
            for one in self.of_size(store, small, scope) {
                all.extend(others.iter().map(|&other| store.par([one, other]).unwrap()));
            }
        }
        self.lists.insert((size, scope), all.clone());
        all
    }
}

fn closed_up_to(store: &mut Store, size: u32, names: &[&str]) -> Vec<ProcId> {
    let channels = names.iter().map(|name| store.chan(name)).collect();
    let mut catalogue = Catalogue { channels, lists: BTreeMap::new() };
    (0..=size).flat_map(|size| catalogue.of_size(store, size, 0)).collect()
}

/// Compares a pair by brute force too, and checks the move if there is one. Says if there is.
fn check(store: &mut Store, classes: &mut Classes, sides: [ProcId; 2]) -> bool {
    let found = match compare(store, sides, &[], false, None, &Budget::default()).unwrap() {
        Finding::Move(found) => found,
        Finding::Equivalent(_) => {
            assert_eq!(classes.of(store, sides[0], 0), classes.of(store, sides[1], 0));
            return false;
        }
        other => panic!("{other:?}"),
    };
    let payload =
        matches!(found.barb, Barb::Output(_)).then(|| classes.of(store, found.payload, 0));
    let claimed = (found.barb, payload, classes.of(store, found.result, 0));
    let [mine, theirs] = [found.side, found.side.other()]
        .map(|side| classes.transitions(store, sides[side.index()], found.payload, 0));
    assert!(mine.contains(&claimed) && !theirs.contains(&claimed), "{found:?}");
    assert_eq!(found.replies == 0, theirs.iter().all(|reply| reply.0 != found.barb));
    true
}

#[test]
fn normal_forms_are_equal_just_when_small_processes_are_bisimilar() {
    for (size, names) in [(7, &["a"][..]), (5, &["a", "b"])] {
        let (mut store, mut classes) = (Store::default(), Classes::default());
        let (mut normalizer, budget) = (Normalizer::default(), Budget::default());
        let (mut class_of_form, mut form_of_class) = (BTreeMap::new(), BTreeMap::new());
        let all = closed_up_to(&mut store, size, names);
        for &process in &all {
            let form = normalizer.form(&mut store, process, &budget).unwrap();
            let class = classes.of(&mut store, process, 0);
            assert_eq!(*class_of_form.entry(form).or_insert(class), class);
            assert_eq!(*form_of_class.entry(class).or_insert(form), form);
        }
        assert!((10_000..all.len() - 1000).contains(&class_of_form.len()), "{}", all.len());
    }
}

#[test]
fn small_processes_that_differ_have_a_move_without_a_match() {
    let mut store = Store::default();
    let (all, mut moves) = (closed_up_to(&mut store, 4, &["a"]), 0);
    for (place, &left) in all.iter().enumerate() {
        // Each comparison leaves a marker in the store, which the next must search past.
        let (mut store, mut classes) = (store.clone(), Classes::default());
        for &right in &all[..place] {
            moves += usize::from(check(&mut store, &mut classes, [left, right]));
        }
    }
    assert!(moves > 10_000, "{moves}");
}

#[test]
fn the_distribution_law_holds_only_if_no_copy_uses_the_outer_variable() {
    let mut moves = 0;
    for seed in 0..400 {
        let (mut store, mut rng) = (Store::default(), fastrand::Rng::with_seed(seed));
        let [a, b] = ["a", "b"].map(|name| store.chan(name));
        let (size, copies) = (rng.u32(1..5), rng.u64(1..3));
        let body = random::process(&mut store, &mut rng, size, 2, 2);
        let one = store.input(a, body);
        let inner = store.shift(one, rng.u32(..2), &Budget::default()).unwrap();
        let nested = store.multiset([(body, 1), (inner, copies)]).unwrap();
        let sides = [store.input(a, nested), store.multiset([(one, copies + 1)]).unwrap()];
        let sides = sides.map(|side| store.input(b, side));
        moves += usize::from(check(&mut store, &mut Classes::default(), sides));
    }
    assert!((40..200).contains(&moves), "{moves}");
}

#[test]
fn deep_and_exponential_processes_are_decided() {
    let verdict = |left: &str, right: &str| {
        let [left, right] = [left, right].map(|text| Process::parse(text).unwrap());
        left.compare(&right, &BisimOptions::default(), &Limits::default()).verdict()
    };
    let (chain, crowd) = ("a.".repeat(100_000), "a.0 | ".repeat(100_000));
    assert_eq!(verdict(&format!("{chain}0"), &format!("{crowd}0")), Verdict::Equivalent);
    assert_eq!(verdict(&format!("{chain}0"), &format!("{chain}b<>")), Verdict::Different);
    let levels: String = (0..200).map(|n| format!("def P{} = b<P{n}> | c.P{n};", n + 1)).collect();
    let tower = |base: &str| format!("def P0 = {base}; {levels} P200");
    assert_eq!(verdict(&tower("a.a.0"), &tower("a.0 | a.0")), Verdict::Equivalent);
    assert_eq!(verdict(&tower("a.a.0"), &tower("a.0")), Verdict::Different);
}
