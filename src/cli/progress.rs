//! What is said while work goes on: the progress line, and the hint to try `--share`.

use super::options::EngineOptions;
use super::{interrupt, output};
use crate::base::budget::Budget;
use crate::base::human;
use crate::base::memory;
use crate::render::units;
use crate::{Process, engine};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, Once, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const LINE_DELAY: Duration = Duration::from_millis(500);
const LINE_INTERVAL: Duration = Duration::from_millis(100);
const HINT_DELAY: Duration = Duration::from_secs(3);
/// The analysis works on a copy of the store, which a hint is worth only up to so many bytes.
const LARGEST_HINTED: usize = 8 << 20;
/// The same for the copy of a term.
pub(super) const MOST_HINTED_NODES: usize = 100_000;
/// The allocator may set 64 MiB of address space aside for each thread. With a default memory limit
/// below this, as under a small `ulimit -v`, the run needs that space more.
const LEAST_ROOM: u64 = 128 << 20;

/// The progress line, while it shows.
static LINE: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Something that happens after a delay, unless this is dropped first.
#[must_use = "it ends when it is dropped"]
pub(super) struct Watch(Option<(Sender<()>, JoinHandle<()>)>);

impl Watch {
    /// Calls `act` after the delay, and again after each pause that it asks for.
    fn after(delay: Duration, mut act: impl FnMut() -> Option<Duration> + Send + 'static) -> Self {
        if memory::default_limit() < LEAST_ROOM {
            return Watch(None);
        }
        let (sender, dropped) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            let mut pause = Some(delay);
            while pause.is_some_and(|p| dropped.recv_timeout(p) == Err(RecvTimeoutError::Timeout)) {
                pause = act();
            }
        });
        Watch(thread.ok().map(|thread| (sender, thread)))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
            with_line(|line| line.take().inspect(ProgressBar::finish_and_clear));
        }
    }
}

/// Shows what the work gives to `Budget::report`, counted in `unit`s such as "step" or "state".
/// The line appears only on a terminal and only after a moment, and goes when this is dropped.
pub(super) fn show(unit: &'static str) -> Watch {
    if !io::stderr().is_terminal() {
        return Watch(None);
    }
    let start = Instant::now();
    Watch::after(LINE_DELAY, move || {
        let (done, seconds) = (interrupt::monitor().progress(), start.elapsed().as_secs_f64());
        let (count, rate) = (human::plural(done, unit), units::rate(done as f64 / seconds));
        let message = match done {
            0 => format!("working for {seconds:.1} s (Ctrl-C stops)"),
            _ => format!("{count} in {seconds:.1} s, {rate} {unit}s/s (Ctrl-C stops)"),
        };
        with_line(|line| {
            let style = ProgressStyle::default_spinner();
            let line = line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style));
            line.set_message(message);
            line.tick();
        });
        Some(LINE_INTERVAL)
    })
}

/// Suggests `--share`, once, if the run is still going after some seconds and `could_share` agrees.
/// That is asked on another thread and only then, so a short run does not pay for the analysis.
pub(super) fn hint_sharing(could_share: impl FnOnce() -> bool + Send + 'static) -> Watch {
    static HINT: Once = Once::new();
    let mut could_share = Some(could_share);
    Watch::after(HINT_DELAY, move || {
        if !HINT.is_completed() && could_share.take()?() {
            HINT.call_once(|| {
                output::remark("hint: --share may leap over this run's repeated work")
            });
        }
        None
    })
}

/// [`hint_sharing`] for the run of a process, unless `--share` is on already.
pub(super) fn hint_sharing_of(
    process: &Process,
    options: &EngineOptions,
    budget: &Budget,
) -> Watch {
    if options.share || process.store.bytes() > LARGEST_HINTED {
        return Watch(None);
    }
    let Process { mut store, root, .. } = process.clone();
    let (options, budget) = (options.run_options().with_sharing(true), budget.clone());
    hint_sharing(move || {
        let mut engine = engine::new(&options);
        engine.load(&mut store, root, &budget).is_ok() && engine.is_sharing()
    })
}

/// Takes the progress line out of the way while something else is written.
pub(super) fn suspended<T>(write: impl FnOnce() -> T) -> T {
    match with_line(|line| line.clone()) {
        Some(line) => line.suspend(write),
        None => write(),
    }
}

fn with_line<T>(change: impl FnOnce(&mut Option<ProgressBar>) -> T) -> T {
    change(&mut LINE.lock().unwrap_or_else(PoisonError::into_inner))
}
