//! A ring: a range of modulus over which one set of scaled coefficients serves.

use super::probe::Precision;
use crate::number::ROUNDOFF as U;
use crate::polygon::Piece;
use std::f64::consts::LOG2_E;
use std::ops::Range;

/// A ring whose width times its number of terms is at most this keeps values within 200 levels
/// of those at its middle. With the drift within a frame's segment, error terms at u² of them stay normal numbers.
pub const WIDEST_RING: f64 = 400.0;
/// Terms this many levels below the largest are dropped, in each precision. Their sum is then under the
/// rounding errors of the terms that are kept.
const DEPTHS: [f64; 3] = [54.0, 104.0, 150.0];
/// Underflow, and the terms of other pieces, relative to Σ|aₖ||y|ᵏ: 2^-110.
const PIECE_FLOOR: f64 = U * U / 16.0;

#[derive(Clone, Debug)]
pub struct Ring {
    pub low: f64,
    pub high: f64,
    /// The powers that matter between those levels.
    pub powers: Range<usize>,
    /// A bound on all other terms, relative to Σ|aₖ||y|ᵏ.
    pub floor: f64,
}

impl Ring {
    /// The widest ring about the mean level that keeps all terms, and whose points can be squared.
    pub fn home(piece: &Piece) -> Self {
        let middle = piece.mean_level(&(0..piece.edges())).clamp(-WIDEST_RING, WIDEST_RING);
        let reach = WIDEST_RING / 2.0 / piece.coeffs.len() as f64;
        let powers = 0..piece.coeffs.len();
        Self { low: middle - reach, high: middle + reach, powers, floor: PIECE_FLOOR }
    }

    pub fn between(piece: &Piece, low: f64, high: f64, precision: Precision) -> Self {
        let depth = DEPTHS[precision as usize];
        let powers = piece.window(low, high, depth);
        // The polygon is concave, so on each side the dropped terms fall as a geometric series, or faster.
        let dropped = (2.0 + 2.0 * LOG2_E * powers.len() as f64 / depth) * (-depth).exp2();
        let is_alone = precision == Precision::Triple && piece.is_whole;
        Self { low, high, powers, floor: if is_alone { dropped } else { dropped + PIECE_FLOOR } }
    }

    pub fn middle(&self) -> f64 {
        (self.low + self.high) / 2.0
    }
}
