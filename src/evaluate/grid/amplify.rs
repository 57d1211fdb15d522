//! Makes the terms bₘ e^{vξ²/2} of a grid from the coefficients, a vector of powers at a time.

use super::gaussian::{Grid, Sizes};
use super::values::Values;
use crate::number::{Fixed, FixedCx, LN_2};
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;
use std::f64::consts::{LOG2_E, TAU};

/// The level of the largest term, as `rough_level` has it, is at most this. The term is then below 4.
const TOP_LEVEL: f64 = 1.9;
/// The levels that two normal powers of two can add. A term that would need more is zero or negligible.
const SCALINGS: [f64; 2] = [2.0 * -1022.0, 2.0 * 1023.0];
/// Covers the rounding of the sums of sizes.
const SLACK: f64 = 1.001;

/// The coefficients in the vector with this `index`, their m, and the levels of their factors: from ρᵐ, and the gain. Both are exact.
#[inline(always)]
fn vector<V: Lanes, const N: usize>(
    zero: V,
    grid: &Grid<N>,
    coeffs: &[Complex64],
    index: usize,
) -> (Cx<V>, [V; 3]) {
    let first = index * V::WIDTH;
    let coefficient = match coeffs.get(first..first + V::WIDTH) {
        Some(whole) => Cx::from_fn(zero, |lane| whole[lane]),
        None => Cx::from_fn(zero, |lane| coeffs.get(first + lane).copied().unwrap_or_default()),
    };
    let m = zero.lane_numbers() + zero.splat((first as i64 - grid.shape.below_centre as i64) as f64);
    let curvature = 8.0 * f64::from(grid.shape.steepness) / (grid.shape.size as f64).powi(2);
    (coefficient, [m, m * zero.splat(grid.tilt), m * m * zero.splat(curvature)])
}

/// A whole number of levels that takes the largest term to just below 4.
#[inline(always)]
fn shift<V: Lanes, const N: usize>(zero: V, grid: &Grid<N>, coeffs: &[Complex64]) -> f64 {
    /// Takes subnormal numbers to where `rough_level` can read them, and leaves the others finite.
    const LIFT: f64 = 60.0;
    let (lowest, mut top) = (zero.splat(f64::MIN), zero.splat(f64::MIN));
    for index in 0..coeffs.len().div_ceil(V::WIDTH) {
        let (coefficient, [_, tilt, gain]) = vector(zero, grid, coeffs, index);
        let lift = coefficient.l1_norm().if_below(zero.splat(1.0), zero.splat(LIFT), zero.splat(-1.0));
        let size = coefficient.scale(lift.rough_power()).l1_norm();
        top = top.max(zero.if_below(size, size.rough_level() - lift + tilt + gain, lowest));
    }
    (TOP_LEVEL - top.to_array()[..V::WIDTH].iter().fold(f64::MIN, |top, &level| top.max(level))).floor()
}

/// Puts the term for m at the grid point m, modulo the size, and zeros elsewhere.
#[inline(always)]
pub fn fill<V: Lanes, const N: usize>(
    grid: &Grid<N>,
    coeffs: &[Complex64],
    values: &mut Values<V, N>,
) -> Sizes {
    let (zero, elements, filled) = (values.zero, values.elements(), coeffs.len().div_ceil(V::WIDTH));
    assert!(grid.shape.size <= 1 << 25, "the gain's level must be a multiple of the first unit of `Fixed`");
    let (one, shift) = (zero.splat(1.0), zero.splat(shift(zero, grid, coeffs)));
    let element = |index: usize| index.wrapping_sub(grid.shape.below_centre / V::WIDTH) & (elements - 1);
    let (mut plain, mut amplified) = ([zero; 3], zero);
    let edge = zero.splat(grid.shape.height * TAU * LOG2_E / grid.shape.size as f64);
    for index in 0..filled {
        let (coefficient, [m, tilt, gain]) = vector(zero, grid, coeffs, index);
        let whole = (tilt + gain).times_rounded(one);
        let fraction = Fixed::short((tilt - whole) + gain);
        let level = (whole + shift).max(zero.splat(SCALINGS[0])).min(zero.splat(SCALINGS[1]));
        let half = level.times_rounded(zero.splat(0.5));
        let scaled = coefficient.scale(half.rough_power()).scale((level - half).rough_power());
        let factor = (fraction * Fixed::splat(zero, const { LN_2.limbs() })).exp_and_recip().0;
        values.store(element(index), FixedCx::exact(scaled).times_real(factor));
        let size = scaled.l1_norm() * factor.rounded();
        amplified = amplified + size;
        for (sum, level) in plain.iter_mut().zip([m.mul_add(edge, -gain), -gain, -m.mul_add(edge, gain)]) {
            *sum = size.mul_add(level.rough_power(), *sum);
        }
    }
    for index in filled..elements {
        values.store(element(index), FixedCx::zero(zero));
    }
    Sizes {
        plain: [SLACK * plain[0].sum(), SLACK * plain[1].sum(), SLACK * plain[2].sum()],
        amplified: SLACK * amplified.sum(),
    }
}
