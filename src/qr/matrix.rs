//! The iterate, as a band plus generators: 144 bytes a row.

use super::companion::Companion;
use super::step::{Row, generated};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Doubles in a row, in the order of `Row::for_each`.
pub const ROW_FIELDS: usize = 2 * Row::<f64>::ENTRIES;
/// The fields of `Row::right`.
pub const RIGHT_FIELDS: Range<usize> = ROW_FIELDS - 4..ROW_FIELDS;

/// Atomic so that threads can trail each other down one matrix. Relaxed access compiles to
/// plain moves; the order comes from `relay`.
#[derive(Default)]
pub struct StoredRow([AtomicU64; ROW_FIELDS]);

impl StoredRow {
    #[inline(always)]
    pub fn field(&self, field: usize) -> f64 {
        f64::from_bits(self.0[field].load(Relaxed))
    }

    #[inline(always)]
    pub fn set_field(&self, field: usize, value: f64) {
        self.0[field].store(value.to_bits(), Relaxed);
    }

    #[inline(always)]
    fn entry(&self, entry: usize) -> Cx<f64> {
        Cx::new(self.field(2 * entry), self.field(2 * entry + 1))
    }

    fn set(&self, row: &Row<f64>) {
        row.for_each(|entry, value| {
            self.set_field(2 * entry, value.re);
            self.set_field(2 * entry + 1, value.im);
        });
    }
}

/// Row i is stored at index i+1. Index 0 holds only the right generators of column 0.
#[derive(Default)]
pub struct Matrix(Vec<StoredRow>);

impl Matrix {
    pub fn load(&mut self, companion: &Companion) -> Result<()> {
        self.0.set_length(companion.size() + 1)?;
        let right = companion.right(0, 0);
        self.0[0].set(&Row { right, ..Row::default() });
        self.load_rows(companion, 0..companion.size(), 0);
        Ok(())
    }

    /// Sets rows that `steps` zero shifts have not reached.
    pub fn load_rows(&self, companion: &Companion, rows: Range<usize>, steps: usize) {
        for i in rows {
            self.0[i + 1].set(&companion.row(i, steps));
        }
    }

    /// The row before `window`, which holds right generators of the window, and then its rows.
    #[inline(always)]
    pub fn rows(&self, window: &Range<usize>) -> (&StoredRow, &[StoredRow]) {
        (&self.0[window.start], &self.0[window.start + 1..=window.end])
    }

    #[inline(always)]
    pub fn right(&self, column: usize) -> [Cx<f64>; 2] {
        [self.0[column].entry(7), self.0[column].entry(8)]
    }

    #[inline(always)]
    pub fn entry(&self, i: usize, j: usize) -> Complex64 {
        let row = &self.0[i + 1];
        match (j + 1).checked_sub(i / 2 * 2) {
            None => Complex64::ZERO,
            Some(offset @ 0..4) => row.entry(offset).into(),
            Some(4) => self.0[i + 3].entry(4).into(),
            Some(_) => generated([row.entry(5), row.entry(6)], self.right(j)).into(),
        }
    }

    /// Rows k-1 and k, and row k+1 if it is before `end`.
    #[inline(always)]
    fn around(&self, k: usize, end: usize) -> [Row<f64>; 3] {
        let mut rows = [Row::default(); 3];
        for (row, stored) in rows.iter_mut().zip(&self.0[k..=end]) {
            for (offset, entry) in row.band.iter_mut().enumerate() {
                *entry = stored.entry(offset);
            }
        }
        rows
    }

    /// The size of the entries that tie rows `k..end` to the columns before k, and the size of
    /// the diagonal there.
    #[inline(always)]
    pub fn coupling(&self, k: usize, end: usize) -> (f64, f64) {
        let [above, row, below] = self.around(k, end);
        coupling(k, &above, &row, &below)
    }

    /// Zeroes the entries that `coupling` measures.
    pub fn decouple(&self, k: usize, end: usize) {
        for i in k..end.min(k / 2 * 2 + 2) {
            for field in 0..2 * (1 + k % 2) {
                self.0[i + 1].set_field(field, 0.0);
            }
        }
    }
}

/// [`Matrix::coupling`] on rows k-1, k and k+1. Two entries take part: (k, k-1), and (k, k-2)
/// for odd k or (k+1, k-1) for even k.
#[inline(always)]
pub fn coupling<V: Lanes>(k: usize, above: &Row<V>, row: &Row<V>, below: &Row<V>) -> (V, V) {
    let (other, diagonal) = if k % 2 == 1 {
        (row.band[1], above.band[1].l1_norm() + row.band[2].l1_norm())
    } else {
        (below.band[0], above.band[2].l1_norm() + row.band[1].l1_norm())
    };
    (row.band[0].l1_norm() + other.l1_norm(), diagonal)
}
