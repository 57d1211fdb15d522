//! Sorts the points of an evaluation into rings, each for Horner's rule or for the FFT.

use super::grid;
use super::probe::{Precision, Probe};
use super::ring::{Ring, WIDEST_RING};
use crate::number::{level_of, nearest};
use crate::polygon::Piece;
use crate::runtime::threads;

/// A ring with this many terms and points measures faster by FFT than by Horner's rule.
const GRID_TERMS: usize = 600;
pub const GRID_POINTS: usize = 64;
/// In three times the precision this many points repay an FFT, as the last stage would have to take them.
const TRIPLE_GRID_POINTS: usize = 20;
/// Points are sorted into bins of level, this many to the narrowest ring. The half keeps a ring's edge away from a bin's.
const BINS_PER_RING: f64 = 7.5;
/// Points that repay the scaling of a ring's coefficients for Horner's rule.
const POINTS_PER_FRAME: usize = 64;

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
    /// Sorted by bin.
    probes: &'a mut [Probe],
    precision: Precision,
    /// The most points for one grid, or 0 for no grids.
    grid_points: usize,
    /// In levels. Rings are made of whole bins.
    bin_width: f64,
}

impl<'a> Rings<'a> {
    pub fn new(piece: &'a Piece, probes: &'a mut [Probe], precision: Precision, grid_points: usize) -> Self {
        // Most points share a few bins, which makes the sort nearly linear.
        let bin_width = grid::WIDEST_RING / (BINS_PER_RING * piece.coeffs.len() as f64);
        for probe in probes.iter_mut() {
            probe.level = level_of(probe.point);
            probe.bin = nearest(probe.level / bin_width);
        }
        probes.sort_unstable_by_key(|probe| probe.bin);
        Self { piece, probes, precision, grid_points, bin_width }
    }

    /// The level `side` bin widths from the middle of the probe's bin.
    fn edge(&self, probe: &Probe, side: f64) -> f64 {
        (probe.bin as f64 + side) * self.bin_width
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
