//! Sections: runs of the polygon's edges that are flat enough for one QR.

use crate::error::Result;
use crate::polygon::Piece;
use std::ops::Range;

/// The QR's estimates keep about this many bits, less one for each level that the
/// polygon rises above its chord. A cut at a gap keeps as many bits as the gap has levels.
const BITS_WHEN_FLAT: f64 = 53.0;
/// Across a smaller gap the two sides are too poor a model of the whole to be worth a cut: their
/// roots would not have one digit.
const SMALLEST_USEFUL_GAP: f64 = 4.0;
/// A taller section is cut even without a gap: the QR takes fourth powers of its entries.
const TALLEST_SECTION: f64 = 120.0;

/// Calls `visit` on runs of edges that together cover `edges`, in no particular order.
pub fn for_each_section(
    piece: &Piece,
    mut edges: Range<usize>,
    visit: &mut impl FnMut(&Range<usize>) -> Result<()>,
) -> Result<()> {
    while let Some(cut) = best_cut(piece, &edges) {
        // Recursing into the shorter side keeps the stack logarithmic.
        let mut sides = [edges.start..cut, cut..edges.end];
        sides.sort_unstable_by_key(Range::len);
        let [shorter, longer] = sides;
        for_each_section(piece, shorter, visit)?;
        edges = longer;
    }
    visit(&edges)
}

/// The vertex at which to cut `edges`, if they are not one section.
fn best_cut(piece: &Piece, edges: &Range<usize>) -> Option<usize> {
    let widest = (edges.start + 1..edges.end).max_by(|&a, &b| piece.gap(a).total_cmp(&piece.gap(b)))?;
    let (peak, height) = peak(piece, edges);
    let bits_uncut = BITS_WHEN_FLAT - height;
    if piece.gap(widest) > bits_uncut.max(SMALLEST_USEFUL_GAP) {
        Some(widest)
    } else {
        (height > TALLEST_SECTION).then_some(peak)
    }
}

/// The vertex furthest above the chord of `edges`, and its height above it.
pub(super) fn peak(piece: &Piece, edges: &Range<usize>) -> (usize, f64) {
    let level = piece.mean_level(edges);
    let vertex = piece.dominant_vertex(level).clamp(edges.start, edges.end);
    (vertex, piece.term(vertex, level) - piece.term(edges.start, level))
}
