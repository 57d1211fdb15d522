//! What the stages are to do with one polynomial.

use crate::aberth::Origin;

#[derive(Clone, Copy)]
pub struct Plan {
    pub origin: Origin,
    pub refine: bool,
    pub real: bool,
    pub radii: bool,
    /// At least `COMPENSATED_BITS`.
    pub max_bits: u64,
    /// A root whose relative radius is above this goes to the last stage.
    pub tolerance: f64,
    /// Whether to look for square-free factors.
    pub may_split: bool,
}
