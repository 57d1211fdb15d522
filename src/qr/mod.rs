//! The CMV-based fast QR of Bevilacqua, Del Corso and Gemignani: O(n²) time, O(n) memory.

mod companion;
mod matrix;
mod pipeline;
mod relay;
mod shifts;
mod step;
#[cfg(test)]
mod tests;

use crate::error::Result;
use crate::runtime::Context;
use crate::simd::float_mode::FloatMode;
use companion::Companion;
use matrix::Matrix;
use num_complex::Complex64;
use relay::Relay;
use std::ops::Range;

/// The most shifts in one pass, over all lanes and threads.
const MAX_SHIFTS: usize = 16;
/// A coupling below this fraction of the diagonal beside it is rounding noise.
const DEFLATION_TOLERANCE: f64 = f64::EPSILON;
/// Passes without a deflation between exceptional shifts; LAPACK uses the same number.
const PASSES_BEFORE_EXCEPTIONAL: usize = 10;
/// Passes without a deflation after which the last row is split off by force.
const PASSES_BEFORE_GIVING_UP: usize = 50;
/// Shifts below this fraction of the coupling above them come from a nearly nilpotent block,
/// as on zⁿ - 1, and would make no progress.
const STALLED_SHIFT: f64 = 0.1;
/// Passes between searches of the whole window for a split. An explicit shift is not lost at a
/// small coupling, so a late find costs only time.
const PASSES_PER_SEARCH: usize = 16;

#[derive(Default)]
pub struct Qr {
    matrix: Matrix,
}

impl Qr {
    /// Estimates the roots of xⁿ + Σ `monic`ₖ xᵏ, whose constant term has modulus near 1.
    ///
    /// After a breakdown some estimates are poor or not finite: the caller must vet them.
    pub fn eigenvalues(
        &mut self,
        monic: &[Complex64],
        eigenvalues: &mut [Complex64],
        context: &mut Context,
    ) -> Result<()> {
        let companion = Companion::new(monic);
        self.matrix.load(&companion)?;
        // The generators decay geometrically, and subnormal arithmetic is slow on many CPUs.
        FloatMode::FLUSH_TO_ZERO.run(|| {
            Relay::with(context.backend, &self.matrix, monic.len(), context.threads, |relay| {
                fill(relay, &companion, context)?;
                iterate(relay, eigenvalues, context)
            })
        })
    }
}

/// The share of the time that `fill` takes.
const FILL_SHARE: f64 = 0.14;

/// Applies n/2 zero shifts, which spread the coefficients from the first row over the band.
/// Other shifts at this stage would cost most of the digits.
///
/// A step carries the fill one block further, so only the filled rows need sweeping.
fn fill(relay: &Relay, companion: &Companion, context: &mut Context) -> Result<()> {
    let size = companion.size();
    let wanted = if size > 2 { size / 2 } else { 0 };
    let (mut steps, mut end) = (0, 0);
    while steps < wanted {
        let filled = 2 * (steps + 2);
        let count = relay.capacity(filled.min(size)).min(wanted - steps);
        if end < size {
            // Cutting the window short spoils one block a step, which the fill must not meet.
            end = size.min(filled + 6 * count + 2);
            relay.matrix.load_rows(companion, filled.min(end)..end, steps);
        }
        relay.pass(&(0..end), &[Complex64::ZERO; MAX_SHIFTS][..count]);
        steps += count;
        context.counts.qr_steps += count as u64;
        context.progress.report(FILL_SHARE * (steps as f64 / wanted as f64).powi(2))?;
    }
    Ok(())
}

/// Deflates the matrix from the bottom up.
fn iterate(relay: &Relay, eigenvalues: &mut [Complex64], context: &mut Context) -> Result<()> {
    let (matrix, size) = (relay.matrix, eigenvalues.len());
    let mut window = 0..size;
    let (mut passes, mut idle_passes, mut exceptional_shifts) = (0usize, 0, 0);
    let mut was_exceptional = false;
    let mut buffer = [Complex64::ZERO; MAX_SHIFTS];
    while window.end > 0 {
        let count = shift_count(relay, window.len());
        let searched = if passes.is_multiple_of(PASSES_PER_SEARCH) { size } else { 2 * count + 2 };
        window.start = last_split(matrix, &window, searched);
        if idle_passes == PASSES_BEFORE_GIVING_UP {
            window.start = window.end - 1;
        }
        if window.len() <= 2 {
            match &mut eigenvalues[window.clone()] {
                [single] => *single = matrix.entry(window.start, window.start),
                pair => shifts::trailing(relay.backend, matrix, window.end, pair),
            }
            window = 0..window.start;
            idle_passes = 0;
            continue;
        }

        let shifts = &mut buffer[..shift_count(relay, window.len())];
        shifts::trailing(relay.backend, matrix, window.end, shifts);
        idle_passes += 1;
        was_exceptional = idle_passes % PASSES_BEFORE_EXCEPTIONAL == 0
            || !was_exceptional && stalled(matrix, window.end, shifts);
        if was_exceptional {
            for shift in shifts.iter_mut() {
                exceptional_shifts += 1;
                *shift = shifts::exceptional(exceptional_shifts);
            }
        }
        relay.pass(&window, shifts);
        passes += 1;
        context.counts.qr_steps += shifts.len() as u64;
        let left = (window.end as f64 / size as f64).powi(2);
        context.progress.report(1.0 - (1.0 - FILL_SHARE) * left)?;
    }
    Ok(())
}

/// Each further shift lengthens a pass by a few blocks, so short windows take fewer.
fn shift_count(relay: &Relay, rows: usize) -> usize {
    relay.capacity(rows).min((rows as f64 / crate::tune(2, 3.0)) as usize).max(1)
}

/// Splits `window` at the last negligible coupling among its `searched` bottom rows, and returns
/// the start of the lower part. An earlier split has an exact zero, and is found again.
fn last_split(matrix: &Matrix, window: &Range<usize>, searched: usize) -> usize {
    let mut candidates = (window.start + 1..window.end).rev().take(searched);
    let split = candidates.find(|&k| {
        let (coupling, diagonal) = matrix.coupling(k, window.end);
        coupling <= crate::tune(3, DEFLATION_TOLERANCE) * diagonal || !coupling.is_finite()
    });
    split.inspect(|&k| matrix.decouple(k, window.end)).unwrap_or(window.start)
}

fn stalled(matrix: &Matrix, end: usize, shifts: &[Complex64]) -> bool {
    let coupling = matrix.coupling(end - shifts.len(), end).0;
    shifts.iter().all(|shift| shift.l1_norm() < crate::tune(4, STALLED_SHIFT) * coupling.min(1.0))
}
