//! Several QR steps in one pass down a window, one step per SIMD lane.
//!
//! A step looks only one block ahead, so each lane trails the one before it by a few blocks.
//! Blocks travel on a belt, which moves one lane to the right between a store and the next load:
//!
//! ```text
//!   matrix ──> [in] [out 0] [out 1] [out 2] [out 3] ──> matrix
//!              └──── loaded as lanes 0 to 3 ──┘
//! ```

use super::matrix::{Matrix, ROW_FIELDS, StoredRow};
use super::shifts::MAX_SHIFTS;
use super::step::{Port, Step};
use crate::simd::{Backend, Cx, Lanes, MAX_WIDTH, dispatch, prefetch_for_writing};
use num_complex::Complex64;
use std::ops::Range;

/// How far a lane trails: a step returns the block before the one it takes, for the next lane
/// to take one turn later.
const BLOCKS_PER_LANE: usize = 2;
/// How far ahead rows are claimed from the core that wrote them: about a microsecond.
const PREFETCH_ROWS: usize = 16;

/// Lets a pass trail a pass on another thread. Blocks are counted from the window's first.
pub trait Handover {
    /// Whether other threads take part.
    fn is_shared(&self) -> bool;
    /// Returns once `count` of the `total` blocks may be read.
    fn await_blocks(&mut self, count: usize, total: usize);
    /// Announces that `count` of the `total` blocks have been written.
    fn release_blocks(&mut self, count: usize, total: usize);
}

/// Applies one QR step per shift, in order, to `window`. There is at most one shift per lane. Near
/// the bottom, a step drops the couplings below `tolerance` times the two diagonal entries beside them,
/// each of which is about its shift.
///
/// That cannot wait for the end of the pass. Each accurate shift shrinks a coupling by up to 16 digits,
/// so several would take it below `NEGLIGIBLE_PIVOT`, where its block loses rank one (Lemma 3.2). A later
/// shift can swap the two sides and grow the coupling again, and that defect with it.
pub fn pass(
    backend: Backend,
    matrix: &Matrix,
    window: &Range<usize>,
    shifts: &[Complex64],
    tolerance: f64,
    handover: &mut impl Handover,
) {
    let backend = backend.narrowed(shifts.len());
    if matrix.keeps_fifth {
        dispatch!(backend, |zero| run::<_, true>(zero, matrix, window, shifts, tolerance, handover));
    } else {
        dispatch!(backend, |zero| run::<_, false>(zero, matrix, window, shifts, tolerance, handover));
    }
}

/// One block per lane, a vector to each real number. A gap before each lets it be read a lane early.
#[repr(align(64))]
struct Belt([f64; 4 * ROW_FIELDS * MAX_WIDTH]);

/// One turn of all lanes. The copies to and from the matrix go with each entry,
/// which spreads them among the arithmetic.
struct Turn<'a, V> {
    zero: V,
    belt: &'a mut Belt,
    incoming: [&'a StoredRow; 2],
    outgoing: [&'a StoredRow; 2],
    last_lane: usize,
}

/// Where lane 0 stores `field` of a block's even or odd row.
#[inline(always)]
fn place<V: Lanes>(parity: usize, field: usize) -> usize {
    (2 * (parity * ROW_FIELDS + field) + 1) * V::WIDTH
}

impl<V: Lanes> Turn<'_, V> {
    #[inline(always)]
    fn take_field(&self, parity: usize, field: usize) -> V {
        self.zero
            .load(&self.belt.0[place::<V>(parity, field) - 1..])
            .with_first(self.incoming[parity].field(field))
    }

    #[inline(always)]
    fn give_field(&mut self, parity: usize, field: usize, value: V) {
        self.unload(parity, field);
        value.store(&mut self.belt.0[place::<V>(parity, field)..]);
    }

    /// Copies what the last lane gave a turn ago. Some CPUs stall on reading part of a fresh vector.
    #[inline(always)]
    fn unload(&self, parity: usize, field: usize) {
        self.outgoing[parity]
            .set_field(field, self.belt.0[place::<V>(parity, field) + self.last_lane % V::WIDTH]);
    }
}

impl<V: Lanes> Port<V> for Turn<'_, V> {
    #[inline(always)]
    fn take(&self, parity: usize, entry: usize) -> Cx<V> {
        Cx::new(self.take_field(parity, 2 * entry), self.take_field(parity, 2 * entry + 1))
    }

    #[inline(always)]
    fn give(&mut self, parity: usize, entry: usize, value: Cx<V>) {
        self.give_field(parity, 2 * entry, value.re);
        self.give_field(parity, 2 * entry + 1, value.im);
    }
}

#[inline(always)]
fn run<V: Lanes, const FIFTH: bool>(
    zero: V,
    matrix: &Matrix,
    window: &Range<usize>,
    shifts: &[Complex64],
    tolerance: f64,
    handover: &mut impl Handover,
) {
    debug_assert!(shifts.len() <= V::WIDTH);
    let blocks = window.end.div_ceil(2) - window.start / 2;
    let last_lane = shifts.len() - 1;
    let latency = last_lane * BLOCKS_PER_LANE + 1;

    // Outside the window rows read as zeros and are written to a sink, except that the row before it
    // holds the right generators of its first column.
    let (before, rows) = matrix.rows(window);
    let [zeros, sink, edge] = &<[StoredRow; 3]>::default();
    let block_or = |block: usize, outside: [_; 2]| {
        let even = block.wrapping_mul(2).wrapping_sub(window.start % 2);
        // Or the compiler would choose again for each field.
        std::hint::black_box([
            rows.get(even).unwrap_or(outside[0]),
            rows.get(even.wrapping_add(1)).unwrap_or(outside[1]),
        ])
    };

    handover.await_blocks(1, blocks);
    edge.copy_right(before);
    let [g, w] = matrix.right(window.start / 2 * 2);
    let right = [Cx::splat(zero, g.into()), Cx::splat(zero, w.into())];
    let shift = Cx::gather(zero, shifts);
    let mut step = Step::new(shift, right);
    // The state is far larger than the registers. Left to itself the compiler would spill it
    // and then copy it at the end of each turn.
    let step = std::hint::black_box(&mut step);
    let belt = &mut Belt([0.0; _]);
    let mut above = edge;
    for time in 0..blocks + latency + 1 {
        handover.await_blocks(time + 1, blocks);
        if handover.is_shared()
            && let Some(ahead) = rows.get(2 * time + PREFETCH_ROWS..).and_then(<[_]>::first_chunk::<2>)
        {
            prefetch_for_writing::<V, _>(ahead);
        }
        if time == blocks.saturating_sub(MAX_SHIFTS / 2) {
            step.negligible = shift.norm_sqr() * zero.splat((2.0 * tolerance).powi(2));
        }
        let finished = time.wrapping_sub(latency);
        let (incoming, outgoing) =
            (block_or(time, [above, zeros]), block_or(finished.wrapping_sub(1), [sink; 2]));
        above = zeros;
        let turn = &mut Turn { zero, belt, incoming, outgoing, last_lane };
        if finished == blocks {
            (0..2 * ROW_FIELDS).for_each(|index| turn.unload(index / ROW_FIELDS, index % ROW_FIELDS));
        } else {
            step.advance::<FIFTH>(turn);
        }
        if finished == 1 {
            before.copy_right(sink);
        }
        if time > latency {
            handover.release_blocks(finished, blocks);
        }
    }
}
