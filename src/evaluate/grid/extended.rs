//! Gridding in two or three times the precision, with a bound on its error.

use super::fft::{Twiddles, load, position, put_in_order, store, transform};
use super::gaussian::{Grid, MAX_REACH, RUN, Sizes, transform_length};
use crate::error::Result;
use crate::evaluate::horner::{ERROR_FLOOR, TRIPLE_ERROR_FLOOR};
use crate::evaluate::probe::Probe;
use crate::evaluate::ring::Ring;
use crate::number::{Extended, ExtendedCx, ROUNDOFF as U, scale_complex, scale_real, two_product};
use crate::polygon::Piece;
use crate::simd::{Backend, Columns, Cx, Lanes, MAX_LANES, View, dispatch};
use num_complex::Complex64;
use std::f64::consts::{LN_2, LOG2_E};

/// The unit of `TOLERANCE`, `ERROR` and `DISPLACEMENT`, for two parts and for three: u², and 512u³. Rounding in three parts
/// would allow 8u³; the rest is given up to keep the Gaussian short.
const UNITS: [f64; 2] = [U * U, 512.0 * U * U * U];
/// The error of aliasing and of truncation, each.
const TOLERANCE: f64 = 512.0;
/// All errors of a grid value, relative to the sum of the amplified coefficients: 26 stages of the
/// FFT at 400 each, 4000 for scaling a coefficient, 5000 for the short polynomial, and `TOLERANCE` twice.
const ERROR: f64 = 21000.0;
/// The error of a point's logarithm, which is as if the point had moved by that much.
const DISPLACEMENT: f64 = 4096.0;
/// About the elements that one point reads. Ordering them pays once most of them are read.
const ELEMENTS_PER_POINT: usize = 16;

pub struct ExtendedGrid<'a> {
    values: &'a mut Columns,
    in_order: bool,
}

impl<'a> ExtendedGrid<'a> {
    pub fn new(values: &'a mut Columns) -> Self {
        Self { values, in_order: false }
    }

    pub fn evaluate<const N: usize>(
        &mut self,
        backend: Backend,
        piece: &Piece,
        ring: &Ring,
        twiddles: &Twiddles<N>,
        probes: &mut [Probe],
    ) -> Result<()> {
        let length = transform_length(backend, ring.powers.len());
        let grid = Grid::new(piece, ring, length * backend.width(), TOLERANCE * UNITS[N - 2]);
        self.values.reset(backend.width(), N * length)?;
        self.in_order = probes.len() * ELEMENTS_PER_POINT > length;
        let sizes = dispatch!(backend, |zero| {
            let mut values = self.values.view(zero, 0, N * length);
            let sizes = fold::<_, N>(zero, piece, ring, &grid, &mut values);
            transform::<_, N, N>(zero, &mut values, length, twiddles);
            if self.in_order {
                put_in_order::<_, N>(&mut values, length);
            }
            sizes
        });
        // On a steep ring the recurrence for the scale factors has a less accurate ratio.
        let tilt = grid.tilt.abs();
        let error = (ERROR + RUN as f64 * 60.0 * tilt * tilt.exp2()) * UNITS[N - 2];
        let mut weights = [Extended::<_, N>::exact(0.0); MAX_REACH + 1];
        // In four factors, which keeps the exponents near the range of `exp`.
        let spread = Extended::exact(8.0 * grid.variance).recip();
        for (distance, weight) in weights.iter_mut().enumerate().take(grid.reach + 1) {
            let root =
                ExtendedCx::from_real(spread * Extended::exact(distance.pow(2) as f64)).exp().re.recip();
            *weight = (root * root) * (root * root);
        }
        dispatch!(backend, |zero| {
            for probes in probes.chunks_mut(backend.width()) {
                self.interpolate(zero, &grid, &weights, (sizes, error), probes);
            }
        });
        let floor = if N > 2 && piece.is_whole { TRIPLE_ERROR_FLOOR } else { ERROR_FLOOR };
        for probe in probes {
            let at = &mut probe.evaluation;
            at.slope_error += DISPLACEMENT * UNITS[N - 2] * grid.half_width.powi(2);
            at.value_error += DISPLACEMENT * UNITS[N - 2] * (at.slope.l1_norm() + at.slope_error);
            *at = at.times_power(grid.centre, piece.degree(), floor);
        }
        Ok(())
    }

    #[inline(always)]
    fn interpolate<V: Lanes, const N: usize>(
        &self,
        zero: V,
        grid: &Grid,
        weights: &[Extended<f64, N>],
        (sizes, error): (Sizes, f64),
        probes: &mut [Probe],
    ) {
        // y = 2^whole · e^logarithm: first in working precision, then by the series of the rest.
        let whole = grid.level.round();
        let y = Cx::gather_by(zero, probes, |probe| probe.point)
            .scale(zero.splat(scale_real(1.0, -whole as i64)));
        let (mut rough, mut nearest) = ([Complex64::ZERO; MAX_LANES], [0.0; MAX_LANES]);
        for (lane, probe) in probes.iter().enumerate() {
            rough[lane] = Complex64::new((probe.level - whole) * LN_2, probe.point.arg());
            nearest[lane] = (rough[lane].im / grid.step).round();
        }
        let rough = Cx::gather(zero, &rough[..probes.len()]);
        let one = ExtendedCx::<V, N>::exact(Cx::real(zero.splat(1.0)));
        let excess = ExtendedCx::exact(y).times(ExtendedCx::exact(-rough).exp()).minus(one);
        let square = excess.times(excess);
        let third_order =
            ExtendedCx::exact((square.rounded() * excess.rounded()).scale(zero.splat(1.0 / 3.0)));
        let second_order = Cx { re: square.re.scale(zero.splat(0.5)), im: square.im.scale(zero.splat(0.5)) };
        let logarithm = ExtendedCx::exact(rough).plus(excess.minus(second_order).plus(third_order));

        let per_step = Extended::splat(zero, Extended::<_, N>::tau().recip().scale(grid.size as f64));
        let middle = Extended::splat(zero, Extended::<_, N>::ln_2() * Extended::exact(grid.level - whole));
        let offset = Cx {
            re: logarithm.im * per_step - Extended::exact(zero.load(&nearest)),
            im: (middle - logarithm.re) * per_step,
        };
        let w =
            offset.times_real(Extended::splat(zero, Extended::<_, N>::exact(grid.variance).recip())).exp();

        let first_taps = nearest.map(|nearest| grid.first_tap(nearest));
        let (mut sum, mut derivative) = (one.minus(one), one.minus(one));
        for tap in (0..=2 * grid.reach).rev() {
            let mut parts = [[Complex64::ZERO; MAX_LANES]; N];
            for (lane, first) in first_taps[..V::WIDTH].iter().enumerate() {
                let j = (first + tap) & (grid.size - 1);
                let element = j / V::WIDTH;
                let element = if self.in_order { element } else { position(element, grid.size / V::WIDTH) };
                for (part, values) in parts.iter_mut().enumerate() {
                    values[lane] = self.values.lane::<V>(N * element + part, j % V::WIDTH).into();
                }
            }
            let mut value = one;
            for (part, values) in parts.iter().enumerate() {
                value.set_part(part, Cx::gather(zero, values));
            }
            derivative = derivative.times(w).plus(sum);
            sum =
                sum.times(w).plus(value.times_real(Extended::splat(zero, weights[tap.abs_diff(grid.reach)])));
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
fn fold<V: Lanes, const N: usize>(
    zero: V,
    piece: &Piece,
    ring: &Ring,
    grid: &Grid,
    values: &mut View<V>,
) -> Sizes {
    let exact = Extended::<f64, N>::exact;
    let step = Extended::<f64, N>::tau().scale(1.0 / grid.size as f64);
    let curvature = (step * step * exact(grid.variance)).scale(0.5);
    let tilt = exact(grid.level) + exact(piece.exponent as f64);
    // The factor for m = start + j is the one at `start`, times a j-th power, times `gains[j]`.
    let mut gains = [exact(0.0); RUN];
    for (j, gain) in gains.iter_mut().enumerate() {
        *gain = ExtendedCx::from_real(curvature * exact(j.pow(2) as f64)).exp().re;
    }
    let mut sizes = Sizes::default();
    for (start, coeffs) in grid.runs(piece, ring) {
        let m = exact(start as f64);
        // Whole levels go into the exponents, exactly, so that the exponential stays small.
        let (level, fraction) = whole_and_fraction(grid.level, piece.exponent, start);
        let real = fraction * Extended::ln_2() + curvature * m * m;
        let mut factor = twisted_exp(zero, real, start, grid);
        let ratio = twisted_exp(zero, tilt * Extended::ln_2() + (curvature * m).scale(2.0), 1, grid);
        let (mut modulus, growth) =
            (real.rounded().exp(), (grid.tilt + 2.0 * LOG2_E * (curvature * m).rounded()).exp2());
        let mut size = 0.0;
        for (j, (&coefficient, &gain)) in coeffs.iter().zip(&gains).enumerate() {
            let coefficient = scale_complex(coefficient, grid.exponent + level);
            let weighted =
                ExtendedCx::exact(Cx::splat(zero, coefficient)).times_real(Extended::splat(zero, gain));
            let index = (start + j as i64) as usize & (grid.size / V::WIDTH - 1);
            let total = load(values, index).plus(weighted.times(factor));
            store(values, index, total);
            factor = factor.times(ratio);
            (modulus, size) = (modulus * growth, size + coefficient.l1_norm() * modulus * gain.rounded());
        }
        sizes.add_run(size, start, curvature.rounded() * LOG2_E);
    }
    sizes
}

/// m·(`level` + `exponent`) as a whole number and an exact remainder below 1.
fn whole_and_fraction<const N: usize>(level: f64, exponent: i64, m: i64) -> (i64, Extended<f64, N>) {
    let (high, low) = two_product(level, m as f64);
    let whole = high as i64;
    (whole + exponent * m, Extended::exact(high - whole as f64) + Extended::exact(low))
}

/// e^{real + iξl} in lane l, for the frequency ξ of power `m`.
#[inline(always)]
fn twisted_exp<V: Lanes, const N: usize>(
    zero: V,
    real: Extended<f64, N>,
    m: i64,
    grid: &Grid,
) -> ExtendedCx<V, N> {
    let (size, mut turns) = (grid.size as i64, [0.0; MAX_LANES]);
    for (lane, turn) in (0..).zip(&mut turns[..V::WIDTH]) {
        *turn = ((m * lane + size / 2).rem_euclid(size) - size / 2) as f64 / size as f64;
    }
    let angle = Extended::splat(zero, Extended::<_, N>::tau()) * Extended::exact(zero.load(&turns));
    Cx { re: Extended::splat(zero, real), im: angle }.exp()
}
