//! `hocore draw`, the pictures of `explore`, and folding.

use crate::run::OMEGA;
use crate::support::{Folder, Ran, has_tool, hocore};
use std::process::Command;

const BETA: &str = r"(\f. f f) (\y. y)";

/// What real Graphviz makes of DOT text. It must have nothing to complain of.
fn graphviz(format: &str, dot: &str) -> String {
    let folder = Folder::new().with("in.dot", dot);
    let output = Command::new("dot").arg(format).arg(folder.path("in.dot")).output().unwrap();
    let ran = Ran::from(output).exits(0);
    assert_eq!(ran.stderr, "", "{dot}");
    ran.stdout
}

/// The lines of text that Graphviz lays out.
fn shown(dot: &str) -> Vec<String> {
    let text = |line: &str| serde_json::from_str(line.trim().strip_prefix("\"text\": ")?).ok();
    graphviz("-Tjson", dot).lines().filter_map(text).collect()
}

fn random_process(rng: &mut fastrand::Rng, size: u32, scope: u32) -> String {
    let chan = ["a", "b", "node", "é'", "通"][rng.usize(..5)];
    match rng.u8(..3) {
        _ if size <= 1 && scope > 0 => format!("x{}", rng.u32(..scope)),
        _ if size <= 1 => "0".into(),
        0 => format!("{chan}(x{scope}).{}", random_process(rng, size - 1, scope + 1)),
        1 => format!("{chan}<{}>", random_process(rng, size - 1, scope)),
        _ => {
            let [left, right] = [(); 2].map(|()| random_process(rng, size / 2, scope));
            format!("({left} {} {right})", ['|', '|', '+'][rng.usize(..3)])
        }
    }
}

fn random_term(rng: &mut fastrand::Rng, size: u32, scope: u32) -> String {
    match rng.bool() {
        _ if size <= 1 && scope > 0 => format!("n{}", rng.u32(..scope)),
        true if scope > 0 => {
            let [function, argument] = [(); 2].map(|()| random_term(rng, size / 2, scope));
            format!("({function} {argument})")
        }
        _ => format!(r"(\n{scope}. {})", random_term(rng, size.saturating_sub(1), scope + 1)),
    }
}

#[test]
fn graphviz_accepts_the_pictures_of_random_processes_and_terms() {
    if !has_tool("dot") {
        return;
    }
    let mut dots = String::new();
    for seed in 0..24 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let parts: Vec<_> = (0..8).map(|size| random_process(rng, 2 + size, 0)).collect();
        let term = format!("{} {}", random_term(rng, 9, 0), random_term(rng, 5, 0));
        let calculus = ["cbn", "cbv", "cbv-fine", "mu"][seed as usize % 4];
        let machine = ["eval", "nf", "app"][seed as usize % 3];
        let process = parts.join(" | ");
        for input in
            [&["-e", &process][..], &["-e", &term, "--calculus", calculus, "--machine", machine]]
        {
            let dot = |options: &str| {
                let ran = hocore(&[&options.split(' ').collect::<Vec<_>>(), input].concat());
                assert!(ran.stdout.starts_with("digraph"), "seed {seed}: {ran:?}");
                ran.stdout
            };
            dots += &dot("draw --after 6 --every 3");
            dots += &dot("draw --unfold --max-nodes 40");
            dots += &dot("explore --open --max-states 12 --format dot");
        }
    }
    assert_eq!(
        graphviz("-Tplain", &dots).matches("\nstop").count(),
        dots.matches("digraph").count()
    );
}

#[test]
fn text_is_shown_as_typed() {
    if !has_tool("dot") {
        return;
    }
    for title in [r"\n. \l. \x. x", r#"\N \G \\ "q" 'r' <b> & &amp; é 通 \"#, "]", "</table>>"] {
        for command in ["draw", "explore"] {
            let ran = hocore(&[command, "-e", "0", "--title", title, "--format", "dot"]).exits(0);
            assert_eq!(shown(&ran.stdout)[0], title);
        }
    }
    let term = shown(&hocore(&["draw", "-e", r"\n. \l. \x. x"]).stdout);
    assert_eq!(term[0], r"\n. \l. \x. x");
    assert!(term.contains(&"⟦λn l x. x⟧ =".into()), "{term:?}");
    let names = shown(&hocore(&["draw", "-e", "通'<> | é(ß).ß # \u{1}"]).stdout);
    assert!(
        ["通'⟨ ⟩", "é(ß)", "ß"].iter().all(|name| names.contains(&name.to_string())),
        "{names:?}"
    );
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = Folder::new();
    for command in ["draw", "explore"] {
        let start = |file: &str| {
            folder.run(&[command, "-e", OMEGA, "-o", file]).exits(0);
            std::fs::read(folder.path(file)).unwrap()[..4].to_vec()
        };
        assert_eq!(start("p.dot"), b"digr");
        if has_tool("dot") {
            assert_eq!(["p.svg", "p.PNG", "p.pdf"].map(start), [b"<?xm", b"\x89PNG", b"%PDF"]);
        }
        folder.run(&[command, "-e", "0", "-o", "p.jpg"]).exits(2).says(".svg");
    }
}

#[test]
fn without_graphviz_there_is_a_clear_message_and_no_file() {
    let folder = Folder::new();
    for command in ["draw", "explore"] {
        let run = |file| folder.command(&[command, "-e", "0", "-o", file]).env("PATH", "").output();
        Ran::from(run("p.svg").unwrap()).exits(2).says("install Graphviz");
        assert!(!folder.path("p.svg").exists());
        Ran::from(run("p.dot").unwrap()).exits(0);
    }
}

#[test]
fn after_draws_the_state_of_that_step() {
    let draw = |after| hocore(&["draw", "-e", BETA, "--after", after]).exits(0);
    draw("1").prints("after 1 step").prints("⟦(λy. y) :: ");
    draw("1e9").prints("after 7 steps").says("stops after 7 steps");
    hocore(&["draw", "-e", OMEGA, "--after", "5000"]).exits(0).prints("after 5,000 steps");
    let short = hocore(&["draw", "-e", OMEGA, "--after", "9", "--max-steps", "4"]);
    short.exits(3).prints("after 4 steps").says("--max-steps");
}

#[test]
fn every_writes_numbered_frames_up_to_the_end() {
    let folder = Folder::new();
    let steps = |options: &[&str]| {
        let ran = folder.run(&[&["draw", "-o", "f.dot", "--json"], options].concat()).exits(0);
        ran.json_lines().iter().map(|it| it["steps"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(steps(&["-e", BETA, "--every", "3"]), [0, 3, 6, 7]);
    assert!(folder.read("f-002.dot").contains("after 6 steps"));
    assert_eq!(steps(&["-e", BETA, "--every", "7"]), [0, 7]);
    assert_eq!(steps(&["-e", OMEGA, "--every", "2", "--after", "5"]), [0, 2, 4, 5]);
    assert_eq!(steps(&["-e", OMEGA, "--every", "1"]).len(), 100);
    folder.run(&["draw", "-e", "0", "--every", "0"]).exits(2);
}

#[test]
fn a_deep_process_is_cut_visibly() {
    let deep = format!("{}x{}", "a(x).b<".repeat(100_000), ">".repeat(100_000));
    let ran = Folder::new().feed(&["draw", "-"], deep).exits(0);
    ran.prints("cut at 200 nodes").prints("…").says("--max-nodes");
}

#[test]
fn text_for_people_is_folded_and_json_is_not() {
    let run = |more: &[&str]| hocore(&[&["run", "-e", BETA, "--max-steps", "1"], more].concat());
    run(&[]).prints("⟦λf. f f⟧ | c<⟦(λy. y) :: []⟧>");
    let bare = run(&["--unfold"]).stdout.lines().last().unwrap().parse::<hocore::Process>();
    assert_eq!(Ok(bare.unwrap()), run(&["--json"]).json()["process"].as_str().unwrap().parse());
    let path = ["explore", "-e", BETA, "--path", "b!"];
    let play = ["bisim", "-e", BETA, "-e", r"\x. x", "--hide", "c"];
    for command in [&path[..], &play, &["draw", "-e", BETA]] {
        hocore(command).prints("⟦");
        assert!(!hocore(&[command, &["--unfold"]].concat()).stdout.contains('⟦'));
    }
}
