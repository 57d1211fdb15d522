//! Aberth's sums in O(n log n), for a block of neighbouring points at a time.
//!
//! The groups of the tree that are far from the whole block add up to a smooth function. That is evaluated only on a
//! circle about the block, and interpolated. Each vector of points then visits the few groups that are near.

use super::direct::sum_over;
use super::tree::{Forest, Node, SEPARATION, corners, disc, series};
use crate::number::modulus;
use crate::simd::{Cx, Lanes, MAX_WIDTH, Reals};
use num_complex::Complex64;

/// The most points in a block. Half or twice as many measure a few hundredths slower.
pub const BLOCK_SIZE: usize = 128;
/// The points on the circle. They fill whole vectors, and a block of no more points does without them.
const CIRCLE_POINTS: usize = 2 * MAX_WIDTH;
/// From one of them to the next.
const CIRCLE_TURN: Complex64 = Complex64::new(0.923_879_532_511_286_7, 0.382_683_432_365_089_8);
/// A group is far if all of it is this many of the block's radii from the block's centre. The interpolation is then as
/// accurate as the moments.
const FAR: f64 = 2.1;
/// A group that is not far is opened for the whole block while it is larger than this fraction of the block.
const LARGE: f64 = 0.75;

/// Complex numbers in vectors.
struct Row<const LENGTH: usize>([[f64; LENGTH]; 2]);

impl<const LENGTH: usize> Row<LENGTH> {
    const ZERO: Self = Self([[0.0; LENGTH]; 2]);

    #[inline(always)]
    fn load<V: Lanes>(&self, like: V, start: usize) -> Cx<V> {
        Cx::new(like.load(&self.0[0][start..]), like.load(&self.0[1][start..]))
    }

    #[inline(always)]
    fn store<V: Reals<Scalar = f64>>(&mut self, start: usize, value: Cx<V>) {
        value.re.store(&mut self.0[0][start..]);
        value.im.store(&mut self.0[1][start..]);
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Complex64 {
        Complex64::new(self.0[0][index], self.0[1][index])
    }
}

/// Replaces each of a `block` of points by the sum over the `forests` there.
#[inline(always)]
pub fn sum_at<V: Lanes>(zero: V, forests: [&Forest; 2], moderate: bool, block: &mut [Complex64]) {
    let (centre, radius) = disc(corners(block.iter().copied()));
    let (vectors, has_circle) = ((0..block.len()).step_by(V::WIDTH), block.len() > CIRCLE_POINTS);
    let (mut points, mut sums) = (Row::<BLOCK_SIZE>::ZERO, Row::<BLOCK_SIZE>::ZERO);
    for start in vectors.clone() {
        points.store(start, Cx::gather(zero, &block[start..]));
    }
    let (mut circle, mut on_circle) = (Row::<CIRCLE_POINTS>::ZERO, Row::<CIRCLE_POINTS>::ZERO);
    let mut direction = Complex64::ONE;
    for index in 0..CIRCLE_POINTS {
        circle.store(index, Cx::from(direction));
        direction *= CIRCLE_TURN;
    }
    for forest in forests {
        let mut nodes = &forest.nodes[..];
        while let Some(node) = nodes.first() {
            let gap = centre - node.centre;
            if has_circle
                && modulus(gap) >= (radius + SEPARATION * node.radius).max(FAR * radius + node.radius)
            {
                for start in (0..CIRCLE_POINTS).step_by(V::WIDTH) {
                    let gap = circle.load(zero, start).scale_add(zero.splat(radius), Cx::splat(zero, gap));
                    on_circle.store(start, node.add_terms(gap, moderate, on_circle.load(zero, start)));
                }
            } else if has_circle && node.span > 1 && node.radius > LARGE * radius {
                nodes = &nodes[1..];
                continue;
            } else {
                for start in vectors.clone() {
                    let sum = visit(forest, &nodes[..node.span], moderate, points.load(zero, start));
                    sums.store(start, sums.load(zero, start) + sum);
                }
            }
            nodes = &nodes[node.span..];
        }
    }
    // The polynomial through the values on the circle, by a discrete Fourier transform.
    let values: [_; CIRCLE_POINTS] = std::array::from_fn(|index| on_circle.get(index) / CIRCLE_POINTS as f64);
    let mut coeffs = [Complex64::ZERO; CIRCLE_POINTS];
    for start in (0..CIRCLE_POINTS).step_by(V::WIDTH) {
        series(&values, circle.load(zero, start).conj()).scatter(&mut coeffs[start..]);
    }
    for start in vectors {
        let offset = (points.load(zero, start) - Cx::splat(zero, centre)).scale(zero.splat(1.0 / radius));
        (sums.load(zero, start) + series(&coeffs, offset)).scatter(&mut block[start..]);
    }
}

/// The sum at z over a subtree of `forest`.
#[inline(always)]
fn visit<V: Lanes>(forest: &Forest, mut nodes: &[Node], moderate: bool, z: Cx<V>) -> Cx<V> {
    let (zero, mut sum) = (z.re.splat(0.0), Cx::real(z.re.splat(0.0)));
    while let Some(node) = nodes.first() {
        let gap = z - Cx::splat(zero, node.centre);
        let square = gap.scale(zero.splat(1.0 / node.radius)).norm_sqr();
        if !square.any_below(zero.splat(SEPARATION * SEPARATION)) {
            sum = node.add_terms(gap, moderate, sum);
        } else if node.span == 1 {
            sum = sum
                + sum_over(z, &forest.sources[node.start..][..node.count], |source| source.point, moderate);
        } else {
            nodes = &nodes[1..];
            continue;
        }
        nodes = &nodes[node.span..];
    }
    sum
}
