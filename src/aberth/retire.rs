//! When an estimate leaves the iteration in working precision: as lost, or as ready for polishing.

use crate::evaluate::Evaluation;
use crate::number::ROUNDOFF as U;
use crate::proof::{Root, State};
use num_complex::Complex64;

/// An estimate is discarded if its relative Newton step times the degree is above this. At a random
/// point that product is about 1.
pub const DISCARDED_STEP: f64 = 0.25;
/// An estimate with a backward error below this is kept whatever its step. In a cluster the step says
/// little, and half the digits are more than a fresh start would have.
const EXCUSED_RESIDUAL: f64 = 1e-8;
/// Near a multiple root a Newton step is a quarter of the last Aberth step or more. Near a simple
/// root it is far below this fraction.
const SLOW_STEP: f64 = 0.125;

/// Whether an estimate from the QR is no better than a fresh start.
pub fn discarded(at: &Evaluation<f64>, degree: f64) -> bool {
    let residual = at.value.norm_sqr();
    residual > EXCUSED_RESIDUAL.powi(2) && residual > at.slope.norm_sqr() * (DISCARDED_STEP / degree).powi(2)
}

/// Retires a rough estimate after a last Newton step below `small_step`, or in the noise.
pub fn retire(root: &mut Root, at: &Evaluation<f64>, small_step: f64) {
    let residual = at.value.norm_sqr();
    if residual < at.slope.norm_sqr() * small_step.max(4.0 * U).powi(2) {
        let step = at.value * at.slope.recip();
        root.point -= root.point * Complex64::from(step);
        let slow = root.stride > 0.0 && step.l1_norm() > SLOW_STEP * root.stride;
        root.state = if slow { State::Slow } else { State::Polish };
    } else if residual <= at.value_error.powi(2) {
        root.state = State::Slow;
    }
}
