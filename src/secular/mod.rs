//! The last stage: as much precision as each unproved root needs.
//!
//! Divide out the roots that are proved. For distinct nodes bⱼ, one for each root that is left,
//!
//! ```text
//!   q(x) = Π (x - bⱼ) · (1 + Σ Wⱼ/(x - bⱼ)),      Wᵢ = q(bᵢ) / Π (bᵢ - bⱼ) over j ≠ i.
//! ```
//!
//! This secular form is well conditioned once the nodes are near the roots, whatever the
//! coefficients are (Bini and Robol, 2014). So each round evaluates p at the nodes in long
//! numbers, proves what it can from the weights, and finds better nodes in doubles.

mod distances;
mod iteration;
pub mod long_horner;
pub mod node;
pub mod point;
pub mod proof;
mod rounds;

pub use rounds::{enclose, finish};
