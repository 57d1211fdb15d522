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
//!
//! This module is public only for the crates in `bindings`. It may change in any release.

use crate::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::scaling::{modulus, scale_complex};
use crate::simd::float_mode::FloatMode;
use num_complex::Complex64;
use std::cmp::Ordering;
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
            let roots = if self.real {
                real_coeffs.assign(coeffs.iter().map(|coefficient| coefficient.re))?;
                crate::roots(&real_coeffs)?
            } else {
                crate::roots(&coeffs)?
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

/// Reorders the roots of a solve as LAPACK tends to give them: by falling modulus, infinite ones
/// still last. Those of a `real` polynomial keep their pairs adjacent, the upper root first.
pub fn order_as_lapack(roots: &mut [Complex64], real: bool) {
    FloatMode::STANDARD.run(|| {
        let finite = roots.iter().take_while(|root| root.is_finite()).count();
        let roots = &mut roots[..finite];
        let tie_break = |root: &Complex64| (root.re, if real { root.im.abs() } else { root.im });
        let by_parts =
            |a: &Complex64, b: &Complex64| tie_break(b).partial_cmp(&tie_break(a)).unwrap_or(Ordering::Equal);
        let has_squares = roots.iter().all(|root| root.norm_sqr().is_normal());
        if has_squares && order_few(roots, real) {
            return;
        }
        if has_squares {
            roots.sort_unstable_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()).then_with(|| by_parts(a, b)));
        } else {
            roots.sort_unstable_by(|a, b| modulus(*b).total_cmp(&modulus(*a)).then_with(|| by_parts(a, b)));
        }
        if real {
            let mut sign = -1.0;
            for root in roots.iter_mut().filter(|root| root.im != 0.0) {
                sign = -sign;
                root.im = root.im.copysign(sign);
            }
        }
    });
}

/// Orders a few roots by counting, which mispredicts no branch. Declines if there are more, or if
/// any have one modulus but for the pairs of a `real` polynomial, which keep their order.
fn order_few(roots: &mut [Complex64], real: bool) -> bool {
    /// As many as one vector compares at a time.
    const FEW: usize = 4;
    if roots.len() > FEW {
        return false;
    }
    let given: [Complex64; FEW] = std::array::from_fn(|index| roots.get(index).copied().unwrap_or_default());
    let (squares, mut ranks, mut ties) = (given.map(|root| root.norm_sqr()), [0; FEW], 0);
    for (later, earlier) in (0..FEW).flat_map(|later| (0..later).map(move |earlier| (later, earlier))) {
        let overtakes = usize::from(squares[later] > squares[earlier]);
        (ranks[earlier], ranks[later]) = (ranks[earlier] + overtakes, ranks[later] + 1 - overtakes);
        ties += usize::from((squares[later] == squares[earlier]) & (later < roots.len()));
    }
    if ties != given.iter().map(|root| usize::from(real & (root.im > 0.0))).sum() {
        return false;
    }
    (0..roots.len()).for_each(|index| roots[ranks[index]] = given[index]);
    true
}
