//! How far the iteration goes, and what it may leave out on the way.

use crate::number::ROUNDOFF;
use num_complex::Complex64;

/// Estimates for refinement drop couplings below this over the size of the matrix: a fixed small part
/// of the distance between roots on the unit circle. That takes a fifth fewer steps than 2^-21 would.
/// At 2^-4 the refinement takes the gain back, and discards one estimate in 400.
const ROUGH_TOLERANCE: f64 = 1.0 / 256.0;
/// On a steep polygon no coupling above 2^-21 is dropped. Its eigenvalues are closer, and more sensitive.
const STEEP_TOLERANCE: f64 = 1.0 / (1 << 21) as f64;
/// A polynomial is flat if no coefficient exceeds the constant term by this factor. It then has no
/// root far inside the unit circle, which only zero shifts would find before it costs the others digits.
/// The value is not critical: peeling leaves nearly every factor far flatter, or far steeper.
const FLAT_RATIO: f64 = 100.0;
/// A matrix up to this size counts as flat, as it is finished before its errors have grown.
const LARGEST_ALWAYS_FLAT: usize = 32;

#[derive(Clone, Copy)]
pub struct Strategy {
    /// A coupling below this fraction of the two diagonal entries beside it is dropped.
    pub tolerance: f64,
    /// The zero shifts that the iteration starts with. In the paper, Wilkinson's rule gives zero until
    /// the fill has reached the bottom, which takes half as many steps as there are rows.
    pub zero_shifts: usize,
    /// Whether the band has the paper's five entries a row, or four: see `Step::advance`.
    pub keeps_fifth: bool,
}

impl Strategy {
    /// All digits, by the paper's algorithm.
    pub fn bare(size: usize) -> Self {
        Self { tolerance: ROUNDOFF, zero_shifts: if size > 2 { size / 2 } else { 0 }, keeps_fifth: true }
    }

    /// Enough digits to start a refinement.
    pub fn rough(monic: &[Complex64]) -> Self {
        let (size, bound) = (monic.len(), FLAT_RATIO.powi(2) * monic[0].norm_sqr());
        let tolerance = ROUGH_TOLERANCE / size as f64;
        if size <= LARGEST_ALWAYS_FLAT || monic.iter().all(|term| term.norm_sqr() <= bound) {
            return Self { tolerance, zero_shifts: 0, keeps_fifth: false };
        }
        Self { tolerance: tolerance.min(STEEP_TOLERANCE), ..Self::bare(size) }
    }

    /// Whether a coupling is negligible beside this diagonal, or lost to overflow.
    #[inline(always)]
    pub fn drops(&self, (coupling, diagonal): (f64, f64)) -> bool {
        coupling <= self.tolerance * diagonal || !coupling.is_finite()
    }
}
