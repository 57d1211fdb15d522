//! A tree over the estimates. Far groups of them act on a point through their moments,
//!
//! ```text
//!   Σⱼ 1/(z - zⱼ) = 1/(z - c) · Σₖ Mₖ (r/(z - c))ᵏ,      Mₖ = Σⱼ ((zⱼ - c)/r)ᵏ.
//! ```
//!
//! Groups are halved at the median, so the tree follows the curves on which roots crowd. The
//! sums only steer the iteration, and five digits are plenty.

use super::direct::reciprocal;
use crate::error::Result;
use crate::number::modulus;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Cx, Lanes, Reals, dispatch};
use num_complex::Complex64;
use std::cmp::Ordering::Equal;

/// A group acts through its moments from this many of its radii away. Its term is then off by
/// at most `SEPARATION`^-`MOMENTS`/(1 - 1/`SEPARATION`) of its count over its distance.
pub const SEPARATION: f64 = 2.5;
pub const MOMENTS: usize = 12;
/// The most estimates in a leaf. From 32 to 96 the time is the same within a twentieth.
const LEAF_SIZE: usize = 48;
/// The sources that tell along which side a group is halved.
const SAMPLES: usize = 32;
/// One estimate's share of the work, in terms of a direct sum.
pub const TERMS_PER_POINT: usize = 512;

/// The estimate of a root, and whether its own sum is wanted.
#[derive(Clone, Copy)]
pub struct Source {
    pub point: Complex64,
    pub root: u32,
    pub has_query: bool,
}

/// Nodes are stored in preorder.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub centre: Complex64,
    pub radius: f64,
    moments: [Complex64; MOMENTS],
    /// Its sources, and the number of nodes in its subtree.
    pub start: usize,
    pub count: usize,
    pub span: usize,
}

/// One or more trees over a set of estimates.
#[derive(Default)]
pub struct Forest {
    /// In the order of the leaves, after `build`.
    pub sources: Vec<Source>,
    pub nodes: Vec<Node>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.sources.clear();
        self.nodes.clear();
    }

    /// Builds the trees over the `current` source of each root in `sources`. Without `regroup` each keeps its place and
    /// its group, which is as accurate, and as fast if they have moved little.
    pub fn build(
        &mut self,
        regroup: bool,
        current: impl Fn(usize) -> Source + Sync,
        context: &mut Context,
    ) -> Result<()> {
        // One tree for each thread to build: the levels above them are left out.
        let (count, trees) = (self.sources.len(), context.threads.count.next_power_of_two());
        let leaves = count.div_ceil(trees * LEAF_SIZE).next_power_of_two();
        let leaf_size = count.div_ceil(trees * leaves).max(1);
        let (tree_size, tree_span) = (leaves * leaf_size, 2 * leaves - 1);
        self.nodes.set_length(count.div_ceil(tree_size) * tree_span)?;
        for size in (1..=trees.ilog2()).rev().filter(|_| regroup).map(|level| tree_size << level) {
            self.sources.chunks_mut(size).for_each(|group| halve(group, size / 2));
        }
        let backend = context.backend;
        let tasks = self.sources.chunks_mut(tree_size).zip(self.nodes.chunks_mut(tree_span)).enumerate();
        let work = |(tree, (sources, nodes)): (usize, (&mut [Source], &mut [Node]))| {
            sources.iter_mut().for_each(|source| *source = current(source.root as usize));
            grow(nodes, sources, tree * tree_size, tree_size, regroup);
            dispatch!(backend, |zero| for leaf in nodes.iter_mut().filter(|node| node.span == 1) {
                leaf.expand(zero, &sources[leaf.start - tree * tree_size..][..leaf.count]);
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

/// The corners of the box around `points`.
pub fn corners(mut points: impl Iterator<Item = Complex64>) -> [Complex64; 2] {
    let first = points.next().unwrap_or_default();
    points.fold([first; 2], |[low, high], point| {
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        [
            Complex64::new(lesser(low.re, point.re), lesser(low.im, point.im)),
            Complex64::new(Reals::max(high.re, point.re), Reals::max(high.im, point.im)),
        ]
    })
}

/// Puts the `first` sources along the box's longer side before the others.
fn halve(sources: &mut [Source], first: usize) {
    if first < sources.len() {
        let [low, high] =
            corners(sources.iter().step_by(sources.len() / SAMPLES + 1).map(|source| source.point));
        if high.re - low.re > high.im - low.im {
            sources
                .select_nth_unstable_by(first, |a, b| a.point.re.partial_cmp(&b.point.re).unwrap_or(Equal));
        } else {
            sources
                .select_nth_unstable_by(first, |a, b| a.point.im.partial_cmp(&b.point.im).unwrap_or(Equal));
        }
    }
}

/// Lays out the subtree `nodes` over `sources`, which start at `start` and have `room` at most. Returns the corners of their box.
fn grow(
    nodes: &mut [Node],
    sources: &mut [Source],
    start: usize,
    room: usize,
    regroup: bool,
) -> [Complex64; 2] {
    let span = nodes.len();
    let (node, children) = nodes.split_first_mut().expect("a subtree has a root");
    (node.start, node.count, node.span) = (start, sources.len(), span);
    let [low, high] = if children.is_empty() {
        corners(sources.iter().map(|source| source.point))
    } else {
        if regroup {
            halve(sources, room / 2);
        }
        let (first, second) = sources.split_at_mut(sources.len().min(room / 2));
        let (left, right) = children.split_at_mut(span / 2);
        let boxes = [
            grow(left, first, start, room / 2, regroup),
            grow(right, second, start + first.len(), room / 2, regroup),
        ];
        corners(boxes[..1 + usize::from(!second.is_empty())].as_flattened().iter().copied())
    };
    (node.centre, node.radius) = disc([low, high]);
    [low, high]
}

/// The centre and radius of a disc about a box.
pub fn disc([low, high]: [Complex64; 2]) -> (Complex64, f64) {
    let centre = (low + high) / 2.0;
    // The second term covers the rounding of the centre.
    (centre, modulus(high - low) / 2.0 + f64::EPSILON * centre.l1_norm())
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
            let points =
                Cx::from_fn(zero, |lane| sources.get(lane).map_or(self.centre, |source| source.point));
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

    /// `sum` plus the sources' terms, at a point whose `gap` from the centre is `SEPARATION` radii or more.
    #[inline(always)]
    pub fn add_terms<V: Lanes>(&self, gap: Cx<V>, moderate: bool, sum: Cx<V>) -> Cx<V> {
        let inverse = if moderate { gap.conj().scale(gap.norm_sqr().near_recip()) } else { reciprocal(gap) };
        series(&self.moments, inverse.scale(gap.re.splat(self.radius))).mul_add(inverse, sum)
    }
}

/// Σ `coeffs`ₖ xᵏ. Even and odd powers are taken apart: two short recurrences run at once.
#[inline(always)]
pub fn series<V: Lanes, const TERMS: usize>(coeffs: &[Complex64; TERMS], x: Cx<V>) -> Cx<V> {
    let (square, mut even, mut odd) =
        (x * x, Cx::splat(x.re, coeffs[TERMS - 2]), Cx::splat(x.re, coeffs[TERMS - 1]));
    for &[lower, upper] in coeffs[..TERMS - 2].as_chunks().0.iter().rev() {
        (even, odd) =
            (even.mul_add(square, Cx::splat(x.re, lower)), odd.mul_add(square, Cx::splat(x.re, upper)));
    }
    odd.mul_add(x, even)
}
