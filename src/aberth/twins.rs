//! The roots of a palindromic polynomial come in twins, z and 1/z. A Chebyshev series and a filter with linear
//! phase give such polynomials.
//!
//! From a cold start, the rough sweeps move only the second half of the estimates. Each of the first half is the twin
//! of the one as far into the second, and is marked as a mirror image. Twins never need to part: together they are one
//! estimate of x = (z + 1/z)/2. They are polished and proved each on its own.

use crate::number::modulus;
use crate::polygon::Piece;
use crate::proof::Root;
use std::ops::Range;

/// How many estimates are twins of others. An odd degree has a root without a twin, and gets none.
pub fn count(piece: &Piece) -> usize {
    let half = piece.degree() / 2;
    let is_palindromic = piece.coeffs[..=half].iter().eq(piece.coeffs[half..].iter().rev());
    if is_palindromic { half } else { 0 }
}

/// The estimates whose twins must follow when the one at `index` has moved: it, and the next, which may be its mirror image.
#[inline]
pub fn with_image(index: usize, degree: usize) -> Range<usize> {
    index..degree.min(index + 2)
}

/// Brings the twin of the root at `index` up to date.
#[inline]
pub fn follow(roots: &mut [Root], index: usize) {
    let (root, size) = (roots[index], modulus(roots[index].point));
    let twin = &mut roots[index - roots.len() / 2];
    *twin = Root { point: root.point.conj() / size / size, slot: twin.slot, is_mirror: true, ..root };
}
