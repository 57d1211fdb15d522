//! What kernels are written over: traits for vectors, and plain numbers as vectors of one lane.

use super::Twice;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The widest vector of any backend, in doubles.
pub const MAX_WIDTH: usize = 8;
/// The most lanes of any type: two such vectors in step, or one of floats.
pub const MAX_LANES: usize = 2 * MAX_WIDTH;

/// Shifted right by this, the exponent of a double lies at the units of a number about `LEVEL_BASE`.
pub(super) const LEVEL_SHIFT: u32 = 12;
pub(super) const LEVEL_BASE: f64 = (1 << LEVEL_SHIFT) as f64;
pub(super) const EXPONENT_BIAS: f64 = 1023.0;

/// Doubles within 2^51 of this one are the integers, and their last bits are those of the difference.
pub const SHIFTER: f64 = (3u64 << 51) as f64;

/// A double or a float.
pub trait Scalar: Reals<Scalar = Self> + Default + Into<f64> {
    const IS_FLOAT: bool;

    fn rounded(value: f64) -> Self;
}

/// A vector of either precision. Constructors take `self` only as proof that the CPU supports the type.
pub trait Reals:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Scalar: Scalar;
    const WIDTH: usize;
    /// Whether `mul_add` rounds only once.
    const FUSED: bool;

    fn broadcast(self, value: Self::Scalar) -> Self;
    /// Reads the first `WIDTH` values.
    fn load(self, values: &[Self::Scalar]) -> Self;
    /// Writes the first `WIDTH` values.
    fn store(self, values: &mut [Self::Scalar]);
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// Lane by lane, `if self < bound { then } else { otherwise }`.
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// Whether `self < bound` in some lane.
    fn any_below(self, bound: Self) -> bool;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.broadcast(Scalar::rounded(value))
    }

    /// A threshold that has one value for doubles and another for floats.
    #[inline(always)]
    fn by_precision(self, [double, float]: [f64; 2]) -> Self {
        self.splat(if Self::Scalar::IS_FLOAT { float } else { double })
    }

    /// The least normal number.
    #[inline(always)]
    fn tiny(self) -> Self {
        self.by_precision([f64::MIN_POSITIVE, f32::MIN_POSITIVE.into()])
    }

    /// 1/`self` to 14 bits or more, or 11 for floats.
    #[inline(always)]
    fn rough_recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// 1/`self` to twice as many.
    #[inline(always)]
    fn near_recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// 1/√`self` within two ulps, for a normal number.
    #[inline(always)]
    fn recip_sqrt(self) -> Self {
        self.splat(1.0) / self.sqrt()
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_below(other, other, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The lanes, then zeros.
    #[inline(always)]
    fn to_array(self) -> [Self::Scalar; MAX_LANES] {
        let mut values = [Default::default(); MAX_LANES];
        self.store(&mut values);
        values
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.to_array()[..Self::WIDTH].iter().map(|&value| value.into()).sum()
    }
}

/// A vector of doubles.
pub trait Lanes: Reals<Scalar = f64> {
    /// The same register as floats, with twice the lanes.
    type Floats: Reals<Scalar = f32>;

    /// The lanes of `self`, then those of `high`.
    fn narrow(self, high: Self) -> Self::Floats;
    fn widen(self, floats: Self::Floats) -> Twice<Self>;
    /// Replaces the first lane.
    fn with_first(self, value: f64) -> Self;
    /// The lanes of `self` and `other` in turns.
    fn interleave(self, other: Self) -> [Self; 2];
    /// log₂ of a positive number within 0.09, and -1023 for zero: its bits, read as an integer.
    fn rough_level(self) -> Self;
    /// The inverse of `rough_level`. It is exact at whole numbers, and else too large.
    fn rough_power(self) -> Self;

    /// Runs `body` with this type's instructions, in a function that the compiler need not inline.
    /// That keeps long operations from being compiled at each use.
    fn apart<R>(self, body: impl FnOnce() -> R) -> R;

    /// Runs `body` in line, but for the emulations, which would take too long to compile.
    #[inline(always)]
    fn in_line<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    /// The integer nearest to `self` · `factor`, which is below 2^51.
    #[inline(always)]
    fn times_rounded(self, factor: Self) -> Self {
        self.mul_add(factor, self.splat(SHIFTER)) - self.splat(SHIFTER)
    }

    /// Transposes the square of the first `WIDTH` rows.
    #[inline(always)]
    fn transpose(mut rows: [Self; MAX_WIDTH]) -> [Self; MAX_WIDTH] {
        for _ in 0..Self::WIDTH.ilog2() {
            let before = rows;
            for row in 0..Self::WIDTH / 2 {
                [rows[2 * row], rows[2 * row + 1]] = before[row].interleave(before[row + Self::WIDTH / 2]);
            }
        }
        rows
    }

    /// 0, 1, 2 and so on.
    #[inline(always)]
    fn lane_numbers(self) -> Self {
        self.load(&std::array::from_fn::<_, MAX_LANES, _>(|lane| lane as f64))
    }
}

macro_rules! one_lane {
    ($($scalar:ty),*) => {$(
        impl Scalar for $scalar {
            const IS_FLOAT: bool = size_of::<Self>() < size_of::<f64>();

            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as _
            }
        }

        impl Reals for $scalar {
            type Scalar = Self;
            const WIDTH: usize = 1;
            const FUSED: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

            #[inline(always)]
            fn broadcast(self, value: Self) -> Self {
                value
            }
            #[inline(always)]
            fn load(self, values: &[Self]) -> Self {
                values[0]
            }
            #[inline(always)]
            fn store(self, values: &mut [Self]) {
                values[0] = self;
            }
            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                if Self::FUSED { <$scalar>::mul_add(self, factor, addend) } else { self * factor + addend }
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                <$scalar>::sqrt(self)
            }
            #[inline(always)]
            fn abs(self) -> Self {
                <$scalar>::abs(self)
            }
            #[inline(always)]
            fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
                if self < bound { then } else { otherwise }
            }
            #[inline(always)]
            fn any_below(self, bound: Self) -> bool {
                self < bound
            }
        }
    )*};
}
one_lane!(f32, f64);

impl Lanes for f64 {
    type Floats = Twice<f32>;

    #[inline(always)]
    fn narrow(self, high: Self) -> Self::Floats {
        Twice(self as f32, high as f32)
    }
    #[inline(always)]
    fn widen(self, Twice(low, high): Self::Floats) -> Twice<Self> {
        Twice(low.into(), high.into())
    }
    #[inline(always)]
    fn with_first(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self, other]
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
