//! Twice the working precision: error-free transformations, and sums of two doubles.

use crate::simd::Lanes;
use std::ops::{Add, Mul, Sub};

/// Veltkamp's 2^27 + 1, which cuts a double into halves whose products are exact.
const SPLITTER: f64 = 134_217_729.0;

/// The rounded sum and its exact error (Knuth).
#[inline(always)]
pub fn two_sum<V: Lanes>(a: V, b: V) -> (V, V) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// `two_sum` where `large` is known to be the larger.
#[inline(always)]
pub fn ordered_sum<V: Lanes>(large: V, small: V) -> (V, V) {
    let sum = large + small;
    (sum, small - (sum - large))
}

/// The rounded product and its exact error, for factors below 2^996.
#[inline(always)]
fn two_product<V: Lanes>(a: V, b: V) -> (V, V) {
    let product = a * b;
    if V::FUSED {
        return (product, a.mul_add(b, -product));
    }
    let ((a_high, a_low), (b_high, b_low)) = (split(a), split(b));
    let error = (a_high * b_high - product) + a_high * b_low + a_low * b_high;
    (product, error + a_low * b_low)
}

/// a·b - `near`, rounded once, where `near` is the product but for its last bits.
#[inline(always)]
pub fn excess<V: Lanes>(a: V, b: V, near: V) -> V {
    if V::FUSED {
        return a.mul_add(b, -near);
    }
    let (product, error) = two_product(a, b);
    (product - near) + error
}

#[inline(always)]
fn split<V: Lanes>(value: V) -> (V, V) {
    let spread = value * value.splat(SPLITTER);
    let high = spread - (spread - value);
    (high, value - high)
}

/// The unevaluated sum of two doubles, the larger first. A sum is off by at most 3u² of |a| + |b|, and a
/// product by at most 8u² of |ab|.
#[derive(Clone, Copy, Debug)]
pub struct Extended(f64, f64);

impl Extended {
    fn of_sum(large: f64, small: f64) -> Self {
        let (sum, error) = ordered_sum(large, small);
        Self(sum, error)
    }

    pub fn exact(value: f64) -> Self {
        Self(value, 0.0)
    }

    /// Exact for a power of two.
    pub fn scale(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    pub fn rounded(self) -> f64 {
        self.0 + self.1
    }

    pub fn recip(self) -> Self {
        let first = Self::exact(1.0 / self.0);
        Self::of_sum(first.0, (Self::exact(1.0) - self * first).rounded() * first.0)
    }
}

impl Add for Extended {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.0, other.0);
        Self::of_sum(sum, error + (self.1 + other.1))
    }
}

impl Sub for Extended {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self(-other.0, -other.1)
    }
}

impl Mul for Extended {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (product, error) = two_product(self.0, other.0);
        Self::of_sum(product, error + (self.0 * other.1 + self.1 * other.0))
    }
}
