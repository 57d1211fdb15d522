//! Aberth's step, and the safeguards that every long iteration puts on it.

use crate::number::spread_direction;
use crate::simd::{Cx, Reals, Scalar};
use num_complex::Complex64;

/// A step is at most this many times Newton's step or the last one. Midway between two roots
/// Aberth's step is huge, and a crowd thrown far takes as many sweeps to return as it has members.
pub const STEP_GROWTH: f64 = 3.0;
/// Steps are twisted once in this many sweeps, to break symmetries that trap them, such as real
/// estimates of a complex pair. Simple roots have converged before the first twist.
const SWEEPS_PER_TWIST: usize = 8;
/// A twist changes a step by this fraction. That is far above rounding, and still lets it gain a digit.
const TWIST: f64 = 0.1;

/// Aberth's correction p/(p' - p·`sum`), where `sum` is Σ 1/(z - zⱼ) over the other estimates. In doubles
/// it has 28 bits or more, which is all that cubic convergence from a small step can use.
#[inline(always)]
pub fn correction<V: Reals>(value: Cx<V>, derivative: Cx<V>, sum: Cx<V>) -> Cx<V> {
    let denominator = (-value).mul_add(sum, derivative);
    let square = denominator.norm_sqr();
    (value * denominator.conj()).scale(if V::Scalar::IS_FLOAT {
        square.rough_recip()
    } else {
        square.near_recip()
    })
}

/// The step to take in place of `step`, for the estimate with this `index` in this `sweep`. `reference`
/// is the longer of Newton's step and the last one. If `step` is not finite, `size` gives the scale of another.
#[inline]
pub fn safeguard(
    mut step: Complex64,
    (index, sweep): (usize, usize),
    reference: f64,
    size: f64,
) -> Complex64 {
    if !step.is_finite() {
        step = spread_direction(index + sweep) * TWIST * size;
    } else if sweep.is_multiple_of(SWEEPS_PER_TWIST) {
        step *= 1.0 + spread_direction(index + sweep) * TWIST;
    }
    let limit = STEP_GROWTH * reference;
    if step.l1_norm() > limit {
        std::hint::cold_path();
        step *= limit / step.l1_norm();
    }
    step
}
