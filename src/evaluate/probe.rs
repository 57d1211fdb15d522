//! What is asked of an evaluation, and what it returns.

use super::horner::Evaluation;
use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Plain,
    /// The value as if in twice the precision.
    Compensated,
    /// Three times the precision where the FFT serves; elsewhere as `Compensated`.
    Triple,
}

/// A point to evaluate at, and the results there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    /// The index of the root that this point estimates.
    pub root: usize,
    pub point: Complex64,
    pub evaluation: Evaluation<f64>,
    /// The level of the point and its bin, while the probes are sorted into rings.
    pub(super) level: f64,
    pub(super) bin: i64,
}

impl Probe {
    pub fn new(root: usize, point: Complex64) -> Self {
        Self { root, point, ..Self::default() }
    }
}
