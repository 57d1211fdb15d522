//! Two vectors in step. Their operations interleave, which hides the latency of a recurrence.

use super::{Lanes, Reals};
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Twice<V>(pub(super) V, pub(super) V);

impl<V: Reals> Twice<V> {
    #[inline(always)]
    pub fn of(half: V) -> Self {
        Self(half, half)
    }
}

impl<V: Lanes> Twice<V> {
    /// The same lanes in one vector.
    #[inline(always)]
    pub fn to_floats(self) -> V::Floats {
        self.0.narrow(self.1)
    }
}

macro_rules! on_both_halves {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*), self.1.$method($($argument.1),*))
        }
    )*};
}

impl<V: Reals> Reals for Twice<V> {
    type Scalar = V::Scalar;
    const WIDTH: usize = 2 * V::WIDTH;
    const FUSED: bool = V::FUSED;

    #[inline(always)]
    fn broadcast(self, value: V::Scalar) -> Self {
        Self::of(self.0.broadcast(value))
    }
    #[inline(always)]
    fn load(self, values: &[V::Scalar]) -> Self {
        Self(self.0.load(values), self.0.load(&values[V::WIDTH..]))
    }
    #[inline(always)]
    fn store(self, values: &mut [V::Scalar]) {
        self.0.store(values);
        self.1.store(&mut values[V::WIDTH..]);
    }
    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self.0.any_below(bound.0) | self.1.any_below(bound.1)
    }
    on_both_halves!(mul_add(factor, addend), if_below(bound, then, otherwise), sqrt(), abs());
    on_both_halves!(max(other), min(other), rough_recip(), near_recip(), recip_sqrt());
}

impl<V: Lanes> Lanes for Twice<V> {
    type Floats = Twice<V::Floats>;

    #[inline(always)]
    fn narrow(self, high: Self) -> Self::Floats {
        Twice(self.to_floats(), high.to_floats())
    }
    #[inline(always)]
    fn widen(self, Twice(low, high): Self::Floats) -> Twice<Self> {
        Twice(self.0.widen(low), self.0.widen(high))
    }
    #[inline(always)]
    fn with_first(self, value: f64) -> Self {
        Self(self.0.with_first(value), self.1)
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let ([first, second], [third, fourth]) = (self.0.interleave(other.0), self.1.interleave(other.1));
        [Self(first, second), Self(third, fourth)]
    }
    #[inline(always)]
    fn apart<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.apart(body)
    }
    on_both_halves!(rough_level(), rough_power());
}

macro_rules! operators {
    ($($operator:ident $method:ident($($argument:ident)?)),*) => {$(
        impl<V: Reals> $operator for Twice<V> {
            type Output = Self;
            on_both_halves!($method($($argument)?));
        }
    )*};
}
operators!(Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());
