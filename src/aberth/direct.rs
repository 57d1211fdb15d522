//! The direct sum Σ 1/(z - zⱼ), in which a point at z itself counts as 0. It only steers, so each
//! term may be off as far as `rough_recip` is.

use crate::simd::{Cx, Lanes, Reals, Scalar};
use num_complex::Complex64;

/// With all levels within this of 0, products of two squared distances stay in range.
pub const MODERATE_LEVEL: f64 = 100.0;
/// Added to squared distances, so that a point's own term is 0 and not NaN. For doubles its
/// square is a normal number, and it is far below their squared spacing at a moderate level.
const SOFTENING: [f64; 2] = [1e-140, 1e-36];

/// Σ 1/(z - point) over `sources`. At `moderate` levels, two terms share one division.
#[inline(always)]
pub fn sum_over<V: Lanes, T>(
    z: Cx<V>,
    sources: &[T],
    point: impl Fn(&T) -> Complex64,
    moderate: bool,
) -> Cx<V> {
    let like = z.re;
    if !moderate {
        let mut sum = Cx::real(like.splat(0.0));
        for source in sources {
            sum = sum + reciprocal(z - Cx::splat(like, point(source)));
        }
        return sum;
    }
    sum_of_reciprocals(
        like,
        sources.len(),
        #[inline(always)]
        |index| z - Cx::splat(like, point(&sources[index])),
    )
}

/// Σ 1/`gap`(k) for each k below `count` in turn, at moderate levels.
#[inline(always)]
pub fn sum_of_reciprocals<V: Reals>(like: V, count: usize, mut gap: impl FnMut(usize) -> Cx<V>) -> Cx<V> {
    let zero = Cx::real(like.splat(0.0));
    let mut sums = [zero; 2];
    for second in (1..count).step_by(2) {
        add_pair(&mut sums, gap(second - 1), gap(second));
    }
    if count % 2 == 1 {
        add_pair(&mut sums, gap(count - 1), zero);
    }
    (sums[0] + sums[1]).conj()
}

/// Adds the conjugated reciprocals of two differences. An estimate for floats is too cheap to share.
#[inline(always)]
fn add_pair<V: Reals>(sums: &mut [Cx<V>; 2], first: Cx<V>, second: Cx<V>) {
    let (first_square, second_square) = (softened_square(first), softened_square(second));
    let weights = if V::Scalar::IS_FLOAT {
        [first_square.rough_recip(), second_square.rough_recip()]
    } else {
        let shared = (first_square * second_square).rough_recip();
        [shared * second_square, shared * first_square]
    };
    sums[0] = first.scale_add(weights[0], sums[0]);
    sums[1] = second.scale_add(weights[1], sums[1]);
}

#[inline(always)]
fn softened_square<V: Reals>(gap: Cx<V>) -> V {
    gap.re.mul_add(gap.re, gap.im.mul_add(gap.im, gap.re.by_precision(SOFTENING)))
}

/// 1/`gap` at any level, and 0 for 0.
#[inline(always)]
pub fn reciprocal<V: Lanes>(gap: Cx<V>) -> Cx<V> {
    let size = gap.l1_norm();
    let scale = size.if_below(size.splat(f64::MIN_POSITIVE), size.splat(0.0), size.splat(1.0) / size);
    let direction = gap.scale(scale);
    direction.conj().scale(scale / softened_square(direction))
}
