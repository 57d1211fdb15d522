//! Sorts the points of an evaluation by modulus, as finely as rings need.

use super::grid;
use super::probe::{Probe, Query};
use crate::error::Result;
use crate::number::modulus;
use crate::polygon::Piece;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::f64::consts::LOG2_E;

/// The bins about the mean level whose points are counted into place. Of a random polynomial's roots they
/// hold all but one in 500.
const COUNTED_BINS: usize = 256;

/// A bin is the moduli that agree in their leading bits. It is a quarter to the whole of the narrowest ring: finer bins
/// would scatter the points that read the same part of a grid.
#[derive(Clone, Copy)]
pub struct Bins {
    dropped_bits: u32,
}

impl Bins {
    pub fn new(piece: &Piece) -> Self {
        let per_level = LOG2_E * piece.coeffs.len() as f64 / grid::NARROW_RING;
        // The highest degree keeps 20 bits, which fit in a bin's number beside the exponent.
        Self { dropped_bits: f64::MANTISSA_DIGITS - 1 - ((per_level as u32 | 1).ilog2() + 1) }
    }

    #[inline]
    pub fn of(self, point: Complex64) -> u32 {
        (modulus(point).to_bits() >> self.dropped_bits) as u32
    }

    /// The bin that holds this `level`.
    pub fn at_level(self, level: f64) -> u32 {
        (level.exp2().to_bits() >> self.dropped_bits) as u32
    }

    /// The level at which `bin` begins.
    pub fn level(self, bin: u32) -> f64 {
        f64::from_bits(u64::from(bin) << self.dropped_bits).log2()
    }
}

#[derive(Default)]
pub struct Sorter {
    /// The bins and indices of the queries that are sorted by comparison.
    strays: Vec<(u32, u32)>,
}

impl Sorter {
    pub fn reserve(&mut self, count: usize) -> Result<()> {
        self.strays.reset(count)
    }

    /// Gives each query a probe at its `point`. Those that are `at_home` come first, and their number is returned.
    /// The others follow by bin.
    pub fn home_first(
        &mut self,
        piece: &Piece,
        (queries, point): (&mut [Query], impl Fn(&Query) -> Complex64),
        at_home: impl Fn(Complex64) -> bool,
        probes: &mut [Probe],
    ) -> usize {
        let (bins, mut count) = (Bins::new(piece), 0);
        self.strays.clear();
        for (index, query) in (0..).zip(&mut *queries) {
            if at_home(point(query)) {
                (query.probe, probes[count].point) = (count as u32, point(query));
                count += 1;
            } else {
                self.strays.push((bins.of(point(query)), index));
            }
        }
        self.strays.sort_unstable();
        self.place_strays(count as u32.., (queries, point), probes);
        count
    }

    /// The same with all by bin. Within a bin they keep their order.
    pub fn by_bin(
        &mut self,
        piece: &Piece,
        (queries, point): (&mut [Query], impl Fn(&Query) -> Complex64),
        probes: &mut [Probe],
    ) {
        let bins = Bins::new(piece);
        let first = bins.at_level(piece.mean_level(&(0..piece.edges()))) - COUNTED_BINS as u32 / 2;
        let mut places = [0; COUNTED_BINS];
        self.strays.clear();
        for (index, query) in (0..).zip(&mut *queries) {
            let bin = bins.of(point(query));
            // Until the second pass, this holds the query's bin among the counted ones.
            query.probe = bin.wrapping_sub(first);
            match places.get_mut(query.probe as usize) {
                Some(count) => *count += 1,
                None => self.strays.push((bin, index)),
            }
        }
        self.strays.sort_unstable();
        let inner = self.strays.partition_point(|&(bin, _)| bin < first);
        let outer =
            places.iter_mut().fold(inner as u32, |start, count| start + std::mem::replace(count, start));
        for query in queries.iter_mut() {
            if let Some(place) = places.get_mut(query.probe as usize) {
                (query.probe, probes[*place as usize].point) = (*place, point(query));
                *place += 1;
            }
        }
        self.place_strays((0..inner as u32).chain(outer..), (queries, point), probes);
    }

    /// Gives the sorted strays the probes at these `places`.
    fn place_strays(
        &self,
        places: impl Iterator<Item = u32>,
        (queries, point): (&mut [Query], impl Fn(&Query) -> Complex64),
        probes: &mut [Probe],
    ) {
        for (place, &(_, index)) in places.zip(&self.strays) {
            let query = &mut queries[index as usize];
            (query.probe, probes[place as usize].point) = (place, point(query));
        }
    }
}
