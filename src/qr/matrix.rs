//! The iterate Aₛ as the paper's data set (section 4): the band Â and four generators, 144 bytes a row.

use super::companion::Companion;
use super::step::{ENTRIES, FIFTH_ABOVE, LEFT, RIGHT, Row, generated};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{Cx, Reals};
use num_complex::Complex64;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Doubles in a row.
pub const ROW_FIELDS: usize = 2 * ENTRIES;

/// Atomic so that threads can trail each other down one matrix. Relaxed access compiles to
/// plain moves; the order comes from `passes`.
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

    pub fn copy_right(&self, source: &Self) {
        (2 * RIGHT..ROW_FIELDS).for_each(|field| self.set_field(field, source.field(field)));
    }

    #[inline(always)]
    fn set(&self, row: &Row<f64>) {
        for (entry, value) in row.iter().enumerate() {
            self.set_field(2 * entry, value.re);
            self.set_field(2 * entry + 1, value.im);
        }
    }
}

#[derive(Default)]
pub struct Matrix {
    /// Row i is stored at index i+1. Index 0 holds only the right generators of column 0.
    rows: Vec<StoredRow>,
    /// Whether the band has five entries a row, as in the paper, or four.
    pub keeps_fifth: bool,
}

impl Matrix {
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        Ok(self.rows.try_reserve_exact((size + 1).saturating_sub(self.rows.len()))?)
    }

    pub fn load(&mut self, monic: &[Complex64], keeps_fifth: bool) -> Result<()> {
        self.keeps_fifth = keeps_fifth;
        self.rows.set_length(monic.len() + 1)?;
        self.rows[0].set(&Companion::new(monic.len(), |power| monic[power].into()).right_only(0, 0));
        self.load_rows(monic, 0..monic.len(), 0);
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.rows.len() - 1
    }

    /// Sets rows that `steps` zero shifts have not reached.
    pub fn load_rows(&self, monic: &[Complex64], rows: Range<usize>, steps: usize) {
        let companion = Companion::new(monic.len(), |power| monic[power].into());
        for i in rows {
            self.rows[i + 1].set(&companion.row(i, steps));
        }
    }

    /// The row before `window`, which holds right generators of the window, and then its rows.
    #[inline(always)]
    pub fn rows(&self, window: &Range<usize>) -> (&StoredRow, &[StoredRow]) {
        (&self.rows[window.start], &self.rows[window.start + 1..=window.end])
    }

    #[inline(always)]
    pub fn right(&self, column: usize) -> [Cx<f64>; 2] {
        [self.rows[column].entry(RIGHT), self.rows[column].entry(RIGHT + 1)]
    }

    #[inline(always)]
    pub fn band(&self, i: usize, offset: usize) -> Complex64 {
        self.rows[i + 1].entry(offset).into()
    }

    #[inline(always)]
    pub fn left(&self, i: usize) -> [Complex64; 2] {
        [LEFT, LEFT + 1].map(|entry| self.rows[i + 1].entry(entry).into())
    }

    #[inline(always)]
    pub fn set_entry(&self, i: usize, entry: usize, value: Complex64) {
        self.rows[i + 1].set_field(2 * entry, value.re);
        self.rows[i + 1].set_field(2 * entry + 1, value.im);
    }

    /// Sets the fifth entries of `window` to what the generators give.
    pub fn generate_fifths(&self, window: &Range<usize>) {
        for i in window.clone().take_while(|i| i / 2 * 2 + 3 < window.end) {
            let fifth = generated(self.left(i).map(Cx::from), self.right(i / 2 * 2 + 3));
            self.set_entry(i + 2, FIFTH_ABOVE, fifth.into());
        }
    }

    /// Equation (4.1).
    #[inline(always)]
    pub fn entry(&self, i: usize, j: usize) -> Complex64 {
        let row = &self.rows[i + 1];
        match (j + 1).checked_sub(i / 2 * 2) {
            None => Complex64::ZERO,
            Some(offset @ 0..4) => row.entry(offset).into(),
            Some(4) if self.keeps_fifth => self.rows[i + 3].entry(FIFTH_ABOVE).into(),
            Some(_) => generated([row.entry(LEFT), row.entry(LEFT + 1)], self.right(j)).into(),
        }
    }

    /// See [`coupling`].
    #[inline(always)]
    pub fn coupling(&self, k: usize, end: usize) -> (f64, f64) {
        coupling(k, |i, offset| if i < end { self.rows[i + 1].entry(offset) } else { Cx::default() })
    }

    /// Zeroes the entries that `coupling` measures.
    pub fn decouple(&self, k: usize, end: usize) {
        for (i, offset) in coupling_entries(k).into_iter().filter(|&(i, _)| i < end) {
            self.rows[i + 1].set_field(2 * offset, 0.0);
            self.rows[i + 1].set_field(2 * offset + 1, 0.0);
        }
    }
}

/// The rows and band offsets of the entries that tie rows k and on to the columns before k:
/// (k, k-1), and (k, k-2) for odd k or (k+1, k-1) for even k.
#[inline(always)]
pub fn coupling_entries(k: usize) -> [(usize, usize); 2] {
    [(k, 0), if k % 2 == 1 { (k, 1) } else { (k + 1, 0) }]
}

/// The size of those entries, and of the diagonal beside them. `band` takes a row and an offset.
#[inline(always)]
pub fn coupling<V: Reals>(k: usize, band: impl Fn(usize, usize) -> Cx<V>) -> (V, V) {
    let [first, second] = coupling_entries(k);
    let size = band(first.0, first.1).l1_norm() + band(second.0, second.1).l1_norm();
    (size, band(k - 1, 2 - k % 2).l1_norm() + band(k, 1 + k % 2).l1_norm())
}
