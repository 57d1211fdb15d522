//! What every stage needs from its surroundings: memory, threads and a line to the caller.

pub mod memory;
mod progress;
pub mod threads;

pub use progress::{Callback, Progress};

use crate::simd::Backend;

/// The resources and counters of one solve.
pub struct Context<'a> {
    pub backend: Backend,
    /// At least 1, at most the number of cores.
    pub threads: usize,
    pub progress: Progress<'a>,
    pub counts: Counts,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub qr_steps: u64,
    pub evaluations: u64,
    pub restarted: u64,
}

impl Context<'_> {
    /// One thread, and nobody to report to.
    pub fn quiet(backend: Backend) -> Self {
        Self { backend, threads: 1, progress: Progress::new(None, 0), counts: Counts::default() }
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.qr_steps += other.qr_steps;
        self.evaluations += other.evaluations;
        self.restarted += other.restarted;
    }
}
