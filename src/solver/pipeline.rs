//! One polynomial through the pipeline: by the kernel for small degrees if that proves the roots, or else
//! by the general path.

use super::input::Input;
use super::problem::Problem;
use super::slots::restore_slots;
use super::{Method, Options, Status};
use crate::error::Result;
use crate::proof::{Root, State};
use crate::runtime::Context;
use crate::simd::out_of_line;
use crate::small::{self, Single};
use num_complex::Complex64;

#[derive(Default)]
pub struct Pipeline {
    /// The method of the last solve.
    pub method: Method,
    single: Single,
    /// Made at its first use, which a small polynomial does not wait for.
    problem: Option<Problem>,
    /// Whether the last roots are in `single`.
    was_small: bool,
}

impl Pipeline {
    /// Finds the roots, which `store` then writes.
    #[inline(always)]
    pub fn solve(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        guesses: Option<&[Complex64]>,
        radii: bool,
        context: &mut Context,
    ) -> Result<Status> {
        if self.solve_small(options, coeffs, guesses, context)? {
            return Ok(Status::Converged);
        }
        out_of_line(|| {
            let problem = self.problem.get_or_insert_default();
            problem.load(coeffs, options, context)?;
            guesses.map_or(Ok(()), |guesses| problem.load_guesses(guesses))?;
            self.method = problem.method(options);
            problem.solve(options, radii, context)
        })
    }

    /// Tries only the kernel for small degrees. Tells whether it has proved the roots, and so isolated them.
    #[inline(always)]
    pub fn solve_small(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        guesses: Option<&[Complex64]>,
        context: &mut Context,
    ) -> Result<bool> {
        let (single, degree) = (&mut self.single, coeffs.count().wrapping_sub(1));
        self.was_small = match (options.for_small(degree), guesses) {
            (Some(settings), None) => coeffs.solve_small(single, settings, None, context)?,
            (Some(settings), Some(guesses)) => refine_small(single, coeffs, settings, guesses, context)?,
            (None, _) => false,
        };
        self.method = match guesses {
            _ if !self.was_small => Method::Auto,
            Some(_) => Method::Aberth,
            None => options.method.for_degree(degree),
        };
        Ok(self.was_small)
    }

    /// The degree without zero leading terms, if the last polynomial may have had any.
    #[inline]
    pub fn true_degree(&self) -> Option<usize> {
        self.problem.as_ref().filter(|_| !self.was_small).map(Problem::true_degree)
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        match &self.problem {
            Some(problem) if !self.was_small => problem.store(roots, radii),
            _ => self.single.store(roots, radii),
        }
    }
}

/// Runs the kernel for small degrees from `guesses`. If they are poor it starts cold, and the roots are then
/// matched to them. Tells whether the roots are proved.
#[inline(never)]
fn refine_small(
    single: &mut Single,
    coeffs: &(impl Input + ?Sized),
    settings: small::Settings,
    guesses: &[Complex64],
    context: &mut Context,
) -> Result<bool> {
    let (settings, degree) = (small::Settings { by_qr: false, ..settings }, guesses.len());
    if !guesses.iter().all(|guess| guess.is_finite()) {
        return Ok(false);
    }
    if coeffs.solve_small(single, settings, Some(guesses), context)? {
        return Ok(true);
    }
    if !coeffs.solve_small(single, settings, None, context)? {
        return Ok(false);
    }
    let points = &mut [Complex64::ZERO; small::MAX_DEGREE][..degree];
    let roots = &mut [Root::new(Complex64::ZERO, State::Settled); small::MAX_DEGREE][..degree];
    single.store(points, None);
    roots.iter_mut().zip(&*points).for_each(|(root, &point)| root.point = point);
    restore_slots(roots, guesses)?;
    single.set_roots(roots.iter().map(|root| root.point));
    Ok(true)
}
