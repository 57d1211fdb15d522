//! Two and three times the working precision: error-free transformations, and sums of doubles.

use crate::simd::{Cx, Lanes};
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

/// `two_sum` where `large` is known to be the larger.
#[inline(always)]
fn ordered_sum<V: Lanes>(large: V, small: V) -> (V, V) {
    let sum = large + small;
    (sum, small - (sum - large))
}

/// The unevaluated sum of `N` doubles, the largest first. With u = 2^-53 and two or three parts, a sum is
/// off by at most 3u² or 12u³ of |a| + |b|, and a product by at most 8u² or 64u³ of |ab|. One part is a
/// plain double, so that one FFT serves each precision.
#[derive(Clone, Copy, Debug)]
pub struct Extended<V, const N: usize>(pub [V; N]);

impl<const N: usize> Extended<f64, N> {
    pub fn tau() -> Self {
        Self::of([std::f64::consts::TAU, 2.449_293_598_294_706_4e-16, -5.989_539_619_436_679e-33])
    }

    pub fn ln_2() -> Self {
        Self::of([std::f64::consts::LN_2, 2.319_046_813_846_299_6e-17, 5.707_708_438_416_212e-34])
    }
}

impl<V: Lanes, const N: usize> Extended<V, N> {
    #[inline(always)]
    fn of([high, middle, low]: [V; 3]) -> Self {
        let mut parts = [low; N];
        parts[1.min(N - 1)] = middle;
        parts[0] = high;
        Self(parts)
    }

    #[inline(always)]
    fn parts(self) -> [V; 3] {
        let zero = self.0[0].splat(0.0);
        [self.0[0], if N > 1 { self.0[1 % N] } else { zero }, if N > 2 { self.0[N - 1] } else { zero }]
    }

    #[inline(always)]
    pub fn exact(high: V) -> Self {
        Self::of([high, high.splat(0.0), high.splat(0.0)])
    }

    #[inline(always)]
    pub fn splat<const PARTS: usize>(like: V, value: Extended<f64, PARTS>) -> Self {
        let [high, middle, low] = value.parts();
        Self::of([like.splat(high), like.splat(middle), like.splat(low)])
    }

    #[inline(always)]
    pub fn rounded(self) -> V {
        self.0[0] + self.parts()[1]
    }

    /// Multiplies each part: exact for a power of two.
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        let [high, middle, low] = self.parts();
        Self::of([high * factor, middle * factor, low * factor])
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        let one = self.0[0].splat(1.0);
        let first = Self::exact(one / self.0[0]);
        let mut inverse = first;
        for _ in 1..N {
            inverse = inverse + (Self::exact(one) - self * inverse) * first;
        }
        inverse
    }
}

impl<V: Lanes, const N: usize> Add for Extended<V, N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (a, b) = (self.parts(), other.parts());
        if N == 1 {
            return Self::exact(a[0] + b[0]);
        }
        let (sum, error) = two_sum(a[0], b[0]);
        if N == 2 {
            let (high, low) = ordered_sum(sum, error + (a[1] + b[1]));
            return Self::of([high, low, low]);
        }
        let (middle, middle_error) = two_sum(a[1], b[1]);
        let (middle, lost) = two_sum(middle, error);
        let (high, middle) = two_sum(sum, middle);
        let (middle, low) = two_sum(middle, (a[2] + b[2]) + (middle_error + lost));
        Self::of([high, middle, low])
    }
}

impl<V: Lanes, const N: usize> Neg for Extended<V, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        let [high, middle, low] = self.parts();
        Self::of([-high, -middle, -low])
    }
}

impl<V: Lanes, const N: usize> Sub for Extended<V, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Lanes, const N: usize> Mul for Extended<V, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.parts(), other.parts());
        if N == 1 {
            return Self::exact(a[0] * b[0]);
        }
        let (product, error) = two_product(a[0], b[0]);
        if N == 2 {
            let (high, low) = ordered_sum(product, error + a[0].mul_add(b[1], a[1] * b[0]));
            return Self::of([high, low, low]);
        }
        let ((first, first_error), (second, second_error)) =
            (two_product(a[0], b[1]), two_product(a[1], b[0]));
        let (cross, cross_error) = two_sum(first, second);
        let (middle, lost) = two_sum(cross, error);
        let low = a[0].mul_add(b[2], a[1].mul_add(b[1], a[2].mul_add(b[0], first_error + second_error)));
        let (high, middle) = ordered_sum(product, middle);
        let (middle, low) = two_sum(middle, low + (cross_error + lost));
        Self::of([high, middle, low])
    }
}

/// A product is off by at most 16u² or 128u³ of |ab|.
pub type ExtendedCx<V, const N: usize> = Cx<Extended<V, N>>;

impl<V: Lanes, const N: usize> ExtendedCx<V, N> {
    #[inline(always)]
    pub fn exact(value: Cx<V>) -> Self {
        Self { re: Extended::exact(value.re), im: Extended::exact(value.im) }
    }

    #[inline(always)]
    pub fn part(self, index: usize) -> Cx<V> {
        Cx::new(self.re.0[index], self.im.0[index])
    }

    #[inline(always)]
    pub fn set_part(&mut self, index: usize, value: Cx<V>) {
        (self.re.0[index], self.im.0[index]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn from_real(re: Extended<V, N>) -> Self {
        Self { re, im: Extended::exact(re.0[0].splat(0.0)) }
    }

    #[inline(always)]
    pub fn imaginary(im: Extended<V, N>) -> Self {
        Self { re: Extended::exact(im.0[0].splat(0.0)), im }
    }

    #[inline(always)]
    pub fn broadcast<const PARTS: usize>(like: V, value: ExtendedCx<f64, PARTS>) -> Self {
        Self { re: Extended::splat(like, value.re), im: Extended::splat(like, value.im) }
    }

    /// The exponential, within twice (1 + 2|x|) times a product's error, for |x| up to 20 with a
    /// real part above -1.
    #[inline(always)]
    pub fn exp(self) -> Self {
        /// After this many halvings |x| is below 0.02, where these terms of the series suffice for
        /// two parts and for three. Their factorials are doubles.
        const HALVINGS: u32 = 10;
        const TERMS: [u32; 2] = [14, 19];
        let like = self.re.0[0];
        like.apart(
            #[inline(always)]
            || {
                let factor = like.splat(1.0 / f64::from(1 << HALVINGS));
                let small = Self { re: self.re.scale(factor), im: self.im.scale(factor) };
                // e^x - 1 keeps its relative accuracy through the squarings.
                let (mut excess, mut factorial) = (Self::exact(Cx::real(like.splat(0.0))), 1.0);
                for k in (1..=TERMS[N - 2]).rev() {
                    excess.re = excess.re + Extended::exact(like.splat(factorial));
                    (excess, factorial) = (excess.times(small), factorial * f64::from(k));
                }
                excess = excess.times_real(Extended::splat(like, Extended::<_, N>::exact(factorial).recip()));
                for _ in 0..HALVINGS {
                    excess =
                        excess.times(Self { re: excess.re + Extended::exact(like.splat(2.0)), ..excess });
                }
                Self { re: excess.re + Extended::exact(like.splat(1.0)), ..excess }
            },
        )
    }

    #[inline(always)]
    pub fn rounded(self) -> Cx<V> {
        Cx::new(self.re.rounded(), self.im.rounded())
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        if N == 1 {
            return Self::exact(self.part(0) * other.part(0));
        }
        self.re.0[0].apart(
            #[inline(always)]
            || Self {
                re: self.re * other.re - self.im * other.im,
                im: self.re * other.im + self.im * other.re,
            },
        )
    }

    #[inline(always)]
    pub fn times_real(self, factor: Extended<V, N>) -> Self {
        self.re.0[0].apart(
            #[inline(always)]
            || Self { re: self.re * factor, im: self.im * factor },
        )
    }
}
