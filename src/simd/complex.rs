//! One complex number per lane, the real and imaginary parts in separate vectors.

use super::{Lanes, MAX_LANES, Reals, Scalar, Twice};
use num_complex::Complex64;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Cx<V> {
    pub re: V,
    pub im: V,
}

impl<V: Reals> Cx<V> {
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn real(re: V) -> Self {
        Self::new(re, re.splat(0.0))
    }

    #[inline(always)]
    pub fn splat(like: V, value: Complex64) -> Self {
        Self::new(like.splat(value.re), like.splat(value.im))
    }

    #[inline(always)]
    pub fn repeat(like: V, value: Cx<V::Scalar>) -> Self {
        Self::new(like.broadcast(value.re), like.broadcast(value.im))
    }

    #[inline(always)]
    pub fn from_fn(like: V, value_in: impl Fn(usize) -> Complex64) -> Self {
        let (mut re, mut im) = ([Default::default(); MAX_LANES], [Default::default(); MAX_LANES]);
        for lane in 0..V::WIDTH {
            let value = value_in(lane);
            (re[lane], im[lane]) = (Scalar::rounded(value.re), Scalar::rounded(value.im));
        }
        Self::new(like.load(&re), like.load(&im))
    }

    /// The `value` of one item per lane. Lanes beyond the end of `items` repeat its last.
    #[inline(always)]
    pub fn gather_by<T>(like: V, items: &[T], value: impl Fn(&T) -> Complex64) -> Self {
        Self::from_fn(like, |lane| value(&items[lane.min(items.len() - 1)]))
    }

    #[inline(always)]
    pub fn gather(like: V, values: &[Complex64]) -> Self {
        Self::gather_by(like, values, |&value| value)
    }

    /// Writes as many lanes as `values` has room for.
    #[inline(always)]
    pub fn scatter(self, values: &mut [Complex64]) {
        let (re, im) = (self.re.to_array(), self.im.to_array());
        for (lane, value) in values.iter_mut().take(V::WIDTH).enumerate() {
            *value = Complex64::new(re[lane].into(), im[lane].into());
        }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    #[inline(always)]
    pub fn scale_add(self, factor: V, addend: Self) -> Self {
        Self::new(self.re.mul_add(factor, addend.re), self.im.mul_add(factor, addend.im))
    }

    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        let partial = factor.scale_add(self.re, addend);
        Self::new((-self.im).mul_add(factor.im, partial.re), self.im.mul_add(factor.re, partial.im))
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> V {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// `|re| + |im|`: between the modulus and √2 times it, and safe from overflow.
    #[inline(always)]
    pub fn l1_norm(self) -> V {
        self.re.abs() + self.im.abs()
    }

    /// The reciprocal of a value whose square neither overflows nor underflows.
    #[inline(always)]
    pub fn recip(self) -> Self {
        self.conj().scale(self.re.splat(1.0) / self.norm_sqr())
    }

    /// The square root with non-negative real part, in the same range as `recip`.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let (zero, half) = (self.re.splat(0.0), self.re.splat(0.5));
        let major = ((self.norm_sqr().sqrt() + self.re.abs()) * half).sqrt();
        let minor = self.im * half / major.max(zero.tiny());
        let rotated = Self::new(minor.abs(), self.im.if_below(zero, -major, major));
        Self::if_below(self.re, zero, rotated, Self::new(major, minor))
    }

    /// Lane by lane, `if value < bound { then } else { otherwise }`.
    #[inline(always)]
    pub fn if_below(value: V, bound: V, then: Self, otherwise: Self) -> Self {
        Self::new(value.if_below(bound, then.re, otherwise.re), value.if_below(bound, then.im, otherwise.im))
    }
}

impl<V: Lanes> Cx<Twice<V>> {
    #[inline(always)]
    pub fn to_floats(self) -> Cx<V::Floats> {
        Cx::new(self.re.to_floats(), self.im.to_floats())
    }

    #[inline(always)]
    pub fn from_floats(like: V, value: Cx<V::Floats>) -> Self {
        Self::new(like.widen(value.re), like.widen(value.im))
    }
}

impl<V: Reals> Add for Cx<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<V: Reals> Sub for Cx<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<V: Reals> Neg for Cx<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl<V: Reals> Mul for Cx<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            (-self.im).mul_add(other.im, self.re * other.re),
            self.im.mul_add(other.re, self.re * other.im),
        )
    }
}

impl From<Complex64> for Cx<f64> {
    #[inline(always)]
    fn from(value: Complex64) -> Self {
        Self::new(value.re, value.im)
    }
}

impl From<Cx<f64>> for Complex64 {
    #[inline(always)]
    fn from(value: Cx<f64>) -> Self {
        Self::new(value.re, value.im)
    }
}
