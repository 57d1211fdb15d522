//! The annulus that holds all roots of a piece. Estimates are kept inside it, where the piece can
//! be evaluated.

use super::piece::Piece;
use crate::number::{modulus, spread_direction};
use num_complex::Complex64;

/// The inner and outer radius.
pub struct Annulus(f64, f64);

impl Annulus {
    pub fn of(piece: &Piece) -> Self {
        let (low, high) = piece.level_bounds();
        Self(low.exp2(), high.exp2())
    }

    /// With room for the small moves that follow the iteration.
    pub fn contains(&self, point: Complex64) -> bool {
        (self.0 / 2.0..=self.1 * 2.0).contains(&point.l1_norm())
    }

    /// The nearest point of the annulus. For zero or overflow, `salt` picks one.
    #[inline]
    pub fn confine(&self, point: Complex64, salt: usize) -> Complex64 {
        if (2.0 * self.0..=self.1).contains(&point.l1_norm()) { point } else { self.pull_in(point, salt) }
    }

    #[cold]
    fn pull_in(&self, point: Complex64, salt: usize) -> Complex64 {
        let size = modulus(point);
        let confined = if size.is_nan() { self.1 } else { size.clamp(self.0, self.1) };
        if confined == size {
            point
        } else if size.is_normal() {
            point / size * confined
        } else {
            spread_direction(salt) * confined
        }
    }
}
