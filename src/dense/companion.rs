//! The eigenvalues of a dense companion matrix, for the routines that stand in for LAPACK.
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

use crate::error::{Error, Result};
use crate::number::scale_complex;
use crate::runtime::memory::Buffer;
use crate::simd::float_mode::FloatMode;
use crate::solver::{Method, roots_by};
use num_complex::Complex64;
use std::ops::Range;

/// Nearly every other matrix is turned away within its corner of this order.
const CORNER: usize = 3;

/// A square matrix whose eigenvalues are wanted.
pub struct Matrix<F> {
    /// The number of rows.
    pub order: usize,
    /// The rows and columns of the companion matrix. The other eigenvalues are on the diagonal.
    pub active: Range<usize>,
    /// Whether the entries are real.
    pub real: bool,
    /// Whether it may have been balanced.
    pub balanced: bool,
    /// Takes a row and a column.
    pub entry: F,
}

/// Transposing and reversing both indices take each layout to the first.
#[derive(Clone, Copy)]
struct Layout {
    transposed: bool,
    reversed: bool,
    order: usize,
}

impl Layout {
    /// The place in the first layout of a place in this one, and the other way round.
    fn place(self, i: usize, j: usize) -> (usize, usize) {
        let (i, j) = if self.reversed { (self.order - 1 - i, self.order - 1 - j) } else { (i, j) };
        if self.transposed { (j, i) } else { (i, j) }
    }
}

impl<F: Fn(usize, usize) -> Complex64> Matrix<F> {
    /// The eigenvalues, those of the active part in the order of [`roots`](crate::roots). `None` if
    /// that part is no companion matrix, or an entry that matters is not finite.
    pub fn eigenvalues(&self) -> Result<Option<Vec<Complex64>>> {
        FloatMode::STANDARD.run(|| {
            let order = self.active.len();
            let layouts = [(false, false), (true, true), (true, false), (false, true)];
            let mut layouts =
                layouts.into_iter().map(|(transposed, reversed)| Layout { transposed, reversed, order });
            let Some(layout) =
                layouts.find(|&layout| self.fits(layout, order.min(CORNER)) && self.fits(layout, order))
            else {
                return Ok(None);
            };
            let (mut eigenvalues, mut real_coeffs) = (Vec::new(), Vec::new());
            eigenvalues.assign((0..self.order).map(|i| (self.entry)(i, i)))?;
            let Some(coeffs) =
                self.polynomial(layout)?.filter(|_| eigenvalues.iter().all(|value| value.is_finite()))
            else {
                return Ok(None);
            };
            // LAPACK has no argument that names a method, so the faster one runs.
            let roots = if self.real {
                real_coeffs.assign(coeffs.iter().map(|coefficient| coefficient.re))?;
                roots_by(Method::Aberth, &real_coeffs)?
            } else {
                roots_by(Method::Aberth, &coeffs)?
            };
            eigenvalues[self.active.clone()].copy_from_slice(&roots);
            if roots.iter().all(|root| root.is_finite()) {
                Ok(Some(eigenvalues))
            } else {
                Err(Error::NotConverged)
            }
        })
    }

    fn active_entry(&self, (i, j): (usize, usize)) -> Complex64 {
        (self.entry)(self.active.start + i, self.active.start + j)
    }

    /// Whether the first `size` rows and columns have their ones and zeros as in `layout`.
    fn fits(&self, layout: Layout, size: usize) -> bool {
        (0..size).all(|j| {
            (0..size).all(|i| match layout.place(i, j) {
                (0, _) => true,
                (row, column) if row == column + 1 => exact_exponent(self.active_entry((i, j)))
                    .is_some_and(|exponent| self.balanced || exponent == 0),
                _ => self.active_entry((i, j)) == Complex64::ZERO,
            })
        })
    }

    /// The monic characteristic polynomial, constant term first, if doubles hold it.
    fn polynomial(&self, layout: Layout) -> Result<Option<Vec<Complex64>>> {
        let (mut coeffs, order) = (Vec::new(), layout.order);
        coeffs.assign(std::iter::repeat_n(Complex64::ONE, order + 1))?;
        // The product of the ones so far is 2^exponent.
        let mut exponent = 0;
        for j in 0..order {
            if j > 0 {
                exponent += exact_exponent(self.active_entry(layout.place(j, j - 1))).unwrap_or(0);
            }
            let entry = self.active_entry(layout.place(0, j));
            let scaled = scale_complex(entry, exponent);
            if !scaled.is_finite() || scale_complex(scaled, -exponent) != entry {
                return Ok(None);
            }
            coeffs[order - 1 - j] = -scaled;
        }
        Ok(Some(coeffs))
    }
}

/// The e for which `value` is 2^e.
fn exact_exponent(value: Complex64) -> Option<i64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let bits = value.re.to_bits();
    let positive = value.im == 0.0 && value.re.is_normal() && value.re > 0.0;
    (positive && bits.trailing_zeros() >= FRACTION_BITS).then(|| (bits >> FRACTION_BITS) as i64 - 1023)
}
