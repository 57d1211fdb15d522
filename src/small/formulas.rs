//! The roots of quadratics and real cubics, in working precision. They are starts, and need no proof.

use crate::simd::{Cx, Lanes};
use std::f64::consts::FRAC_1_SQRT_2;

/// With t = x + b/3 a monic cubic is t³ + pt + q. Its real root furthest from t = 0 lies within this
/// many times the larger of ∛|q| and √-p: the real root of t³ - t - 1, and 3% for a rough cube root.
const CUBIC_REACH: f64 = 1.37;
/// Halley steps from there. They leave about 1e-2, 1e-6 and rounding.
const HALLEY_STEPS: usize = 3;

/// The larger root first. The terms are constant first, and `REAL` promises that they are.
#[inline(always)]
pub fn quadratic<V: Lanes, const REAL: bool>([constant, linear, leading]: [Cx<V>; 3]) -> [Cx<V>; 2] {
    let zero = leading.re.splat(0.0);
    let half = linear.scale(zero.splat(-0.5));
    // The root of the discriminant is a direction times a length. Its sign is chosen meanwhile.
    let (direction, length) = if REAL {
        let (discriminant, one) = (half.re.mul_add(half.re, -leading.re * constant.re), zero.splat(1.0));
        (Cx::if_below(discriminant, zero, Cx::new(zero, one), Cx::real(one)), discriminant.abs().sqrt())
    } else {
        let Cx { re, im } = half.mul_add(half, -leading * constant);
        let sum = re.mul_add(re, im * im).sqrt() + re.abs();
        let length = sum.sqrt() * (zero.splat(FRAC_1_SQRT_2) / sum);
        (Cx::if_below(re, zero, Cx::new(im, sum), Cx::new(sum, im)), length)
    };
    let alignment = half.re.mul_add(direction.re, half.im * direction.im);
    let far = Cx::if_below(alignment, zero, -direction, direction).scale_add(length, half);
    [far * leading.recip(), (constant * far.conj()).scale(zero.splat(1.0) / far.norm_sqr())]
}

/// One real root is approached from outside, and divided out from the end where that is stable.
#[inline(always)]
pub fn real_cubic<V: Lanes>([constant, linear, square, leading]: [V; 4]) -> [Cx<V>; 3] {
    let (zero, one, third) = (leading.splat(0.0), leading.splat(1.0), leading.splat(1.0 / 3.0));
    let unit = one / leading;
    let [b, c, d] = [square * unit, linear * unit, constant * unit];
    let inflection = -b * third;
    let [q, p, _] = taylor([d, c, b], inflection);
    let reach = (q.abs().rough_level() * third).rough_power().max((-p).max(zero).sqrt());
    let mut x = q.if_below(zero, reach, -reach).mul_add(zero.splat(CUBIC_REACH), inflection);
    for _ in 0..HALLEY_STEPS {
        let [value, slope, bend] = taylor([d, c, b], x);
        x = x - value * slope / slope.mul_add(slope, -value * bend);
    }
    let inverse = one / x;
    let (from_below, from_above) = (-d * inverse, x + b);
    let cube = (x * x * x).abs();
    let product = d.abs().if_below(cube, from_below, from_above.mul_add(x, c));
    let sum = d.abs().if_below(cube, (from_below - c) * inverse, from_above);
    let [larger, smaller] = quadratic::<V, true>([Cx::real(product), Cx::real(sum), Cx::real(one)]);
    // A small root has so far only the absolute accuracy of the others.
    [Cx::real(d.abs().if_below(cube, x, -d / product)), larger, smaller]
}

/// The first three Taylor coefficients of x³ + bx² + cx + d.
#[inline(always)]
fn taylor<V: Lanes>([d, c, b]: [V; 3], x: V) -> [V; 3] {
    let linear = x + b;
    let quadratic = linear.mul_add(x, c);
    [quadratic.mul_add(x, d), (linear + x).mul_add(x, quadratic), linear + (x + x)]
}
