//! Small polynomials and their points, packed for the vectors.
//!
//! One kernel serves two layouts. Alone, a polynomial has a root in each lane. In a group each lane
//! has a polynomial, and no lane affects another.

use crate::number::{Coefficient, modulus};
use crate::proof::last_bit_radius;
use crate::simd::float_mode::FloatMode;
use crate::simd::{Cx, Lanes, MAX_LANES, Reals, Scalar};
use num_complex::Complex64;

/// Up to here a group stays within the first two levels of cache, and unscaled terms mostly fit in floats.
pub const MAX_DEGREE: usize = 32;
/// With the end coefficients between this and its inverse, and none above, the roots can be squared,
/// and what Horner's rule loses to underflow is under the floor of its error bound.
const LARGEST_TERM: f64 = 1e60;
/// The arrays, in the order of the buffer.
pub const COEFFS: usize = 0;
pub const POINTS: usize = 2;
/// One number for each point, whose meaning follows the work: the polygon's heights while the starts are
/// made; then 1 while it moves; then 1 if it is proved; and at last `FIRST_RANK` plus its place in the order.
pub const MARKS: usize = 4;
const ARRAYS: usize = 5;
/// Counted from this double, a rank is its last bits.
pub const FIRST_RANK: f64 = (1u64 << 52) as f64;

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
    const ROWS: usize = MAX_DEGREE + MAX_LANES;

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
pub struct Packed<'a, T, const ALONE: bool> {
    pub(super) degree: usize,
    values: &'a mut [T],
    place: Place,
}

impl<'a, T: Scalar, const ALONE: bool> Packed<'a, T, ALONE> {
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
    pub(super) fn own<V: Reals<Scalar = T>>(&self, like: V, array: usize, row: usize) -> V {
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
}

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    /// 1 for each polynomial that needs no scaling, else 0. `R` is a double if `ALONE`.
    #[inline(always)]
    pub fn is_in_range<R: Lanes, const REAL: bool>(&self, zero: R) -> R {
        let mut total = zero;
        for power in 0..self.degree + 1 {
            total = total + self.coefficient::<R, REAL>(zero, power).1;
        }
        let ends =
            self.coefficient::<R, REAL>(zero, 0).1.min(self.coefficient::<R, REAL>(zero, self.degree).1);
        let ends_fit = zero.splat(1.0 / LARGEST_TERM).if_below(ends, zero.splat(1.0), zero);
        total.if_below(zero.splat(LARGEST_TERM), ends_fit, zero)
    }
}

/// Packs one polynomial.
#[inline(always)]
pub fn load<T: Coefficient>(values: &mut [f64], place: Place, coeffs: &[T], descending: bool) {
    for (index, &coefficient) in coeffs.iter().enumerate() {
        let (power, value) = (if descending { coeffs.len() - 1 - index } else { index }, coefficient.into());
        values[place.index(COEFFS, power)] = value.re;
        if !T::REAL {
            values[place.index(COEFFS + 1, power)] = value.im;
        }
    }
}

/// Unpacks the proved roots of one polynomial, in order.
#[inline(always)]
pub fn store(values: &[f64], place: Place, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
    for row in 0..roots.len() {
        let root = Complex64::new(values[place.index(POINTS, row)], values[place.index(POINTS + 1, row)]);
        roots[values[place.index(MARKS, row)].to_bits() as usize % MAX_DEGREE] = root;
    }
    // The caller's floating-point mode may be back in force.
    if let Some(radii) = radii {
        FloatMode::STANDARD.run(|| {
            radii.iter_mut().zip(roots).for_each(|(radius, root)| *radius = last_bit_radius(modulus(*root)))
        });
    }
}
