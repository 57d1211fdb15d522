//! Refinement: from estimates to roots, on the caller's own coefficients.

mod aberth;
mod clusters;
mod lockstep;
mod newton;
mod pairs;
pub mod starts;
mod sums;
mod taylor;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;

pub use aberth::{Aberth, Origin};
pub use clusters::Clusters;
pub use lockstep::Lockstep;
pub use verdict::{disc_radius, discarded};
