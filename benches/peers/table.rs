//! The results as Markdown.

use crate::race::{Contestant, MAUDE_STEPS, PATIENCE, ROUNDS, Row};

/// All that goes between the markers of the performance page.
pub fn section(long: &[Row], short: &[Row], processor: &str, maude: Option<&str>) -> String {
    let maude = match maude {
        Some(version) => format!(
            "Maude {version} rewrites the same process as `hocore` runs, by\n\
             `benches/peers/hocore.maude`, and is timed once by its own clock. Of a long run it takes only\n\
             the first {MAUDE_STEPS} steps."
        ),
        None => "Maude was not installed, and took no part.".into(),
    };
    format!(
        "![Steps a second of each contestant on each workload](peers.svg)\n\n\
         Rates are in millions of HOcore steps a second. The last two columns are `hocore`'s time over the\n\
         native machine's: below 1 is a win, and above 1 a loss.\n\n\
         ### Long runs\n\n{}\n\
         ### Short runs\n\n\
         The same programs on smaller inputs, which every contestant runs to the end.\n\n{}\n\
         ### Method\n\n\
         Measured by `cargo bench --bench peers` on {processor}.\n\n\
         - The programs are in `benches/workloads`. Every finished run must give the known answer, in the\n  \
           same number of steps as all the others.\n\
         - `hocore` and the native machine take turns {ROUNDS} times on one thread, and the best wall-clock time of\n  \
           each counts. That of `hocore` includes specialising and making machine code, but not reading\n  \
           and encoding the term. Sharing is off.\n\
         - The native machine (`benches/peers/native.rs`) is Krivine's by name and CEK by value. It and the\n  \
           `lambda_calculus` crate, which is timed once, run the term itself. A β-step of theirs counts as\n  \
           the 3 steps by name, or 5 by value, that the encoding takes for it.\n\
         - {}\n",
        table(long),
        table(short),
        maude.replace('\n', "\n  "),
    )
}

fn table(rows: &[Row]) -> String {
    let names = rows[0].rates.iter().map(|entry| entry.0.name());
    let titles = ["M steps"].into_iter().chain(names).chain(["jit / native", "portable / native"]);
    let titles: Vec<_> = titles.collect();
    let rule = "--:|".repeat(titles.len());
    let mut text = format!("| Workload | {} |\n|---|{rule}\n", titles.join(" | "));
    for row in rows {
        let late = || format!("over {} s", PATIENCE.as_secs());
        let rates = row.rates.iter().map(|entry| entry.1.map_or_else(late, millions));
        let ratios = ENGINES.map(|engine| format!("{:.2}", time_ratio(row, engine)));
        let cells: Vec<_> =
            [millions(row.steps as f64)].into_iter().chain(rates).chain(ratios).collect();
        text += &format!("| {} | {} |\n", row.workload, cells.join(" | "));
    }
    text + "\n" + &ENGINES.map(|engine| verdict(rows, engine)).concat()
}

const ENGINES: [Contestant; 2] = [Contestant::Jit, Contestant::Portable];

fn time_ratio(row: &Row, engine: Contestant) -> f64 {
    let rate = |contestant| row.rate(contestant).expect("the fast contestants always finish");
    rate(Contestant::Native) / rate(engine)
}

/// The mean against the native machine, and every loss to any peer.
fn verdict(rows: &[Row], engine: Contestant) -> String {
    let logarithms = rows.iter().map(|row| time_ratio(row, engine).ln());
    let mean = (logarithms.sum::<f64>() / rows.len() as f64).exp();
    let losses_to = |peer: Contestant| {
        let lost = rows.iter().filter(|row| row.rate(peer) > row.rate(engine));
        let lost: Vec<_> = lost.map(|row| &*row.workload).collect();
        let places = if lost.len() == rows.len() { "all".into() } else { lost.join(", ") };
        (!lost.is_empty()).then(|| format!("{} is faster on {places}", peer.name()))
    };
    let peers = Contestant::ALL.into_iter().filter(|peer| !ENGINES.contains(peer));
    let losses: Vec<_> = peers.filter_map(losses_to).collect();
    let losses = if losses.is_empty() { "none".into() } else { losses.join("; ") };
    format!(
        "- {} takes {mean:.2} times the native machine's time, as a geometric mean.\n  Losses: {losses}.\n",
        engine.name()
    )
}

/// To about three significant digits.
fn millions(count: f64) -> String {
    let value = count / 1e6;
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}
