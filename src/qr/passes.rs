//! The pipeline continued across threads: each runs a pass that trails the one before it.
//! These threads are the *runners*. The last is the calling thread, and the others are its *helpers*.

use super::matrix::Matrix;
use super::pipeline::{Handover, pass};
use super::shifts::MAX_SHIFTS;
use crate::runtime::{Threads, threads};
use crate::simd::Backend;
use num_complex::Complex64;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most runners on one matrix. More would mean more shifts a pass than are worth computing.
const MAX_RUNNERS: usize = 4;
/// Rows of the window for each runner, below which handing over costs more than it gains.
const ROWS_PER_RUNNER: usize = 160;
/// Blocks between announcements, which keeps the counter's cache line from bouncing.
const BLOCKS_PER_HANDOVER: usize = 16;

/// Blocks that a runner stays behind, so that its prefetches take no lines from the one ahead.
const LEAD: usize = 16;

/// A counter with a cache line, and that line's prefetched neighbour, to itself.
#[derive(Default)]
#[repr(align(128))]
struct Counter(AtomicUsize);

/// The next pass. Each runner takes its share of `shifts`.
#[derive(Clone, Default)]
struct NextPass {
    window: Range<usize>,
    tolerance: f64,
    shifts: [Complex64; MAX_SHIFTS],
}

#[derive(Default)]
struct Shared {
    next_pass: Mutex<NextPass>,
    /// How many passes each helper has been given.
    started: [Counter; MAX_RUNNERS],
    /// How many blocks of the current pass each helper has written.
    written: [Counter; MAX_RUNNERS],
    /// Set when any runner leaves, for whatever reason, so that nobody waits for it.
    ended: AtomicBool,
}

impl Shared {
    fn end_on_drop(&self) -> impl Drop {
        threads::OnDrop(|| self.ended.store(true, Ordering::Release))
    }

    fn next_pass(&self) -> MutexGuard<'_, NextPass> {
        self.next_pass.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until `counter` reaches `target` and returns it, or `None` if a runner has left.
    fn wait(&self, counter: &Counter, target: usize) -> Option<usize> {
        let value = || counter.0.load(Ordering::Acquire);
        threads::spin_until(|| value() >= target || self.ended.load(Ordering::Acquire));
        Some(value()).filter(|&value| value >= target)
    }

    fn help(&self, runner: usize, backend: Backend, matrix: &Matrix) {
        let _end = self.end_on_drop();
        let (mut passes, width) = (1, backend.width());
        while self.wait(&self.started[runner], passes).is_some() {
            let NextPass { window, tolerance, shifts } = self.next_pass().clone();
            let mut handover = Runner::new(Some(self), runner, Some(&self.written[runner]));
            pass(backend, matrix, &window, &shifts[runner * width..][..width], tolerance, &mut handover);
            passes += 1;
        }
    }

    /// Gives a pass to the first `helpers`.
    fn start(&self, helpers: usize, window: &Range<usize>, shifts: &[Complex64], tolerance: f64) {
        let mut next_pass = self.next_pass();
        (next_pass.window, next_pass.tolerance) = (window.clone(), tolerance);
        next_pass.shifts[..shifts.len()].copy_from_slice(shifts);
        drop(next_pass);
        // In order: a helper must find the counter ahead of it already reset.
        for runner in 0..helpers {
            self.written[runner].0.store(0, Ordering::Relaxed);
            self.started[runner].0.fetch_add(1, Ordering::Release);
        }
    }
}

/// One runner's place in a pass: the counter that it waits for, and the one that it sets.
struct Runner<'a> {
    ahead: Option<(&'a Shared, &'a Counter)>,
    readable: usize,
    written: Option<&'a Counter>,
}

impl<'a> Runner<'a> {
    fn new(shared: Option<&'a Shared>, runner: usize, written: Option<&'a Counter>) -> Self {
        let ahead = shared.zip(runner.checked_sub(1));
        Self {
            ahead: ahead.map(|(shared, runner)| (shared, &shared.written[runner])),
            readable: if ahead.is_some() { 0 } else { usize::MAX },
            written,
        }
    }

    #[cold]
    fn catch_up(&mut self, count: usize, total: usize) {
        let released = self.ahead.and_then(|(shared, ahead)| shared.wait(ahead, (count + LEAD).min(total)));

        self.readable =
            released.filter(|&released| released < total).map_or(usize::MAX, |released| released - LEAD);
    }
}

impl Handover for Runner<'_> {
    #[inline(always)]
    fn is_shared(&self) -> bool {
        self.ahead.is_some() || self.written.is_some()
    }

    #[inline(always)]
    fn await_blocks(&mut self, count: usize, total: usize) {
        if count > self.readable {
            self.catch_up(count, total);
        }
    }

    #[inline(always)]
    fn release_blocks(&mut self, count: usize, total: usize) {
        if let Some(written) = self.written
            && (count.is_multiple_of(BLOCKS_PER_HANDOVER) || count == total)
        {
            written.0.store(count, Ordering::Release);
        }
    }
}

/// Runs passes over one matrix. The calling thread applies the last shifts of each.
pub struct Passes<'a> {
    pub backend: Backend,
    pub matrix: &'a Matrix,
    shared: Option<&'a Shared>,
    runners: usize,
}

impl Passes<'_> {
    /// Calls `body` with as many runners as the matrix is worth.
    pub fn with<R>(
        backend: Backend,
        matrix: &Matrix,
        threads: &Threads,
        body: impl FnOnce(&Passes) -> R,
    ) -> R {
        let wanted = (threads.count.min(matrix.size() / ROWS_PER_RUNNER))
            .min(MAX_RUNNERS)
            .min(MAX_SHIFTS / backend.width());
        if wanted < 2 {
            return body(&Passes { backend, matrix, shared: None, runners: 1 });
        }
        let shared = &Shared::default();
        let help = |runner: usize| shared.help(runner, backend, matrix);
        threads.alongside(0..wanted - 1, help, |is_helped| {
            let _end = shared.end_on_drop();
            body(&Passes {
                backend,
                matrix,
                shared: Some(shared),
                runners: if is_helped { wanted } else { 1 },
            })
        })
    }

    /// The most shifts worth giving to a pass over `rows` rows.
    pub fn capacity(&self, rows: usize) -> usize {
        (rows / ROWS_PER_RUNNER).clamp(1, self.runners) * self.backend.width()
    }

    /// Applies one QR step per shift to `window`, at most `capacity` of them.
    pub fn run(&self, window: &Range<usize>, shifts: &[Complex64], tolerance: f64) {
        let helpers = (shifts.len() - 1) / self.backend.width();
        let (theirs, own) = shifts.split_at(helpers * self.backend.width());
        if let Some(shared) = self.shared.filter(|_| helpers > 0) {
            shared.start(helpers, window, theirs, tolerance);
        }
        pass(self.backend, self.matrix, window, own, tolerance, &mut Runner::new(self.shared, helpers, None));
    }
}
