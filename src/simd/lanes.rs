//! Vectors of doubles: one trait over plain `f64`, the CPU's registers, and pairs of either.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The widest vector of any backend, in doubles.
pub const MAX_WIDTH: usize = 8;
/// The most lanes of any type: two such vectors in step.
pub const MAX_LANES: usize = 2 * MAX_WIDTH;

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

    /// Whether `self < bound` in some lane.
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self.if_below(bound, self.splat(1.0), self.splat(0.0)).sum() > 0.0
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
    #[inline]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// One register of an instruction set with fused multiply-add.
#[derive(Clone, Copy)]
pub struct Vector<S: Simd>(S::f64s, S);

impl<S: Simd> Vector<S> {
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
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), self.1.sqrt())
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs(), self.1.abs())
    }
    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.if_below(bound.0, then.0, otherwise.0), self.1.if_below(bound.1, then.1, otherwise.1))
    }
    #[inline(always)]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.apart(body)
    }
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
