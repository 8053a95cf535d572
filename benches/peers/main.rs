//! Times `hocore` beside a native machine, Maude and the `lambda_calculus` crate.
//!
//! `cargo bench --bench peers` rewrites the table in `docs/performance.md` and the chart
//! `docs/peers.svg`. With `-- --quick`, or under `cargo test`, it runs tiny instances and writes
//! nothing.

mod chart;
mod maude;
mod native;
mod race;
mod substitution;
mod syntax;
mod table;
#[path = "../workloads/mod.rs"]
mod workloads;

use race::Row;
use std::error::Error;
use std::fs;
use std::path::Path;
use sysinfo::{CpuRefreshKind, RefreshKind, System};
use workloads::{Scale, Workload};

const ARGUMENTS: [&str; 4] = ["--bench", "--quick", "--test", "peers"];
const MARKERS: [&str; 2] = ["<!-- peers -->", "<!-- /peers -->"];

fn main() -> Result<(), Box<dyn Error>> {
    // A plain `cargo bench FILTER` comes here too, and must not rewrite the page.
    if let Some(other) = std::env::args().skip(1).find(|word| !ARGUMENTS.contains(&&**word)) {
        eprintln!("peers: skipped, as `{other}` is not for it");
        return Ok(());
    }
    let has_flag = |flag: &str| std::env::args().any(|argument| argument == flag);
    let is_quick = has_flag("--quick") || has_flag("--test") || !has_flag("--bench");
    if !is_quick && (cfg!(debug_assertions) || !cfg!(feature = "jit")) {
        return Err("measuring needs an optimised build with the `jit` feature: try --quick".into());
    }
    let maude = maude::version();
    if maude.is_none() {
        eprintln!("`maude` is not on the PATH, so Maude is left out");
    }
    let heat = |scale, race: fn(&Workload, bool) -> Row| -> Vec<Row> {
        let scale = if is_quick { Scale::Tiny } else { scale };
        let announce = |workload: &&Workload| eprintln!("{workload}, {scale:?}");
        let all = workloads::all(scale);
        all.iter().inspect(announce).map(|workload| race(workload, maude.is_some())).collect()
    };
    let (long, short) = (heat(Scale::Full, race::long), heat(Scale::Small, race::short));

    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let section = table::section(&long, &short, &processor(), maude.as_deref());
    println!("{section}");
    let page = with_section(&fs::read_to_string(docs.join("performance.md"))?, &section)
        .ok_or("docs/performance.md lacks the markers of its table")?;
    let chart = chart::svg(&long, &short);
    if is_quick {
        eprintln!("All agree. These runs are too short to measure, so nothing was written.");
        return Ok(());
    }
    fs::write(docs.join("performance.md"), page)?;
    fs::write(docs.join("peers.svg"), chart)?;
    eprintln!("All agree. Wrote docs/performance.md and docs/peers.svg.");
    Ok(())
}

fn with_section(page: &str, section: &str) -> Option<String> {
    let [open, close] = MARKERS;
    let (before, rest) = page.split_once(open)?;
    let (_, after) = rest.split_once(close)?;
    Some(format!("{before}{open}\n\n{section}\n{close}{after}"))
}

fn processor() -> String {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let name = system.cpus().first().map_or("an unknown processor", |cpu| cpu.brand().trim());
    let (cores, os, arch) = (system.cpus().len(), std::env::consts::OS, std::env::consts::ARCH);
    format!("{name} ({cores} logical cores, {arch}, {os})")
}
