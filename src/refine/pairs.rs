//! The direct sum Σ 1/(z - zⱼ), in which a point at z itself counts as 0. It only steers, so each
//! term may be off by 2^-14.

use crate::simd::{Cx, Lanes};
use num_complex::Complex64;

/// With all levels within this of 0, products of two squared distances stay in range.
pub const TAME_LEVEL: f64 = 100.0;
/// Added to squared distances, so that a point's own term is 0 and not NaN. Its square is a
/// normal number, and it is far below the squared spacing of doubles at a tame level.
const SOFTENING: f64 = 1e-140;

/// Σ 1/(z - point) over `sources`. At `tame` levels, two terms share one division.
#[inline(always)]
pub fn sum_over<V: Lanes, T>(z: Cx<V>, sources: &[T], point: impl Fn(&T) -> Complex64, tame: bool) -> Cx<V> {
    let like = z.re;
    let mut sums = [Cx::real(like.splat(0.0)); 2];
    if !tame {
        for source in sources {
            sums[0] = sums[0] + reciprocal(z - Cx::splat(like, point(source)));
        }
        return sums[0];
    }
    let (pairs, last) = sources.as_chunks::<2>();
    for [first, second] in pairs {
        let (first, second) = (z - Cx::splat(like, point(first)), z - Cx::splat(like, point(second)));
        add_pair(&mut sums, first, second);
    }
    if let [last] = last {
        add_pair(&mut sums, z - Cx::splat(like, point(last)), Cx::real(like.splat(0.0)));
    }
    (sums[0] + sums[1]).conj()
}

/// Adds the conjugated reciprocals of two differences.
#[inline(always)]
pub fn add_pair<V: Lanes>(sums: &mut [Cx<V>; 2], first: Cx<V>, second: Cx<V>) {
    let (first_square, second_square) = (softened_square(first), softened_square(second));
    let shared = (first_square * second_square).rough_recip();
    sums[0] = first.scale_add(shared * second_square, sums[0]);
    sums[1] = second.scale_add(shared * first_square, sums[1]);
}

#[inline(always)]
fn softened_square<V: Lanes>(gap: Cx<V>) -> V {
    gap.re.mul_add(gap.re, gap.im.mul_add(gap.im, gap.re.splat(SOFTENING)))
}

/// 1/`gap` at any level, and 0 for 0.
#[inline(always)]
pub fn reciprocal<V: Lanes>(gap: Cx<V>) -> Cx<V> {
    let size = gap.l1_norm();
    let scale = size.if_below(size.splat(f64::MIN_POSITIVE), size.splat(0.0), size.splat(1.0) / size);
    let direction = gap.scale(scale);
    direction.conj().scale(scale / softened_square(direction))
}
