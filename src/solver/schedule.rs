//! Shares the members of a batch among threads, and sums up their outcomes.

use super::{Options, Status};
use crate::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, Counts, Progress, threads};
use std::ops::ControlFlow;

/// A member of degree n costs about this many times (n + 4)² terms of a polynomial.
const TERMS_PER_SQUARED_DEGREE: usize = 8;
/// Some CPUs lose 20 µs when they start on eight lanes, which a batch wins back in about 150.
const TERMS_FOR_EIGHT_LANES: usize = 1 << 19;
/// From this degree a member takes long enough for the caller to want to cancel within it.
const SLOW_DEGREE: usize = 512;

/// The caller's array for the outcome of each member, if there is one. `encode` makes an entry.
pub struct Statuses<'a, S> {
    pub entries: Option<&'a mut [S]>,
    pub encode: fn(Result<Status>) -> S,
}

impl<S: Copy> Statuses<'_, S> {
    pub fn split_off(&mut self, count: usize) -> Self {
        Self { entries: self.entries.as_mut().and_then(|entries| entries.split_off_mut(..count)), ..*self }
    }

    pub fn fill(&mut self, outcome: Result<Status>) {
        self.entries.iter_mut().for_each(|entries| entries.fill((self.encode)(outcome)));
    }

    #[inline]
    pub fn set(&mut self, position: usize, outcome: Result<Status>) {
        self.entries.iter_mut().for_each(|entries| entries[position] = (self.encode)(outcome));
    }
}

/// Polynomials of one degree with the arrays for their results.
pub trait Members: Sized + Send {
    /// One thread's workspace.
    type Scratch: Default + Send;

    fn degree(&self) -> usize;
    fn count(&self) -> usize;
    /// Splits off the first `count`, of which there are that many.
    fn split_off(&mut self, count: usize) -> Option<Self>;
    /// Sets the status of every member.
    fn set_statuses(&mut self, outcome: Result<Status>);
    /// Solves them all, and notes each outcome in `tally`.
    fn solve(
        self,
        scratch: &mut Self::Scratch,
        tally: &mut Tally,
        options: &Options,
        context: &mut Context,
    ) -> Result<()>;

    /// Splits off the first `count`, or as many as are left.
    fn take(&mut self, count: usize) -> Option<Self> {
        let count = count.min(self.count());
        if count == 0 { None } else { self.split_off(count) }
    }
}

/// One thread's outcomes in the current batch.
#[derive(Default)]
pub struct Tally {
    /// The index in the whole batch of the first member of the current task.
    start: usize,
    counts: Counts,
    worst: Option<Status>,
    /// With the index of its member.
    first_error: Option<(usize, Error)>,
}

impl Tally {
    /// Notes the `outcome` of the member at this `position` in the task. Only cancelling stops the others.
    #[inline]
    pub fn note(&mut self, position: usize, outcome: Result<Status>) -> Result<()> {
        let index = self.start + position;
        match outcome {
            Ok(status) => self.worst = self.worst.max(Some(status)),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => {
                self.first_error = self.first_error.filter(|first| first.0 < index).or(Some((index, error)))
            }
        }
        Ok(())
    }
}

#[derive(Default)]
#[repr(align(128))]
pub struct Worker<Scratch> {
    scratch: Scratch,
    tally: Tally,
}

impl<Scratch> Worker<Scratch> {
    /// Solves `members`, whose first has this `index` in the whole.
    fn solve(
        &mut self,
        index: usize,
        members: impl Members<Scratch = Scratch>,
        options: &Options,
        context: &mut Context,
    ) -> Result<()> {
        self.tally.start = index;
        members.solve(&mut self.scratch, &mut self.tally, options, context)?;
        self.tally.counts += context.counts;
        Ok(())
    }
}

/// Returns the first error, or else the worst status.
pub fn run<M: Members>(
    mut batch: M,
    options: &Options,
    workers: &mut Vec<Worker<M::Scratch>>,
    context: &mut Context,
) -> Result<Status> {
    let (count, degree) = (batch.count(), batch.degree());
    let cost = TERMS_PER_SQUARED_DEGREE * (degree + 4).pow(2);
    let is_brief = options.for_small(degree).is_some() && count.saturating_mul(cost) < TERMS_FOR_EIGHT_LANES;
    let backend = if is_brief { context.backend.for_brief_work() } else { context.backend };
    let threads = context.threads.worth(count.saturating_mul(cost));
    let room = workers.set_length(threads.max(workers.len()));
    // What stands for the members that are never reached.
    batch.set_statuses(room.and(Err(Error::Cancelled)));
    room?;
    workers.iter_mut().for_each(|worker| worker.tally = Tally::default());

    context.progress.begin_span(count as f64);
    let progress = &mut context.progress;
    let finished = if degree >= SLOW_DEGREE && (threads == 1 || count < threads) {
        // One at a time, each with all the threads.
        (0..).zip(std::iter::from_fn(|| batch.take(1))).try_for_each(|(index, member)| {
            let mut forward = |_, _| match progress.report(index as f64 / count as f64) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let progress = Progress::new(Some(&mut forward), degree);
            workers[0].solve(index, member, options, &mut Context::new(backend, threads, progress))
        })
    } else {
        let per_task = if options.for_small(degree).is_some() { threads::points_per_task(cost) } else { 1 };
        let tasks = (0..).step_by(per_task).zip(std::iter::from_fn(|| batch.take(per_task)));
        let work = |worker: &mut Worker<_>, (index, task)| {
            worker.solve(index, task, options, &mut Context::quiet(backend))
        };
        let report = |handed_out: usize| progress.report((handed_out * per_task) as f64 / count as f64);
        threads::share(&context.threads, &mut workers[..threads], tasks, work, report)
    };

    workers.iter().for_each(|worker| context.counts += worker.tally.counts);
    let finished = finished.and_then(|()| context.progress.finish());
    match workers.iter().filter_map(|worker| worker.tally.first_error).min_by_key(|&(index, _)| index) {
        Some((_, error)) => Err(error),
        None => finished.map(|()| {
            workers.iter().filter_map(|worker| worker.tally.worst).max().unwrap_or(Status::Converged)
        }),
    }
}
