//! Discs from the weights. `docs/accuracy.md` has the arguments.
//!
//! A root x has Σ |Wⱼ|/|x - bⱼ| ≥ 1, and each connected part of that region holds as many roots as
//! nodes. So does any disc on whose rim the sum is below 1.

use super::node::{Disc, Node};
use crate::error::Result;
use crate::number::{ROUNDOFF as U, modulus, round_up, scale_real};
use crate::runtime::Context;
use num_complex::Complex64;

/// The relative radius that finishes a single root: its rounding is then all but certain.
const SINGLE_RADIUS: f64 = U / 2048.0;
/// The relative radius that finishes a cluster. It is wider, as each further bit takes one more of
/// precision for each member.
const CLUSTER_RADIUS: f64 = U / 128.0;
/// Covers the rounding of a point in twice the precision, and the underflow of lengths.
pub const POINT_ERROR: f64 = 16.0 * U * U;
/// Evenly on a circle about a cluster, neighbours are 2π|W| apart. This links them with a margin.
const LINK: f64 = 8.0;

pub fn is_finished(node: &Node) -> bool {
    node.proved.is_some_and(|disc| disc.radius <= SINGLE_RADIUS * disc.centre.size()) || node.in_cluster
}

/// The disc of a node that stands alone, given Σ |Wⱼ|/|b - bⱼ| over the others. Within 2|W| of b
/// that sum at most doubles, and the root is b - W/(1 + s) for some s below it.
pub fn single(node: &Node, crowding: f64, rounding: f64) -> Option<Disc> {
    let (bound, others) = (node.bound(rounding), 2.0 * crowding * (1.0 + rounding));
    (4.0 * bound < node.nearest.min(node.point.size()) && others < 0.5).then(|| {
        let radius = bound * others / (1.0 - others) + node.correction_error(rounding);
        disc(node, -node.correction(), radius)
    })
}

fn disc(node: &Node, offset: Complex64, radius: f64) -> Disc {
    let (centre, radius) = (node.point.plus(offset), round_up(radius + POINT_ERROR * node.point.size()));
    let (radius, crowded) = (
        scale_real(radius, node.point.exponent - centre.exponent),
        node.nearest < 4.0 * U * node.point.size(),
    );
    Disc { root: node.root, centre, radius, crowded }
}

/// Gives one disc to each cluster of nodes within an ulp whose roots are proved to be as close.
/// Reorders the nodes.
pub fn clusters(nodes: &mut [Node], rounding: f64, context: &mut Context) -> Result<()> {
    let tiny =
        |node: &Node| node.nearest.max(node.bound(rounding)) < 2.0 * CLUSTER_RADIUS * node.point.size();
    // First all that huddle together; then, within what is too wide, those whose weights overlap.
    for by_weight in [false, true] {
        let mut end = to_front(nodes, |node| tiny(node) && !node.in_cluster);
        let reach = |node: &Node| {
            if by_weight { LINK * node.bound(rounding) } else { CLUSTER_RADIUS * node.point.size() }
        };
        while end > 0 {
            let start = last_component(&mut nodes[..end], reach);
            if end - start > 1 && !nodes[start..end].iter().all(is_finished) {
                prove_cluster(nodes, start..end, rounding);
                context.progress.poll()?;
            }
            end = start;
        }
    }
    Ok(())
}

fn prove_cluster(nodes: &mut [Node], members: std::ops::Range<usize>, rounding: f64) {
    let (first, cluster) = (nodes[members.start], &nodes[members.clone()]);
    let way_to = |node: &Node| first.point.to(node.point);
    let bound = |node: &Node| node.point.length_for(node.bound(rounding), first.point);
    // The mean of b - W is that of the roots, but for the pull of other nodes.
    let roots = cluster.iter().map(|node| way_to(node) - node.weight.at(first.point.exponent));
    let centre = roots.sum::<Complex64>() / cluster.len() as f64;
    let extent = cluster.iter().map(|node| modulus(way_to(node) - centre)).fold(0.0, f64::max);
    let size = first.point.size();
    let radius = round_up(extent + 2.0 * cluster.iter().map(bound).sum::<f64>()) + POINT_ERROR * size;
    if radius <= CLUSTER_RADIUS * size {
        // On the rim the members' terms are below a half.
        let others = nodes[..members.start].iter().chain(&nodes[members.end..]);
        let term = |node: &Node| bound(node) / (modulus(way_to(node) - centre) - radius).max(0.0);
        if others.map(term).sum::<f64>() * (1.0 + rounding) < 0.49 {
            for node in &mut nodes[members] {
                (node.proved, node.in_cluster) =
                    (Some(Disc { root: node.root, ..disc(&first, centre, radius) }), true);
            }
        }
    }
}

/// Gives every node some disc. With m nodes, the region lies within m|Wⱼ| of them (Gerschgorin),
/// and all roots lie below `highest_level`. Reorders the nodes.
pub fn enclose_all(
    nodes: &mut [Node],
    rounding: f64,
    highest_level: f64,
    context: &mut Context,
) -> Result<()> {
    let count = nodes.len() as f64;
    let reach = |node: &Node| round_up(count * node.bound(rounding));
    let mut end = nodes.len();
    while end > 0 {
        let start = last_component(&mut nodes[..end], reach);
        for index in start..end {
            let Node { point, root, proved: None, .. } = nodes[index] else { continue };
            // Not `length_for`: here a far node must not be brought closer.
            let to_far_side = |node: &Node| {
                let beyond = node.point.seen_from(point.exponent).exponent - point.exponent;
                scale_real(modulus(point.to(node.point)) + node.point.length_for(reach(node), point), beyond)
            };
            let anywhere = point.size() + (highest_level - point.exponent as f64).exp2();
            let radius =
                round_up(nodes[start..end].iter().map(to_far_side).fold(0.0, f64::max).min(anywhere));
            nodes[index].proved = Some(Disc {
                root,
                centre: point,
                radius: radius + POINT_ERROR * point.size(),
                crowded: false,
            });
            context.progress.poll()?;
        }
        end = start;
    }
    Ok(())
}

/// Moves the nodes that `chosen` picks to the front, and returns their number.
fn to_front(nodes: &mut [Node], chosen: impl Fn(&Node) -> bool) -> usize {
    let mut count = 0;
    for index in 0..nodes.len() {
        if chosen(&nodes[index]) {
            nodes.swap(count, index);
            count += 1;
        }
    }
    count
}

/// Moves the nodes that discs of radius `reach` connect to the last one to the end, and returns
/// where they start.
fn last_component(nodes: &mut [Node], reach: impl Fn(&Node) -> f64) -> usize {
    let (mut visited, mut start) = (nodes.len(), nodes.len() - 1);
    while visited > start {
        visited -= 1;
        let (node, own_reach) = (nodes[visited], reach(&nodes[visited]));
        for candidate in (0..start).rev() {
            let other = &nodes[candidate];
            let (gap, both) =
                (node.point.to(other.point), own_reach + other.point.length_for(reach(other), node.point));
            if gap.re.abs().max(gap.im.abs()) <= both + POINT_ERROR * node.point.high.l1_norm() {
                start -= 1;
                nodes.swap(start, candidate);
            }
        }
    }
    start
}
