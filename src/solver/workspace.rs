//! The entry that the Rust and C interfaces share. It sets the floating-point mode, picks the
//! backend and the threads, and keeps the statistics.

use super::answers::{self, Answers, Curve, Digits, Interval, IntervalBatch, Located, RealRoots};
use super::batch::{self, Batch};
use super::input::Input;
use super::pipeline::Pipeline;
use super::schedule::{self, Members, Worker};
use super::{Method, Options, Statistics, Status};
use crate::error::Result;
use crate::number::Coefficient;
use crate::qr;
use crate::runtime::{Callback, Context, Counts, Progress, threads};
use crate::simd::float_mode::FloatMode;
use num_complex::Complex64;

/// Below this many coefficients in all, no stage would start a thread: the cores go uncounted.
const SMALLEST_THREADED: usize = 128;

#[derive(Default)]
pub struct Workspace {
    pub statistics: Statistics,
    pipeline: Pipeline,
    /// Made at its first use, which a single small polynomial does not wait for.
    spare: Option<Spare>,
}

/// What only batches and questions need.
#[derive(Default)]
struct Spare {
    answers: Answers,
    workers: Vec<Worker<batch::Scratch>>,
    interval_workers: Vec<Worker<answers::Scratch>>,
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
        let degree = coeffs.count().saturating_sub(1);
        let mut context = context(options, coeffs.count(), Progress::new(callback, degree));
        let lanes = context.backend.width();
        if options.method.for_degree(degree) == Method::Qr
            && guesses.is_none()
            && degree > 0
            && coeffs.double(0).is_some()
        {
            // Some CPUs slow down for a while after a wider instruction, which costs more than it gains.
            // Exact input spends its time in the last stage, which does gain.
            context.backend = qr::backend_for(degree, context.backend);
        }
        let result = FloatMode::STANDARD.run(|| {
            let status = self.pipeline.solve(options, coeffs, guesses, radii, &mut context)?;
            context.progress.finish().map(|()| status)
        });
        self.statistics = statistics(self.pipeline.method, lanes, &context);
        result
    }

    #[inline]
    pub fn store(&self, roots: &mut [Complex64], radii: Option<&mut [f64]>) {
        self.pipeline.store(roots, radii);
    }

    pub fn solve_batch<T: Coefficient, S: Send + Copy>(
        &mut self,
        options: &Options,
        batch: Batch<T, S>,
        callback: Option<Callback>,
    ) -> Result<Status> {
        run_batch(
            options,
            batch,
            &mut self.spare.get_or_insert_default().workers,
            &mut self.statistics,
            callback,
        )
    }

    pub fn solve_interval_batch<S: Send + Copy>(
        &mut self,
        options: &Options,
        batch: IntervalBatch<S>,
        callback: Option<Callback>,
    ) -> Result<Status> {
        let workers = &mut self.spare.get_or_insert_default().interval_workers;
        run_batch(&options.for_answers(), batch, workers, &mut self.statistics, callback)
    }

    /// The real roots in `interval`, ascending.
    #[inline]
    pub fn solve_interval(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        interval: Interval,
        callback: Option<Callback>,
    ) -> Result<RealRoots<'_>> {
        self.answer(options, coeffs.count(), 1, callback, |answers, pipeline, options, context| {
            answers.interval(pipeline, coeffs, interval, options, context)
        })
    }

    pub fn locate(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        curve: Curve,
        callback: Option<Callback>,
    ) -> Result<(Status, Located<'_>)> {
        self.answer(options, coeffs.count(), 1, callback, |answers, pipeline, options, context| {
            answers.locate(pipeline, coeffs, curve, options, context)
        })
    }

    pub fn solve_digits(
        &mut self,
        options: &Options,
        coeffs: &(impl Input + ?Sized),
        digits: usize,
        callback: Option<Callback>,
    ) -> Result<(Status, Digits)> {
        self.answer(options, coeffs.count(), digits, callback, |answers, pipeline, options, context| {
            answers.digits(pipeline, coeffs, digits, options, context)
        })
    }

    /// Runs `body` on a polynomial of `count` coefficients, each of which is as much work as `weight` doubles.
    #[inline(always)]
    fn answer<'a, R>(
        &'a mut self,
        options: &Options,
        count: usize,
        weight: usize,
        callback: Option<Callback>,
        body: impl FnOnce(&'a mut Answers, &mut Pipeline, &Options, &mut Context) -> Result<R>,
    ) -> Result<R> {
        let (options, answers) = (&options.for_answers(), &mut self.spare.get_or_insert_default().answers);
        let mut context =
            context(options, count.saturating_mul(weight), Progress::new(callback, count.saturating_sub(1)));
        let result = FloatMode::STANDARD.run(|| {
            let answer = body(answers, &mut self.pipeline, options, &mut context)?;
            context.progress.finish().map(|()| answer)
        });
        self.statistics = statistics(options.method, context.backend.width(), &context);
        result
    }
}

fn run_batch<M: Members>(
    options: &Options,
    members: M,
    workers: &mut Vec<Worker<M::Scratch>>,
    record: &mut Statistics,
    callback: Option<Callback>,
) -> Result<Status> {
    let (count, degree) = (members.count(), members.degree());
    let mut context = context(options, count * (degree + 1), Progress::new(callback, count));
    let result = FloatMode::STANDARD.run(|| schedule::run(members, options, workers, &mut context));
    *record = statistics(options.method.for_degree(degree), context.backend.width(), &context);
    result
}

#[inline]
fn statistics(method: Method, lanes: usize, context: &Context) -> Statistics {
    let Counts { qr_steps, evaluations, restarted, bits } = context.counts;
    Statistics { method, qr_steps, evaluations, restarted, bits, bad_index: context.bad_index, lanes }
}

#[inline(always)]
fn context<'a>(options: &Options, coefficients: usize, progress: Progress<'a>) -> Context<'a> {
    let threads = if coefficients < SMALLEST_THREADED { 1 } else { threads::usable(options.threads) };
    Context::new(options.backend(), threads, progress)
}
