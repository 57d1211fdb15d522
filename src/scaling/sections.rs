//! Sections: runs of the polygon's edges that are flat enough for the QR, and their scaling.

use super::{Piece, level_of, scale_complex, scale_real};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;
use std::ops::Range;

/// The QR's estimates keep about this many bits, less `BITS_LOST_PER_LEVEL` times the height of
/// the polygon above its chord. A cut at a gap keeps as many bits as the gap has levels.
const BITS_WHEN_FLAT: f64 = 53.0;
const BITS_LOST_PER_LEVEL: f64 = 1.0;
/// Across a smaller gap the two sides are too poor a model of the whole to be worth a cut.
const SMALLEST_USEFUL_GAP: f64 = 4.0;
/// A taller section is cut even without a gap: the QR takes fourth powers of its entries.
const TALLEST_SECTION: f64 = 120.0;

/// The constant term is scaled to this fraction of that height above the leading one. The QR
/// finds large eigenvalues better than small ones: on graded input this gains up to six digits.
const TILT: f64 = 0.9;

/// Calls `visit` on runs of edges that together cover `edges`, in no particular order.
pub fn for_each_section(
    piece: &Piece,
    mut edges: Range<usize>,
    visit: &mut impl FnMut(&Range<usize>) -> Result<()>,
) -> Result<()> {
    while let Some(cut) = best_cut(piece, &edges) {
        // Recursing into the shorter side keeps the stack logarithmic.
        let mut sides = [edges.start..cut, cut..edges.end];
        sides.sort_unstable_by_key(Range::len);
        let [shorter, longer] = sides;
        for_each_section(piece, shorter, visit)?;
        edges = longer;
    }
    visit(&edges)
}

/// The vertex at which to cut `edges`, if they are not one section.
fn best_cut(piece: &Piece, edges: &Range<usize>) -> Option<usize> {
    let widest = (edges.start + 1..edges.end).max_by(|&a, &b| piece.gap(a).total_cmp(&piece.gap(b)))?;
    let (peak, height) = peak(piece, edges);
    let bits_uncut = BITS_WHEN_FLAT - BITS_LOST_PER_LEVEL * height;
    if piece.gap(widest) > bits_uncut.max(SMALLEST_USEFUL_GAP) {
        Some(widest)
    } else {
        (height > TALLEST_SECTION).then_some(peak)
    }
}

/// The vertex furthest above the chord of `edges`, and its height above it.
pub(super) fn peak(piece: &Piece, edges: &Range<usize>) -> (usize, f64) {
    let level = piece.mean_level(edges);
    let vertex = piece.dominant_vertex(level).clamp(edges.start, edges.end);
    (vertex, piece.term(vertex, level) - piece.term(edges.start, level))
}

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
