//! The value of a polynomial at a long point, to any accuracy.
//!
//! The terms are taken in blocks of m, about √n (Paterson and Stockmeyer, 1973):
//!
//! ```text
//!   p(z) = Σₖ (zᵐ)ᵏ · Σⱼ aₖₘ₊ⱼ zʲ
//! ```
//!
//! So only 2√n products have two long factors. In the others one is a coefficient, which is mostly short.

use crate::error::{Error, Result};
use crate::exact::{Long, Polynomial, room_for_many};
use crate::polygon::Polygon;
use crate::runtime::Counts;
use crate::runtime::memory::Buffer;

/// Each term is rounded in its power, its coefficient and its product, and each block twice more. That is
/// under 16 units in the last place of p̃ for each term; one more level covers the rounding of levels.
const ROUNDING_LEVELS: f64 = 5.0;

/// The limit on the precision, and the work done under it. Work that would exceed the limit fails with
/// `Error::NotConverged`.
#[derive(Clone, Copy)]
pub struct Effort {
    pub max_bits: u64,
    pub counts: Counts,
}

impl Effort {
    pub fn new(max_bits: u64) -> Self {
        Self { max_bits, counts: Counts::default() }
    }
}

/// Turns the failure at the limit on the precision into `None`.
pub fn within_limit<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::NotConverged) => Ok(None),
        _ => result.map(Some),
    }
}

/// A polynomial whose leading coefficient is not zero.
pub struct Series {
    terms: Vec<Long>,
    polygon: Polygon,
}

impl Series {
    pub fn new(p: &Polynomial) -> Result<Self> {
        Self::of(p.to_long(0)?)
    }

    fn of(mut terms: Vec<Long>) -> Result<Self> {
        align(&mut terms);
        let mut polygon = Polygon::default();
        polygon.build_from(terms.iter().map(Long::level))?;
        Ok(Self { terms, polygon })
    }

    pub fn degree(&self) -> usize {
        self.terms.len() - 1
    }

    /// The derivative over `order`. From p⁽ᵏ⁻¹⁾/(k - 1)! and the order k, that gives p⁽ᵏ⁾/k! exactly.
    pub fn derivative(&self, order: usize) -> Result<Self> {
        room_for_many(self.terms.len(), self.terms.iter().map(Long::bits).max().unwrap_or(0) + 32)?;
        let mut terms = Vec::new();
        terms.assign(self.terms.iter().enumerate().skip(1).map(|(power, term)| Long {
            re: &term.re * power / order,
            im: &term.im * power / order,
            exponent: term.exponent,
        }))?;
        Self::of(terms)
    }

    /// A level above p̃ = Σ|aₖ||z|ᵏ, for a z at this `level`.
    fn size(&self, level: f64) -> f64 {
        self.polygon.largest_term(level) + (self.terms.len() as f64).log2()
    }

    /// p(z), with an error below the level `error`.
    pub fn value(&self, z: &Long, error: f64, effort: &mut Effort) -> Result<Long> {
        if z.is_zero() {
            return Ok(self.terms[0].clone());
        }
        let (level, count) = (z.level(), self.terms.len());
        let unit = error - (count as f64).log2() - ROUNDING_LEVELS;
        // With fewer bits than this, the errors of the powers would not simply add up.
        let bits = (self.size(level) - unit).max(f64::MANTISSA_DIGITS.into()).ceil() as i64;
        if bits as u64 > effort.max_bits {
            return Err(Error::NotConverged);
        }
        effort.counts += Counts { evaluations: 1, bits: bits as u64, ..Counts::default() };

        let (block, mut powers) = (count.isqrt(), Vec::new());
        room_for_many(block + 8, 2 * bits as usize)?;
        powers.reset(block + 1)?;
        powers.extend([1.0.into(), z.clone().shortened(bits)]);
        (2..=block).for_each(|power| powers.push(powers[1].times(&powers[power - 1]).shortened(bits)));
        align(&mut powers[..block]);
        let mut sum = Long::default();
        for (index, terms) in self.terms.chunks(block).enumerate().rev() {
            let unit = (unit - (index * block) as f64 * level).floor() as i64;
            let mut products = Long::default();
            for (term, power) in terms.iter().zip(&powers).filter(|(term, _)| !term.is_zero()) {
                let shortened = (term.bits() as i64 > bits).then(|| term.clone().shortened(bits));
                // Bits that do not matter are kept, unless they are many: dropping them takes longer than adding them.
                products.add_product(shortened.as_ref().unwrap_or(term), power, unit - bits);
            }
            sum = sum.times(&powers[block]).cut(unit).plus(products.cut(unit));
        }
        Ok(sum)
    }

    /// p(z), with an error that is `levels` below it. Its own level may be known roughly, as `expected`.
    pub fn relative_value(
        &self,
        z: &Long,
        levels: f64,
        expected: Option<f64>,
        effort: &mut Effort,
    ) -> Result<Long> {
        /// Without a better guess, the terms are taken to cancel by this many levels. It is not critical.
        const USUAL_CANCELLATION: f64 = 16.0;
        if z.is_zero() {
            return Some(self.terms[0].clone()).filter(|value| !value.is_zero()).ok_or(Error::NotConverged);
        }
        let size = self.size(z.level());
        let mut error = expected.unwrap_or(size - USUAL_CANCELLATION) - levels - 2.0;
        loop {
            let value = self.value(z, error, effort)?;
            let above_error = value.level() - error;
            if above_error >= levels {
                return Ok(value);
            }
            // A value that stands out of the noise shows what is missing. Otherwise the bits are doubled.
            error -= if above_error > 1.0 { levels + 2.0 - above_error } else { (size - error).max(levels) };
        }
    }
}

/// Gives `numbers` one exponent, if that makes none much longer. Their multiples then add up without a shift.
fn align(numbers: &mut [Long]) {
    /// One more word in each factor costs less than the shifts do.
    const MOST_ADDED_BITS: i64 = 64;
    let nonzero = || numbers.iter().filter(|number| !number.is_zero());
    let (Some(bottom), Some(top)) =
        (nonzero().map(|number| number.exponent).min(), nonzero().map(Long::top).max())
    else {
        return;
    };
    if nonzero().any(|number| top - bottom <= number.bits() as i64 + MOST_ADDED_BITS) {
        numbers.iter_mut().for_each(|number| *number = std::mem::take(number).extended(bottom));
    }
}
