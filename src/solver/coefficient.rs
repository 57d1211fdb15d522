//! The two kinds of coefficient.

use num_complex::Complex64;

/// `f64` or `Complex64`. Real coefficients give exactly real roots and exact conjugate pairs.
pub trait Coefficient: sealed::Sealed + Copy + Into<Complex64> + Sync {}

impl Coefficient for f64 {}
impl Coefficient for Complex64 {}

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
