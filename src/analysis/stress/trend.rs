//! Whether the live heap is flat or grows, from a line fitted to the samples.

use super::Sample;

/// Fewer samples than this support no verdict.
const LEAST_SAMPLES: usize = 4;
/// A rise below this many bytes is the heap settling.
const LEAST_RISE: f64 = 64.0 * 1024.0;
/// A rise counts when it is this many times the scatter about the line. A heap that fills and is
/// emptied twice or more stays below that.
const RISE_OVER_SCATTER: f64 = 4.0;

/// What the samples show. It is a measurement, and proves nothing about the rest of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trend {
    Flat,
    Grows {
        bytes_per_step: f64,
    },
    /// The run was too short to tell.
    Unknown,
}

impl Trend {
    /// Fits live bytes to steps by least squares, without the first quarter, which is warm-up.
    pub(super) fn of(samples: &[Sample]) -> Trend {
        if samples.len() < LEAST_SAMPLES {
            return Trend::Unknown;
        }
        let point = |sample: &Sample| (sample.measured_at as f64, sample.live_bytes as f64);
        let mut points: Vec<_> = samples[samples.len() / 4..].iter().map(point).collect();
        points.dedup_by_key(|point| point.0);
        let [(first, _), .., (last, _)] = points[..] else { return Trend::Flat };

        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64
        };
        let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
        let scatter = mean(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2)).sqrt();
        if slope * (last - first) > LEAST_RISE.max(RISE_OVER_SCATTER * scatter) {
            Trend::Grows { bytes_per_step: slope }
        } else {
            Trend::Flat
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The trend of 40 samples, a million steps apart, given when each was measured and as what.
    fn trend(measure: impl Fn(u64) -> (u64, u64)) -> Trend {
        let sample = |executed| {
            let (measured_at, live_bytes) = measure(executed);
            Sample { executed, measured_at, live_bytes, ..Sample::default() }
        };
        Trend::of(&(1..=40).map(|n| sample(n * 1_000_000)).collect::<Vec<_>>())
    }

    #[test]
    fn growth_is_found_even_if_it_is_measured_ever_more_seldom() {
        let grows = Trend::Grows { bytes_per_step: 16.0 };
        assert_eq!(trend(|steps| (steps, 16 * steps + 5000)), grows);
        assert_eq!(trend(|steps| (1 << steps.ilog2(), 16 << steps.ilog2())), grows);
    }

    #[test]
    fn warming_up_and_a_sawtooth_are_flat() {
        assert_eq!(trend(|_| (0, 0)), Trend::Flat);
        assert_eq!(trend(|steps| (steps, steps.min(5_000_000))), Trend::Flat);
        assert_eq!(trend(|steps| (steps, steps % 14_000_000)), Trend::Flat);
    }

    #[test]
    fn a_short_run_gets_no_verdict() {
        assert_eq!(Trend::of(&[Sample::default(); 3]), Trend::Unknown);
    }
}
