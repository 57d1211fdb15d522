//! A fixed sequence of directions, in place of random ones. It has no symmetry that could trap an
//! iteration, and any run of it is spread round the circle.

use num_complex::Complex64;

/// The fractional part of the golden ratio: its multiples fill a circle most evenly.
const GOLDEN_TURN: f64 = 0.618_033_988_749_894_9;

/// Turns a point clockwise by `GOLDEN_TURN` of a circle.
pub const GOLDEN_ROTATION: Complex64 = Complex64::new(-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);

/// Term `index` of the sequence, as a fraction of a circle.
pub fn spread_turn(index: usize) -> f64 {
    let turns = (index + 1) as f64 * GOLDEN_TURN;
    turns - (turns as u64) as f64
}

/// Term `index` of the sequence, as a point on the unit circle.
pub fn spread_direction(index: usize) -> Complex64 {
    Complex64::cis(std::f64::consts::TAU * spread_turn(index))
}
