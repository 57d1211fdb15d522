//! Numbers beyond plain doubles: more precision, wider exponents, and the caller's two types.
//!
//! Throughout the library, a *level* is the base-2 logarithm of a modulus.

mod coefficient;
mod elementary;
mod exponent;
mod extended;
mod fixed;
mod spread;
mod wide;

pub use coefficient::{Coefficient, copy_ascending};
pub use elementary::{LN_2, RECIP_TAU, angle_in_turns, log_of_modulus};
pub use exponent::{level_of, modulus, nearest, scale_complex, scale_real, short_level};
pub use extended::{Extended, excess, ordered_sum, two_sum};
pub use fixed::{Digits, Fixed, FixedCx};
pub use spread::{GOLDEN_ROTATION, spread_direction, spread_turn};
pub use wide::Wide;

use num_complex::Complex64;
use std::cmp::Ordering;

/// The unit roundoff u.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// The bits that compensated arithmetic counts as: twice those of a double.
pub const COMPENSATED_BITS: u64 = 2 * f64::MANTISSA_DIGITS as u64;

/// Covers the rounding of the few operations that computed `bound`.
pub fn round_up(bound: f64) -> f64 {
    bound * (1.0 + 8.0 * f64::EPSILON)
}

/// By real part, then by imaginary part. The two zeros are equal.
pub fn by_parts(a: Complex64, b: Complex64) -> Ordering {
    (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap_or(Ordering::Equal)
}
