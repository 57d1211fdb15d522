//! The CMV-based fast QR of Bevilacqua, Del Corso and Gemignani: O(n²) time, O(n) memory.

mod companion;
mod goal;
mod lockstep;
mod matrix;
mod pipeline;
mod relay;
mod restore;
mod sharpen;
mod shifts;
mod step;
#[cfg(test)]
mod tests;

pub use lockstep::Lockstep;

use crate::error::Result;
use crate::runtime::Context;
use crate::simd::Backend;
use crate::simd::float_mode::FloatMode;
use companion::Companion;
use goal::Goal;
use matrix::Matrix;
use num_complex::Complex64;
use relay::{Relay, Spectrum};
use restore::Restorer;
use shifts::{Wanted, Watch};
use std::ops::Range;
use std::sync::{PoisonError, RwLock};

/// The most shifts in one pass, over all lanes and threads.
const MAX_SHIFTS: usize = 16;
/// Each further shift lengthens a pass by two blocks, so short windows take fewer: one for this many
/// rows, as they come and when they are sharp.
const ROWS_PER_SHIFT: [usize; 2] = [3, 2];
/// Up to this size four shifts a pass measure faster than eight.
const LARGEST_NARROW: usize = 60;
/// Passes between searches of the whole window for a split. An explicit shift is not lost at a
/// small coupling, so a late find costs only time.
const PASSES_PER_SEARCH: usize = 16;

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
        let companion = Companion::new(monic);
        self.reserve(monic.len())?;
        self.matrix.load(&companion, goal.keeps_fifth)?;
        let backend = Self::backend_for(monic.len(), context.backend);
        let spectrum = &Spectrum { monic, eigenvalues: RwLock::new(eigenvalues) };
        // The generators decay geometrically, and subnormal arithmetic is slow on many CPUs.
        FloatMode::FLUSH_TO_ZERO.run(|| {
            Relay::with(backend, &self.matrix, spectrum, context.threads, |relay| {
                fill(relay, &companion, goal, context)?;
                iterate(relay, &mut self.restorer, goal, context)
            })
        })
    }

    /// The backend within `widest` that suits a matrix of this `size`.
    #[inline]
    pub fn backend_for(size: usize, widest: Backend) -> Backend {
        if size > LARGEST_NARROW { widest } else { widest.narrowed(4) }
    }

    /// Makes room for matrices of this `size`.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size >= Goal::SHORTEST_RESTORED {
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
fn fill(relay: &Relay, companion: &Companion, goal: Goal, context: &mut Context) -> Result<()> {
    let size = companion.size();
    let wanted = goal.zero_shifts;
    let (mut steps, mut start, mut end) = (0, 0, 0);
    while steps < wanted {
        let filled = 2 * (steps + 2);
        let count = relay.capacity(filled.min(size) - start).min(wanted - steps);
        if end < size {
            // Cutting the window short spoils one block a step, which the fill must not meet.
            end = size.min(filled + 6 * count + 2);
            relay.matrix.load_rows(companion, filled.min(end)..end, steps);
        }
        relay.pass(&(start..end), &mut [Complex64::ZERO; MAX_SHIFTS][..count], false);
        steps += count;
        // Large eigenvalues converge at the top. Further steps would only add rounding errors.
        let top = start..(start + TOP_ROWS_SEARCHED).min(steps);
        start = top.rev().find(|&k| k > start && split_at(relay.matrix, k, end, goal)).unwrap_or(start);
        context.counts.qr_steps += count as u64;
        context.progress.report(fill_share(goal, size) * (steps as f64 / wanted as f64).powi(2))?;
    }
    // After a short start, the rows below it.
    if steps > 0 && end < size {
        relay.matrix.load_rows(companion, end.min(2 * (steps + 2))..size, steps);
    }
    Ok(())
}

/// Deflates the matrix from the bottom up.
fn iterate(relay: &Relay, restorer: &mut Restorer, goal: Goal, context: &mut Context) -> Result<()> {
    let (matrix, size) = (relay.matrix, relay.spectrum.monic.len());
    let shift_count =
        |rows: usize| relay.capacity(rows).min(rows / ROWS_PER_SHIFT[usize::from(goal.sharpens)]).max(1);
    let mut window = 0..size;
    let (mut passes, mut watch) = (0usize, Watch::default());
    // Sharp shifts split off together, as one block that has them for its eigenvalues.
    let (mut buffer, mut sharp_shifts) = ([Complex64::ZERO; MAX_SHIFTS], 0);
    let mut next_restoration = context.counts.qr_steps + goal.steps_per_restoration;
    while window.end > 0 {
        let whole = passes.is_multiple_of(PASSES_PER_SEARCH);
        let searched =
            if whole { size } else { shift_count(window.len()).max(sharp_shifts) + goal.smallest_window };
        let split =
            if watch.has_given_up() { window.end - 1 } else { last_split(matrix, &window, searched, goal) };
        if window.end - split <= goal.smallest_window.max(sharp_shifts) {
            let mut eigenvalues = relay.spectrum.eigenvalues.write().unwrap_or_else(PoisonError::into_inner);
            match &mut eigenvalues[split..window.end] {
                [single] => *single = matrix.entry(split, split),
                few => shifts::trailing(
                    relay.backend,
                    matrix,
                    window.end,
                    Wanted::All(&buffer[..sharp_shifts]),
                    few,
                ),
            }
            sharp_shifts = sharp_shifts.saturating_sub(window.end - split);
            window.end = split;
            watch.deflated();
            if window.is_empty() {
                (window.start, passes) = (0, 0);
            }
            continue;
        }
        window.start = split;
        if context.counts.qr_steps >= next_restoration && window.len() >= Goal::SHORTEST_RESTORED {
            restorer.restore(matrix, &window);
            next_restoration = context.counts.qr_steps + goal.steps_per_restoration;
        }

        let (shifts, sharpen) = (&mut buffer[..shift_count(window.len())], goal.sharpens && watch.is_fresh());
        let wanted = if sharpen { Wanted::Roughly } else { Wanted::Best { rows: window.len() } };
        shifts::trailing(relay.backend, matrix, window.end, wanted, shifts);
        watch.review(shifts, matrix.coupling(window.end - shifts.len(), window.end).0);
        if sharpen && shifts.len() > relay.backend.width() {
            // Only the shifts of one runner repel each other, so neighbours go together.
            shifts.sort_unstable_by(|a, b| a.arg().total_cmp(&b.arg()));
        }
        relay.pass(&window, shifts, sharpen);
        (passes, sharp_shifts) = (passes + 1, if sharpen { shifts.len() } else { 0 });
        context.counts.qr_steps += shifts.len() as u64;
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
