//! Storage for vectors whose type is chosen at run time, also reachable one lane at a time.

use super::{Cx, Lanes};
use std::collections::TryReserveError;

/// Doubles in a cache line.
const LINE: usize = 8;

/// An array of complex numbers for each lane.
#[derive(Default)]
pub struct Columns {
    values: Vec<f64>,
    /// The first value at the start of a cache line.
    start: usize,
    lanes: usize,
}

impl Columns {
    /// Makes each of `lanes` arrays `length` zeros.
    pub fn reset(&mut self, lanes: usize, length: usize) -> Result<(), TryReserveError> {
        self.values.clear();
        self.values.try_reserve_exact(2 * lanes * length + LINE)?;
        self.values.resize(2 * lanes * length + LINE, 0.0);
        self.start = self.values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        self.lanes = lanes;
        Ok(())
    }

    /// All doubles, from the start of a cache line.
    #[inline(always)]
    pub fn all(&mut self) -> &mut [f64] {
        &mut self.values[self.start..]
    }

    #[inline(always)]
    pub fn get(&self, index: usize, lane: usize) -> Cx<f64> {
        let place = self.start + 2 * index * self.lanes + lane;
        Cx::new(self.values[place], self.values[place + self.lanes])
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, lane: usize, value: Cx<f64>) {
        let place = self.start + 2 * index * self.lanes + lane;
        (self.values[place], self.values[place + self.lanes]) = (value.re, value.im);
    }

    /// The elements from `start` on, `length` of them, as vectors of `like`'s type.
    #[inline(always)]
    pub fn view<V: Lanes>(&mut self, like: V, start: usize, length: usize) -> View<'_, V> {
        debug_assert_eq!(V::WIDTH, self.lanes);
        View(&mut self.values[self.start + 2 * V::WIDTH * start..][..2 * V::WIDTH * length], like)
    }
}

pub struct View<'a, V>(&'a mut [f64], V);

impl<V: Lanes> View<'_, V> {
    #[inline(always)]
    pub fn load(&self, index: usize) -> Cx<V> {
        let parts = &self.0[2 * V::WIDTH * index..][..2 * V::WIDTH];
        Cx::new(self.1.load(parts), self.1.load(&parts[V::WIDTH..]))
    }

    #[inline(always)]
    pub fn store(&mut self, index: usize, value: Cx<V>) {
        let parts = &mut self.0[2 * V::WIDTH * index..][..2 * V::WIDTH];
        value.re.store(parts);
        value.im.store(&mut parts[V::WIDTH..]);
    }
}
