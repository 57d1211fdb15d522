//! What is asked of an evaluation, and what it returns.

use super::horner::Evaluation;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Plain,
    /// The value as if in twice the precision.
    Compensated,
    /// Three times the precision where the FFT serves; elsewhere as `Compensated`.
    Triple,
}

/// Asks for an evaluation at the estimate of a root, and then tells which probe has it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query {
    pub root: u32,
    pub probe: u32,
}

impl Query {
    pub fn new(root: usize) -> Self {
        Self { root: root as u32, probe: 0 }
    }
}

/// A point to evaluate at, and the results there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    pub point: Complex64,
    pub evaluation: Evaluation<f64>,
}

impl Probe {
    /// One in each lane.
    #[inline(always)]
    pub(super) fn points<V: Lanes>(like: V, probes: &[Self]) -> Cx<V> {
        Cx::gather_by(like, probes, |probe| probe.point)
    }

    #[inline(always)]
    pub(super) fn store<V: Lanes>(evaluation: Evaluation<V>, probes: &mut [Self]) {
        let Evaluation { value, slope, value_error, slope_error } = evaluation;
        let (value_re, value_im) = (value.re.to_array(), value.im.to_array());
        let (slope_re, slope_im) = (slope.re.to_array(), slope.im.to_array());
        let (value_error, slope_error) = (value_error.to_array(), slope_error.to_array());
        for (lane, probe) in probes.iter_mut().take(V::WIDTH).enumerate() {
            probe.evaluation = Evaluation {
                value: Cx::new(value_re[lane], value_im[lane]),
                slope: Cx::new(slope_re[lane], slope_im[lane]),
                value_error: value_error[lane],
                slope_error: slope_error[lane],
            };
        }
    }
}
