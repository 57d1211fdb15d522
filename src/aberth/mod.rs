//! The Ehrlich-Aberth iteration: from estimates to roots, on the caller's own coefficients.

mod block;
mod direct;
mod float_step;
mod floats;
mod guesses;
mod iteration;
mod mirror;
mod movers;
mod retire;
pub mod starts;
mod step;
pub mod sums;
mod sweep;
pub mod tree;
mod twins;

pub use direct::sum_of_reciprocals;
pub use iteration::{Aberth, Origin};
pub use step::{correction, safeguard};
