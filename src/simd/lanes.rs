//! Vectors of doubles: one trait over plain `f64`, the CPU's registers, and pairs of either.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask};
#[cfg(target_arch = "x86_64")]
use fearless_simd::{SimdInto, f64x8, x86::Avx512};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The widest vector of any backend, in doubles.
pub const MAX_WIDTH: usize = 8;
/// The most lanes of any type: two such vectors in step.
pub const MAX_LANES: usize = 2 * MAX_WIDTH;

/// Shifted right by this, the exponent of a double lies at the units of a number about `LEVEL_BASE`.
const LEVEL_SHIFT: u32 = 12;
const LEVEL_BASE: f64 = (1 << LEVEL_SHIFT) as f64;
const EXPONENT_BIAS: f64 = 1023.0;

/// A vector of doubles. Constructors take `self` only as proof that the CPU supports the type.
pub trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    const WIDTH: usize;
    /// Whether `mul_add` rounds only once.
    const FUSED: bool;

    fn splat(self, value: f64) -> Self;
    /// Reads the first `WIDTH` values.
    fn load(self, values: &[f64]) -> Self;
    /// Writes the first `WIDTH` values.
    fn store(self, values: &mut [f64]);
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// Lane by lane, `if self < bound { then } else { otherwise }`.
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self;

    /// Whether `self < bound` in some lane.
    fn any_below(self, bound: Self) -> bool;
    /// Moves each lane to the next, and `value` into the first.
    fn shift_in(self, value: f64) -> Self;
    /// log₂ of a positive number within 0.09, and -1023 for zero: its bits, read as an integer.
    fn rough_level(self) -> Self;
    /// The inverse of `rough_level`.
    fn rough_power(self) -> Self;

    /// 1/`self` to 14 bits or more.
    #[inline(always)]
    fn rough_recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// 1/`self` to 28 bits or more.
    #[inline(always)]
    fn near_recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// 1/√`self` within two ulps, for a normal number.
    #[inline(always)]
    fn recip_sqrt(self) -> Self {
        self.splat(1.0) / self.sqrt()
    }

    /// Runs `body` with this type's instructions, in a function that the compiler need not inline.
    /// That keeps long operations from being compiled at each use.
    fn apart<R>(self, body: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_below(other, other, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The integer nearest to `self` · `factor`, which is below 2^51.
    #[inline(always)]
    fn times_rounded(self, factor: Self) -> Self {
        /// Doubles about this one are the integers.
        const SHIFTER: f64 = (3u64 << 51) as f64;
        self.mul_add(factor, self.splat(SHIFTER)) - self.splat(SHIFTER)
    }

    /// The lanes, then zeros.
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_LANES] {
        let mut values = [0.0; MAX_LANES];
        self.store(&mut values);
        values
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.to_array()[..Self::WIDTH].iter().sum()
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;
    const FUSED: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        if Self::FUSED { f64::mul_add(self, factor, addend) } else { self * factor + addend }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self < bound
    }
    #[inline(always)]
    fn shift_in(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn rough_level(self) -> Self {
        f64::from_bits(self.to_bits() >> LEVEL_SHIFT | LEVEL_BASE.to_bits()) - (LEVEL_BASE + EXPONENT_BIAS)
    }
    #[inline(always)]
    fn rough_power(self) -> Self {
        f64::from_bits((self + (LEVEL_BASE + EXPONENT_BIAS)).to_bits() << LEVEL_SHIFT)
    }
    #[inline]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// One register of an instruction set with fused multiply-add.
#[derive(Clone, Copy)]
pub struct Vector<S: Simd>(S::f64s, S);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn rough_recip_sqrt(token: Avx512, value: f64x8<Avx512>) -> f64x8<Avx512> {
        std::arch::x86_64::_mm512_rsqrt14_pd(value.into()).simd_into(token)
    }
);

impl<S: Simd> Vector<S> {
    /// AVX-512 divides slowly, and has 14-bit estimates for doubles.
    const HAS_ESTIMATES: bool = S::f64s::LEN == 8;

    #[inline(always)]
    pub fn zero(token: S) -> Self {
        Self(S::f64s::splat(token, 0.0), token)
    }
}

impl<S: Simd> Lanes for Vector<S> {
    const WIDTH: usize = S::f64s::LEN;
    const FUSED: bool = true;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(self.1, value), self.1)
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(S::f64s::from_slice(self.1, &values[..Self::WIDTH]), self.1)
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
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
        Self(self.0.simd_lt(bound.0).select(then.0, otherwise.0), self.1)
    }
    #[inline(always)]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        self.1.vectorize(body)
    }
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self.0.simd_lt(bound.0).any_true()
    }
    #[inline(always)]
    fn shift_in(self, value: f64) -> Self {
        Self(self.0.shift_elements_right::<1>(value), self.1)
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
        if let Some(token) = self.1.level().as_avx512().filter(|_| Self::HAS_ESTIMATES) {
            let rough =
                self.load(rough_recip_sqrt(token, f64x8::from_slice(token, self.0.as_slice())).as_slice());
            // (1 - e)^(-1/2) = 1 + e/2 + 3e²/8 + 5e³/16, and the rest is below 2^-54.
            let excess = (-self * rough).mul_add(rough, self.splat(1.0));
            let series =
                excess.mul_add(self.splat(0.3125), self.splat(0.375)).mul_add(excess, self.splat(0.5));
            return (rough * excess).mul_add(series, rough);
        }
        self.splat(1.0) / self.sqrt()
    }
}

/// Two vectors in step. Their operations interleave, which hides the latency of a recurrence.
#[derive(Clone, Copy)]
pub struct Twice<V>(V, V);

impl<V: Lanes> Twice<V> {
    #[inline(always)]
    pub fn of(half: V) -> Self {
        Self(half, half)
    }
}

macro_rules! on_both_halves {
    ($($method:ident),*) => {$(
        #[inline(always)]
        fn $method(self) -> Self {
            Self(self.0.$method(), self.1.$method())
        }
    )*};
}

impl<V: Lanes> Lanes for Twice<V> {
    const WIDTH: usize = 2 * V::WIDTH;
    const FUSED: bool = V::FUSED;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::of(self.0.splat(value))
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(self.0.load(values), self.0.load(&values[V::WIDTH..]))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store(values);
        self.1.store(&mut values[V::WIDTH..]);
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0), self.1.mul_add(factor.1, addend.1))
    }
    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.if_below(bound.0, then.0, otherwise.0), self.1.if_below(bound.1, then.1, otherwise.1))
    }
    #[inline(always)]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.apart(body)
    }
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self.0.any_below(bound.0) | self.1.any_below(bound.1)
    }
    #[inline(always)]
    fn shift_in(self, value: f64) -> Self {
        Self(self.0.shift_in(value), self.1.shift_in(self.0.to_array()[V::WIDTH - 1]))
    }
    on_both_halves!(sqrt, abs, rough_level, rough_power, rough_recip, near_recip, recip_sqrt);
}

macro_rules! binary_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
        impl<V: Lanes> $operator for Twice<V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}
binary_operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl<V: Lanes> Neg for Twice<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}
