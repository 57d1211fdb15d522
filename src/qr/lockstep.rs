//! The QR on several small matrices at once, one per lane, each with its own Wilkinson shift.
//!
//! A step sweeps the longest active window. In other lanes it runs on over deflated rows, which
//! exact zeros keep apart from the rest.

use super::companion::Companion;
use super::goal::Goal;
use super::matrix::{coupling, coupling_entries};
use super::sharpen;
use super::shifts::{Watch, eigenvalues_2x2};
use super::step::{ENTRIES, Port, RIGHT, Step};
use crate::error::Result;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_LANES, Twice, View, dispatch};
use num_complex::Complex64;

/// Here they sweep the whole matrix, so there are only enough to fill its first blocks.
const ZERO_SHIFTS: usize = 2;
/// Stands for an eigenvalue that is not found yet: too far away to repel a shift.
const FAR: Cx<f64> = Cx { re: 1e30, im: 0.0 };

#[derive(Default)]
pub struct Lockstep {
    /// Row i is stored at index i+2, after a block that holds only generators. Zero rows follow.
    rows: Columns,
    monic: Columns,
    eigenvalues: Columns,
    size: usize,
    lanes: [Lane; MAX_LANES],
}

#[derive(Clone, Copy, Default)]
struct Lane {
    /// The rows from here on have been deflated.
    end: usize,
    watch: Watch,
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
        debug_assert!(size <= Goal::LARGEST_CAREFREE);
        (self.size, self.lanes) = (size, Default::default());
        self.monic.reset(lanes, size)?;
        self.eigenvalues.reset(lanes, size + 1)?;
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
        monic.iter().enumerate().for_each(|(power, &term)| self.monic.set(power, lane, term.into()));
        (0..=self.size).for_each(|row| self.eigenvalues.set(row, lane, FAR));
        self.lanes[lane].end = self.size;
    }

    pub fn eigenvalue(&self, lane: usize, index: usize) -> Complex64 {
        self.eigenvalues.get(index, lane).into()
    }

    /// Finds rough eigenvalues in the lanes that are loaded, and returns the steps that they took.
    pub fn iterate(&mut self, backend: Backend) -> u64 {
        let (goal, size, used) = (Goal::carefree(self.size), self.size, 2 * backend.width());
        let mut shifts = [Complex64::ZERO; MAX_LANES];
        let zero_shifts = goal.zero_shifts.min(ZERO_SHIFTS);
        for _ in 0..zero_shifts {
            self.step(backend, &shifts, size);
        }
        let mut steps = (self.lanes.iter().filter(|lane| lane.end > 0).count() * zero_shifts) as u64;
        let mut corners = [[Complex64::ZERO; MAX_LANES]; 4];
        loop {
            for lane in 0..used {
                self.deflate(lane, goal);
                for (corner, entry) in corners.iter_mut().zip(self.corner(lane, self.lanes[lane].end.max(2)))
                {
                    corner[lane] = entry.into();
                }
            }
            dispatch!(backend, |zero| wilkinson(Twice::of(zero), &corners, &mut shifts));
            let (mut shortest, mut longest, mut fresh) = (size, 0, [0.0; MAX_LANES]);
            for lane in 0..used {
                let Lane { end: end @ 1.., watch } = self.lanes[lane] else { continue };
                let coupling = self.coupling(lane, end - 1).0;
                self.lanes[lane].watch.review(&mut shifts[lane..=lane], coupling);
                (steps, shortest, longest) = (steps + 1, shortest.min(end), longest.max(end));
                fresh[lane] = watch.is_fresh().into();
            }
            if longest == 0 {
                return steps;
            }
            dispatch!(backend, |zero| {
                let zero = Twice::of(zero);
                let views = [self.monic.view(zero, 0, size), self.eigenvalues.view(zero, 0, size + 1)];
                let lanes = [zero.load(&fresh), zero.load(&self.lanes.map(|lane| lane.end as f64))];
                sharpen::in_lockstep(Cx::gather(zero, &shifts), lanes, size, views, shortest)
                    .scatter(&mut shifts);
            });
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
    fn deflate(&mut self, lane: usize, goal: Goal) {
        while let Lane { end: mut end @ 1.., watch } = self.lanes[lane] {
            let last = end - 1;
            if last == 0 || goal.drops(self.coupling(lane, last)) || watch.has_given_up() {
                self.eigenvalues.set(last, lane, self.band(lane, last, 1 + last % 2));
                end -= 1;
            } else if last == 1 || goal.drops(self.coupling(lane, last - 1)) {
                for eigenvalue in eigenvalues_2x2(self.corner(lane, end)) {
                    end -= 1;
                    self.eigenvalues.set(end, lane, eigenvalue);
                }
            } else {
                return;
            }
            self.lanes[lane].end = end;
            self.lanes[lane].watch.deflated();
            for (i, offset) in coupling_entries(end) {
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
