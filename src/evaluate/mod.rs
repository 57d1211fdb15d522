//! Evaluation of a piece at many points, with error bounds, over the whole range of doubles.
//!
//! The points are grouped into rings of similar modulus. Each ring keeps only the terms that
//! matter on it, and evaluates them by Horner's rule or, when that is cheaper, by FFT.

mod bins;
mod evaluator;
mod frame;
mod grid;
mod horner;
mod probe;
mod quadratic;
mod ring;
pub mod rings;

pub use evaluator::Evaluator;
pub use horner::{Evaluation, Horner};
pub use probe::{Precision, Probe, Query};
pub use quadratic::QuadraticDivision;
pub use rings::may_use_grids;
