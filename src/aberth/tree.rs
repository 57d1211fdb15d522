//! Aberth's sums in O(n log n): a tree code. Far groups of estimates act through their moments,
//!
//! ```text
//!   Σⱼ 1/(z - zⱼ) = 1/(z - c) · Σₖ Mₖ (r/(z - c))ᵏ,      Mₖ = Σⱼ ((zⱼ - c)/r)ᵏ.
//! ```
//!
//! Groups are halved at the median, so the tree follows the curves on which roots crowd. The
//! sums only steer the iteration, and five digits are plenty.

use super::direct::{reciprocal, sum_over};
use crate::error::Result;
use crate::number::modulus;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Backend, Cx, Lanes, MAX_LANES, Reals, Twice, dispatch};
use num_complex::Complex64;

/// A group acts through its moments from this many of its radii away. Its term is then off by
/// at most `SEPARATION`^-`MOMENTS`/(1 - 1/`SEPARATION`) of its count over its distance.
pub const SEPARATION: f64 = 2.5;
pub const MOMENTS: usize = 12;
/// The most estimates in a leaf. Half as many measure a twentieth slower, as the tree takes longer to build.
const LEAF_SIZE: usize = 96;
/// One estimate's share of the work, in terms of a direct sum.
pub const TERMS_PER_POINT: usize = 512;

/// An estimate, and the index of its root.
type Source = (Complex64, usize);

pub struct Target {
    pub point: Complex64,
    pub sum: Complex64,
    pub probe: usize,
}

/// Nodes are stored in preorder.
#[derive(Clone, Copy, Default)]
struct Node {
    centre: Complex64,
    radius: f64,
    moments: [Complex64; MOMENTS],
    /// Its sources, and the number of nodes in its subtree.
    start: usize,
    count: usize,
    span: usize,
}

/// One or more trees over a set of estimates.
#[derive(Default)]
pub struct Forest {
    /// In the order of the leaves, after `build`.
    pub sources: Vec<Source>,
    nodes: Vec<Node>,
}

impl Forest {
    /// Adds each source's term to the sum at each target. Neighbouring targets should be close.
    pub fn add_sums(&self, backend: Backend, moderate: bool, targets: &mut [Target]) {
        dispatch!(backend, |zero| visit(Twice::of(zero), &self.nodes, &self.sources, moderate, targets));
    }

    /// Must follow any change of `sources`. Without `regroup` each keeps its group, which is as accurate, and
    /// as fast if they have moved little.
    pub fn build(&mut self, regroup: bool, context: &mut Context) -> Result<()> {
        // One tree for each thread to build: the levels above them are left out.
        let (count, trees) = (self.sources.len(), context.threads.count.next_power_of_two());
        let leaves = count.div_ceil(trees * LEAF_SIZE).next_power_of_two();
        let leaf_size = count.div_ceil(trees * leaves).max(1);
        let (tree_size, tree_span) = (leaves * leaf_size, 2 * leaves - 1);
        self.nodes.set_length(count.div_ceil(tree_size) * tree_span)?;
        for size in (1..=trees.ilog2()).rev().filter(|_| regroup).map(|level| tree_size << level) {
            self.sources.chunks_mut(size).for_each(|group| halve(group, corners(group), size / 2));
        }
        let backend = context.backend;
        let tasks = self.sources.chunks_mut(tree_size).zip(self.nodes.chunks_mut(tree_span)).enumerate();
        let work = |(tree, (sources, nodes)): (usize, (&mut [Source], &mut [Node]))| {
            grow(nodes, sources, tree * tree_size, tree_size, regroup);
            dispatch!(backend, |zero| for leaf in nodes.iter_mut().filter(|node| node.span == 1) {
                leaf.expand(Twice::of(zero), &sources[leaf.start - tree * tree_size..][..leaf.count]);
            });
            for index in (0..nodes.len()).rev() {
                if let [parent, below @ ..] = &mut nodes[index..]
                    && parent.span > 1
                {
                    parent.gather([&below[0], &below[parent.span / 2]]);
                }
            }
        };
        threads::for_each(context, count * TERMS_PER_POINT, tasks, work)
    }
}

/// The corners of the box around `sources`.
fn corners(sources: &[Source]) -> [Complex64; 2] {
    let first = sources.first().map_or(Complex64::ZERO, |source| source.0);
    sources.iter().fold([first; 2], |[low, high], (point, _)| {
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        [
            Complex64::new(lesser(low.re, point.re), lesser(low.im, point.im)),
            Complex64::new(Reals::max(high.re, point.re), Reals::max(high.im, point.im)),
        ]
    })
}

/// Puts the `first` sources along the box's longer side before the others.
fn halve(sources: &mut [Source], [low, high]: [Complex64; 2], first: usize) {
    if first < sources.len() {
        if high.re - low.re > high.im - low.im {
            sources.select_nth_unstable_by(first, |a, b| a.0.re.total_cmp(&b.0.re));
        } else {
            sources.select_nth_unstable_by(first, |a, b| a.0.im.total_cmp(&b.0.im));
        }
    }
}

/// Lays out the subtree `nodes` over `sources`, which start at `start` and have `room` at most.
fn grow(nodes: &mut [Node], sources: &mut [Source], start: usize, room: usize, regroup: bool) {
    let span = nodes.len();
    let (node, children) = nodes.split_first_mut().expect("a subtree has a root");
    (node.start, node.count, node.span) = (start, sources.len(), span);
    let [low, high] = corners(sources);
    if !children.is_empty() {
        if regroup {
            halve(sources, [low, high], room / 2);
        }
        let (first, second) = sources.split_at_mut(sources.len().min(room / 2));
        let (left, right) = children.split_at_mut(span / 2);
        grow(left, first, start, room / 2, regroup);
        grow(right, second, start + first.len(), room / 2, regroup);
    }
    node.centre = (low + high) / 2.0;
    // The second term covers the rounding of the centre.
    node.radius = modulus(high - low) / 2.0 + f64::EPSILON * node.centre.l1_norm();
}

impl Node {
    /// Sets the moments from those of the `children`. A source at y in a child's units is at ay + d in this node's, and the
    /// binomial theorem expands that power, one row of Pascal's triangle at a time.
    fn gather(&mut self, children: [&Self; 2]) {
        self.moments = Default::default();
        for child in children.into_iter().filter(|child| child.count > 0) {
            let (ratio, offset) = (child.radius / self.radius, (child.centre - self.centre) / self.radius);
            let (mut moments, mut power) = (child.moments, 1.0);
            for moment in &mut moments {
                (*moment, power) = (*moment * power, power * ratio);
            }
            for row in 1..MOMENTS {
                (row..MOMENTS).rev().for_each(|k| moments[k] += offset * moments[k - 1]);
            }
            self.moments.iter_mut().zip(moments).for_each(|(total, moment)| *total += moment);
        }
    }

    #[inline(always)]
    fn expand<V: Lanes>(&mut self, zero: V, sources: &[Source]) {
        let mut moments = [Cx::real(zero); MOMENTS];
        for sources in sources.chunks(V::WIDTH) {
            // Spare lanes sit at the centre, where they add to no moment but the count.
            let points = Cx::from_fn(zero, |lane| sources.get(lane).map_or(self.centre, |source| source.0));
            let offset = (points - Cx::splat(zero, self.centre)).scale(zero.splat(1.0 / self.radius));
            let mut power = offset;
            for moment in &mut moments[1..] {
                *moment = *moment + power;
                power = power * offset;
            }
        }
        for (total, moment) in self.moments.iter_mut().zip(&moments) {
            *total = Complex64::new(moment.re.sum(), moment.im.sum());
        }
        self.moments[0] = (sources.len() as f64).into();
    }
}

#[inline(always)]
fn visit<V: Lanes>(zero: V, nodes: &[Node], sources: &[Source], moderate: bool, targets: &mut [Target]) {
    for targets in targets.chunks_mut(V::WIDTH) {
        let z = Cx::gather_by(zero, targets, |target| target.point);
        let (mut sum, mut index) = (Cx::real(zero), 0);
        while let Some(node) = nodes.get(index) {
            let gap = z - Cx::splat(zero, node.centre);
            let distance = gap.scale(zero.splat(1.0 / node.radius)).norm_sqr();
            if node.count == 0 {
                index += node.span;
            } else if !distance.any_below(zero.splat(SEPARATION * SEPARATION)) {
                let inverse = reciprocal(gap);
                let ratio = inverse.scale(zero.splat(node.radius));
                // Even and odd powers apart: two short recurrences run at once.
                let (square, mut even, mut odd) = (ratio * ratio, Cx::real(zero), Cx::real(zero));
                for [lower, upper] in node.moments.as_chunks().0.iter().rev() {
                    even = even.mul_add(square, Cx::splat(zero, *lower));
                    odd = odd.mul_add(square, Cx::splat(zero, *upper));
                }
                sum = odd.mul_add(ratio, even).mul_add(inverse, sum);
                index += node.span;
            } else {
                if node.span == 1 {
                    sum =
                        sum + sum_over(z, &sources[node.start..][..node.count], |source| source.0, moderate);
                }
                index += 1;
            }
        }
        let mut sums = [Complex64::ZERO; MAX_LANES];
        sum.scatter(&mut sums);
        targets.iter_mut().zip(sums).for_each(|(target, sum)| target.sum += sum);
    }
}
