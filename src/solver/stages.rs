//! The pipeline: estimate, refine, prove, and raise the precision for what is unproved.

use super::estimates::Estimator;
use super::plan::Plan;
use crate::aberth::Origin;
use crate::error::Result;
use crate::exact::{Patience, Polynomial, square_free_factors};
use crate::polygon::Polygon;
use crate::proof::{Root, State, mark_isolated, symmetrise};
use crate::runtime::Context;
use crate::secular;
use num_complex::Complex64;

/// Square-free factors are sought if one root in this many is unproved. Euclid's algorithm then costs no
/// more than the last stage would.
const DEGREE_PER_UNPROVED_ROOT: usize = 1000;
/// Square-free factors are sought before polishing if n² over this many roots have converged slowly.
/// Euclid's algorithm then costs no more than polishing them would.
const SQUARED_DEGREE_PER_SLOW_ROOT: f64 = 4e5;
/// Fewer slow roots than this are polished first, whatever the degree: most turn out to be simple.
const FEWEST_SLOW: f64 = 32.0;
/// The share of the progress bar that polishing takes. Mostly that is one sweep, and so one jump.
const POLISH_SHARE: f64 = 0.2;
/// The share that the last stage takes, where doubles cannot hold the coefficients.
const LAST_STAGE_SHARE: f64 = 0.9;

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
        let slow = roots.iter().filter(|root| root.state == State::Slow).count() as f64;
        if slow >= FEWEST_SLOW.max((roots.len() as f64).powi(2) / SQUARED_DEGREE_PER_SLOW_ROOT)
            && let Some(converged) =
                self.split(&Polynomial::from_doubles(coeffs)?, &mut plan, roots, context)?
        {
            return Ok(converged);
        }

        for (piece, roots) in self.polygon.share_out(coeffs, roots) {
            context.progress.begin_span(POLISH_SHARE * roots.len() as f64);
            self.estimator.aberth.polish(&piece, roots, (plan.tolerance, plan.max_bits), context)?;
            mark_isolated(roots);
        }
        roots.iter_mut().for_each(|root| root.proved &= root.is_within(plan.tolerance));

        let unproved = roots.iter().filter(|root| !root.proved).count();
        if unproved > 0 {
            let exact = Polynomial::from_doubles(coeffs)?;
            context.progress.reopen_span();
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
        context.progress.begin_span(LAST_STAGE_SHARE * roots.len() as f64);
        if plan.refine {
            return secular::finish(exact, roots, plan.max_bits, context);
        }
        if plan.radii {
            secular::enclose(exact, roots, plan.max_bits, context)?;
        }
        Ok(roots.iter().all(|root| root.state != State::Lost))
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
        let Some(factors) =
            (if may_split { square_free_factors(exact, Patience::ForDoubles, context)? } else { None })
        else {
            return Ok(None);
        };
        let origin = if plan.origin == Origin::Caller { Origin::Polygon } else { plan.origin };
        let mut converged = true;
        roots.fill(Root::new(Complex64::ZERO, State::Lost));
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
        let mut converged = plan.origin == Origin::Qr || roots.iter().all(|root| root.state != State::Rough);
        for (piece, roots) in self.polygon.share_out(coeffs, roots) {
            context.progress.begin_span(POLISH_SHARE * roots.len() as f64);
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
