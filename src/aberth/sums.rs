//! Aberth's sums Σ 1/(z - zⱼ) over the other estimates, which keep estimates apart.

use super::direct::{MODERATE_LEVEL, sum_over};
use super::tree::{Forest, TERMS_PER_POINT, Target};
use crate::error::Result;
use crate::evaluate::Probe;
use crate::polygon::Piece;
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Cx, Lanes, dispatch};
use num_complex::Complex64;

/// From this degree, and this many probes, the tree measures faster than the direct sum.
const TREE_DEGREE: usize = 1200;
const TREE_PROBES: usize = 400;
/// When at most one estimate in this many still moves, the others get a forest that is kept. Each
/// target then visits two forests, which pays only if the one that is rebuilt is much the smaller.
const MOVING_SHARE: usize = 6;
/// Estimates move most in the first sweep. After that they are regrouped once in this many builds, which
/// is never again for ordinary input.
const BUILDS_PER_REGROUPING: usize = 5;
/// Targets that a thread takes at a time: some tens of microseconds of work.
const TARGETS_PER_TASK: usize = 128;

#[derive(Default)]
pub struct Sums {
    sums: Vec<Complex64>,
    /// The trees that this run of sweeps has built.
    builds: usize,
    /// The estimates that had retired at some sweep of this iteration, and all the others.
    resting: Forest,
    moving: Forest,
    /// The probes in the order of `moving`, which keeps those in one vector close together.
    targets: Vec<Target>,
    probe_of_root: Vec<Option<u32>>,
}

impl Sums {
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        self.sums.reset(degree)
    }

    /// Must precede a run of sweeps. Within a run, only estimates that were probes may move, and their mirror images.
    pub fn begin(&mut self) {
        self.resting.sources.clear();
        self.builds = 0;
    }

    /// The sum at each probe, over all `roots` that are not at the same point.
    pub fn compute(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        probes: &[Probe],
        context: &mut Context,
    ) -> Result<&[Complex64]> {
        self.sums.set_length(probes.len())?;
        let (low, high) = piece.level_bounds();
        let moderate = low > -MODERATE_LEVEL && high < MODERATE_LEVEL;
        if !self.resting.sources.is_empty() || roots.len() >= TREE_DEGREE && probes.len() >= TREE_PROBES {
            self.by_tree(roots, probes, moderate, context)?;
        } else {
            let (backend, per_task) = (context.backend, threads::points_per_task(roots.len()));
            let tasks = probes.chunks(per_task).zip(self.sums.chunks_mut(per_task));
            let work =
                |(probes, sums)| dispatch!(backend, |zero| direct(zero, moderate, roots, probes, sums));
            threads::for_each(context, probes.len() * roots.len(), tasks, work)?;
        }
        Ok(&self.sums)
    }

    fn by_tree(
        &mut self,
        roots: &[Root],
        probes: &[Probe],
        moderate: bool,
        context: &mut Context,
    ) -> Result<()> {
        let Self { resting, moving, targets, probe_of_root, sums, builds } = self;
        probe_of_root.assign(std::iter::repeat_n(None, roots.len()))?;
        (0..).zip(probes).for_each(|(index, probe)| probe_of_root[probe.root] = Some(index));
        let all = roots.iter().enumerate().map(|(index, root)| (root.point, index));
        let (has_rest, is_first) = (!resting.sources.is_empty(), *builds == 0);
        let starts_rest = !has_rest && probes.len() * MOVING_SHARE <= roots.len();
        if !starts_rest && !is_first {
            moving.sources.iter_mut().for_each(|(point, root)| *point = roots[*root].point);
        } else if starts_rest {
            resting.sources.reset(roots.len())?;
            let moves = |&(_, root): &(Complex64, usize)| {
                probe_of_root[root - usize::from(roots[root].is_mirror)].is_some()
            };
            resting.sources.extend(all.clone().filter(|source| !moves(source)));
            resting.build(true, context)?;
            moving.sources.reset(2 * probes.len())?;
            moving.sources.extend(all.filter(moves));
        } else {
            moving.sources.assign(all)?;
        }
        moving.build(starts_rest || has_rest || is_first || *builds % BUILDS_PER_REGROUPING == 1, context)?;
        *builds += 1;

        let target = |&(point, root): &(Complex64, usize)| {
            Some(Target { point, sum: Complex64::ZERO, probe: probe_of_root[root]? as usize })
        };
        targets.reset(probes.len())?;
        targets.extend(moving.sources.iter().filter_map(target));
        let (backend, forests) = (context.backend, [&*moving, &*resting]);
        let work = |targets: &mut [Target]| {
            for forest in forests.iter().filter(|forest| !forest.sources.is_empty()) {
                forest.add_sums(backend, moderate, targets);
            }
        };
        threads::for_each(
            context,
            probes.len() * TERMS_PER_POINT,
            targets.chunks_mut(TARGETS_PER_TASK),
            work,
        )?;
        targets.iter().for_each(|target| sums[target.probe] = target.sum);
        Ok(())
    }
}

#[inline(always)]
fn direct<V: Lanes>(zero: V, moderate: bool, roots: &[Root], probes: &[Probe], sums: &mut [Complex64]) {
    for (probes, sums) in probes.chunks(V::WIDTH).zip(sums.chunks_mut(V::WIDTH)) {
        sum_over(Cx::gather_by(zero, probes, |probe| probe.point), roots, |root| root.point, moderate)
            .scatter(sums);
    }
}
