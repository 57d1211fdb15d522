//! Aberth's sums Σ 1/(z - zⱼ) over the other estimates, which keep estimates apart.

use crate::error::Result;
use crate::evaluate::{Probe, gather_points};
use crate::root::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::scaling::Piece;
use crate::simd::{Cx, Lanes, dispatch};
use num_complex::Complex64;

/// With all levels within this of 0, products of two squared distances stay in range.
const TAME_LEVEL: f64 = 100.0;
/// Added to squared distances, so that a point's own term is 0 and not NaN. Its square is a
/// normal number, and it is far below the squared spacing of doubles at a tame level.
const SOFTENING: f64 = 1e-140;

#[derive(Default)]
pub struct Sums {
    sums: Vec<Complex64>,
}

impl Sums {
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
        let (backend, per_task) = (context.backend, threads::points_per_task(roots.len()));
        let tasks = probes.chunks(per_task).zip(self.sums.chunks_mut(per_task));
        let work = |(): &mut (), (probes, sums): (&[Probe], &mut [Complex64])| {
            dispatch!(backend, |zero| direct(zero, tame, roots, probes, sums));
            Ok(())
        };
        let workers = threads::worth(context.threads, probes.len() * roots.len());
        threads::share(&mut vec![(); workers], tasks, work, |_| context.progress.poll())?;
        Ok(&self.sums)
    }
}

#[inline(always)]
fn direct<V: Lanes>(zero: V, tame: bool, roots: &[Root], probes: &[Probe], sums: &mut [Complex64]) {
    for (probes, sums) in probes.chunks(V::WIDTH).zip(sums.chunks_mut(V::WIDTH)) {
        let z = gather_points(zero, probes);
        let sum = if tame {
            sum_over(z, roots, |root| root.point)
        } else {
            sum_over_any_range(z, roots)
        };
        sum.scatter(sums);
    }
}

/// Σ 1/(z - point) over `sources`, at one division for two terms.
#[inline(always)]
pub fn sum_over<V: Lanes, T>(z: Cx<V>, sources: &[T], point: impl Fn(&T) -> Complex64) -> Cx<V> {
    let like = z.re;
    let mut sums = [Cx::real(like.splat(0.0)); 2];
    let (pairs, last) = sources.as_chunks::<2>();
    for [first, second] in pairs {
        let (first, second) = (z - Cx::splat(like, point(first)), z - Cx::splat(like, point(second)));
        add_pair(&mut sums, first, second);
    }
    if let [last] = last {
        add_pair(&mut sums, z - Cx::splat(like, point(last)), z - z);
    }
    (sums[0] + sums[1]).conj()
}

/// Adds the conjugated reciprocals of two differences.
#[inline(always)]
pub fn add_pair<V: Lanes>(sums: &mut [Cx<V>; 2], first: Cx<V>, second: Cx<V>) {
    let (first_square, second_square) = (softened_square(first), softened_square(second));
    let shared = first.re.splat(1.0) / (first_square * second_square);
    sums[0] = first.scale_add(shared * second_square, sums[0]);
    sums[1] = second.scale_add(shared * first_square, sums[1]);
}

#[inline(always)]
fn softened_square<V: Lanes>(gap: Cx<V>) -> V {
    gap.re.mul_add(gap.re, gap.im.mul_add(gap.im, gap.re.splat(SOFTENING)))
}

#[inline(always)]
fn sum_over_any_range<V: Lanes>(z: Cx<V>, roots: &[Root]) -> Cx<V> {
    let like = z.re;
    let (zero, tiny) = (like.splat(0.0), like.splat(f64::MIN_POSITIVE));
    let mut sum = Cx::real(zero);
    for root in roots {
        let gap = z - Cx::splat(like, root.point);
        let size = gap.l1_norm();
        let scale = size.if_below(tiny, zero, like.splat(1.0) / size);
        let direction = gap.scale(scale);
        sum = direction.scale_add(scale / softened_square(direction), sum);
    }
    sum.conj()
}
