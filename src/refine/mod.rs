//! Refinement: from estimates to roots, on the caller's own coefficients.

mod aberth;
mod lockstep;
mod newton;
mod pairs;
pub mod starts;
mod sums;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;

pub use aberth::{Aberth, Origin};
pub use lockstep::Lockstep;
