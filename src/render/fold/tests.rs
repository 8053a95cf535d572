use super::*;
use crate::process::print;
use crate::source::Style;
use crate::{Calculus, MachineKind, Process, Term};

fn encoded(term: &str, calculus: Calculus, machine: MachineKind) -> Process {
    Term::parse(term).unwrap().encode(calculus, machine).unwrap()
}

/// The components of the state after so many steps, folded and sorted.
fn after(steps: usize, process: Process) -> Vec<String> {
    let Process { mut store, mut root, hidden, .. } = process;
    for _ in 0..steps {
        root = store.taus(root, &Budget::default()).unwrap()[0].1;
    }
    let mut folder = Folder::recognising(&mut store, &hidden);
    let parts: Vec<_> = store.parts(root).collect();
    let mut texts: Vec<_> = parts.iter().map(|it| folder.state(&mut store, it.0, 200)).collect();
    texts.sort();
    texts
}

#[test]
fn a_beta_step_reads_as_in_the_paper() {
    let state = |n| after(n, encoded(r"(\f. f f) (\y. y)", Calculus::Cbn, MachineKind::Eval));
    assert_eq!(state(0), ["c<⟦[]⟧>", "⟦(λf. f f) (λy. y)⟧"]);
    assert_eq!(state(1), ["c<⟦(λy. y) :: []⟧>", "⟦λf. f f⟧"]);
    assert_eq!(state(2), ["c<⟦[]⟧>", "hd(f).⟦f f⟧", "hd<⟦λy. y⟧>"]);
    assert_eq!(state(7), ["b<>", "hd(y).y"]);
}

#[test]
fn values_frames_names_and_closures_fold() {
    let by_value = |n| after(n, encoded(r"(\f. f f) (\y. y)", Calculus::Cbv, MachineKind::Eval));
    assert_eq!(by_value(1), ["c<⟦arg (λy. y) :: []⟧>", "⟦λf. f f⟧"]);
    assert_eq!(by_value(2), ["v<⟦λf. f f⟧ᵥ>", "⟦arg (λy. y) :: []⟧"]);
    assert_eq!(by_value(3), ["c<⟦fun (λf. f f) :: []⟧>", "⟦λy. y⟧"]);
    let mu = encoded(r"mu k. [top] \x. mu j. [k] x", Calculus::Mu, MachineKind::Eval);
    assert_eq!(after(0, mu), ["c<⟦[]⟧>", "⟦μk. [top] λx. μj. [k] x⟧"]);
    let nf = after(0, encoded("x y", Calculus::Cbn, MachineKind::Nf));
    assert_eq!(nf, ["Rec", "c<⟦[]⟧>", "k<⟦f2⟧>", "rec<Rec>", "⟦f0 f1⟧"]);
    let app = after(2, encoded(r"(\x. x) (\x y. x)", Calculus::Cbn, MachineKind::App));
    assert!(app.contains(&"c<Clos(⟦λx y. x⟧, 0) :: Mt>".into()), "{app:?}");
}

#[test]
fn every_encoding_is_recognised_in_its_text() {
    for spec in Spec::all() {
        let process = encoded(r"\s t. s", spec.calculus(), spec.kind());
        let text = format!("hide {}; {process}", process.hidden().join(", "));
        let process = Process::parse(&text).unwrap();
        let is_krivine = spec == Spec::new(Calculus::Cbn, MachineKind::Eval);
        let expected = if is_krivine { Spec::new(Calculus::Mu, MachineKind::Eval) } else { spec };
        assert_eq!(Encoding::recognise(&process.store, &process.hidden), Some(expected));
        assert!(after(0, process).concat().contains("⟦λs t. s⟧"), "{spec}");
    }
}

#[test]
fn definitions_fold_to_their_names_and_copies_are_counted() {
    let text = "def Z = 0; def L = c(x).(x | c<x>); def D(P) = P | P; L | c<L | Z> | D(D(a.0))";
    let Process { mut store, root, .. } = text.parse().unwrap();
    let folded = Folder::new(&mut store, None).state(&mut store, root, 80);
    assert_eq!(folded, "L | c<L> | 4 × a.0");
}

#[test]
fn a_choice_folds_only_if_it_is_whole() {
    let folded = |text: &str| {
        let Process { mut store, root, .. } = text.parse().unwrap();
        Folder::new(&mut store, None).state(&mut store, root, 80)
    };
    let whole = ["a<> + (b<> | c<>) + d.0 | e<>", "a(x).(x + x)", "(a<> + b<>) + c<>"];
    let broken = ["ch<a<>> | ch<b<>> | ch.ch(y).y", "ch<a<>> | ch<b<>> | ch<> | ch(x).ch.x"];
    for text in whole.into_iter().chain(broken) {
        assert_eq!(folded(text).parse::<Process>(), text.parse(), "{text}");
        assert_eq!(folded(text).contains("ch"), broken.contains(&text), "{text}");
    }
}

#[test]
fn bare_text_is_that_of_the_plain_printer() {
    let Process { mut store, root, .. } = encoded(r"\x. x x", Calculus::Cbn, MachineKind::Nf);
    let plain = print(&store, root, Style::Plain, &Budget::default()).unwrap();
    assert_eq!(Folder::bare().state(&mut store, root, 10_000), plain);
}

#[test]
fn an_exponential_term_is_cut_at_the_width() {
    let doubled: String = (0..80).map(|n| format!("def t{} = t{n} t{n};", n + 1)).collect();
    let term = format!(r"def t0 = \x. x; {doubled} \f. f t80");
    let folded = &after(0, encoded(&term, Calculus::Cbn, MachineKind::Eval))[1];
    assert!(folded.starts_with("⟦λf. f ((λx. x) (λx. x)") && folded.ends_with('…'), "{folded}");
    assert_eq!(folded.chars().count(), 200);
}
