//! Aberth's iteration in working precision or in floats, up to where one compensated step is enough.

use super::layout::{COEFFS, MARKS, MAX_DEGREE, Packed, Place};
use crate::aberth::{correction, sum_of_reciprocals};
use crate::evaluate::QuadraticDivision;
use crate::simd::{Cx, Lanes, Reals, Scalar, Twice};

/// The most sweeps from the polygon. Six are usual, and a lane that needs more holds up the others.
pub const SWEEPS_FROM_POLYGON: usize = 24;
/// The most sweeps from the QR's estimates. One is usual, and estimates that need more than these are poor.
pub const SWEEPS_FROM_QR: usize = 3;
/// The most sweeps from the caller's guesses. They cost as much as a cold start.
pub const SWEEPS_FROM_GUESSES: usize = 4;
/// From this degree a polynomial alone measures faster with its first sweeps in floats.
const SMALLEST_IN_FLOATS: usize = 9;
/// Floats hold the squares of numbers between this and its inverse.
const FLOAT_SIZE: f64 = 1e18;
/// The relative Aberth step that ends the sweeps, in doubles and in floats. In doubles it leaves an error that
/// one compensated step takes to the last bit. In floats it leaves one below `PLAIN_STEP`.
const LAST_STEP: [f64; 2] = [1e-3, 5e-3];
/// A relative Newton step this small also leaves an error that one compensated step takes to the last bit.
const PLAIN_STEP: f64 = 1e-5;

impl<T: Scalar, const ALONE: bool> Packed<'_, T, ALONE> {
    /// Aberth sweeps over the marked points. Returns the number of vectors that it evaluated at.
    #[inline(always)]
    pub fn sweep<V: Reals<Scalar = T>, const REAL: bool>(&mut self, zero: V, sweeps: usize) -> usize {
        let mut evaluations = 0;
        for _ in 0..sweeps {
            let before = evaluations;
            for row in self.vectors::<V>() {
                let moving = self.get(zero, MARKS, row);
                if !zero.any_below(moving) {
                    continue;
                }
                let z = self.points(zero, row);
                let step = self.aberth_step::<V, REAL>(z, row, moving);
                self.set_points(row, z - step);
                let small = z.l1_norm() * zero.by_precision(LAST_STEP);
                self.set(MARKS, row, small.if_below(step.l1_norm(), moving, zero));
                evaluations += 1;
            }
            if evaluations == before {
                break;
            }
        }
        evaluations
    }

    /// In a group `z` is the point of that `row`, which the sum passes over.
    #[inline(always)]
    fn aberth_step<V: Reals<Scalar = T>, const REAL: bool>(&self, z: Cx<V>, row: usize, moving: V) -> Cx<V> {
        let (mut value, mut derivative) = self.evaluate::<V, REAL>(z);
        if T::IS_FLOAT {
            let unit = derivative.l1_norm().rough_recip();
            (value, derivative) = (value.scale(unit), derivative.scale(unit));
        }
        // A point whose terms overflow stays where it is. All this is done before the sum, which waits
        // for the previous point.
        let (size, largest) = (value.l1_norm(), moving * moving.by_precision([f64::MAX, FLOAT_SIZE]));
        let value = Cx::if_below(size, largest, value, Cx::real(size.splat(0.0)));
        let derivative = Cx::if_below(size, largest, derivative, Cx::real(size.splat(1.0)));
        let repulsion = sum_of_reciprocals(
            z.re,
            self.degree - usize::from(!ALONE),
            #[inline(always)]
            |other| z - self.root(z.re, (other + usize::from(!ALONE && other >= row)) % MAX_DEGREE),
        );
        correction(value, derivative, repulsion)
    }

    /// p and p'.
    #[inline(always)]
    fn evaluate<V: Reals<Scalar = T>, const REAL: bool>(&self, z: Cx<V>) -> (Cx<V>, Cx<V>) {
        let zero = z.re.splat(0.0);
        let leading = self.coefficient::<V, REAL>(zero, self.degree).0;
        let next = self.coefficient::<V, REAL>(zero, self.degree - 1).0;
        if !REAL {
            let (mut value, mut derivative) = (leading.mul_add(z, next), leading);
            for power in (0..self.degree - 1).rev() {
                derivative = derivative.mul_add(z, value);
                value = value.mul_add(z, self.coefficient::<V, REAL>(zero, power).0);
            }
            return (value, derivative);
        }
        let mut division = QuadraticDivision::new(z, leading.re, next.re);
        for power in (0..self.degree - 1).rev() {
            division.push(self.coefficient::<V, REAL>(zero, power).0.re);
        }
        division.finish()
    }
}

impl Packed<'_, f64, true> {
    /// Takes the points to where one compensated step is enough, in at most `sweeps` sweeps. Returns
    /// the number of vectors that it evaluated at.
    #[inline(always)]
    pub fn approach<V: Lanes, const REAL: bool>(&mut self, zero: V, sweeps: usize) -> usize {
        // Spare lanes shadow the last root, as in `set_roots`.
        self.set_points(self.degree, self.root(Twice::of(zero), self.degree - 1));
        let (one, mut in_floats) = (zero.splat(1.0), 0);
        if sweeps == SWEEPS_FROM_POLYGON && self.degree >= SMALLEST_IN_FLOATS {
            let mut floats = [0.0; Place::ALONE.buffer_length()];
            let floats = &mut Packed::new(&mut floats, Place::ALONE, self.degree);
            in_floats = 2 * self.sweep_in_floats::<V, REAL>(zero, Twice::of(one), sweeps, floats);
            in_floats += self.mark_unconverged::<V, REAL>(zero, one);
        } else {
            for row in self.vectors::<V>() {
                self.set(MARKS, row, one);
            }
        }
        in_floats + self.sweep::<V, REAL>(zero, sweeps)
    }
}

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    /// Sweeps in `floats`, which take half the time. Returns the number of vectors that it evaluated at.
    #[inline(always)]
    pub fn sweep_in_floats<V: Lanes, const REAL: bool>(
        &mut self,
        half: V,
        wanted: Twice<V>,
        sweeps: usize,
        floats: &mut Packed<f32, ALONE>,
    ) -> usize {
        let zero = Twice::of(half);
        let ends = self.coefficient::<_, REAL>(zero, 0).1 + self.coefficient::<_, REAL>(zero, self.degree).1;
        let unit = ends.rough_recip();
        for power in 0..self.degree + 1 {
            let term = self.coefficient::<_, REAL>(zero, power).0.scale(unit).to_floats();
            floats.set(COEFFS, power, term.re);
            if !REAL {
                floats.set(COEFFS + 1, power, term.im);
            }
        }
        for row in self.vectors::<Twice<V>>() {
            floats.set_points(row, self.points(zero, row).to_floats());
            floats.set(MARKS, row, wanted.to_floats());
        }
        let evaluations = floats.sweep::<_, REAL>(zero.to_floats(), sweeps);
        for row in self.vectors::<Twice<V>>() {
            // A start that floats cannot hold is kept.
            let (moved, start) =
                (Cx::from_floats(half, floats.points(zero.to_floats(), row)), self.points(zero, row));
            let size = start.l1_norm();
            let moved = Cx::if_below(size, zero.splat(FLOAT_SIZE), moved, start);
            self.set_points(row, Cx::if_below(zero.splat(1.0 / FLOAT_SIZE), size, moved, start));
        }
        evaluations
    }

    /// Takes the one Newton step that most points from floats need, and marks those that need sweeps.
    /// Returns the number of vectors that it evaluated at.
    #[inline(always)]
    pub fn mark_unconverged<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V) -> usize {
        for row in self.vectors::<V>() {
            let z = self.points(zero, row);
            let (value, derivative) = self.evaluate::<V, REAL>(z);
            let step = (value * derivative.conj()).scale(derivative.norm_sqr().near_recip());
            let (length, small) = (step.l1_norm(), z.l1_norm() * zero.splat(PLAIN_STEP));
            self.set_points(row, Cx::if_below(length, small, z - step, z));
            self.set(MARKS, row, length.if_below(small, zero, wanted));
        }
        self.vectors::<V>().count()
    }
}
