//! Reads the polynomial off a dense companion matrix.
//!
//! ```text
//!   first row     last column    first column    last row
//!   c c c c       . . . c        c 1 . .         . 1 . .
//!   1 . . .       1 . . c        c . 1 .         . . 1 .
//!   . 1 . .       . 1 . c        c . . 1         . . . 1
//!   . . 1 .       . . 1 c        c . . .         c c c c
//! ```
//!
//! LAPACK's balancing turns the ones into other powers of two. Where that is allowed, they are
//! multiplied into the coefficients, provided that nothing is rounded.

use crate::Complex64;
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::scaling::scale_complex;

/// The monic characteristic polynomial, constant term first, or `None` if the matrix of this
/// `order` has none of the four layouts.
pub fn polynomial(
    order: usize,
    balanced: bool,
    entry: impl Fn(usize, usize) -> Complex64,
) -> Result<Option<Vec<Complex64>>> {
    let mut coeffs = Vec::new();
    coeffs.set_length(order + 1)?;
    let last = order.saturating_sub(1);
    // Transposing and reversing both indices take each layout to the first.
    let found = first_row(&mut coeffs, balanced, &entry)
        || first_row(&mut coeffs, balanced, |i, j| entry(last - j, last - i))
        || first_row(&mut coeffs, balanced, |i, j| entry(j, i))
        || first_row(&mut coeffs, balanced, |i, j| entry(last - i, last - j));
    Ok(found.then_some(coeffs))
}

/// Sets `coeffs` if the matrix has the first layout.
fn first_row(coeffs: &mut [Complex64], balanced: bool, entry: impl Fn(usize, usize) -> Complex64) -> bool {
    let order = coeffs.len() - 1;
    coeffs[order] = Complex64::ONE;
    // The product of the subdiagonal so far is 2^exponent.
    let mut exponent = 0;
    for j in 0..order {
        if j > 0 {
            match exact_exponent(entry(j, j - 1)) {
                Some(more) if balanced || more == 0 => exponent += more,
                _ => return false,
            }
        }
        let scaled = scale_complex(entry(0, j), exponent);
        if !scaled.is_finite() || scale_complex(scaled, -exponent) != entry(0, j) {
            return false;
        }
        coeffs[order - 1 - j] = -scaled;
    }
    (0..order).all(|j| (1..order).all(|i| i == j + 1 || entry(i, j) == Complex64::ZERO))
}

/// The e for which `value` is 2^e.
fn exact_exponent(value: Complex64) -> Option<i64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let bits = value.re.to_bits();
    let positive = value.im == 0.0 && value.re.is_normal() && value.re > 0.0;
    (positive && bits.trailing_zeros() >= FRACTION_BITS).then(|| (bits >> FRACTION_BITS) as i64 - 1023)
}
