//! The roots of a real polynomial come in conjugate pairs, so one estimate can do the work of two.
//!
//! A mirror image is never evaluated at. It copies the conjugate of the root before it, disc and all, and so
//! still repels the others. `is_mirror` marks it, and marks twins too. Nobody knows ahead how many roots are real,
//! so a pair that comes near the axis, or is slow, parts into two free estimates. A wrong pair costs only time: the
//! proof sees all n discs.

use crate::proof::{Root, State, sort_by_real_part};
use num_complex::Complex64;

/// A pair parts when it is within this many of its steps from the axis.
const STEPS_FROM_AXIS: f64 = 1.0;
/// Pairs part after this many sweeps if few estimates still move. The roots that those lack need not be conjugate: free
/// estimates may have taken one of each pair.
const PAIRED_SWEEPS: usize = 8;
const ROOTS_PER_STRAGGLER: usize = 8;
/// They part after this many in any case. Until then they halve the work on a long way to ill-conditioned roots.
const MOST_PAIRED_SWEEPS: usize = 16;

/// When pairs part in one sweep.
#[derive(Clone, Copy, Default)]
pub struct Parting {
    /// Whether all that still move must.
    is_time: bool,
    /// With twins, the unit circle is a second axis: there the mirror image would meet the twin.
    has_twins: bool,
}

impl Parting {
    /// For this `sweep`, in which so many of all `roots` are `moving`, and so many are `twins`.
    pub fn new(sweep: usize, moving: usize, roots: usize, twins: usize) -> Self {
        let are_few = moving * ROOTS_PER_STRAGGLER <= roots - twins;
        Self {
            is_time: sweep >= MOST_PAIRED_SWEEPS || sweep >= PAIRED_SWEEPS && are_few,
            has_twins: twins > 0,
        }
    }

    /// Where the mirror image of `point` goes on alone, if the pair must part after a `step`.
    /// It leaves the symmetry, which would otherwise hold both.
    #[inline]
    pub fn point(self, point: Complex64, step: f64) -> Option<Complex64> {
        let reach = STEPS_FROM_AXIS * step;
        let is_near =
            point.im.abs() < reach || self.has_twins && (point.norm_sqr() - 1.0).abs() < 2.0 * reach;
        (is_near || self.is_time).then(|| point.conj() + step / 2.0)
    }
}

pub fn has_mirror(roots: &[Root], index: usize) -> bool {
    roots.get(index + 1).is_some_and(|next| next.is_mirror)
}

/// Brings the mirror image of the root at `index` up to date, if it has one.
#[inline]
pub fn reflect(roots: &mut [Root], index: usize) {
    if has_mirror(roots, index) {
        let (root, slot) = (roots[index], roots[index + 1].slot);
        roots[index + 1] = Root { point: root.point.conj(), slot, is_mirror: true, ..root };
    }
}

/// Pairs the estimates that are conjugate within this relative `tolerance`, and far further from the
/// axis. Slow ones stay free: they have far to go, and a mirror image may land on a root that is taken. Reorders `roots`.
pub fn pair_up(roots: &mut [Root], tolerance: f64) {
    sort_by_real_part(roots);
    for index in 1..roots.len() {
        let (first, second) = (roots[index - 1], roots[index].point);
        let reach = tolerance * second.l1_norm();
        roots[index].is_mirror = !first.is_mirror
            && first.state != State::Slow
            && (first.point - second.conj()).l1_norm() <= reach
            && second.im.abs() > 8.0 * reach;
        reflect(roots, index - 1);
    }
}

/// Must precede any reordering.
pub fn part_all(roots: &mut [Root]) {
    roots.iter_mut().for_each(|root| root.is_mirror = false);
}
