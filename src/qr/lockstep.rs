//! The QR on several small matrices at once, one per lane, each with its own Wilkinson shift.
//!
//! A step sweeps the longest active window. In other lanes it runs on over deflated rows, which
//! exact zeros keep apart from the rest.

use super::companion::Companion;
use super::goal::Goal;
use super::matrix::{coupling, coupling_entries};
use super::mirrors::Mirrors;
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

#[derive(Clone, Copy)]
struct Lane {
    /// The rows from here on have been deflated.
    end: usize,
    watch: Watch,
    mirrors: Mirrors,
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
        debug_assert!(!Goal::new(size, true).keeps_fifth);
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
    pub fn eigenvalues(
        &mut self,
        backend: Backend,
        used: usize,
        real: bool,
        eigenvalues: &mut Columns,
    ) -> u64 {
        let goal = Goal::new(self.size, true);
        let mut shifts = [Complex64::ZERO; MAX_LANES];
        for _ in 0..goal.zero_shifts {
            self.step(backend, &shifts, self.size);
        }
        let mut steps = (used * goal.zero_shifts) as u64;
        let mut lanes =
            [Lane { end: self.size, watch: Watch::default(), mirrors: Mirrors::new(real, self.size) };
                MAX_LANES];
        let mut corners = [[Complex64::ZERO; MAX_LANES]; 4];
        loop {
            for (lane, state) in lanes.iter_mut().enumerate().take(used) {
                self.deflate(lane, state, goal, eigenvalues);
                for (corner, entry) in corners.iter_mut().zip(self.corner(lane, state.end.max(2))) {
                    corner[lane] = entry.into();
                }
            }
            dispatch!(backend, |zero| wilkinson(Twice::of(zero), &corners, &mut shifts));
            let mut longest = 0;
            for (lane, Lane { end, watch, mirrors }) in
                lanes.iter_mut().enumerate().take(used).filter(|(_, lane)| lane.end > 0)
            {
                shifts[lane] = mirrors.untried().unwrap_or(shifts[lane]);
                watch.review(&mut shifts[lane..=lane], self.coupling(lane, *end - 1).0);
                (steps, longest) = (steps + 1, longest.max(*end));
            }
            if longest == 0 {
                return steps;
            }
            self.step(backend, &shifts, longest);
        }
    }

    #[inline(always)]
    fn band(&self, lane: usize, i: usize, offset: usize) -> Cx<f64> {
        self.rows.get((i + 2) * ENTRIES + offset, lane)
    }

    #[inline(always)]
    fn coupling(&self, lane: usize, k: usize) -> (f64, f64) {
        coupling(k, |i, offset| self.band(lane, i, offset))
    }

    /// The 2 by 2 diagonal block that ends before `end`.
    #[inline(always)]
    fn corner(&self, lane: usize, end: usize) -> [Cx<f64>; 4] {
        let entry = |i: usize, j: usize| self.band(lane, i, j + 1 - i / 2 * 2);
        let (i, j) = (end - 2, end - 1);
        [entry(i, i), entry(i, j), entry(j, i), entry(j, j)]
    }

    /// Takes the converged eigenvalues off the `end` of one lane.
    fn deflate(
        &mut self,
        lane: usize,
        Lane { end, watch, mirrors }: &mut Lane,
        goal: Goal,
        eigenvalues: &mut Columns,
    ) {
        while *end > 0 {
            let last = *end - 1;
            let mut take = |eigenvalue: Cx<f64>, end: &mut usize| {
                *end -= 1;
                eigenvalues.set(*end, lane, eigenvalue);
                mirrors.found(eigenvalue.into());
            };
            if last == 0 || goal.drops(self.coupling(lane, last)) || watch.has_given_up() {
                take(self.band(lane, last, 1 + last % 2), end);
            } else if last == 1 || goal.drops(self.coupling(lane, last - 1)) {
                eigenvalues_2x2(self.corner(lane, *end))
                    .into_iter()
                    .for_each(|eigenvalue| take(eigenvalue, end));
            } else {
                return;
            }
            watch.deflated();
            for (i, offset) in coupling_entries(*end) {
                self.rows.set((i + 2) * ENTRIES + offset, lane, Cx::default());
            }
        }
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
                step.advance::<false>(&mut self.rows.view(zero, 2 * block * ENTRIES, 4 * ENTRIES));
            }
        });
    }
}

#[inline(always)]
fn wilkinson<V: Lanes>(zero: V, [a, b, c, d]: &[[Complex64; MAX_LANES]; 4], shifts: &mut [Complex64]) {
    let corner = [Cx::gather(zero, a), Cx::gather(zero, b), Cx::gather(zero, c), Cx::gather(zero, d)];
    eigenvalues_2x2(corner)[0].scatter(shifts);
}
