//! Aberth's sums Σ 1/(z - zⱼ) over the other estimates, which keep estimates apart.

use super::block::{BLOCK_SIZE, sum_at};
use super::direct::{MODERATE_LEVEL, sum_over};
use super::tree::{Forest, TERMS_PER_POINT};
use crate::error::Result;
use crate::evaluate::Query;
use crate::polygon::Piece;
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Cx, Lanes, dispatch};
use num_complex::Complex64;

/// From this degree, and this many queries, the tree measures faster than the direct sum.
const TREE_DEGREE: usize = 700;
const TREE_QUERIES: usize = 200;
/// When at most one estimate in this many still moves, the others get a forest that is kept. Each
/// target then visits two forests, which pays only if the one that is rebuilt is much the smaller.
const MOVING_SHARE: usize = 6;
/// Estimates move most in the first sweep. After that they are regrouped once in this many builds, which
/// is never again for ordinary input.
const BUILDS_PER_REGROUPING: usize = 5;

const NO_QUERY: u32 = u32::MAX;

#[derive(Default)]
pub struct Sums {
    sums: Vec<Complex64>,
    /// The trees that this run of sweeps has built.
    builds: usize,
    /// The estimates that had retired at some sweep of this iteration, and all the others.
    resting: Forest,
    moving: Forest,
    /// The queries in the order of `moving`, which keeps neighbours together: their places, and their points or sums.
    order: Vec<u32>,
    in_order: Vec<Complex64>,
    /// The place of each root's query during a call, and otherwise `NO_QUERY`.
    places: Vec<u32>,
}

impl Sums {
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        self.sums.reset(degree)
    }

    /// Must precede a run of sweeps. Within a run, only estimates that were queries may move, and their mirror images.
    pub fn begin(&mut self) {
        self.resting.sources.clear();
        self.resting.nodes.clear();
        self.builds = 0;
    }

    /// The sum at each query, over all `roots` that are not at the same point.
    pub fn compute(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        queries: &[Query],
        context: &mut Context,
    ) -> Result<&[Complex64]> {
        self.sums.set_length(queries.len())?;
        let (low, high) = piece.level_bounds();
        let moderate = low > -MODERATE_LEVEL && high < MODERATE_LEVEL;
        if !self.resting.sources.is_empty() || roots.len() >= TREE_DEGREE && queries.len() >= TREE_QUERIES {
            self.by_tree(roots, queries, moderate, context)?;
        } else {
            let (backend, per_task) = (context.backend, threads::points_per_task(roots.len()));
            let tasks = queries.chunks(per_task).zip(self.sums.chunks_mut(per_task));
            let work =
                |(queries, sums)| dispatch!(backend, |zero| direct(zero, moderate, roots, queries, sums));
            threads::for_each(context, queries.len() * roots.len(), tasks, work)?;
        }
        Ok(&self.sums)
    }

    fn by_tree(
        &mut self,
        roots: &[Root],
        queries: &[Query],
        moderate: bool,
        context: &mut Context,
    ) -> Result<()> {
        if self.builds == 0 {
            self.places.assign(std::iter::repeat_n(NO_QUERY, roots.len()))?;
        }
        (0..).zip(queries).for_each(|(place, query)| self.places[query.root as usize] = place);
        self.build(roots, queries.len(), context)?;

        let Self { resting, moving, order, in_order, places, sums, .. } = self;
        order.reset(queries.len())?;
        in_order.reset(queries.len())?;
        for &(point, root) in &moving.sources {
            if places[root] != NO_QUERY {
                order.push(std::mem::replace(&mut places[root], NO_QUERY));
                in_order.push(point);
            }
        }
        let (backend, forests) = (context.backend, [&*moving, &*resting]);
        let work = |block| dispatch!(backend, |zero| sum_at(zero, forests, moderate, block));
        threads::for_each(context, queries.len() * TERMS_PER_POINT, in_order.chunks_mut(BLOCK_SIZE), work)?;
        order.iter().zip(in_order).for_each(|(&place, sum)| sums[place as usize] = *sum);
        Ok(())
    }

    /// Brings the forests up to date, while this `count` of the roots have queries.
    fn build(&mut self, roots: &[Root], count: usize, context: &mut Context) -> Result<()> {
        let Self { resting, moving, places, builds, .. } = self;
        let all = roots.iter().enumerate().map(|(index, root)| (root.point, index));
        let starts_rest = resting.sources.is_empty() && count * MOVING_SHARE <= roots.len();
        if starts_rest {
            let moves = |&(_, root): &(Complex64, usize)| {
                places[root - usize::from(roots[root].is_mirror)] != NO_QUERY
            };
            std::mem::swap(resting, moving);
            if *builds == 0 {
                resting.sources.assign(all)?;
            }
            resting.sources.iter_mut().for_each(|(point, root)| *point = roots[*root].point);
            moving.sources.reset(2 * count)?;
            moving.sources.extend(resting.sources.extract_if(.., |source| moves(source)));
            resting.build(true, context)?;
        } else if *builds == 0 {
            moving.sources.assign(all)?;
        } else {
            moving.sources.iter_mut().for_each(|(point, root)| *point = roots[*root].point);
        }
        let regroups = starts_rest || *builds == 0 || *builds % BUILDS_PER_REGROUPING == 1;
        *builds += 1;
        moving.build(regroups, context)
    }
}

#[inline(always)]
fn direct<V: Lanes>(zero: V, moderate: bool, roots: &[Root], queries: &[Query], sums: &mut [Complex64]) {
    for (queries, sums) in queries.chunks(V::WIDTH).zip(sums.chunks_mut(V::WIDTH)) {
        sum_over(
            Cx::gather_by(zero, queries, |query| roots[query.root as usize].point),
            roots,
            |root| root.point,
            moderate,
        )
        .scatter(sums);
    }
}
