//! What every stage needs from its surroundings: memory, threads and a line to the caller.

pub mod memory;
mod progress;
pub mod threads;

pub use progress::{Callback, Progress};
pub use threads::Threads;

use crate::simd::Backend;

/// The resources and counters of one solve.
pub struct Context<'a> {
    pub backend: Backend,
    pub threads: Threads,
    pub progress: Progress<'a>,
    pub counts: Counts,
    /// The coefficient that was refused.
    pub bad_index: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub qr_steps: u64,
    pub evaluations: u64,
    pub restarted: u64,
    /// The highest precision: a maximum, where the others are sums.
    pub bits: u64,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub fn new(backend: Backend, threads: usize, progress: Progress<'a>) -> Self {
        Self { backend, threads: Threads::new(threads), progress, counts: Counts::default(), bad_index: None }
    }

    /// One thread, and nobody to report to.
    pub fn quiet(backend: Backend) -> Self {
        Self::new(backend, 1, Progress::new(None, 0))
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.qr_steps += other.qr_steps;
        self.evaluations += other.evaluations;
        self.restarted += other.restarted;
        self.bits = self.bits.max(other.bits);
    }
}
