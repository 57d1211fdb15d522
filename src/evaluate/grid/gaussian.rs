//! The grid and the Gaussian for one ring, and the error bounds that they lead to.

use crate::evaluate::horner::Evaluation;
use crate::evaluate::ring::Ring;
use crate::polygon::Piece;
use crate::simd::{Backend, Cx};
use num_complex::Complex64;
use std::f64::consts::{LN_2, PI, TAU};

/// The most that the outer terms may change between a ring's middle and its edge, in levels.
/// Error bounds grow by that much, and the number of rings falls with it.
const EDGE_LEVELS: f64 = 6.0;
/// A ring's width times its number of terms.
pub const WIDEST_RING: f64 = 4.0 * EDGE_LEVELS;
/// Room for the grid points on either side of a point.
pub const MAX_REACH: usize = 56;

/// Coefficients whose scale factors come from one exponential and a recurrence. The error bounds count on it.
pub const RUN: usize = 64;

/// The least ratio of grid points to the range of the powers. It amplifies the outer terms' rounding errors by up to five
/// digits in extended precision, which can spare them.
const OVERSAMPLING: usize = 2;

/// The length of each lane's transform for a ring of so many terms.
pub fn transform_length(backend: Backend, terms: usize) -> usize {
    (OVERSAMPLING * (terms - 1)).next_power_of_two() / backend.width()
}

pub struct Grid {
    pub size: usize,
    pub step: f64,
    pub variance: f64,
    /// The grid points used on either side of the nearest.
    pub reach: usize,
    /// The power that counts as m = 0, and the largest |m|.
    pub centre: usize,
    pub half_width: f64,
    /// The level of ρ, in the piece's variable and in the caller's.
    pub level: f64,
    pub tilt: f64,
    /// The power of two that brings the largest bₘ near 1.
    pub exponent: i64,
}

/// Upper bounds on Σ|bₘ| and Σ|bₘ| e^{vξ²/2}.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub plain: f64,
    pub amplified: f64,
}

impl Sizes {
    /// Adds a run that begins at m = `start`, whose terms are amplified by 2^(`curvature`·m²).
    pub fn add_run(&mut self, amplified: f64, start: i64, curvature: f64) {
        /// Covers the rounding of the sums.
        const SLACK: f64 = 1.001;
        let nearest_to_centre = 0.clamp(start, start + RUN as i64);
        self.amplified += SLACK * amplified;
        self.plain += SLACK * amplified * (-curvature * nearest_to_centre.pow(2) as f64).exp2();
    }
}

impl Grid {
    /// Aliasing and truncation each stay below `tolerance` times `Sizes::amplified`.
    pub fn new(piece: &Piece, ring: &Ring, size: usize, tolerance: f64) -> Self {
        let (step, half_width) = (TAU / size as f64, (ring.powers.len() / 2) as f64);
        let (frequency, height) = (half_width * step, (ring.high - ring.low) / 2.0 * LN_2 / step);
        // The two nearest aliases of frequency ξ weigh e^{(2π+ξ)|Im x| - 2πv(π-ξ)} each, at most.
        let digits = (4.0 / tolerance).ln();
        let variance = (digits + (TAU + frequency) * height) / (TAU * (PI - frequency));
        let reach = (2.0 * variance * digits).sqrt().ceil() as usize;
        assert!(reach <= MAX_REACH, "the ring is too wide for its grid");
        let centre = ring.powers.start + ring.powers.len() / 2;
        let (level, tilt) = (ring.middle(), ring.middle() + piece.exponent as f64);
        let exponent = (centre as f64 * tilt - piece.largest_term(level)) as i64;
        Self { size, step, variance, reach, centre, half_width, level, tilt, exponent }
    }

    /// The coefficients of `ring` in runs, each with the m of its first.
    pub fn runs<'a>(
        &self,
        piece: &Piece<'a>,
        ring: &Ring,
    ) -> impl Iterator<Item = (i64, &'a [Complex64])> + use<'a> {
        let first = ring.powers.start as i64 - self.centre as i64;
        (first..).step_by(RUN).zip(piece.coeffs[ring.powers.clone()].chunks(RUN))
    }

    /// The index of the first grid point that is used about the `nearest`.
    pub fn first_tap(&self, nearest: f64) -> usize {
        (nearest as i64 - self.reach as i64).rem_euclid(self.size as i64) as usize
    }

    /// Completes an evaluation at `offset` from the nearest grid point, given the short polynomial
    /// H and w·H' there. `error` bounds all errors of one uⱼ, relative to `sizes.amplified`.
    pub fn finish(
        &self,
        offset: Complex64,
        [sum, slope]: [Complex64; 2],
        sizes: Sizes,
        error: f64,
    ) -> Evaluation<f64> {
        let (variance, reach) = (self.variance, self.reach as f64);
        let size_level = offset.im.abs() * self.step * self.half_width;
        // The modulus of the Gaussian weights over that at a real x, divided by Σ|bₘ||y/ρ|ᵐ.
        let growth = (offset.im.powi(2) / (2.0 * variance) - size_level).exp() / sizes.plain;
        let factor =
            growth * (-offset.re * (offset.re / 2.0 + reach) / variance).exp() / (TAU * variance).sqrt();
        let value = sum * factor;
        let lever = (offset + reach) / (variance * self.step);
        let slope = -Complex64::I * (slope * (factor / (variance * self.step)) - value * lever);
        let value_error = error * sizes.amplified * growth;
        // d/dx multiplies a weight by at most |x-j|/v and an alias by at most 3π: under 4·lever·h.
        let slope_error = 4.0 * lever.l1_norm() * (value_error + f64::EPSILON * value.l1_norm());
        Evaluation { value: Cx::from(value), slope: Cx::from(slope), value_error, slope_error }
    }
}
