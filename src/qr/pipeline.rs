//! Several QR steps in one pass down a window, one step per SIMD lane.
//!
//! A step looks only one block ahead, so each lane trails the one before it by a few blocks.
//! Blocks travel on a belt that is stored one place to the right of where it is loaded:
//!
//! ```text
//!   matrix ──> [in] [out 0] [out 1] [out 2] [out 3] ──> matrix
//!              └──── loaded as lanes 0 to 3 ──┘
//! ```

use super::matrix::{Matrix, RIGHT_FIELDS, ROW_FIELDS, StoredRow};
use super::step::{Row, Step};
use crate::simd::{Backend, Cx, Lanes, MAX_WIDTH, dispatch};
use num_complex::Complex64;
use std::ops::Range;

/// How far a lane trails: a step returns the block before the one it takes, for the next lane
/// to take one turn later.
const BLOCKS_PER_LANE: usize = 2;

/// Lets a pass trail a pass on another thread. Blocks are counted from the window's first.
pub trait Traffic {
    /// Returns once `count` blocks may be read.
    fn await_blocks(&mut self, count: usize);
    /// Announces that `count` of the `of` blocks have been written.
    fn release_blocks(&mut self, count: usize, of: usize);
}

/// Applies one QR step per shift, in order, to `window`. There is at most one shift per lane.
pub fn pass(
    backend: Backend,
    matrix: &Matrix,
    window: &Range<usize>,
    shifts: &[Complex64],
    traffic: &mut impl Traffic,
) {
    dispatch!(backend, |zero| run(zero, matrix, window, shifts, traffic));
}

/// One block per lane, a field to a line. A line has two vectors' worth of doubles, so that the
/// stores are aligned; the loads start one place before them.
#[repr(align(64))]
struct Belt([f64; 2 * ROW_FIELDS * 2 * MAX_WIDTH]);

impl Belt {
    /// Where `lane` stores `field` of a block's even or odd row. The next lane loads it there.
    #[inline(always)]
    fn place<V: Lanes>(parity: usize, field: usize, lane: usize) -> usize {
        (2 * (parity * ROW_FIELDS + field) + 1) * V::WIDTH + lane
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, zero: V, parity: usize) -> Row<V> {
        Row::from_fn(
            #[inline(always)]
            |entry| {
                Cx::new(
                    zero.load(&self.0[Self::place::<V>(parity, 2 * entry, 0) - 1..]),
                    zero.load(&self.0[Self::place::<V>(parity, 2 * entry + 1, 0) - 1..]),
                )
            },
        )
    }

    #[inline(always)]
    fn store<V: Lanes>(&mut self, parity: usize, row: &Row<V>) {
        row.for_each(
            #[inline(always)]
            |entry, value| {
                value.re.store(&mut self.0[Self::place::<V>(parity, 2 * entry, 0)..]);
                value.im.store(&mut self.0[Self::place::<V>(parity, 2 * entry + 1, 0)..]);
            },
        );
    }

    /// Hands `fields` of a row to lane 0, and zeros for the others.
    #[inline(always)]
    fn feed<V: Lanes>(&mut self, parity: usize, row: &StoredRow, fields: Range<usize>) {
        for field in 0..ROW_FIELDS {
            let value = if fields.contains(&field) { row.field(field) } else { 0.0 };
            self.0[Self::place::<V>(parity, field, 0) - 1] = value;
        }
    }

    #[inline(always)]
    fn retire<V: Lanes>(&self, parity: usize, row: &StoredRow, fields: Range<usize>, lane: usize) {
        for field in fields {
            row.set_field(field, self.0[Self::place::<V>(parity, field, lane % V::WIDTH)]);
        }
    }
}

/// A window's rows, numbered from the start of the block before its first.
struct Track<'a> {
    before: &'a StoredRow,
    rows: &'a [StoredRow],
    first_row: usize,
}

impl Track<'_> {
    #[inline(always)]
    fn feed<V: Lanes>(&self, belt: &mut Belt, block: usize) {
        for parity in 0..2 {
            let i = 2 * block + parity;
            match self.rows.get(i.wrapping_sub(self.first_row)) {
                Some(row) => belt.feed::<V>(parity, row, 0..ROW_FIELDS),
                None if i + 1 == self.first_row => belt.feed::<V>(parity, self.before, RIGHT_FIELDS),
                None => belt.feed::<V>(parity, self.before, 0..0),
            }
        }
    }

    #[inline(always)]
    fn retire<V: Lanes>(&self, belt: &Belt, block: usize, lane: usize) {
        for parity in 0..2 {
            let i = 2 * block + parity;
            match self.rows.get(i.wrapping_sub(self.first_row)) {
                Some(row) => belt.retire::<V>(parity, row, 0..ROW_FIELDS, lane),
                None if i + 1 == self.first_row => {
                    belt.retire::<V>(parity, self.before, RIGHT_FIELDS, lane);
                }
                None => {}
            }
        }
    }
}

#[inline(always)]
fn run<V: Lanes>(
    zero: V,
    matrix: &Matrix,
    window: &Range<usize>,
    shifts: &[Complex64],
    traffic: &mut impl Traffic,
) {
    debug_assert!(shifts.len() <= V::WIDTH);
    let (before, rows) = matrix.rows(window);
    let first_row = 2 + window.start % 2;
    let track = Track { before, rows, first_row };
    let blocks = window.end.div_ceil(2) - window.start / 2;
    let last_lane = shifts.len() - 1;
    let latency = last_lane * BLOCKS_PER_LANE;

    traffic.await_blocks(1);
    let [g, w] = matrix.right(window.start / 2 * 2);
    let right = [Cx::splat(zero, g.into()), Cx::splat(zero, w.into())];
    let mut step = Step::new(Cx::gather(zero, shifts), right);
    let belt = &mut Belt([0.0; 2 * ROW_FIELDS * 2 * MAX_WIDTH]);
    track.feed::<V>(belt, 1);
    for time in 0..=blocks + latency {
        let [even, odd] = step.advance(&[belt.load(zero, 0), belt.load(zero, 1)]);
        belt.store(0, &even);
        belt.store(1, &odd);
        traffic.await_blocks((time + 2).min(blocks));
        track.feed::<V>(belt, time + 2);
        if let Some(block) = time.checked_sub(latency) {
            track.retire::<V>(belt, block, last_lane);
            traffic.release_blocks(block, blocks);
        }
    }
}
