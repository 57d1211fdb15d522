//! The QR on several small matrices at once, one per lane, each with its own Wilkinson shift.
//!
//! A step sweeps the longest active window. In other lanes it runs on over deflated rows, which
//! exact zeros keep apart from the rest.

use super::companion::Companion;
use super::goal::Goal;
use super::matrix::{coupling, coupling_entries};
use super::shifts::{Watch, eigenvalues_2x2};
use super::step::{ENTRIES, Port, RIGHT, Step};
use crate::error::Result;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_LANES, Twice, View, dispatch};
use num_complex::Complex64;

/// Row i is stored at index i+2, after a block that holds only generators. Zero rows follow.
#[derive(Default)]
pub struct Lockstep {
    rows: Columns,
    size: usize,
}

/// Blocks k-1 and k.
impl<V: Lanes> Port<V> for View<'_, V> {
    #[inline(always)]
    fn take(&self, parity: usize, entry: usize) -> Cx<V> {
        self.load((2 + parity) * ENTRIES + entry)
    }

    #[inline(always)]
    fn give(&mut self, parity: usize, entry: usize, value: Cx<V>) {
        self.store(parity * ENTRIES + entry, value);
    }
}

impl Lockstep {
    pub fn reset(&mut self, lanes: usize, size: usize) -> Result<()> {
        self.size = size;
        Ok(self.rows.reset(lanes, (size.next_multiple_of(2) + 4) * ENTRIES)?)
    }

    /// Sets one lane's polynomial, given as to `Qr::eigenvalues`.
    pub fn load(&mut self, lane: usize, monic: &[Complex64]) {
        let companion = Companion::new(monic);
        let rows = (0..self.size).map(|i| companion.row(i, 0));
        for (index, row) in std::iter::once(companion.right_only(0, 0)).chain(rows).enumerate() {
            for (entry, value) in row.into_iter().enumerate() {
                self.rows.set((index + 1) * ENTRIES + entry, lane, value);
            }
        }
    }

    /// Writes rough eigenvalues of the first `used` lanes, and returns the steps that they took.
    pub fn eigenvalues(&mut self, backend: Backend, used: usize, eigenvalues: &mut Columns) -> u64 {
        let goal = Goal::new(self.size, true);
        let mut shifts = [Complex64::ZERO; MAX_LANES];
        let zero_shifts = Goal::zero_shifts(self.size);
        for _ in 0..zero_shifts {
            self.step(backend, &shifts, self.size);
        }
        let mut steps = (used * zero_shifts) as u64;
        let mut lanes = [(self.size, Watch::default()); MAX_LANES];
        loop {
            let mut longest = 0;
            for (lane, (end, watch)) in lanes.iter_mut().enumerate().take(used) {
                shifts[lane] = self.deflate(lane, end, watch, goal, eigenvalues);
                steps += u64::from(*end > 0);
                longest = longest.max(*end);
            }
            if longest == 0 {
                return steps;
            }
            self.step(backend, &shifts, longest);
        }
    }

    /// Takes the converged eigenvalues off the `end` of one lane, and returns its next shift.
    fn deflate(
        &mut self,
        lane: usize,
        end: &mut usize,
        watch: &mut Watch,
        goal: Goal,
        eigenvalues: &mut Columns,
    ) -> Complex64 {
        while *end > 0 {
            let band = |i: usize, offset| self.rows.get((i + 2) * ENTRIES + offset, lane);
            let entry = |i: usize, j: usize| band(i, j + 1 - i / 2 * 2);
            let splits = |k| k == 0 || goal.drops(coupling(k, band));
            let j = *end - 1;
            if splits(j) || watch.has_given_up() {
                eigenvalues.set(j, lane, entry(j, j));
                *end = j;
            } else {
                let i = j - 1;
                let [near, far] = eigenvalues_2x2([entry(i, i), entry(i, j), entry(j, i), entry(j, j)]);
                if !splits(i) {
                    let mut shift = [near.into()];
                    watch.review(&mut shift, coupling(j, band).0);
                    return shift[0];
                }
                eigenvalues.set(j, lane, near);
                eigenvalues.set(i, lane, far);
                *end = i;
            }
            watch.deflated();
            for (i, offset) in coupling_entries(*end) {
                self.rows.set((i + 2) * ENTRIES + offset, lane, Cx::default());
            }
        }
        Complex64::ZERO
    }

    /// One step on the rows before `end`.
    fn step(&mut self, backend: Backend, shifts: &[Complex64; MAX_LANES], end: usize) {
        dispatch!(backend, |zero| {
            let zero = Twice::of(zero);
            let before = self.rows.view(zero, ENTRIES + RIGHT, 2);
            let mut step = Step::new(Cx::gather(zero, shifts), [before.load(0), before.load(1)]);
            // In memory on purpose, as in `pipeline`.
            let step = std::hint::black_box(&mut step);
            for block in 0..=end.div_ceil(2) {
                step.advance(&mut self.rows.view(zero, 2 * block * ENTRIES, 4 * ENTRIES));
            }
        });
    }
}
