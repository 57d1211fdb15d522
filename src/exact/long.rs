//! Complex numbers of any length. Sums and products are exact, and digits are dropped only on request.

use super::Dyadic;
use crate::number::{Wide, scale_real};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use num_complex::Complex64;

/// (`re` + i·`im`) · 2^`exponent`.
#[derive(Clone, Debug, Default)]
pub struct Long {
    pub re: IBig,
    pub im: IBig,
    pub exponent: i64,
}

impl Long {
    pub fn from_parts([re, im]: &[Dyadic; 2]) -> Self {
        let shifts = [re, im].into_iter().filter(|part| !part.is_zero()).map(|part| part.shift);
        let exponent = shifts.min().unwrap_or(0);
        Self { re: re.integer(exponent), im: im.integer(exponent), exponent }
    }

    pub fn into_parts(self) -> [Dyadic; 2] {
        [self.re, self.im].map(|part| Dyadic::new(part, self.exponent))
    }

    /// A finite `value` · 2^`exponent`.
    pub fn new(value: Complex64, exponent: i64) -> Self {
        Self::from_parts(&[value.re, value.im].map(Dyadic::from)).scaled(exponent)
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The length of the longer part.
    pub fn bits(&self) -> usize {
        self.re.bit_len().max(self.im.bit_len())
    }

    /// Each part is below 2 to this power, and one is at least half of that.
    pub fn top(&self) -> i64 {
        self.exponent + self.bits() as i64
    }

    /// log₂ of the modulus, within a rounding error.
    pub fn level(&self) -> f64 {
        self.rounded(self.top()).level()
    }

    /// The parts as doubles in units of 2^`unit`, each rounded to nearest.
    pub fn rounded(&self, unit: i64) -> Wide {
        /// These fit an `i64`, and round as the whole does if the last one notes whether any were dropped.
        const KEPT_BITS: usize = 62;
        let round = |part: &IBig| {
            let dropped = part.bit_len().saturating_sub(KEPT_BITS);
            let inexact = part.trailing_zeros().is_some_and(|zeros| zeros < dropped);
            let leading = i64::try_from(part >> dropped).expect("62 bits fit") | i64::from(inexact);
            scale_real(leading as f64, self.exponent + dropped as i64 - unit)
        };
        Wide { mantissa: Complex64::new(round(&self.re), round(&self.im)), exponent: unit }
    }

    pub fn real_part(&self) -> Self {
        Self { re: self.re.clone(), im: IBig::ZERO, exponent: self.exponent }
    }

    /// As a real number.
    pub fn imaginary_part(&self) -> Self {
        Self { re: self.im.clone(), im: IBig::ZERO, exponent: self.exponent }
    }

    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im, exponent: self.exponent }
    }

    /// Times 2^`exponent`.
    pub fn scaled(self, exponent: i64) -> Self {
        Self { exponent: self.exponent + exponent, ..self }
    }

    /// Without the bits below 2^`exponent`. That moves it by less than √2 · 2^`exponent`.
    #[inline]
    pub fn cut(mut self, exponent: i64) -> Self {
        if let Ok(dropped @ 1..) = usize::try_from(exponent - self.exponent) {
            self = Self { re: self.re >> dropped, im: self.im >> dropped, exponent };
        }
        self
    }

    /// Cut to this many bits. That changes it by less than 2^(1.5 - `bits`) of its modulus.
    pub fn shortened(self, bits: i64) -> Self {
        let exponent = self.top() - bits;
        self.cut(exponent)
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (low, high) = if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        if low.is_zero() || high.is_zero() {
            return if low.is_zero() { high } else { low };
        }
        let high = high.extended(low.exponent);
        Self { re: low.re + high.re, im: low.im + high.im, exponent: low.exponent }
    }

    /// Adds `first` · `second`, whose bits below 2^`exponent` may be dropped.
    #[inline]
    pub fn add_product(&mut self, first: &Self, second: &Self, exponent: i64) {
        // A real factor and one exponent are the usual case, which takes half the time in place.
        if first.im.is_zero() && first.exponent + second.exponent == self.exponent {
            self.re += &first.re * &second.re;
            self.im += &first.re * &second.im;
        } else {
            *self = first.times(second).cut(exponent).plus(std::mem::take(self));
        }
    }

    /// The same number, with zero bits down to 2^`exponent` if it stops above that.
    #[inline]
    pub fn extended(mut self, exponent: i64) -> Self {
        if let Ok(added @ 1..) = usize::try_from(self.exponent - exponent) {
            self = Self { re: self.re << added, im: self.im << added, exponent };
        }
        self
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(Self { re: -other.re, im: -other.im, exponent: other.exponent })
    }

    pub fn level_of_distance(&self, other: &Self) -> f64 {
        self.clone().minus(other.clone()).level()
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        let ([a, b], [c, d]) = ([&self.re, &self.im], [&other.re, &other.im]);
        let (re, im) = if b.is_zero() { (a * c, a * d) } else { (a * c - b * d, a * d + b * c) };
        Self { re, im, exponent: self.exponent + other.exponent }
    }

    /// The quotient by `other`, which is not zero, within 3 · 2^`exponent`.
    pub fn over(&self, other: &Self, exponent: i64) -> Self {
        let square = other.times(&other.conj());
        let unit = exponent + square.exponent;
        let product = self.times(&other.conj()).cut(unit);
        let divide = |part: IBig| (part << (product.exponent - unit) as usize) / &square.re;
        Self { re: divide(product.re), im: divide(product.im), exponent }
    }
}

impl From<f64> for Long {
    fn from(value: f64) -> Self {
        Self::new(value.into(), 0)
    }
}
