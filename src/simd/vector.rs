//! The CPU's registers.

use super::lanes::{EXPONENT_BIAS, LEVEL_BASE, LEVEL_SHIFT};
use super::{Lanes, Reals, Scalar, Twice};
use fearless_simd::{
    Bytes, Select, Simd, SimdBase, SimdFloat, SimdFloatElement, SimdMask, SimdNarrow, SimdWiden,
};
#[cfg(target_arch = "x86_64")]
use fearless_simd::{SimdInto, f64x8, x86::Avx512};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The one size of register whose selections go through bit masks.
const AVX2_BYTES: usize = 32;

/// One register of an instruction set with fused multiply-add.
#[derive(Clone, Copy)]
pub struct Vector<S: Simd, E: SimdFloatElement = f64>(E::Native<S>, S);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn rough_recip_sqrt(token: Avx512, value: f64x8<Avx512>) -> f64x8<Avx512> {
        std::arch::x86_64::_mm512_rsqrt14_pd(value.into()).simd_into(token)
    }
);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn zero(token: S) -> Self {
        Self(S::f64s::splat(token, 0.0), token)
    }
}

impl<S: Simd, E: SimdFloatElement + Scalar> Vector<S, E> {
    /// Registers of eight lanes or more divide slowly, and have estimates of the reciprocal.
    const HAS_ESTIMATES: bool = Self::WIDTH >= 8;
}

impl<S: Simd, E: SimdFloatElement + Scalar> Reals for Vector<S, E> {
    type Scalar = E;
    const WIDTH: usize = E::Native::<S>::LEN;
    const FUSED: bool = true;

    #[inline(always)]
    fn broadcast(self, value: E) -> Self {
        Self(SimdBase::splat(self.1, value), self.1)
    }
    #[inline(always)]
    fn load(self, values: &[E]) -> Self {
        Self(SimdBase::from_slice(self.1, &values[..Self::WIDTH]), self.1)
    }
    #[inline(always)]
    fn store(self, values: &mut [E]) {
        self.0.store_slice(&mut values[..Self::WIDTH]);
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0), self.1)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), self.1)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs(), self.1)
    }
    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let below = self.0.simd_lt(bound.0);
        if size_of::<Self>() != AVX2_BYTES {
            return Self(below.select(then.0, otherwise.0), self.1);
        }
        // The compiler turns a blend with zero into a second comparison, but folds these to one `and`.
        let mask: S::u8s = SimdBase::from_slice(self.1, below.to_vector().to_bytes().as_slice());
        let bytes = |value: Self| -> S::u8s { SimdBase::from_slice(self.1, value.0.to_bytes().as_slice()) };
        let chosen = mask & bytes(then) | !mask & bytes(otherwise);
        Self(Bytes::from_bytes(SimdBase::from_slice(self.1, chosen.as_slice())), self.1)
    }
    /// The instructions of x86-64 treat NaN as the comparison does.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(other.0.max(self.0), self.1)
    }
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1)
    }
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self.0.simd_lt(bound.0).any_true()
    }
    #[inline(always)]
    fn rough_recip(self) -> Self {
        if Self::HAS_ESTIMATES { Self(self.0.approximate_recip(), self.1) } else { self.splat(1.0) / self }
    }
    #[inline(always)]
    fn near_recip(self) -> Self {
        let rough = self.rough_recip();
        if Self::HAS_ESTIMATES {
            (-self).mul_add(rough, self.splat(1.0)).mul_add(rough, rough)
        } else {
            rough
        }
    }
    #[inline(always)]
    fn recip_sqrt(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = self.1.level().as_avx512().filter(|_| Self::HAS_ESTIMATES && !E::IS_FLOAT) {
            // The conversions only tell the compiler that these are doubles.
            let rough = rough_recip_sqrt(token, f64x8::from_fn(token, |lane| self.0.as_slice()[lane].into()));
            let rough = Self(SimdBase::from_fn(self.1, |lane| E::rounded(rough[lane])), self.1);
            // (1 - e)^(-1/2) = 1 + e/2 + 3e²/8 + 5e³/16, and the rest is below 2^-54.
            let excess = (-self * rough).mul_add(rough, self.splat(1.0));
            let series =
                excess.mul_add(self.splat(0.3125), self.splat(0.375)).mul_add(excess, self.splat(0.5));
            return (rough * excess).mul_add(series, rough);
        }
        self.splat(1.0) / self.sqrt()
    }
}

impl<S: Simd> Lanes for Vector<S> {
    type Floats = Vector<S, f32>;

    #[inline(always)]
    fn narrow(self, high: Self) -> Self::Floats {
        Vector(self.0.narrow(high.0), self.1)
    }
    #[inline(always)]
    fn widen(self, floats: Self::Floats) -> Twice<Self> {
        let (low, high) = floats.0.widen();
        Twice(Self(low, self.1), Self(high, self.1))
    }
    #[inline(always)]
    fn with_first(self, value: f64) -> Self {
        Self(S::mask64s::from_bitmask(self.1, 1).select(self.splat(value).0, self.0), self.1)
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (low, high) = self.0.interleave(other.0);
        [Self(low, self.1), Self(high, self.1)]
    }
    #[inline(always)]
    fn rough_level(self) -> Self {
        let bits = self.0.to_bits() >> LEVEL_SHIFT | self.splat(LEVEL_BASE).0.to_bits();
        Self(S::f64s::from_bits(bits), self.1) - self.splat(LEVEL_BASE + EXPONENT_BIAS)
    }
    #[inline(always)]
    fn rough_power(self) -> Self {
        Self(
            S::f64s::from_bits((self + self.splat(LEVEL_BASE + EXPONENT_BIAS)).0.to_bits() << LEVEL_SHIFT),
            self.1,
        )
    }
    #[inline(always)]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        self.1.vectorize(body)
    }
}

macro_rules! binary_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, E: SimdFloatElement> $operator for Vector<S, E> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
    )*};
}
binary_operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd, E: SimdFloatElement> Neg for Vector<S, E> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}
