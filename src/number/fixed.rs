//! Numbers below 8 in one, two or three doubles, with an absolute error. Sums need no error terms, which
//! makes an FFT several times cheaper than in floating sums of doubles.
//!
//! ```text
//!   limb 0                  limb 1                  last limb
//!   a multiple of 2^-48  +  a multiple of 2^-96  +  any small double
//! ```
//!
//! With one limb the number is a plain double, so each kernel serves every precision.
//!
//! A limb is *carried* if it is within 0.57 units of the limb before it. Sums are exact but for the last limb while
//! limb 0 stays below 32, and limb 1 below 32 such units. The terms that a product rounds into a limb must add up
//! to less than 8 of them.

use super::extended::excess;
use crate::simd::{Cx, Lanes, SHIFTER};
use std::ops::{Add, Mul, Neg, Sub};

const LIMB_BITS: u32 = 48;
const UNIT: f64 = 1.0 / (1u64 << LIMB_BITS) as f64;
/// The unit of each limb.
const UNITS: [f64; 4] = [UNIT, UNIT * UNIT, UNIT * UNIT * UNIT, UNIT * UNIT * UNIT * UNIT];

/// A constant, in units of each limb. All digits but the first are within half the base.
#[derive(Clone, Copy)]
pub struct Digits(pub [i64; 4]);

impl Digits {
    pub const ONE: Self = Self([1 << LIMB_BITS, 0, 0, 0]);

    pub const fn over(mut self, divisor: u32) -> Self {
        let (divisor, mut rest, mut place) = (divisor as i128, 0, 0);
        while place < self.0.len() {
            rest = (rest << LIMB_BITS) + self.0[place] as i128;
            let digit = (rest + divisor / 2).div_euclid(divisor);
            (self.0[place], rest, place) = (digit as i64, rest - digit * divisor, place + 1);
        }
        self
    }

    pub const fn limbs<const N: usize>(self) -> [f64; N] {
        let (mut limbs, mut place) = ([0.0; N], 0);
        while place < N {
            (limbs[place], place) = (self.0[place] as f64 * UNITS[place], place + 1);
        }
        limbs[N - 1] += self.0[N] as f64 * UNITS[N];
        limbs
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fixed<V, const N: usize>(pub [V; N]);

impl<const N: usize> Fixed<f64, N> {
    /// The most that one rounding changes a last limb of one unit: 2^-53, 2^-101 or 2^-149. A product has
    /// up to six roundings for each real term, of a limb of a few units.
    pub const ROUNDING: f64 = super::ROUNDOFF * (UNITS[N - 1] / UNIT);
}

impl<V: Lanes, const N: usize> Fixed<V, N> {
    /// The compiler drops a sum with -0, but not one with 0.
    #[inline(always)]
    pub fn zero(like: V) -> Self {
        Self([like.splat(-0.0); N])
    }

    #[inline(always)]
    pub fn splat(like: V, limbs: [f64; N]) -> Self {
        let mut value = Self::zero(like);
        for (limb, part) in value.0.iter_mut().zip(limbs) {
            *limb = like.splat(part);
        }
        value
    }

    /// `value` is a multiple of the first unit.
    #[inline(always)]
    pub fn short(value: V) -> Self {
        let mut number = Self::zero(value);
        number.0[0] = value;
        number
    }

    #[inline(always)]
    pub fn exact(value: V) -> Self {
        Self::short(value).carried()
    }

    /// The nearest number that `short` takes.
    #[inline(always)]
    pub fn shorten(value: V) -> V {
        Self::exact(value).0[0]
    }

    #[inline(always)]
    pub fn rounded(self) -> V {
        let mut sum = self.0[0];
        for place in 1..N {
            sum = sum + self.0[place];
        }
        sum
    }

    /// Doubles about this one are the multiples of the unit at `place`.
    #[inline(always)]
    fn shifter(self, place: usize) -> V {
        self.0[0].splat(SHIFTER * UNITS[place])
    }

    /// Multiplies by a power of two from 1/32 up, and carries.
    #[inline(always)]
    pub fn scaled(mut self, factor: V) -> Self {
        self.0[0].in_line(
            #[inline(always)]
            move || {
                let (mut rest, mut weight) = (self.0[0], factor);
                for place in 0..N - 1 {
                    let (next, shifter) = (self.0[place + 1], self.shifter(place));
                    let whole = if place == 0 {
                        (rest + next).mul_add(factor, shifter)
                    } else {
                        next.mul_add(factor, rest) + shifter
                    };
                    self.0[place] = whole - shifter;
                    (rest, weight) =
                        (next.mul_add(factor, rest.mul_add(weight, -self.0[place])), factor.splat(1.0));
                }
                self.0[N - 1] = rest * weight;
                self
            },
        )
    }

    #[inline(always)]
    pub fn carried(self) -> Self {
        self.scaled(self.0[0].splat(1.0))
    }

    /// Multiplies by 0, 1 or -1.
    #[inline(always)]
    pub fn signed(mut self, sign: V) -> Self {
        for limb in &mut self.0 {
            *limb = *limb * sign;
        }
        self
    }

    /// `self` plus the products of `pairs`, the second of each being carried.
    #[inline(always)]
    pub fn plus_products<const TERMS: usize>(mut self, pairs: [(Self, Self); TERMS]) -> Self {
        self.0[0].in_line(
            #[inline(always)]
            move || {
                for place in 0..N - 1 {
                    let mut total = self.shifter(place);
                    for (a, b) in &pairs {
                        for i in 0..place + 1 {
                            let (a, b, before) = (a.0[i], b.0[place - i], total);
                            total = a.mul_add(b, before);
                            self.0[place + 1] = self.0[place + 1] + excess(a, b, total - before);
                        }
                    }
                    self.0[place] = self.0[place] + (total - self.shifter(place));
                }
                for (a, b) in &pairs {
                    for i in 0..N {
                        let tail = if i == 0 { b.0[N - 1] } else { b.0[N - 1 - i] + b.0[N - i] };
                        self.0[N - 1] = a.0[i].mul_add(tail, self.0[N - 1]);
                    }
                }
                self
            },
        )
    }
}

impl<V: Lanes, const N: usize> Add for Fixed<V, N> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        for place in 0..N {
            self.0[place] = self.0[place] + other.0[place];
        }
        self
    }
}

impl<V: Lanes, const N: usize> Neg for Fixed<V, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(mut self) -> Self {
        for limb in &mut self.0 {
            *limb = -*limb;
        }
        self
    }
}

impl<V: Lanes, const N: usize> Sub for Fixed<V, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// Takes and gives carried numbers.
impl<V: Lanes, const N: usize> Mul for Fixed<V, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::zero(self.0[0]).plus_products([(self, other)]).carried()
    }
}

pub type FixedCx<V, const N: usize> = Cx<Fixed<V, N>>;

impl<V: Lanes, const N: usize> FixedCx<V, N> {
    #[inline(always)]
    pub fn zero(like: V) -> Self {
        Self { re: Fixed::zero(like), im: Fixed::zero(like) }
    }

    #[inline(always)]
    pub fn exact(value: Cx<V>) -> Self {
        Self { re: Fixed::exact(value.re), im: Fixed::exact(value.im) }
    }

    #[inline(always)]
    pub fn set_limb(&mut self, place: usize, value: Cx<V>) {
        (self.re.0[place], self.im.0[place]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn rounded(self) -> Cx<V> {
        Cx::new(self.re.rounded(), self.im.rounded())
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { re: self.re.scaled(factor), im: self.im.scaled(factor) }
    }

    #[inline(always)]
    pub fn carried(self) -> Self {
        Self { re: self.re.carried(), im: self.im.carried() }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    /// `self`·`factor` + `addend`. The factor is carried, and the result is not.
    #[inline(always)]
    pub fn times_plus(self, factor: Self, addend: Self) -> Self {
        Self {
            re: addend.re.plus_products([(self.re, factor.re), (-self.im, factor.im)]),
            im: addend.im.plus_products([(self.re, factor.im), (self.im, factor.re)]),
        }
    }

    #[inline(always)]
    pub fn times_real(self, factor: Fixed<V, N>) -> Self {
        let zero = Fixed::zero(factor.0[0]);
        Self { re: zero.plus_products([(self.re, factor)]), im: zero.plus_products([(self.im, factor)]) }
    }

    /// Takes and gives carried numbers. For use outside inner loops, as it is compiled only once.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let like = self.re.0[0];
        if N == 1 {
            return self.times_plus(other, Self::zero(like));
        }
        like.apart(
            #[inline(always)]
            || self.times_plus(other, Self::zero(like)).carried(),
        )
    }
}
