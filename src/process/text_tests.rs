//! Reading and printing processes.

use super::{Definitions, ProcId, Store, print, random, read, read_with};
use crate::Process;
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::source::{ReadError, Source, Style, is_cut};
use fastrand::Rng;

fn parse(text: &str) -> Process {
    text.parse().unwrap()
}

fn error(text: &str) -> ReadError {
    Process::parse(text).unwrap_err()
}

fn show(process: &Process, style: Style) -> Result<String, Limit> {
    print(&process.store, process.root, style, &Budget::default())
}

#[track_caller]
fn assert_reads_back(store: &mut Store, root: ProcId, style: Style) -> String {
    let text = print(store, root, style, &Budget::default()).unwrap();
    let again = read(store, &Source::new("t", &text), &Budget::default());
    assert_eq!(again.map(|program| program.root), Ok(root), "{text}");
    text
}

/// `D0` as given, and `times` more definitions in which `@` stands for the one before.
fn chain(first: &str, next: &str, times: u32) -> String {
    let link = |n| format!("def D{n}{};\n", next.replace('@', &format!("D{}", n - 1)));
    format!("def D0{first};\n{}", (1..=times).map(link).collect::<String>())
}

#[test]
fn each_form_means_what_it_abbreviates() {
    for (short, long) in [
        ("a<> | a.b<>", "a<0> | a(x).b<0>"),
        ("a(x).a(_).x", "a(y).a(z).y"),
        ("a⟨b⟨0⟩⟩ ‖ a(x).(x ∥ x) -- c\n # d", "a(y).(y | 0 | y) | (a<b<>>);"),
        ("a.b<> | c<>", "c<> | (a.b<>)"),
        ("a.0 + b<> + 0 | d<>", "ch<a.0> | ch<b<>> | ch<> | ch(x).ch.ch.x | d<>"),
        ("d<> | (a<> | b<>) + c<>", "d<> | ch<a<> | b<>> | ch<c<>> | ch(x).ch.x"),
        ("a(x).(x + 0)", "a(x).(ch<x> | ch<> | ch(y).ch.y)"),
        ("def F(P, Q) = a(x).(P | b<Q> | x); c(x).F(x, d<x>)", "c(y).a(x).(y | b<d<y>> | x)"),
        ("def F(P, Q) = a<P> | Q; def G(P, Q) = F(Q, P); G(b<>, c<>)", "a<c<>> | b<>"),
        ("def A = a<>; b(A).A | A(x).A | A<A>", "b(x).x | A.a<> | A<a<>>"),
    ] {
        assert_eq!(parse(short), parse(long));
    }
    assert_ne!(parse("a(x).a(y).x"), parse("a(x).a(y).y"));
    assert_ne!(parse("hide a; a<>"), parse("a<>"));
}

#[test]
fn errors_name_their_place_and_cause() {
    for (text, wanted) in [
        ("# nothing\n", "1:1: no process"),
        ("def A = 0;", "1:11: no process follows"),
        ("a<0> |\n b<c<0>", "2:3: this `<` lacks its closing `>`"),
        ("(a<> > ", "1:6: expected `|`, `+` or `)`"),
        ("a<> |\n\n", "1:6: expected a process, found the end"),
        ("é(x).y", "1:6: unbound variable `y`"),
        ("a(x).0 | x", "1:10: unbound variable"),
        ("a(_)._", "1:6: `_` binds nothing"),
        ("a(0).0", "1:3: expected a variable"),
        ("a<>.0", "1:4: an output has no continuation"),
        ("def A = a.A; A", "1:11: `A` uses itself"),
        ("def A = B; def B = 0; A", "1:9: undefined process `B`"),
        ("def A = 0; def A = 0; A", "1:16: `A` is defined twice"),
        ("def a = 0; a", "1:5: the name of a definition starts with a capital"),
        ("def A(P, P) = P; 0", "1:10: two parameters"),
        ("def A(P) = P; A(0, 0)", "1:15: `A` takes 1 argument, not 2"),
        ("def A(P) = P; A", "1:15: `A` takes 1 argument, not 0"),
        ("def A(P) = P(0); 0", "1:12: `P` is a variable"),
        ("0; hide a;", "1:4: expected the end"),
    ] {
        let found = error(text).to_string();
        assert!(found.starts_with(&format!("<text>:{wanted}")), "{text}: {found}");
    }
    assert_eq!(error("def Loop = 0; Lopo").hint(), Some("did you mean `Loop`?"));
}

#[test]
fn random_processes_read_back_whatever_their_names() {
    let names = ["x", "x", "x1", "x2", "y", "def", "hide", "A", "D1", "0", "_", "λ", "a b"];
    for seed in 0..1500 {
        let (mut store, mut rng) = (Store::default(), Rng::with_seed(seed));
        let mut root = random::process(&mut store, &mut rng, 40, 3, 6);
        for _ in 0..6 {
            let chan = store.chan(names[rng.usize(..names.len() - 1)]);
            root = store.input(chan, root);
        }
        let mut pending = vec![root];
        while let Some(process) = pending.pop() {
            match store.node(process) {
                super::Node::Var(_) => {}
                super::Node::Par(parts) => pending.extend(parts.iter().map(|part| part.0)),
                super::Node::Out(_, payload) => pending.push(payload),
                super::Node::In(_, body) => {
                    pending.push(body);
                    store.name_binder(process, names[rng.usize(..names.len())]);
                }
            }
        }
        assert_reads_back(&mut store, root, Style::Plain);
    }
}

#[test]
fn random_graphs_of_exponential_size_read_back() {
    for seed in 0..100 {
        let (mut store, mut rng) = (Store::default(), Rng::with_seed(seed));
        let mut pool = vec![random::process(&mut store, &mut rng, 9, 2, 3)];
        let chan = store.chan("a");
        for _ in 0..80 {
            let mut pick = || {
                let part = pool[rng.usize(pool.len().saturating_sub(4)..pool.len())];
                (part, if rng.u8(..5) == 0 { rng.u64(1..1 << 62) } else { 1 })
            };
            let body = store.multiset([pick(), pick(), pick()]).unwrap();
            let next =
                if rng.u8(..20) == 0 { store.input(chan, body) } else { store.output(chan, body) };
            store.name_binder(next, ["D1", "P0", "Times2"][rng.usize(..3)]);
            pool.push(next);
        }
        let root = (0..3).fold(pool[80], |body, _| store.input(chan, body));
        assert_reads_back(&mut store, root, Style::Shared);
    }
}

#[test]
fn names_are_kept_unless_they_capture() {
    let same = "a(x).b(x).(x | c(état).0)";
    assert_eq!(parse(same).to_string(), same);
    assert_eq!(parse("def F(P) = b(x).c<P>; a(x).F(x)").to_string(), "a(x).b(x1).c<x>");
}

#[test]
fn huge_processes_print_small_or_not_at_all() {
    for text in [
        chain(" = a<>", " = @ | @", 60) + "D60",
        chain("(P) = P | P", "(P) = @(P | P) | P", 60) + "a(x).D60(b<x>)",
        chain(" = a<>", " = l<@> | r<@>", 60) + "D60",
        chain("(P) = P", "(P) = l<@(P)> | r<@(P)>", 60) + "a(x).D60(x)",
    ] {
        let mut process = parse(&text);
        assert!(assert_reads_back(&mut process.store, process.root, Style::Shared).len() < 9000);
        assert_eq!(show(&process, Style::Plain), Err(Limit::Memory));
        let short = show(&process, Style::Short(50)).unwrap();
        assert!(is_cut(&short) && short.chars().count() == 50, "{short}");
    }
    let named = parse(&(chain(" = a<>", " = l<@> | r<@>", 20) + "D20")).to_string();
    assert!(named.ends_with("def D19 = l<D18> | r<D18>;\nl<D19> | r<D19>"), "{named}");
    assert_eq!(show(&parse("é<>"), Style::Short(3)).unwrap(), "é<>");
}

#[test]
fn what_cannot_be_held_is_refused() {
    let copies = error(&(chain(" = a<>", " = @ | @", 64) + "D64"));
    assert!(copies.message().contains("copies"), "{copies}");
    let depth = error(&(chain("(P) = a<P>", "(P) = @(@(P))", 60) + "D60(0)"));
    assert!(depth.message().contains("too large") && depth.limit().is_none(), "{depth}");

    let budget = Budget::new(&Limits::default().with_time(std::time::Duration::ZERO));
    let late = read(&mut Store::default(), &Source::new("t", &"a.".repeat(9999)), &budget);
    assert_eq!(late.unwrap_err().limit(), Some(Limit::Time));
}

#[test]
fn deep_and_wide_inputs_read_and_print() {
    const N: usize = 30_000;
    let distinct =
        |form: &str| (0..N).map(|n| form.replace('@', &n.to_string())).collect::<String>();
    for text in [
        format!("{}0{}", "a<".repeat(N), ">".repeat(N)),
        format!("{}x", "a(x).".repeat(N)),
        format!("{}0{}", distinct("(a@<> | "), ")".repeat(N)),
        format!("{}0", distinct("a@<> + ")),
        format!("{}({}0)", distinct("a(x@)."), distinct("x@ | ")),
        chain("(P) = P", "(P) = a<@(P)>", N as u32) + &format!("D{N}(b<>)"),
    ] {
        let mut process = parse(&text);
        assert_reads_back(&mut process.store, process.root, Style::Shared);
    }
}

#[test]
fn definitions_last_and_a_bad_text_adds_none() {
    let (mut store, mut table, budget) =
        (Store::default(), Definitions::default(), Budget::default());
    let mut feed = |text| read_with(&mut store, &mut table, &Source::new("t", text), &budget);
    assert_eq!(feed("hide h; def F(P) = 0"), Ok(None));
    assert_eq!(feed("def F(P) = a(x).(P | x);"), Ok(None));
    assert!(feed("def G = 0; y").is_err());
    assert_eq!((table.names().collect::<Vec<_>>(), table.hidden().len()), (vec!["F"], 1));

    let loose = store.var(0);
    let expanded = table.expand(&mut store, "F", &[ProcId::NIL], &budget).unwrap();
    assert_eq!(print(&store, expanded, Style::Plain, &budget).unwrap(), "a(x).x");
    let expanded = table.expand(&mut store, "F", &[loose], &budget).unwrap();
    assert_eq!(print(&store, expanded, Style::Plain, &budget).unwrap(), "a(x).(↑0 | x)");
}

#[test]
fn no_jumble_of_tokens_panics() {
    let tokens: Vec<_> =
        "a x A 0 _ ( ( ) ) < > . . | + , ; = def hide é \n # ⟨".split(' ').collect();
    let (mut rng, mut read_well) = (Rng::with_seed(3), 0);
    for _ in 0..30_000 {
        let words: Vec<_> =
            (0..rng.usize(..9)).map(|_| tokens[rng.usize(..tokens.len())]).collect();
        match Process::parse(&format!("def A(P) = P; {}", words.join(" "))) {
            Ok(_) => read_well += 1,
            Err(error) => assert!(error.excerpt().get(error.span()).is_some()),
        }
    }
    assert!(read_well > 100);
}
