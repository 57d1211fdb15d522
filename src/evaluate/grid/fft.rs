//! The FFT in one, two or three times the precision: radix 2, one transform per lane. No crate offers the
//! last two, and one for the first would take longer to compile than all of this folder.
//!
//! A block that holds a polynomial modulo x^2k - r² splits into its remainders modulo xᵏ - r and
//! xᵏ + r. Each block needs one twiddle r, from a table that serves every size.

use crate::error::Result;
use crate::number::{Extended, ExtendedCx};
use crate::runtime::memory::Buffer;
use crate::simd::{Lanes, View};
use num_complex::Complex64;

/// Entry k is e^{iπf}, where f is the binary fraction with the digits of k in reverse.
#[derive(Default)]
pub struct Twiddles<const N: usize>(Vec<ExtendedCx<f64, N>>);

impl<const N: usize> Twiddles<N> {
    /// Makes the table serve transforms of this `length`.
    pub fn extend(&mut self, length: usize) -> Result<()> {
        let table = &mut self.0;
        table.try_reserve_exact((length / 2).saturating_sub(table.len()))?;
        if table.is_empty() {
            table.try_push(ExtendedCx::exact(Complex64::ONE.into()))?;
        }
        // Doubling by one product an entry: at most 25 roundings reach any of them.
        while table.len() < length / 2 {
            let half = table.len();
            let turn = ExtendedCx::imaginary(Extended::tau().scale(0.25 / half as f64)).exp();
            table.extend_from_within(..);
            table[half..].iter_mut().for_each(|entry| *entry = entry.times(turn));
        }
        Ok(())
    }
}

/// The parts of element i of a transform are stored from Ni on.
#[inline(always)]
pub fn load<V: Lanes, const N: usize>(data: &View<V>, index: usize) -> ExtendedCx<V, N> {
    let mut value = ExtendedCx::exact(data.load(N * index));
    for part in 1..N {
        value.set_part(part, data.load(N * index + part));
    }
    value
}

#[inline(always)]
pub fn store<V: Lanes, const N: usize>(data: &mut View<V>, index: usize, value: ExtendedCx<V, N>) {
    for part in 0..N {
        data.store(N * index + part, value.part(part));
    }
}

/// Evaluates a polynomial at the roots of unity of order `length`, a power of two. The order of
/// work is depth first, so that small blocks are finished while they are in the cache.
#[inline(always)]
pub fn transform<V: Lanes, const N: usize, const PARTS: usize>(
    zero: V,
    data: &mut View<V>,
    length: usize,
    twiddles: &Twiddles<PARTS>,
) {
    for start in (0..length).step_by(2) {
        for bits in (1..=(start | length).trailing_zeros()).rev() {
            let (twiddle, half) =
                (ExtendedCx::<V, N>::broadcast(zero, twiddles.0[start >> bits]), 1 << (bits - 1));
            let (mut lows, mut highs) = data.halves(N * start, N * half);
            for index in 0..half {
                let (low, high) = (load(&lows, index), load(&highs, index).times(twiddle));
                store(&mut lows, index, low.plus(high));
                store(&mut highs, index, low.minus(high));
            }
        }
    }
}

/// Where `transform` leaves the value at e^{2πi·index/length}.
#[inline(always)]
pub fn position(index: usize, length: usize) -> usize {
    index.reverse_bits() >> (usize::BITS - length.trailing_zeros())
}

/// Moves each value from its `position` to its index.
#[inline(always)]
pub fn put_in_order<V: Lanes, const N: usize>(data: &mut View<V>, length: usize) {
    for index in 0..length {
        let reversed = position(index, length);
        if index < reversed {
            let (first, second) = (load::<V, N>(data, index), load::<V, N>(data, reversed));
            store(data, index, second);
            store(data, reversed, first);
        }
    }
}
