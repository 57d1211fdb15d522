//! Proves and ranks the points, without leaving the vectors.

use super::layout::{FIRST_RANK, MARKS, Packed};
use crate::evaluate::Horner;
use crate::number::ROUNDOFF as U;
use crate::proof::{CLEARANCE, LAST_BIT, Newton, last_bit_radius};
use crate::simd::{Cx, Lanes};

/// The most compensated Newton steps at the first attempt, where nearly every root takes one.
const FIRST_STEPS: usize = 2;
/// The most at the second, after close pairs have been resolved. Their roots take up to three.
const SECOND_STEPS: usize = 4;
/// The first attempt ends early where a step misses by more than this, as one more would not finish it.
const HOPELESS_MISS: f64 = 1e-10;

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    /// Sets the final points and marks in the lanes where `wanted` is 1. Returns the number of vectors that
    /// it evaluated at, and 1 in the lanes whose roots are all proved. With `retry`, those that fail get a
    /// second attempt.
    #[inline(always)]
    pub fn finish<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V, retry: bool) -> (usize, V) {
        let (mut evaluations, mut is_second, mut finished) = (0, false, zero);
        loop {
            evaluations += self.polish::<V, REAL>(wanted, finished, is_second);
            if REAL && is_second {
                self.conjugate_pairs(zero);
            }
            let proved = self.rank::<V, REAL>(zero);
            if is_second || !retry || !proved.any_below(wanted) {
                return (evaluations, proved);
            }
            // One polynomial alone has failed as a whole.
            finished = if ALONE { zero } else { proved };
            self.resolve_close_pairs::<V, REAL>(zero, wanted - finished);
            is_second = true;
        }
    }

    /// Compensated Newton steps. A mark ends as 1 where a root is proved and its rounding certain, or was `finished`
    /// before. Each lane stops by itself, so that its bits do not depend on the others.
    ///
    /// The tiny imaginary parts of a close pair cannot be rounded with certainty. So the second attempt, like
    /// the general path, also takes a root whose step is down to the spacing of doubles.
    #[inline(always)]
    fn polish<V: Lanes, const REAL: bool>(&mut self, wanted: V, finished: V, is_second: bool) -> usize {
        let (zero, mut evaluations) = (wanted.splat(0.0), 0);
        for row in self.vectors::<V>() {
            let (mut z, mut proved, mut stopped) = (self.points(zero, row), finished, finished);
            for _ in 0..if is_second { SECOND_STEPS } else { FIRST_STEPS } {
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
                let certain = if is_second {
                    newton.bound.if_below(zero.splat(2.0 * U), wanted, certain)
                } else {
                    certain
                };
                z = Cx::if_below(zero, stopped, z, landed);
                proved = proved.max(newton.miss.if_below(zero.splat(LAST_BIT), certain - stopped, zero));
                evaluations += 1;
                if !proved.any_below(wanted) {
                    break;
                }
                let hopeless = zero.splat(if is_second { f64::INFINITY } else { HOPELESS_MISS });
                stopped = hopeless.if_below(newton.miss, wanted, stopped.max(proved));
                if !stopped.any_below(wanted) {
                    break;
                }
            }
            // Adding zero turns -0 into 0.
            self.set_points(row, z + Cx::real(zero));
            self.set(MARKS, row, proved);
        }
        evaluations
    }

    /// Makes each lower root the mirror image of the upper one that is within their radii, if there is one.
    /// The mirror image of a disc holds a root too.
    #[inline(always)]
    fn conjugate_pairs<V: Lanes>(&mut self, zero: V) {
        for row in self.vectors::<V>() {
            let mut z = self.points(zero, row);
            // Two radii, each up to √2 times as long in the 1-norm.
            let reach = z.im.if_below(zero, last_bit_radius(z.l1_norm()) * zero.splat(3.0), zero);
            for index in 0..self.degree {
                let image = self.root(zero, index).conj();
                z = Cx::if_below((image - z).l1_norm(), image.im.if_below(zero, reach, zero), image, z);
            }
            self.set_points(row, z);
        }
    }

    /// Counts the roots that come before each, and refuses those that are not isolated. A real
    /// polynomial's pairs are exact by now.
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
