//! When a compensated evaluation ends the work on a root, and with what radius.

use super::newton::{LAST_BIT, Newton, last_bit_radius, newton_disc};
use super::root::{Root, State};
use crate::evaluate::Evaluation;
use crate::number::{ROUNDOFF as U, modulus, round_up};
use num_complex::Complex64;

/// A proof by Rouché's theorem is kept if its disc is no wider than this. With the rounding of the
/// root, the radius then stays within what `Root::is_accurate` asks.
const WIDEST_MISS: f64 = 2.0 * U;
/// A slope is trusted if its error bound is below this fraction of it. A step with such a slope
/// still gains three bits.
const TRUSTED_SLOPE: f64 = 0.125;

/// Settles an estimate when twice the precision can do no more for it: with a radius, if the step
/// is down to the spacing of doubles.
pub fn settle(root: &mut Root, at: &Evaluation<f64>, degree: usize) {
    let (newton, start, size) = (Newton::new(at, 1.0, degree), root.point.into(), modulus(root.point));
    let length = newton.step.norm_sqr().sqrt();
    let land = |miss: f64| newton.land(start, size, miss);
    let (trusted, at_rounding) = (at.slope_error < TRUSTED_SLOPE * at.slope.l1_norm(), length <= 2.0 * U);
    let in_noise = at.value.norm_sqr() <= at.value_error.powi(2);
    let (point, radius) = if newton.miss <= LAST_BIT {
        let point = land(newton.miss).0;
        if newton.doubt(start, size, point) > 0.0 && !in_noise && !at_rounding {
            return;
        }
        (point, last_bit_radius(modulus(point.into())))
    } else if at_rounding && newton.miss <= WIDEST_MISS {
        land(newton.miss)
    } else if at_rounding && trusted {
        // With all other roots twice as far as this disc reaches, they make up at most half of
        // p'/p. The true Newton step then misses the root by no more than its own length.
        let disc = newton_disc(at, degree);
        let miss = round_up(2.0 * disc / degree as f64) - length;
        root.radius_if_all_proved = land(miss.max(2.0 * LAST_BIT)).1;
        land((disc + 2.0 * round_up(length)).max(2.0 * LAST_BIT))
    } else if in_noise && trusted && length < TRUSTED_SLOPE / degree as f64 {
        // The bound is far above the typical error, so this step still gains digits.
        (land(0.0).0, f64::INFINITY)
    } else if in_noise || !trusted {
        (start, f64::INFINITY)
    } else {
        return;
    };
    (root.point, root.radius, root.state) = (point.into(), radius, State::Settled);
}

/// The radius of a disc about `point` that holds a root.
pub fn disc_radius(point: Complex64, at: &Evaluation<f64>, degree: usize) -> f64 {
    let newton = Newton::new(at, 1.0, degree);
    let relative = newton_disc(at, degree).min(newton.bound + newton.miss);
    round_up(relative * modulus(point))
}
