//! The grid of one ring, and its error bounds. `docs/accuracy.md` counts the errors.

use super::shape::{STEEPNESS_PER_VARIANCE, Shape, TOLERANCE};
use crate::evaluate::ring::Ring;
use crate::number::{Fixed, scale_real};
use crate::polygon::Piece;
use crate::simd::Lanes;
use std::f64::consts::TAU;

// These errors are in units of `Fixed::ROUNDING`, for each number of limbs. One limb rounds relatively, within `TOLERANCE`.

/// The twiddles, the gains and the weights, relative to `Sizes::amplified`.
const RELATIVE_ERROR: [f64; 3] = [0.0, 12000.0, 30000.0];
/// Each level of the FFT, for each grid point.
const LEVEL_ERROR: [f64; 3] = [0.0, 60.0, 170.0];
/// Each step of the interpolation.
const TAP_ERROR: [f64; 3] = [0.0, 100.0, 220.0];
/// A point's logarithm, which is as if the point had moved by that much.
const DISPLACEMENT: [f64; 3] = [16.0, 2000.0, 4000.0];

pub struct Grid<const N: usize> {
    pub shape: Shape,
    /// The power that counts as m = 0, and the degree of the piece.
    pub centre: usize,
    pub degree: usize,
    /// The level of ρ in the caller's variable.
    pub tilt: f64,
    /// The terms outside the ring, relative to Σ|aₖ||y|ᵏ.
    pub floor: f64,
}

#[derive(Clone, Copy)]
pub struct Sizes {
    /// At least Σ|bₘ||y/ρ|ᵐ at the ring's outer edge, its middle and its inner edge.
    pub plain: [f64; 3],
    /// At least Σ|bₘ| e^{vξ²/2}.
    pub amplified: f64,
}

impl<const N: usize> Grid<N> {
    pub const DISPLACEMENT: f64 = DISPLACEMENT[N - 1] * Fixed::<f64, N>::ROUNDING;

    pub fn new(piece: &Piece, ring: &Ring, shape: Shape) -> Self {
        let (centre, tilt) = (ring.powers.start + shape.below_centre, shape.level + piece.exponent as f64);
        Self { shape, centre, degree: piece.degree(), tilt, floor: ring.floor }
    }

    /// 1/v, within a rounding.
    #[inline(always)]
    pub fn recip_variance<V: Lanes>(&self, like: V) -> Fixed<V, N> {
        Fixed::splat(like, STEEPNESS_PER_VARIANCE.over(self.shape.steepness).limbs())
    }

    /// The power of two by which the uⱼ are stored. It keeps the largest sum of the interpolation, Σ k·e^{-k²/2v}|uₖ|,
    /// just within the range of `Fixed`.
    pub fn storage_scale(&self, sizes: Sizes) -> f64 {
        /// That sum is below (v + 1)·max|uₖ|, and a last factor w makes it up to 1.13 times as large.
        const ROOM: f64 = 6.4;
        let largest_sum = (self.shape.variance + 1.0) * sizes.amplified;
        if N == 1 { 1.0 } else { scale_real(1.0, (ROOM / largest_sum).log2().floor() as i64) }
    }

    /// What the sum H of `interpolate` is at most for a polynomial that is 1, at a real x.
    pub fn unit(&self, sizes: Sizes) -> f64 {
        self.storage_scale(sizes) * (TAU * self.shape.variance).sqrt() * (0.5 / self.shape.variance).exp()
    }

    /// All errors of H.
    pub fn error(&self, sizes: Sizes) -> f64 {
        let Shape { size, variance, reach, .. } = self.shape;
        // Making the terms counts as two levels.
        let in_levels = LEVEL_ERROR[N - 1] * f64::from(size.ilog2() + 2) * size as f64;
        // The error of step k is multiplied by |w|ᵏ on one side, and divided on the other.
        let in_taps =
            TAP_ERROR[N - 1] * (4.0 * variance * ((reach + 1) as f64 / (2.0 * variance)).sinh() + 2.0);
        let roundings = self.unit(sizes) * (RELATIVE_ERROR[N - 1] * sizes.amplified + in_levels) + in_taps;
        self.unit(sizes) * 2.0 * TOLERANCE[N - 1] * sizes.amplified + roundings * Fixed::<f64, N>::ROUNDING
    }
}
