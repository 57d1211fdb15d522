//! Points of the plane in twice the precision, at any level.

use crate::number::{level_of, modulus, nearest, scale_complex, scale_real, two_sum};
use num_complex::Complex64;

/// Exponents are multiples of this. The points with one exponent form a *tier*, and most polynomials have
/// only one.
pub const TIER: i64 = 200;
/// Seen from a lower tier, a point is brought in to this level. Its distance to the points of that
/// tier is then still its own modulus, within 2^-100, and can be raised to the fourth power.
const HORIZON: i64 = 240;

/// (`high` + `low`) · 2^`exponent`. The level of `high` is within half a tier of 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub high: Complex64,
    pub low: Complex64,
    pub exponent: i64,
}

impl Point {
    /// `large` + `small` is not zero.
    pub fn new(large: Complex64, small: Complex64, exponent: i64) -> Self {
        let (high, low) = exact_sum(large, small);
        let tier = TIER * nearest((level_of(high) + exponent as f64) / TIER as f64);
        Self { high, low, exponent }.in_units(tier)
    }

    fn in_units(self, exponent: i64) -> Self {
        let scaled = |value| scale_complex(value, self.exponent - exponent);
        Self { high: scaled(self.high), low: scaled(self.low), exponent }
    }

    /// The point as it counts for those of `tier`. Its exponent is that tier's, or higher if it lies
    /// beyond the horizon.
    #[inline]
    pub fn seen_from(self, tier: i64) -> Self {
        if tier == self.exponent { self } else { self.in_units(tier.max(self.level() as i64 - HORIZON)) }
    }

    /// A length that goes with this point, in the units of `other`.
    pub fn length_for(self, length: f64, other: Self) -> f64 {
        scale_real(length, self.exponent - self.seen_from(other.exponent).exponent)
    }

    pub fn level(self) -> f64 {
        level_of(self.high) + self.exponent as f64
    }

    /// The modulus, in the point's own units, as all lengths that go with a point are.
    pub fn size(self) -> f64 {
        modulus(self.high)
    }

    pub fn plus(self, offset: Complex64) -> Self {
        let (high, lost) = exact_sum(self.high, offset);
        Self::new(high, self.low + lost, self.exponent)
    }

    /// The way from here to `other`, shortened if that is beyond the horizon.
    #[inline]
    pub fn to(self, other: Self) -> Complex64 {
        let other = other.seen_from(self.exponent);
        (other.high - self.high) + (other.low - self.low)
    }

    pub fn conj(self) -> Self {
        Self { high: self.high.conj(), low: self.low.conj(), ..self }
    }
}

/// The rounded sum and its exact error.
pub fn exact_sum(a: Complex64, b: Complex64) -> (Complex64, Complex64) {
    let ((re, re_error), (im, im_error)) = (two_sum(a.re, b.re), two_sum(a.im, b.im));
    (Complex64::new(re, im), Complex64::new(re_error, im_error))
}
