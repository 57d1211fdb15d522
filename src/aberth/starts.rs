//! Starting points on the circles of the Newton polygon, for all roots or for the lost ones.

use super::twins::Twins;
use crate::number::{level_of, modulus, spread_turn};
use crate::polygon::Piece;
use crate::proof::{Root, State};
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::ops::Range;

/// Where the polygon's level jumps by more than log₂ 9, the vertex's term outweighs all others
/// half way. By Pellet's theorem the number of roots on each side is then known exactly.
const SEPARATING_GAP: f64 = 3.2;
/// Edges share a circle if their levels span less than this. The polygon does not place the roots more finely,
/// and on a shared circle the starts are evenly spaced and can be paired.
const WIDEST_CIRCLE: f64 = 1.0;
/// A circle takes no further edge once it has this many starts, and no edge that is as long. The way from its level to
/// those of the roots would then cost more sweeps than sharing saves.
const FULL_CIRCLE: usize = 128;
/// A circle with fewer starts has free ones: its pairs would all lie near the axis, and part at once.
const FEWEST_MIRRORED: usize = 4;
/// A circle with all the starts is turned within this fraction of its spacing. Its pairs then start clear of the axis, and no
/// start lies midway between two roots of zⁿ - 1. One of many is turned within the whole, to fill the others' gaps.
const LEAST_TURN_RANGE: f64 = 0.3;
/// A circle of m starts lies within half a spacing of the unit circle if m |level| is below this: π/ln 2. It and the
/// circle of its twins then stand for the same roots.
const NEAR_TWINS: f64 = 4.5;

/// Starts all `roots`. Those of a real piece come in mirrored pairs. With `twins`, the estimates
/// that lead take the inner half of the polygon.
pub fn on_polygon(piece: &Piece, twins: Twins, roots: &mut [Root]) {
    let (others, alone) = roots.split_at_mut(piece.degree() - twins.alone.len());
    alone.iter_mut().zip(twins.alone).for_each(|(root, point)| root.restart(point.into()));
    let (leaders, real) = (&mut others[twins.count..], piece.is_real());
    // With twins, the last of these is the middle edge, and only half of it is taken.
    let edge_count = (0..piece.edges()).take_while(|&edge| piece.power(edge) < leaders.len()).count();
    for (number, edges) in circles(piece, 0..edge_count).enumerate() {
        let (level, end) = (piece.mean_level(&edges), leaders.len().min(piece.power(edges.end)));
        let roots = &mut leaders[piece.power(edges.start)..end];
        let count = roots.len();
        if twins.count > 0 && -level * (count as f64) < NEAR_TWINS {
            // These take the upper half of the circle, and their twins the lower.
            let starts = on_circle(piece, number, level, 2 * count);
            roots.iter_mut().zip(starts).for_each(|(root, start)| root.restart(start));
            continue;
        }
        // From left to right, above and below the axis in turn. That leaves the roots nearly sorted.
        let places = (0..count).step_by(2).chain((1..count).step_by(2).rev());
        places
            .zip(on_circle(piece, number, level, count))
            .for_each(|(place, start)| roots[place].restart(start));
        if real && count >= FEWEST_MIRRORED {
            for pair in roots.chunks_exact_mut(2) {
                (pair[1].point, pair[1].is_mirror) = (pair[0].point.conj(), true);
            }
        }
    }
    twins.follow(roots, twins.count..2 * twins.count);
}

/// Cuts `edges` into runs that share a circle.
fn circles(piece: &Piece, mut edges: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let first = edges.next()?;
        let joins = |edge: usize| {
            piece.power(edge) - piece.power(first) < FULL_CIRCLE
                && piece.power(edge + 1) - piece.power(edge) < FULL_CIRCLE
                && piece.edge_level(edge) - piece.edge_level(first) < WIDEST_CIRCLE
        };
        edges.start = edges.clone().find(|&edge| !joins(edge)).unwrap_or(edges.end);
        Some(first..edges.start)
    })
}

/// So many starts at this `level`, evenly spaced. They run clockwise from just above the negative axis. The
/// circle's `number` turns it apart from its neighbours.
fn on_circle(piece: &Piece, number: usize, level: f64, count: usize) -> impl Iterator<Item = Complex64> {
    let range = 1.0 - (1.0 - LEAST_TURN_RANGE) * count as f64 / piece.degree() as f64;
    let (angle, offset) = (-TAU / count as f64, 0.5 + (spread_turn(number) - 0.5) * range);
    let start = -Complex64::from_polar(level.exp2(), angle * offset);
    let turn = if count > 2 { Complex64::cis(angle) } else { -Complex64::ONE };
    std::iter::successors(Some(start), move |point| Some(point * turn)).take(count)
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
    let capacity_of = |edges: &Range<usize>| piece.power(edges.end) - piece.power(edges.start);

    // Move the estimates that stay to the front, still in order.
    let (mut kept, mut next) = (0, 0);
    for edges in annuli() {
        let found = inside(&roots[next..], &edges);
        for index in next..next + found.min(capacity_of(&edges)) {
            roots.swap(kept, index);
            kept += 1;
        }
        next += found;
    }
    let (mut kept, free) = roots.split_at_mut(kept);
    let restarted = free.len();
    let mut free = free.iter_mut();
    for edges in annuli() {
        let (found, capacity) = (inside(kept, &edges), capacity_of(&edges));
        kept = &mut kept[found..];
        let missing = capacity - found;
        let evenly = |&(k, _): &(usize, Complex64)| k * missing % capacity < missing;
        let starts = circles(piece, edges).enumerate().flat_map(|(number, edges)| {
            on_circle(piece, number, piece.mean_level(&edges), capacity_of(&edges))
        });
        for ((_, start), root) in starts.enumerate().filter(evenly).zip(&mut free) {
            root.restart(start);
        }
    }
    restarted
}
