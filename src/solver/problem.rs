//! One polynomial from the caller's coefficients to the caller's roots.
//!
//! Input is copied in by `load` and results are copied out by `store`. So the two may overlap,
//! and a failure in between leaves the outputs untouched.

use super::coefficient::copy_ascending;
use super::stages::{Plan, Stages};
use super::{Coefficient, MAX_DEGREE, Method, Options, Status, order};
use crate::error::{Error, Result};
use crate::refine::Origin;
use crate::root::{Root, Stage, round_up};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Polygon, level_of, scale_complex, scale_real};
use num_complex::Complex64;

const INFINITE_ROOT: Complex64 = Complex64::new(f64::INFINITY, 0.0);
/// Covers the rounding of a root and its radius into the subnormal range: two of its steps.
const SUBNORMAL_ROUNDING: f64 = f64::from_bits(2);

#[derive(Default)]
pub struct Problem {
    /// Constant term first, without zero leading terms.
    coeffs: Vec<Complex64>,
    /// As the caller counts it.
    degree: usize,
    real: bool,
    guessed: bool,
    /// One for each power left in `coeffs`.
    roots: Vec<Root>,
    polygon: Polygon,
    stages: Stages,
}

impl Problem {
    pub fn load<T: Coefficient>(&mut self, coeffs: &[T], descending: bool) -> Result<()> {
        self.degree = coeffs.len().checked_sub(1).ok_or(Error::ZeroPolynomial)?;
        if self.degree > MAX_DEGREE {
            return Err(Error::TooLarge);
        }
        (self.real, self.guessed) = (T::REAL, false);
        copy_ascending(coeffs, descending, &mut self.coeffs)?;
        if !self.coeffs.iter().all(|coefficient| coefficient.is_finite()) {
            return Err(Error::NotFinite);
        }
        let leading = self.coeffs.iter().rposition(|&coefficient| coefficient != Complex64::ZERO);
        let finite_roots = leading.ok_or(Error::ZeroPolynomial)?;
        self.coeffs.truncate(finite_roots + 1);
        self.roots.assign(std::iter::repeat_n(Root::new(Complex64::ZERO, Stage::Lost), finite_roots))
    }

    /// Follows `load`. The slots that zero leading terms make infinite are not read.
    pub fn load_guesses(&mut self, guesses: &[Complex64]) -> Result<()> {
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
        let plan = Plan { origin, refine: options.refine, real: self.real, radii };
        let zeros = self.coeffs.iter().take_while(|&&coefficient| coefficient == Complex64::ZERO).count();
        let (zero_roots, mut rest) = self.roots.split_at_mut(zeros);
        for root in zero_roots {
            (root.point, root.radius) = (Complex64::ZERO, 0.0);
        }
        let coeffs = &self.coeffs[zeros..];
        self.polygon.build(coeffs)?;
        let mut converged = true;
        for piece in self.polygon.pieces(coeffs) {
            let roots;
            (roots, rest) = rest.split_at_mut(piece.degree());
            converged &= self.stages.solve(&piece, plan, roots, context)?;
            roots.iter_mut().for_each(|root| unscale(root, piece.exponent));
        }
        if self.guessed {
            order::restore_slots(&mut self.roots);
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

    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        store(&self.roots, roots, radii);
    }
}

/// Writes `found`, and infinite roots in the slots that are left.
pub fn store(found: &[Root], roots: &mut [Complex64], radii: Option<&mut [f64]>) {
    let infinite = Root::new(INFINITE_ROOT, Stage::Settled);
    let found = found.iter().chain(std::iter::repeat(&infinite));
    for (slot, root) in roots.iter_mut().zip(found.clone()) {
        *slot = root.point;
    }
    for (slot, root) in radii.into_iter().flatten().zip(found) {
        *slot = root.radius;
    }
}

/// Takes a root from the variable of its piece to the caller's.
fn unscale(root: &mut Root, exponent: i64) {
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
