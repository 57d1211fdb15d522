//! Aberth's step in floats, for a vector of points.
//!
//! Far outside the unit circle the reversed polynomial is evaluated at 1/z, so no power overflows.

use super::direct::sum_of_reciprocals;
use super::step::{STEP_GROWTH, correction};
use crate::evaluate::{Horner, QuadraticDivision};
use crate::simd::{Cx, Reals};

/// Roots may lie this many levels from the unit circle, so that their distances can be squared.
pub const WIDEST: f64 = 55.0;
/// An estimate stops where |p| is below this fraction of Σ|aₖ||z|ᵏ: the typical rounding error of floats.
pub const NOISE: f64 = 6e-8;

/// A coefficient, and a bound on its modulus.
#[derive(Clone, Copy, Default)]
pub struct Term(pub Cx<f32>, pub f32);

#[inline(always)]
fn push<V: Reals<Scalar = f32>>(horner: &mut Horner<V, false>, Term(coefficient, bound): Term) {
    horner.push_plain(Cx::repeat(horner.size, coefficient), horner.size.broadcast(bound));
}

/// p and p', Σ|aₖ||z|ᵏ, and Σ 1/(z - zⱼ). The terms of that sum fill the time that each step of the
/// evaluation waits for the last.
#[inline(always)]
fn evaluate_and_sum<V: Reals<Scalar = f32>>(
    z: Cx<V>,
    terms: &[Term],
    real: bool,
    points: &[Cx<f32>],
) -> ((Cx<V>, Cx<V>), V, Cx<V>) {
    let (zero, mut horner, lower) = (z.re.splat(0.0), Horner::new(z), &terms[1..][..points.len()]);
    push(&mut horner, terms[0]);
    if real {
        // A zero in front leaves one coefficient for each term of the sum.
        let (mut division, mut size) = (QuadraticDivision::new(z, zero, horner.value.re), horner.size);
        let sum = sum_of_reciprocals(
            zero,
            points.len(),
            #[inline(always)]
            |index| {
                let Term(coefficient, bound) = lower[index];
                division.push(zero.broadcast(coefficient.re));
                size = size.mul_add(horner.modulus, zero.broadcast(bound));
                z - Cx::repeat(zero, points[index])
            },
        );
        return (division.finish(), size, sum);
    }
    let sum = sum_of_reciprocals(
        zero,
        points.len(),
        #[inline(always)]
        |index| {
            push(&mut horner, lower[index]);
            z - Cx::repeat(zero, points[index])
        },
    );
    ((horner.value, horner.derivative), horner.size, sum)
}

/// Aberth's step, within `STEP_GROWTH` of Newton's or of the last `stride`. It is zero in the noise, and
/// wherever floats fail. Beyond the squared modulus `far` the polynomial is reversed. The `terms` run from the highest
/// power down, and may be known to be `real`.
#[inline(always)]
pub fn step_at<V: Reals<Scalar = f32>>(
    z: Cx<V>,
    stride: V,
    far: V,
    (terms, real): (&[Term], bool),
    points: &[Cx<f32>],
) -> Cx<V> {
    let (zero, one, square) = (stride.splat(0.0), stride.splat(1.0), z.norm_sqr());
    let ((mut value, mut derivative), mut size, sum) = evaluate_and_sum(z, terms, real, points);
    if far.any_below(square) {
        let w = z.recip();
        let mut reversed = Horner::new(w);
        for &term in terms.iter().rev() {
            push(&mut reversed, term);
        }
        // For p(z) = zⁿ q(w), p'/p is w (n - w q'/q).
        let slope =
            w * (-w).mul_add(reversed.derivative, reversed.value.scale(zero.splat(points.len() as f64)));
        (value, derivative) =
            (Cx::if_below(far, square, reversed.value, value), Cx::if_below(far, square, slope, derivative));
        size = far.if_below(square, reversed.size, size);
    }
    let (is_signal, unit) =
        ((size * zero.splat(NOISE)).if_below(value.l1_norm(), one, zero), derivative.l1_norm().rough_recip());
    let (value, derivative) = (value.scale(unit), derivative.scale(unit));
    let step = correction(value, derivative, sum);
    let (length, limit) = (step.l1_norm(), value.l1_norm().max(stride) * zero.splat(STEP_GROWTH));
    let step = step.scale((limit * length.rough_recip()).min(is_signal));
    Cx::if_below(step.l1_norm(), zero.splat(WIDEST.exp2()), step, Cx::real(zero))
}
