//! Puts the iterate back into the structure that a step relies on.
//!
//! The generators stand for the upper part of A only while A - A⁻ᴴ = L Wᵀ, of rank two (Theorem 3.3).
//! Rounding
//! breaks that a little, and each step writes the defect back into the band through them, so it
//! grows exponentially with the number of steps. But the structure has few free parameters:
//!
//! ```text
//!   A = Q R     Q   two layers of rotations, on the rows (2k, 2k+1) and (2k-1, 2k)
//!               R   the Cholesky factor of AᴴA = I + conj(W) M Wᵀ, for a Hermitian M of order 2
//! ```
//!
//! So Q and M are read off the iterate, R is made anew from W, and the band and L are multiplied
//! out again. That takes O(n), and leaves the defect at rounding level.

use super::matrix::Matrix;
use super::step::LEFT;
use crate::error::Result;
use crate::number::ROUNDOFF as U;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::ops::Range;

type Pair = [Complex64; 2];
const ZEROS: Pair = [Complex64::ZERO; 2];

/// The unitary matrix with this first column, and determinant 1.
#[derive(Clone, Copy, Default)]
struct Rotation(Pair);

impl Rotation {
    #[inline(always)]
    fn onto(column: Pair) -> Self {
        let square = norm_sqr(column);
        if square < f64::MIN_POSITIVE {
            return Self([Complex64::ONE, Complex64::ZERO]);
        }
        let scale = 1.0 / square.sqrt();
        Self(column.map(|entry| entry * scale))
    }

    #[inline(always)]
    fn apply(self, [x, y]: Pair) -> Pair {
        let [a, b] = self.0;
        [a * x - b.conj() * y, b * x + a.conj() * y]
    }

    /// `apply` where y is zero.
    #[inline(always)]
    fn spread(self, x: Complex64) -> Pair {
        [self.0[0] * x, self.0[1] * x]
    }

    #[inline(always)]
    fn undo(self, [x, y]: Pair) -> Pair {
        let [a, b] = self.0;
        [a.conj() * x + b.conj() * y, a * y - b * x]
    }
}

fn norm_sqr([x, y]: Pair) -> f64 {
    x.norm_sqr() + y.norm_sqr()
}

fn dot([a, b]: Pair, [x, y]: Pair) -> Complex64 {
    a * x + b * y
}

/// A Hermitian matrix of order 2.
#[derive(Clone, Copy, Default)]
struct Hermitian {
    diagonal: [f64; 2],
    upper: Complex64,
}

impl Hermitian {
    /// Adds `weight` · rowᴴ row.
    #[inline(always)]
    fn add(&mut self, weight: f64, [x, y]: Pair) {
        self.diagonal[0] += weight * x.norm_sqr();
        self.diagonal[1] += weight * y.norm_sqr();
        self.upper += x.conj() * y * weight;
    }

    /// conj(`row`) times this matrix.
    #[inline(always)]
    fn weigh(&self, row: Pair) -> Pair {
        let [x, y] = row.map(|entry| entry.conj());
        [x * self.diagonal[0] + y * self.upper.conj(), x * self.upper + y * self.diagonal[1]]
    }
}

/// Row i of R, whose entry in a column j > i is `left` · `right` of row j.
#[derive(Clone, Copy, Default)]
struct Factor {
    /// Acts on this row and the next.
    rotation: Rotation,
    diagonal: Complex64,
    left: Pair,
    right: Pair,
}

/// Row i of a window, and the right generators of column i. Outside the window A is the identity.
struct Line {
    band: [Complex64; 4],
    left: Pair,
    right: Pair,
}

impl Line {
    #[inline(always)]
    fn of(matrix: &Matrix, window: &Range<usize>, i: usize) -> Self {
        let mut band = [Complex64::ZERO; 4];
        if !window.contains(&i) {
            band[1 + i % 2] = Complex64::ONE;
            return Self { band, left: ZEROS, right: ZEROS };
        }
        for (offset, entry) in band.iter_mut().enumerate() {
            if window.contains(&(i / 2 * 2 + offset).wrapping_sub(1)) {
                *entry = matrix.band(i, offset);
            }
        }
        let [g, w] = matrix.right(i);
        Self { band, left: matrix.left(i), right: [g.into(), w.into()] }
    }
}

/// The factors of a window whose first block is k, from row 2k-1 on. Outside it A is the identity.
#[derive(Default)]
pub struct Restorer(Vec<Factor>);

impl Restorer {
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        self.0.reset(size + 4)
    }

    /// Restores `window`, unless that would round more than the steps have, as on a steep polygon.
    pub fn restore(&mut self, matrix: &Matrix, window: &Range<usize>) {
        self.factorise(matrix, window);
        let (core, condition) = self.fit_core();
        if self.remake(core, condition) {
            self.multiply_out(matrix, window);
        }
    }

    fn factorise(&mut self, matrix: &Matrix, window: &Range<usize>) {
        self.0.clear();
        // Row 2k-1 after the first layer: columns 2k-1 and 2k, and the left generators.
        let mut carry = [Complex64::ONE, Complex64::ZERO, Complex64::ZERO, Complex64::ZERO];
        let mut right_before = ZEROS;
        for even in (window.start / 2..=window.end.div_ceil(2)).map(|block| 2 * block) {
            let (upper, lower) = (Line::of(matrix, window, even), Line::of(matrix, window, even + 1));
            let column = |offset: usize| [upper.band[offset], lower.band[offset]];
            // These two columns are parallel. The longer has the better direction.
            let (one, other) = (column(0), column(1));
            let first = Rotation::onto(if norm_sqr(one) > norm_sqr(other) { one } else { other });
            let lefts =
                [first.undo([upper.left[0], lower.left[0]]), first.undo([upper.left[1], lower.left[1]])];
            let top = [first.undo(one)[0], first.undo(other)[0], lefts[0][0], lefts[1][0]];
            let second = Rotation::onto([carry[0], top[0]]);
            let (a, b) = (second.undo([carry[0], top[0]]), second.undo([carry[1], top[1]]));
            let (c, d) = (second.undo([carry[2], top[2]]), second.undo([carry[3], top[3]]));
            self.0.push(Factor { rotation: second, diagonal: a[0], left: [c[0], d[0]], right: right_before });
            self.0.push(Factor { rotation: first, diagonal: b[1], left: [c[1], d[1]], right: upper.right });
            right_before = lower.right;
            carry = [first.undo(column(2))[1], first.undo(column(3))[1], lefts[0][1], lefts[1][1]];
        }
    }

    /// Solves AᴴL = conj(W) M by least squares, and returns M with the condition of that problem.
    /// M is also known from the rows above the window, but only as a difference of large terms.
    fn fit_core(&self) -> (Hermitian, f64) {
        let (mut above, mut gram, mut moments) = (Hermitian::default(), Hermitian::default(), [ZEROS; 2]);
        for row in &self.0 {
            let from_above = above.weigh(row.right);
            for (moment, right) in moments.iter_mut().zip(row.right) {
                for which in 0..2 {
                    moment[which] += right * (row.diagonal.conj() * row.left[which] + from_above[which]);
                }
            }
            above.add(1.0, row.left);
            gram.add(1.0, row.right.map(|entry| entry.conj()));
        }
        let ([a, d], b) = (gram.diagonal, gram.upper);
        let determinant = a * d - b.norm_sqr();
        let first = [0, 1].map(|j| (moments[0][j] * d - b * moments[1][j]) / determinant);
        let second = [0, 1].map(|j| (moments[1][j] * a - b.conj() * moments[0][j]) / determinant);
        let upper = (first[1] + second[0].conj()) / 2.0;
        (Hermitian { diagonal: [first[0].re, second[1].re], upper }, (a * d / determinant).abs())
    }

    /// Runs Cholesky's recurrence, and tells whether it moved R by more than its own rounding.
    fn remake(&mut self, mut core: Hermitian, condition: f64) -> bool {
        /// Measured: the recurrence rounds by up to this many times its largest term.
        const NOISE: f64 = 16.0 * U;
        let (mut sizes, mut noise, mut change) = (core.diagonal.map(f64::abs), 0.0, 0.0);
        let cross = 2.0 * core.upper.norm();
        for row in &mut self.0 {
            let weighed = core.weigh(row.right);
            let (square, old) = (1.0 + dot(weighed, row.right).re, row.diagonal.norm_sqr());
            let inverse = 1.0 / square;
            let [g, w] = row.right.map(|entry| entry.l1_norm());
            noise += ((sizes[0] * g + cross * w) * g + sizes[1] * w * w) * inverse.abs();
            change += (1.0 - old * inverse).abs();
            row.diagonal *= (square / old).sqrt();
            row.left = weighed.map(|entry| entry * (row.diagonal * inverse));
            core.add(-inverse, weighed);
            sizes = [0, 1].map(|which| sizes[which].max(core.diagonal[which].abs()));
        }
        self.0.iter().all(|row| row.diagonal.is_finite()) && NOISE * condition * noise < change
    }

    fn multiply_out(&self, matrix: &Matrix, window: &Range<usize>) {
        let factors = &self.0;
        for (index, even) in (0..).step_by(2).zip((window.start / 2 * 2..window.end).step_by(2)) {
            let Some([before, even_row, odd_row, after]) = factors[index..].first_chunk() else { return };
            // Rows 2k and 2k+1 of Q times a column that holds rows 2k-1 to 2k+2.
            let upper = |column: Pair| before.rotation.apply(column)[1];
            let lower = |column: Pair| odd_row.rotation.apply(column)[0];
            let above = |row: &Factor| upper([dot(before.left, row.right), dot(even_row.left, row.right)]);
            let left = |which: usize| {
                [
                    upper([before.left[which], even_row.left[which]]),
                    lower([odd_row.left[which], after.left[which]]),
                ]
            };
            let lefts = [even_row.rotation.apply(left(0)), even_row.rotation.apply(left(1))];
            let band = [
                even_row.rotation.spread(before.rotation.spread(before.diagonal)[1]),
                even_row.rotation.spread(upper([dot(before.left, even_row.right), even_row.diagonal])),
                even_row.rotation.apply([above(odd_row), odd_row.rotation.spread(odd_row.diagonal)[0]]),
                even_row
                    .rotation
                    .apply([above(after), lower([dot(odd_row.left, after.right), after.diagonal])]),
            ];
            for (parity, i) in [even, even + 1].into_iter().enumerate().filter(|row| window.contains(&row.1))
            {
                for (offset, column) in band.iter().enumerate() {
                    if window.contains(&(even + offset).wrapping_sub(1)) {
                        matrix.set_entry(i, offset, column[parity]);
                    }
                }
                (0..2).for_each(|which| matrix.set_entry(i, LEFT + which, lefts[which][parity]));
            }
        }
        if matrix.keeps_fifth {
            matrix.generate_fifths(window);
        }
    }
}
