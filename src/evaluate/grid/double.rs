//! Gridding in twice the precision, with a bound on its error.
//!
//! With L lanes, lane l transforms the coefficients twisted by e^{iξl} and folded to N/L. That
//! gives the grid values uⱼ for j ≡ l modulo L.

pub use super::double_fft::Twiddles;

use super::double_fft::{load, position, put_in_order, store, transform};
use super::{Grid, MAX_REACH, RUN, Sizes};
use crate::error::Result;
use crate::evaluate::{Probe, Ring};
use crate::scaling::{Piece, ROUNDOFF as U, scale_complex, scale_real};
use crate::simd::{Backend, Columns, Cx, Double, DoubleCx, Lanes, MAX_LANES, View, dispatch};
use num_complex::Complex64;
use std::f64::consts::{LN_2, LOG2_E};

/// The least ratio of grid points to terms. It amplifies the outer terms' rounding errors by up
/// to five digits, which this precision can spare.
const OVERSAMPLING: usize = 2;
/// The error of aliasing and of truncation, each.
const TOLERANCE: f64 = 512.0 * U * U;
/// All errors of a grid value, relative to the sum of the amplified coefficients. In u²: 26 stages
/// of the FFT at 400 each, 4000 for scaling a coefficient, 5000 for the short polynomial, and
/// `TOLERANCE` twice.
const ERROR: f64 = 21000.0 * U * U;
/// The error of a point's logarithm, which is as if the point had moved by that much.
const DISPLACEMENT: f64 = 4096.0 * U * U;
/// About the elements that one point reads. Ordering them pays once most of them are read.
const ELEMENTS_PER_POINT: usize = 16;

#[derive(Default)]
pub struct DoubleGrid {
    values: Columns,
    in_order: bool,
}

impl DoubleGrid {
    /// The length of the transforms for a ring of so many terms.
    pub fn length(backend: Backend, terms: usize) -> usize {
        (OVERSAMPLING * terms).next_power_of_two() / backend.width()
    }

    pub fn evaluate(
        &mut self,
        backend: Backend,
        piece: &Piece,
        ring: &Ring,
        twiddles: &Twiddles,
        probes: &mut [Probe],
    ) -> Result<()> {
        let length = Self::length(backend, ring.powers.len());
        let grid = Grid::new(piece, ring, length * backend.width(), TOLERANCE);
        self.values.reset(backend.width(), 2 * length)?;
        self.in_order = probes.len() * ELEMENTS_PER_POINT > length;
        let sizes = dispatch!(backend, |zero| {
            let mut values = self.values.view(zero, 0, 2 * length);
            let sizes = fold(zero, piece, ring, &grid, &mut values);
            transform(zero, &mut values, length, twiddles);
            if self.in_order {
                put_in_order(&mut values, length);
            }
            sizes
        });
        // On a steep ring the recurrence for the scale factors has a less accurate ratio.
        let tilt = grid.tilt.abs();
        let error = ERROR + RUN as f64 * 60.0 * U * U * tilt * tilt.exp2();
        let mut weights = [Double::default(); MAX_REACH + 1];
        let spread = Double::exact(2.0 * grid.variance).recip();
        for (distance, weight) in weights.iter_mut().enumerate().take(grid.reach + 1) {
            *weight = DoubleCx::from_real(spread * Double::exact(distance.pow(2) as f64)).exp().re.recip();
        }
        dispatch!(backend, |zero| {
            for probes in probes.chunks_mut(backend.width()) {
                self.interpolate(zero, &grid, &weights, (sizes, error), probes);
            }
        });
        for probe in probes {
            let at = &mut probe.evaluation;
            at.slope_error += DISPLACEMENT * grid.half_width.powi(2);
            at.value_error += DISPLACEMENT * (at.slope.l1_norm() + at.slope_error);
            *at = at.times_power(grid.centre, piece.degree());
        }
        Ok(())
    }

    #[inline(always)]
    fn interpolate<V: Lanes>(
        &self,
        zero: V,
        grid: &Grid,
        weights: &[Double<f64>],
        (sizes, error): (Sizes, f64),
        probes: &mut [Probe],
    ) {
        // y = 2^whole · e^logarithm: first in working precision, then by one Newton step.
        let whole = grid.level.round();
        let y = Cx::gather_by(zero, probes, |probe| probe.point)
            .scale(zero.splat(scale_real(1.0, -whole as i64)));
        let (mut rough, mut nearest) = ([Complex64::ZERO; MAX_LANES], [0.0; MAX_LANES]);
        for (lane, probe) in probes.iter().enumerate() {
            rough[lane] = Complex64::new((probe.level - whole) * LN_2, probe.point.arg());
            nearest[lane] = (rough[lane].im / grid.step).round();
        }
        let rough = Cx::gather(zero, &rough[..probes.len()]);
        let one = DoubleCx::exact(Cx::real(zero.splat(1.0)));
        let excess = DoubleCx::exact(y).times(DoubleCx::exact(-rough).exp()).minus(one);
        let second_order = (excess.rounded() * excess.rounded()).scale(zero.splat(0.5));
        let logarithm = DoubleCx::exact(rough).plus(excess.minus(DoubleCx::exact(second_order)));

        let per_step = Double::splat(zero, Double::TAU.recip().scale(grid.size as f64));
        let middle = Double::splat(zero, Double::LN_2 * Double::exact(grid.level - whole));
        let offset = Cx {
            re: logarithm.im * per_step - Double::exact(zero.load(&nearest)),
            im: (middle - logarithm.re) * per_step,
        };
        let w = offset.times_real(Double::splat(zero, Double::exact(grid.variance).recip())).exp();

        let first_taps = nearest.map(|nearest| grid.first_tap(nearest));
        let (mut sum, mut derivative) = (one.minus(one), one.minus(one));
        for tap in (0..=2 * grid.reach).rev() {
            let mut parts = [[Complex64::ZERO; MAX_LANES]; 2];
            for (lane, first) in first_taps[..V::WIDTH].iter().enumerate() {
                let j = (first + tap) & (grid.size - 1);
                let element = j / V::WIDTH;
                let index = 2 * if self.in_order { element } else { position(element, grid.size / V::WIDTH) };
                parts[0][lane] = self.values.get(index, j % V::WIDTH).into();
                parts[1][lane] = self.values.get(index + 1, j % V::WIDTH).into();
            }
            let value = DoubleCx::from_parts(Cx::gather(zero, &parts[0]), Cx::gather(zero, &parts[1]));
            derivative = derivative.times(w).plus(sum);
            sum = sum.times(w).plus(value.times_real(Double::splat(zero, weights[tap.abs_diff(grid.reach)])));
        }

        let mut results = [[Complex64::ZERO; MAX_LANES]; 3];
        offset.rounded().scatter(&mut results[0]);
        sum.rounded().scatter(&mut results[1]);
        derivative.times(w).rounded().scatter(&mut results[2]);
        for (lane, probe) in probes.iter_mut().enumerate() {
            probe.evaluation =
                grid.finish(results[0][lane], [results[1][lane], results[2][lane]], sizes, error);
        }
    }
}

/// Adds each coefficient times e^{mt + cm² + iξl} to element m, modulo the length, of lane l.
/// Here t scales it to the ring's middle and c amplifies it.
#[inline(always)]
fn fold<V: Lanes>(zero: V, piece: &Piece, ring: &Ring, grid: &Grid, values: &mut View<V>) -> Sizes {
    let exact = Double::exact;
    let step = Double::TAU.scale(1.0 / grid.size as f64);
    let curvature = (step * step * exact(grid.variance)).scale(0.5);
    let tilt = exact(grid.level) + exact(piece.exponent as f64);
    // The factor for m = start + j is the one at `start`, times a j-th power, times `gains[j]`.
    let mut gains = [Double::default(); RUN];
    for (j, gain) in gains.iter_mut().enumerate() {
        *gain = DoubleCx::from_real(curvature * exact(j.pow(2) as f64)).exp().re;
    }
    let mut sizes = Sizes::default();
    for (start, coeffs) in grid.runs(piece, ring) {
        let m = exact(start as f64);
        // Whole levels go into the exponents, exactly, so that the exponential stays small.
        let (level, fraction) = whole_and_fraction(grid.level, piece.exponent, start);
        let real = fraction * Double::LN_2 + curvature * m * m;
        let mut factor = twisted_exp(zero, real, start, grid);
        let ratio = twisted_exp(zero, tilt * Double::LN_2 + (curvature * m).scale(2.0), 1, grid);
        let (mut modulus, growth) =
            (real.high.exp(), (grid.tilt + 2.0 * LOG2_E * (curvature * m).high).exp2());
        let mut size = 0.0;
        for (j, (&coefficient, &gain)) in coeffs.iter().zip(&gains).enumerate() {
            let coefficient = scale_complex(coefficient, grid.exponent + level);
            let weighted =
                DoubleCx::exact(Cx::splat(zero, coefficient)).times_real(Double::splat(zero, gain));
            let index = (start + j as i64) as usize & (grid.size / V::WIDTH - 1);
            let total = load(values, index).plus(weighted.times(factor));
            store(values, index, total);
            factor = factor.times(ratio);
            (modulus, size) = (modulus * growth, size + coefficient.l1_norm() * modulus * gain.high);
        }
        sizes.add_run(size, start, curvature.high * LOG2_E);
    }
    sizes
}

/// m·(`level` + `exponent`) as a whole number and an exact remainder below 1.
fn whole_and_fraction(level: f64, exponent: i64, m: i64) -> (i64, Double<f64>) {
    let product = Double::exact(level) * Double::exact(m as f64);
    let whole = product.high as i64;
    (whole + exponent * m, Double::exact(product.high - whole as f64) + Double::exact(product.low))
}

/// e^{real + iξl} in lane l, for the frequency ξ of power `m`.
#[inline(always)]
fn twisted_exp<V: Lanes>(zero: V, real: Double<f64>, m: i64, grid: &Grid) -> DoubleCx<V> {
    let (size, mut turns) = (grid.size as i64, [0.0; MAX_LANES]);
    for (lane, turn) in (0..).zip(&mut turns[..V::WIDTH]) {
        *turn = ((m * lane + size / 2).rem_euclid(size) - size / 2) as f64 / size as f64;
    }
    let angle = Double::splat(zero, Double::TAU) * Double::exact(zero.load(&turns));
    Cx { re: Double::splat(zero, real), im: angle }.exp()
}
