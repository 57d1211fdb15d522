//! Rings: ranges of modulus over which one set of scaled coefficients serves.

use super::Probe;
use super::frame::WIDEST_RING;
use crate::runtime::threads;
use crate::scaling::Piece;
use std::ops::Range;

/// Terms this many levels below the largest are dropped: 2^24 of them stay under half of
/// `ERROR_FLOOR`.
const NEGLIGIBLE_DEPTH: f64 = 136.0;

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

    pub fn between(piece: &Piece, low: f64, high: f64) -> Self {
        Self { low, high, powers: piece.window(low, high, NEGLIGIBLE_DEPTH) }
    }

    pub fn middle(&self) -> f64 {
        (self.low + self.high) / 2.0
    }
}

/// Cuts probes, sorted by level, into rings.
pub struct Rings<'a> {
    piece: &'a Piece<'a>,
    probes: &'a mut [Probe],
}

impl<'a> Rings<'a> {
    pub fn new(piece: &'a Piece, probes: &'a mut [Probe]) -> Self {
        Self { piece, probes }
    }
}

impl<'a> Iterator for Rings<'a> {
    type Item = (Ring, &'a mut [Probe]);

    fn next(&mut self) -> Option<Self::Item> {
        let low = self.probes.first()?.level;
        let terms_up_to = |high: f64| Ring::between(self.piece, low, high).powers.len().max(2);
        // A wider ring has more terms, so the second guess at the width is safe.
        let terms = terms_up_to(low + WIDEST_RING / terms_up_to(low) as f64);
        let high = low + WIDEST_RING / terms as f64;
        let count = self.probes.partition_point(|probe| probe.level <= high);
        let count = count.clamp(1, threads::points_per_task(terms).max(64));
        let probes = self.probes.split_off_mut(..count)?;
        Some((Ring::between(self.piece, low, probes[count - 1].level), probes))
    }
}
