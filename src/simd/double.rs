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

impl Double<f64> {
    pub const TAU: Self = Self { high: std::f64::consts::TAU, low: 2.449_293_598_294_706_4e-16 };
    pub const LN_2: Self = Self { high: std::f64::consts::LN_2, low: 2.319_046_813_846_299_6e-17 };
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
    pub fn from_parts(high: Cx<V>, low: Cx<V>) -> Self {
        Self { re: Double { high: high.re, low: low.re }, im: Double { high: high.im, low: low.im } }
    }

    #[inline(always)]
    pub fn from_real(re: Double<V>) -> Self {
        Self { re, im: Double::exact(re.high.splat(0.0)) }
    }

    #[inline(always)]
    pub fn imaginary(im: Double<V>) -> Self {
        Self { re: Double::exact(im.high.splat(0.0)), im }
    }

    #[inline(always)]
    pub fn broadcast(like: V, value: DoubleCx<f64>) -> Self {
        Self { re: Double::splat(like, value.re), im: Double::splat(like, value.im) }
    }

    /// The exponential, within (30 + 60|x|)u² for |x| up to 10 with a real part above -1.
    #[inline(always)]
    pub fn exp(self) -> Self {
        /// After this many halvings |x| is below 0.02, where these terms of the series suffice.
        const HALVINGS: u32 = 9;
        const TERMS: u32 = 13;
        let like = self.re.high;
        let one = Self::exact(Cx::real(like.splat(1.0)));
        let small = self.times_real(Double::exact(like.splat(1.0 / f64::from(1 << HALVINGS))));
        // e^x - 1 keeps its relative accuracy through the squarings.
        let mut excess = one.minus(one);
        for k in (1..=TERMS).rev() {
            let inverse = Double::exact(like.splat(k.into())).recip();
            excess = small.times_real(inverse).times(one.plus(excess));
        }
        for _ in 0..HALVINGS {
            excess = excess.plus(excess).plus(excess.times(excess));
        }
        one.plus(excess)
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
