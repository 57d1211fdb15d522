//! Small polynomials and their points, laid out for the vectors, and the steps that need no proof.
//!
//! One kernel serves two layouts. Alone, a polynomial has a root in each lane. In a batch each lane
//! has a polynomial, and no lane affects another.

use super::formulas;
use super::pairs::sum_of_reciprocals;
use crate::scaling::GOLDEN_ROTATION;
use crate::simd::{Cx, Lanes, MAX_LANES, MAX_WIDTH, Reals, Scalar, Twice};
use num_complex::Complex64;

pub const MAX_DEGREE: usize = 32;
/// With the end coefficients between this and its inverse, and none above, the roots can be squared,
/// and what Horner's rule loses to underflow is under the floor of its error bound.
const TAME_SIZE: f64 = 1e60;
/// Floats hold the squares of numbers between this and its inverse.
const FLOAT_SIZE: f64 = 1e18;
/// A relative Aberth step this small leaves an error that one compensated step takes to the last bit.
/// In floats it leaves one that a `PLAIN_STEP` follows.
const LAST_STEP: [f64; 2] = [1e-3, 5e-3];
/// The same for a Newton step.
const PLAIN_STEP: f64 = 1e-5;

/// The arrays of a bank, in the order of its buffer.
pub const COEFFS: usize = 0;
pub const POINTS: usize = 2;
/// 1 while a point moves. In the end, what `small::place_of` reads.
pub const MARKS: usize = 4;
pub const ARRAYS: usize = 5;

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

/// Where a polynomial lies in a buffer. Each array has a row for each power or root, and each row a
/// number for each of `members` polynomials. Imaginary parts are in the array after the real ones.
#[derive(Clone, Copy)]
pub struct Place {
    pub members: usize,
    pub member: usize,
}

impl Place {
    pub const ALONE: Self = Self { members: 1, member: 0 };
    /// Room for a whole vector from the last root of a polynomial that is alone.
    const ROWS: usize = MAX_DEGREE + MAX_WIDTH;

    pub const fn buffer_length(self) -> usize {
        ARRAYS * Self::ROWS * self.members
    }

    #[inline(always)]
    pub fn index(self, array: usize, row: usize) -> usize {
        (array * Self::ROWS + row) * self.members + self.member
    }
}

/// The polynomials from a `Place` on. Its length and `members` must be constants where a kernel is
/// compiled, which leaves no bounds to check.
pub struct Bank<'a, T, const ALONE: bool> {
    pub(super) degree: usize,
    values: &'a mut [T],
    place: Place,
}

/// Whether `Bank::start_by_formula` serves this `degree`.
#[inline(always)]
pub fn has_formula<const REAL: bool>(degree: usize) -> bool {
    degree <= if REAL { 3 } else { 2 }
}

impl<'a, T: Scalar, const ALONE: bool> Bank<'a, T, ALONE> {
    #[inline(always)]
    pub fn new(values: &'a mut [T], place: Place, degree: usize) -> Self {
        Self { degree: degree.clamp(1, MAX_DEGREE), values: &mut values[..place.buffer_length()], place }
    }

    /// The vector that starts at `row`.
    #[inline(always)]
    pub(super) fn get<V: Reals<Scalar = T>>(&self, like: V, array: usize, row: usize) -> V {
        like.load(&self.values[self.place.index(array, row)..])
    }

    #[inline(always)]
    pub fn set<V: Reals<Scalar = T>>(&mut self, array: usize, row: usize, value: V) {
        value.store(&mut self.values[self.place.index(array, row)..]);
    }

    /// What each lane's polynomial has in `row`.
    #[inline(always)]
    fn own<V: Reals<Scalar = T>>(&self, like: V, array: usize, row: usize) -> V {
        if ALONE {
            like.broadcast(self.values[self.place.index(array, row)])
        } else {
            self.get(like, array, row)
        }
    }

    /// With a bound on its modulus.
    #[inline(always)]
    pub fn coefficient<V: Reals<Scalar = T>, const REAL: bool>(&self, zero: V, power: usize) -> (Cx<V>, V) {
        let re = self.own(zero, COEFFS, power);
        let coefficient = Cx::new(re, if REAL { zero } else { self.own(zero, COEFFS + 1, power) });
        (coefficient, if REAL { re.abs() } else { coefficient.l1_norm() })
    }

    #[inline(always)]
    pub(super) fn root<V: Reals<Scalar = T>>(&self, like: V, index: usize) -> Cx<V> {
        Cx::new(self.own(like, POINTS, index), self.own(like, POINTS + 1, index))
    }

    /// The row where each vector of points starts.
    #[inline(always)]
    pub(super) fn vectors<V: Reals>(&self) -> impl Iterator<Item = usize> + use<V, T, ALONE> {
        let rows = if ALONE { V::WIDTH } else { 1 };
        (0..self.degree.div_ceil(rows)).map(move |vector| vector * rows)
    }

    #[inline(always)]
    pub(super) fn points<V: Reals<Scalar = T>>(&self, like: V, row: usize) -> Cx<V> {
        Cx::new(self.get(like, POINTS, row), self.get(like, POINTS + 1, row))
    }

    #[inline(always)]
    pub fn set_points<V: Reals<Scalar = T>>(&mut self, row: usize, points: Cx<V>) {
        self.set(POINTS, row, points.re);
        self.set(POINTS + 1, row, points.im);
    }

    /// Aberth sweeps over the marked points. Returns the vectors that it evaluated at.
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

    /// In a batch `z` is the point of that `row`, which the sum passes over.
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
        let denominator = (-value).mul_add(repulsion, derivative);
        let square = denominator.norm_sqr();
        (value * denominator.conj()).scale(if T::IS_FLOAT {
            square.rough_recip()
        } else {
            square.near_recip()
        })
    }

    /// p and p'. A real p is divided by the real quadratic with roots z and conj(z): half the work.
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
        let (sum, product) = (z.re + z.re, -z.norm_sqr());
        // The last two terms of the quotient, and of the quotient's quotient.
        let (mut first, mut second) = ([leading.re.mul_add(sum, next.re), leading.re], [zero, zero]);
        for power in (0..self.degree - 1).rev() {
            second = [second[0].mul_add(sum, second[1].mul_add(product, first[1])), second[0]];
            let term = self.coefficient::<V, REAL>(zero, power).0.re;
            first = [first[0].mul_add(sum, first[1].mul_add(product, term)), first[0]];
        }
        let value = Cx::new((-first[1]).mul_add(z.re, first[0]), first[1] * z.im);
        let (quotient, gap) = (Cx::new((-second[1]).mul_add(z.re, second[0]), second[1] * z.im), z.im + z.im);
        (value, Cx::new((-gap).mul_add(quotient.im, first[1]), gap * quotient.re))
    }
}

impl<const ALONE: bool> Bank<'_, f64, ALONE> {
    /// 1 for each polynomial that needs no scaling, else 0. `R` is a double if `ALONE`.
    #[inline(always)]
    pub fn tame<R: Lanes, const REAL: bool>(&self, zero: R) -> R {
        let mut total = zero;
        for power in 0..self.degree + 1 {
            total = total + self.coefficient::<R, REAL>(zero, power).1;
        }
        let ends =
            self.coefficient::<R, REAL>(zero, 0).1.min(self.coefficient::<R, REAL>(zero, self.degree).1);
        let ends_are_tame = zero.splat(1.0 / TAME_SIZE).if_below(ends, zero.splat(1.0), zero);
        total.if_below(zero.splat(TAME_SIZE), ends_are_tame, zero)
    }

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
            for (lane, &root) in roots[row..].iter().enumerate().take(rows).skip(1) {
                let lanes = like.load(&std::array::from_fn::<_, MAX_LANES, _>(|lane| lane as f64));
                points = Cx::if_below(lanes, like.splat(lane as f64), points, root);
            }
            self.set_points(row, points);
        }
    }

    /// Sets the points on the circles of the Newton polygon. `R` is a double if `ALONE`.
    #[inline(always)]
    pub fn start_roughly<R: Lanes, const REAL: bool>(&mut self, zero: R) {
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

impl Bank<'_, f64, true> {
    /// Takes the points to where one compensated step is enough, in at most `sweeps` sweeps. Returns
    /// the evaluations.
    #[inline(always)]
    pub fn approach<V: Lanes, const REAL: bool>(&mut self, zero: V, sweeps: usize) -> usize {
        // Spare lanes shadow the last root, as in `set_roots`.
        self.set_points(self.degree, self.root(zero, self.degree - 1));
        for row in self.vectors::<V>() {
            self.set(MARKS, row, zero.splat(1.0));
        }
        self.sweep::<V, REAL>(zero, sweeps)
    }
}

impl Bank<'_, f64, false> {
    /// Sweeps in `floats`, which take half the time. Returns the evaluations for one polynomial.
    #[inline(always)]
    pub fn sweep_in_floats<V: Lanes, const REAL: bool>(
        &mut self,
        half: V,
        wanted: Twice<V>,
        sweeps: usize,
        floats: &mut Bank<f32, false>,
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
        for row in 0..self.degree {
            floats.set_points(row, self.points(zero, row).to_floats());
            floats.set(MARKS, row, wanted.to_floats());
        }
        let evaluations = floats.sweep::<_, REAL>(zero.to_floats(), sweeps);
        for row in 0..self.degree {
            // A start that floats cannot hold is kept.
            let (moved, start) =
                (Cx::from_floats(half, floats.points(zero.to_floats(), row)), self.points(zero, row));
            let size = start.l1_norm();
            let moved = Cx::if_below(size, zero.splat(FLOAT_SIZE), moved, start);
            self.set_points(row, Cx::if_below(zero.splat(1.0 / FLOAT_SIZE), size, moved, start));
        }
        evaluations
    }

    /// `approach` for points from floats. Most need only a Newton step.
    #[inline(always)]
    pub fn approach_from_floats<V: Lanes, const REAL: bool>(
        &mut self,
        zero: V,
        wanted: V,
        sweeps: usize,
    ) -> usize {
        for row in 0..self.degree {
            let z = self.points(zero, row);
            let (value, derivative) = self.evaluate::<V, REAL>(z);
            let step = (value * derivative.conj()).scale(derivative.norm_sqr().near_recip());
            let (length, small) = (step.l1_norm(), z.l1_norm() * zero.splat(PLAIN_STEP));
            self.set_points(row, Cx::if_below(length, small, z - step, z));
            self.set(MARKS, row, length.if_below(small, zero, wanted));
        }
        self.degree + self.sweep::<V, REAL>(zero, sweeps)
    }
}
