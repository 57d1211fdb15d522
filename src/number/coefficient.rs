//! The two kinds of coefficient.

use crate::error::Result;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// `f64` or `Complex64`. Real coefficients give exactly real roots and exact conjugate pairs.
pub trait Coefficient: sealed::Sealed + Copy + Into<Complex64> + Sync {}

impl Coefficient for f64 {}
impl Coefficient for Complex64 {}

/// Sets `ascending` to the caller's coefficients, as complex numbers with the constant term first.
pub fn copy_ascending<T: Coefficient>(
    coeffs: &[T],
    descending: bool,
    ascending: &mut Vec<Complex64>,
) -> Result<()> {
    ascending.assign(coeffs.iter().map(|&coefficient| coefficient.into()))?;
    if descending {
        ascending.reverse();
    }
    Ok(())
}

mod sealed {
    pub trait Sealed {
        const REAL: bool;
    }
    impl Sealed for f64 {
        const REAL: bool = true;
    }
    impl Sealed for num_complex::Complex64 {
        const REAL: bool = false;
    }
}
