//! Vectors of any width on scalar arithmetic, so that every CPU can test every width.
//!
//! No operation is inlined. The kernels then compile in a fraction of the time, and still run fast
//! enough for tests.

use super::{Lanes, Reals, Scalar, Twice};
use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Emulated<T, const WIDTH: usize>(pub [T; WIDTH]);

/// Runs a kernel on such vectors. The compiler keeps a kernel in the module of its caller, so these
/// are compiled on another core than the scalar ones.
#[inline(never)]
pub fn emulate<R>(body: impl FnOnce() -> R) -> R {
    body()
}

macro_rules! lane_by_lane {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(never)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(from_fn(|lane| self.0[lane].$method($($argument.0[lane]),*)))
        }
    )*};
}

impl<T: Scalar, const WIDTH: usize> Reals for Emulated<T, WIDTH> {
    type Scalar = T;
    const WIDTH: usize = WIDTH;
    const FUSED: bool = T::FUSED;

    lane_by_lane!(mul_add(factor, addend), sqrt(), abs(), if_below(bound, then, otherwise));

    fn broadcast(self, value: T) -> Self {
        Self([value; WIDTH])
    }
    fn load(self, values: &[T]) -> Self {
        Self(*values.first_chunk().unwrap())
    }
    fn store(self, values: &mut [T]) {
        values[..WIDTH].copy_from_slice(&self.0);
    }
    fn any_below(self, bound: Self) -> bool {
        (0..WIDTH).any(|lane| self.0[lane].any_below(bound.0[lane]))
    }
    /// With eight lanes or more, as rough as those of x86-64.
    #[inline(never)]
    fn rough_recip(self) -> Self {
        let bits = if T::IS_FLOAT { 12 } else { 14 };
        let dropped = if WIDTH >= 8 { (1 << (52 - bits)) - 1 } else { 0 };
        Self(self.0.map(|value| T::rounded(f64::from_bits(value.into().recip().to_bits() & !dropped))))
    }
}

macro_rules! doubles {
    ($($width:literal),*) => {$(
        impl Lanes for Emulated<f64, $width> {
            type Floats = Emulated<f32, { 2 * $width }>;

            lane_by_lane!(rough_level(), rough_power());

            #[inline(never)]
            fn narrow(self, high: Self) -> Self::Floats {
                Emulated(from_fn(|lane| [self, high][lane / $width].0[lane % $width] as f32))
            }
            #[inline(never)]
            fn widen(self, floats: Self::Floats) -> Twice<Self> {
                let half = |first: usize| Self(from_fn(|lane| floats.0[first + lane].into()));
                Twice(half(0), half($width))
            }
            fn with_first(mut self, value: f64) -> Self {
                self.0[0] = value;
                self
            }
            #[inline(never)]
            fn interleave(self, other: Self) -> [Self; 2] {
                [0, $width / 2].map(|first| Self(from_fn(|lane| [self, other][lane % 2].0[first + lane / 2])))
            }
            fn in_line<R>(self, body: impl FnOnce() -> R) -> R {
                emulate(body)
            }
            fn apart<R>(self, body: impl FnOnce() -> R) -> R {
                emulate(body)
            }
        }
    )*};
}
doubles!(4, 8);

macro_rules! operators {
    ($($operator:ident $method:ident($($argument:ident)?)),*) => {$(
        impl<T: Scalar, const WIDTH: usize> $operator for Emulated<T, WIDTH> {
            type Output = Self;
            lane_by_lane!($method($($argument)?));
        }
    )*};
}
operators!(Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());
