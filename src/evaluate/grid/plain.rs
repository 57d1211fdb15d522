//! Gridding in working precision. It steers the rough sweeps; no radius rests on it.

use super::{Grid, MAX_REACH, RUN, Sizes};
use crate::error::Result;
use crate::evaluate::{ERROR_FLOOR, Probe, Ring};
use crate::runtime::memory::{self, Buffer};
use crate::scaling::{Piece, ROUNDOFF as U, scale_complex};
use crate::simd::{Backend, Cx, Lanes, MAX_LANES, Twice, dispatch};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner, FftPlannerScalar};
use std::f64::consts::{LN_2, LOG2_E};
use std::sync::{Arc, Mutex, PoisonError};

/// The least ratio of grid points to terms. Less would amplify the outer terms' rounding errors.
const OVERSAMPLING: f64 = 2.0;
/// The error of aliasing and truncation, and about that of the FFT and the short polynomial.
const TOLERANCE: f64 = 64.0 * U;
/// What planning may allocate, in bytes: for each grid point, and besides.
const PLAN_BYTES: (usize, usize) = (3 * size_of::<Complex64>(), 1 << 15);

/// FFT plans, shared by all threads and kept between solves.
#[derive(Default)]
pub struct Plans(Mutex<Vec<(Plan, Scalar)>>);

type Plan = Arc<dyn Fft<f64>>;
/// Whether a plan uses no vectors. The others use at most those of the narrowest SIMD backend.
type Scalar = bool;

impl Plans {
    fn get(&self, size: usize, scalar: Scalar) -> Result<Plan> {
        let mut plans = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((plan, _)) = plans.iter().find(|plan| (plan.0.len(), plan.1) == (size, scalar)) {
            return Ok(Arc::clone(plan));
        }
        memory::probe(PLAN_BYTES.0 * size + PLAN_BYTES.1)?;
        // A planner's choices depend on its cache. A fresh one keeps results reproducible.
        let plan = if scalar {
            FftPlannerScalar::new().plan_fft_inverse(size)
        } else {
            FftPlanner::new().plan_fft_inverse(size)
        };
        plans.try_push((Arc::clone(&plan), scalar))?;
        Ok(plan)
    }
}

#[derive(Default)]
pub struct PlainGrid {
    values: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl PlainGrid {
    pub fn evaluate(
        &mut self,
        backend: Backend,
        piece: &Piece,
        ring: &Ring,
        plans: &Plans,
        probes: &mut [Probe],
    ) -> Result<()> {
        let least = (OVERSAMPLING * ring.powers.len() as f64).ceil() as usize;
        let with_factor = |odd: usize| odd * least.div_ceil(odd).next_power_of_two();
        let size = with_factor(1).min(with_factor(3)).min(with_factor(5));
        let grid = Grid::new(piece, ring, size, TOLERANCE);
        let sizes = self.load(piece, ring, &grid)?;
        let plan = plans.get(size, backend.width() == 1)?;
        self.scratch.set_length(plan.get_inplace_scratch_len().max(self.scratch.len()))?;
        plan.process_with_scratch(&mut self.values[..size], &mut self.scratch);
        self.values.copy_within(..2 * grid.reach, size);

        let mut weights = [0.0; 2 * MAX_REACH + 1];
        let weights = &mut weights[..=2 * grid.reach];
        for (tap, weight) in weights.iter_mut().enumerate() {
            *weight = (-(tap as f64 - grid.reach as f64).powi(2) / (2.0 * grid.variance)).exp();
        }
        // The levels of the coefficients' scale factors are rounded too.
        let error = 2.0 * TOLERANCE + U * grid.half_width * grid.tilt.abs();
        for probes in probes.chunks_mut(2 * backend.width()) {
            let (mut offsets, mut w) = ([Complex64::ZERO; MAX_LANES], [Complex64::ZERO; MAX_LANES]);
            let mut first_taps = [0; MAX_LANES];
            for (lane, probe) in probes.iter().enumerate() {
                let x = Complex64::new(probe.point.arg(), (grid.level - probe.level) * LN_2) / grid.step;
                let nearest = x.re.round();
                (offsets[lane], first_taps[lane]) = (x - nearest, grid.first_tap(nearest));
                w[lane] = (offsets[lane] / grid.variance).exp();
            }
            let [sums, slopes] =
                dispatch!(backend, |zero| self.interpolate(Twice::of(zero), weights, &first_taps, &w));
            for (lane, probe) in probes.iter_mut().enumerate() {
                let evaluation = grid.finish(offsets[lane], [sums[lane], slopes[lane]], sizes, error);
                probe.evaluation = evaluation.times_power(grid.centre, piece.degree(), ERROR_FLOOR);
            }
        }
        Ok(())
    }

    /// The short polynomial H and w·H', one point per lane.
    #[inline(always)]
    fn interpolate<V: Lanes>(
        &self,
        zero: V,
        weights: &[f64],
        first_taps: &[usize; MAX_LANES],
        w: &[Complex64; MAX_LANES],
    ) -> [[Complex64; MAX_LANES]; 2] {
        let (w, mut sum, mut derivative) = (Cx::gather(zero, w), Cx::real(zero), Cx::real(zero));
        let mut results = [[Complex64::ZERO; MAX_LANES]; 2];
        for (tap, &weight) in weights.iter().enumerate().rev() {
            let values = Cx::from_fn(zero, |lane| self.values[first_taps[lane] + tap]);
            derivative = derivative.mul_add(w, sum);
            sum = sum.mul_add(w, values.scale(zero.splat(weight)));
        }
        sum.scatter(&mut results[0]);
        (derivative * w).scatter(&mut results[1]);
        results
    }

    /// Sets `values` to the amplified coefficients, power m at index m modulo the size.
    fn load(&mut self, piece: &Piece, ring: &Ring, grid: &Grid) -> Result<Sizes> {
        // Only the middle is left unwritten below.
        let half = ring.powers.len() / 2;
        self.values.set_length(self.values.len().max(grid.size + 2 * grid.reach))?;
        self.values[half..grid.size - half].fill(Complex64::ZERO);
        let curvature = grid.variance * grid.step.powi(2) / 2.0 * LOG2_E;
        // The factor for m = start + j is the one at `start`, times a j-th power, times `gains[j]`.
        let gains: [f64; RUN] = std::array::from_fn(|j| (curvature * j.pow(2) as f64).exp2());
        let mut sizes = Sizes::default();
        for (start, coeffs) in grid.runs(piece, ring) {
            let (level, gain) = (start as f64 * grid.tilt, curvature * start.pow(2) as f64);
            let mut factor = (level - (level as i64) as f64 + gain).exp2();
            let ratio = (grid.tilt + 2.0 * curvature * start as f64).exp2();
            let mut size = 0.0;
            for ((m, &coefficient), gain) in (start..).zip(coeffs).zip(gains) {
                let amplified = scale_complex(coefficient, grid.exponent + level as i64) * (factor * gain);
                self.values[if m < 0 { m + grid.size as i64 } else { m } as usize] = amplified;
                (factor, size) = (factor * ratio, size + amplified.l1_norm());
            }
            sizes.add_run(size, start, curvature);
        }
        Ok(sizes)
    }
}
