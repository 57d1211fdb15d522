//! An estimate of one root, and how far it has come.

use crate::number::{ROUNDOFF, modulus, round_up};
use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Without a usable estimate: waiting for a start from the Newton polygon.
    Lost,
    /// Iterating in working precision.
    Rough,
    /// Waiting for `Polish`, after converging slowly or into the noise, as on a multiple root.
    Slow,
    /// Iterating with compensated values.
    Polish,
    /// At the last bit, or as near as twice the precision can bring it.
    Settled,
}

#[derive(Clone, Copy, Debug)]
pub struct Root {
    /// In units of 2^`exponent`, as are the radii.
    pub point: Complex64,
    pub exponent: i64,
    /// The disc of this radius about `point` holds a true root.
    pub radius: f64,
    /// A smaller radius, which holds once every root is proved.
    pub radius_if_all_proved: f64,
    /// The length of its last Aberth step, relative to its modulus.
    pub stride: f64,
    /// The position of the caller's guess.
    pub slot: u32,
    pub state: State,
    /// Whether it is only the image of another root: see `aberth::mirror` and `aberth::twins`.
    pub is_mirror: bool,
    /// Whether the disc is known to hold a root of its own.
    pub proved: bool,
    /// Marks the roots that a pass over pairs or slots has dealt with.
    pub taken: bool,
}

impl Root {
    pub const NO_SLOT: u32 = u32::MAX;
    /// A relative radius that leaves room within 2^-50 for the moves that follow.
    pub const ACCURATE: f64 = 4.5 * ROUNDOFF;

    pub fn new(point: Complex64, state: State) -> Self {
        Self {
            point,
            exponent: 0,
            radius: f64::INFINITY,
            radius_if_all_proved: f64::INFINITY,
            stride: 0.0,
            slot: Self::NO_SLOT,
            state,
            is_mirror: false,
            proved: false,
            taken: false,
        }
    }

    /// Whether the radius will be within `ACCURATE`.
    pub fn is_accurate(&self) -> bool {
        self.is_within(Self::ACCURATE)
    }

    /// Whether the radius will be within this fraction of the modulus.
    pub fn is_within(&self, tolerance: f64) -> bool {
        self.radius.min(self.radius_if_all_proved) <= tolerance * modulus(self.point)
    }

    pub fn set_radius(&mut self, radius: f64) {
        (self.radius, self.radius_if_all_proved) = (radius, f64::INFINITY);
    }

    /// Starts over from `point`, in the same slot.
    pub fn restart(&mut self, point: Complex64) {
        *self = Self { slot: self.slot, exponent: self.exponent, ..Self::new(point, State::Rough) };
    }

    /// Moves to `point`, and grows the disc so that it still covers the old one.
    pub fn move_to(&mut self, point: Complex64) {
        if point != self.point {
            self.radius = round_up(self.radius + modulus(point - self.point));
            self.point = point;
        }
    }
}

/// Puts neighbours near each other, so that a search for them can stop early.
pub fn sort_by_real_part(roots: &mut [Root]) {
    /// Roots mostly stay near the order of their starts, or of the last sort. Up to this, insertion mends that sooner.
    const SWAPS_PER_ROOT: usize = 8;
    let mut budget = 0;
    for index in 1..roots.len() {
        budget += SWAPS_PER_ROOT;
        for place in (0..index).rev() {
            if roots[place].point.re <= roots[place + 1].point.re {
                break;
            }
            if budget == 0 {
                return roots.sort_unstable_by(|a, b| a.point.re.total_cmp(&b.point.re));
            }
            roots.swap(place, place + 1);
            budget -= 1;
        }
    }
}
