//! What one evaluation proves about a nearby root. `docs/accuracy.md` has the arguments.

use crate::evaluate::Evaluation;
use crate::number::ROUNDOFF as U;
use crate::simd::{Cx, Lanes};

/// A Newton step that lands this near a root, relatively, rounds to it if it is a double.
pub const LAST_BIT: f64 = U / 4.0;
/// Covers the rounding of the dozen operations in a bound.
const SLACK: f64 = 1.0 + 64.0 * U;
/// How far beyond the step and its noise the circle of Rouché's theorem may reach. The quarter is room
/// for the slope's error and the curvature; where they need more, the step is too poor to keep.
const REACH: f64 = 1.25;

/// A Newton step from z. All lengths are relative to |z|.
pub struct Newton<V> {
    /// The step goes to z(1 - `step`).
    pub step: Cx<V>,
    /// Between the step's length and √2 times it.
    pub bound: V,
    /// A root lies within this distance of the end of the step. Infinite if that is not proved.
    pub miss: V,
}

impl<V: Lanes> Newton<V> {
    /// `size` is at least Σ|aₖ||z|ᵏ, in the units of `at`.
    #[inline(always)]
    pub fn new(at: &Evaluation<V>, size: V, degree: usize) -> Self {
        let like = at.value_error;
        let (degree, infinity) = (like.splat(degree as f64), like.splat(f64::INFINITY));
        let inverse_square = like.splat(1.0) / at.slope.norm_sqr();
        let inverse = inverse_square * at.slope.l1_norm();
        let step = (at.value * at.slope.conj()).scale(inverse_square);
        let (length, noise) = (step.l1_norm(), at.value_error * inverse);
        // Within `reach` of z, p differs from the computed tangent by less than `miss`·|slope|:
        // the errors of the value and of the step, that of the slope, and the curvature.
        let reach = (length + noise) * like.splat(REACH);
        let curvature = degree * degree * size * reach;
        let miss = ((at.slope_error + curvature) * inverse)
            .mul_add(reach, length.mul_add(like.splat(16.0 * U), noise))
            * like.splat(SLACK);
        let miss = (length + miss).if_below(reach, miss, infinity);
        let miss = (degree * reach).if_below(like.splat(0.5), miss, infinity);
        Self { step, bound: length, miss }
    }

    /// The end of the step, and the radius of a disc about it that holds a root, given that one
    /// lies within `miss`. `modulus` is |z|.
    ///
    /// A part that may be zero, and is below the last bit of the other, becomes exactly zero.
    #[inline(always)]
    pub fn land(&self, z: Cx<V>, modulus: V, miss: V) -> (Cx<V>, V) {
        let (zero, most) = (modulus.splat(0.0), modulus.splat(2.0 * LAST_BIT));
        let end = z - z * self.step;
        let negligible = miss.if_below(most, miss, most) * modulus;
        let (mut re, mut im, lesser) = (end.re, end.im, end.re.abs().min(end.im.abs()));
        // Mostly no part is that small, and then what follows need not wait for `miss`.
        if zero.if_below(lesser, lesser, modulus).any_below(most * modulus) {
            (re, im) = (re.abs().if_below(negligible, zero, re), im.abs().if_below(negligible, zero, im));
        }
        let rounding = self.bound.mul_add(zero.splat(4.0 * U), zero.splat(U));
        let radius = (miss + rounding).mul_add(modulus, negligible);
        (Cx::new(re, im), radius * zero.splat(SLACK))
    }

    /// Zero if each part of the root is certain to round as `land` has it.
    /// Roots so rounded are the same by any route, at any vector width.
    #[inline(always)]
    pub fn doubt(&self, z: Cx<V>, modulus: V, landed: Cx<V>) -> V {
        let (zero, shift) = (modulus.splat(0.0), z * self.step);
        let margin = self.bound.mul_add(zero.splat(4.0 * U), self.miss) * modulus;
        let margins = Cx::new(margin, margin);
        let spread = (z - (shift - margins)) - (z - (shift + margins));
        zero.if_below(landed.re.abs(), spread.re, zero) + zero.if_below(landed.im.abs(), spread.im, zero)
    }
}

/// The radius of a root that landed within `LAST_BIT`: that, the rounding and a part set to zero.
/// It depends on the root alone, and on no fused operation.
#[inline(always)]
pub fn last_bit_radius<V: Lanes>(modulus: V) -> V {
    modulus * modulus.splat(2.0 * U)
}

/// A root lies within this distance of z, relative to |z|: n|p/p'| with the errors against us.
pub fn newton_disc(at: &Evaluation<f64>, degree: usize) -> f64 {
    let slope = at.slope.norm_sqr().sqrt() / SLACK - at.slope_error;
    let value = at.value.norm_sqr().sqrt() + at.value_error;
    if slope > 0.0 { degree as f64 * value / slope * SLACK } else { f64::INFINITY }
}
