//! From an evaluation to a disc that holds a root, and from such discs to one root each.
//! `docs/accuracy.md` has the arguments.

mod isolation;
pub mod newton;
mod root;
mod settle;
mod symmetry;

pub use isolation::{CLEARANCE, mark_isolated};
pub use newton::{LAST_BIT, Newton, last_bit_radius};
pub use root::{Root, State, sort_by_real_part};
pub use settle::{disc_radius, settle};
pub use symmetry::symmetrise;
