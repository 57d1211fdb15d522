//! Moduli and powers of two over the whole range of doubles.

use num_complex::Complex64;

/// Squared moduli in this range were computed without overflow or harmful underflow.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-290..1e290;
/// Brings any other nonzero number into that range.
const RESCUE_EXPONENT: i64 = 600;

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// `value` · 2^`exponent`: exact, unless the result overflows or is subnormal.
#[inline]
pub fn scale_real(value: f64, exponent: i64) -> f64 {
    if exponent.abs() <= 1022 {
        return value * power_of_two(exponent);
    }
    let exponent = exponent.clamp(-3000, 3000);
    let third = power_of_two(exponent / 3);
    value * power_of_two(exponent % 3) * third * third * third
}

#[inline]
pub fn scale_complex(value: Complex64, exponent: i64) -> Complex64 {
    Complex64::new(scale_real(value.re, exponent), scale_real(value.im, exponent))
}

/// `(s, e)` with |`value`|² = s · 4^e.
#[inline]
fn scaled_square(value: Complex64) -> (f64, i64) {
    let square = value.norm_sqr();
    if SAFE_SQUARES.contains(&square) {
        return (square, 0);
    }
    let exponent = if square < 1.0 { -RESCUE_EXPONENT } else { RESCUE_EXPONENT };
    (scale_complex(value, -exponent).norm_sqr(), exponent)
}

/// |`value`| within 3u, several times faster than `hypot`.
#[inline]
pub fn modulus(value: Complex64) -> f64 {
    let (square, exponent) = scaled_square(value);
    square.sqrt() * power_of_two(exponent)
}

/// log₂|`value`|.
#[inline]
pub fn level_of(value: Complex64) -> f64 {
    let (square, exponent) = scaled_square(value);
    0.5 * square.log2() + exponent as f64
}

/// `round`, without the call into the C library that it is on baseline x86-64.
#[inline]
pub fn nearest(value: f64) -> i64 {
    // With a whole half, the double just below a half would round up to 1.
    (value + 0.5f64.next_down().copysign(value)) as i64
}

/// The nearest multiple of 2^-28, whose product with a power is exact.
#[inline]
pub fn short_level(level: f64) -> f64 {
    const STEPS: f64 = (1 << 28) as f64;
    nearest(level * STEPS) as f64 / STEPS
}
