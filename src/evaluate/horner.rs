//! Horner's rule in three precisions, one point per lane, each with a bound on its error.
//!
//! The bounds are derived in `docs/accuracy.md`.

use crate::scaling::ROUNDOFF as U;
use crate::simd::{Cx, Lanes, two_product, two_sum};

/// One step `h·z + a` is off by at most this much of |h||z| + |a|: three roundings in each part
/// give 3√2 u, and the rest covers the rounding of the bounds themselves.
const STEP_ERROR: f64 = 5.0 * U;
/// Part of every bound: 2^-110 covers terms left out as negligible, and underflow.
pub const ERROR_FLOOR: f64 = U * U / 16.0;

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
    pub fn times_power(self, power: usize, degree: usize) -> Self {
        let like = self.value_error;
        let (power, floor) = (like.splat(power as f64), like.splat(ERROR_FLOOR));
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

/// The state of Horner's rule. `PRECISION` counts the compensated results: none, the value, or
/// the value and the slope.
#[derive(Clone, Copy)]
pub struct Horner<V, const PRECISION: usize> {
    z: Cx<V>,
    modulus: V,
    value: Cx<V>,
    derivative: Cx<V>,
    /// The rounding errors of `value` and `derivative`, themselves accumulated by Horner's rule.
    value_tail: Cx<V>,
    derivative_tail: Cx<V>,
    /// At least Σ|aₖ||z|ᵏ.
    pub size: V,
    /// The running error bound of `value + value_tail`, in units of `STEP_ERROR`.
    noise: V,
}

impl<V: Lanes, const PRECISION: usize> Horner<V, PRECISION> {
    /// `z` is a number that can be squared.
    #[inline(always)]
    pub fn new(z: Cx<V>) -> Self {
        let zero = Cx::real(z.re.splat(0.0));
        Self {
            z,
            modulus: z.norm_sqr().sqrt(),
            value: zero,
            derivative: zero,
            value_tail: zero,
            derivative_tail: zero,
            size: zero.re,
            noise: zero.re,
        }
    }

    /// Takes the next lower coefficient, and a bound on its modulus. `REAL` promises that it is.
    #[inline(always)]
    pub fn push<const REAL: bool>(&mut self, coefficient: Cx<V>, size: V) {
        let z = self.z;
        self.size = self.size.mul_add(self.modulus, size);
        if PRECISION < 2 {
            self.derivative = self.derivative.mul_add(z, self.value);
        } else {
            let (derivative, error) = exact_step::<V, false>(self.derivative, z, self.value);
            self.derivative_tail = self.derivative_tail.mul_add(z, error + self.value_tail);
            self.derivative = derivative;
        }
        if PRECISION == 0 {
            self.value = self.value.mul_add(z, coefficient);
        } else {
            let (value, error) = exact_step::<V, REAL>(self.value, z, coefficient);
            self.value_tail = self.value_tail.mul_add(z, error);
            self.value = value;
        }
        if PRECISION == 2 {
            // The local errors add up to under 4u Σ|h||z|ᵏ, and are rounded by 7.25u in all.
            let local = (self.value.l1_norm()).mul_add(size.splat(6.0 * U), self.value_tail.l1_norm());
            self.noise = self.noise.mul_add(self.modulus, local);
        }
    }

    /// Multiplies the state by a power of two.
    #[inline(always)]
    pub fn rescale(&mut self, factor: V) {
        self.value = self.value.scale(factor);
        self.derivative = self.derivative.scale(factor);
        self.value_tail = self.value_tail.scale(factor);
        self.derivative_tail = self.derivative_tail.scale(factor);
        self.size = self.size * factor;
        self.noise = self.noise * factor;
    }

    /// The result after `terms` coefficients. `times_power` completes its bounds.
    #[inline(always)]
    pub fn finish(&self, terms: usize) -> Evaluation<V> {
        let (like, terms) = (self.size, terms as f64);
        let unit = like.splat(1.0) / self.size;
        let plain = STEP_ERROR * terms;
        let compensated = plain * STEP_ERROR * (terms + 2.0);
        let (value_error, slope_error) = match PRECISION {
            0 => (like.splat(plain), plain * terms),
            1 => (like.splat(compensated), plain * terms),
            _ => (self.noise * unit * like.splat(STEP_ERROR), 2.0 * compensated * terms),
        };
        let (mut value, mut derivative) = (self.value, self.derivative);
        if PRECISION > 0 {
            (value, derivative) = (value + self.value_tail, derivative + self.derivative_tail);
        }
        Evaluation {
            value: value.scale(unit),
            slope: (derivative * self.z).scale(unit),
            value_error,
            slope_error: like.splat(slope_error),
        }
    }
}

/// `h·z + a` rounded, and what the rounding lost.
#[inline(always)]
fn exact_step<V: Lanes, const REAL: bool>(h: Cx<V>, z: Cx<V>, a: Cx<V>) -> (Cx<V>, Cx<V>) {
    let (re, re_error) = exact_dot(h.re, z.re, -h.im, z.im);
    let (im, im_error) = exact_dot(h.re, z.im, h.im, z.re);
    let (re, re_lost) = two_sum(re, a.re);
    if REAL {
        return (Cx::new(re, im), Cx::new(re_error + re_lost, im_error));
    }
    let (im, im_lost) = two_sum(im, a.im);
    (Cx::new(re, im), Cx::new(re_error + re_lost, im_error + im_lost))
}

/// `a·b + c·d` rounded, and what the rounding lost.
#[inline(always)]
fn exact_dot<V: Lanes>(a: V, b: V, c: V, d: V) -> (V, V) {
    let ((first, first_error), (second, second_error)) = (two_product(a, b), two_product(c, d));
    let (sum, lost) = two_sum(first, second);
    (sum, first_error + second_error + lost)
}
