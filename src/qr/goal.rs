//! How far the iteration goes: when a coupling counts as zero, and how much of the band is kept.

#[derive(Clone, Copy)]
pub struct Goal {
    /// A coupling below this fraction of the diagonal beside it is dropped.
    tolerance: f64,
    /// A window with this many rows is solved like the block that shifts come from.
    pub smallest_window: usize,
    /// The zero shifts that the iteration starts with. They spread the coefficients from the
    /// first row over the band; each other shift at that stage costs accuracy.
    pub zero_shifts: usize,
    /// See `Step::advance`.
    pub keeps_fifth: bool,
    /// See `Restorer`.
    pub steps_per_restoration: u64,
}

impl Goal {
    /// A rough goal drops couplings at 2^-22, which saves a fifth of the steps and costs the
    /// refinement nothing. Later steps amplify that error, by about a bit per 200 rows.
    const ROUGH_BITS: usize = 22;
    const ROWS_PER_BIT: usize = 200;
    /// Passes over a window this short are mostly overhead. Matrices of up to twice the size still
    /// make them, so that the QR finds most of the eigenvalues of any matrix.
    const ROUGH_WINDOW: usize = 4;
    /// Up to this size, leaving out the zero shifts loses less than a rough goal gives up anyway.
    const LARGEST_WITHOUT_FILL: usize = 20;
    /// Up to this size four entries a row measure as accurate as five.
    const LARGEST_WITHOUT_FIFTH: usize = 64;
    /// The defect of the structure grows about tenfold in a thousand steps, now and then in two
    /// hundred, and a restoration costs about ten steps. A rough goal has digits to spare.
    const STEPS_PER_RESTORATION: [u64; 2] = [128, 1024];
    /// A shorter window is finished before the defect has grown.
    pub const SHORTEST_RESTORED: usize = 64;

    pub fn new(size: usize, rough: bool) -> Self {
        let bits = if rough { Self::ROUGH_BITS + size / Self::ROWS_PER_BIT } else { usize::MAX };
        let largest_without_fill = if rough { Self::LARGEST_WITHOUT_FILL } else { 2 };
        Self {
            tolerance: 1.0 / (1u64 << bits.min(f64::MANTISSA_DIGITS as usize)) as f64,
            smallest_window: if rough && size > 2 * Self::ROUGH_WINDOW { Self::ROUGH_WINDOW } else { 2 },
            zero_shifts: if size > largest_without_fill { size / 2 } else { 0 },
            keeps_fifth: !rough || size > Self::LARGEST_WITHOUT_FIFTH,
            steps_per_restoration: Self::STEPS_PER_RESTORATION[usize::from(rough)],
        }
    }

    /// Whether a coupling is negligible beside this diagonal, or lost to overflow.
    #[inline(always)]
    pub fn drops(&self, (coupling, diagonal): (f64, f64)) -> bool {
        coupling <= self.tolerance * diagonal || !coupling.is_finite()
    }
}
