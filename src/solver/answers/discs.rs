//! The buffers of the answers, and the pipeline's discs in them.

use super::curve::Side;
use crate::error::{Error, Result};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::solver::input::Input;
use crate::solver::pipeline::Pipeline;
use crate::solver::{Basis, Options, Status};
use num_complex::Complex64;

/// Converged roots are isolated if no other lies within this fraction of their size. Their radii are below
/// 2^-50, so that is 64 radii, and the mirror image of a root whose disc meets a curve is within 12.
const CLEARING: f64 = 256.0 * f64::EPSILON;

#[derive(Default)]
pub struct Answers {
    /// As `Solver::solve` writes them.
    pub(super) roots: Vec<Complex64>,
    pub(super) radii: Vec<f64>,
    /// The slots before those of zero leading terms.
    pub(super) finite: usize,
    pub(super) sides: Vec<Side>,
    pub(super) real_roots: Vec<f64>,
}

impl Answers {
    #[inline(always)]
    pub(super) fn find_discs(
        &mut self,
        pipeline: &mut Pipeline,
        coeffs: &(impl Input + ?Sized),
        options: &Options,
        context: &mut Context,
    ) -> Result<Status> {
        let degree = coeffs.count().checked_sub(1).ok_or(Error::ZeroPolynomial)?;
        let status = pipeline.solve(options, coeffs, None, true, context)?;
        self.roots.set_length(degree)?;
        self.radii.set_length(degree)?;
        pipeline.store(&mut self.roots, Some(&mut self.radii));
        self.finite = pipeline.true_degree().unwrap_or(degree);
        Ok(status)
    }

    /// Whether the root at `index` has converged far from all others, given the `status` of the solve. If its
    /// disc meets a curve in which the roots are symmetric, it is then its own mirror image, and so on the curve.
    pub(super) fn is_isolated(&self, index: usize, status: Status, basis: Basis) -> bool {
        let root = self.roots[index];
        let reach = CLEARING * root.l1_norm().max(if basis == Basis::Chebyshev { 1.0 } else { 0.0 });
        let in_strip = |other: &&Complex64| (other.re - root.re).abs() <= reach;
        let before = self.roots[..index].iter().rev().take_while(in_strip);
        let mut near = before.chain(self.roots[index + 1..].iter().take_while(in_strip));
        // Subnormal roots have wider discs, and infinite ones may lie just beyond the largest double.
        let in_range = reach.is_normal() && root.l1_norm() < f64::MAX / 4.0;
        status != Status::NotConverged && in_range && near.all(|other| (other.im - root.im).abs() > reach)
    }
}
