//! Scaling: the Newton polygon, and the pieces and sections that it cuts a polynomial into.
//!
//! Throughout, a *level* is the base-2 logarithm of a modulus.

mod annulus;
mod exponent;
mod peel;
mod piece;
mod polygon;
mod sections;
mod wide;

pub use annulus::Annulus;
pub use exponent::{level_of, modulus, nearest, scale_complex, scale_real};
pub use peel::{Depth, Peeler};
pub use piece::Piece;
pub use polygon::Polygon;
pub use sections::{balance_lanes, for_each_section};
pub use wide::Wide;

use num_complex::Complex64;

/// The unit roundoff u.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// The fractional part of the golden ratio: its multiples fill a circle most evenly.
const GOLDEN_TURN: f64 = 0.618_033_988_749_894_9;

/// Turns a point by as much, clockwise.
pub const GOLDEN_ROTATION: Complex64 = Complex64::new(-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);

/// Term `index` of a sequence in [0, 1) that has no symmetry and of which any run is spread out.
pub fn spread_turn(index: usize) -> f64 {
    let turns = (index + 1) as f64 * GOLDEN_TURN;
    turns - (turns as u64) as f64
}

/// The point `spread_turn(index)` of the way round the unit circle.
pub fn spread_direction(index: usize) -> Complex64 {
    Complex64::cis(std::f64::consts::TAU * spread_turn(index))
}
