//! The solver: validation, the pipeline, and the safe interface over both.

mod answers;
pub mod batch;
mod chebyshev;
mod estimates;
mod input;
mod options;
mod order;
mod pipeline;
mod plan;
pub mod problem;
mod questions;
pub mod schedule;
mod slots;
mod stages;
mod workspace;

pub use answers::{Curve, MAX_DIGITS, Side};
pub(crate) use answers::{Interval, IntervalBatch};
pub(crate) use batch::Batch;
pub(crate) use input::Input;
pub use options::{Basis, Method, Options, Statistics, Status};
pub use order::distinct_roots;
pub(crate) use questions::DIGITS_SPARE;
pub(crate) use schedule::Statuses;
pub(crate) use slots::restore_slots;
pub(crate) use workspace::Workspace;

use crate::error::{Error, Result};
use crate::exact::Texts;
use crate::number::Coefficient;
use crate::runtime::Callback;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::ops::ControlFlow;

/// The highest degree accepted: 2^24.
pub const MAX_DEGREE: usize = 1 << 24;

/// All roots of the polynomial with these coefficients, constant term first.
///
/// They come by increasing real part, a multiple root repeated. Zero leading terms, and roots
/// beyond the range of doubles, give `(+Inf, 0)` in the last slots.
pub fn roots<T: Coefficient>(coeffs: &[T]) -> Result<Vec<Complex64>> {
    roots_by(Method::Auto, coeffs)
}

pub(crate) fn roots_by<T: Coefficient>(method: Method, coeffs: &[T]) -> Result<Vec<Complex64>> {
    let (mut solver, mut roots) = (Solver::new(), Vec::new());
    solver.options.method = method;
    roots.set_length(coeffs.len().saturating_sub(1))?;
    match solver.solve(coeffs, &mut roots, None)? {
        Status::NotConverged => Err(Error::NotConverged),
        _ => Ok(roots),
    }
}

type Listener = Box<dyn FnMut(usize, usize) -> ControlFlow<()> + Send>;

/// Options, statistics and a workspace that later solves reuse.
///
/// ```
/// use cmvroots::{Complex64, Method, Solver, Status};
///
/// let mut solver = Solver::new();
/// solver.options.method = Method::Qr;
/// let (mut roots, mut radii) = ([Complex64::ZERO; 2], [0.0; 2]);
/// let status = solver.solve(&[1.0, 0.0, 1.0], &mut roots, Some(&mut radii))?;
/// assert_eq!(status, Status::Converged);
/// assert_eq!(roots, [Complex64::I, -Complex64::I]);
/// assert!(radii[0] < 1e-15);
/// # Ok::<(), cmvroots::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    /// The settings for the next solve.
    pub options: Options,
    listener: Option<Listener>,
    workspace: Workspace,
}

impl Solver {
    /// A solver with default options. It allocates when it first solves.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the last solve did.
    pub fn statistics(&self) -> Statistics {
        self.workspace.statistics
    }

    /// Has each solve call `report(done, total)` on the calling thread. `Break` cancels.
    pub fn set_progress(&mut self, report: impl FnMut(usize, usize) -> ControlFlow<()> + Send + 'static) {
        self.listener = Some(Box::new(report));
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) {
        self.listener = None;
    }

    /// Writes the roots as [`roots`] orders them, one fewer than there are coefficients.
    ///
    /// The true roots can be assigned one to each slot so that each lies within its radius.
    pub fn solve<T: Coefficient>(
        &mut self,
        coeffs: &[T],
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        self.run(coeffs, false, roots, radii)
    }

    /// As [`solve`](Self::solve), starting from the guesses in `roots`. Each root stays in the
    /// slot of its guess.
    pub fn refine(
        &mut self,
        coeffs: &[Complex64],
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        self.run(coeffs, true, roots, radii)
    }

    /// As [`solve`](Self::solve), for coefficients that are written as text and taken exactly.
    /// `im` is `None` for a real polynomial.
    ///
    /// A number is an integer, a decimal or a fraction of two integers: `-12`, `.5`, `+6.02e23`,
    /// `1.5D+03`, `22/7`. It has at most 10^6 characters and an exponent within ±10^6, and over their
    /// common denominator all take at most 2^32 bits. [`Statistics::bad_index`] names a refused one.
    ///
    /// ```
    /// let mut roots = [cmvroots::Complex64::ZERO; 2];
    /// _ = cmvroots::Solver::new().solve_exact(&["0.01", "-1/5", "1"], None, &mut roots, None)?;
    /// assert_eq!(roots, [0.1.into(); 2]);
    /// # Ok::<(), cmvroots::Error>(())
    /// ```
    pub fn solve_exact<S: AsRef<str>>(
        &mut self,
        re: &[S],
        im: Option<&[S]>,
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        self.run_exact((re, im), false, roots, radii)
    }

    /// As [`refine`](Self::refine), for the coefficients of [`solve_exact`](Self::solve_exact).
    pub fn refine_exact<S: AsRef<str>>(
        &mut self,
        re: &[S],
        im: Option<&[S]>,
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        self.run_exact((re, im), true, roots, radii)
    }

    /// Solves many polynomials of one `degree`, stored back to back, as are their roots and radii.
    ///
    /// A bad polynomial does not stop the others; `statuses` gets the outcome of each. The result
    /// is the first error, or else the worst status.
    pub fn solve_batch<T: Coefficient>(
        &mut self,
        degree: usize,
        coeffs: &[T],
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
        statuses: Option<&mut [Result<Status>]>,
    ) -> Result<Status> {
        if degree > MAX_DEGREE {
            return Err(Error::TooLarge);
        }
        let count = coeffs.len() / (degree + 1);
        if coeffs.len() != count * (degree + 1)
            || roots.len() != count * degree
            || radii.as_ref().is_some_and(|radii| radii.len() != roots.len())
            || statuses.as_ref().is_some_and(|statuses| statuses.len() != count)
        {
            return Err(Error::WrongLength);
        }
        let batch = Batch {
            degree,
            coeffs,
            roots,
            radii,
            statuses: Statuses { entries: statuses, encode: |outcome| outcome },
        };
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        self.workspace.solve_batch(&self.options, batch, callback)
    }

    fn run_exact<S: AsRef<str>>(
        &mut self,
        (re, im): (&[S], Option<&[S]>),
        guessed: bool,
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        with_texts(re, im, |texts| self.run(texts, guessed, roots, radii))
    }

    fn run(
        &mut self,
        coeffs: &(impl Input + ?Sized),
        guessed: bool,
        roots: &mut [Complex64],
        radii: Option<&mut [f64]>,
    ) -> Result<Status> {
        check_lengths(coeffs, [roots.len(), radii.as_ref().map_or(roots.len(), |radii| radii.len())])?;
        let guesses = guessed.then_some(&*roots);
        let callback = self.listener.as_mut().map(|listener| listener as Callback);
        let status = self.workspace.solve(&self.options, coeffs, guesses, radii.is_some(), callback)?;
        self.workspace.store(roots, radii);
        Ok(status)
    }
}

/// Calls `body` with these coefficients as text.
fn with_texts<S: AsRef<str>, R>(
    re: &[S],
    im: Option<&[S]>,
    body: impl FnOnce(&Texts) -> Result<R>,
) -> Result<R> {
    let parts = [re, im.unwrap_or(re)];
    if parts[1].len() != re.len() {
        return Err(Error::WrongLength);
    }
    let text = &|index: usize, part: usize| parts[part][index].as_ref().as_bytes();
    body(&Texts { count: re.len(), complex: im.is_some(), text })
}

/// Checks that outputs of these `lengths` have one slot for each root.
#[inline]
fn check_lengths<const COUNT: usize>(coeffs: &(impl Input + ?Sized), lengths: [usize; COUNT]) -> Result<()> {
    let degree = coeffs.count().checked_sub(1).ok_or(Error::ZeroPolynomial)?;
    if lengths == [degree; COUNT] { Ok(()) } else { Err(Error::WrongLength) }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("Solver"))
            .field("options", &self.options)
            .field("statistics", &self.statistics())
            .finish_non_exhaustive()
    }
}
