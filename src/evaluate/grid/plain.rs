//! Gridding in working precision. It steers the rough sweeps; no radius rests on it.

use super::fft::{Twiddles, put_in_order, transform};
use super::gaussian::{Grid, MAX_REACH, RUN, Sizes, transform_length};
use crate::error::Result;
use crate::evaluate::horner::ERROR_FLOOR;
use crate::evaluate::probe::Probe;
use crate::evaluate::ring::Ring;
use crate::number::{ROUNDOFF as U, scale_complex};
use crate::polygon::Piece;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_LANES, Reals, Twice, View, dispatch};
use num_complex::Complex64;
use std::f64::consts::{LN_2, LOG2_E, TAU};

/// The error of aliasing and truncation, and about that of the FFT and the short polynomial.
const TOLERANCE: f64 = 64.0 * U;

pub struct PlainGrid<'a> {
    values: &'a mut Columns,
}

impl<'a> PlainGrid<'a> {
    pub fn new(values: &'a mut Columns) -> Self {
        Self { values }
    }

    pub fn evaluate(
        &mut self,
        backend: Backend,
        piece: &Piece,
        ring: &Ring,
        twiddles: &Twiddles<2>,
        probes: &mut [Probe],
    ) -> Result<()> {
        let length = transform_length(backend, ring.powers.len());
        let grid = Grid::new(piece, ring, length * backend.width(), TOLERANCE);
        self.values.reset(backend.width(), length)?;
        let sizes = dispatch!(backend, |zero| {
            let mut values = self.values.view(zero, 0, length);
            let sizes = fold(zero, piece, ring, &grid, &mut values);
            transform::<_, 1, 2>(zero, &mut values, length, twiddles);
            put_in_order::<_, 1>(&mut values, length);
            sizes
        });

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
                dispatch!(backend, |zero| self.interpolate(zero, grid.size, weights, &first_taps, &w));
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
        half: V,
        size: usize,
        weights: &[f64],
        first_taps: &[usize; MAX_LANES],
        w: &[Complex64; MAX_LANES],
    ) -> [[Complex64; MAX_LANES]; 2] {
        let zero = Twice::of(half);
        let (w, mut sum, mut derivative) = (Cx::gather(zero, w), Cx::real(zero), Cx::real(zero));
        let mut results = [[Complex64::ZERO; MAX_LANES]; 2];
        for (tap, &weight) in weights.iter().enumerate().rev() {
            let values = Cx::from_fn(zero, |lane| {
                let j = (first_taps[lane] + tap) & (size - 1);
                self.values.lane::<V>(j / V::WIDTH, j % V::WIDTH).into()
            });
            derivative = derivative.mul_add(w, sum);
            sum = sum.mul_add(w, values.scale(zero.splat(weight)));
        }
        sum.scatter(&mut results[0]);
        (derivative * w).scatter(&mut results[1]);
        results
    }
}

/// Adds each amplified coefficient times e^{iξl} to element m, modulo the length, of lane l.
#[inline(always)]
fn fold<V: Lanes>(zero: V, piece: &Piece, ring: &Ring, grid: &Grid, values: &mut View<V>) -> Sizes {
    let curvature = grid.variance * grid.step.powi(2) / 2.0 * LOG2_E;
    // The factor for m = start + j is the one at `start`, times a j-th power, times a gain and a twist.
    let mut factors = [(0.0, Cx::real(zero)); RUN];
    for (j, factor) in factors.iter_mut().enumerate() {
        *factor = ((curvature * j.pow(2) as f64).exp2(), twist(zero, j as i64, grid));
    }
    let mut sizes = Sizes::default();
    for (start, coeffs) in grid.runs(piece, ring) {
        let (level, gain) = (start as f64 * grid.tilt, curvature * start.pow(2) as f64);
        let mut factor = (level - (level as i64) as f64 + gain).exp2();
        let ratio = (grid.tilt + 2.0 * curvature * start as f64).exp2();
        let (first_twist, mut size) = (twist(zero, start, grid), 0.0);
        for ((m, &coefficient), &(gain, twist)) in (start..).zip(coeffs).zip(&factors) {
            let amplified = scale_complex(coefficient, grid.exponent + level as i64) * (factor * gain);
            let index = m as usize & (grid.size / V::WIDTH - 1);
            values.store(index, Cx::splat(zero, amplified).mul_add(first_twist * twist, values.load(index)));
            (factor, size) = (factor * ratio, size + amplified.l1_norm());
        }
        sizes.add_run(size, start, curvature);
    }
    sizes
}

/// e^{iξl} in lane l, for the frequency ξ of power `m`.
#[inline(always)]
fn twist<V: Lanes>(zero: V, m: i64, grid: &Grid) -> Cx<V> {
    let (turn, mut powers) = (Complex64::cis(TAU * m as f64 / grid.size as f64), [Complex64::ONE; MAX_LANES]);
    for lane in 1..V::WIDTH {
        powers[lane] = powers[lane - 1] * turn;
    }
    Cx::gather(zero, &powers)
}
