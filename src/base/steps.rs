//! An exact count of steps.

use num_bigint::BigUint;
use std::fmt;
use std::str::FromStr;

/// The most digits that a count may be written with.
const MOST_DIGITS: usize = 10_000;

/// An exact number of steps, of any size.
///
/// ```
/// use hocore::Steps;
///
/// let billion: Steps = "1e9".parse()?;
/// assert_eq!(billion, Steps::from(1_000_000_000));
/// assert_eq!("1e30".parse::<Steps>()?.to_u64(), None);
/// # Ok::<(), hocore::ParseStepsError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Steps(pub(crate) BigUint);

impl Steps {
    /// The count, if it fits 64 bits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }

    pub(crate) fn saturating_u64(&self) -> u64 {
        self.to_u64().unwrap_or(u64::MAX)
    }
}

impl From<u64> for Steps {
    fn from(count: u64) -> Self {
        Steps(count.into())
    }
}

impl fmt::Display for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The text is not a whole number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a whole number of at most {MOST_DIGITS} digits, like 5000, 1_000 or 2.5e9")]
#[non_exhaustive]
pub struct ParseStepsError;

impl FromStr for Steps {
    type Err = ParseStepsError;

    /// Reads `5000`, `1_000`, `1e9` or `2.5e9`, exactly.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().replace('_', "");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        // Without an exponent, `1.000` may be a thousand written the European way.
        if !fraction.is_empty() && mantissa.len() == text.len() {
            return Err(ParseStepsError);
        }
        let fraction = fraction.trim_end_matches('0');
        let digits = [whole, fraction].concat();
        let zeros = exponent.parse::<usize>().ok().and_then(|e| e.checked_sub(fraction.len()));
        let zeros = zeros.filter(|zeros| zeros.saturating_add(digits.len()) <= MOST_DIGITS);
        match zeros {
            Some(zeros) if !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()) => {
                (digits + &"0".repeat(zeros)).parse().map(Steps).map_err(|_| ParseStepsError)
            }
            _ => Err(ParseStepsError),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_exactly() {
        for (text, count) in [("0", 0), ("1_000", 1000), ("2.50e3", 2500), ("1E+2", 100)] {
            assert_eq!(text.parse(), Ok(Steps::from(count)));
        }
        assert_eq!("1e23".parse::<Steps>().unwrap().to_string(), format!("1{}", "0".repeat(23)));
    }

    #[test]
    fn what_is_no_count_is_refused() {
        for text in ["", "e3", "-1", "1.5", "1.000", "1.25e1", "1e-1", "1e99999999", "ten"] {
            assert_eq!(text.parse::<Steps>(), Err(ParseStepsError), "{text}");
        }
    }
}
