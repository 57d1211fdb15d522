//! The parts of a long root in decimal digits.

use crate::error::Result;
use crate::exact::{Long, room_for};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{Sign, UBig};
use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::fmt;

/// ±d.ddd · 10^`exponent`, without trailing zeros. Zero has no digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    pub negative: bool,
    exponent: i64,
    digits: String,
}

impl Decimal {
    /// The real part of `value`, rounded to `digits` digits, or to the last that is above the level `error`.
    /// It keeps at least one.
    pub fn new(value: &Long, digits: usize, error: f64) -> Result<Self> {
        if value.re.is_zero() {
            return Ok(Self::default());
        }
        // The margin covers the rounding of the level, so that this is the true exponent or one less.
        let mut exponent = (value.level() * LOG10_2 - 1e-4).floor() as i64;
        loop {
            let place = (exponent + 1 - digits as i64).max((error * LOG10_2).ceil() as i64 + 1).min(exponent);
            let mut text = in_units_of_ten(value, place)?.to_string();
            let length = text.len();
            text.truncate(text.trim_end_matches('0').len());
            if text.len() <= digits {
                let negative = value.re.sign() == Sign::Negative;
                return Ok(Self { negative, exponent: place + length as i64 - 1, digits: text });
            }
            exponent += 1;
        }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn by_size(&self, other: &Self) -> Ordering {
        (!self.is_zero(), self.exponent, &self.digits).cmp(&(!other.is_zero(), other.exponent, &other.digits))
    }

    pub fn by_value(&self, other: &Self) -> Ordering {
        let by_size = if self.negative { other.by_size(self) } else { self.by_size(other) };
        other.negative.cmp(&self.negative).then(by_size)
    }
}

/// The modulus of the real part of `value` over 10^`place`, rounded to an integer.
fn in_units_of_ten(value: &Long, place: i64) -> Result<UBig> {
    // Twice the quotient is found first, so that its last bit rounds the rest.
    let (fives, twos) = (place.unsigned_abs() as usize, value.exponent - place + 1);
    room_for(value.bits() + 3 * fives + twos.unsigned_abs() as usize)?;
    let (modulus, power) = ((&value.re).unsigned_abs(), UBig::from(5u8).pow(fives));
    let shifted = |number: UBig| if twos < 0 { number >> -twos as usize } else { number << twos as usize };
    let twice = if place < 0 { shifted(modulus * power) } else { shifted(modulus) / power };
    Ok((twice + 1u8) >> 1)
}

/// As `-1.25e-7`, `3` or `0`.
impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.digits.split_at_checked(1) else { return formatter.write_str("0") };
        let (sign, point) = (if self.negative { "-" } else { "" }, if rest.is_empty() { "" } else { "." });
        write!(formatter, "{sign}{first}{point}{rest}")?;
        if self.exponent == 0 { Ok(()) } else { write!(formatter, "e{}", self.exponent) }
    }
}
