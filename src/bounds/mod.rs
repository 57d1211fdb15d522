//! Bounds: from discs that each hold some root to discs that hold one root each, and the
//! symmetry of real polynomials. `docs/accuracy.md` has the arguments.

mod isolation;
mod symmetry;

pub use isolation::mark_isolated;
pub use symmetry::symmetrise;
