//! The companion matrix permuted to CMV shape: A = U - z wᴴ, equation (2.3) of the paper.
//!
//! U is the cyclic shift. Position i holds cyclic index 0, 1, n-1, 2, n-2, ..., so the even rows
//! of U have their one at column i+2 and the odd rows at column i-2.

use super::step::{ENTRIES, FIFTH_ABOVE, LEFT, RIGHT, Row};
use crate::simd::{Cx, Reals};

/// One matrix in each lane.
pub struct Companion<V, Monic> {
    size: usize,
    /// The coefficient of a power of the monic polynomial.
    monic: Monic,
    /// -1/σ, for the σ of equation (4.1).
    minus_inverse_sigma: Cx<V>,
}

impl<V: Reals, Monic: Fn(usize) -> Cx<V>> Companion<V, Monic> {
    #[inline(always)]
    pub fn new(size: usize, monic: Monic) -> Self {
        Self { size, minus_inverse_sigma: monic(0).conj().recip(), monic }
    }

    #[inline(always)]
    fn real(&self, value: impl Into<f64>) -> Cx<V> {
        Cx::real(self.minus_inverse_sigma.re.splat(value.into()))
    }

    #[inline(always)]
    fn cyclic_index(&self, position: usize) -> usize {
        if position % 2 == 1 || position == 0 { position.div_ceil(2) } else { self.size - position / 2 }
    }

    /// Entry `index` of the row wᴴ, in cyclic order, for `index` below twice the size.
    #[inline(always)]
    fn w(&self, index: usize) -> Cx<V> {
        let last = self.size - 1;
        let index = if index > last { index - last - 1 } else { index };
        (self.monic)(last - index) + self.real(index == last)
    }

    #[inline(always)]
    fn first_row(&self, column: usize) -> Cx<V> {
        -(self.monic)(self.size - 1 - self.cyclic_index(column))
    }

    /// A row of zeros, but for the right generators of `column` after `steps` as in `row`.
    #[inline(always)]
    pub fn right_only(&self, column: usize, steps: usize) -> Row<V> {
        let mut row = [self.real(0); ENTRIES];
        if column < self.size {
            let index = self.cyclic_index(column);
            row[RIGHT] = self.real(index == self.size - 1);
            row[RIGHT + 1] = self.w(index + steps);
        }
        row
    }

    /// Row `i` after `steps` zero shifts, for a row that the fill has not reached.
    ///
    /// There Q = U and R = I, so a step leaves the band alone and only rotates f and w.
    #[inline(always)]
    pub fn row(&self, i: usize, steps: usize) -> Row<V> {
        let (size, index) = (self.size, self.cyclic_index(i));
        let before = if index == 0 { size - 1 } else { index - 1 };
        let f = self.w(before + steps).conj() * self.minus_inverse_sigma;
        let mut row = self.right_only(i + 1, steps);
        (row[LEFT], row[LEFT + 1]) = (f, -self.real(i == 0));
        if i == 2 && size > 3 {
            row[FIFTH_ABOVE] = self.first_row(3);
        }
        if i == 0 {
            for column in 0..size.min(3) {
                row[column + 1] = self.first_row(column);
            }
        } else {
            let column = if i % 2 == 1 { i.saturating_sub(2) } else { i + 2 };
            let column = if column < size { column } else { 2 * size - 1 - column };
            row[column + 1 - i / 2 * 2] = self.real(1);
        }
        row
    }
}
