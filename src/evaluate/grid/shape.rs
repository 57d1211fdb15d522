//! The choice of the centre and the Gaussian for a ring, and an estimate of the digits that they cost.
//!
//! The error is a few roundings of the largest amplified term, and grows as e^{(Im x)²/2v} towards the ring's edges.
//! Away from the roots' main circle one end of the polynomial outweighs the rest. With the centre there, the gain falls on
//! tiny terms, and the ring can be several times wider.

use crate::evaluate::probe::Precision;
use crate::evaluate::ring::Ring;
use crate::number::{Digits, Fixed, short_level};
use crate::polygon::Piece;
use std::array::from_fn;
use std::f64::consts::{LN_2, LOG2_E, TAU};

/// A ring whose width times its number of terms is at most this always has a shape. Its outer terms change by six
/// levels between its middle and its edge.
pub const NARROW_RING: f64 = 24.0;
/// Room for the grid points on either side of a point: whole vectors.
pub const MAX_REACH: usize = 72;
/// The farthest that a point may be from the ring's middle: in grid steps, of which `Fixed` must hold a quarter, and in
/// levels, for `log_of_modulus`.
const MAX_HEIGHT: f64 = 24.0;
const MAX_LEVELS: f64 = 0.17;
/// The least ratio of grid points to the range of the powers.
const OVERSAMPLING: usize = 2;
/// π²/(4 ln 2), which is `Shape::steepness` over v.
pub const STEEPNESS_PER_VARIANCE: Digits =
    Digits([1_001_968_538_159_466, -15_124_063_989_288, -66_164_449_302_939, -114_444_023_520_666]);
/// The error of aliasing and of truncation, each, relative to the sum of the amplified terms. It is a small part of the
/// rounding errors in each precision.
pub const TOLERANCE: [f64; 3] = [
    64.0 * Fixed::<f64, 1>::ROUNDING,
    2000.0 * Fixed::<f64, 2>::ROUNDING,
    2000.0 * Fixed::<f64, 3>::ROUNDING,
];
/// The steepness times m² must be a double. Half of 2^53 leaves room for rounding the steepness up.
const EXACT_PRODUCT: f64 = (1u64 << 52) as f64;
/// The polygon is looked at in this many places, and so is the ring.
const SAMPLES: usize = 9;
/// The centres that are tried, from the middle of the powers to the largest term.
const CENTRES: usize = 5;
/// The levels of loss that one more grid point on each side is worth.
const LEVELS_PER_TAP: f64 = 0.1;

/// The grid points for a ring of so many terms.
pub fn grid_size(terms: usize) -> usize {
    (OVERSAMPLING * (terms - 1)).next_power_of_two()
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub size: usize,
    /// The level of ρ, and the largest |Im x|.
    pub level: f64,
    pub height: f64,
    /// The terms before m = 0, which fill whole vectors, and the largest |m|.
    pub below_centre: usize,
    pub half_width: f64,
    /// The gain e^{vξ²/2} is 2^(8·`steepness`·(m/`size`)²). A small whole number keeps that exponent exact.
    pub steepness: u32,
    pub variance: f64,
    /// The grid points used on either side of a point.
    pub reach: usize,
    /// About the levels by which the error exceeds a rounding of the largest term, where that is worst.
    pub loss: f64,
}

impl Shape {
    /// The best shape, unless the ring is too wide for any.
    pub fn new(piece: &Piece, ring: &Ring, precision: Precision, lanes: usize) -> Option<Self> {
        let (terms, level) = (ring.powers.len(), short_level(ring.middle()));
        let (size, levels) = (grid_size(terms), (ring.high - level).max(level - ring.low));
        let (step, first, last) = (TAU / size as f64, ring.powers.start as f64, (terms - 1) as f64);
        // Each tail of the Gaussian, and each alias, must fall to e^-`decay`.
        let (height, decay) = (levels * LN_2 / step, (4.0 / TOLERANCE[precision as usize]).ln());
        if height > MAX_HEIGHT || levels > MAX_LEVELS {
            return None;
        }
        let fractions: [f64; SAMPLES] = from_fn(|sample| sample as f64 / (SAMPLES - 1) as f64);
        let envelope = fractions.map(|part| (part * last, piece.envelope(first + part * last, level)));
        let tops = fractions
            .map(|part| 2.0 * part - 1.0)
            .map(|side| (side, piece.largest_term(level + side * levels)));
        let dominant = (piece.power(piece.dominant_vertex(level)) as f64 - first, piece.largest_term(level));
        let [per_variance] = STEEPNESS_PER_VARIANCE.limbs();
        let shapes = (0..CENTRES).map(|index| {
            let centre = last / 2.0 + (dominant.0 - last / 2.0) * index as f64 / (CENTRES - 1) as f64;
            let below_centre = (centre as usize + lanes / 2).min(terms - 1) / lanes * lanes;
            let (centre, half_width) =
                (below_centre as f64, below_centre.max(terms - 1 - below_centre) as f64);
            // The nearest alias of a term has the frequency η = 2π - |ξ|, and e^{-(vη - |Im x|)²/2v} of its amplified size.
            let alias = TAU - half_width * step;
            let least_variance =
                (((decay / 2.0).sqrt() + (decay / 2.0 + alias * height).sqrt()) / alias).powi(2);
            // Only at the highest degrees must the steepness be even.
            let multiple = ((least_variance * per_variance * half_width * half_width / EXACT_PRODUCT) as u32
                + 1)
            .next_power_of_two();
            let steepness = ((least_variance * per_variance) as u32 + 1).next_multiple_of(multiple);
            let variance = f64::from(steepness) / per_variance;
            let gain = |power: f64| LOG2_E * variance * ((power - centre) * step).powi(2) / 2.0;
            let amplified = envelope
                .iter()
                .chain([&dominant])
                .map(|&(power, term)| term + gain(power))
                .fold(f64::MIN, f64::max);
            let growth = tops.map(|(side, top)| {
                LOG2_E * (side * height).powi(2) / (2.0 * variance) - top + (first + centre) * side * levels
            });
            let (reach, loss) = (
                (2.0 * variance * decay).sqrt() as usize + 1,
                amplified + growth.into_iter().fold(f64::MIN, f64::max),
            );
            Self { size, level, height, below_centre, half_width, steepness, variance, reach, loss }
        });
        let cost = |shape: &Self| shape.loss + LEVELS_PER_TAP * shape.reach as f64;
        shapes.filter(|shape| shape.reach <= MAX_REACH).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }
}
