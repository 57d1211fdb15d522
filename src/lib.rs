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
//! [`Solver`] adds options, radii, exact coefficients, batches and progress reports.

// The pipeline, in order. Each group uses only the groups below it.
mod ffi;

#[doc(hidden)]
pub mod companion;

mod solver;

mod bounds;
mod qr;
mod refine;
mod secular;

mod evaluate;
mod exact;
mod root;
mod scaling;

mod error;
mod runtime;
mod simd;

#[cfg(test)]
#[path = "../tests/common/polynomials.rs"]
mod polynomials;

/// Compiles and runs the code in the Rust page of the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

pub use error::Error;
pub use num_complex::Complex64;
pub use solver::{
    Basis, Coefficient, MAX_DEGREE, Method, Options, Solver, Statistics, Status, distinct_roots, roots,
};
