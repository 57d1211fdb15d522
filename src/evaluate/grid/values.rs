//! The storage of one grid: a plane of complex numbers for each limb.
//!
//! Up to the last step of the FFT, an *element* is a vector of real parts and then one of imaginary parts. That step
//! leaves plain complex numbers in their order, so that the values about a point are one run of memory.

use super::shape::MAX_REACH;
use crate::number::FixedCx;
use crate::simd::{Cx, Lanes, MAX_WIDTH};

/// The doubles before and after a plane, which repeat its other end. An odd number of cache lines in all keeps
/// the planes out of each other's cache sets.
const MARGIN: usize = 2 * MAX_REACH + MAX_WIDTH;

/// The doubles that a grid of this `size` needs.
pub fn length(limbs: usize, size: usize) -> usize {
    limbs * (2 * size + 2 * MARGIN + MAX_WIDTH)
}

pub struct Values<'a, V, const N: usize> {
    pub zero: V,
    pub size: usize,
    doubles: &'a mut [f64],
}

impl<'a, V: Lanes, const N: usize> Values<'a, V, N> {
    #[inline(always)]
    pub fn new(zero: V, doubles: &'a mut [f64], size: usize) -> Self {
        Self { zero, size, doubles }
    }

    #[inline(always)]
    pub fn elements(&self) -> usize {
        self.size / V::WIDTH
    }

    /// Where the value with this `index` begins. It may lie in the margin.
    #[inline(always)]
    fn place(&self, limb: usize, index: isize) -> usize {
        let place = (length(limb, self.size) + MARGIN).wrapping_add_signed(2 * index);
        // One comparison here spares the compiler two at each use.
        assert!(self.doubles.len() >= 2 * V::WIDTH && place <= self.doubles.len() - 2 * V::WIDTH);
        place
    }

    /// The two vectors that begin at the value with this `index`.
    #[inline(always)]
    fn run(&self, limb: usize, index: isize) -> Cx<V> {
        let doubles = &self.doubles[self.place(limb, index)..][..2 * V::WIDTH];
        Cx::new(self.zero.load(doubles), self.zero.load(&doubles[V::WIDTH..]))
    }

    /// The runs at `offset` from each lane's start. Row i of the two squares has double i of each run.
    #[inline(always)]
    pub fn transposed_runs(
        &self,
        limb: usize,
        starts: &[isize; MAX_WIDTH],
        offset: isize,
    ) -> [[V; MAX_WIDTH]; 2] {
        let (mut first, mut second) = ([self.zero; MAX_WIDTH], [self.zero; MAX_WIDTH]);
        for lane in 0..V::WIDTH {
            Cx { re: first[lane], im: second[lane] } = self.run(limb, starts[lane] + offset);
        }
        [V::transpose(first), V::transpose(second)]
    }

    #[inline(always)]
    pub fn load(&self, element: usize) -> FixedCx<V, N> {
        let mut value = FixedCx::zero(self.zero);
        for limb in 0..N {
            value.set_limb(limb, self.run(limb, (element * V::WIDTH) as isize));
        }
        value
    }

    #[inline(always)]
    pub fn store(&mut self, element: usize, value: FixedCx<V, N>) {
        for limb in 0..N {
            let place = self.place(limb, (element * V::WIDTH) as isize);
            let doubles = &mut self.doubles[place..][..2 * V::WIDTH];
            value.re.0[limb].store(doubles);
            value.im.0[limb].store(&mut doubles[V::WIDTH..]);
        }
    }

    /// Stores the lanes as plain complex numbers.
    #[inline(always)]
    pub fn store_in_order(&mut self, element: usize, mut value: FixedCx<V, N>) {
        for limb in 0..N {
            [value.re.0[limb], value.im.0[limb]] = value.re.0[limb].interleave(value.im.0[limb]);
        }
        self.store(element, value);
    }

    #[inline(always)]
    pub fn fill_margins(&mut self) {
        for limb in 0..N {
            let (start, end) = (self.place(limb, 0), self.place(limb, self.size as isize));
            self.doubles.copy_within(start..start + MARGIN, end);
            self.doubles.copy_within(end - MARGIN..end, start - MARGIN);
        }
    }
}
