//! A group of small polynomials of one degree, one in each SIMD lane.

use super::Settings;
use super::layout::{COEFFS, MARKS, Packed, Place, load, store};
use super::starts::has_formula;
use super::sweeps::{SWEEPS_FROM_POLYGON, SWEEPS_FROM_QR};
use crate::error::Result;
use crate::number::{COMPENSATED_BITS, Coefficient};
use crate::qr::{Lockstep, balance_lanes};
use crate::runtime::Context;
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_WIDTH, Reals, Twice, dispatch};
use num_complex::Complex64;

/// Vectors of doubles in a group. As floats they are two, which hides the latency of a sweep.
const VECTORS: usize = 4;
/// The QR in floats bears a polygon that rises this many levels above its chord. Each level costs
/// about one of a float's 24 bits.
const TALLEST_IN_FLOATS: f64 = 8.0;

#[derive(Default)]
pub struct Group {
    doubles: Columns,
    floats: Columns<f32>,
    /// 1 for each member that is still on this path.
    wanted: [f64; VECTORS * MAX_WIDTH],
    capacity: usize,
    qr: Lockstep,
}

/// The place of the members in a `vector` of doubles like `V`.
#[inline(always)]
fn place<V: Lanes>(vector: usize) -> Place {
    Place { members: VECTORS * V::WIDTH, member: vector % VECTORS * V::WIDTH }
}

impl Group {
    pub fn capacity(backend: Backend) -> usize {
        VECTORS * backend.width()
    }

    /// Must precede the work on each degree.
    pub fn prepare(&mut self, backend: Backend, degree: usize, settings: Settings) -> Result<()> {
        let place = Place { members: Self::capacity(backend), member: 0 };
        if std::mem::take(&mut self.capacity) != place.members {
            self.doubles.reset(1, place.buffer_length() / 2)?;
            self.floats.reset(1, place.buffer_length() / 2)?;
        }
        self.capacity = place.members;
        if settings.by_qr {
            // The QR reads imaginary parts, which real members do not load.
            self.doubles.all()[place.index(COEFFS + 1, 0)..place.index(COEFFS + 1, degree + 1)].fill(0.0);
            self.qr.prepare(2 * backend.width(), degree)?;
        }
        Ok(())
    }

    pub fn solve<T: Coefficient>(
        &mut self,
        degree: usize,
        coeffs: &[T],
        Settings { descending, by_qr }: Settings,
        context: &mut Context,
    ) {
        let (backend, members) = (context.backend, coeffs.chunks_exact(degree + 1));
        let (count, values) = (members.len(), self.doubles.all());
        for (member, coeffs) in members.enumerate() {
            load(values, Place { members: self.capacity, member }, coeffs, descending);
        }
        self.wanted = std::array::from_fn(|member| f64::from(member < count));
        if by_qr {
            context.counts.qr_steps += FloatMode::FLUSH_TO_ZERO.run(|| self.estimate_by_qr(backend, degree));
        }
        let refine = if T::REAL { Self::refine_real } else { Self::refine_complex };
        context.counts.evaluations += refine(self, backend, degree, by_qr) as u64;
        context.counts.bits = context.counts.bits.max(COMPENSATED_BITS);
    }

    /// Writes the roots of `member`, if they are proved.
    #[inline]
    pub fn store(&mut self, member: usize, roots: &mut [Complex64], radii: Option<&mut [f64]>) -> bool {
        let (place, values) = (Place { members: self.capacity, member }, self.doubles.all());
        let proved = self.wanted[member] > 0.0;
        if proved {
            store(values, place, roots, radii);
        }
        proved
    }

    /// Sets the points, except for members that are too steep. Returns the steps.
    fn estimate_by_qr(&mut self, backend: Backend, degree: usize) -> u64 {
        dispatch!(backend, |zero| self.run_qr(zero, degree))
    }

    #[inline(always)]
    fn run_qr<V: Lanes>(&mut self, half: V, degree: usize) -> u64 {
        let (zero, mut steps) = (Twice::of(half), 0);
        for vector in (0..VECTORS).step_by(2) {
            let mut packed = Packed::<_, false>::new(self.doubles.all(), place::<V>(vector), degree);
            let wanted = &mut self.wanted[vector * V::WIDTH..];
            let mut matrices = self.qr.matrices(zero.to_floats(), degree);
            let (scale, height) = balance_lanes(
                degree,
                #[inline(always)]
                |power| packed.coefficient::<_, false>(zero, power),
                #[inline(always)]
                |power, term| matrices.monic.store(power, term.to_floats()),
            );
            let in_range = zero.load(wanted) * packed.is_in_range::<_, false>(zero);
            let taken = height.if_below(zero.splat(TALLEST_IN_FLOATS), in_range, zero);
            taken.store(wanted);
            if zero.any_below(taken) {
                steps += matrices.solve(taken.to_floats());
                for row in 0..degree {
                    packed
                        .set_points(row, Cx::from_floats(half, matrices.eigenvalues.load(row)).scale(scale));
                }
            }
        }
        steps
    }

    /// This and `refine_complex` are not generic, so that other crates do not compile the kernel again.
    fn refine_real(&mut self, backend: Backend, degree: usize, by_qr: bool) -> usize {
        dispatch!(backend, |zero| self.refine::<_, true>(zero, degree, by_qr))
    }

    fn refine_complex(&mut self, backend: Backend, degree: usize, by_qr: bool) -> usize {
        dispatch!(backend, |zero| self.refine::<_, false>(zero, degree, by_qr))
    }

    /// Starts the points unless the QR has, and finishes them. Returns the evaluations.
    #[inline(always)]
    fn refine<V: Lanes, const REAL: bool>(&mut self, half: V, degree: usize, by_qr: bool) -> usize {
        let zero = Twice::of(half);
        let values = self.doubles.all();
        let from_polygon = !by_qr && !has_formula::<REAL>(degree);
        for vector in (0..VECTORS).step_by(2) {
            let mut packed = Packed::<_, false>::new(values, place::<V>(vector), degree);
            let wanted = &mut self.wanted[vector * V::WIDTH..];
            (zero.load(wanted) * packed.is_in_range::<_, REAL>(zero)).store(wanted);
            if from_polygon {
                packed.start_on_polygon::<_, REAL>(zero);
            } else if !by_qr {
                packed.start_by_formula::<_, REAL>(zero);
            }
        }
        let (mut in_floats, mut evaluations) = (0, 0);
        if from_polygon {
            let floats = &mut Packed::<_, false>::new(self.floats.all(), place::<V>(0), degree);
            let wanted = Twice::of(zero).load(&self.wanted);
            in_floats = Packed::new(values, place::<V>(0), degree).sweep_in_floats::<_, REAL>(
                zero,
                wanted,
                SWEEPS_FROM_POLYGON,
                floats,
            );
        }
        for vector in (0..VECTORS).step_by(2) {
            let mut packed = Packed::<_, false>::new(values, place::<V>(vector), degree);
            let (wanted, mut each) = (zero.load(&self.wanted[vector * V::WIDTH..]), in_floats);
            if !zero.any_below(wanted) {
                continue;
            }
            if by_qr {
                for row in 0..degree {
                    packed.set(MARKS, row, wanted);
                }
            } else if from_polygon {
                each += packed.mark_unconverged::<_, REAL>(zero, wanted);
            }
            if by_qr || from_polygon {
                each +=
                    packed.sweep::<_, REAL>(zero, if by_qr { SWEEPS_FROM_QR } else { SWEEPS_FROM_POLYGON });
            }
            let (polished, proved) = packed.finish::<_, REAL>(zero, wanted, true);
            proved.store(&mut self.wanted[vector * V::WIDTH..]);
            evaluations += (each + polished) * wanted.sum() as usize;
        }
        evaluations
    }
}
