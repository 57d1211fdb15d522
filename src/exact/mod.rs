//! Polynomials held exactly: read from doubles or text, and split into square-free factors.

mod algebra;
mod dyadic;
mod long;
pub mod modular;
mod square_free;
mod text;

pub use dyadic::Dyadic;
pub use long::Long;
pub use square_free::{Factor, Patience, square_free_factors};
pub use text::{Texts, parse};

use crate::error::Result;
use crate::number::Wide;
use crate::runtime::memory::{self, Buffer};
use num_complex::Complex64;

/// The real and the imaginary part.
pub type Term = [Dyadic; 2];

/// Constant term first.
#[derive(Default)]
pub struct Polynomial {
    pub terms: Vec<Term>,
}

impl Polynomial {
    pub fn from_doubles(coeffs: &[Complex64]) -> Result<Self> {
        let mut terms = Vec::new();
        terms.assign(coeffs.iter().map(|term| [term.re, term.im].map(Dyadic::from)))?;
        Ok(Self { terms })
    }

    /// The coefficients times one power of two, if that makes them all doubles.
    pub fn to_doubles(&self) -> Result<Option<Vec<Complex64>>> {
        const LOWEST_BIT: i64 = -1074;
        let (bottom, top) = (self.bottom(), self.parts().map(Dyadic::top).max().unwrap_or(0));
        let short = |part: &Dyadic| part.top() - part.shift <= f64::MANTISSA_DIGITS.into();
        if top - bottom > i64::from(f64::MAX_EXP) - LOWEST_BIT || !self.parts().all(short) {
            return Ok(None);
        }
        let (unit, mut coeffs) = (top.min(bottom - LOWEST_BIT), Vec::new());
        coeffs.assign(self.terms.iter().map(|[re, im]| Complex64::new(re.at(unit), im.at(unit))))?;
        Ok(Some(coeffs))
    }

    pub fn degree(&self) -> usize {
        self.terms.len() - 1
    }

    pub fn is_real(&self) -> bool {
        self.terms.iter().all(|term| term[1].is_zero())
    }

    /// A coefficient, within 2^-52 of its modulus.
    pub fn rounded(&self, power: usize) -> Wide {
        let [re, im] = &self.terms[power];
        let exponent =
            [re, im].into_iter().filter(|part| !part.is_zero()).map(Dyadic::top).max().unwrap_or(0);
        Wide { mantissa: Complex64::new(re.at(exponent), im.at(exponent)), exponent }
    }

    /// The levels of the coefficients.
    pub fn heights(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.terms.len()).map(|power| self.rounded(power).level())
    }

    /// Those that are not zero.
    fn parts(&self) -> impl Iterator<Item = &Dyadic> {
        self.terms.iter().flatten().filter(|part| !part.is_zero())
    }

    /// The bits from the lowest of any coefficient to the highest.
    pub fn span(&self) -> usize {
        (self.parts().map(Dyadic::top).max().unwrap_or(0) - self.bottom()) as usize
    }

    /// The coefficients are Gaussian integers in units of 2 to this power.
    pub fn bottom(&self) -> i64 {
        self.parts().map(|part| part.shift).min().unwrap_or(0)
    }
}

pub fn copy(term: &Term) -> Result<Term> {
    room_for(term.iter().map(|part| (part.top() - part.shift) as usize).sum())?;
    Ok(term.clone())
}

pub fn is_zero(term: &Term) -> bool {
    term.iter().all(Dyadic::is_zero)
}

/// A product by transforms takes some twenty times its own size, and conversion from text less.
const BYTES_PER_BIT: usize = 4;

/// Must precede arithmetic on long integers of up to this many bits: their crate cannot report a
/// failed allocation.
pub fn room_for(bits: usize) -> Result<()> {
    /// Shorter integers are not allocated.
    const INLINE_BITS: usize = 2 * dashu_int::Word::BITS as usize;
    const SMALL_BUFFERS: usize = 1024;
    if bits < INLINE_BITS {
        return Ok(());
    }
    memory::probe(bits.saturating_mul(BYTES_PER_BIT).saturating_add(SMALL_BUFFERS))
}

/// As `room_for`, where `count` complex numbers of this length are to live at once.
pub fn room_for_many(count: usize, bits: usize) -> Result<()> {
    /// Two parts, and the spare capacity that their crate reserves.
    const BITS_PER_BYTE: usize = 3;
    const BYTES_PER_NUMBER: usize = 128;
    let kept = count.saturating_mul(bits / BITS_PER_BYTE + BYTES_PER_NUMBER);
    room_for((kept / BYTES_PER_BIT).saturating_add(2 * bits))
}
