//! Shares the points of an evaluation among rings and threads.

use super::frame::Frame;
use super::grid::{ExtendedGrid, PlainGrid, Twiddles, transform_length};
use super::probe::{Precision, Probe};
use super::ring::Ring;
use super::rings::{GRID_POINTS, Rings, Task};
use crate::error::Result;
use crate::polygon::Piece;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::Columns;

/// From this degree, cutting the plane into narrow rings for the FFT measures faster.
const GRID_DEGREE: usize = 700;

/// Whether the FFT may serve an evaluation at so many points.
pub fn uses_grids(piece: &Piece, points: usize) -> bool {
    piece.coeffs.len() > GRID_DEGREE && points >= GRID_POINTS
}

/// One thread's workspace.
#[derive(Default)]
struct Scratch {
    frame: Frame,
    grid: Columns,
}

#[derive(Default)]
pub struct Evaluator {
    /// The frame of the widest ring about the roots' mean level. It mostly serves all points.
    home: Frame,
    home_squares: std::ops::Range<f64>,
    scratch: Vec<Scratch>,
    twiddles: (Twiddles<2>, Twiddles<3>),
}

impl Evaluator {
    /// Must precede the evaluations of `piece`.
    pub fn prepare(&mut self, piece: &Piece) -> Result<()> {
        let ring = Ring::home(piece);
        self.home_squares = (2.0 * ring.low).exp2()..(2.0 * ring.high).exp2();
        // Reserved now, so that a later polynomial's stray root does not allocate.
        self.scratch.set_length(self.scratch.len().max(1))?;
        self.scratch[0].frame.reserve(piece)?;
        self.home.build(piece, &ring)
    }

    /// Evaluates at each probe, whose point lies within the piece's level bounds. Reorders them.
    pub fn evaluate(
        &mut self,
        piece: &Piece,
        precision: Precision,
        probes: &mut [Probe],
        context: &mut Context,
    ) -> Result<()> {
        context.counts.evaluations += probes.len() as u64;
        let (backend, terms, count) = (context.backend, piece.coeffs.len(), probes.len());
        let gridded = uses_grids(piece, count);
        let at_home = if gridded { 0 } else { self.gather_home(probes) };
        if at_home == count && count <= threads::points_per_task(terms) {
            self.home.evaluate(backend, precision, probes);
            return Ok(());
        }
        if gridded {
            let length = transform_length(backend, terms);
            if precision == Precision::Triple {
                self.twiddles.1.extend(length)
            } else {
                self.twiddles.0.extend(length)
            }?;
        }
        let workers = threads::worth(context.threads.count, count * terms);
        self.scratch.set_length(workers.max(self.scratch.len()))?;

        let (near, far) = probes.split_at_mut(at_home);
        let grid_points = if gridded { count.div_ceil(workers).max(GRID_POINTS) } else { 0 };
        let far = Rings::new(piece, far, precision, grid_points);
        let near = near.chunks_mut(threads::points_per_task(terms)).map(Task::Home);
        let Self { home, twiddles, scratch, .. } = self;
        let work = |scratch: &mut Scratch, task| {
            match task {
                Task::Home(probes) => home.evaluate(backend, precision, probes),
                Task::Horner(ring, probes) => {
                    scratch.frame.build(piece, &ring)?;
                    scratch.frame.evaluate(backend, precision, probes);
                }
                Task::Grid(ring, probes) => match precision {
                    Precision::Plain => PlainGrid::new(&mut scratch.grid).evaluate(
                        backend,
                        piece,
                        &ring,
                        &twiddles.0,
                        probes,
                    )?,
                    Precision::Compensated => ExtendedGrid::new(&mut scratch.grid).evaluate(
                        backend,
                        piece,
                        &ring,
                        &twiddles.0,
                        probes,
                    )?,
                    Precision::Triple => ExtendedGrid::new(&mut scratch.grid).evaluate(
                        backend,
                        piece,
                        &ring,
                        &twiddles.1,
                        probes,
                    )?,
                },
            }
            Ok(())
        };
        threads::share(&context.threads, &mut scratch[..workers], far.chain(near), work, |_| {
            context.progress.poll()
        })
    }

    /// Moves the probes in the home ring to the front, and returns their number.
    fn gather_home(&self, probes: &mut [Probe]) -> usize {
        let mut at_home = 0;
        for index in 0..probes.len() {
            if self.home_squares.contains(&probes[index].point.norm_sqr()) {
                if at_home < index {
                    probes.swap(at_home, index);
                }
                at_home += 1;
            }
        }
        at_home
    }
}
