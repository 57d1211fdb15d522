//! Products and sums over the distances from each node to a set of points.

use super::node::Node;
use super::point::Point;
use crate::error::Result;
use crate::number::{Wide, scale_real};
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Cx, Lanes, MAX_LANES, dispatch};
use num_complex::Complex64;

/// A running product is rescaled by this level on leaving half of it. Two more distances, each
/// between 2^-210 and 2^242, then keep it in range.
const RESCALING: i64 = 500;

/// A point in the units of the tier at hand, and a length that goes with it.
#[derive(Clone, Copy, Default)]
struct Source {
    high: Complex64,
    low: Complex64,
    length: f64,
}

/// The other points as they bear on one node.
pub struct Neighbourhood {
    /// Π (b - bⱼ).
    pub product: Wide,
    /// The least distance. Here and in `crowding` distances are in the maximum norm, so never too long.
    pub nearest: f64,
    /// Σ length/distance.
    pub crowding: f64,
}

#[derive(Default)]
pub struct Distances(Vec<Source>);

/// b - bⱼ, lane by lane.
#[inline(always)]
pub fn gap<V: Lanes>([high, low]: [Cx<V>; 2], other_high: Complex64, other_low: Complex64) -> Cx<V> {
    (high - Cx::splat(high.re, other_high)) + (low - Cx::splat(high.re, other_low))
}

/// Lane by lane, `then` where `index` is that of the lane's own node.
#[inline(always)]
pub fn if_own<V: Lanes>(own: V, index: V, then: V, otherwise: V) -> V {
    (own - index).abs().if_below(own.splat(0.5), then, otherwise)
}

impl Distances {
    /// Calls `note` with the neighbourhood of each node: the other nodes, whose lengths `length` gives,
    /// and the `further` points. The
    /// nodes are sorted by tier.
    pub fn run(
        &mut self,
        nodes: &mut [Node],
        length: impl Fn(&Node) -> f64,
        further: impl ExactSizeIterator<Item = (Point, f64)> + Clone,
        note: impl Fn(&mut Node, Neighbourhood) + Sync,
        context: &mut Context,
    ) -> Result<()> {
        let (backend, count, mut start) = (context.backend, nodes.len() + further.len(), 0);
        while let Some(tier) = nodes.get(start).map(|node| node.point.exponent) {
            let mut units = -tier;
            self.0.reset(count)?;
            for (point, length) in nodes.iter().map(|node| (node.point, length(node))).chain(further.clone())
            {
                let Point { high, low, exponent } = point.seen_from(tier);
                self.0.push(Source { high, low, length: scale_real(length, point.exponent - exponent) });
                units += exponent;
            }
            let end = start + nodes[start..].partition_point(|node| node.point.exponent == tier);
            let per_task = threads::points_per_task(count);
            let tasks = (start..).step_by(per_task).zip(nodes[start..end].chunks_mut(per_task));
            let work = |(first, nodes): (usize, &mut [Node])| {
                for (first, nodes) in
                    (first..).step_by(backend.width()).zip(nodes.chunks_mut(backend.width()))
                {
                    let [re, im, exponent, nearest, crowding] =
                        dispatch!(backend, |zero| accumulate(zero, first, nodes, &self.0));
                    for (lane, node) in nodes.iter_mut().enumerate() {
                        let product =
                            Wide::new(Complex64::new(re[lane], im[lane]), exponent[lane] as i64 + units);
                        note(
                            node,
                            Neighbourhood { product, nearest: nearest[lane], crowding: crowding[lane] },
                        );
                    }
                }
            };
            threads::for_each(context, (end - start) * count, tasks, work)?;
            start = end;
        }
        Ok(())
    }
}

/// The nodes are the sources from index `first` on.
#[inline(always)]
fn accumulate<V: Lanes>(zero: V, first: usize, nodes: &[Node], sources: &[Source]) -> [[f64; MAX_LANES]; 5] {
    let b = [
        Cx::gather_by(zero, nodes, |node| node.point.high),
        Cx::gather_by(zero, nodes, |node| node.point.low),
    ];
    let own = Cx::from_fn(zero, |lane| ((first + lane.min(nodes.len() - 1)) as f64).into()).re;
    let (one, far, step) =
        (zero.splat(1.0), zero.splat(scale_real(1.0, RESCALING)), zero.splat(RESCALING as f64));
    let (small, large) =
        (zero.splat(scale_real(1.0, -RESCALING / 2)), zero.splat(scale_real(1.0, RESCALING / 2)));
    let (mut product, mut exponent, mut nearest, mut crowding) = (Cx::real(one), zero, far, zero);
    for (start, pair) in (0..).step_by(2).zip(sources.chunks(2)) {
        let (mut gaps, mut distances, mut lengths) = ([Cx::real(one); 2], [far; 2], [zero; 2]);
        for (k, source) in pair.iter().enumerate() {
            gaps[k] = gap(b, source.high, source.low);
            (distances[k], lengths[k]) = (gaps[k].re.abs().max(gaps[k].im.abs()), zero.splat(source.length));
            if (first..first + V::WIDTH).contains(&(start + k)) {
                let index = zero.splat((start + k) as f64);
                gaps[k].re = if_own(own, index, one, gaps[k].re);
                distances[k] = if_own(own, index, far, distances[k]);
                lengths[k] = if_own(own, index, zero, lengths[k]);
            }
        }
        nearest = nearest.min(distances[0].min(distances[1]));
        crowding = crowding
            + lengths[0].mul_add(distances[1], lengths[1] * distances[0]) / (distances[0] * distances[1]);
        product = product * (gaps[0] * gaps[1]);
        let size = product.l1_norm();
        product = product.scale(size.if_below(small, far, size.if_below(large, one, small * small)));
        exponent = exponent + size.if_below(small, -step, size.if_below(large, zero, step));
    }
    [
        product.re.to_array(),
        product.im.to_array(),
        exponent.to_array(),
        nearest.to_array(),
        crowding.to_array(),
    ]
}
