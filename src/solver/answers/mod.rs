//! Answers that doubles alone cannot give: more digits, the real roots in an interval, and the side of a curve.
//!
//! Each runs the pipeline. Its discs settle nearly every root, and `separate` hands the others to the long stage.

mod curve;
mod digits;
mod discs;
mod interval;
mod interval_batch;
mod locate;
mod no_root;
mod separate;

pub use curve::{Curve, Side};
pub use digits::{Digits, MAX_DIGITS};
pub use discs::Answers;
pub use interval::{Interval, RealRoots};
pub use interval_batch::{IntervalBatch, Scratch};
pub use locate::Located;
