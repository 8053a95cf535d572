//! Reading and printing terms.

use super::random::{self, RandomShape};
use super::{Free, TermId, TermNode, Terms, print, read, read_bits};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::source::{ReadError, Source, Style, is_cut};
use crate::{Calculus, LetMode, ReadOptions, Syntax, Term};
use fastrand::Rng;

const FIX: &str = r"(\f. (\x. x x) (\x. f (x x)))";

fn plain() -> ReadOptions {
    ReadOptions::default()
}

fn parse(text: &str) -> Term {
    text.parse().unwrap()
}

fn all(text: &str, options: ReadOptions) -> Result<Vec<Term>, ReadError> {
    Term::read("t", text.as_bytes(), &options)
}

#[track_caller]
fn assert_means(text: &str, options: ReadOptions, meaning: &str) {
    assert_eq!(all(text, options), Ok(vec![parse(&meaning.replace("FIX", FIX))]), "{text}");
}

#[track_caller]
fn assert_refused(text: &str, options: ReadOptions, wanted: &str) {
    let error = all(text, options).unwrap_err();
    let found = format!("{error} ({})", error.hint().unwrap_or_default());
    assert!(wanted.split('…').all(|piece| found.contains(piece)), "{text}: {found}");
}

#[track_caller]
fn assert_reads_back(terms: &mut Terms, root: TermId, style: Style) -> String {
    let (options, budget) = (plain().with_calculus(Calculus::Mu), Budget::default());
    let text = print(terms, root, style, &budget).unwrap();
    assert_eq!(read(terms, &Source::new("t", &text), &options, &budget), Ok(vec![root]), "{text}");
    text
}

#[test]
fn each_form_means_what_it_abbreviates() {
    for (short, long) in [
        (r"λx y z. x z", r"\a. (\b. (\c. (a c)))"),
        (r"\x\y x y", r"\x. \y. x y"),
        (r"\f f \x. x f", r"\f. f (\x. (x f))"),
        (r"let a = s; b = a; in b u;", r"(\a. (\b. b u) a) s"),
        (r"f let a = s in a t", r"f ((\a. a t) s)"),
        (r"let a = let b = s in b; c = t in c", r"(\a. (\c. c) t) ((\b. b) s)"),
        (r"\y. let a = \x. a y x; b = y in b", r"\y. (\a. (\b. b) y) (FIX (\a x. a y x))"),
        (r"let f = let f = f in f in f", r"(\f. f) ((\f. f) (FIX (\f. f)))"),
        (r"let 2 = 2; 4k = 2 in 4k 0", r"(\a. (\b. b (\f x. x)) a) (\f x. f (f x))"),
        (r"def i = \x. x; def j = i i; \i. j i", r"\y. (\x. x) (\x. x) y"),
        (r"\def mu. def mu -- comment", r"\a b. a b"),
        (r"μa.[b]\a mu b. [a] a", r"mu c. [b] (\x. (mu d. [c] x))"),
    ] {
        assert_means(short, plain().with_calculus(Calculus::Mu), long);
    }
    assert_ne!(parse(r"\x y. x"), parse(r"\x y. y"));
}

#[test]
fn options_choose_the_dialect() {
    let shadowing = r"\f. let f = f in f";
    assert_means(shadowing, plain().with_let_mode(LetMode::Plain), r"\f. (\g. g) f");
    assert_means(
        shadowing,
        plain().with_let_mode(LetMode::Recursive),
        r"\f. (\g. g) (FIX (\g. g))",
    );
    let by_value = r"(\a. a) ((\f. (\x. x x) (\x. f (\v. x x v))) (\a. a))";
    assert_means("let a = a in a", plain().with_calculus(Calculus::Cbv), by_value);
    assert_means(r"\.\.1 0 2", plain().with_syntax(Syntax::DeBruijn), r"\x y. x y f0");
    assert_means(r"λλ2 (\1)", plain().with_syntax(Syntax::DeBruijn1), r"\x y. x (\z. z)");

    let prelude = plain().with_prelude(true);
    assert_means(r"def I = 0; \S. S K I", prelude, r"\s. s (\x y. x) 0");
    assert_means("let map = map in map", prelude, r"(\m. m) (FIX (\m. m))");
    assert_eq!(all(r"\yes no. yes", prelude).unwrap()[0].to_string(), r"\yes no. yes");
}

#[test]
fn only_closed_terms_on_every_line_make_a_list() {
    let count = |text| all(text, plain().with_calculus(Calculus::Mu)).unwrap().len();
    assert_eq!(count("\\x. x\n\n-- next\n2 2 # four\nmu a. [top] 1"), 3);
    assert_eq!(count("\\x. x\n x"), 1);
    assert_eq!(count("(\\x. x\n)\n1"), 1);
    assert_eq!(count("def i = 1;\ni\ni"), 1);
    assert!(Term::parse("1\n2").unwrap_err().message().contains("list"));
}

#[test]
fn errors_name_their_place_and_cause() {
    let closed = plain().with_free_variables(false).with_free_names(false);
    for (text, wanted) in [
        ("-- nothing\n", "t:1:1: no term"),
        ("def a = 1;", "t:1:11: no term follows"),
        ("let true = 1\nin ture", "t:2:4: free variable `ture`…mean `true`"),
        ("succ 1", "t:1:1: free…--prelude"),
        ("1 (2 (3)", "t:1:3: this `(`"),
        ("1 2)", "t:1:4: this `)`"),
        ("1 ()", "t:1:4: expected a term"),
        ("let a = 1; b = 2", "t:1:12: no `in`"),
        ("let f x = x in f", "t:1:7: expected `=`"),
        (r"\in. 1", "t:1:2: expected a variable"),
        (r"\\2 1", "t:1:2:…--syntax"),
        (r"\x -> x", "t:1:4:…an abstraction is"),
        (r"\f. let f = \x. f x in f", "t:1:17:…--let recursive"),
        ("let f = f (let f = f in 1) in 1", "t:1:20:…--let"),
        ("def f = 1; let f = f in f", "t:1:20:…--let"),
        ("def f = f; f", "t:1:9:…recursive"),
        ("def f = 1; def f = 1; f", "t:1:16:…twice"),
        ("mu a. [a] 1", "t:1:1:…--calculus mu"),
        ("4000001", "t:1:1:…too large"),
    ] {
        assert_refused(text, closed, wanted);
    }
    assert_refused(r"def a = y; \y. a", plain(), "t:1:9: free variable `y`…closed");
    assert_refused("callcc", closed.with_prelude(true), "--calculus mu");
    assert_refused("mu a. [tpo] 1", closed.with_calculus(Calculus::Mu), "t:1:8: free name…`top`?");
    assert_refused(r"\\21", plain().with_syntax(Syntax::DeBruijn1), "t:1:3: unbound…spaces");
    assert_refused(r"\0", plain().with_syntax(Syntax::DeBruijn1), "t:1:2: no index");
}

#[test]
fn binary_programs_end_where_their_input_starts() {
    let bits = |bytes: &[u8], is_packed| {
        let mut terms = Terms::default();
        let read = read_bits(&mut terms, "t", bytes, is_packed, &Budget::default());
        read.map(|(root, rest)| (Term { terms, root }, rest)).map_err(|error| error.to_string())
    };
    let program = parse(r"(\x. x) (\x y. x)");
    assert_eq!(
        bits(b"01 0010\r\n0000110 1 0\xff\n", false),
        Ok((program.clone(), b"10\xff".into()))
    );
    assert_eq!(bits(b"\x48\x37 a", true), Ok((program.clone(), b" a".into())));
    let saved: Vec<_> = "0100100000110\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Term::read("k.BLC", &saved, &plain()), Ok(vec![program]));
    for (text, wanted) in [
        ("010010\n", "t:1:7: the input ends"),
        ("00\n110", "t:2:1: unbound"),
        ("00é", "t:1:3: expected `0` or `1`"),
        (" ", "t:1:1: no term"),
    ] {
        assert!(bits(text.as_bytes(), false).unwrap_err().starts_with(wanted), "{text}");
    }
}

#[test]
fn random_terms_read_back_whatever_their_names() {
    let names = ["x", "x", "x1", "v0", "v1", "top", "mu", "def", "2", "_", "in", "λ", "d1"];
    for seed in 0..1500 {
        let (mut terms, mut rng) = (Terms::default(), Rng::with_seed(seed));
        let shape = RandomShape { free_vars: rng.u32(..3), mu: rng.bool() };
        let mut root = random::term(&mut terms, &mut rng, 40, shape);
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            terms.name_binder(term, names[rng.usize(..names.len())]);
            terms.name_definition(term, names[rng.usize(..names.len())]);
            match terms.node(term) {
                TermNode::Lam(body) | TermNode::Mu(_, body) => pending.push(body),
                TermNode::App(function, argument) => pending.extend([function, argument]),
                _ => {}
            }
        }
        assert_reads_back(&mut terms, root, Style::Plain);
        if seed % 20 == 0 {
            root = (0..9).fold(root, |half, _| terms.app(half, half));
            assert_reads_back(&mut terms, root, Style::Shared);
        }
    }
}

#[test]
fn all_closed_terms_of_a_size_are_listed() {
    let count = |size| random::closed_of_size(&mut Terms::default(), size, false).len();
    assert_eq!((1..=9).map(count).collect::<Vec<_>>(), [0, 1, 2, 4, 13, 42, 139, 506, 1915]);
    let mut terms = Terms::default();
    for root in random::closed_of_size(&mut terms, 6, true) {
        assert_reads_back(&mut terms, root, Style::Plain);
    }
}

#[test]
fn names_are_kept_unless_they_capture() {
    let same = r"\n l n. l (mu n. [top] n) (\é. y)";
    assert_eq!(parse(same).to_string(), same);

    let mut terms = Terms::default();
    let [free, name] =
        [TermNode::Free, TermNode::FreeName].map(|f| terms.add(f(Free::Numbered(0))));
    let lambda = terms.lam(free);
    terms.name_binder(lambda, "f0");
    let (stack, loose) = (terms.add(TermNode::Cons(lambda, name)), terms.var(2));
    let root = terms.add(TermNode::Mu(stack, loose));
    assert_eq!(Term { terms, root }.to_string(), r"mu a. [(\f1. f0) :: a0] ↑2");
}

#[test]
fn huge_terms_print_small_or_not_at_all() {
    let doubling: String = (1..=60).map(|n| format!("def t{n} = t{0} t{0};", n - 1)).collect();
    let Term { mut terms, root } = parse(&format!("def t0 = mu a. [top] 1; {doubling} t60 free"));
    assert!(assert_reads_back(&mut terms, root, Style::Shared).ends_with(";\nt59 t59 free"));
    let show = |style| print(&terms, root, style, &Budget::default());
    assert_eq!(show(Style::Plain), Err(Limit::Memory));
    assert!(is_cut(&show(Style::Short(80)).unwrap()));
}

#[test]
fn deep_and_wide_inputs_read_and_print() {
    const N: usize = 30_000;
    let distinct =
        |form: &str| (0..N).map(|n| form.replace('@', &n.to_string())).collect::<String>();
    for text in [
        format!("{}x{}", "(".repeat(N), ")".repeat(N)),
        format!("{}x", r"\x ".repeat(N)),
        "x ".repeat(N),
        N.to_string(),
        format!("let {} in {}", distinct("x@ = x@ y;"), distinct(" x@")),
        format!("{}y{}", distinct("let x@ = x@ "), " in y".repeat(N)),
    ] {
        let Term { mut terms, root } = parse(&text);
        assert_reads_back(&mut terms, root, Style::Shared);
    }
    let Term { terms, root } = &all(
        &format!("{}{}", r"\".repeat(N), distinct("@ ")),
        plain().with_syntax(Syntax::DeBruijn),
    )
    .unwrap()[0];
    assert!(assert_reads_back(&mut terms.clone(), *root, Style::Plain).len() < 16 * N);
}

#[test]
fn no_jumble_of_tokens_panics() {
    let tokens: Vec<_> = "x x 1 \\ \\ . ( ) let in = ; def mu μ [ ] \n # é".split(' ').collect();
    let (mut rng, mut read_well) = (Rng::with_seed(3), 0);
    for _ in 0..30_000 {
        let words: Vec<_> =
            (0..rng.usize(..9)).map(|_| tokens[rng.usize(..tokens.len())]).collect();
        let syntax = [Syntax::Named, Syntax::DeBruijn1][rng.usize(..2)];
        match all(&words.join(" "), plain().with_calculus(Calculus::Mu).with_syntax(syntax)) {
            Ok(_) => read_well += 1,
            Err(error) => assert!(error.excerpt().get(error.span()).is_some()),
        }
    }
    assert!(read_well > 100);
}
