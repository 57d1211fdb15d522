//! Shrinks the disc of an isolated root by Newton's method.
//!
//! Let ζ be the root, d = z - ζ, and Σ the sum of 1/(z - ζⱼ) over the other roots. Then p'/p = 1/d + Σ, so
//!
//! ```text
//!   z - p/p' - ζ = d²Σ/(1 + dΣ).
//! ```
//!
//! The other roots are known to be far, which bounds Σ. So each step proves its own result.

use super::series::{Effort, Series};
use crate::error::{Error, Result};
use crate::exact::{Long, Polynomial};

/// A root of a polynomial of degree n is isolated if all others are n · 2^this radii away. A step then gains
/// at least one level, and each further step twice as many.
pub const ISOLATION_LEVELS: f64 = 6.0;

/// The least that is worth a step: enough to round a double with near certainty.
const FIRST_LEVELS: f64 = 64.0;

/// A disc that holds a root.
#[derive(Clone, Debug)]
pub struct LongRoot {
    pub centre: Long,
    pub radius: f64,
    /// If the root is isolated, a level within which it has no other.
    pub clearing: Option<f64>,
    /// The level of p' there, once known.
    slope: Option<f64>,
}

impl LongRoot {
    /// A root of a polynomial of this `degree`, whose other roots are beyond `gap` from the centre.
    pub fn new(centre: Long, radius: f64, gap: f64, degree: usize) -> Self {
        let is_isolated = radius + (degree as f64).log2() + ISOLATION_LEVELS <= gap;
        // The root itself may be nearer to them by a 64th.
        Self { centre, radius, clearing: is_isolated.then_some(gap - 0.1), slope: None }
    }

    /// Whether the disc is certain to miss a point or a line at this level of distance from its centre.
    pub fn misses(&self, distance: f64) -> bool {
        // The margin covers the rounding of levels.
        distance > self.radius + 0.01
    }
}

/// A polynomial and its derivative.
pub struct Newton {
    pub(super) value: Series,
    slope: Series,
}

impl Newton {
    pub fn new(p: &Polynomial) -> Result<Self> {
        let value = Series::new(p)?;
        Ok(Self { slope: value.derivative(1)?, value })
    }

    pub fn degree(&self) -> usize {
        self.value.degree()
    }

    /// Brings the radius of `root` down to `goal`. If that fails, the disc still holds its root.
    pub fn shrink(&self, root: &mut LongRoot, goal: f64, effort: &mut Effort) -> Result<()> {
        if root.radius <= goal {
            return Ok(());
        }
        // Here |d| < 1.1·radius and |Σ| < 1.1·n/clearing, so d²Σ/(1 + dΣ) is below half of the goal.
        let clearing = root.clearing.ok_or(Error::NotConverged)?;
        self.shrink(root, (goal + clearing - (self.degree() as f64).log2() - 2.0) / 2.0, effort)?;
        let z = root.centre.clone().cut(root.radius.floor() as i64 - 4);
        let step = self.step(&z, root.radius + 0.5, goal - 1.0, &mut root.slope, effort)?;
        (root.centre, root.radius) = (z.minus(step), goal);
        Ok(())
    }

    /// Shrinks `root`, which is not zero, until its radius is `levels` below its modulus.
    pub fn shrink_relative(&self, root: &mut LongRoot, levels: f64, effort: &mut Effort) -> Result<()> {
        while root.radius > root.centre.level() - levels {
            self.shrink(root, root.centre.level().max(root.radius) - levels - 1.0, effort)?;
        }
        Ok(())
    }

    /// Shrinks `root`, which is not zero, if its centre as a double would not be within 2^-50 of it.
    pub fn shrink_for_doubles(&self, root: &mut LongRoot, effort: &mut Effort) -> Result<()> {
        /// A radius this many levels below the modulus leaves room for the rounding.
        const ENOUGH: f64 = 50.5;
        let is_enough = root.radius <= root.centre.level() - ENOUGH;
        if is_enough { Ok(()) } else { self.shrink_relative(root, FIRST_LEVELS, effort) }
    }

    /// Shrinks `root` to twice as many levels below its modulus.
    pub fn double_digits(&self, root: &mut LongRoot, effort: &mut Effort) -> Result<()> {
        self.shrink(root, root.radius - (root.centre.level() - root.radius).max(FIRST_LEVELS), effort)
    }

    /// p/p' at `z`, within the level `error` if it is below the level `length`. Notes the level of p'.
    fn step(
        &self,
        z: &Long,
        length: f64,
        error: f64,
        slope_level: &mut Option<f64>,
        effort: &mut Effort,
    ) -> Result<Long> {
        // The slope, the value and the quotient each take under a quarter of the error.
        let slope = self.slope.relative_value(z, (length - error).max(0.0) + 3.0, *slope_level, effort)?;
        let value = self.value.value(z, *slope_level.insert(slope.level()) + error - 3.0, effort)?;
        Ok(value.over(&slope, error.floor() as i64 - 4))
    }

    /// Newton's step at `z`, and a level within which `z` has a root: n|p/p'|. No length is resolved below
    /// the level `finest`.
    pub fn nearest_root(&self, z: &Long, finest: f64, effort: &mut Effort) -> Result<(Long, f64)> {
        /// A longer step has at least this many correct bits.
        const STEP_BITS: f64 = 32.0;
        let step = self.step(z, finest + STEP_BITS, finest, &mut None, effort)?;
        let radius = step.level().max(finest) + 1.1 + (self.degree() as f64).log2();
        Ok((step, radius))
    }
}
