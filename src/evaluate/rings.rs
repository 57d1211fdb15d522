//! Cuts the points of an evaluation into rings, each for Horner's rule or for the FFT.

use super::bins::Bins;
use super::grid::{NARROW_RING, Shape, grid_size};
use super::probe::{Precision, Probe};
use super::ring::{Ring, WIDEST_RING};
use crate::polygon::Piece;
use crate::runtime::threads;

// The arrays have a value for each precision.

/// What a grid costs for each grid point, and for each point that is interpolated, in terms of Horner's rule at one
/// point. In three times the precision it spares the last stage, whose terms are several times dearer.
const COST_PER_GRID_POINT: [u64; 3] = [16, 16, 3];
const COST_PER_POINT: [usize; 3] = [270, 400, 350];
/// A ring is widened while it loses at most this many levels. In extended precision that is about what the narrowest loses
/// where all terms have one size. In doubles 12 would save a fourteenth, but strand a filter's estimates in the noise.
const MOST_LOSS: [f64; 3] = [6.0, 16.0, 20.0];
/// The widths that are tried, as multiples of the narrowest.
const WIDTHS: [f64; 7] = [1.0, 1.5, 2.25, 3.5, 5.0, 7.5, 11.0];
/// This many grid points take as long as one point's interpolation.
const GRID_POINTS_PER_INTERPOLATION: usize = 16;
/// Points that repay the scaling of a ring's coefficients for Horner's rule.
const POINTS_PER_FRAME: usize = 64;
/// Horner's rule takes only this many where the next points may have a grid.
const POINTS_BESIDE_GRIDS: [usize; 3] = [32, 32, 8];

fn repays(precision: Precision, terms: usize, size: usize, points: usize) -> bool {
    let saving = terms.saturating_sub(COST_PER_POINT[precision as usize]);
    points as u64 * saving as u64 > COST_PER_GRID_POINT[precision as usize] * size as u64
}

/// Whether an FFT may be faster than Horner's rule at so many `points`, for some ring of the piece.
pub fn may_use_grids(piece: &Piece, precision: Precision, points: usize) -> bool {
    repays(precision, piece.coeffs.len(), 2 * piece.degree(), points)
}

/// A share of an evaluation.
pub enum Task<'a> {
    /// Horner's rule in the home ring.
    Home(&'a mut [Probe]),
    Horner(Ring, &'a mut [Probe]),
    Grid(Ring, Shape, &'a mut [Probe]),
}

impl Task<'_> {
    /// About its time, in terms of Horner's rule at one point, for a piece of so many `terms`.
    pub fn cost(&self, precision: Precision, terms: usize) -> u64 {
        let [per_grid_point, per_point] =
            [COST_PER_GRID_POINT[precision as usize], COST_PER_POINT[precision as usize] as u64];
        match self {
            Self::Home(probes) => probes.len() as u64 * terms as u64,
            Self::Horner(ring, probes) => probes.len() as u64 * ring.powers.len() as u64,
            Self::Grid(_, shape, probes) => {
                per_grid_point * shape.size as u64 + per_point * probes.len() as u64
            }
        }
    }
}

/// Cuts probes into rings, from the inside out.
pub struct Rings<'a> {
    piece: &'a Piece<'a>,
    /// Sorted by bin. Rings are made of whole bins.
    probes: &'a mut [Probe],
    bins: Bins,
    precision: Precision,
    /// A ring with more is shared among threads.
    points_per_thread: usize,
    lanes: usize,
}

impl<'a> Rings<'a> {
    pub fn new(
        piece: &'a Piece,
        probes: &'a mut [Probe],
        precision: Precision,
        points_per_thread: usize,
        lanes: usize,
    ) -> Self {
        Self { piece, probes, bins: Bins::new(piece), precision, points_per_thread, lanes }
    }

    /// The ring from the level `low` to the end of the bin of probe number `count`.
    fn ring(&self, low: f64, count: usize) -> Ring {
        let high = self.bins.level(self.bins.of(self.probes[count - 1].point) + 1);
        Ring::between(self.piece, low, high, self.precision)
    }

    /// A width for a ring from `low` on whose product with the number of terms is within `budget`.
    fn width(&self, low: f64, budget: f64) -> f64 {
        let terms = |width: f64| {
            Ring::between(self.piece, low, low + width, self.precision).powers.len().max(2) as f64
        };
        // A wider ring has more terms, so the second guess at the width is safe.
        budget / terms(budget / terms(0.0))
    }

    /// The number of probes whose bins end below the level `high`. The first bin is narrow enough for any ring.
    fn count_below(&self, high: f64) -> usize {
        let end = self.bins.at_level(high).max(self.bins.of(self.probes[0].point) + 1);
        self.probes.partition_point(|probe| self.bins.of(probe.point) < end)
    }

    /// The widest ring from `low` on that loses few digits, if it repays an FFT, and the number of its probes.
    fn grid(&self, low: f64) -> Option<(Ring, Shape, usize)> {
        let (narrowest, mut widest, mut tried) = (self.width(low, NARROW_RING), None, 0);
        for multiple in WIDTHS {
            let count = self.count_below(low + multiple * narrowest);
            if count == std::mem::replace(&mut tried, count)
                || !may_use_grids(self.piece, self.precision, count)
            {
                continue;
            }
            let ring = self.ring(low, count);
            let terms = ring.powers.len();
            if !repays(self.precision, terms, grid_size(terms), count) {
                continue;
            }
            let is_good = |shape: &Shape| multiple == 1.0 || shape.loss <= MOST_LOSS[self.precision as usize];
            let Some(shape) = Shape::new(self.piece, &ring, self.precision, self.lanes).filter(is_good)
            else {
                break;
            };
            widest = Some((ring, shape, count));
        }
        widest
    }
}

impl<'a> Iterator for Rings<'a> {
    type Item = Task<'a>;

    fn next(&mut self) -> Option<Task<'a>> {
        let low = self.bins.level(self.bins.of(self.probes.first()?.point));
        let has_grids = may_use_grids(self.piece, self.precision, self.probes.len());
        if has_grids && let Some((ring, shape, count)) = self.grid(low) {
            // Each share of a ring repeats the FFT, which is cheap only beside many points.
            let most = self.points_per_thread.max(shape.size / GRID_POINTS_PER_INTERPOLATION);
            let count = count.div_ceil(count.div_ceil(most));
            return Some(Task::Grid(ring, shape, self.probes.split_off_mut(..count)?));
        }
        let width = self.width(low, WIDEST_RING);
        let most = if has_grids {
            POINTS_BESIDE_GRIDS[self.precision as usize]
        } else {
            threads::points_per_task((WIDEST_RING / width) as usize).max(POINTS_PER_FRAME)
        };
        let count = self.count_below(low + width).min(most);
        Some(Task::Horner(self.ring(low, count), self.probes.split_off_mut(..count)?))
    }
}
