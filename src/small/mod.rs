//! The kernel for small degrees. It takes a polynomial from its starts to proved, ordered roots without
//! leaving the vectors: with a root in each lane for a `single` one, or a polynomial in each lane for a `group`.
//!
//! It scales nothing and handles no hard case. A polynomial gets the same proof and the same bits as on
//! the general path, or is left to that.

mod close_pairs;
mod formulas;
mod group;
pub mod layout;
mod proof;
mod single;
mod starts;
mod sweeps;

pub use group::Group;
pub use layout::MAX_DEGREE;
pub use single::{Single, quadratic};

/// What the kernel needs to know of the caller's options.
#[derive(Clone, Copy)]
pub struct Settings {
    pub descending: bool,
    /// Whether the starts come from the QR, or else from a formula or the polygon.
    pub by_qr: bool,
}
