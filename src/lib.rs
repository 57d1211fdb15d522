//! All roots of a polynomial, to the last bit and with guaranteed error bounds.
//!
//! Estimates come from the CMV-based fast QR of Bevilacqua, Del Corso and Gemignani, or from
//! Aberth's iteration. They are then refined on the caller's coefficients: in twice the precision,
//! and in as much more as a root needs.
//!
//! ```
//! // x³ - 6x² + 11x - 6, constant term first.
//! let roots = cmvroots::roots(&[-6.0, 11.0, -6.0, 1.0])?;
//! assert_eq!(roots, [1.0.into(), 2.0.into(), 3.0.into()]);
//! # Ok::<(), cmvroots::Error>(())
//! ```
//!
//! [`Solver`] adds options, radii, exact coefficients, batches and progress reports. It also finds roots to any
//! number of digits, the real roots in an interval, and the exact side of a curve that each root lies on.
#![cfg_attr(feature = "internals", allow(missing_docs, clippy::should_implement_trait))]

// The pipeline, in order. Each module uses only those after it, as `tests/solver/layers.rs` checks.
mod ffi;

mod dense;

mod solver;

mod long;

mod small;

mod qr;

mod secular;

mod aberth;

mod proof;

mod evaluate;

mod exact;

mod polygon;

mod number;

mod runtime;

mod error;

// Other architectures use only the scalar kernels.
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(unused))]
mod simd;

/// For the crates in `bindings` only. It may change in any release.
#[doc(hidden)]
pub mod companion {
    pub use crate::dense::{Invalid, Matrix, Shape, order_as_lapack, order_like};
}

/// For `tests/internals` only. It may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($module:ident)*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(solver long small qr secular aberth proof evaluate exact polygon number runtime error simd);
}

/// Compiles and runs the code in the Rust page of the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

pub use error::Error;
pub use num_complex::Complex64;
pub use number::Coefficient;
pub use solver::{
    Basis, Curve, MAX_DEGREE, MAX_DIGITS, Method, Options, Side, Solver, Statistics, Status, distinct_roots,
    roots,
};
