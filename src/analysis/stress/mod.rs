//! Runs a process that may never stop, and samples its speed and memory over time.

mod family;
mod trend;

pub(crate) use family::{FAMILY, Member};
pub(crate) use trend::Trend;

use super::run::Outcome;
use crate::base::budget::Budget;
use crate::engine::{Engine, Halt};
use crate::process::Store;
use std::time::{Duration, Instant};

/// At this many samples, every other one is dropped and the interval doubles. So a run of any
/// length ends with between half as many and this many, evenly spaced.
const MOST_SAMPLES: usize = 64;
const FIRST_INTERVAL: Duration = Duration::from_millis(1);
/// The engine is asked for its figures about this often in each interval.
const SLICES_PER_SAMPLE: u32 = 8;

/// The totals at one moment of a run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub(crate) time: Duration,
    /// The steps really taken.
    pub(crate) executed: u64,
    pub(crate) live_bytes: u64,
    /// `executed` when the engine last measured `live_bytes`, which it does when it collects.
    pub(crate) measured_at: u64,
    pub(crate) collections: u64,
}

impl Sample {
    /// Steps a second since an earlier sample.
    pub(crate) fn rate_since(&self, earlier: &Sample) -> f64 {
        let time = (self.time - earlier.time).max(Duration::from_nanos(1));
        (self.executed - earlier.executed) as f64 / time.as_secs_f64()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// In order of time. The last is from the end of the run.
    pub(crate) samples: Vec<Sample>,
    pub(crate) outcome: Outcome,
}

impl Measurement {
    /// Runs a loaded engine until it stops or meets a limit. It looks for no proof of divergence.
    pub(crate) fn take(engine: &mut dyn Engine, store: &mut Store, budget: &Budget) -> Self {
        let start = Instant::now();
        let (mut samples, mut now) = (Vec::<Sample>::new(), Sample::default());
        let (mut interval, mut fuel) = (FIRST_INTERVAL, 1u64);
        let outcome = loop {
            let halt = engine.run(store, fuel, budget);
            let before = now;
            now = observe(engine, start.elapsed(), &before);
            budget.report(now.executed);
            match halt.and_then(|halt| budget.poll().map(|()| halt)) {
                Ok(Halt::Fuel) => {}
                Ok(Halt::Stuck) => break Outcome::Stopped,
                Ok(Halt::Barb) => break Outcome::Barb,
                Err(limit) => break Outcome::Limit(limit),
            }
            let was_short = now.time - before.time < interval / SLICES_PER_SAMPLE;
            fuel = if was_short { fuel.saturating_mul(2) } else { fuel.div_ceil(2) };
            if now.time >= samples.last().map_or(Duration::ZERO, |last| last.time) + interval {
                samples.push(now);
            }
            if samples.len() == MOST_SAMPLES {
                samples = samples.into_iter().skip(1).step_by(2).collect();
                interval *= 2;
            }
        };
        // A rate over a sliver of an interval would be noise.
        samples.pop_if(|last| now.time - last.time < interval / 2);
        samples.push(now);
        Measurement { samples, outcome }
    }

    pub(crate) fn end(&self) -> Sample {
        self.samples.last().copied().unwrap_or_default()
    }

    /// Steps a second over the whole run.
    pub(crate) fn rate(&self) -> f64 {
        self.end().rate_since(&Sample::default())
    }

    /// At most `most` samples, the last among them, each with the rate since the one before it.
    pub(crate) fn rates(&self, most: usize) -> Vec<(Sample, f64)> {
        let stride = self.samples.len().div_ceil(most).max(1);
        let mut before = Sample::default();
        let with_rate =
            |&sample: &Sample| (sample, sample.rate_since(&std::mem::replace(&mut before, sample)));
        self.samples.iter().rev().step_by(stride).rev().map(with_rate).collect()
    }

    pub(crate) fn trend(&self) -> Trend {
        Trend::of(&self.samples)
    }
}

fn observe(engine: &dyn Engine, time: Duration, before: &Sample) -> Sample {
    let (stats, executed) = (engine.stats(), engine.executed());
    let (live_bytes, collections) = (stats.live_bytes, stats.collections);
    let is_stale = (live_bytes, collections) == (before.live_bytes, before.collections);
    let measured_at = if is_stale { before.measured_at } else { executed };
    Sample { time, executed, live_bytes, measured_at, collections }
}
