//! Scales the variable so that the roots lie about the unit circle, where the generators are smallest.

use super::sections::peak;
use crate::error::Result;
use crate::number::{level_of, scale_complex, scale_real};
use crate::polygon::Piece;
use crate::runtime::memory::Buffer;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;
use std::ops::Range;

/// The roots are put a little outside the unit circle: so far that the constant term exceeds the leading one by
/// this fraction of the levels that the polygon rises. The QR finds large eigenvalues better than small ones,
/// and on graded input this gains up to six digits.
const TILT: f64 = 0.9;

/// Sets `monic` to the section's coefficients, but for the leading 1, in a variable that puts
/// the roots about the unit circle. Returns the factor from that variable to the piece's.
///
/// The factor is not rounded to a power of two: its n-th power would be far from the right one.
pub(super) fn balance(piece: &Piece, edges: &Range<usize>, monic: &mut Vec<Complex64>) -> Result<f64> {
    /// Steps between renormalisations of the running power, which moves half a level a step.
    const STEPS_IN_RANGE: usize = 256;
    let coeffs = &piece.coeffs[piece.power(edges.start)..=piece.power(edges.end)];
    let (&leading, lower) = coeffs.split_last().expect("an edge has two ends");
    let level = piece.mean_level(edges) - TILT * peak(piece, edges).1 / lower.len() as f64;
    let whole = level.round() as i64;
    let fraction = (level - whole as f64).exp2();
    // Coefficient k is multiplied by factor · 2^exponent = scale^(k-n) / leading.
    let mut exponent = -(level_of(leading) as i64);
    let mut factor = scale_complex(leading, exponent).inv();
    monic.set_length(lower.len())?;
    for (step, (scaled, &coefficient)) in monic.iter_mut().zip(lower).rev().enumerate() {
        factor /= fraction;
        exponent -= whole + piece.exponent;
        if (step + 1).is_multiple_of(STEPS_IN_RANGE) {
            let drift = level_of(factor) as i64;
            (factor, exponent) = (scale_complex(factor, -drift), exponent + drift);
        }
        *scaled = scale_complex(coefficient, exponent) * factor;
    }
    Ok(scale_real(fraction, whole))
}

/// `balance` for one polynomial in each lane, whose terms and their sizes are given by `term`. Returns
/// the scale, and the polygon's height above its chord.
#[inline(always)]
pub fn balance_lanes<V: Lanes>(
    degree: usize,
    term: impl Fn(usize) -> (Cx<V>, V),
    mut set_monic: impl FnMut(usize, Cx<V>),
) -> (V, V) {
    let (leading, size) = term(degree);
    let (top, unit) = (size.rough_level(), size.splat(1.0 / degree as f64));
    let level = (term(0).1.rough_level() - top) * unit;
    let (mut chord, mut height) = (top, size.splat(0.0));
    for power in (1..degree).rev() {
        chord = chord + level;
        height = height.max(term(power).1.rough_level() - chord);
    }
    // An eighth root, as the error of a rough power grows with each power of the scale.
    let level = (height * unit).mul_add(size.splat(-TILT), level);
    let inverse = (level * size.splat(-8.0)).rough_power().sqrt().sqrt().sqrt();
    let mut factor = leading.recip();
    for power in (0..degree).rev() {
        factor = factor.scale(inverse);
        set_monic(power, term(power).0 * factor);
    }
    (size.splat(1.0) / inverse, height)
}
