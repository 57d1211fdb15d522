//! What the last stage knows of a root: a node that it still works on, or a disc that it leaves alone.

use super::point::{Point, exact_sum};
use crate::number::{Wide, modulus, nearest, scale_complex};
use num_complex::Complex64;

/// Bits in a limb. A sum of ten products of balanced limbs is exact in a double.
pub const LIMB_BITS: i64 = 25;
/// The limbs of a node: at least 49 bits, or 99 where others are close or it is nearly done.
pub const COARSE: usize = 3;
pub const FINE: usize = 5;

/// Holds a root that no other disc or node stands for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disc {
    pub root: usize,
    pub centre: Point,
    pub radius: f64,
    /// Whether another root is within an ulp or two.
    pub crowded: bool,
}

/// A point b at which p is evaluated. Lengths are in the units of `point`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub root: usize,
    /// Exactly `limbs` limbs, the lowest of which is worth 2^(`LIMB_BITS`·`lowest_limb`).
    pub point: Point,
    pub limbs: usize,
    pub lowest_limb: i64,
    /// Whether it has been a disc that got in the way, and so stays a node to the end.
    pub recalled: bool,

    /// p(b), the level of the bound on its error, and the level that this should come down to.
    pub value: Wide,
    pub error_level: f64,
    pub target_level: f64,

    /// The leading coefficient times the distances to all other nodes and discs.
    pub product: Wide,
    /// At most the distance to any of those.
    pub nearest: f64,
    /// Σ radius/distance over the discs: how far their centres, for their roots, spoil `product`.
    pub blur: f64,

    /// Weierstrass's correction W = `value` / `product`, and the part of its error due to `value`.
    pub weight: Wide,
    pub noise: f64,
    /// The smallest disc that is proved for its root.
    pub proved: Option<Disc>,
    /// Whether that disc is a finished cluster's.
    pub in_cluster: bool,
    /// From b to the better point that the iteration has found.
    pub offset: Complex64,
}

impl Node {
    pub fn new(root: usize, point: Point, limbs: usize) -> Self {
        // The top limb is balanced too, so it takes one bit less.
        let top = ((point.level() + 1.01) / LIMB_BITS as f64).floor() as i64;
        let lowest_limb = top + 1 - limbs as i64;
        let unit = lowest_limb * LIMB_BITS - point.exponent;
        let on_grid = |value: Complex64| {
            let value = scale_complex(value, -unit);
            scale_complex(Complex64::new(value.re.round(), value.im.round()), unit)
        };
        let high = on_grid(point.high);
        let point = Point::new(high, on_grid(point.high - high + point.low), point.exponent);
        Self { root, point, limbs, lowest_limb, error_level: f64::INFINITY, ..Self::default() }
    }

    pub fn move_to(&mut self, point: Point, limbs: usize) {
        let moved = Self { recalled: self.recalled, ..Self::new(self.root, point, limbs) };
        if moved.point != self.point {
            *self = moved;
        }
    }

    /// The limbs of the point, the lowest first.
    pub fn digits<const LIMBS: usize>(&self) -> [Complex64; LIMBS] {
        let (mut high, mut low, mut digits) = (self.point.high, self.point.low, [Complex64::ZERO; LIMBS]);
        for (limb, digit) in digits.iter_mut().enumerate().rev() {
            let unit = (self.lowest_limb + limb as i64) * LIMB_BITS - self.point.exponent;
            let scaled = scale_complex(high, -unit);
            *digit = Complex64::new(nearest(scaled.re) as f64, nearest(scaled.im) as f64);
            (high, low) = exact_sum(high - scale_complex(*digit, unit), low);
        }
        debug_assert_eq!(high, Complex64::ZERO);
        digits
    }

    pub fn correction(&self) -> Complex64 {
        self.weight.at(self.point.exponent)
    }

    /// A bound on the error of `correction`, given the relative `rounding` of a product.
    pub fn correction_error(&self, rounding: f64) -> f64 {
        // With a blur below 1/16, Π 1/(1 - radius/distance) is below 1 + 1.25·blur.
        let relative = 1.25 * self.blur + rounding;
        modulus(self.correction()) * relative + self.noise * (1.0 + relative)
    }

    /// At least the true |W|.
    pub fn bound(&self, rounding: f64) -> f64 {
        modulus(self.correction()) + self.correction_error(rounding)
    }
}
