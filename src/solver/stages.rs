//! The pipeline: estimate, refine, prove, and raise the precision for what is unproved.

use super::estimates::Estimator;
use crate::bounds::{mark_isolated, symmetrise};
use crate::error::Result;
use crate::exact::{Polynomial, square_free_factors};
use crate::refine::Origin;
use crate::root::{Root, Stage};
use crate::runtime::Context;
use crate::scaling::Polygon;
use crate::secular;
use num_complex::Complex64;

/// What twice the precision counts as.
pub const DOUBLE_BITS: u64 = 2 * f64::MANTISSA_DIGITS as u64;
/// Euclid's algorithm at degree n costs as much as the last stage does for n over this many roots,
const DEGREE_PER_UNPROVED_ROOT: usize = 1000;
/// and as much as a multiple root's polishing does for n² over this many, or else `FEWEST_BLURRED`.
const SQUARED_DEGREE_PER_BLURRED_ROOT: f64 = 4e5;
const FEWEST_BLURRED: f64 = 32.0;
/// The shares of the time that are taken after the estimates, for doubles and for longer numbers.
const POLISH_SHARE: f64 = 0.3;
const LAST_STAGE_SHARE: f64 = 0.9;

/// What to do with a polynomial.
#[derive(Clone, Copy)]
pub struct Plan {
    pub origin: Origin,
    pub refine: bool,
    pub real: bool,
    pub radii: bool,
    /// At least `DOUBLE_BITS`.
    pub max_bits: u64,
    /// Whether to look for square-free factors.
    pub may_split: bool,
}

#[derive(Default)]
pub struct Stages {
    polygon: Polygon,
    estimator: Estimator,
}

impl Stages {
    /// Sets `roots` to those of `coeffs`, whose first and last are not zero, and tells whether they
    /// converged. On entry they hold the caller's guesses by rising modulus, if that is the plan.
    pub fn solve(
        &mut self,
        coeffs: &[Complex64],
        mut plan: Plan,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        self.polygon.build(coeffs)?;
        for (piece, roots) in self.polygon.share_out(coeffs, roots) {
            self.estimator.estimate(&piece, plan, 1.0 - POLISH_SHARE, roots, context)?;
        }
        if !plan.refine {
            return self.assess(coeffs, plan, roots, context);
        }
        let blurred = roots.iter().filter(|root| root.stage == Stage::Blurred).count() as f64;
        if blurred >= FEWEST_BLURRED.max((roots.len() as f64).powi(2) / SQUARED_DEGREE_PER_BLURRED_ROOT)
            && let Some(converged) =
                self.split(&Polynomial::from_doubles(coeffs)?, &mut plan, roots, context)?
        {
            return Ok(converged);
        }

        for (piece, roots) in self.polygon.share_out(coeffs, roots) {
            context.progress.begin_stage(POLISH_SHARE * roots.len() as f64);
            self.estimator.aberth.polish(&piece, roots, plan.max_bits, context)?;
            mark_isolated(roots);
        }
        roots.iter_mut().for_each(|root| root.proved &= root.is_sharp());

        let unproved = roots.iter().filter(|root| !root.proved).count();
        if unproved > 0 {
            let exact = Polynomial::from_doubles(coeffs)?;
            context.progress.reopen_stage();
            if unproved * DEGREE_PER_UNPROVED_ROOT >= roots.len()
                && let Some(converged) = self.split(&exact, &mut plan, roots, context)?
            {
                return Ok(converged);
            }
            if !secular::finish(&exact, roots, plan.max_bits, context)? {
                return Ok(false);
            }
        }
        roots.iter_mut().for_each(|root| root.radius = root.radius.min(root.radius_if_all_proved));
        Ok(true)
    }

    /// As `solve`. Where doubles cannot hold the coefficients, they only give the estimates.
    pub fn solve_exact(
        &mut self,
        exact: &Polynomial,
        mut plan: Plan,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        if let Some(coeffs) = exact.to_doubles()? {
            return self.solve(&coeffs, plan, roots, context);
        }
        if let Some(converged) = self.split(exact, &mut plan, roots, context)? {
            return Ok(converged);
        }
        self.estimator.estimate_rounded(exact, plan, 1.0 - LAST_STAGE_SHARE, roots, context)?;
        context.progress.begin_stage(LAST_STAGE_SHARE * roots.len() as f64);
        if plan.refine {
            return secular::finish(exact, roots, plan.max_bits, context);
        }
        if plan.radii {
            secular::enclose(exact, roots, plan.max_bits, context)?;
        }
        Ok(roots.iter().all(|root| root.stage != Stage::Lost))
    }

    /// Solves the square-free factors in place of `exact`, if it has multiple roots. The roots then
    /// lose their slots.
    fn split(
        &mut self,
        exact: &Polynomial,
        plan: &mut Plan,
        mut roots: &mut [Root],
        context: &mut Context,
    ) -> Result<Option<bool>> {
        let may_split = std::mem::take(&mut plan.may_split);
        let Some(factors) = (if may_split { square_free_factors(exact, context)? } else { None }) else {
            return Ok(None);
        };
        let origin = if plan.origin == Origin::Caller { Origin::Polygon } else { plan.origin };
        let mut converged = true;
        roots.fill(Root::new(Complex64::ZERO, Stage::Lost));
        for factor in factors {
            let copies;
            let degree = factor.polynomial.degree();
            (copies, roots) = roots.split_at_mut(degree * factor.multiplicity);
            converged &= self.solve_exact(
                &factor.polynomial,
                Plan { origin, ..*plan },
                &mut copies[..degree],
                context,
            )?;
            (degree..copies.len()).for_each(|index| copies[index] = copies[index - degree]);
        }
        Ok(Some(converged))
    }

    /// Judges and bounds working-precision results without improving them.
    fn assess(
        &mut self,
        coeffs: &[Complex64],
        plan: Plan,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        let mut converged = plan.origin == Origin::Qr || roots.iter().all(|root| root.stage != Stage::Rough);
        for (piece, roots) in self.polygon.share_out(coeffs, roots) {
            context.progress.begin_stage(POLISH_SHARE * roots.len() as f64);
            if plan.real {
                // Unrefined estimates may move far; the test that follows decides.
                symmetrise(roots);
            }
            converged &= self.estimator.aberth.assess(&piece, roots, plan.radii, context)?;
            mark_isolated(roots);
        }
        if plan.radii && roots.iter().any(|root| !root.proved) {
            secular::enclose(&Polynomial::from_doubles(coeffs)?, roots, plan.max_bits, context)?;
        }
        Ok(converged)
    }
}
