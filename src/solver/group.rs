//! The fast path for a group of small polynomials of one degree: one in each SIMD lane.

use super::small::{self, SWEEPS_FROM_POLYGON, SWEEPS_FROM_QR};
use super::stages::DOUBLE_BITS;
use super::{Coefficient, Method, Options};
use crate::error::Result;
use crate::qr::Lockstep;
use crate::refine::bank::{Bank, COEFFS, MARKS, Place, has_formula};
use crate::runtime::Context;
use crate::scaling::balance_lanes;
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_WIDTH, Reals, Twice, dispatch};
use num_complex::Complex64;

/// Vectors of doubles in a group. As floats they are two, which hides the latency of a sweep.
const VECTORS: usize = 4;
/// The QR in floats bears a polygon that rises this many levels above its chord.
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
    pub fn prepare(&mut self, backend: Backend, degree: usize, options: &Options) -> Result<()> {
        let place = Place { members: Self::capacity(backend), member: 0 };
        if std::mem::take(&mut self.capacity) != place.members {
            self.doubles.reset(1, place.buffer_length() / 2)?;
            self.floats.reset(1, place.buffer_length() / 2)?;
        }
        self.capacity = place.members;
        if options.method.for_degree(degree) == Method::Qr {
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
        options: &Options,
        context: &mut Context,
    ) {
        let (backend, members) = (context.backend, coeffs.chunks_exact(degree + 1));
        let (count, values) = (members.len(), self.doubles.all());
        for (member, coeffs) in members.enumerate() {
            small::load(values, Place { members: self.capacity, member }, coeffs, options.descending);
        }
        self.wanted = std::array::from_fn(|member| f64::from(member < count));
        let by_qr = options.method.for_degree(degree) == Method::Qr;
        if by_qr {
            context.counts.qr_steps += FloatMode::FLUSH_TO_ZERO.run(|| self.estimate_by_qr(backend, degree));
        }
        let refine = if T::REAL { Self::refine_real } else { Self::refine_complex };
        context.counts.evaluations += refine(self, backend, degree, by_qr) as u64;
        context.counts.bits = context.counts.bits.max(DOUBLE_BITS);
    }

    /// Writes the roots of `member`, if they are proved.
    #[inline]
    pub fn store(&mut self, member: usize, roots: &mut [Complex64], radii: Option<&mut [f64]>) -> bool {
        let (place, values) = (Place { members: self.capacity, member }, self.doubles.all());
        let proved = self.wanted[member] > 0.0;
        if proved {
            small::store(values, place, roots, radii);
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
            let mut bank = Bank::<_, false>::new(self.doubles.all(), place::<V>(vector), degree);
            let wanted = &mut self.wanted[vector * V::WIDTH..];
            let mut matrices = self.qr.matrices(zero.to_floats(), degree);
            let (scale, height) = balance_lanes(
                degree,
                #[inline(always)]
                |power| bank.coefficient::<_, false>(zero, power),
                #[inline(always)]
                |power, term| matrices.monic.store(power, term.to_floats()),
            );
            let tame = zero.load(wanted) * bank.tame::<_, false>(zero);
            let taken = height.if_below(zero.splat(TALLEST_IN_FLOATS), tame, zero);
            taken.store(wanted);
            if zero.any_below(taken) {
                steps += matrices.solve(taken.to_floats());
                for row in 0..degree {
                    bank.set_points(row, Cx::from_floats(half, matrices.eigenvalues.load(row)).scale(scale));
                }
            }
        }
        steps
    }

    /// These two are not generic, so that they are compiled once, and here. The loops over a real
    /// quartic are too short to pay for themselves, and a constant degree unrolls them.
    fn refine_real(&mut self, backend: Backend, degree: usize, by_qr: bool) -> usize {
        match (degree, by_qr) {
            (4, false) => dispatch!(backend, |zero| self.refine::<_, true>(zero, 4, false)),
            _ => dispatch!(backend, |zero| self.refine::<_, true>(zero, degree, by_qr)),
        }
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
            let mut bank = Bank::<_, false>::new(values, place::<V>(vector), degree);
            let wanted = &mut self.wanted[vector * V::WIDTH..];
            (zero.load(wanted) * bank.tame::<_, REAL>(zero)).store(wanted);
            if from_polygon {
                bank.start_roughly::<_, REAL>(zero);
            } else if !by_qr {
                bank.start_by_formula::<_, REAL>(zero);
            }
        }
        let (mut in_floats, mut evaluations) = (0, 0);
        if from_polygon {
            let floats = &mut Bank::new(self.floats.all(), place::<V>(0), degree);
            let wanted = Twice::of(zero).load(&self.wanted);
            in_floats = Bank::new(values, place::<V>(0), degree).sweep_in_floats::<_, REAL>(
                zero,
                wanted,
                SWEEPS_FROM_POLYGON,
                floats,
            );
        }
        for vector in (0..VECTORS).step_by(2) {
            let mut bank = Bank::<_, false>::new(values, place::<V>(vector), degree);
            let (wanted, mut each) = (zero.load(&self.wanted[vector * V::WIDTH..]), in_floats);
            if !zero.any_below(wanted) {
                continue;
            }
            if by_qr {
                for row in 0..degree {
                    bank.set(MARKS, row, wanted);
                }
                each += bank.sweep::<_, REAL>(zero, SWEEPS_FROM_QR);
            } else if from_polygon {
                each += bank.approach_from_floats::<_, REAL>(zero, wanted, SWEEPS_FROM_POLYGON);
            }
            let (polished, proved) = bank.finish::<_, REAL>(zero, wanted);
            proved.store(&mut self.wanted[vector * V::WIDTH..]);
            evaluations += (each + polished) * wanted.sum() as usize;
        }
        evaluations
    }
}
