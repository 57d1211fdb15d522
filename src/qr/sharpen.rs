//! Shifts are improved before they are used. A QR step costs as much as thirty evaluations of the
//! polynomial, and a shift that is an eigenvalue deflates in one step where a rough one takes three.
//!
//! Each shift is drawn to a root of q, which is p without the eigenvalues that have deflated, by
//!
//! ```text
//!   q'/q = 1/(z - root) + drift,
//! ```
//!
//! where the drift of the other roots is fitted to the previous point. This only steers: every
//! estimate is still an eigenvalue that the matrix gives up.

use crate::refine::pairs::{add_pair, sum_over};
use crate::simd::{Backend, Cx, Lanes, View, dispatch};
use num_complex::Complex64;

/// A shift that has not settled after this many steps is used as it came. In lockstep the slowest
/// of many holds up the others.
const MAX_STEPS: usize = 12;
const MAX_STEPS_IN_LOCKSTEP: usize = 8;
/// Over the degree of q: the longest step, about the spacing of its roots; a step that leaves an
/// error far below what a rough deflation drops; and how far |z|² may be from 1 for a start to be
/// taken as it is. Eigenvalues of a small block mostly lie far inside the circle of the roots.
const LONGEST_STEP: f64 = 6.0;
const SETTLED_STEP: f64 = 2e-4;
const NEAR_CIRCLE: f64 = 30.0;

/// p and p' for xⁿ + Σ `monic`(k) xᵏ. Even and odd powers go apart, as two short recurrences.
#[inline(always)]
fn evaluate<V: Lanes>(z: Cx<V>, degree: usize, monic: impl Fn(usize) -> Cx<V>) -> (Cx<V>, Cx<V>) {
    let (zero, one, square) = (Cx::real(z.re.splat(0.0)), Cx::real(z.re.splat(1.0)), z * z);
    let (mut even, mut odd) = if degree.is_multiple_of(2) { (one, zero) } else { (monic(degree - 1), one) };
    let (mut even_slope, mut odd_slope) = (zero, zero);
    for power in (0..degree / 2).rev() {
        (even_slope, odd_slope) = (even_slope.mul_add(square, even), odd_slope.mul_add(square, odd));
        (even, odd) = (even.mul_add(square, monic(2 * power)), odd.mul_add(square, monic(2 * power + 1)));
    }
    (odd.mul_add(z, even), odd_slope.mul_add(z, even_slope).mul_add(z + z, odd))
}

/// One shift per lane, on its way.
struct Search<V> {
    start: Cx<V>,
    z: Cx<V>,
    /// 1 while it moves, and 1 once it has settled.
    open: V,
    settled: V,
    /// The previous point, and q'/q there.
    last: Option<(Cx<V>, Cx<V>)>,
    drift: Cx<V>,
    /// One over the degree of q.
    unit: V,
}

impl<V: Lanes> Search<V> {
    #[inline(always)]
    fn new(start: Cx<V>, open: V, degree: V, near_circle: f64) -> Self {
        let (zero, square) = (open.splat(0.0), start.norm_sqr());
        let on_circle = start.scale(square.recip_sqrt());
        let z = Cx::if_below(
            (square - zero.splat(1.0)).abs() * degree,
            zero.splat(near_circle),
            start,
            on_circle,
        );
        // On the circle, each root on it adds 1/2z and a part along it.
        let drift = z.near_recip().scale(degree * zero.splat(0.5));
        Self { start, z, open, settled: zero, last: None, drift, unit: degree.rough_recip() }
    }

    /// Takes p, p' and Σ 1/(z - λ) over the known λ, and tells whether any shift still moves. One
    /// that overflows stops, unsettled.
    #[inline(always)]
    fn advance(&mut self, (value, slope): (Cx<V>, Cx<V>), known: Cx<V>) -> bool {
        let (z, zero, one) = (self.z, self.open.splat(0.0), self.open.splat(1.0));
        let newton = value * slope.near_recip();
        let mut step = newton * (-newton).mul_add(known + self.drift, Cx::real(one)).near_recip();
        if let Some((last, log_slope)) = self.last {
            self.drift = log_slope - (last - z + step).near_recip();
            step = newton * (-newton).mul_add(known + self.drift, Cx::real(one)).near_recip();
        }
        self.last = Some((z, newton.near_recip() - known));
        let (length, small) = (step.l1_norm(), self.unit * zero.splat(SETTLED_STEP));
        let shortening = (self.unit * zero.splat(LONGEST_STEP) * length.rough_recip()).min(one);
        self.z = Cx::if_below(zero, self.open, (-step).scale_add(shortening, z), z);
        self.settled = self.settled + length.if_below(small, self.open, zero);
        self.open = small.if_below(length, self.open, zero);
        zero.any_below(self.open)
    }

    #[inline(always)]
    fn result(&self) -> Cx<V> {
        Cx::if_below(self.open.splat(0.0), self.settled, self.z, self.start)
    }
}

/// For as many shifts as fit in a vector. They repel each other, as in Aberth's iteration.
pub fn shifts(backend: Backend, monic: &[Complex64], found: &[Complex64], shifts: &mut [Complex64]) {
    dispatch!(backend.narrowed(shifts.len()), |zero| {
        let degree = zero.splat((monic.len() - found.len()) as f64);
        let mut search = Search::new(Cx::gather(zero, shifts), zero.splat(1.0), degree, NEAR_CIRCLE);
        for _ in 0..MAX_STEPS {
            let z = search.z;
            z.scatter(shifts);
            // One that has overflowed must not take the others with it.
            shifts.iter_mut().filter(|shift| !shift.is_finite()).for_each(|shift| *shift = Complex64::ZERO);
            let at = evaluate(
                z,
                monic.len(),
                #[inline(always)]
                |power| Cx::splat(zero, monic[power]),
            );
            if !search.advance(
                at,
                sum_over(z, found, |&point| point, true) + sum_over(z, shifts, |&point| point, true),
            ) {
                break;
            }
        }
        search.result().scatter(shifts);
    });
}

/// For the shift of each lane where `open` is 1, whose window has `rows`. `found` has a row for each
/// eigenvalue, which is far away until it is found, as are all before the `first`.
#[inline(always)]
pub fn in_lockstep<V: Lanes>(
    shift: Cx<V>,
    [open, rows]: [V; 2],
    degree: usize,
    [monic, found]: [View<V>; 2],
    first: usize,
) -> Cx<V> {
    let mut search = Search::new(shift, open, rows, 0.0);
    for _ in 0..MAX_STEPS_IN_LOCKSTEP {
        let z = search.z;
        let at = evaluate(
            z,
            degree,
            #[inline(always)]
            |power| monic.load(power),
        );
        let mut sums = [Cx::real(open.splat(0.0)); 2];
        for row in (first / 2 * 2..degree).step_by(2) {
            add_pair(&mut sums, z - found.load(row), z - found.load(row + 1));
        }
        if !search.advance(at, (sums[0] + sums[1]).conj()) {
            break;
        }
    }
    search.result()
}
