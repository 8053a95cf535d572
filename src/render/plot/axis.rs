//! Axes with round ticks.

/// An axis has at most this many gaps between its ticks.
const MOST_GAPS: f64 = 6.0;
/// Values that differ by more than this factor need a logarithmic axis.
const WIDEST_LINEAR: f64 = 30.0;

/// Which numbers are round.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Base {
    Decimal,
    /// Powers of two, for bytes.
    Binary,
}

pub(super) struct Axis {
    /// Two or more, rising. The first and last are the ends of the axis.
    pub(super) ticks: Vec<f64>,
    pub(super) is_logarithmic: bool,
}

impl Axis {
    /// From 0 to `most` or a little more.
    pub(super) fn linear(most: f64, base: Base) -> Axis {
        // A run overshoots its time by a hair, which must not cost a whole gap.
        let most = if most > 0.0 { most * 0.99 } else { 1.0 };
        let least_gap = most / MOST_GAPS;
        let gap = match base {
            Base::Binary => least_gap.log2().ceil().exp2().max(1.0),
            Base::Decimal => {
                let power = 10f64.powf(least_gap.log10().floor());
                let round = [1.0, 2.0, 5.0].into_iter().find(|round| round * power >= least_gap);
                round.unwrap_or(10.0) * power
            }
        };
        let ticks = (0..=(most / gap).ceil() as u32).map(|tick| f64::from(tick) * gap).collect();
        Axis { ticks, is_logarithmic: false }
    }

    /// Whole powers that enclose `least` and `most`, which are positive.
    fn logarithmic(least: f64, most: f64, base: Base) -> Axis {
        let factor: f64 = if base == Base::Binary { 32.0 } else { 10.0 };
        let (low, high) = (least.log(factor).floor() as i32, most.log(factor).ceil() as i32);
        Axis { ticks: (low..=high).map(|power| factor.powi(power)).collect(), is_logarithmic: true }
    }

    /// Logarithmic if that is needed to show every line, and else linear.
    pub(super) fn fitting(lines: &[Vec<(f64, f64)>], base: Base) -> Axis {
        let peak = |line: &Vec<(f64, f64)>| line.iter().map(|point| point.1).fold(0.0, f64::max);
        let most = lines.iter().map(peak).fold(0.0, f64::max);
        if lines.iter().all(|line| peak(line) * WIDEST_LINEAR >= most) {
            return Axis::linear(most, base);
        }
        let positive = lines.iter().flatten().map(|point| point.1).filter(|&value| value >= 1.0);
        Axis::logarithmic(positive.fold(most / WIDEST_LINEAR, f64::min), most, base)
    }

    /// Where a value lies, from 0 to 1. What is off the axis lies at its end.
    pub(super) fn place(&self, value: f64) -> f64 {
        let (low, high) = (self.ticks[0], self.ticks[self.ticks.len() - 1]);
        let value = value.clamp(low, high);
        if self.is_logarithmic { (value / low).log(high / low) } else { value / high }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_enclose_the_values() {
        assert_eq!(Axis::linear(100.2, Base::Decimal).ticks, [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
        assert_eq!(Axis::linear(3500.0, Base::Binary).ticks, [0., 1024., 2048., 3072., 4096.]);
        assert_eq!(Axis::linear(0.0, Base::Binary).place(0.0), 0.0);
    }

    #[test]
    fn lines_far_apart_get_a_logarithmic_axis() {
        let axis = Axis::fitting(&[vec![(0.0, 0.0), (1.0, 20.0)], vec![(1.0, 5e3)]], Base::Decimal);
        assert_eq!(axis.ticks, [10.0, 100.0, 1e3, 1e4]);
        assert_eq!((axis.place(0.0), axis.place(1e4)), (0.0, 1.0));
    }
}
