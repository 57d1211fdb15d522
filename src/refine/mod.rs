//! Refinement: from estimates to roots, on the caller's own coefficients.

mod aberth;
pub mod bank;
mod formulas;
mod newton;
pub mod pairs;
pub mod small;
pub mod starts;
mod sums;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;

pub use aberth::{Aberth, Origin, STEP_GROWTH, SWEEPS_PER_TWIST, TWIST};
pub use newton::last_bit_radius;
