//! An estimate of one root, and how far it has come.

use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Without a usable estimate: waiting for a start from the Newton polygon.
    Lost,
    /// Iterating in working precision.
    Rough,
    /// Iterating with compensated values.
    Polish,
    /// Iterating with compensated values and slopes.
    Careful,
    /// At the last bit, or where twice the precision cannot tell it from a root.
    Settled,
}

#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub point: Complex64,
    /// The disc of this radius about `point` holds a true root.
    pub radius: f64,
    /// A smaller radius, which holds if no estimate turns out to be crowded.
    pub radius_if_all_isolated: f64,
    /// The length of its last Aberth step, relative to its modulus.
    pub stride: f64,
    /// The position of the caller's guess.
    pub slot: u32,
    pub stage: Stage,
    /// Evaluations so far that could not be told from zero.
    pub visits_to_noise: u8,
    /// Whether the disc may share its root with another.
    pub crowded: bool,
    /// Marks the roots that a pass over clusters or pairs has dealt with.
    pub taken: bool,
}

impl Root {
    pub fn new(point: Complex64, stage: Stage) -> Self {
        Self {
            point,
            radius: f64::INFINITY,
            radius_if_all_isolated: f64::INFINITY,
            stride: 0.0,
            slot: 0,
            stage,
            visits_to_noise: 0,
            crowded: false,
            taken: false,
        }
    }

    /// Starts over from `point`, in the same slot.
    pub fn restart(&mut self, point: Complex64) {
        *self = Self { slot: self.slot, ..Self::new(point, Stage::Rough) };
    }

    /// Moves to `point`, and grows the disc so that it still covers the old one.
    pub fn move_to(&mut self, point: Complex64) {
        if point != self.point {
            self.radius = round_up(self.radius + crate::scaling::modulus(point - self.point));
            self.point = point;
        }
    }
}

/// Covers the rounding of the few operations that computed `bound`.
pub fn round_up(bound: f64) -> f64 {
    bound * (1.0 + 8.0 * f64::EPSILON)
}
