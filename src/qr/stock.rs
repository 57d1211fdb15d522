//! Sharp shifts that wait for a pass. Floats make twice as many at a time as a pass takes, and a real
//! polynomial gives each one's conjugate for nothing.

use super::relay::Relay;
use super::sharpen::FLOAT_NOISE;
use super::{MAX_SHIFTS, shifts};
use crate::scaling::GOLDEN_ROTATION;
use crate::simd::Cx;
use num_complex::Complex64;
use std::ops::Range;

/// What is left of a pass, and the most that one search adds.
pub const CAPACITY: usize = MAX_SHIFTS + 4 * MAX_SHIFTS;
/// A search costs by the degree and a step by the window, so there is none for a window this many
/// times shorter than the matrix. In a small matrix it is too cheap to matter.
const SIZE_PER_ROW: usize = 6;
const ALWAYS_SEARCHED: usize = 128;
/// Eigenvalues of the trailing block lead to the roots that deflate best, but only those near the
/// unit circle: with |z|² within this of 1, over the rows. Most lie far inside it. They crowd into a
/// few directions, where they would leave wide gaps among the roots, so spread points stand in.
const NEAR_CIRCLE: f64 = 20.0;
/// A larger block is worth its cost only beside a longer pass.
const ROWS_FOR_FOUR: usize = 64;
const ROWS_FOR_EIGHT: usize = 256;
const ROWS_FOR_SPARES: usize = 1500;
/// If sharp shifts fail to deflate, the matrix may have drifted from the polynomial. Its own shifts then
/// take a row, and after each further failure this many times as many, up to a limit.
const PAUSE_GROWTH: usize = 4;
const LONGEST_PAUSE: usize = 256;
/// Shifts this close are one root.
const SAME_ROOT: f64 = 3.0 * FLOAT_NOISE;

pub struct Stock {
    shifts: [Complex64; CAPACITY],
    count: usize,
    is_real: bool,
    /// The last spread point.
    direction: Complex64,
    /// No shift is given until the window ends here, as it should have after a pass that `was_served`.
    due_end: usize,
    was_served: bool,
    /// The rows to sit out after the next failure.
    pause: usize,
}

impl Stock {
    pub fn new(monic: &[Complex64]) -> Self {
        let is_real = monic.iter().all(|term| term.im == 0.0);
        Self {
            shifts: [Complex64::ZERO; _],
            count: 0,
            is_real,
            direction: Complex64::new(0.8, 0.6),
            due_end: monic.len(),
            was_served: false,
            pause: 1,
        }
    }

    /// Sets as many of `shifts` as it can, and returns their number. `eigenvalues` have been found
    /// after the `window`.
    pub fn take(
        &mut self,
        relay: &Relay,
        window: &Range<usize>,
        eigenvalues: &[Complex64],
        shifts: &mut [Complex64],
    ) -> usize {
        if std::mem::take(&mut self.was_served) {
            if window.end > self.due_end {
                self.due_end = window.end.saturating_sub(self.pause);
                self.pause = LONGEST_PAUSE.min(PAUSE_GROWTH * self.pause);
            } else {
                self.pause = 1;
            }
        }
        if window.end > self.due_end {
            return 0;
        }
        while self.count < shifts.len() && window.len() * SIZE_PER_ROW + ALWAYS_SEARCHED >= eigenvalues.len()
        {
            let before = self.count;
            self.search(relay, window, &eigenvalues[window.end..]);
            if self.count == before {
                break;
            }
        }
        let taken = shifts.len().min(self.count);
        shifts[..taken].copy_from_slice(&self.shifts[..taken]);
        self.shifts.copy_within(taken..self.count, 0);
        self.count -= taken;
        (self.was_served, self.due_end) = (taken > 0, window.end - taken.max(1));
        taken
    }

    fn search(&mut self, relay: &Relay, window: &Range<usize>, found: &[Complex64]) {
        let rows = window.len() - self.count;
        let points = &mut [Complex64::ZERO; 2 * MAX_SHIFTS][..rows.min(2 * relay.capacity(window.len()))];
        let (order, spare_rows) = match rows {
            ..ROWS_FOR_FOUR => (2, 0),
            ROWS_FOR_FOUR..ROWS_FOR_EIGHT => (4, 0),
            ROWS_FOR_EIGHT..ROWS_FOR_SPARES => (8, 0),
            _ => (8, shifts::spare_rows(rows)),
        };
        let order = order.min(points.len());
        shifts::trailing(relay.backend, relay.matrix, window.end, spare_rows, &mut points[..order]);
        for (index, point) in points.iter_mut().enumerate() {
            let is_near = (point.norm_sqr() - 1.0).abs() * (rows as f64) < NEAR_CIRCLE;
            if index >= order || !is_near {
                self.direction *= GOLDEN_ROTATION;
                *point = self.direction;
            }
            if self.is_real {
                point.im = point.im.abs();
            }
        }

        let mut sharpener = relay.sharpener();
        let fresh = &found[..found.len() - sharpener.known.len()];
        sharpener.known.extend(fresh.iter().chain(&self.shifts[..self.count]).map(|&root| Cx::from(root)));
        drop(sharpener);
        relay.sharpen(rows, points);
        relay.sharpener().known.truncate(found.len());
        for &shift in points.iter().filter(|shift| shift.is_finite()) {
            self.add(shift);
            if self.is_real {
                self.add(shift.conj());
            }
        }
    }

    fn add(&mut self, shift: Complex64) {
        if self.shifts[..self.count].iter().all(|other| (other - shift).l1_norm() > SAME_ROOT) {
            self.shifts[self.count] = shift;
            self.count += 1;
        }
    }
}
