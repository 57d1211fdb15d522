//! Rings: ranges of modulus over which one set of scaled coefficients serves.

use super::frame::WIDEST_RING;
use super::{Precision, Probe, grid};
use crate::runtime::threads;
use crate::scaling::Piece;
use std::ops::Range;

/// Terms this many levels below the largest are dropped: 2^24 of them stay under half of
/// `ERROR_FLOOR`.
const NEGLIGIBLE_DEPTH: f64 = 136.0;
/// The same in working precision, whose rounding errors are larger than what is dropped.
const ROUGH_DEPTH: f64 = 54.0;
/// A ring with this many terms and points measures faster by FFT than by Horner's rule.
const GRID_TERMS: usize = 600;
pub const GRID_POINTS: usize = 64;
/// Points that repay the scaling of a ring's coefficients for Horner's rule.
const POINTS_PER_FRAME: usize = 64;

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
        let depth = if precision == Precision::Plain { ROUGH_DEPTH } else { NEGLIGIBLE_DEPTH };
        Self { low, high, powers: piece.window(low, high, depth) }
    }

    pub fn middle(&self) -> f64 {
        (self.low + self.high) / 2.0
    }
}

/// A share of an evaluation.
pub enum Task<'a> {
    /// Horner's rule in the home ring.
    Home(&'a mut [Probe]),
    Horner(Ring, &'a mut [Probe]),
    Grid(Ring, &'a mut [Probe]),
}

/// Cuts probes, sorted by level, into rings.
pub struct Rings<'a> {
    pub piece: &'a Piece<'a>,
    pub probes: &'a mut [Probe],
    pub precision: Precision,
    /// The most points for one grid, or 0 for no grids.
    pub grid_points: usize,
}

impl Rings<'_> {
    /// The number of probes in the widest first ring whose width times terms is within `budget`,
    /// and its terms.
    fn first_ring(&self, budget: f64) -> (usize, usize) {
        let low = self.probes[0].level;
        let terms_up_to =
            |high: f64| Ring::between(self.piece, low, high, self.precision).powers.len().max(2);
        // A wider ring has more terms, so the second guess at the width is safe.
        let terms = terms_up_to(low + budget / terms_up_to(low) as f64);
        let high = low + budget / terms as f64;
        (self.probes.partition_point(|probe| probe.level <= high), terms)
    }
}

impl<'a> Iterator for Rings<'a> {
    type Item = Task<'a>;

    fn next(&mut self) -> Option<Task<'a>> {
        let low = self.probes.first()?.level;
        if self.grid_points > 0 {
            let count = self.first_ring(grid::WIDEST_RING).0.min(self.grid_points);
            let ring = Ring::between(self.piece, low, self.probes[count - 1].level, self.precision);
            if ring.powers.len() >= GRID_TERMS && count >= GRID_POINTS {
                return Some(Task::Grid(ring, self.probes.split_off_mut(..count)?));
            }
        }
        let (count, terms) = self.first_ring(WIDEST_RING);
        let count = count.min(threads::points_per_task(terms).max(POINTS_PER_FRAME));
        let probes = self.probes.split_off_mut(..count)?;
        Some(Task::Horner(Ring::between(self.piece, low, probes[count - 1].level, self.precision), probes))
    }
}
