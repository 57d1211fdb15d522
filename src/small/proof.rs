//! Proves and ranks the points, without leaving the vectors.

use super::layout::{FIRST_RANK, MARKS, Packed};
use crate::evaluate::Horner;
use crate::number::ROUNDOFF as U;
use crate::proof::{CLEARANCE, LAST_BIT, Newton, last_bit_radius};
use crate::simd::{Cx, Lanes};

/// Compensated Newton steps. The later ones serve roots that are ill-conditioned, but not badly.
const POLISHING_STEPS: usize = 3;

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    /// Sets the final points and marks in the lanes where `wanted` is 1. Returns the vectors that it
    /// evaluated at, and 1 in the lanes whose roots are all proved.
    #[inline(always)]
    pub fn finish<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V) -> (usize, V) {
        (self.polish::<V, REAL>(zero, wanted), self.rank::<V, REAL>(zero))
    }

    /// Compensated Newton steps. A mark ends as 1 where a root is proved and its rounding certain.
    #[inline(always)]
    fn polish<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V) -> usize {
        let mut evaluations = 0;
        for row in self.vectors::<V>() {
            let (mut z, mut proved) = (self.points(zero, row), zero);
            for _ in 0..POLISHING_STEPS {
                let (leading, size) = self.coefficient::<V, REAL>(zero, self.degree);
                let mut horner = Horner::<V, true>::from_leading(z, leading, size);
                for power in (0..self.degree).rev() {
                    let (coefficient, size) = self.coefficient::<V, REAL>(zero, power);
                    horner.push::<REAL>(coefficient, size);
                }
                let (evaluation, size) = horner.finish_unscaled(self.degree);
                let newton = Newton::new(&evaluation, size, self.degree);
                let landed = newton.land(z, horner.modulus, newton.miss).0;
                let certain = zero.if_below(newton.doubt(z, horner.modulus, landed), zero, wanted);
                z = Cx::if_below(zero, proved, z, landed);
                proved = proved.max(newton.miss.if_below(zero.splat(LAST_BIT), certain, zero));
                evaluations += 1;
                if !proved.any_below(wanted) {
                    break;
                }
            }
            // Adding zero turns -0 into 0.
            self.set_points(row, z + Cx::real(zero));
            self.set(MARKS, row, proved);
        }
        evaluations
    }

    /// Counts the roots that come before each, and refuses those that are not isolated. A real
    /// polynomial's pairs are exact by now, as both roots are rounded correctly.
    #[inline(always)]
    fn rank<V: Lanes, const REAL: bool>(&mut self, zero: V) -> V {
        let one = zero.splat(1.0);
        let mut all_proved = one;
        for row in self.vectors::<V>() {
            let z = self.points(zero, row);
            // Twice the clearance, as distances here are in the 1-norm.
            let reach = last_bit_radius(z.l1_norm()) * zero.splat(2.0 * CLEARANCE);
            let key = tie_break::<V, REAL>(z.im);
            let (mut rank, mut near) = (zero.splat(FIRST_RANK), zero);
            for index in 0..self.degree {
                let other = self.root(zero, index);
                let tied =
                    z.re.if_below(other.re, zero, tie_break::<V, REAL>(other.im).if_below(key, one, zero));
                rank = rank + other.re.if_below(z.re, one, tied);
                near = near + reach.if_below((other - z).l1_norm(), zero, one);
            }
            all_proved = near.if_below(zero.splat(2.0), all_proved * self.get(zero, MARKS, row), zero);
            self.set(MARKS, row, rank);
        }
        all_proved
    }
}

/// What orders roots with one real part. For a real polynomial a lower root follows its upper one.
#[inline(always)]
fn tie_break<V: Lanes, const REAL: bool>(im: V) -> V {
    if REAL { im.max(im * im.splat(-1.0 - 2.0 * U)) } else { im }
}
