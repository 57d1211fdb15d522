//! Shifts are improved before they are used. A QR step costs as much as thirty evaluations of the
//! polynomial, and a shift that is an eigenvalue deflates in one step where a rough one takes three.
//!
//! Each shift is drawn to a root of q, which is p without the eigenvalues that have deflated, by
//!
//! ```text
//!   q'/q = 1/(z - root) + drift,
//! ```
//!
//! where the drift of the other roots is fitted to the previous point. This only steers, so it runs
//! in floats: every estimate is still an eigenvalue that the matrix gives up.

use crate::error::Result;
use crate::refine::pairs::sum_of_reciprocals;
use crate::runtime::memory::Buffer;
use crate::simd::{Backend, Cx, Lanes, MAX_LANES, Reals, dispatch};
use num_complex::Complex64;

/// Half of the shifts settle in five steps. It is cheaper to give up the last few than to wait.
const MAX_STEPS: usize = 10;
const SHARE_GIVEN_UP: f64 = 0.4;
/// Over the degree of q, whose roots are about 6 apart on this scale: the longest step, and a step that
/// leaves an error near the rounding of floats.
const LONGEST_STEP: f64 = 3.0;
const SETTLED_STEP: f64 = 1e-2;
/// On the same scale, a step in doubles that settles a shift, and one too long for a second to do so.
/// The error of a shift goes into the matrix, where each later deflation passes it on, a little larger.
const STEPS_IN_DOUBLES: [f64; 2] = [1e-4, 3e-2];
/// At any degree, a step this short is lost in the rounding of floats.
pub const FLOAT_NOISE: f64 = 3e-7;
/// A point this far out repels no shift.
pub const FAR: f64 = 1e18;

/// p and p' for xⁿ + Σ `monic`(k) xᵏ. Even and odd powers go apart, as two short recurrences.
#[inline(always)]
pub fn evaluate<V: Reals>(z: Cx<V>, degree: usize, monic: impl Fn(usize) -> Cx<V>) -> (Cx<V>, Cx<V>) {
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
pub struct Search<V> {
    pub z: Cx<V>,
    /// 1 while it moves, and 1 once it has settled.
    pub open: V,
    pub settled: V,
    /// The previous point, and q'/q there.
    last: Option<(Cx<V>, Cx<V>)>,
    drift: Cx<V>,
    /// One over the degree of q.
    unit: V,
}

impl<V: Reals> Search<V> {
    #[inline(always)]
    pub fn new(z: Cx<V>, open: V, degree: V) -> Self {
        // On the unit circle, each root on it adds 1/2z and a part along it.
        let drift = z.near_recip().scale(degree * open.splat(0.5));
        Self { z, open, settled: open.splat(0.0), last: None, drift, unit: degree.rough_recip() }
    }

    /// Takes p, p' and Σ 1/(z - λ) over the known λ. A shift that overflows stops, unsettled.
    #[inline(always)]
    pub fn advance(&mut self, (value, slope): (Cx<V>, Cx<V>), known: Cx<V>) {
        let (z, zero, one) = (self.z, self.open.splat(0.0), self.open.splat(1.0));
        // The square of p' would overflow for a root only a little off the circle.
        let unit = slope.l1_norm().rough_recip();
        let (value, slope) = (value.scale(unit), slope.scale(unit));
        // A step is value/denominator. It is taken twice, to fit the drift, but divides only once.
        let (mut numerator, mut denominator) = (value, (-value).mul_add(known + self.drift, slope));
        if let Some((last, log_slope)) = self.last {
            let from_last = denominator.mul_add(last - z, value);
            let drift = (-denominator).mul_add(from_last.near_recip(), log_slope);
            self.drift = Cx::if_below(zero, self.open, drift, self.drift);
            denominator = (-value).mul_add(known + log_slope, slope).mul_add(from_last, denominator * value);
            numerator = value * from_last;
        }
        let step = (numerator * denominator.conj()).scale(denominator.norm_sqr().rough_recip());
        self.last = Some((z, slope.mul_add(value.near_recip(), -known)));
        let (length, small) =
            (step.l1_norm(), self.unit.mul_add(zero.splat(SETTLED_STEP), zero.splat(FLOAT_NOISE)));
        let shortening = (self.unit * zero.splat(LONGEST_STEP) * length.rough_recip()).min(one);
        self.z = Cx::if_below(zero, self.open, (-step).scale_add(shortening, z), z);
        self.settled = self.settled + length.if_below(small, self.open, zero);
        self.open = small.if_below(length, self.open, zero);
    }
}

/// A polynomial, and those of its roots that need no shift any more.
#[derive(Default)]
pub struct Sharpener {
    monic: Vec<(Complex64, Cx<f32>)>,
    pub known: Vec<Cx<f32>>,
}

impl Sharpener {
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        self.monic.reset(degree)?;
        self.known.reset(degree + super::stock::CAPACITY)
    }

    /// Follows `reserve`.
    pub fn load(&mut self, monic: &[Complex64]) {
        self.monic.extend(monic.iter().map(|&term| (term, term.into())));
    }

    /// For as many shifts as fit in a vector of floats, where q has this `degree`. They repel each
    /// other, as in Aberth's iteration. Those that do not settle become NaN.
    pub fn sharpen(&self, backend: Backend, degree: usize, shifts: &mut [Complex64]) {
        dispatch!(backend.narrowed(shifts.len().div_ceil(2)), |zero| self.run(zero, degree, shifts));
    }

    #[inline(always)]
    fn run<V: Lanes>(&self, zero: V, degree: usize, shifts: &mut [Complex64]) {
        let (like, count, monic, known) = (zero.narrow(zero), shifts.len(), &self.monic[..], &self.known[..]);
        let wanted: [f32; MAX_LANES] = std::array::from_fn(|lane| f32::from(lane < count));
        let mut search = Search::new(Cx::gather(like, shifts), like.load(&wanted), like.splat(degree as f64));
        let mut repulsion = Cx::real(like);
        for _ in 0..MAX_STEPS {
            let z = search.z;
            // One that has overflowed must not take the others with it.
            let others = Cx::if_below(z.l1_norm(), like.splat(FAR), z, Cx::real(like.splat(FAR)));
            let (re, im) = (others.re.to_array(), others.im.to_array());
            repulsion = sum_of_reciprocals(
                like,
                known.len(),
                #[inline(always)]
                |index| z - Cx::repeat(like, known[index]),
            ) + sum_of_reciprocals(
                like,
                count,
                #[inline(always)]
                |lane| z - Cx::repeat(like, Cx::new(re[lane], im[lane])),
            );
            search.advance(
                evaluate(
                    z,
                    monic.len(),
                    #[inline(always)]
                    |power| Cx::repeat(like, monic[power].1),
                ),
                repulsion,
            );
            if search.open.sum() < SHARE_GIVEN_UP * count as f64 {
                break;
            }
        }
        let others = Cx::from_floats(zero, repulsion + search.drift);
        self.settle(Cx::from_floats(zero, search.z), others, degree).scatter(shifts);
    }

    /// Newton steps in doubles, with the `others`' part of p'/p as the floats left it.
    #[inline(always)]
    fn settle<V: Lanes>(&self, mut z: Cx<V>, others: Cx<V>, degree: usize) -> Cx<V> {
        let (like, monic) = (z.re, &self.monic[..]);
        let [small, hopeless] = STEPS_IN_DOUBLES.map(|step| step / degree as f64 + FLOAT_NOISE);
        let (small, hopeless, mut length) = (like.splat(small), like.splat(hopeless), like);
        for _ in 0..2 {
            let (value, slope) = evaluate(
                z,
                monic.len(),
                #[inline(always)]
                |power| Cx::splat(like, monic[power].0),
            );
            let step = value * (-value).mul_add(others, slope).near_recip();
            (z, length) = (z - step, step.l1_norm());
            if !small.any_below(length.if_below(hopeless, length, small)) {
                break;
            }
        }
        Cx::if_below(length, small, z, Cx::real(like.splat(f64::NAN)))
    }
}
