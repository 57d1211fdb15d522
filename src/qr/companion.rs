//! The companion matrix permuted to CMV shape: A = U - z wᴴ, as in section 2 of the paper.
//!
//! U is the cyclic shift. Position i holds cyclic index 0, 1, n-1, 2, n-2, ..., so the even rows
//! of U have their one at column i+2 and the odd rows at column i-2.

use super::step::{FIFTH_ABOVE, LEFT, RIGHT, Row};
use crate::simd::Cx;
use num_complex::Complex64;

pub struct Companion<'a> {
    /// The coefficients of the monic polynomial, constant first, without the leading one.
    monic: &'a [Complex64],
    minus_inverse_sigma: Complex64,
}

impl<'a> Companion<'a> {
    pub fn new(monic: &'a [Complex64]) -> Self {
        let minus_inverse_sigma = monic[0].conj().inv();
        Self { monic, minus_inverse_sigma }
    }

    pub fn size(&self) -> usize {
        self.monic.len()
    }

    fn cyclic_index(&self, position: usize) -> usize {
        if position % 2 == 1 || position == 0 { position.div_ceil(2) } else { self.size() - position / 2 }
    }

    /// Entry `index` of the row wᴴ, in cyclic order, for `index` below twice the size.
    fn w(&self, index: usize) -> Complex64 {
        let last = self.size() - 1;
        let index = if index > last { index - last - 1 } else { index };
        self.monic[last - index] + f64::from(index == last)
    }

    /// A row of zeros, but for the right generators of `column` after `steps` as in `row`.
    pub fn right_only(&self, column: usize, steps: usize) -> Row<f64> {
        let mut row = Row::default();
        if column < self.size() {
            let index = self.cyclic_index(column);
            row[RIGHT] = Cx::real(f64::from(index == self.size() - 1));
            row[RIGHT + 1] = self.w(index + steps).into();
        }
        row
    }

    /// Row `i` after `steps` zero shifts, for a row that the fill has not reached.
    ///
    /// There Q = U and R = I, so a step leaves the band alone and only rotates f and w.
    pub fn row(&self, i: usize, steps: usize) -> Row<f64> {
        let (size, index) = (self.size(), self.cyclic_index(i));
        let before = if index == 0 { size - 1 } else { index - 1 };
        let f = self.w(before + steps).conj() * self.minus_inverse_sigma;
        let mut row = self.right_only(i + 1, steps);
        (row[LEFT], row[LEFT + 1]) = (f.into(), Cx::real(-f64::from(i == 0)));
        let first_row = |column| Cx::from(-self.monic[size - 1 - self.cyclic_index(column)]);
        if i == 2 && size > 3 {
            row[FIFTH_ABOVE] = first_row(3);
        }
        if i == 0 {
            for column in 0..size.min(3) {
                row[column + 1] = first_row(column);
            }
        } else {
            let column = if i % 2 == 1 { i.saturating_sub(2) } else { i + 2 };
            let column = if column < size { column } else { 2 * size - 1 - column };
            row[column + 1 - i / 2 * 2] = Cx::real(1.0);
        }
        row
    }
}
