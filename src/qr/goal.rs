//! How far the iteration goes, and what it may leave out on the way.

use num_complex::Complex64;

#[derive(Clone, Copy)]
pub struct Goal {
    /// A coupling below this fraction of the diagonal beside it is dropped.
    tolerance: f64,
    /// A window with this many rows is solved like the block that shifts come from.
    pub smallest_window: usize,
    /// The zero shifts that the iteration starts with. Large eigenvalues converge at the top under
    /// the first few. Small ones reach the bottom only after half as many as there are rows, and
    /// while they stay in the matrix every other shift costs digits.
    pub zero_shifts: usize,
    /// See `Step::advance`.
    pub keeps_fifth: bool,
    /// See `sharpen`.
    pub sharpens: bool,
    /// See `Restorer`.
    pub steps_per_restoration: u64,
}

impl Goal {
    /// A rough goal drops couplings at 2^-22, which saves a fifth of the steps and costs the
    /// refinement nothing. Later steps amplify that error, by about a bit per 1500 rows.
    const ROUGH_BITS: usize = 22;
    const ROWS_PER_BIT: usize = 1500;
    /// Passes over a window this short are mostly overhead. Matrices of up to twice the size still
    /// make them, so that the QR finds most of the eigenvalues of any matrix.
    const ROUGH_WINDOW: usize = 4;
    /// No eigenvalue is very small if no coefficient is this many times the constant term,
    const FLAT_RATIO: f64 = 100.0;
    /// and no eigenvalue matters in so few rows that the errors have no time to grow.
    pub const LARGEST_CAREFREE: usize = 32;
    /// A short start takes a zero shift for every so many rows, and at most so many. Stopping a
    /// longer one half way measures less stable than either a short or a full one.
    const SHORT_START: (usize, usize) = (3, 8);
    /// The defect of the structure grows about tenfold in a thousand steps, and now and then in
    /// two hundred; with four entries and a short start, ten times as fast. A restoration costs ten.
    const STEPS_PER_RESTORATION: u64 = 128;
    const STEPS_PER_RESTORATION_WITHOUT_FIFTH: u64 = 64;
    /// A shorter window is finished before the defect has grown.
    pub const SHORTEST_RESTORED: usize = 64;

    /// All digits, by the paper's algorithm.
    pub fn bare(size: usize) -> Self {
        Self {
            tolerance: f64::EPSILON / 2.0,
            smallest_window: 2,
            zero_shifts: if size > 2 { size / 2 } else { 0 },
            keeps_fifth: true,
            sharpens: false,
            steps_per_restoration: Self::STEPS_PER_RESTORATION,
        }
    }

    /// Enough digits to start a refinement.
    pub fn rough(monic: &[Complex64]) -> Self {
        let (size, bound) = (monic.len(), Self::FLAT_RATIO.powi(2) * monic[0].norm_sqr());
        let (bare, flat) = (Self::bare(size), Self::carefree(size));
        if size <= Self::LARGEST_CAREFREE || monic.iter().all(|term| term.norm_sqr() <= bound) {
            flat
        } else {
            Self { tolerance: flat.tolerance, smallest_window: flat.smallest_window, sharpens: true, ..bare }
        }
    }

    /// The same for a matrix that has no very small eigenvalue.
    pub fn carefree(size: usize) -> Self {
        let bits = (Self::ROUGH_BITS + size / Self::ROWS_PER_BIT).min(f64::MANTISSA_DIGITS as usize);
        Self {
            tolerance: 1.0 / (1u64 << bits) as f64,
            smallest_window: if size > 2 * Self::ROUGH_WINDOW { Self::ROUGH_WINDOW } else { 2 },
            zero_shifts: (size / Self::SHORT_START.0).min(Self::SHORT_START.1),
            keeps_fifth: false,
            sharpens: true,
            steps_per_restoration: Self::STEPS_PER_RESTORATION_WITHOUT_FIFTH,
        }
    }

    /// Whether a coupling is negligible beside this diagonal, or lost to overflow.
    #[inline(always)]
    pub fn drops(&self, (coupling, diagonal): (f64, f64)) -> bool {
        coupling <= self.tolerance * diagonal || !coupling.is_finite()
    }
}
