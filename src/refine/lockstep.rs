//! Refinement of several small polynomials at once, one per lane.
//!
//! There is no scaling here and no hard case is handled: a root either gets the same proof as
//! on the single path, or an infinite radius.

use super::aberth::{POLISHABLE_STEP, aberth_step};
use super::newton::{LAST_BIT, Newton, last_bit_radius};
use super::pairs::add_pair;
use crate::error::Result;
use crate::evaluate::{ERROR_FLOOR, Evaluation, Horner};
use crate::simd::{Backend, Columns, Cx, Lanes, Twice, View, dispatch};

/// Compensated Newton steps. The second serves roots that are ill-conditioned, but not badly.
const POLISHING_STEPS: usize = 2;

#[derive(Default)]
pub struct Lockstep {
    pub coeffs: Columns,
    pub points: Columns,
    /// In the real parts.
    pub radii: Columns,
    degree: usize,
}

impl Lockstep {
    /// The highest degree: one bit of a mask for each root.
    pub const MAX_DEGREE: usize = u32::BITS as usize;

    pub fn reset(&mut self, lanes: usize, degree: usize) -> Result<()> {
        self.degree = degree;
        self.coeffs.reset(lanes, degree + 1)?;
        self.points.reset(lanes, degree)?;
        Ok(self.radii.reset(lanes, degree)?)
    }

    /// Refines `points` in at most `sweeps` rough sweeps, and returns the evaluations per lane.
    /// Lanes left at zero turn to NaN, which holds up no other.
    pub fn refine(&mut self, backend: Backend, real: bool, sweeps: usize) -> u64 {
        let degree = self.degree;
        dispatch!(backend, |zero| {
            let zero = Twice::of(zero);
            let coeffs = self.coeffs.view(zero, 0, degree + 1);
            let mut points = self.points.view(zero, 0, degree);
            let mut radii = self.radii.view(zero, 0, degree);
            rough(&coeffs, &mut points, degree, sweeps)
                + if real {
                    polish::<_, true>(&coeffs, &mut points, &mut radii, degree)
                } else {
                    polish::<_, false>(&coeffs, &mut points, &mut radii, degree)
                }
        })
    }
}

#[inline(always)]
fn evaluate<V: Lanes, const COMPENSATED: bool, const REAL: bool>(
    coeffs: &View<V>,
    degree: usize,
    z: Cx<V>,
) -> Evaluation<V> {
    let mut horner = Horner::<V, COMPENSATED>::new(z);
    for power in (0..=degree).rev() {
        let coefficient = coeffs.load(power);
        horner.push::<REAL>(coefficient, coefficient.l1_norm());
    }
    horner.finish(degree + 1).times_power(0, degree, ERROR_FLOOR)
}

/// Aberth sweeps. A root retires when its step is small in every lane.
#[inline(always)]
fn rough<V: Lanes>(coeffs: &View<V>, points: &mut View<V>, degree: usize, sweeps: usize) -> u64 {
    let (mut moving, mut evaluations) = (u32::MAX >> (Lockstep::MAX_DEGREE - degree), 0);
    for _ in 0..sweeps {
        let mut waiting = moving;
        while waiting != 0 {
            let root = waiting.trailing_zeros() as usize;
            waiting &= waiting - 1;
            let z = points.load(root);
            let at = evaluate::<V, false, false>(coeffs, degree, z);
            let mut sums = [Cx::real(z.re.splat(0.0)); 2];
            for other in (0..degree).step_by(2) {
                let next = if other + 1 < degree { other + 1 } else { root };
                add_pair(&mut sums, z - points.load(other), z - points.load(next));
            }
            let step = aberth_step(&at, z * (sums[0] + sums[1]).conj());
            points.store(root, z - z * step);
            if !z.re.splat(POLISHABLE_STEP / degree as f64).any_below(step.l1_norm()) {
                moving &= !(1 << root);
            }
            evaluations += 1;
        }
    }
    evaluations
}

#[inline(always)]
fn polish<V: Lanes, const REAL: bool>(
    coeffs: &View<V>,
    points: &mut View<V>,
    radii: &mut View<V>,
    degree: usize,
) -> u64 {
    let mut evaluations = 0;
    for root in 0..degree {
        for _ in 0..POLISHING_STEPS {
            let z = points.load(root);
            let newton = Newton::new(&evaluate::<V, true, REAL>(coeffs, degree, z), degree);
            let modulus = z.norm_sqr().sqrt();
            let point = newton.land(z, modulus, newton.miss).0;
            let radius = last_bit_radius((point.re * point.re + point.im * point.im).sqrt());
            let last_bit = radius.splat(LAST_BIT);
            points.store(root, point);
            radii.store(root, Cx::real(newton.miss.if_below(last_bit, radius, radius.splat(f64::INFINITY))));
            evaluations += 1;
            // A lane of NaN has an infinite `miss`, but no length.
            if !last_bit.any_below(newton.doubt(z, modulus, point) / (modulus * last_bit) + newton.miss) {
                break;
            }
        }
    }
    evaluations
}
