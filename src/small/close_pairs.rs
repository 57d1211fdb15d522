//! Two roots that nearly coincide. Aberth's iteration closes in on them only by a factor 3 a sweep, so
//! the sweeps stop with two points that lie about the pair but far outside it. Between them p is nearly a
//! quadratic, and one accurate evaluation there gives both of its roots.

use super::layout::{MAX_DEGREE, Packed};
use crate::evaluate::Horner;
use crate::simd::{Cx, Lanes};

/// Points that are relatively closer than this count as a pair. The sweeps leave those of a double root
/// within a fifth of it, and roots that are further apart need no help.
const WIDEST_PAIR: f64 = 0.03;

impl<const ALONE: bool> Packed<'_, f64, ALONE> {
    /// Moves each point that has a close neighbour to its root of their quadratic, where `wanted` is 1.
    #[inline(always)]
    pub fn resolve_close_pairs<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V) {
        let mut moved = [Cx::real(zero); MAX_DEGREE];
        for (row, moved) in self.vectors::<V>().zip(&mut moved) {
            let z = self.points(zero, row);
            let widest = z.l1_norm() * wanted * zero.splat(WIDEST_PAIR);
            let (mut nearest, mut distance) = (z, widest);
            for index in 0..self.degree {
                let other = self.root(zero, index);
                let gap = zero.if_below((other - z).l1_norm(), (other - z).l1_norm(), widest);
                (nearest, distance) = (Cx::if_below(gap, distance, other, nearest), distance.min(gap));
            }
            *moved = z;
            if distance.any_below(widest) {
                *moved = Cx::if_below(distance, widest, self.root_towards::<V, REAL>(z, nearest), z);
            }
        }
        for (row, &moved) in self.vectors::<V>().zip(&moved) {
            self.set_points(row, moved);
        }
    }

    /// The root on the side of `z`, of p's quadratic between `z` and `other`.
    #[inline(always)]
    fn root_towards<V: Lanes, const REAL: bool>(&self, z: Cx<V>, other: Cx<V>) -> Cx<V> {
        let (zero, half) = (z.re.splat(0.0), z.re.splat(0.5));
        let middle = (z + other).scale(half);
        // A Newton step on p' takes it between the roots, where the cubic term no longer matters.
        let mut taylor = [Cx::real(zero); 3];
        for power in (0..self.degree + 1).rev() {
            let [value, slope, bend] = taylor;
            let term = self.coefficient::<V, REAL>(zero, power).0;
            taylor = [value.mul_add(middle, term), slope.mul_add(middle, value), bend.mul_add(middle, slope)];
        }
        let middle = middle - (taylor[1] * taylor[2].recip()).scale(half);
        let (mut horner, mut bend) = (Horner::<V, true>::new(middle), Cx::real(zero));
        for power in (0..self.degree + 1).rev() {
            bend = bend.mul_add(middle, horner.derivative);
            let (coefficient, size) = self.coefficient::<V, REAL>(zero, power);
            horner.push::<REAL>(coefficient, size);
        }
        // p(middle + t) is nearly `bend` (t² + 2bt + c).
        let unit = bend.recip();
        let (b, c) =
            ((horner.derivative * unit).scale(half), horner.finish_unscaled(self.degree).0.value * unit);
        let (root, side) = (b.mul_add(b, -c).sqrt(), z - other);
        // The sides are leant, so that a conjugate pair of points parts onto two real roots too.
        let side = side * Cx::new(zero.splat(1.0), zero.splat(0.25));
        middle - b + Cx::if_below(root.re.mul_add(side.re, root.im * side.im), zero, -root, root)
    }
}
