//! Starting points on the circles of the Newton polygon, for all roots or for the lost ones.

use crate::number::{level_of, modulus, spread_turn};
use crate::polygon::Piece;
use crate::proof::{Root, State};
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::ops::Range;

/// Where the polygon's level jumps by more than log₂ 9, the vertex's term outweighs all others
/// half way. By Pellet's theorem the number of roots on each side is then known exactly.
const SEPARATING_GAP: f64 = 3.2;
/// A circle with fewer starts has free ones: its pairs would all lie near the axis, and part at once.
const FEWEST_MIRRORED: usize = 6;

/// Starts all `roots` on the circles of the polygon. Those of a `real` piece come in mirrored pairs.
pub fn on_polygon(piece: &Piece, real: bool, roots: &mut [Root]) {
    for edge in 0..piece.edges() {
        let roots = &mut roots[piece.power(edge)..piece.power(edge + 1)];
        let pairs = if real && roots.len() >= FEWEST_MIRRORED { roots.len() / 2 } else { 0 };
        // They begin just above the positive axis, and run through the upper half first.
        let mut starts = on_edges(piece, edge..edge + 1);
        let (paired, free) = roots.split_at_mut(2 * pairs);
        for (pair, start) in paired.chunks_exact_mut(2).zip(&mut starts) {
            pair[0].restart(start);
            pair[1].restart(start.conj());
            pair[1].is_mirror = true;
        }
        free.iter_mut().zip(starts).for_each(|(root, start)| root.restart(start));
    }
}

/// One start per root of `edges`, evenly spaced on each circle, the circles turned apart.
fn on_edges(piece: &Piece, edges: Range<usize>) -> impl Iterator<Item = Complex64> {
    edges.flat_map(|edge| {
        let first = piece.power(edge);
        let count = piece.power(edge + 1) - first;
        let angle = TAU / count as f64;
        let radius = piece.edge_level(edge).exp2();
        let mut point = Complex64::from_polar(radius, angle * spread_turn(first));
        let turn = if count > 2 { Complex64::cis(angle) } else { -Complex64::ONE };
        (0..count).map(move |_| {
            let next = point * turn;
            std::mem::replace(&mut point, next)
        })
    })
}

/// Leaves each annulus of the polygon with as many estimates as it has roots. Lost and surplus
/// estimates start over where some are missing. Returns how many did, and reorders `roots`.
pub fn redistribute(piece: &Piece, roots: &mut [Root]) -> usize {
    let lost = |root: &Root| root.state == State::Lost;
    let separates = |&vertex: &usize| piece.gap(vertex) > SEPARATING_GAP;
    if !roots.iter().any(lost) && !(1..piece.edges()).any(|vertex| separates(&vertex)) {
        return 0;
    }
    let level = |root: &Root| if lost(root) { f64::INFINITY } else { level_of(root.point) };
    let size = |root: &Root| if lost(root) { f64::INFINITY } else { modulus(root.point) };
    roots.sort_unstable_by(|a, b| size(a).total_cmp(&size(b)));
    let annuli = || {
        let ends = (1..piece.edges()).filter(separates).chain([piece.edges()]);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
    };
    // How many of the sorted `roots` belong to the annuli up to the end of `edges`.
    let inside = |roots: &[Root], edges: &Range<usize>| {
        let boundary = if edges.end == piece.edges() {
            f64::MAX
        } else {
            piece.edge_level(edges.end) - piece.gap(edges.end) / 2.0
        };
        roots.partition_point(|root| level(root) < boundary)
    };
    let capacity = |edges: &Range<usize>| piece.power(edges.end) - piece.power(edges.start);

    // Move the estimates that stay to the front, still in order.
    let (mut kept, mut next) = (0, 0);
    for edges in annuli() {
        let found = inside(&roots[next..], &edges);
        for index in next..next + found.min(capacity(&edges)) {
            roots.swap(kept, index);
            kept += 1;
        }
        next += found;
    }
    let (mut kept, free) = roots.split_at_mut(kept);
    let restarted = free.len();
    let mut free = free.iter_mut();
    for edges in annuli() {
        let (found, capacity) = (inside(kept, &edges), capacity(&edges));
        kept = &mut kept[found..];
        let missing = capacity - found;
        let evenly = |&(k, _): &(usize, Complex64)| k * missing % capacity < missing;
        for ((_, start), root) in on_edges(piece, edges).enumerate().filter(evenly).zip(&mut free) {
            root.restart(start);
        }
    }
    restarted
}
