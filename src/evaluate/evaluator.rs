//! Shares the points of an evaluation among rings and threads.

use super::bins::Sorter;
use super::frame::Frame;
use super::grid::{self, Twiddles, grid_size};
use super::probe::{Precision, Probe, Query};
use super::ring::Ring;
use super::rings::{Rings, Task, may_use_grids};
use crate::error::Result;
use crate::polygon::Piece;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::Columns;
use num_complex::Complex64;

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
    twiddles: (Twiddles<1>, Twiddles<2>, Twiddles<3>),
    sorter: Sorter,
    /// The results of the last evaluation.
    pub probes: Vec<Probe>,
}

impl Evaluator {
    /// Must precede the evaluations of `piece`.
    pub fn prepare(&mut self, piece: &Piece) -> Result<()> {
        let ring = Ring::home(piece);
        self.home_squares = (2.0 * ring.low).exp2()..(2.0 * ring.high).exp2();
        // Reserved now, so that a later polynomial's stray root does not allocate.
        self.scratch.set_length(self.scratch.len().max(1))?;
        self.scratch[0].frame.reserve(piece)?;
        self.sorter.reserve(piece.degree())?;
        self.probes.set_length(self.probes.len().max(piece.degree()))?;
        self.home.build(piece, &ring)
    }

    /// Evaluates at the `point` of each query, which lies within the piece's level bounds. There are no more
    /// queries than roots.
    pub fn evaluate(
        &mut self,
        piece: &Piece,
        precision: Precision,
        (queries, point): (&mut [Query], impl Fn(&Query) -> Complex64),
        context: &mut Context,
    ) -> Result<()> {
        let Self { home_squares, sorter, probes, .. } = self;
        let count = queries.len();
        let at_home = if may_use_grids(piece, precision, count) {
            sorter.by_bin(piece, (queries, point), probes);
            0
        } else {
            sorter.home_first(
                piece,
                (queries, point),
                |point| home_squares.contains(&point.norm_sqr()),
                probes,
            )
        };
        self.evaluate_sorted(piece, precision, (count, at_home), context)
    }

    /// Evaluates at the first `count` probes, of which the first are `at_home`.
    fn evaluate_sorted(
        &mut self,
        piece: &Piece,
        precision: Precision,
        (count, at_home): (usize, usize),
        context: &mut Context,
    ) -> Result<()> {
        context.counts.evaluations += count as u64;
        let Self { home, twiddles, scratch, probes, .. } = self;
        let (backend, terms, probes) = (context.backend, piece.coeffs.len(), &mut probes[..count]);
        if at_home == count && count <= threads::points_per_task(terms) {
            home.evaluate(backend, precision, probes);
            return Ok(());
        }
        match precision {
            _ if !may_use_grids(piece, precision, count) => Ok(()),
            Precision::Plain => twiddles.0.extend(backend, grid_size(terms)),
            Precision::Compensated => twiddles.1.extend(backend, grid_size(terms)),
            Precision::Triple => twiddles.2.extend(backend, grid_size(terms)),
        }?;
        let workers = context.threads.worth(count * terms);
        scratch.set_length(workers.max(scratch.len()))?;

        let (near, far) = probes.split_at_mut(at_home);
        let far = Rings::new(piece, far, precision, count.div_ceil(workers), backend.width());
        let near = near.chunks_mut(threads::points_per_task(terms)).map(Task::Home);
        let work = |Scratch { frame, grid }: &mut Scratch, task| {
            match task {
                Task::Home(probes) => home.evaluate(backend, precision, probes),
                Task::Horner(ring, probes) => {
                    frame.build(piece, &ring)?;
                    frame.evaluate(backend, precision, probes);
                }
                Task::Grid(ring, shape, probes) => match precision {
                    Precision::Plain => {
                        grid::evaluate(backend, (piece, &ring, shape), &twiddles.0, grid, probes)
                    }
                    Precision::Compensated => {
                        grid::evaluate(backend, (piece, &ring, shape), &twiddles.1, grid, probes)
                    }
                    Precision::Triple => {
                        grid::evaluate(backend, (piece, &ring, shape), &twiddles.2, grid, probes)
                    }
                }?,
            }
            Ok(())
        };
        let (tasks, scratch, poll) = (far.chain(near), &mut scratch[..workers], |_| context.progress.poll());
        if workers == 1 {
            return threads::share(&context.threads, scratch, tasks, work, poll);
        }
        // The longest go first, so that the threads finish together.
        let mut sorted = Vec::new();
        for task in tasks {
            sorted.try_push(task)?;
        }
        sorted.sort_unstable_by_key(|task| std::cmp::Reverse(task.cost(precision, terms)));
        threads::share(&context.threads, scratch, sorted.into_iter(), work, poll)
    }
}
