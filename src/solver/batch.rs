//! Many polynomials of one degree: shared among threads, and small ones among SIMD lanes.

use super::problem::Problem;
use super::{Options, Status};
use crate::error::{Error, Result};
use crate::number::Coefficient;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, Counts, Progress, Threads, threads};
use crate::small::Group;
use num_complex::Complex64;
use std::ops::ControlFlow;

/// A member of degree n costs about this many times (n + 4)² terms of a polynomial.
const TERMS_PER_SQUARED_DEGREE: usize = 8;
/// Some CPUs lose 20 µs when they start on eight lanes, which a batch wins back in about 150.
const TERMS_FOR_EIGHT_LANES: usize = 1 << 19;
/// From this degree a member takes long enough for the caller to want to cancel within it.
const SLOW_DEGREE: usize = 512;

/// The arrays of a batch, whose lengths agree. `encode` makes an entry of `statuses`.
pub struct Batch<'a, T, S> {
    pub degree: usize,
    pub coeffs: &'a [T],
    pub roots: &'a mut [Complex64],
    pub radii: Option<&'a mut [f64]>,
    pub statuses: Option<&'a mut [S]>,
    pub encode: fn(Result<Status>) -> S,
}

impl<'a, T, S> Batch<'a, T, S> {
    pub fn count(&self) -> usize {
        self.coeffs.len() / (self.degree + 1)
    }

    /// Splits off the first `count` members, or as many as are left.
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let (degree, count) = (self.degree, count.min(self.count()));
        (count > 0).then_some(())?;
        Some(Self {
            degree,
            coeffs: self.coeffs.split_off(..count * (degree + 1))?,
            roots: self.roots.split_off_mut(..count * degree)?,
            radii: self.radii.as_mut().and_then(|radii| radii.split_off_mut(..count * degree)),
            statuses: self.statuses.as_mut().and_then(|statuses| statuses.split_off_mut(..count)),
            encode: self.encode,
        })
    }
}

/// One thread's workspace, and its tally for the current batch.
#[derive(Default)]
#[repr(align(128))]
pub struct Worker {
    group: Group,
    problem: Problem,
    counts: Counts,
    worst: Option<Status>,
    /// With the index of its member.
    first_error: Option<(usize, Error)>,
}

impl Worker {
    /// Solves `batch`, whose first member has this `index` in the whole.
    fn solve<T: Coefficient, S>(
        &mut self,
        mut index: usize,
        mut batch: Batch<T, S>,
        options: &Options,
        context: &mut Context,
    ) -> Result<()> {
        let degree = batch.degree;
        let small = options
            .for_small(degree)
            .filter(|&settings| self.group.prepare(context.backend, degree, settings).is_ok());
        while let Some(mut members) = batch.split_off(Group::capacity(context.backend)) {
            if let Some(settings) = small {
                self.group.solve(degree, members.coeffs, settings, context);
            }
            for (position, coeffs) in members.coeffs.chunks_exact(degree + 1).enumerate() {
                let roots = &mut members.roots[position * degree..][..degree];
                let mut radii = members.radii.as_mut().map(|radii| &mut radii[position * degree..][..degree]);
                let outcome = if small.is_some() && self.group.store(position, roots, radii.as_deref_mut()) {
                    Ok(Status::Converged)
                } else {
                    (self.problem.load(coeffs, options, context))
                        .and_then(|()| self.problem.solve(options, radii.is_some(), context))
                        .inspect(|_| self.problem.store(roots, radii))
                };
                match outcome {
                    Ok(status) => self.worst = self.worst.max(Some(status)),
                    Err(Error::Cancelled) => return Err(Error::Cancelled),
                    Err(error) => self.first_error = self.first_error.or(Some((index, error))),
                }
                if let Some(statuses) = &mut members.statuses {
                    statuses[position] = (members.encode)(outcome);
                }
                index += 1;
            }
        }
        self.counts += std::mem::take(&mut context.counts);
        Ok(())
    }
}

/// Returns the first error, or else the worst status.
pub fn solve<T: Coefficient, S: Send + Copy>(
    mut batch: Batch<T, S>,
    options: &Options,
    workers: &mut Vec<Worker>,
    context: &mut Context,
) -> Result<Status> {
    let (count, degree) = (batch.count(), batch.degree);
    let cost = TERMS_PER_SQUARED_DEGREE * (degree + 4).pow(2);
    let is_brief = options.for_small(degree).is_some() && count.saturating_mul(cost) < TERMS_FOR_EIGHT_LANES;
    let backend = if is_brief { context.backend.for_brief_work() } else { context.backend };
    let threads = threads::worth(context.threads.count, count.saturating_mul(cost));
    let room = workers.set_length(threads.max(workers.len()));
    if let Some(statuses) = &mut batch.statuses {
        // What stands for the members that are never reached.
        statuses.fill((batch.encode)(room.and(Err(Error::Cancelled))));
    }
    room?;
    for worker in workers.iter_mut() {
        (worker.counts, worker.worst, worker.first_error) = Default::default();
    }

    context.progress.begin_span(count as f64);
    let progress = &mut context.progress;
    let finished = if degree >= SLOW_DEGREE && (threads == 1 || count < threads) {
        // One at a time, each with all the threads.
        (0..).zip(std::iter::from_fn(|| batch.split_off(1))).try_for_each(|(index, member)| {
            let mut forward = |_, _| match progress.report(index as f64 / count as f64) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let progress = Progress::new(Some(&mut forward), degree);
            workers[0].solve(
                index,
                member,
                options,
                &mut Context { threads: Threads::new(threads), progress, ..Context::quiet(backend) },
            )
        })
    } else {
        let per_task = if options.for_small(degree).is_some() { threads::points_per_task(cost) } else { 1 };
        let tasks = (0..).step_by(per_task).zip(std::iter::from_fn(|| batch.split_off(per_task)));
        let work = |worker: &mut Worker, (index, task)| {
            worker.solve(index, task, options, &mut Context::quiet(backend))
        };
        let report = |handed_out: usize| progress.report((handed_out * per_task) as f64 / count as f64);
        threads::share(&context.threads, &mut workers[..threads], tasks, work, report)
    };

    workers.iter().for_each(|worker| context.counts += worker.counts);
    let finished = finished.and_then(|()| context.progress.finish());
    match workers.iter().filter_map(|worker| worker.first_error).min_by_key(|&(index, _)| index) {
        Some((_, error)) => Err(error),
        None => finished
            .map(|()| workers.iter().filter_map(|worker| worker.worst).max().unwrap_or(Status::Converged)),
    }
}
