//! Roots beyond doubles: from the discs that the pipeline has proved to discs as small as is asked.
//!
//! A disc that is far from all others shrinks by Newton's method, and each step proves its own result.
//! Discs that are close together are first parted, by the pipeline on a magnified copy of their
//! neighbourhood. Each radius, gap and other length here is a level: its
//! base-2 logarithm. `docs/accuracy.md` has the arguments.

mod cluster;
mod decimal;
mod groups;
mod newton;
pub mod series;

pub use cluster::isolate;
pub use decimal::Decimal;
pub use groups::{Group, Groups};
pub use newton::{LongRoot, Newton};
pub use series::{Effort, within_limit};
