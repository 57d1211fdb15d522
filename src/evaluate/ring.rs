//! A ring: a range of modulus over which one set of scaled coefficients serves.

use super::probe::Precision;
use crate::polygon::Piece;
use std::ops::Range;

/// A ring whose width times its number of terms is at most this keeps values within 200 levels
/// of those at its middle. With the drift within a frame's segment, error terms at u² of them stay normal numbers.
pub const WIDEST_RING: f64 = 400.0;
/// Terms this many levels below the largest are dropped: 2^24 of them stay under half of
/// `ERROR_FLOOR`.
const NEGLIGIBLE_DEPTH: f64 = 136.0;
/// In three times the precision the floor is 30 levels lower.
const TRIPLE_DEPTH: f64 = NEGLIGIBLE_DEPTH + 30.0;
/// In working precision, terms this many levels below the largest are under its rounding error.
const ROUGH_DEPTH: f64 = 54.0;

#[derive(Clone, Debug)]
pub struct Ring {
    pub low: f64,
    pub high: f64,
    /// The powers that matter between those levels.
    pub powers: Range<usize>,
}

impl Ring {
    /// The widest ring about the mean level that keeps all terms, and whose points can be squared.
    pub fn home(piece: &Piece) -> Self {
        let middle = piece.mean_level(&(0..piece.edges())).clamp(-WIDEST_RING, WIDEST_RING);
        let reach = WIDEST_RING / 2.0 / piece.coeffs.len() as f64;
        let powers = 0..piece.coeffs.len();
        Self { low: middle - reach, high: middle + reach, powers }
    }

    pub fn between(piece: &Piece, low: f64, high: f64, precision: Precision) -> Self {
        let depth = match precision {
            Precision::Plain => ROUGH_DEPTH,
            Precision::Compensated => NEGLIGIBLE_DEPTH,
            Precision::Triple => TRIPLE_DEPTH,
        };
        Self { low, high, powers: piece.window(low, high, depth) }
    }

    pub fn middle(&self) -> f64 {
        (self.low + self.high) / 2.0
    }
}
