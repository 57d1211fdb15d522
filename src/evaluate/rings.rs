//! Rings: ranges of modulus over which one set of scaled coefficients serves.

use super::frame::WIDEST_RING;
use super::{Precision, Probe, grid};
use crate::runtime::threads;
use crate::scaling::{Piece, level_of, nearest};
use std::ops::Range;

/// Terms this many levels below the largest are dropped: 2^24 of them stay under half of
/// `ERROR_FLOOR`.
const NEGLIGIBLE_DEPTH: f64 = 136.0;
/// The same for `TRIPLE_ERROR_FLOOR`.
const TRIPLE_DEPTH: f64 = NEGLIGIBLE_DEPTH + 30.0;
/// The same in working precision, whose rounding errors are larger than what is dropped.
const ROUGH_DEPTH: f64 = 54.0;
/// A ring with this many terms and points measures faster by FFT than by Horner's rule.
const GRID_TERMS: usize = 600;
pub const GRID_POINTS: usize = 64;
/// The same against the last stage, which takes the points that three times the precision does not.
const TRIPLE_GRID_POINTS: usize = 20;
/// Bands in the narrowest ring. The half keeps a ring's edge away from a band's.
const BANDS_PER_RING: f64 = 7.5;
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

/// A share of an evaluation.
pub enum Task<'a> {
    /// Horner's rule in the home ring.
    Home(&'a mut [Probe]),
    Horner(Ring, &'a mut [Probe]),
    Grid(Ring, &'a mut [Probe]),
}

/// Cuts probes into rings, from the inside out.
pub struct Rings<'a> {
    piece: &'a Piece<'a>,
    /// Sorted by band.
    probes: &'a mut [Probe],
    precision: Precision,
    /// The most points for one grid, or 0 for no grids.
    grid_points: usize,
    /// In levels. Rings are made of whole bands.
    band_width: f64,
}

impl<'a> Rings<'a> {
    pub fn new(piece: &'a Piece, probes: &'a mut [Probe], precision: Precision, grid_points: usize) -> Self {
        // Most points share a few bands, which makes the sort nearly linear.
        let band_width = grid::WIDEST_RING / (BANDS_PER_RING * piece.coeffs.len() as f64);
        for probe in probes.iter_mut() {
            probe.level = level_of(probe.point);
            probe.band = nearest(probe.level / band_width);
        }
        probes.sort_unstable_by_key(|probe| probe.band);
        Self { piece, probes, precision, grid_points, band_width }
    }

    /// The level `side` band widths from the middle of the probe's band.
    fn edge(&self, probe: &Probe, side: f64) -> f64 {
        (probe.band as f64 + side) * self.band_width
    }

    /// The first ring whose width times terms is within `budget`, and the number of its probes,
    /// which `most` limits given the number of terms.
    fn first_ring(&self, budget: f64, most: impl Fn(usize) -> usize) -> (Ring, usize) {
        let low = self.edge(&self.probes[0], -0.5);
        let up_to = |high: f64| Ring::between(self.piece, low, high, self.precision);
        // A wider ring has more terms, so the second guess at the width is safe.
        let terms = up_to(low + budget / up_to(low).powers.len().max(2) as f64).powers.len().max(2);
        let inside =
            self.probes.partition_point(|probe| self.edge(probe, 0.5) <= low + budget / terms as f64);
        let count = inside.min(most(terms));
        (up_to(self.edge(&self.probes[count - 1], 0.5)), count)
    }
}

impl<'a> Iterator for Rings<'a> {
    type Item = Task<'a>;

    fn next(&mut self) -> Option<Task<'a>> {
        self.probes.first()?;
        if self.grid_points > 0 {
            let (ring, count) = self.first_ring(grid::WIDEST_RING, |_| self.grid_points);
            let enough = if self.precision == Precision::Triple { TRIPLE_GRID_POINTS } else { GRID_POINTS };
            if ring.powers.len() >= GRID_TERMS && count >= enough {
                return Some(Task::Grid(ring, self.probes.split_off_mut(..count)?));
            }
        }
        let (ring, count) =
            self.first_ring(WIDEST_RING, |terms| threads::points_per_task(terms).max(POINTS_PER_FRAME));
        Some(Task::Horner(ring, self.probes.split_off_mut(..count)?))
    }
}
