//! Bounds: from discs that each hold some root to discs that hold one root each, and the
//! symmetry of real polynomials. `docs/accuracy.md` has the arguments.

mod isolation;
mod symmetry;
mod weierstrass;

pub use isolation::mark_crowded;
pub use symmetry::symmetrise;
pub use weierstrass::Weierstrass;
