//! The FFT in `Fixed` numbers. No crate offers that.
//!
//! A block that holds a polynomial modulo x^2k - r² splits into its remainders modulo xᵏ - r and
//! xᵏ + r. Each block needs one twiddle r, from a table that serves every size. Once a block is one
//! element, several are transposed so that each has a lane, and split on.
//!
//! With more than one limb each level also halves the values, which so stay below 4.

use super::values::Values;
use crate::error::Result;
use crate::number::{Fixed, FixedCx};
use crate::simd::{Backend, Cx, Lanes, MAX_LANES, MAX_WIDTH, Reals, dispatch};

/// Entry k is e^{2πi·`turns_of`(k)}, as the limbs of each part.
#[derive(Default)]
pub struct Twiddles<const N: usize> {
    table: Vec<[[f64; N]; 2]>,
    /// The width of the backend that made them. Another may round differently.
    lanes: usize,
}

/// Half of the binary fraction that has the digits of `index` in reverse.
fn turns_of(index: usize) -> f64 {
    f64::from((index as u32).reverse_bits()) / (2u64 << u32::BITS) as f64
}

impl<const N: usize> Twiddles<N> {
    /// Makes the table serve grids of this `size`.
    pub fn extend(&mut self, backend: Backend, size: usize) -> Result<()> {
        let (table, length) = (&mut self.table, size / backend.width() / 2);
        if std::mem::replace(&mut self.lanes, backend.width()) != backend.width() {
            table.clear();
        }
        table.try_reserve_exact(length.saturating_sub(table.len()))?;
        while table.len() < length {
            let turns: [f64; MAX_LANES] = std::array::from_fn(|lane| turns_of(table.len() + lane));
            let parts = dispatch!(backend, |zero| {
                let twiddle = Fixed::<_, N>::short(zero.load(&turns)).cis_of_turns();
                [twiddle.re, twiddle.im].map(|part| part.0.map(Reals::to_array))
            });
            let lanes = 0..backend.width().min(length - table.len());
            table.extend(
                lanes.map(|lane| parts.each_ref().map(|limbs| limbs.each_ref().map(|limb| limb[lane]))),
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn get<V: Lanes>(&self, like: V, index: usize) -> FixedCx<V, N> {
        let [re, im] = self.table[index];
        Cx { re: Fixed::splat(like, re), im: Fixed::splat(like, im) }
    }
}

/// Replaces coefficients by the values at the roots of unity, in their order, times `scale`. With one limb that is 1.
#[inline(always)]
pub fn transform<V: Lanes, const N: usize>(values: &mut Values<V, N>, twiddles: &Twiddles<N>, scale: f64) {
    assert!(scale * values.size as f64 >= 1.0 / 32.0, "the range of `Fixed::scaled`");
    let elements = values.elements();
    if elements.ilog2() % 2 == 1 {
        for index in 0..elements / 2 {
            let (low, high) =
                (shrunk(values.load(index), 0.5), shrunk(values.load(index + elements / 2), 0.5));
            values.store(index, low.plus(high));
            values.store(index + elements / 2, low.minus(high));
        }
    }
    // Depth first, so that small blocks are finished while they are in the cache.
    for start in (0..elements).step_by(4) {
        for pair_of_levels in (1..(start | elements).trailing_zeros() / 2 + 1).rev() {
            split_in_four(values, twiddles, start, 2 * pair_of_levels);
        }
    }
    split_elements(values, twiddles, scale);
    values.fill_margins();
}

#[inline(always)]
fn shrunk<V: Lanes, const N: usize>(value: FixedCx<V, N>, factor: f64) -> FixedCx<V, N> {
    if N == 1 { value } else { value.scaled(value.re.0[0].splat(factor)) }
}

#[inline(always)]
fn butterfly<V: Lanes, const N: usize>(
    low: FixedCx<V, N>,
    high: FixedCx<V, N>,
    twiddle: FixedCx<V, N>,
) -> [FixedCx<V, N>; 2] {
    let product = high.times_plus(twiddle, FixedCx::zero(low.re.0[0]));
    [low.plus(product), low.minus(product)]
}

/// Two levels for the block of 2^`bits` elements at `start`.
#[inline(always)]
fn split_in_four<V: Lanes, const N: usize>(
    values: &mut Values<V, N>,
    twiddles: &Twiddles<N>,
    start: usize,
    bits: u32,
) {
    let (block, quarter) = (start >> bits, 1 << (bits - 2));
    let (outer, left) = (twiddles.get(values.zero, block), twiddles.get(values.zero, 2 * block));
    let right = Cx { re: -left.im, im: left.re };
    for index in start..start + quarter {
        let [a, b, c, d] = [index, index + quarter, index + 2 * quarter, index + 3 * quarter];
        let [first, third] = butterfly(shrunk(values.load(a), 0.25), shrunk(values.load(c), 0.25), outer);
        let [second, fourth] = butterfly(shrunk(values.load(b), 0.25), shrunk(values.load(d), 0.25), outer);
        let ([first, second], [third, fourth]) =
            (butterfly(first, second, left), butterfly(third, fourth, right));
        values.store(a, first);
        values.store(b, second);
        values.store(c, third);
        values.store(d, fourth);
    }
}

/// The digits of an `index` below `count`, a power of two, in reverse.
#[inline(always)]
fn reversed(index: usize, count: usize) -> usize {
    ((index as u32).reverse_bits() as u64 >> (u32::BITS - count.ilog2())) as usize
}

/// The levels within the elements. A *group* is the W elements whose indices are equal modulo the number of groups.
/// Its values belong in the group with the reversed index, so the two trade places.
#[inline(always)]
fn split_elements<V: Lanes, const N: usize>(values: &mut Values<V, N>, twiddles: &Twiddles<N>, scale: f64) {
    let (zero, groups) = (values.zero, values.elements() / V::WIDTH);
    // Lane l of a group holds a polynomial modulo x^W - (tωˡ)^W, where ω = e^{2πi/size} and t depends on the group. Its
    // block b of 2·`half` terms needs the twiddle (tωˡ)^`half` times entry b of the table. `in_lanes` has all of that but
    // the power of t, level after level.
    let mut in_lanes = [FixedCx::zero(zero); MAX_WIDTH];
    for (node, twiddle) in in_lanes.iter_mut().enumerate().take(V::WIDTH).skip(1) {
        let (half, block) = (V::WIDTH >> (node.ilog2() + 1), node - (1 << node.ilog2()));
        let per_lane = zero.splat(half as f64 / values.size as f64);
        *twiddle =
            Fixed::short(zero.lane_numbers().mul_add(per_lane, zero.splat(turns_of(block)))).cis_of_turns();
    }
    let mut squares = [[FixedCx::zero(zero); MAX_WIDTH]; 2];
    for group in 0..groups {
        let pair = [group, reversed(group, groups)];
        if pair[0] > pair[1] {
            continue;
        }
        for (square, group) in squares.iter_mut().zip(pair) {
            load_transposed(values, group, square);
        }
        for (square, group) in squares.iter_mut().zip(pair) {
            for level in 0..V::WIDTH.ilog2() {
                let (half, power) = (V::WIDTH >> (level + 1), twiddles.get(zero, group << level));
                for block in 0..1 << level {
                    let twiddle =
                        power.times_plus(in_lanes[(1 << level) + block], FixedCx::zero(zero)).carried();
                    for low in 2 * half * block..2 * half * block + half {
                        [square[low], square[low + half]] =
                            butterfly(shrunk(square[low], 0.5), shrunk(square[low + half], 0.5), twiddle);
                    }
                }
            }
            for (row, &value) in square.iter().enumerate().take(V::WIDTH) {
                let element = reversed(row, V::WIDTH) * groups + (pair[0] + pair[1] - group);
                values.store_in_order(element, shrunk(value, scale * values.size as f64));
            }
        }
    }
}

/// Row i of `square` gets coefficient i of each element of `group`.
#[inline(always)]
fn load_transposed<V: Lanes, const N: usize>(
    values: &Values<V, N>,
    group: usize,
    square: &mut [FixedCx<V, N>; MAX_WIDTH],
) {
    let (mut starts, part) = ([0; MAX_WIDTH], values.size / V::WIDTH);
    for (lane, start) in starts.iter_mut().enumerate().take(V::WIDTH) {
        *start = (reversed(lane, V::WIDTH) * part + group * V::WIDTH) as isize;
    }
    for limb in 0..N {
        let [re, im] = values.transposed_runs(limb, &starts, 0);
        for row in 0..V::WIDTH {
            square[row].set_limb(limb, Cx::new(re[row], im[row]));
        }
    }
}
