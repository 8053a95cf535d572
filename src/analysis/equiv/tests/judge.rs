//! Checks of witnesses and relations that use none of the code that finds them.

use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::encoding::Encoding;
use crate::machine::{self, Config, Label, Numbering, Spec, Step};
use crate::process::{ProcId, Store};
use crate::term::{TermId, TermNode, Terms};
use crate::{Calculus, Term};
use std::rc::Rc;

/// Both terms in one store, numbered jointly.
fn numbered(pair: &[Term; 2]) -> (Terms, [TermId; 2], Numbering) {
    let (mut terms, mut numbering, budget) =
        (Terms::default(), Numbering::default(), Budget::default());
    let roots = pair.each_ref().map(|term| {
        let root = terms.import(&term.terms, term.root, &budget).unwrap();
        numbering.number(&mut terms, root, &budget).unwrap()
    });
    (terms, roots, numbering)
}

/// Whether each term's encoding can input these flags in turn, by the rules of HOcore alone, with
/// at most `fuel` states before each flag.
pub(super) fn take_flags(spec: Spec, pair: &[Term; 2], flags: &[&str], fuel: usize) -> [bool; 2] {
    let ((mut terms, roots, numbering), budget) = (numbered(pair), &Budget::default());
    let mut store = Store::default();
    let mut encoding = Encoding::new(spec, &mut store).unwrap();
    roots.map(|root| {
        let start = encoding.start(&mut store, &mut terms, root, numbering.fresh(), budget);
        let input = |start: ProcId, flag: &&str| {
            let (chan, mut pending, mut seen) = (store.chan(flag), vec![start], Set::default());
            while let Some(state) = pending.pop().filter(|_| seen.len() < fuel) {
                let receiver = store.receivers(state).find(|receiver| receiver.chan == chan);
                if let Some(receiver) = receiver {
                    return Some(store.after_input(state, receiver, ProcId::NIL, budget).unwrap());
                }
                if seen.insert(state) {
                    pending.extend(store.taus(state, budget).unwrap().iter().map(|tau| tau.1));
                }
            }
            None
        };
        flags.iter().try_fold(start.unwrap(), input).is_some()
    })
}

/// An environment or a stack.
type Chain = Option<Rc<Link>>;

struct Link {
    item: Item,
    rest: Chain,
}

#[derive(Clone)]
enum Item {
    Argument(TermId, Chain),
    Function(TermId, Chain),
    Stack(Chain),
}

fn push(item: Item, rest: Chain) -> Chain {
    Some(Rc::new(Link { item, rest }))
}

fn look_up(env: &Chain, index: u32, is_name: bool) -> Item {
    let links = std::iter::successors(env.as_ref(), |link| link.rest.as_ref());
    let mut family = links.filter(|link| matches!(link.item, Item::Stack(_)) == is_name);
    family.nth(index as usize).expect("the term is closed").item.clone()
}

/// Whether a closed term has a value within `fuel` steps of a machine with environments.
pub(super) fn converges(calculus: Calculus, text: &str, fuel: u32) -> bool {
    let Term { terms, root } = Term::parse(text).unwrap();
    let (mut term, mut env, mut stack): (_, Chain, Chain) = (root, None, None);
    for _ in 0..fuel {
        match (terms.node(term), stack.clone().as_deref()) {
            (TermNode::App(function, argument), _) => {
                (term, stack) = (function, push(Item::Argument(argument, env.clone()), stack));
            }
            (TermNode::Var(index), _) => {
                let Item::Argument(found, its) = look_up(&env, index, false) else { panic!() };
                (term, env) = (found, its);
            }
            (TermNode::Mu(name, body), _) => {
                (term, env) = (body, push(Item::Stack(stack), env));
                let TermNode::Name(index) = terms.node(name) else { panic!("a free name") };
                let Item::Stack(found) = look_up(&env, index, true) else { panic!() };
                stack = found;
            }
            (TermNode::Lam(_), None) => return true,
            (TermNode::Lam(body), Some(Link { item, rest })) => match item.clone() {
                Item::Argument(argument, its) if calculus.is_by_value() => {
                    (term, env, stack) =
                        (argument, its, push(Item::Function(body, env), rest.clone()));
                }
                Item::Function(body, its) => {
                    (term, env, stack) = (body, push(Item::Argument(term, env), its), rest.clone());
                }
                argument => (term, env, stack) = (body, push(argument, env), rest.clone()),
            },
            (node, _) => panic!("{node:?} in a closed term"),
        }
    }
    false
}

/// A term or a stack written out, with what is free in it numbered as `seen` first meets it.
fn spell(terms: &Terms, term: TermId, seen: &mut Vec<TermId>) -> String {
    let mut two = |mark, a, b| format!("{mark}{} {}", spell(terms, a, seen), spell(terms, b, seen));
    match terms.node(term) {
        _ if !terms.has_free(term) => format!("#{}", term.index()),
        TermNode::App(a, b) => two('@', a, b),
        TermNode::Mu(a, b) => two('μ', a, b),
        TermNode::Cons(a, b) => two(':', a, b),
        TermNode::Lam(body) => format!("λ{}", spell(terms, body, seen)),
        node => {
            let place = seen.iter().position(|&other| other == term).unwrap_or(seen.len());
            seen.extend((place == seen.len()).then_some(term));
            format!("{}{place}", if matches!(node, TermNode::Free(_)) { 'f' } else { 'a' })
        }
    }
}

fn up_to_renaming(terms: &Terms, pair: [Config; 2]) -> Vec<String> {
    let (mut texts, mut seen) = (Vec::new(), Vec::new());
    for mut config in pair {
        texts.push(format!("{:?}", std::mem::discriminant(&config)));
        texts.extend(config.parts_mut().map(|part| spell(terms, *part, &mut seen)));
    }
    texts
}

/// Whether the pairs, with their renamings and the identity, are a bisimulation of the machine
/// that relates the two terms. A side with no flag within `fuel` rules counts as silent.
pub(super) fn is_bisimulation(
    spec: Spec,
    mut terms: Terms,
    pair: &[Term; 2],
    pairs: &[[Config; 2]],
    fuel: usize,
) -> bool {
    let (budget, mut machine) = (&Budget::default(), machine::new(spec));
    let (from, roots, numbering) = numbered(pair);
    let first = roots.map(|root| {
        let root = terms.import(&from, root, budget).unwrap();
        machine.start(&mut terms, root, numbering.fresh())
    });
    let known: Set<_> = pairs.iter().map(|&pair| up_to_renaming(&terms, pair)).collect();
    let is_related = |terms: &Terms, [a, b]: [Config; 2]| {
        a == b || known.contains(&up_to_renaming(terms, [a, b]))
    };
    let (holds, mut pending) = (is_related(&terms, first), pairs.to_vec());
    while let Some(pair) = pending.pop() {
        let [(passed, left), (others, right)] = pair.map(|mut config| {
            let mut passed = Set::default();
            while passed.insert(config) && passed.len() < fuel {
                match machine.step(&mut terms, config, budget).unwrap() {
                    Step::Tau(_, next) => config = next,
                    Step::Flags(all) => return (passed, all),
                    step => panic!("{step:?} on a normal-form machine"),
                }
            }
            (passed, Vec::new())
        });
        let labels =
            |all: &[machine::Transition]| all.iter().map(|t| t.label).collect::<Vec<Label>>();
        if labels(&left) != labels(&right) && passed.is_disjoint(&others) {
            return false;
        }
        for (left, right) in left.iter().zip(&right) {
            match left.next.zip(right.next).map(<[Config; 2]>::from) {
                Some(next @ [Config::Co { .. }, _]) => pending.push(next),
                Some(next) if !is_related(&terms, next) => return false,
                _ => {}
            }
        }
    }
    holds
}
