//! Small polynomials, from starts to proved and ranked roots, without leaving the vectors.
//!
//! One kernel serves two layouts. Alone, a polynomial has a root in each lane. In a batch each lane
//! has a polynomial. There is no scaling here and no hard case is handled: a polynomial gets the
//! same proof and the same bits as on the general path, or is left to that. No lane affects another.

use super::newton::{LAST_BIT, Newton};
use super::pairs::add_pair;
use crate::evaluate::Horner;
use crate::scaling::ROUNDOFF as U;
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;

pub const MAX_DEGREE: usize = 32;
/// With the end coefficients between this and its inverse, and none above, the roots can be squared,
/// and what Horner's rule loses to underflow is under the floor of its error bound.
const TAME_SIZE: f64 = 1e60;
/// A relative Aberth step this small leaves an error that one compensated step takes to the last bit.
const POLISHABLE_STEP: f64 = 1e-3;
/// Compensated Newton steps. The later ones serve roots that are ill-conditioned, but not badly.
const POLISHING_STEPS: usize = 3;
/// As in `bounds`: three times the radius of a root at its last bit.
const CLEARANCE: f64 = 6.0 * U;

/// Counted from this double, a rank is its last bits.
const FIRST_RANK: f64 = (1u64 << 52) as f64;

/// A root's place in the order, from its final mark, if it is proved.
#[inline(always)]
pub fn place_of(mark: f64) -> Option<usize> {
    mark.is_sign_positive().then_some(mark.to_bits() as usize % MAX_DEGREE)
}

/// A golden angle apart, so that any run of them is spread round the circle.
const DIRECTIONS: [Complex64; MAX_DEGREE] = {
    let (mut directions, mut k) = ([Complex64::new(0.8, 0.6); MAX_DEGREE], 1);
    let (cos, sin) = (-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);
    while k < MAX_DEGREE {
        let last = directions[k - 1];
        directions[k] = Complex64::new(last.re * cos - last.im * sin, last.re * sin + last.im * cos);
        k += 1;
    }
    directions
};

/// Arrays with a row for each power or root. A row is one double if `ALONE`, else one vector.
pub struct Bank<'a, const ALONE: bool> {
    pub degree: usize,
    /// Real parts, and imaginary parts.
    pub coeffs: [&'a [f64]; 2],
    /// With room for whole vectors, as has `marks`.
    pub points: [&'a mut [f64]; 2],
    /// Scratch. In the end what `place_of` reads.
    pub marks: &'a mut [f64],
}

impl<const ALONE: bool> Bank<'_, ALONE> {
    /// Row `index`, as each lane's polynomial has it.
    #[inline(always)]
    fn row<V: Lanes>(zero: V, values: &[f64], index: usize) -> V {
        if ALONE { zero.splat(values[index]) } else { zero.load(&values[index * V::WIDTH..]) }
    }

    #[inline(always)]
    fn coefficient<V: Lanes, const REAL: bool>(&self, zero: V, power: usize) -> (Cx<V>, V) {
        let re = Self::row(zero, self.coeffs[0], power);
        let coefficient = Cx::new(re, if REAL { zero } else { Self::row(zero, self.coeffs[1], power) });
        (coefficient, if REAL { re.abs() } else { coefficient.l1_norm() })
    }

    #[inline(always)]
    fn root<V: Lanes>(&self, zero: V, index: usize) -> Cx<V> {
        Cx::new(Self::row(zero, self.points[0], index), Self::row(zero, self.points[1], index))
    }

    /// Where each vector of roots starts.
    #[inline(always)]
    fn vectors<V: Lanes>(&self) -> impl Iterator<Item = usize> + use<V, ALONE> {
        (0..if ALONE { self.degree.div_ceil(V::WIDTH) } else { self.degree }).map(|vector| vector * V::WIDTH)
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, zero: V, start: usize) -> Cx<V> {
        Cx::new(zero.load(&self.points[0][start..]), zero.load(&self.points[1][start..]))
    }

    #[inline(always)]
    fn store<V: Lanes>(&mut self, start: usize, points: Cx<V>) {
        points.re.store(&mut self.points[0][start..]);
        points.im.store(&mut self.points[1][start..]);
    }

    /// 1 for each polynomial that needs no scaling, else 0. `R` is the type of a row.
    #[inline(always)]
    pub fn tame<R: Lanes, const REAL: bool>(&self, zero: R) -> R {
        let mut total = zero;
        for power in 0..=self.degree {
            total = total + self.coefficient::<R, REAL>(zero, power).1;
        }
        let ends =
            self.coefficient::<R, REAL>(zero, 0).1.min(self.coefficient::<R, REAL>(zero, self.degree).1);
        let ends_are_tame = zero.splat(1.0 / TAME_SIZE).if_below(ends, zero.splat(1.0), zero);
        total.if_below(zero.splat(TAME_SIZE), ends_are_tame, zero)
    }

    /// Sets the points of a polynomial of degree 1 or 2 by formula.
    #[inline(always)]
    pub fn start_exactly<V: Lanes, const REAL: bool>(&mut self, zero: V) {
        let (constant, linear) =
            (self.coefficient::<V, REAL>(zero, 0).0, self.coefficient::<V, REAL>(zero, 1).0);
        if self.degree == 1 {
            return self.store(0, -constant * linear.recip());
        }
        let (leading, half) = (self.coefficient::<V, REAL>(zero, 2).0, linear.scale(zero.splat(-0.5)));
        let root = if REAL {
            let discriminant = half.re.mul_add(half.re, -leading.re * constant.re);
            let size = discriminant.abs().sqrt();
            Cx::if_below(discriminant, zero, Cx::new(zero, size), Cx::real(size))
        } else {
            half.mul_add(half, -leading * constant).sqrt()
        };
        let far = Cx::if_below(half.re.mul_add(root.re, half.im * root.im), zero, half - root, half + root);
        let (first, second) =
            (far * leading.recip(), (constant * far.conj()).scale(zero.splat(1.0) / far.norm_sqr()));
        if ALONE && V::WIDTH > 1 {
            self.store(0, Cx::if_below(zero, zero.shift_in(1.0), first, second));
        } else {
            self.store(0, first);
            self.store(V::WIDTH, second);
        }
    }

    /// Sets the points on the circles of the Newton polygon.
    #[inline(always)]
    pub fn start_roughly<R: Lanes, const REAL: bool>(&mut self, zero: R) {
        let degree = self.degree;
        // Root k has the level max min (hᵢ - hⱼ)/(j - i), over i ≤ k and j > k, for the heights h.
        for power in 0..=degree {
            self.coefficient::<R, REAL>(zero, power)
                .1
                .rough_level()
                .store(&mut self.marks[power * R::WIDTH..]);
        }
        for low in 0..degree {
            let (height, mut least) = (Self::row(zero, self.marks, low), zero.splat(f64::MAX));
            for high in (low + 1..=degree).rev() {
                least = least
                    .min((height - Self::row(zero, self.marks, high)) * zero.splat(RECIPROCALS[high - low]));
                let level =
                    if low == 0 { least } else { least.max(Self::row(zero, self.points[0], high - 1)) };
                level.store(&mut self.points[0][(high - 1) * R::WIDTH..]);
            }
            let modulus = Self::row(zero, self.points[0], low).rough_power();
            self.store(low * R::WIDTH, Cx::splat(zero, DIRECTIONS[low]).scale(modulus));
        }
    }

    /// Refines the points in at most `sweeps` rough sweeps and sets `marks`, for the lanes where
    /// `wanted` is 1. Returns the evaluations for one polynomial.
    #[inline(always)]
    pub fn finish<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V, sweeps: usize) -> usize {
        if ALONE && sweeps > 0 {
            // Spare lanes shadow the last root, as they do after `start_exactly`.
            let (last, spare) = (self.root(zero, self.degree - 1), self.degree);
            self.store(spare, last);
        }
        let vectors = self.rough::<V, REAL>(zero, wanted, sweeps) + self.polish::<V, REAL>(zero, wanted);
        self.rank::<V, REAL>(zero);
        if ALONE { vectors * self.degree / self.degree.div_ceil(V::WIDTH) } else { vectors }
    }

    /// Aberth sweeps. `marks` is 1 while an estimate moves.
    #[inline(always)]
    fn rough<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V, sweeps: usize) -> usize {
        let mut evaluations = 0;
        for sweep in 0..sweeps {
            let before = evaluations;
            for start in self.vectors::<V>() {
                let moving = if sweep == 0 { wanted } else { zero.load(&self.marks[start..]) };
                if sweep > 0 && !zero.any_below(moving) {
                    continue;
                }
                let z = self.load(zero, start);
                let (value, derivative) = self.evaluate::<V, REAL>(z);
                let denominator = (-value).mul_add(self.repulsion(z, start / V::WIDTH), derivative);
                let step = (value * denominator.conj()).scale(denominator.norm_sqr().near_recip());
                self.store(start, Cx::if_below(zero, moving, z - step, z));
                let small = z.l1_norm() * zero.splat(POLISHABLE_STEP);
                small.if_below(step.l1_norm(), moving, zero).store(&mut self.marks[start..]);
                evaluations += 1;
            }
            if evaluations == before {
                break;
            }
        }
        evaluations
    }

    /// p and p'. A real p is divided by the real quadratic with roots z and conj(z): half the work.
    #[inline(always)]
    fn evaluate<V: Lanes, const REAL: bool>(&self, z: Cx<V>) -> (Cx<V>, Cx<V>) {
        let zero = z.re.splat(0.0);
        let leading = self.coefficient::<V, REAL>(zero, self.degree).0;
        if !REAL {
            let (mut value, mut derivative) =
                (leading.mul_add(z, self.coefficient::<V, REAL>(zero, self.degree - 1).0), leading);
            for power in (0..self.degree - 1).rev() {
                derivative = derivative.mul_add(z, value);
                value = value.mul_add(z, self.coefficient::<V, REAL>(zero, power).0);
            }
            return (value, derivative);
        }
        let (sum, product) = (z.re + z.re, -z.norm_sqr());
        // The last two terms of the quotient, and of the quotient's quotient.
        let (mut first, mut second) = ([leading.re, zero], [zero, zero]);
        for power in (0..self.degree).rev() {
            second = [second[0].mul_add(sum, second[1].mul_add(product, first[1])), second[0]];
            let term = self.coefficient::<V, REAL>(zero, power).0.re;
            first = [first[0].mul_add(sum, first[1].mul_add(product, term)), first[0]];
        }
        let value = Cx::new((-first[1]).mul_add(z.re, first[0]), first[1] * z.im);
        let (quotient, gap) = (Cx::new((-second[1]).mul_add(z.re, second[0]), second[1] * z.im), z.im + z.im);
        (value, Cx::new((-gap).mul_add(quotient.im, first[1]), gap * quotient.re))
    }

    /// Σ 1/(z - zⱼ). In a batch z is root `own`, which is passed over.
    #[inline(always)]
    fn repulsion<V: Lanes>(&self, z: Cx<V>, own: usize) -> Cx<V> {
        let (zero, others) = (z.re.splat(0.0), self.degree - usize::from(!ALONE));
        let index = |other: usize| other + usize::from(!ALONE && other >= own);
        let mut sums = [Cx::real(zero); 2];
        for other in (0..others).step_by(2) {
            let second =
                if other + 1 < others { z - self.root(zero, index(other + 1)) } else { Cx::real(zero) };
            add_pair(&mut sums, z - self.root(zero, index(other)), second);
        }
        (sums[0] + sums[1]).conj()
    }

    /// Compensated Newton steps. `marks` ends as 1 where a root is proved and its rounding certain.
    #[inline(always)]
    fn polish<V: Lanes, const REAL: bool>(&mut self, zero: V, wanted: V) -> usize {
        let mut evaluations = 0;
        for start in self.vectors::<V>() {
            let (mut z, mut proved) = (self.load(zero, start), zero);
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
            self.store(start, z + Cx::real(zero));
            proved.store(&mut self.marks[start..]);
        }
        evaluations
    }

    /// Counts the roots that come before each, and refuses those that are not isolated. A real
    /// polynomial's pairs are exact by now, as both roots are rounded correctly.
    #[inline(always)]
    fn rank<V: Lanes, const REAL: bool>(&mut self, zero: V) {
        let one = zero.splat(1.0);
        for start in self.vectors::<V>() {
            let z = self.load(zero, start);
            let (reach, key) = (z.l1_norm() * zero.splat(2.0 * CLEARANCE), tie_break::<V, REAL>(z.im));
            let (mut rank, mut near) = (zero.splat(FIRST_RANK), zero);
            for index in 0..self.degree {
                let other = self.root(zero, index);
                let tied =
                    z.re.if_below(other.re, zero, tie_break::<V, REAL>(other.im).if_below(key, one, zero));
                rank = rank + other.re.if_below(z.re, one, tied);
                near = near + reach.if_below((other - z).l1_norm(), zero, one);
            }
            let proved = near.if_below(zero.splat(2.0), zero.load(&self.marks[start..]), zero);
            zero.if_below(proved, rank, -one).store(&mut self.marks[start..]);
        }
    }
}

/// What orders roots with one real part. For a real polynomial a lower root follows its upper one.
#[inline(always)]
fn tie_break<V: Lanes, const REAL: bool>(im: V) -> V {
    if REAL { im.max(im * im.splat(-1.0 - 2.0 * U)) } else { im }
}

const RECIPROCALS: [f64; MAX_DEGREE + 1] = {
    let (mut values, mut k) = ([0.0; MAX_DEGREE + 1], 1);
    while k <= MAX_DEGREE {
        values[k] = 1.0 / k as f64;
        k += 1;
    }
    values
};
