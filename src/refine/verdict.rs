//! What an evaluation says about its estimate: discard it, iterate on, or retire it.

use super::newton::{LAST_BIT, Newton, last_bit_radius, newton_disc};
use crate::evaluate::Evaluation;
use crate::root::{Root, Stage, round_up};
use crate::scaling::{ROUNDOFF as U, modulus};
use num_complex::Complex64;

/// An estimate is discarded if its relative Newton step times the degree is above this, as at a
/// random point, unless its backward error is below `EXCUSED_RESIDUAL`, as in a cluster.
const DISCARDED_STEP: f64 = 0.25;
const EXCUSED_RESIDUAL: f64 = 1e-8;
/// The running error bound is at least this many times the typical error, so a value under the
/// bound still has digits. An estimate follows them for up to `VISITS_TO_NOISE` steps.
const BOUND_OVER_NOISE: f64 = 256.0;
const VISITS_TO_NOISE: u8 = 6;
/// A slope is trusted if its error bound is below this fraction of it.
const TRUSTED_SLOPE: f64 = 0.125;

/// Whether an estimate from the QR is no better than a fresh start.
pub fn discarded(at: &Evaluation<f64>, degree: f64) -> bool {
    let residual = at.value.norm_sqr();
    residual > EXCUSED_RESIDUAL.powi(2) && residual > at.slope.norm_sqr() * (DISCARDED_STEP / degree).powi(2)
}

/// Retires a rough estimate after a last Newton step below `small_step`, or in the noise.
pub fn judge_rough(root: &mut Root, at: &Evaluation<f64>, small_step: f64) {
    let residual = at.value.norm_sqr();
    if residual < at.slope.norm_sqr() * small_step.max(4.0 * U).powi(2) {
        root.point -= root.point * Complex64::from(at.value * at.slope.recip());
        root.stage = Stage::Polish;
    } else if residual <= at.value_error.powi(2) {
        root.stage = Stage::Polish;
    }
}

/// Settles an estimate with its radius, or asks for the next precision.
pub fn judge_fine(root: &mut Root, at: &Evaluation<f64>, degree: usize) {
    let newton = Newton::new(at, degree);
    let trusted = at.slope_error < TRUSTED_SLOPE * at.slope.l1_norm();
    let careful = root.stage == Stage::Careful;
    // The step is within the spacing of doubles, and nothing better is to be had.
    let at_rounding = newton.length <= 2.0 * U && trusted && (careful || newton.noise <= U);
    if newton.miss <= LAST_BIT || at_rounding {
        let start = root.point;
        let land = |miss: f64| newton.land(start.into(), modulus(start), miss);
        let (point, radius) = if newton.miss <= LAST_BIT {
            let point = land(newton.miss).0;
            if newton.doubt(start.into(), modulus(start), point) > 0.0 && newton.length > newton.noise {
                return;
            }
            (point, last_bit_radius(modulus(point.into())))
        } else if newton.miss.is_finite() {
            land(newton.miss)
        } else {
            // With all other roots twice as far as this disc reaches, they make up at most half
            // of p'/p, and the nearest root is within 2|p/p'|.
            let (disc, step) = (newton_disc(at, degree), round_up(newton.length));
            let (point, radius) = land(disc + 2.0 * step);
            let near = round_up(2.0 * disc / degree as f64) + step;
            root.radius_if_all_isolated = land(near.max(2.0 * LAST_BIT)).1;
            (point, radius)
        };
        (root.point, root.radius, root.stage) = (point.into(), radius, Stage::Settled);
        return;
    }
    let residual = at.value.norm_sqr().sqrt();
    if !careful {
        if residual <= at.value_error || !trusted {
            root.stage = Stage::Careful;
        }
    } else if residual <= at.value_error {
        root.visits_to_noise += 1;
        if residual * BOUND_OVER_NOISE <= at.value_error || root.visits_to_noise > VISITS_TO_NOISE {
            root.radius = disc_radius(root.point, at, degree);
            root.stage = Stage::Settled;
        }
    }
}

/// The radius of a disc about `point` that holds a root.
pub fn disc_radius(point: Complex64, at: &Evaluation<f64>, degree: usize) -> f64 {
    let newton = Newton::new(at, degree);
    let relative = newton_disc(at, degree).min(newton.length + newton.miss);
    round_up(relative * modulus(point))
}
