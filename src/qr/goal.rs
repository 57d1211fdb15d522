//! How far the iteration goes, and what it may leave out on the way.

use num_complex::Complex64;

#[derive(Clone, Copy)]
pub struct Goal {
    /// A coupling below this fraction of the diagonal beside it is dropped.
    tolerance: f64,
    /// The same within a pass, as a fraction of the shift, which is about each of those two entries.
    pub tolerance_in_pass: f64,
    /// The zero shifts that the iteration starts with. Large eigenvalues converge at the top under
    /// the first few. Small ones reach the bottom only after half as many as there are rows, and
    /// while they stay in the matrix every other shift costs digits.
    pub zero_shifts: usize,
    /// See `Step::advance`.
    pub keeps_fifth: bool,
    /// See `sharpen`. On a steep polygon its shifts seldom deflate, and cost digits.
    pub sharpens: bool,
    /// See `Restorer`.
    pub steps_per_restoration: u64,
}

impl Goal {
    /// A rough goal drops couplings at 2^-21, which saves a fifth of the steps and costs the
    /// refinement nothing. Later steps amplify that error, by about a bit per 4000 rows.
    const ROUGH_BITS: usize = 21;
    const ROWS_PER_BIT: usize = 4000;
    /// No eigenvalue is very small if no coefficient is this many times the constant term,
    const FLAT_RATIO: f64 = 100.0;
    /// and no eigenvalue matters in so few rows that the errors have no time to grow.
    const LARGEST_CAREFREE: usize = 32;
    /// A short start takes the first number of zero shifts, or the second from this size on or if the
    /// polygon is not flat. Stopping a longer one half way measures less stable than either a short or
    /// a full one.
    const SHORT_STARTS: [usize; 2] = [4, 8];
    const SMALLEST_WITH_EIGHT: usize = 40;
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
            tolerance_in_pass: 0.0,
            zero_shifts: if size > 2 { size / 2 } else { 0 },
            keeps_fifth: true,
            sharpens: false,
            steps_per_restoration: Self::STEPS_PER_RESTORATION,
        }
    }

    /// Enough digits to start a refinement.
    pub fn rough(monic: &[Complex64]) -> Self {
        let (size, bound) = (monic.len(), Self::FLAT_RATIO.powi(2) * monic[0].norm_sqr());
        let bits = (Self::ROUGH_BITS + size / Self::ROWS_PER_BIT).min(f64::MANTISSA_DIGITS as usize);
        let tolerance = 1.0 / (1u64 << bits) as f64;
        let careful = Self { tolerance, tolerance_in_pass: 2.0 * tolerance, ..Self::bare(size) };
        let is_flat = monic.iter().all(|term| term.norm_sqr() <= bound);
        if !is_flat && size > Self::LARGEST_CAREFREE {
            return careful;
        }
        let start = Self::SHORT_STARTS[usize::from(!is_flat || size >= Self::SMALLEST_WITH_EIGHT)];
        Self {
            zero_shifts: careful.zero_shifts.min(start),
            keeps_fifth: false,
            sharpens: true,
            steps_per_restoration: Self::STEPS_PER_RESTORATION_WITHOUT_FIFTH,
            ..careful
        }
    }

    /// Whether a coupling is negligible beside this diagonal, or lost to overflow.
    #[inline(always)]
    pub fn drops(&self, (coupling, diagonal): (f64, f64)) -> bool {
        coupling <= self.tolerance * diagonal || !coupling.is_finite()
    }
}
