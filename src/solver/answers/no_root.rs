//! A cheap proof that an interval holds no root.
//!
//! Write each end as x/w: with w = 1, or as ±1/0 if it is infinite. As t runs from 0 to ∞, the point
//! (x₀ + x₁t)/(w₀ + w₁t) runs over the interval. So p has no root there if all coefficients of
//!
//! ```text
//!   Σ aₖ (x₀ + x₁t)ᵏ (w₀ + w₁t)ⁿ⁻ᵏ
//! ```
//!
//! have one sign. On [0, 1] they are the Bernstein coefficients, times binomials.

use crate::number::ROUNDOFF as U;
use crate::simd::Lanes;
use crate::small::MAX_DEGREE;

/// 1 in the lanes whose polynomial is proved to have no root between the `ends`, else 0. The `degree` is at most
/// `MAX_DEGREE`.
#[inline(always)]
pub fn has_no_root<V: Lanes>(zero: V, degree: usize, coefficient: impl Fn(usize) -> V, ends: [f64; 2]) -> V {
    // Where the degree is a constant the terms stay in registers. That saves a fifth of a batch of degree 4 or 5.
    match degree {
        3 => by_signs::<V, 4>(zero, 3, coefficient, ends),
        4 => by_signs::<V, 5>(zero, 4, coefficient, ends),
        5 => by_signs::<V, 6>(zero, 5, coefficient, ends),
        _ => by_signs::<V, { MAX_DEGREE + 1 }>(zero, degree, coefficient, ends),
    }
}

#[inline(always)]
fn by_signs<V: Lanes, const ROOM: usize>(
    zero: V,
    degree: usize,
    coefficient: impl Fn(usize) -> V,
    ends: [f64; 2],
) -> V {
    let [x0, x1] = ends.map(|end| if end.is_finite() { end } else { end.signum() });
    let [w0, w1] = ends.map(|end| f64::from(end.is_finite()));
    let (x, size_of_x) = ([zero.splat(x0), zero.splat(x1)], [zero.splat(x0.abs()), zero.splat(x1.abs())]);
    // Horner's rule, and beside it the same on the moduli. The weights are the powers of w₀ + w₁t, which are exact.
    let (mut terms, mut weights) = ([[zero; 2]; ROOM], [0.0; ROOM]);
    let (degree, leading) = (degree.min(ROOM - 1), coefficient(degree));
    (terms[0], weights[0]) = ([leading, leading.abs()], 1.0);
    for step in 1..degree + 1 {
        let (term, mut below, mut weight_below) = (coefficient(degree - step), [zero; 2], 0.0);
        for power in 0..step + 1 {
            let ([sum, size], weight) = (terms[power], weights[power]);
            weights[power] = weight * w0 + weight_below * w1;
            let added = term * zero.splat(weights[power]);
            // The least normal number makes the bound cover what underflows.
            terms[power] = [
                sum.mul_add(x[0], below[0].mul_add(x[1], added)),
                size.mul_add(size_of_x[0], below[1].mul_add(size_of_x[1], added.abs() + zero.tiny())),
            ];
            (below, weight_below) = ([sum, size], weight);
        }
    }
    // Each step rounds a term at most three times, and the rest covers the rounding of the bound. NaN fails.
    let (error, one) = (zero.splat(4.0 * U * (degree + 1) as f64), zero.splat(1.0));
    let (mut positive, mut negative) = (one, one);
    for &[sum, size] in &terms[..degree + 1] {
        positive = (size * error).if_below(sum, positive, zero);
        negative = (size * error).if_below(-sum, negative, zero);
    }
    positive + negative
}
