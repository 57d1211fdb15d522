//! Storage for vectors whose type is chosen at run time, also reachable one lane at a time.

use super::{Cx, Reals, Scalar};
use std::collections::TryReserveError;

const LINE_BYTES: usize = 64;

/// An array of complex numbers for each lane.
#[derive(Default)]
pub struct Columns<T = f64> {
    values: Vec<T>,
    /// The first value at the start of a cache line.
    start: usize,
    lanes: usize,
}

impl<T: Scalar> Columns<T> {
    const LINE: usize = LINE_BYTES / size_of::<T>();

    /// Makes each of `lanes` arrays `length` zeros.
    pub fn reset(&mut self, lanes: usize, length: usize) -> Result<(), TryReserveError> {
        self.values.clear();
        self.values.try_reserve_exact(2 * lanes * length + Self::LINE)?;
        self.values.resize(2 * lanes * length + Self::LINE, T::default());
        self.start = self.values.as_ptr().addr().wrapping_neg() / size_of::<T>() % Self::LINE;
        self.lanes = lanes;
        Ok(())
    }

    /// At least `count` values from the start of a cache line, as they were left.
    pub fn at_least(&mut self, count: usize) -> Result<&mut [T], TryReserveError> {
        if self.all().len() < count {
            // Growing in place would copy the old values.
            *self = Self::default();
            self.reset(1, count.div_ceil(2))?;
        }
        Ok(self.all())
    }

    /// All values, from the start of a cache line.
    #[inline(always)]
    pub fn all(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }

    #[inline(always)]
    pub fn get(&self, index: usize, lane: usize) -> Cx<T> {
        let place = self.start + 2 * index * self.lanes + lane;
        Cx::new(self.values[place], self.values[place + self.lanes])
    }

    /// The elements from `start` on, `length` of them, as vectors of `like`'s type.
    #[inline(always)]
    pub fn view<V: Reals<Scalar = T>>(&mut self, like: V, start: usize, length: usize) -> View<'_, V> {
        debug_assert_eq!(V::WIDTH, self.lanes);
        View(&mut self.values[self.start + 2 * V::WIDTH * start..][..2 * V::WIDTH * length], like)
    }
}

pub struct View<'a, V: Reals>(&'a mut [V::Scalar], V);

impl<V: Reals> View<'_, V> {
    #[inline(always)]
    pub fn part(&mut self, start: usize, length: usize) -> View<'_, V> {
        View(&mut self.0[2 * V::WIDTH * start..][..2 * V::WIDTH * length], self.1)
    }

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
