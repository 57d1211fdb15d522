//! First points: by formula, or on the circles of the Newton polygon.

use super::formulas;
use super::layout::{MARKS, MAX_DEGREE, POINTS, Packed};
use crate::number::GOLDEN_ROTATION;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;

/// A golden angle apart, so that any run of them is spread round the circle.
const DIRECTIONS: [Complex64; MAX_DEGREE] = {
    let (mut directions, mut k) = ([Complex64::new(0.8, 0.6); MAX_DEGREE], 1);
    let Complex64 { re: cos, im: sin } = GOLDEN_ROTATION;
    while k < MAX_DEGREE {
        let last = directions[k - 1];
        directions[k] = Complex64::new(last.re * cos - last.im * sin, last.re * sin + last.im * cos);
        k += 1;
    }
    directions
};

const RECIPROCALS: [f64; MAX_DEGREE + 1] = {
    let (mut values, mut k) = ([0.0; MAX_DEGREE + 1], 1);
    while k <= MAX_DEGREE {
        values[k] = 1.0 / k as f64;
        k += 1;
    }
    values
};

/// Whether `Packed::start_by_formula` serves this `degree`.
#[inline(always)]
pub fn has_formula<const REAL: bool>(degree: usize) -> bool {
    degree <= if REAL { 3 } else { 2 }
}

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    #[inline(always)]
    pub fn start_by_formula<V: Lanes, const REAL: bool>(&mut self, zero: V) {
        let (constant, linear) =
            (self.coefficient::<V, REAL>(zero, 0).0, self.coefficient::<V, REAL>(zero, 1).0);
        let (square, cube) = (self.coefficient::<V, REAL>(zero, 2).0, self.coefficient::<V, REAL>(zero, 3).0);
        match self.degree {
            1 => self.set_roots([-constant * linear.recip()]),
            3 if REAL => self.set_roots(formulas::real_cubic([constant.re, linear.re, square.re, cube.re])),
            _ => self.set_roots(formulas::quadratic::<V, REAL>([constant, linear, square])),
        }
    }

    /// Sets all points, from a vector for each. Spare lanes shadow the last root.
    #[inline(always)]
    fn set_roots<V: Lanes, const DEGREE: usize>(&mut self, roots: [Cx<V>; DEGREE]) {
        let (like, rows) = (roots[0].re, if ALONE { V::WIDTH } else { 1 });
        for row in (0..DEGREE).step_by(rows) {
            let mut points = roots[row];
            for lane in 1..rows.min(DEGREE - row) {
                points =
                    Cx::if_below(like.lane_numbers(), like.splat(lane as f64), points, roots[row + lane]);
            }
            self.set_points(row, points);
        }
    }

    /// Sets the points on the circles of the Newton polygon. `R` is a double if `ALONE`.
    #[inline(always)]
    pub fn start_on_polygon<R: Lanes, const REAL: bool>(&mut self, zero: R) {
        // Root k has the level max min (hᵢ - hⱼ)/(j - i), over i ≤ k and j > k, for the heights h.
        for power in 0..self.degree + 1 {
            self.set(MARKS, power, self.coefficient::<R, REAL>(zero, power).1.rough_level());
        }
        for low in 0..self.degree {
            let (height, mut least) = (self.get(zero, MARKS, low), zero.splat(f64::MAX));
            for k in (low..self.degree).rev() {
                least =
                    least.min((height - self.get(zero, MARKS, k + 1)) * zero.splat(RECIPROCALS[k + 1 - low]));
                self.set(POINTS, k, if low == 0 { least } else { least.max(self.get(zero, POINTS, k)) });
            }
            let modulus = self.get(zero, POINTS, low).rough_power();
            self.set_points(low, Cx::splat(zero, DIRECTIONS[low]).scale(modulus));
        }
    }
}
