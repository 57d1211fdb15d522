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

pub use aberth::{Aberth, Moduli, Origin, disc_radius, discarded};
pub use clusters::Clusters;
pub use lockstep::Lockstep;
