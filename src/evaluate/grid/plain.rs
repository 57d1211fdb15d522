//! Gridding in working precision. It steers the rough sweeps; no radius rests on it.

use super::{Grid, MAX_REACH, Sizes};
use crate::error::Result;
use crate::evaluate::{Probe, Ring};
use crate::runtime::memory::{self, Buffer};
use crate::scaling::{Piece, ROUNDOFF as U, scale_complex};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::{LN_2, LOG2_E};
use std::sync::{Arc, Mutex, PoisonError};

/// The error of aliasing and truncation, and about that of the FFT and the short polynomial.
const TOLERANCE: f64 = 64.0 * U;
/// What planning may allocate, in bytes: for each grid point, and besides.
const PLAN_BYTES: (usize, usize) = (3 * size_of::<Complex64>(), 1 << 20);

/// FFT plans, shared by all threads and kept between solves.
#[derive(Default)]
pub struct Plans(Mutex<Vec<Arc<dyn Fft<f64>>>>);

impl Plans {
    fn get(&self, size: usize) -> Result<Arc<dyn Fft<f64>>> {
        let mut plans = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans.iter().find(|plan| plan.len() == size) {
            return Ok(Arc::clone(plan));
        }
        memory::probe(PLAN_BYTES.0 * size + PLAN_BYTES.1)?;
        // A planner's choices depend on its cache. A fresh one keeps results reproducible.
        let plan = FftPlanner::new().plan_fft_inverse(size);
        plans.try_push(Arc::clone(&plan))?;
        Ok(plan)
    }
}

#[derive(Default)]
pub struct PlainGrid {
    values: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl PlainGrid {
    pub fn evaluate(&mut self, piece: &Piece, ring: &Ring, plans: &Plans, probes: &mut [Probe]) -> Result<()> {
        let least = Grid::least_size(ring.powers.len());
        let size = least.next_power_of_two().min(3 * least.div_ceil(3).next_power_of_two());
        let grid = Grid::new(ring, size, TOLERANCE);
        let sizes = self.load(piece, ring, &grid)?;
        let plan = plans.get(size)?;
        self.scratch.set_length(plan.get_inplace_scratch_len().max(self.scratch.len()))?;
        plan.process_with_scratch(&mut self.values[..size], &mut self.scratch);
        self.values.copy_within(..2 * grid.reach, size);

        let mut weights = [0.0; 2 * MAX_REACH + 1];
        let weights = &mut weights[..=2 * grid.reach];
        for (tap, weight) in weights.iter_mut().enumerate() {
            *weight = (-(tap as f64 - grid.reach as f64).powi(2) / (2.0 * grid.variance)).exp();
        }
        // The levels of the coefficients' scale factors are rounded too.
        let error = 2.0 * TOLERANCE + U * grid.half_width * (grid.level + piece.exponent as f64).abs();
        for probe in probes {
            let x = Complex64::new(probe.point.arg(), (grid.level - probe.level) * LN_2) / grid.step;
            let nearest = x.re.round();
            let w = ((x - nearest) / grid.variance).exp();
            let taps = &self.values[grid.first_tap(nearest)..][..weights.len()];
            let (mut sum, mut derivative) = (Complex64::ZERO, Complex64::ZERO);
            for (value, weight) in taps.iter().zip(&*weights).rev() {
                (sum, derivative) = (sum * w + value * weight, derivative * w + sum);
            }
            let evaluation = grid.finish(x - nearest, [sum, derivative * w], sizes, error);
            probe.evaluation = evaluation.times_power(grid.centre, piece.degree());
        }
        Ok(())
    }

    /// Sets `values` to the amplified coefficients, power m at index m modulo the size.
    fn load(&mut self, piece: &Piece, ring: &Ring, grid: &Grid) -> Result<Sizes> {
        self.values.assign(std::iter::repeat_n(Complex64::ZERO, grid.size + 2 * grid.reach))?;
        let tilt = grid.level + piece.exponent as f64;
        let offset = (grid.centre as f64 * tilt - piece.largest_term(grid.level)) as i64;
        let curvature = grid.variance * grid.step.powi(2) / 2.0 * LOG2_E;
        let mut sizes = Sizes::default();
        for power in ring.powers.clone() {
            let m = power as f64 - grid.centre as f64;
            let (level, gain) = (m * tilt, curvature * m * m);
            let scaled = scale_complex(piece.coeffs[power], offset + level as i64);
            let amplified = scaled * (level - (level as i64) as f64 + gain).exp2();
            // The scale factor's fraction is below 2.
            sizes.plain += 2.0 * scaled.l1_norm();
            sizes.amplified += amplified.l1_norm();
            self.values[power + if m < 0.0 { grid.size } else { 0 } - grid.centre] = amplified;
        }
        Ok(sizes)
    }
}
