//! The roots of a palindromic polynomial come in twins, z and 1/z. So do those of one that changes sign when it is
//! reversed. A Chebyshev series and a filter with linear phase give such polynomials.
//!
//! From a cold start, the rough sweeps move only one of two twins:
//!
//! ```text
//!   [ twins, marked as mirror images | the estimates that they follow, in the same order | 1 or -1, if alone ]
//! ```
//!
//! Twins never need to part: together they are one estimate of x = (z + 1/z)/2. Each is polished and proved on its own.

use crate::number::modulus;
use crate::polygon::Piece;
use crate::proof::Root;
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct Twins {
    pub count: usize,
    /// The roots that the symmetry forces, and that are their own twins.
    pub alone: &'static [f64],
}

impl Twins {
    pub fn of(piece: &Piece) -> Self {
        let (coeffs, is_odd) = (piece.coeffs, piece.degree() % 2 == 1);
        let reverses_to =
            |sign: f64| coeffs.iter().zip(coeffs.iter().rev()).all(|(low, high)| low * sign == *high);
        let alone: &[f64] = match is_odd {
            false if reverses_to(1.0) => &[],
            true if reverses_to(1.0) => &[-1.0],
            false if reverses_to(-1.0) => &[-1.0, 1.0],
            true if reverses_to(-1.0) => &[1.0],
            _ => return Self::default(),
        };
        Self { count: (piece.degree() - alone.len()) / 2, alone }
    }

    /// The estimates whose twins must follow when the one at `index` has moved: it, and the next, which may be its mirror image.
    #[inline]
    pub fn leaders(self, index: usize) -> Range<usize> {
        index..(index + 2).min(2 * self.count)
    }

    /// Brings the twins of these `leaders` up to date.
    #[inline]
    pub fn follow(self, roots: &mut [Root], leaders: Range<usize>) {
        for index in leaders {
            let (root, size) = (roots[index], modulus(roots[index].point));
            let twin = &mut roots[index - self.count];
            *twin = Root { point: root.point.conj() / size / size, slot: twin.slot, is_mirror: true, ..root };
        }
    }
}
