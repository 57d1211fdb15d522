//! One polynomial from the caller's coefficients to the caller's roots.
//!
//! Input is copied in by `load` and results are copied out by `store`. So the two may overlap,
//! and a failure in between leaves the outputs untouched.

use super::input::Input;
use super::plan::Plan;
use super::stages::Stages;
use super::{Basis, MAX_DEGREE, Method, Options, Status, chebyshev, order, slots};
use crate::aberth::Origin;
use crate::error::{Error, Result};
use crate::exact::{self, Polynomial};
use crate::number::{COMPENSATED_BITS, ROUNDOFF as U, modulus, round_up, scale_complex, scale_real};
use crate::proof::{Root, State, symmetrise};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// The most that the radius of a converged root may be, relative to its size: 2^-50.
const FULL_ACCURACY: f64 = 8.0 * U;
pub const INFINITE_ROOT: Complex64 = Complex64::new(f64::INFINITY, 0.0);
/// Covers the rounding of a root and its radius into the subnormal range: two of its steps.
const SUBNORMAL_ROUNDING: f64 = f64::from_bits(2);

#[derive(Default)]
pub struct Problem {
    /// The coefficients are here, unless they are in `exact`. Zero end terms are taken off.
    coeffs: Vec<Complex64>,
    exact: Option<Polynomial>,
    /// As the caller counts it.
    degree: usize,
    real: bool,
    basis: Basis,
    images: Vec<chebyshev::Image>,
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
        self.exact = input.read(options.descending, &mut self.coeffs, context)?;
        (self.real, self.basis) = (input.is_real(), options.basis);
        let finite_roots = match &mut self.exact {
            Some(exact) => strip_leading(&mut exact.terms, exact::is_zero)?,
            None => strip_leading(&mut self.coeffs, |&term| term == Complex64::ZERO)?,
        };
        if self.basis == Basis::Chebyshev {
            self.unfold(finite_roots)?;
        }
        self.zeros = match &mut self.exact {
            Some(exact) => strip_trailing(&mut exact.terms, exact::is_zero),
            None => strip_trailing(&mut self.coeffs, |&term| term == Complex64::ZERO),
        };
        let count = finite_roots * self.copies();
        self.roots.assign(std::iter::repeat_n(Root::new(Complex64::ZERO, State::Lost), count))
    }

    /// The roots that the pipeline finds for each of the caller's.
    fn copies(&self) -> usize {
        if self.basis == Basis::Chebyshev { 2 } else { 1 }
    }

    /// Replaces a Chebyshev series of this `degree` by its polynomial.
    fn unfold(&mut self, degree: usize) -> Result<()> {
        if 2 * degree > MAX_DEGREE {
            return Err(Error::TooLarge);
        }
        if self.exact.is_none() && !(self.coeffs[0] * 2.0).is_finite() {
            self.exact = Some(Polynomial::from_doubles(&self.coeffs)?);
        }
        match &mut self.exact {
            Some(exact) => {
                exact.terms[0].iter_mut().for_each(|part| part.shift += 1);
                chebyshev::unfold(&mut exact.terms, exact::copy)
            }
            None => {
                self.coeffs[0] *= 2.0;
                chebyshev::unfold(&mut self.coeffs, |&term| Ok(term))
            }
        }
    }

    /// Follows `load`. The slots that zero leading terms make infinite are not read.
    pub fn load_guesses(&mut self, guesses: &[Complex64]) -> Result<()> {
        let copies = self.copies();
        self.guesses.assign(guesses[..self.roots.len() / copies].iter().copied())?;
        for (slot, (roots, &guess)) in (0..).zip(self.roots.chunks_mut(copies).zip(guesses)) {
            match roots {
                _ if !guess.is_finite() => return Err(Error::NotFinite),
                [root] => (root.point, root.slot) = (guess, slot),
                _ => roots.iter_mut().zip(chebyshev::preimages(guess)).for_each(|(root, z)| root.point = z),
            }
        }
        // Zero roots and the pieces take their guesses in order of size. Pieces are over 10^30 apart, but
        // the runs of an exact polynomial need not be.
        let sizes = || self.roots.iter().map(|root| root.point.l1_norm());
        if self.zeros > 0
            || sizes().fold(0.0, f64::max) > 1e30 * sizes().fold(f64::INFINITY, f64::min)
            || self.exact.is_some()
        {
            self.roots.sort_unstable_by(|a, b| a.point.l1_norm().total_cmp(&b.point.l1_norm()));
        }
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
        let (refine, max_bits) = (options.refine, options.max_bits.max(COMPENSATED_BITS));
        let may_split = refine && max_bits > COMPENSATED_BITS;
        // Without radii, the two z of each x could not be told from their neighbours.
        let radii = radii || self.basis == Basis::Chebyshev;
        let tolerance = if self.basis == Basis::Chebyshev { chebyshev::TOLERANCE } else { Root::ACCURATE };
        let plan = Plan { origin, refine, real: self.real, radii, max_bits, tolerance, may_split };
        context.counts.bits = context.counts.bits.max(COMPENSATED_BITS / if refine || radii { 1 } else { 2 });
        context.progress.unit = 1.0 / self.copies() as f64;
        let (zero_roots, roots) = self.roots.split_at_mut(self.zeros);
        for root in zero_roots {
            // Zero roots got the smallest guesses. One that is not zero may be meant for another root.
            if root.point != Complex64::ZERO {
                root.slot = Root::NO_SLOT;
            }
            (root.point, root.radius) = (Complex64::ZERO, 0.0);
        }
        let mut converged = match self.exact.take() {
            _ if roots.is_empty() => true,
            Some(exact) => self.stages.solve_exact(&exact, plan, roots, context)?,
            None => self.stages.solve(&self.coeffs, plan, roots, context)?,
        };
        let mut least_size = 0.0;
        if self.basis == Basis::Chebyshev {
            chebyshev::fold(&mut self.roots, self.real, &mut self.images)?;
            least_size = 1.0;
        }
        let roots = &mut self.roots[self.zeros..];
        roots.iter_mut().for_each(unscale);
        if self.real {
            symmetrise(roots);
        }
        let accurate = |root: &Root| {
            root.radius <= FULL_ACCURACY * modulus(root.point).max(least_size) + 4.0 * SUBNORMAL_ROUNDING
        };
        converged &= !refine || roots.iter().all(accurate);
        if self.guessed {
            slots::restore_slots(&mut self.roots, &self.guesses)?;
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

    /// The degree without zero leading terms. Follows `solve`.
    pub fn true_degree(&self) -> usize {
        self.roots.len()
    }

    /// Writes the roots, and infinite ones in the slots that are left.
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        let infinite = Root::new(INFINITE_ROOT, State::Settled);
        let found = self.roots.iter().chain(std::iter::repeat(&infinite));
        for (slot, root) in roots.iter_mut().zip(found.clone()) {
            *slot = root.point;
        }
        for (slot, root) in radii.into_iter().flatten().zip(found) {
            *slot = root.radius;
        }
    }
}

/// Takes off the zero leading terms, and returns the degree.
pub fn strip_leading<T>(terms: &mut Vec<T>, is_zero: impl Fn(&T) -> bool) -> Result<usize> {
    let degree = terms.iter().rposition(|term| !is_zero(term)).ok_or(Error::ZeroPolynomial)?;
    terms.truncate(degree + 1);
    Ok(degree)
}

/// Takes off the zero terms at the constant's end, and returns their number.
pub fn strip_trailing<T>(terms: &mut Vec<T>, is_zero: impl Fn(&T) -> bool) -> usize {
    let zeros = terms.iter().take_while(|term| is_zero(term)).count();
    terms.drain(..zeros).count()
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
