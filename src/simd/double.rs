//! Twice the working precision: error-free transformations and double-double numbers.

use super::{Cx, Lanes};
use std::ops::{Add, Mul, Neg, Sub};

/// Veltkamp's 2^27 + 1, which cuts a double into halves whose products are exact.
const SPLITTER: f64 = 134_217_729.0;

/// The rounded sum and its exact error (Knuth).
#[inline(always)]
pub fn two_sum<V: Lanes>(a: V, b: V) -> (V, V) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// The rounded product and its exact error, for factors below 2^996.
#[inline(always)]
pub fn two_product<V: Lanes>(a: V, b: V) -> (V, V) {
    let product = a * b;
    if V::FUSED {
        return (product, a.mul_add(b, -product));
    }
    let ((a_high, a_low), (b_high, b_low)) = (split(a), split(b));
    let error = (a_high * b_high - product) + a_high * b_low + a_low * b_high;
    (product, error + a_low * b_low)
}

#[inline(always)]
fn split<V: Lanes>(value: V) -> (V, V) {
    let spread = value * value.splat(SPLITTER);
    let high = spread - (spread - value);
    (high, value - high)
}

/// The unevaluated sum `high + low`. With u = 2^-53, a sum is off by at most 3u²(|a| + |b|)
/// and a product by at most 8u²|ab|.
#[derive(Clone, Copy, Debug, Default)]
pub struct Double<V> {
    pub high: V,
    pub low: V,
}

impl<V: Lanes> Double<V> {
    #[inline(always)]
    pub fn exact(high: V) -> Self {
        let low = high.splat(0.0);
        Self { high, low }
    }

    #[inline(always)]
    pub fn splat(like: V, value: Double<f64>) -> Self {
        let (high, low) = (like.splat(value.high), like.splat(value.low));
        Self { high, low }
    }

    #[inline(always)]
    fn normalised(large: V, small: V) -> Self {
        let high = large + small;
        let low = small - (high - large);
        Self { high, low }
    }

    /// Multiplies both parts: exact for a power of two.
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        let (high, low) = (self.high * factor, self.low * factor);
        Self { high, low }
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        let one = self.high.splat(1.0);
        let first = one / self.high;
        let residual = Self::exact(one) - self * Self::exact(first);
        Self::normalised(first, first * residual.high)
    }
}

impl<V: Lanes> Add for Double<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        Self::normalised(sum, error + (self.low + other.low))
    }
}

impl<V: Lanes> Neg for Double<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        let (high, low) = (-self.high, -self.low);
        Self { high, low }
    }
}

impl<V: Lanes> Sub for Double<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Lanes> Mul for Double<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (product, error) = two_product(self.high, other.high);
        let cross = self.high.mul_add(other.low, self.low * other.high);
        Self::normalised(product, error + cross)
    }
}

/// A complex number in twice the precision. A product is off by at most 16u²|ab|.
pub type DoubleCx<V> = Cx<Double<V>>;

impl<V: Lanes> DoubleCx<V> {
    #[inline(always)]
    pub fn exact(value: Cx<V>) -> Self {
        let (re, im) = (Double::exact(value.re), Double::exact(value.im));
        Self { re, im }
    }

    #[inline(always)]
    pub fn rounded(self) -> Cx<V> {
        Cx::new(self.re.high, self.im.high)
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let (re, im) = (self.re + other.re, self.im + other.im);
        Self { re, im }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        let (re, im) = (self.re - other.re, self.im - other.im);
        Self { re, im }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let re = self.re * other.re - self.im * other.im;
        let im = self.re * other.im + self.im * other.re;
        Self { re, im }
    }

    #[inline(always)]
    pub fn times_real(self, factor: Double<V>) -> Self {
        let (re, im) = (self.re * factor, self.im * factor);
        Self { re, im }
    }
}
