//! The CMV-based fast QR of Bevilacqua, Del Corso and Gemignani: O(n²) time, O(n) memory.

mod companion;
mod goal;
mod lockstep;
mod matrix;
mod pipeline;
mod relay;
mod restore;
mod shifts;
mod step;
#[cfg(test)]
mod tests;

pub use lockstep::Lockstep;

use crate::error::Result;
use crate::runtime::Context;
use crate::simd::Backend;
use crate::simd::float_mode::FloatMode;
use goal::Goal;
use matrix::Matrix;
use num_complex::Complex64;
use relay::Relay;
use restore::Restorer;
use shifts::Watch;
use std::ops::Range;

/// The most shifts in one pass, over all lanes and threads.
const MAX_SHIFTS: usize = 16;
/// Each further shift lengthens a pass by two blocks, so short windows take fewer: one for this many
/// rows. From 2 to 4 the time is the same within 5%.
const ROWS_PER_SHIFT: usize = 3;
/// A window with this many rows is solved by formula.
const SMALLEST_WINDOW: usize = 2;
/// Up to this size four shifts a pass measure faster than eight.
const LARGEST_NARROW: usize = 128;
/// Passes between searches of the whole window for a split. An explicit shift is not lost at a
/// small coupling, so a late find costs only time.
const PASSES_PER_SEARCH: usize = 16;
/// The defect of the structure grows about tenfold in a thousand steps, and now and then in two hundred.
/// A restoration costs as much as ten steps.
const STEPS_PER_RESTORATION: u64 = 128;
/// A shorter window is finished before the defect has grown.
const SHORTEST_RESTORED: usize = 64;

#[derive(Default)]
pub struct Qr {
    matrix: Matrix,
    restorer: Restorer,
}

impl Qr {
    /// Estimates the roots of xⁿ + Σ `monic`ₖ xᵏ, which should lie about the unit circle.
    ///
    /// With `rough`, the estimates are only to start a refinement, and get half the digits.
    /// After a breakdown some estimates are poor or not finite: the caller must vet them.
    pub fn eigenvalues(
        &mut self,
        monic: &[Complex64],
        rough: bool,
        eigenvalues: &mut [Complex64],
        context: &mut Context,
    ) -> Result<()> {
        let goal = if rough { Goal::rough(monic) } else { Goal::bare(monic.len()) };
        self.reserve(monic.len())?;
        self.matrix.load(monic, goal.keeps_fifth)?;
        let backend = Self::backend_for(monic.len(), context.backend);
        // The generators decay geometrically, and subnormal arithmetic is slow on many CPUs.
        FloatMode::FLUSH_TO_ZERO.run(|| {
            Relay::with(backend, &self.matrix, context.threads, |relay| {
                fill(relay, monic, goal, context)?;
                iterate(relay, &mut self.restorer, goal, eigenvalues, context)
            })
        })
    }

    /// The backend within `widest` that suits a matrix of this `size`.
    #[inline]
    pub fn backend_for(size: usize, widest: Backend) -> Backend {
        if size > LARGEST_NARROW { widest } else { widest.for_brief_work() }
    }

    /// Makes room for matrices of this `size`.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size >= SHORTEST_RESTORED {
            self.restorer.reserve(size)?;
        }
        self.matrix.reserve(size)
    }
}

/// Rows at the top that `fill` searches for a split after each pass.
const TOP_ROWS_SEARCHED: usize = 4;

/// The share of the time that `fill` takes: a sixth at most.
fn fill_share(goal: Goal, size: usize) -> f64 {
    (goal.zero_shifts as f64 / size as f64).powi(2) / 1.5
}

/// Applies the initial zero shifts.
///
/// A step carries the fill one block further, so only the filled rows need sweeping.
fn fill(relay: &Relay, monic: &[Complex64], goal: Goal, context: &mut Context) -> Result<()> {
    let size = monic.len();
    let wanted = goal.zero_shifts;
    let (mut steps, mut start, mut end) = (0, 0, 0);
    while steps < wanted {
        let filled = 2 * (steps + 2);
        let count = relay.capacity(filled.min(size) - start).min(wanted - steps);
        if end < size {
            // Cutting the window short spoils one block a step, which the fill must not meet.
            end = size.min(filled + 6 * count + 2);
            relay.matrix.load_rows(monic, filled.min(end)..end, steps);
        }
        relay.pass(&(start..end), &[Complex64::ZERO; MAX_SHIFTS][..count], 0.0);
        steps += count;
        // Large eigenvalues converge at the top. Further steps would only add rounding errors.
        let top = start..(start + TOP_ROWS_SEARCHED).min(steps);
        start = top.rev().find(|&k| k > start && split_at(relay.matrix, k, end, goal)).unwrap_or(start);
        context.counts.qr_steps += count as u64;
        context.progress.report(fill_share(goal, size) * (steps as f64 / wanted as f64).powi(2))?;
    }
    Ok(())
}

/// Deflates the matrix from the bottom up.
fn iterate(
    relay: &Relay,
    restorer: &mut Restorer,
    goal: Goal,
    eigenvalues: &mut [Complex64],
    context: &mut Context,
) -> Result<()> {
    let (matrix, size) = (relay.matrix, eigenvalues.len());
    let (mut window, mut buffer) = (0..size, [Complex64::ZERO; MAX_SHIFTS]);
    let (mut passes, mut watch) = (0usize, Watch::default());
    let mut next_restoration = context.counts.qr_steps + STEPS_PER_RESTORATION;
    while window.end > 0 {
        let capacity = relay.capacity(window.len());
        let searched =
            if passes.is_multiple_of(PASSES_PER_SEARCH) { size } else { capacity + SMALLEST_WINDOW };
        let split =
            if watch.has_given_up() { window.end - 1 } else { last_split(matrix, &window, searched, goal) };
        if window.end - split <= SMALLEST_WINDOW {
            match &mut eigenvalues[split..window.end] {
                [single] => *single = matrix.entry(split, split),
                pair => shifts::trailing(relay.backend, matrix, window.end, 0, pair),
            }
            window.end = split;
            watch.deflated();
            if window.is_empty() {
                (window.start, passes) = (0, 0);
            }
            continue;
        }
        window.start = split;
        if context.counts.qr_steps >= next_restoration && window.len() >= SHORTEST_RESTORED {
            restorer.restore(matrix, &window);
            next_restoration = context.counts.qr_steps + STEPS_PER_RESTORATION;
        }

        let count = capacity.min(window.len() / ROWS_PER_SHIFT);
        let spare_rows = shifts::spare_rows(window.len());
        shifts::trailing(relay.backend, matrix, window.end, spare_rows, &mut buffer[..count]);
        watch.review(&mut buffer[..count], matrix.coupling(window.end - count, window.end).0);
        relay.pass(&window, &buffer[..count], goal.tolerance);
        passes += 1;
        context.counts.qr_steps += count as u64;
        let left = (window.end as f64 / size as f64).powi(2);
        context.progress.report(1.0 - (1.0 - fill_share(goal, size)) * left)?;
    }
    Ok(())
}

/// Splits `window` at the last negligible coupling among its `searched` bottom rows, and returns
/// the start of the lower part. An earlier split has an exact zero, and is found again.
fn last_split(matrix: &Matrix, window: &Range<usize>, searched: usize, goal: Goal) -> usize {
    let mut candidates = (window.start + 1..window.end).rev().take(searched);
    candidates.find(|&k| split_at(matrix, k, window.end, goal)).unwrap_or(window.start)
}

/// Drops the coupling before row k if it is negligible.
#[inline(always)]
fn split_at(matrix: &Matrix, k: usize, end: usize, goal: Goal) -> bool {
    let negligible = goal.drops(matrix.coupling(k, end));
    if negligible {
        matrix.decouple(k, end);
    }
    negligible
}
