//! One polynomial from the caller's coefficients to the caller's roots.
//!
//! Input is copied in by `load` and results are copied out by `store`. So the two may overlap,
//! and a failure in between leaves the outputs untouched.

use super::coefficient::copy_ascending;
use super::small::Single;
use super::stages::{DOUBLE_BITS, Plan, Stages};
use super::{Coefficient, MAX_DEGREE, Method, Options, Status, order};
use crate::bounds::symmetrise;
use crate::error::{Error, Result};
use crate::exact::{self, Polynomial, Texts};
use crate::refine::Origin;
use crate::root::{Root, Stage, round_up};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{ROUNDOFF as U, level_of, modulus, scale_complex, scale_real};
use num_complex::Complex64;

/// The most that the radius of a converged root may be, relative to its size: 2^-50.
const FULL_ACCURACY: f64 = 8.0 * U;
const INFINITE_ROOT: Complex64 = Complex64::new(f64::INFINITY, 0.0);
/// Covers the rounding of a root and its radius into the subnormal range: two of its steps.
const SUBNORMAL_ROUNDING: f64 = f64::from_bits(2);

/// What a problem can be loaded from.
pub trait Input {
    fn count(&self) -> usize;
    /// Tries the fast path, and tells whether that has proved the roots.
    fn solve_small(&self, _: &mut Single, _: &Options, _: &mut Context) -> Result<bool> {
        Ok(false)
    }
    /// Sets the coefficients, constant term first, and whether they are real.
    fn copy_to(&self, problem: &mut Problem, descending: bool, context: &mut Context) -> Result<()>;
}

impl<T: Coefficient> Input for [T] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn solve_small(&self, single: &mut Single, options: &Options, context: &mut Context) -> Result<bool> {
        single.solve(self, options, context)
    }

    fn copy_to(&self, problem: &mut Problem, descending: bool, context: &mut Context) -> Result<()> {
        context.bad_index = self.iter().position(|&coefficient| !coefficient.into().is_finite());
        if context.bad_index.is_some() {
            return Err(Error::NotFinite);
        }
        (problem.real, problem.exact) = (T::REAL, None);
        copy_ascending(self, descending, &mut problem.coeffs)
    }
}

impl Input for Texts<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn copy_to(&self, problem: &mut Problem, descending: bool, context: &mut Context) -> Result<()> {
        problem.real = !self.complex;
        let exact = problem.exact.insert(exact::parse(self, context)?);
        if descending {
            exact.terms.reverse();
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Problem {
    /// The coefficients are here, unless they are in `exact`. Zero end terms are taken off.
    coeffs: Vec<Complex64>,
    exact: Option<Polynomial>,
    /// As the caller counts it.
    degree: usize,
    real: bool,
    /// The caller's, if there are any.
    guesses: Vec<Complex64>,
    guessed: bool,
    /// The finite ones, of which the first are `zeros` exact zeros.
    roots: Vec<Root>,
    zeros: usize,
    stages: Stages,
}

impl Problem {
    pub fn load(
        &mut self,
        input: &(impl Input + ?Sized),
        options: &Options,
        context: &mut Context,
    ) -> Result<()> {
        self.degree = input.count().checked_sub(1).ok_or(Error::ZeroPolynomial)?;
        if self.degree > MAX_DEGREE {
            return Err(Error::TooLarge);
        }
        self.guessed = false;
        input.copy_to(self, options.descending, context)?;
        let finite_roots;
        (self.zeros, finite_roots) = match &mut self.exact {
            Some(exact) => strip(&mut exact.terms, exact::is_zero)?,
            None => strip(&mut self.coeffs, |&term| term == Complex64::ZERO)?,
        };
        self.roots.assign(std::iter::repeat_n(Root::new(Complex64::ZERO, Stage::Lost), finite_roots))
    }

    /// Follows `load`. The slots that zero leading terms make infinite are not read.
    pub fn load_guesses(&mut self, guesses: &[Complex64]) -> Result<()> {
        self.guesses.assign(guesses[..self.roots.len()].iter().copied())?;
        for (slot, (root, &guess)) in (0..).zip(self.roots.iter_mut().zip(guesses)) {
            if !guess.is_finite() {
                return Err(Error::NotFinite);
            }
            (root.point, root.slot) = (guess, slot);
        }
        // Zero roots and the pieces take their guesses in order of modulus.
        self.roots.sort_unstable_by(|a, b| level_of(a.point).total_cmp(&level_of(b.point)));
        self.guessed = true;
        Ok(())
    }

    pub fn method(&self, options: &Options) -> Method {
        if self.guessed { Method::Aberth } else { options.method.for_degree(self.degree) }
    }

    pub fn solve(&mut self, options: &Options, radii: bool, context: &mut Context) -> Result<Status> {
        let origin = match self.method(options) {
            _ if self.guessed => Origin::Caller,
            Method::Qr => Origin::Qr,
            _ => Origin::Polygon,
        };
        let (refine, max_bits) = (options.refine, options.max_bits.max(DOUBLE_BITS));
        let may_split = refine && max_bits > DOUBLE_BITS;
        let plan = Plan { origin, refine, real: self.real, radii, max_bits, may_split };
        context.counts.bits = context.counts.bits.max(DOUBLE_BITS / if refine || radii { 1 } else { 2 });
        let (zero_roots, roots) = self.roots.split_at_mut(self.zeros);
        for root in zero_roots {
            (root.point, root.radius) = (Complex64::ZERO, 0.0);
        }
        let mut converged = match self.exact.take() {
            _ if roots.is_empty() => true,
            Some(exact) => self.stages.solve_exact(&exact, plan, roots, context)?,
            None => self.stages.solve(&self.coeffs, plan, roots, context)?,
        };
        roots.iter_mut().for_each(unscale);
        let symmetric = !self.real || symmetrise(roots);
        let accurate =
            |root: &Root| root.radius <= FULL_ACCURACY * modulus(root.point) + 4.0 * SUBNORMAL_ROUNDING;
        converged &= !refine || symmetric && roots.iter().all(accurate);
        if self.guessed {
            order::restore_slots(&mut self.roots, &self.guesses)?;
        } else {
            order::sort(&mut self.roots, self.real);
        }
        let overflowed = self.roots.last().is_some_and(|root| root.point.is_infinite());
        Ok(if !converged {
            Status::NotConverged
        } else if overflowed || self.roots.len() < self.degree {
            Status::InfiniteRoots
        } else {
            Status::Converged
        })
    }

    /// Writes the roots, and infinite ones in the slots that are left.
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        let infinite = Root::new(INFINITE_ROOT, Stage::Settled);
        let found = self.roots.iter().chain(std::iter::repeat(&infinite));
        for (slot, root) in roots.iter_mut().zip(found.clone()) {
            *slot = root.point;
        }
        for (slot, root) in radii.into_iter().flatten().zip(found) {
            *slot = root.radius;
        }
    }
}

/// Takes the zero terms off both ends. Returns the powers of the first and the last that are left.
fn strip<T>(terms: &mut Vec<T>, is_zero: impl Fn(&T) -> bool) -> Result<(usize, usize)> {
    let last = terms.iter().rposition(|term| !is_zero(term)).ok_or(Error::ZeroPolynomial)?;
    terms.truncate(last + 1);
    let first = terms.iter().take_while(|term| is_zero(term)).count();
    terms.drain(..first);
    Ok((first, last))
}

/// Takes a root from its own units to the caller's.
fn unscale(root: &mut Root) {
    let exponent = std::mem::take(&mut root.exponent);
    // Adding zero turns -0 into 0.
    root.point = scale_complex(root.point, exponent) + Complex64::ZERO;
    root.radius = scale_real(root.radius, exponent);
    if exponent < 0 {
        root.radius = round_up(root.radius) + SUBNORMAL_ROUNDING;
    }
    if root.point.is_infinite() {
        (root.point, root.radius) = (INFINITE_ROOT, f64::INFINITY);
    }
}
