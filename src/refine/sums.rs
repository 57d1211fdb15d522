//! Aberth's sums Σ 1/(z - zⱼ) over the other estimates, which keep estimates apart.

use super::pairs::{TAME_LEVEL, sum_over};
use super::tree::Tree;
use crate::error::Result;
use crate::evaluate::{Probe, gather_points};
use crate::root::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::scaling::Piece;
use crate::simd::{Lanes, dispatch};
use num_complex::Complex64;

/// From this degree, and this many probes, the tree measures faster than the direct sum.
const TREE_DEGREE: usize = 1200;
const TREE_PROBES: usize = 400;

#[derive(Default)]
pub struct Sums {
    sums: Vec<Complex64>,
    tree: Tree,
}

impl Sums {
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        self.sums.reset(degree)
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
        let tame = low > -TAME_LEVEL && high < TAME_LEVEL;
        if roots.len() >= TREE_DEGREE && probes.len() >= TREE_PROBES {
            self.tree.sum(roots, probes, tame, &mut self.sums, context)?;
        } else {
            let (backend, per_task) = (context.backend, threads::points_per_task(roots.len()));
            let tasks = probes.chunks(per_task).zip(self.sums.chunks_mut(per_task));
            let work = |(probes, sums)| dispatch!(backend, |zero| direct(zero, tame, roots, probes, sums));
            threads::for_each(context, probes.len() * roots.len(), tasks, work)?;
        }
        Ok(&self.sums)
    }
}

#[inline(always)]
fn direct<V: Lanes>(zero: V, tame: bool, roots: &[Root], probes: &[Probe], sums: &mut [Complex64]) {
    for (probes, sums) in probes.chunks(V::WIDTH).zip(sums.chunks_mut(V::WIDTH)) {
        sum_over(gather_points(zero, probes), roots, |root| root.point, tame).scatter(sums);
    }
}
