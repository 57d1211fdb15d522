//! The QR on several small matrices at once, one per lane, each with its own shift. It runs in
//! floats, which is enough to start a refinement if the polygon is nearly flat.
//!
//! A step sweeps the longest active window. In other lanes it runs on over deflated rows, which
//! exact zeros keep apart from the rest.

use super::companion::Companion;
use super::matrix::{coupling, coupling_entries};
use super::shifts::eigenvalues_2x2;
use super::step::{ENTRIES, Port, RIGHT, Step};
use crate::error::Result;
use crate::number::GOLDEN_ROTATION;
use crate::simd::{Columns, Cx, Reals, View};

/// Zero shifts at the start. Here they sweep the whole matrix, so there are only enough to fill its
/// first blocks. With none or one, a root takes a tenth more steps.
const ZERO_SHIFTS: usize = 2;
/// A coupling below this fraction of the diagonal beside it is dropped. One Aberth step then takes most
/// estimates to where the proof starts. At 2e-3 the further steps cost more than the QR saves.
const TOLERANCE: f64 = 1e-4;
/// Steps without a deflation after which a row is split off by force. The refinement then repairs or
/// refuses that lane. Other lanes wait meanwhile, and 20 rescues no more of them.
const STEPS_BEFORE_GIVING_UP: f64 = 12.0;
/// Wilkinson's shift counts as stalled if its square is below this. It then comes from a nearly
/// nilpotent corner, as on zⁿ - 1. At 0.1 good shifts are lost too, and a root takes 5% more steps.
const STALLED_SQUARE: f64 = 0.01;

#[derive(Default)]
pub struct Lockstep {
    /// Row i is stored at index i+2, after a block that holds only generators. Zero rows follow.
    rows: Columns<f32>,
    monic: Columns<f32>,
    eigenvalues: Columns<f32>,
}

/// Blocks k-1 and k.
impl<V: Reals> Port<V> for View<'_, V> {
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
    /// Must precede the work on each size.
    pub fn prepare(&mut self, lanes: usize, size: usize) -> Result<()> {
        self.monic.reset(lanes, size)?;
        self.eigenvalues.reset(lanes, size)?;
        Ok(self.rows.reset(lanes, stored_rows(size) * ENTRIES)?)
    }

    #[inline(always)]
    pub fn matrices<V: Reals<Scalar = f32>>(&mut self, like: V, size: usize) -> Matrices<'_, V> {
        Matrices {
            rows: self.rows.view(like, 0, stored_rows(size) * ENTRIES),
            monic: self.monic.view(like, 0, size),
            eigenvalues: self.eigenvalues.view(like, 0, size),
            size,
            zero: like.splat(0.0),
        }
    }
}

fn stored_rows(size: usize) -> usize {
    size.next_multiple_of(2) + 4
}

pub struct Matrices<'a, V: Reals> {
    rows: View<'a, V>,
    /// As given to `Qr::eigenvalues`.
    pub monic: View<'a, V>,
    pub eigenvalues: View<'a, V>,
    size: usize,
    zero: V,
}

impl<V: Reals> Matrices<'_, V> {
    /// Finds rough eigenvalues in the lanes where `wanted` is 1, and returns the steps that they took.
    #[inline(always)]
    pub fn solve(&mut self, wanted: V) -> u64 {
        let (size, zero, one) = (self.size, self.zero, self.zero.splat(1.0));
        self.load();
        // In each lane the rows from its end on have been deflated.
        let (mut ends, mut idle, mut steps) = (wanted * zero.splat(size as f64), -one, zero);
        let (mut longest, mut exceptional) = (size, Cx::real(one));
        let mut zero_shifts = if size > 2 { ZERO_SHIFTS } else { 0 };
        loop {
            let mut shift = Cx::real(zero);
            if zero_shifts > 0 {
                zero_shifts -= 1;
            } else {
                let before = ends;
                let corner = self.deflate(&mut ends, idle, longest);
                while longest > 0 && !zero.splat((longest - 1) as f64).any_below(ends) {
                    longest -= 1;
                }
                if longest == 0 {
                    return steps.sum() as u64;
                }
                idle = ends.if_below(before, zero, idle + one);
                exceptional = exceptional * Cx::splat(zero, GOLDEN_ROTATION);
                let wilkinson = eigenvalues_2x2(corner)[0];
                // A small shift may be right after all, so it is replaced only in the first two steps after a
                // deflation.
                let bound = idle.if_below(zero.splat(2.0), zero.splat(STALLED_SQUARE), zero.tiny());
                shift = Cx::if_below(wilkinson.norm_sqr(), bound, exceptional, wilkinson);
            }
            steps = steps + zero.if_below(ends, one, zero);
            self.step(shift, longest);
        }
    }

    #[inline(always)]
    fn load(&mut self) {
        let (size, monic, zero) = (self.size, &self.monic, Cx::real(self.zero));
        let companion = Companion::new(
            size,
            #[inline(always)]
            |power| monic.load(power),
        );
        for index in 0..stored_rows(size) {
            let row = match index.checked_sub(2) {
                Some(i) if i < size => companion.row(i, 0),
                None if index == 1 => companion.right_only(0, 0),
                _ => [zero; ENTRIES],
            };
            let mut place = self.rows.part(index * ENTRIES, ENTRIES);
            for (entry, value) in row.into_iter().enumerate() {
                place.store(entry, value);
            }
        }
    }

    #[inline(always)]
    fn band(&self, i: usize, offset: usize) -> Cx<V> {
        self.rows.load((i + 2) * ENTRIES + offset)
    }

    /// Takes the converged eigenvalues off the `ends`. Returns the 2 by 2 diagonal block that then
    /// lies before each.
    #[inline(always)]
    fn deflate(&mut self, ends: &mut V, idle: V, longest: usize) -> [Cx<V>; 4] {
        let (zero, one) = (self.zero, self.zero.splat(1.0));
        let (mut corner, mut waiting) = ([Cx::real(one); 4], zero.if_below(*ends, one, zero));
        let mut patience = zero.splat(STEPS_BEFORE_GIVING_UP) - idle;
        for last in (0..longest).rev() {
            let here = zero.splat(last as f64).if_below(*ends, waiting, zero);
            let (diagonal, mut stays) = (self.band(last, 1 + last % 2), zero);
            if let Some(above) = last.checked_sub(1) {
                let (size, beside) = coupling(
                    last,
                    #[inline(always)]
                    |i, offset| self.band(i, offset),
                );
                stays = (beside * zero.splat(TOLERANCE)).if_below(size, here.min(patience), zero);
                let block = [(above, above), (above, last), (last, above), (last, last)];
                for (entry, (i, j)) in corner.iter_mut().zip(block) {
                    *entry = Cx::if_below(zero, stays, self.band(i, j + 1 - i / 2 * 2), *entry);
                }
            }
            let leaves = here - stays;
            self.eigenvalues.store(last, Cx::if_below(zero, leaves, diagonal, self.eigenvalues.load(last)));
            for (i, offset) in coupling_entries(last) {
                let entry = Cx::if_below(zero, leaves, Cx::real(zero), self.band(i, offset));
                self.rows.store((i + 2) * ENTRIES + offset, entry);
            }
            (*ends, waiting, patience) = (*ends - leaves, waiting - stays, patience.max(leaves));
            if !zero.any_below(waiting) {
                break;
            }
        }
        corner
    }

    /// One step on the rows before `end`.
    #[inline(always)]
    fn step(&mut self, shift: Cx<V>, end: usize) {
        let mut step =
            Step::new(shift, [self.rows.load(ENTRIES + RIGHT), self.rows.load(ENTRIES + RIGHT + 1)]);
        // In memory on purpose, as in `pipeline`.
        let step = std::hint::black_box(&mut step);
        for block in 0..=end.div_ceil(2) {
            step.advance::<false>(&mut self.rows.part(2 * block * ENTRIES, 4 * ENTRIES));
        }
    }
}
