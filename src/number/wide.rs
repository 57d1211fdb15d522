//! Complex numbers with an exponent of their own.

use super::{level_of, scale_complex};
use num_complex::Complex64;

/// `mantissa` · 2^`exponent`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    pub mantissa: Complex64,
    pub exponent: i64,
}

impl Wide {
    /// With a mantissa near 1, so that products and quotients stay in range.
    pub fn new(mantissa: Complex64, exponent: i64) -> Self {
        let excess = if mantissa == Complex64::ZERO { 0 } else { level_of(mantissa) as i64 };
        Self { mantissa: scale_complex(mantissa, -excess), exponent: exponent + excess }
    }

    pub fn level(self) -> f64 {
        level_of(self.mantissa) + self.exponent as f64
    }

    /// The value in units of 2^`exponent`.
    pub fn at(self, exponent: i64) -> Complex64 {
        scale_complex(self.mantissa, self.exponent - exponent)
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    pub fn over(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
