//! A long integer times a power of two.

use crate::number::scale_real;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig, Word};

/// ±`magnitude` · 2^`shift`, where the magnitude is odd or zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dyadic {
    pub negative: bool,
    pub magnitude: UBig,
    pub shift: i64,
}

impl Dyadic {
    pub fn new(integer: IBig, shift: i64) -> Self {
        let (sign, magnitude) = integer.into_parts();
        let Some(zeros) = magnitude.trailing_zeros() else { return Self::default() };
        Self { negative: sign == Sign::Negative, magnitude: magnitude >> zeros, shift: shift + zeros as i64 }
    }

    pub fn is_zero(&self) -> bool {
        self.magnitude.is_zero()
    }

    /// The modulus is below 2 to this power.
    pub fn top(&self) -> i64 {
        self.shift + self.magnitude.bit_len() as i64
    }

    /// The signed value of `count` bits, fewer than 64, of which the lowest is worth 2^`position`.
    pub fn bits(&self, position: i64, count: u32) -> i64 {
        let (start, width) = (position - self.shift, i64::from(Word::BITS));
        let words = self.magnitude.as_words();
        let mut bits = 0u128;
        for index in (start / width).max(0)..=((start + i64::from(count) - 1).div_euclid(width)) {
            let (word, offset) =
                (words.get(index as usize).map_or(0, |&word| u128::from(word)), index * width - start);
            bits |= if offset < 0 { word >> -offset } else { word << offset };
        }
        let bits = (bits & ((1 << count) - 1)) as i64;
        if self.negative { -bits } else { bits }
    }

    /// The value in units of 2^`exponent`, rounded.
    pub fn at(&self, exponent: i64) -> f64 {
        const LEADING_BITS: u32 = 63;
        let position = self.top() - i64::from(LEADING_BITS);
        scale_real(self.bits(position, LEADING_BITS) as f64, position - exponent)
    }

    /// The value in units of 2^`bottom`, which is at most `shift`.
    pub fn integer(&self, bottom: i64) -> IBig {
        if self.is_zero() {
            return IBig::ZERO;
        }
        IBig::from_parts(Sign::from(self.negative), &self.magnitude << (self.shift - bottom) as usize)
    }
}

impl From<f64> for Dyadic {
    fn from(value: f64) -> Self {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let bits = value.abs().to_bits() as i64;
        let (biased, fraction) = (bits >> FRACTION_BITS, bits & ((1 << FRACTION_BITS) - 1));
        let mantissa = fraction | i64::from(biased > 0) << FRACTION_BITS;
        Self::new(IBig::from(if value < 0.0 { -mantissa } else { mantissa }), biased.max(1) - 1075)
    }
}
