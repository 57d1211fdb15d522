//! Horner's rule plain or compensated, one point per lane, each with a bound on its error.
//!
//! The bounds are derived in `docs/accuracy.md`.

use crate::number::{ROUNDOFF as U, excess, ordered_sum};
use crate::simd::{Cx, Lanes, Reals};

/// One step `h·z + a` is off by at most this much of |h||z| + |a|: three roundings in each part
/// give 3√2 u, and the rest covers the rounding of the bounds themselves.
const STEP_ERROR: f64 = 5.0 * U;
/// A compensated step adds its terms to this multiple of |h||z| + |a|. No partial sum is then below a term, so the
/// difference of two is exact. The eighth covers the errors in h.
const OFFSET: f64 = 2.125;
/// That step is off by at most this much of |h||z| + |a|: in each part, three roundings of a sum below `OFFSET` + 1,
/// and those of the products if they are not fused.
const OFFSET_STEP_ERROR: f64 = 15.0 * U;

/// p(z) and z·p'(z), with bounds on their errors. All four share one unspecified complex
/// factor, which makes Σ|aₖ||z|ᵏ at most 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evaluation<V> {
    pub value: Cx<V>,
    pub slope: Cx<V>,
    pub value_error: V,
    pub slope_error: V,
}

impl<V: Lanes> Evaluation<V> {
    /// Given the evaluation of p(z)/z^`power`, returns that of p, which has this `degree`.
    #[inline(always)]
    pub fn times_power(self, power: usize, degree: usize, floor: f64) -> Self {
        let like = self.value_error;
        let (power, floor) = (like.splat(power as f64), like.splat(floor));
        let slope = self.value.scale_add(power, self.slope);
        // Besides this sum, there are the last few operations of whoever made `self`.
        let rounding = like.splat(2.0 * STEP_ERROR);
        let value_error = self.value.l1_norm().mul_add(rounding, self.value_error);
        let slope_error = self.slope.l1_norm().mul_add(rounding, self.slope_error);
        Self {
            value: self.value,
            slope,
            value_error: value_error + floor,
            slope_error: value_error.mul_add(power, slope_error) + floor * like.splat(degree as f64),
        }
    }
}

/// The state of Horner's rule. If `COMPENSATED`, the value is as if computed in twice the precision.
#[derive(Clone, Copy)]
pub struct Horner<V, const COMPENSATED: bool> {
    z: Cx<V>,
    pub modulus: V,
    pub value: Cx<V>,
    pub derivative: Cx<V>,
    /// The rounding errors of `value`, themselves accumulated by Horner's rule.
    tail: Cx<V>,
    /// At least Σ|aₖ||z|ᵏ.
    pub size: V,
}

impl<V: Reals, const COMPENSATED: bool> Horner<V, COMPENSATED> {
    /// `z` is a number that can be squared.
    #[inline(always)]
    pub fn new(z: Cx<V>) -> Self {
        let zero = Cx::real(z.re.splat(0.0));
        Self { z, modulus: z.norm_sqr().sqrt(), value: zero, derivative: zero, tail: zero, size: zero.re }
    }

    /// All of a step but the value.
    #[inline(always)]
    fn push_size_and_derivative(&mut self, size: V) {
        self.size = self.size.mul_add(self.modulus, size);
        self.derivative = self.derivative.mul_add(self.z, self.value);
    }

    /// `push` without compensation, which floats can do too.
    #[inline(always)]
    pub fn push_plain(&mut self, coefficient: Cx<V>, size: V) {
        self.push_size_and_derivative(size);
        self.value = self.value.mul_add(self.z, coefficient);
    }
}

impl<V: Lanes, const COMPENSATED: bool> Horner<V, COMPENSATED> {
    /// The same as `new` and a first `push`.
    #[inline(always)]
    pub fn from_leading(z: Cx<V>, coefficient: Cx<V>, size: V) -> Self {
        Self { value: coefficient, size, ..Self::new(z) }
    }

    /// Takes the next lower coefficient, and a bound on its modulus. `REAL` promises that it is.
    #[inline(always)]
    pub fn push<const REAL: bool>(&mut self, coefficient: Cx<V>, size: V) {
        if !COMPENSATED {
            return self.push_plain(coefficient, size);
        }
        self.push_size_and_derivative(size);
        let (value, error) =
            compensated_step::<V, REAL>(self.value, self.z, coefficient, self.size * size.splat(OFFSET));
        (self.value, self.tail) = (value, self.tail.mul_add(self.z, error));
    }

    /// Multiplies the state by a power of two.
    #[inline(always)]
    pub fn rescale(&mut self, factor: V) {
        self.value = self.value.scale(factor);
        self.derivative = self.derivative.scale(factor);
        self.tail = self.tail.scale(factor);
        self.size = self.size * factor;
    }

    /// The result after `terms` coefficients. `times_power` completes its bounds.
    #[inline(always)]
    pub fn finish(&self, terms: usize) -> Evaluation<V> {
        let one = self.size.splat(1.0);
        let (at, unit) = (self.result(terms, one), one / self.size);
        Evaluation { value: at.value.scale(unit), slope: at.slope.scale(unit), ..at }
    }

    /// The complete result for a whole polynomial, not divided by Σ|aₖ||z|ᵏ, and a bound on that sum.
    #[inline(always)]
    pub fn finish_unscaled(&self, degree: usize) -> (Evaluation<V>, V) {
        // One term more covers the floor, and the last rounding of the slope.
        let at = self.result(degree + 2, self.size);
        let value_error = at.value.l1_norm().mul_add(self.size.splat(2.0 * STEP_ERROR), at.value_error);
        (Evaluation { value_error, ..at }, self.size)
    }

    /// The bounds are for a polynomial of this `size`.
    #[inline(always)]
    fn result(&self, terms: usize, size: V) -> Evaluation<V> {
        let (terms, step) = (terms as f64, if COMPENSATED { OFFSET_STEP_ERROR } else { STEP_ERROR });
        // The error of the step for power k passes through k more steps of the tail, and k times into the slope.
        // Its own roundings count as two more steps.
        let passes = terms * terms / 2.0;
        let (value, value_error) = if COMPENSATED {
            (self.value + self.tail, step * STEP_ERROR * (passes + 2.0 * terms))
        } else {
            (self.value, step * terms)
        };
        Evaluation {
            value,
            slope: self.derivative * self.z,
            value_error: size * size.splat(value_error),
            slope_error: size * size.splat((step + STEP_ERROR) * passes),
        }
    }
}

/// `h·z + a` rounded, and what that lost, within three roundings of its own.
#[inline(always)]
fn compensated_step<V: Lanes, const REAL: bool>(h: Cx<V>, z: Cx<V>, a: Cx<V>, offset: V) -> (Cx<V>, Cx<V>) {
    let (re, re_error) = add_products(ordered_sum(offset, a.re), [(h.re, z.re), (-h.im, z.im)]);
    let start = if REAL { (offset, offset.splat(-0.0)) } else { ordered_sum(offset, a.im) };
    let (im, im_error) = add_products(start, [(h.re, z.im), (h.im, z.re)]);
    (Cx::new(re - offset, im - offset), Cx::new(re_error, im_error))
}

/// Adds two products to a `sum` that is larger, and their rounding errors to its `error`.
#[inline(always)]
fn add_products<V: Lanes>((sum, error): (V, V), [(a, b), (c, d)]: [(V, V); 2]) -> (V, V) {
    let first = a.mul_add(b, sum);
    let second = c.mul_add(d, first);
    (second, error + excess(a, b, first - sum) + excess(c, d, second - first))
}
