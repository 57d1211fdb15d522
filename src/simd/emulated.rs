//! Vectors of any width on scalar arithmetic, so that every CPU can test every width.
//!
//! No operation is inlined. The kernels then compile in a fraction of the time, and still run fast
//! enough for tests.

use super::Lanes;
use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Emulated<const WIDTH: usize>(pub [f64; WIDTH]);

macro_rules! lane_by_lane {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(never)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(from_fn(|lane| Lanes::$method(self.0[lane] $(, $argument.0[lane])*)))
        }
    )*};
}

impl<const WIDTH: usize> Lanes for Emulated<WIDTH> {
    const WIDTH: usize = WIDTH;
    const FUSED: bool = f64::FUSED;

    lane_by_lane!(
        mul_add(factor, addend),
        sqrt(),
        abs(),
        if_below(bound, then, otherwise),
        rough_level(),
        rough_power()
    );

    fn splat(self, value: f64) -> Self {
        Self([value; WIDTH])
    }
    fn load(self, values: &[f64]) -> Self {
        Self(*values.first_chunk().unwrap())
    }
    fn store(self, values: &mut [f64]) {
        values[..WIDTH].copy_from_slice(&self.0);
    }
    fn any_below(self, bound: Self) -> bool {
        (0..WIDTH).any(|lane| self.0[lane] < bound.0[lane])
    }
    fn shift_in(self, value: f64) -> Self {
        Self(from_fn(|lane| lane.checked_sub(1).map_or(value, |before| self.0[before])))
    }
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        super::out_of_line(body)
    }
    /// With eight lanes, as rough as that of AVX-512.
    #[inline(never)]
    fn rough_recip(self) -> Self {
        let dropped = if WIDTH == 8 { (1 << 38) - 1 } else { 0 };
        Self(self.0.map(|value| f64::from_bits(value.recip().to_bits() & !dropped)))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident($($argument:ident)?)),*) => {$(
        impl<const WIDTH: usize> $operator for Emulated<WIDTH> {
            type Output = Self;
            #[inline(never)]
            fn $method(self $(, $argument: Self)?) -> Self {
                Self(from_fn(|lane| self.0[lane].$method($($argument.0[lane])?)))
            }
        }
    )*};
}
operators!(Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());
