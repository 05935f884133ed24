//! Numbers that can be hashed and ordered, and that keep long integers exact.

use std::cmp::Ordering;
use std::fmt;

/// Numbers must be smaller than this, so that whole ones fit an `i128`.
const LIMIT: f64 = 1e38;

/// Each number has one form, so `1`, `1.0` and `1e0` are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Number {
    Whole(i128),
    /// The bits of an `f64` that is not whole.
    Fraction(u64),
}

impl Number {
    /// `text` is in decimal notation.
    pub fn parse(text: &str) -> Result<Self, String> {
        if let Ok(number) = text.parse::<i64>() {
            return Ok(Self::Whole(number.into()));
        }
        let nearest = text.parse::<f64>().ok().filter(|number| number.abs() < LIMIT);
        let nearest = nearest
            .ok_or_else(|| format!("the number {text} is too large; the limit is {LIMIT:e}"))?;
        Ok(match text.parse::<i128>() {
            Ok(exact) => Self::Whole(exact),
            Err(_) if nearest.fract() == 0.0 => Self::Whole(nearest as i128),
            Err(_) => Self::Fraction(nearest.to_bits()),
        })
    }

    /// The floor, and the number itself if it is more. Pairs sort as the numbers do.
    fn parts(self) -> (i128, Option<f64>) {
        match self {
            Self::Whole(whole) => (whole, None),
            Self::Fraction(bits) => {
                (f64::from_bits(bits).floor() as i128, Some(f64::from_bits(bits)))
            }
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.parts().partial_cmp(&other.parts()).expect("NaN is over the limit")
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (whole, None) => whole.fmt(f),
            (_, Some(fraction)) => write!(f, "{fraction:?}"),
        }
    }
}
