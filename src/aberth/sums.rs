//! Aberth's sums Σ 1/(z - zⱼ) over the other estimates, which keep estimates apart.

use super::block::{BLOCK_SIZE, sum_at};
use super::direct::{MODERATE_LEVEL, sum_over};
use super::tree::{Forest, Source, TERMS_PER_POINT};
use crate::error::Result;
use crate::evaluate::Query;
use crate::polygon::Piece;
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Backend, Cx, Lanes, dispatch};
use num_complex::Complex64;

/// From this degree, and this many queries, the tree measures faster than the direct sum.
const TREE_DEGREE: usize = 700;
const TREE_QUERIES: usize = 200;
/// When at most one estimate in this many still moves, the others get a forest that is kept. Each
/// block then visits two forests, which pays only if the one that is rebuilt is much the smaller.
const MOVING_SHARE: usize = 6;
/// Estimates move most in the first sweep. After that they are regrouped once in this many builds.
const BUILDS_PER_REGROUPING: usize = 5;
/// A thread takes sources that hold about this many queries at a time: two blocks, which they seldom overflow.
const QUERIES_PER_TASK: usize = 2 * BLOCK_SIZE - 16;

#[derive(Default)]
pub struct Sums {
    /// In the order of the queries, or after `by_tree` in that of `moving`.
    sums: Vec<Complex64>,
    is_by_tree: bool,
    /// The trees that this run of sweeps has built.
    builds: usize,
    /// The estimates that had retired at some sweep of this iteration, and all the others.
    resting: Forest,
    moving: Forest,
    /// Where each root of `moving` stands in it.
    places: Vec<u32>,
}

impl Sums {
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        self.sums.reset(degree)
    }

    /// Must precede a run of sweeps. Within a run, only estimates that have queries may move, and their mirror images.
    pub fn begin(&mut self) {
        self.resting.clear();
        self.builds = 0;
    }

    /// The sum for the `query` at this `place` in the list, after `compute`.
    #[inline]
    pub fn get(&self, place: usize, query: Query) -> Complex64 {
        self.sums[if self.is_by_tree { self.places[query.root as usize] as usize } else { place }]
    }

    /// Finds the sum for each query, over all `roots` that are not at the same point. The queries are for all roots in
    /// one state, but for mirror images.
    pub fn compute(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        queries: &[Query],
        context: &mut Context,
    ) -> Result<()> {
        let (low, high) = piece.level_bounds();
        let moderate = low > -MODERATE_LEVEL && high < MODERATE_LEVEL;
        self.is_by_tree =
            !self.resting.sources.is_empty() || roots.len() >= TREE_DEGREE && queries.len() >= TREE_QUERIES;
        if self.is_by_tree {
            self.build(roots, queries, context)?;
            return self.by_tree(queries.len(), moderate, context);
        }
        self.sums.set_length(queries.len())?;
        let (backend, per_task) = (context.backend, threads::points_per_task(roots.len()));
        let tasks = queries.chunks(per_task).zip(self.sums.chunks_mut(per_task));
        let work = |(queries, sums)| dispatch!(backend, |zero| direct(zero, moderate, roots, queries, sums));
        threads::for_each(context, queries.len() * roots.len(), tasks, work)
    }

    /// Brings the forests up to date.
    fn build(&mut self, roots: &[Root], queries: &[Query], context: &mut Context) -> Result<()> {
        let Self { resting, moving, places, builds, .. } = self;
        let state = roots[queries[0].root as usize].state;
        let source = |index: usize| Source {
            point: roots[index].point,
            root: index as u32,
            has_query: roots[index].state == state && !roots[index].is_mirror,
        };
        let starts_rest = resting.sources.is_empty() && queries.len() * MOVING_SHARE <= roots.len();
        if starts_rest {
            let moves = |index: &usize| roots[*index].state == state;
            resting.sources.reset(roots.len())?;
            resting.sources.extend((0..roots.len()).filter(|index| !moves(index)).map(source));
            resting.build(true, source, context)?;
            moving.sources.reset(2 * queries.len())?;
            moving.sources.extend((0..roots.len()).filter(moves).map(source));
        } else if *builds == 0 {
            moving.sources.assign((0..roots.len()).map(source))?;
        }
        let regroups = starts_rest || *builds == 0 || *builds % BUILDS_PER_REGROUPING == 1;
        *builds += 1;
        moving.build(regroups, source, context)?;
        if regroups {
            places.set_length(roots.len())?;
            (0..).zip(&moving.sources).for_each(|(place, source)| places[source.root as usize] = place);
        }
        Ok(())
    }

    fn by_tree(&mut self, queries: usize, moderate: bool, context: &mut Context) -> Result<()> {
        let Self { resting, moving, sums, .. } = self;
        sums.set_length(moving.sources.len())?;
        let per_task = (QUERIES_PER_TASK as u64 * moving.sources.len() as u64 / queries as u64) as usize;
        let (backend, tasks) =
            (context.backend, moving.sources.chunks(per_task).zip(sums.chunks_mut(per_task)));
        let work = |(sources, sums)| in_blocks(backend, [moving, resting], moderate, sources, sums);
        threads::for_each(context, queries * TERMS_PER_POINT, tasks, work)
    }
}

/// Sets the sums of the `sources` that have a query.
fn in_blocks(
    backend: Backend,
    forests: [&Forest; 2],
    moderate: bool,
    sources: &[Source],
    sums: &mut [Complex64],
) {
    let (mut block, mut places, mut count) = ([Complex64::ZERO; BLOCK_SIZE], [0; BLOCK_SIZE], 0);
    for (place, source) in sources.iter().enumerate() {
        // Written in any case, as a branch would be mispredicted.
        (block[count], places[count]) = (source.point, place);
        count += usize::from(source.has_query);
        if count == BLOCK_SIZE || place + 1 == sources.len() && count > 0 {
            let block = &mut block[..std::mem::take(&mut count)];
            dispatch!(backend, |zero| sum_at(zero, forests, moderate, block));
            places.iter().zip(block).for_each(|(&place, sum)| sums[place] = *sum);
        }
    }
}

#[inline(always)]
fn direct<V: Lanes>(zero: V, moderate: bool, roots: &[Root], queries: &[Query], sums: &mut [Complex64]) {
    for (queries, sums) in queries.chunks(V::WIDTH).zip(sums.chunks_mut(V::WIDTH)) {
        let points = Cx::gather_by(zero, queries, |query| roots[query.root as usize].point);
        sum_over(points, roots, |root| root.point, moderate).scatter(sums);
    }
}
