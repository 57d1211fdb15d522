//! The loop around the paper's `Fast_QR`: zero shifts, then shifts from the trailing block, and deflation.

use super::matrix::Matrix;
use super::passes::Passes;
use super::restore::Restorer;
use super::shifts::{self, MAX_SHIFTS, Stalls};
use super::strategy::Strategy;
use crate::error::Result;
use crate::runtime::{Context, Counts, Progress};
use crate::simd::Backend;
use crate::simd::float_mode::FloatMode;
use num_complex::Complex64;
use std::ops::Range;

/// Each further shift lengthens a pass by two blocks, so short windows take fewer: one for this many
/// rows. From 2 to 4 the time is the same within 5%.
const ROWS_PER_SHIFT: usize = 3;
/// A window with this many rows is solved by formula.
const SMALLEST_WINDOW: usize = 2;
/// Up to this size four shifts a pass measure as fast as eight, or faster: they take a tenth fewer steps.
const LARGEST_ON_FOUR_LANES: usize = 128;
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
        let strategy = if rough { Strategy::rough(monic) } else { Strategy::bare(monic.len()) };
        self.reserve(monic.len())?;
        self.matrix.load(monic, strategy.keeps_fifth)?;
        let backend = backend_for(monic.len(), context.backend);
        // The generators decay geometrically, and subnormal arithmetic is slow on many CPUs.
        let Context { threads, progress, counts, .. } = context;
        FloatMode::FLUSH_TO_ZERO.run(|| {
            Passes::with(backend, &self.matrix, threads, |passes| {
                fill(passes, monic, strategy, (progress, counts))?;
                iterate(passes, &mut self.restorer, strategy, eigenvalues, (progress, counts))
            })
        })
    }

    /// Makes room for matrices of this `size`.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size >= SHORTEST_RESTORED {
            self.restorer.reserve(size)?;
        }
        self.matrix.reserve(size)
    }
}

/// The backend within `widest` that suits a matrix of this `size`.
#[inline]
pub fn backend_for(size: usize, widest: Backend) -> Backend {
    if size > LARGEST_ON_FOUR_LANES { widest } else { widest.for_brief_work() }
}

/// Rows at the top that `fill` searches for a split after each pass: two blocks. Lower splits wait for `iterate`.
const TOP_ROWS_SEARCHED: usize = 4;

/// The share of the time that `fill` takes: a sixth at most.
fn fill_share(strategy: Strategy, size: usize) -> f64 {
    (strategy.zero_shifts as f64 / size as f64).powi(2) / 1.5
}

/// Applies the initial zero shifts, which fill in the band and the rank-two part (section 4).
///
/// A step carries the fill one block further, so only the filled rows need sweeping.
pub fn fill(
    passes: &Passes,
    monic: &[Complex64],
    strategy: Strategy,
    (progress, counts): (&mut Progress, &mut Counts),
) -> Result<()> {
    let size = monic.len();
    let wanted = strategy.zero_shifts;
    let (mut steps, mut start, mut end) = (0, 0, 0);
    while steps < wanted {
        let filled = 2 * (steps + 2);
        let count = passes.capacity(filled.min(size) - start).min(wanted - steps);
        if end < size {
            // Cutting the window short spoils one block a step, which the fill must not meet.
            end = size.min(filled + 6 * count + 2);
            passes.matrix.load_rows(monic, filled.min(end)..end, steps);
        }
        passes.run(&(start..end), &[Complex64::ZERO; MAX_SHIFTS][..count], 0.0);
        steps += count;
        // Large eigenvalues converge at the top. Further steps would only add rounding errors.
        let top = start..(start + TOP_ROWS_SEARCHED).min(steps);
        start = top.rev().find(|&k| k > start && split_at(passes.matrix, k, end, strategy)).unwrap_or(start);
        counts.qr_steps += count as u64;
        progress.report(fill_share(strategy, size) * (steps as f64 / wanted as f64).powi(2))?;
    }
    Ok(())
}

/// Deflates the matrix from the bottom up. `window` is the paper's rows pst + 1 to n - qst.
fn iterate(
    passes: &Passes,
    restorer: &mut Restorer,
    strategy: Strategy,
    eigenvalues: &mut [Complex64],
    (progress, counts): (&mut Progress, &mut Counts),
) -> Result<()> {
    let (matrix, size) = (passes.matrix, eigenvalues.len());
    let (mut window, mut buffer) = (0..size, [Complex64::ZERO; MAX_SHIFTS]);
    let (mut passes_done, mut stalls) = (0usize, Stalls::default());
    let mut next_restoration = counts.qr_steps + STEPS_PER_RESTORATION;
    while window.end > 0 {
        let capacity = passes.capacity(window.len());
        let searched =
            if passes_done.is_multiple_of(PASSES_PER_SEARCH) { size } else { capacity + SMALLEST_WINDOW };
        let split = if stalls.has_given_up() {
            window.end - 1
        } else {
            last_split(matrix, &window, searched, strategy)
        };
        if window.end - split <= SMALLEST_WINDOW {
            match &mut eigenvalues[split..window.end] {
                [single] => *single = matrix.entry(split, split),
                pair => shifts::trailing(passes.backend, matrix, window.end, 0, pair),
            }
            window.end = split;
            stalls.deflated();
            if window.is_empty() {
                (window.start, passes_done) = (0, 0);
            }
            continue;
        }
        window.start = split;
        if counts.qr_steps >= next_restoration && window.len() >= SHORTEST_RESTORED {
            restorer.restore(matrix, &window);
            next_restoration = counts.qr_steps + STEPS_PER_RESTORATION;
        }

        let count = capacity.min(window.len() / ROWS_PER_SHIFT);
        let spare_rows = shifts::spare_rows(window.len());
        shifts::trailing(passes.backend, matrix, window.end, spare_rows, &mut buffer[..count]);
        stalls.review(&mut buffer[..count], matrix.coupling(window.end - count, window.end).0);
        passes.run(&window, &buffer[..count], strategy.tolerance);
        passes_done += 1;
        counts.qr_steps += count as u64;
        let left = (window.end as f64 / size as f64).powi(2);
        progress.report(1.0 - (1.0 - fill_share(strategy, size)) * left)?;
    }
    Ok(())
}

/// Splits `window` at the last negligible coupling among its `searched` bottom rows, and returns
/// the start of the lower part. An earlier split has an exact zero, and is found again.
fn last_split(matrix: &Matrix, window: &Range<usize>, searched: usize, strategy: Strategy) -> usize {
    let mut candidates = (window.start + 1..window.end).rev().take(searched);
    candidates.find(|&k| split_at(matrix, k, window.end, strategy)).unwrap_or(window.start)
}

/// Drops the coupling before row k if it is negligible.
#[inline(always)]
pub fn split_at(matrix: &Matrix, k: usize, end: usize, strategy: Strategy) -> bool {
    let negligible = strategy.drops(matrix.coupling(k, end));
    if negligible {
        matrix.decouple(k, end);
    }
    negligible
}
