//! The entry that the Rust and C interfaces share. It sets the floating-point mode, picks the
//! backend and the threads, and keeps the statistics.

use super::batch::{self, Batch, Worker};
use super::problem::{Input, Problem};
use super::slots::restore_slots;
use super::{Method, Options, Statistics, Status};
use crate::error::Result;
use crate::number::Coefficient;
use crate::proof::{Root, State};
use crate::qr;
use crate::runtime::{Callback, Context, Counts, Progress, Threads, threads};
use crate::simd::float_mode::FloatMode;
use crate::simd::out_of_line;
use crate::small::{self, Single};
use num_complex::Complex64;

/// Below this many coefficients in all, no stage would start a thread: the cores go uncounted.
const SMALLEST_THREADED: usize = 128;

#[derive(Default)]
pub struct Workspace {
    pub statistics: Statistics,
    single: Single,
    /// Made at its first use, which a small polynomial does not wait for.
    problem: Option<Problem>,
    /// Whether the last roots are in `single`.
    was_small: bool,
    workers: Vec<Worker>,
}

impl Workspace {
    /// Solves one polynomial, whose roots `store` then writes.
    #[inline(always)]
    pub fn solve(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        guesses: Option<&[Complex64]>,
        radii: bool,
        callback: Option<Callback>,
    ) -> Result<Status> {
        let progress = Progress::new(callback, coeffs.count().saturating_sub(1));
        let mut context = context(options, coeffs.count(), progress);
        let (mut method, degree, lanes) =
            (Method::Auto, coeffs.count().wrapping_sub(1), context.backend.width());
        if options.method.for_degree(degree) == Method::Qr && guesses.is_none() {
            // Some CPUs slow down for a while after a wider instruction, which costs more than it gains.
            context.backend = qr::backend_for(degree, context.backend);
        }
        let result = FloatMode::STANDARD.run(|| {
            let single = &mut self.single;
            self.was_small = match (options.for_small(degree), guesses) {
                (Some(settings), None) => coeffs.solve_small(single, settings, None, &mut context)?,
                (Some(settings), Some(guesses)) => {
                    refine_small(single, coeffs, settings, guesses, &mut context)?
                }
                (None, _) => false,
            };
            let status = if self.was_small {
                method = if guesses.is_some() { Method::Aberth } else { options.method.for_degree(degree) };
                Status::Converged
            } else {
                out_of_line(|| {
                    let problem = self.problem.get_or_insert_default();
                    problem.load(coeffs, options, &mut context)?;
                    guesses.map_or(Ok(()), |guesses| problem.load_guesses(guesses))?;
                    method = problem.method(options);
                    problem.solve(options, radii, &mut context)
                })?
            };
            context.progress.finish().map(|()| status)
        });
        self.record(method, lanes, &context);
        result
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        match &self.problem {
            Some(problem) if !self.was_small => problem.store(roots, radii),
            _ => self.single.store(roots, radii),
        }
    }

    pub fn solve_batch<T: Coefficient, S: Send + Copy>(
        &mut self,
        options: &Options,
        batch: Batch<T, S>,
        callback: Option<Callback>,
    ) -> Result<Status> {
        let method = options.method.for_degree(batch.degree);
        let mut context = context(options, batch.coeffs.len(), Progress::new(callback, batch.count()));
        let result =
            FloatMode::STANDARD.run(|| batch::solve(batch, options, &mut self.workers, &mut context));
        self.record(method, context.backend.width(), &context);
        result
    }

    #[inline]
    fn record(&mut self, method: Method, lanes: usize, context: &Context) {
        let Counts { qr_steps, evaluations, restarted, bits } = context.counts;
        self.statistics = Statistics {
            method,
            qr_steps,
            evaluations,
            restarted,
            bits,
            bad_index: context.bad_index,
            lanes,
        };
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

#[inline]
fn context<'a>(options: &Options, coefficients: usize, progress: Progress<'a>) -> Context<'a> {
    Context {
        threads: Threads::new(if coefficients < SMALLEST_THREADED {
            1
        } else {
            threads::usable(options.threads)
        }),
        progress,
        ..Context::quiet(options.backend())
    }
}
