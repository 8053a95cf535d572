use super::scene::{Form, Scene};
use super::*;
use crate::base::budget::Budget;
use crate::{ExploreOptions, Limits, Process};

fn scene(text: &str, options: &DrawOptions) -> Scene {
    let Process { mut store, root, hidden } = text.parse().unwrap();
    let mut painter = Painter::new(&mut store, &hidden, options);
    Scene::of(&mut store, &mut painter.folder, root, options, &Budget::default()).unwrap()
}

fn texts(text: &str) -> Vec<String> {
    let items = scene(text, &DrawOptions::default().with_folding(false)).items;
    let mut texts: Vec<_> = items.into_iter().map(|item| item.text).collect();
    texts.sort();
    texts
}

fn state_graph(text: &str, options: &DrawOptions) -> String {
    let process: Process = text.parse().unwrap();
    let graph = process.explore(&ExploreOptions::default(), &Limits::default()).unwrap();
    graph.to_dot(options).unwrap()
}

#[test]
fn a_shared_part_is_one_node() {
    assert_eq!(texts("a<c.0> | b<c.0> | c.0"), ["a⟨•⟩", "b⟨•⟩", "c(_).0"]);
    assert_eq!(texts("a(x).(b<x> | c.b<x>)"), ["a(x)", "b⟨•⟩", "c(_)", "x", "|"]);
    let doubled: String = (0..60).map(|n| format!("def D{} = a<D{n}> | b<D{n}>;", n + 1)).collect();
    assert_eq!(texts(&format!("def D0 = c<>; {doubled} d<D60>")).len(), 3 * 60 + 2);
}

#[test]
fn each_variable_points_to_its_own_binder() {
    let Scene { items, .. } = scene("a(x).x | b(y).c(x).(x | y | d.x)", &DrawOptions::default());
    let binding = |item: &scene::Item| match item.form {
        Form::Variable(binder) => Some(format!("{} {}", item.text, items[binder].text)),
        _ => None,
    };
    let mut bindings: Vec<_> = items.iter().filter_map(binding).collect();
    bindings.sort();
    assert_eq!(bindings, ["x a(x)", "x c(x)", "y b(y)"]);
}

#[test]
fn only_what_can_communicate_is_opened() {
    let text = "def Busy = a(x).x; def Idle = b(x).x; Busy | Idle | a<>";
    let Scene { items, .. } = scene(text, &DrawOptions::default());
    let shown: Vec<_> = items.iter().map(|it| (&*it.caption, &*it.text, it.is_active)).collect();
    let active = [("", "a⟨ ⟩", true), ("Busy =", "a(x)", true)];
    assert_eq!(shown, [active, [("", "Idle", false), ("", "x", false)]].concat());
}

#[test]
fn a_cut_keeps_a_possible_communication_in_sight() {
    let idle: String = (0..500).map(|n| format!("i{n}<> | a<i{n}<>> | ")).collect();
    let process: Process = format!("{idle} a.0").parse().unwrap();
    let dot = process.to_dot(&DrawOptions::default().with_max_nodes(10)).unwrap();
    for text in ["cut at 10 nodes", "… 991 more", "τ on a", "a(_).0"] {
        assert!(dot.contains(text), "no {text} in {dot}");
    }
}

#[test]
fn a_hidden_channel_is_paler() {
    let dot = |text| Process::parse(text).unwrap().to_dot(&DrawOptions::default()).unwrap();
    let Swatch { fill, muted, .. } = palette::channel(0);
    assert!(dot("a<>").contains(fill) && !dot("a<>").contains(muted));
    assert!(dot("hide a; a<>").contains(muted) && !dot("hide a; a<>").contains(fill));
}

#[test]
fn collapsing_counts_the_steps_of_chains_and_cycles() {
    let collapsed = DrawOptions::default().with_collapsing(true);
    let chain = state_graph("a<> | a.(b<> | b.(c<> | c.d<>))", &collapsed);
    assert!(chain.contains(">3 τ<") && !chain.contains("s2"), "{chain}");
    let cycle = state_graph("def L = c(x).(d<> | d.(x | c<x>)); L | c<L>", &collapsed);
    assert!(cycle.contains(">2 τ<") && cycle.contains("s0 -> s0"), "{cycle}");
}

#[test]
fn a_state_graph_says_where_it_is_cut() {
    let pairs = "a<> | a.0 | b<> | b.0 | c<> | c.0";
    let whole = state_graph(pairs, &DrawOptions::default());
    assert_eq!((whole.matches("τ on").count(), whole.contains("cut")), (12, false));
    let cut = state_graph(pairs, &DrawOptions::default().with_max_nodes(4));
    assert!(cut.contains("cut at 4 of 8 states") && cut.contains("s3 -> cut3"), "{cut}");
}
