//! Criterion benchmarks of each part, through the public API. Every one checks its result.
//!
//! `cargo bench --bench suite -- general` runs one group. With `-- --test`, or under `cargo test`,
//! each benchmark runs once on a tiny input.

mod analysis;
mod engine;
mod normalize;
mod soups;
mod store;
#[path = "../workloads/mod.rs"]
mod workloads;

use criterion::measurement::WallTime;
use criterion::{BatchSize, BenchmarkGroup, Criterion, SamplingMode};
use std::time::Duration;
use workloads::{Scale, Workload};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(1500))
        .configure_from_args();
    let groups: [(_, fn(&mut Group)); _] = [
        ("interning", store::interning),
        ("reference", engine::reference),
        ("general", engine::general),
        ("specialised", engine::specialised),
        ("normalize", normalize::normalize),
        ("cycle-check", engine::cycle_check),
        ("sharing", engine::sharing),
        ("bisim", analysis::bisim),
        ("explore", analysis::explore),
    ];
    for (name, benchmarks) in groups {
        benchmarks(criterion.benchmark_group(name).sampling_mode(SamplingMode::Flat));
    }
    criterion.final_summary();
}

/// The first if this run measures, and the second if it only checks that the benchmarks work.
fn sized<T>(measured: T, tested: T) -> T {
    let has_flag = |flag: &str| std::env::args().any(|argument| argument == flag);
    if has_flag("--bench") && !has_flag("--test") { measured } else { tested }
}

/// These programs, by name.
fn programs(names: &[&str], scale: Scale) -> Vec<Workload> {
    let all = workloads::all(sized(scale, Scale::Tiny));
    let first = |name: &&str| all.iter().find(|workload| workload.name == *name).cloned();
    names.iter().map(|name| first(name).expect("a known program")).collect()
}

/// Times `work` on a copy of `input`. Copying that, and dropping the result, are not timed.
fn time<I: Clone, O>(group: &mut Group, name: String, input: &I, work: impl Fn(I) -> O) {
    group.bench_function(name, |bencher| {
        bencher.iter_batched(|| input.clone(), &work, BatchSize::PerIteration);
    });
}
