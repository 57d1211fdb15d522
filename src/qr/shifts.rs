//! Shifts: the eigenvalues of the window's trailing block, and exceptional ones for stalls.

use super::MAX_SHIFTS;
use super::matrix::Matrix;
use crate::scaling::spread_direction;
use crate::simd::{Backend, Cx, Lanes, dispatch};
use num_complex::Complex64;

/// Aberth sweeps on the block's characteristic polynomial. Simple roots need about five.
const MAX_SWEEPS: usize = 12;
/// A relative step this small leaves an error near rounding level, as convergence is cubic.
const SETTLED_STEP: f64 = 1e-4;
/// The same as an absolute step, for an eigenvalue at the centre of the expansion.
const SETTLED_AT_CENTRE: f64 = 1e-9;
/// Passes without a deflation between exceptional shifts; LAPACK uses the same number.
const PASSES_BEFORE_EXCEPTIONAL: usize = 10;
/// Passes without a deflation after which the last row is split off by force.
const PASSES_BEFORE_GIVING_UP: usize = 50;
/// Shifts below this fraction of the coupling above them come from a nearly nilpotent block,
/// as on zⁿ - 1, and would make no progress.
const STALLED_SHIFT: f64 = 0.1;

/// The eigenvalues of `[a, b; c, d]`, Wilkinson's shift (the one nearer to d) first.
#[inline(always)]
pub fn eigenvalues_2x2<V: Lanes>([a, b, c, d]: [Cx<V>; 4]) -> [Cx<V>; 2] {
    let zero = a.re.splat(0.0);
    let half_gap = (a - d).scale(zero.splat(0.5));
    let product = b * c;
    let root = half_gap.mul_add(half_gap, product).sqrt();
    let alignment = half_gap.re.mul_add(root.re, half_gap.im * root.im);
    let far = Cx::if_below(alignment, zero, half_gap - root, half_gap + root);
    let tiny = zero.splat(f64::MIN_POSITIVE);
    let near = Cx::if_below(far.norm_sqr(), tiny, Cx::real(zero), product * far.recip());
    [d - near, a + near]
}

/// Watches the iteration for stalls, and answers them with exceptional shifts.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    idle_passes: usize,
    was_exceptional: bool,
    exceptional_shifts: usize,
}

impl Watch {
    pub fn deflated(&mut self) {
        self.idle_passes = 0;
    }

    pub fn has_given_up(&self) -> bool {
        self.idle_passes >= PASSES_BEFORE_GIVING_UP
    }

    /// Passes or replaces the `shifts` of a block that has this `coupling` to the rows above.
    /// The replacements come from a fixed sequence on the unit circle.
    pub fn review(&mut self, shifts: &mut [Complex64], coupling: f64) {
        self.idle_passes += 1;
        let stalled = shifts.iter().all(|shift| shift.l1_norm() < STALLED_SHIFT * coupling.min(1.0));
        // Small shifts may be right after all, so they get every other pass.
        self.was_exceptional =
            self.idle_passes.is_multiple_of(PASSES_BEFORE_EXCEPTIONAL) || stalled && !self.was_exceptional;
        if self.was_exceptional {
            for shift in shifts {
                self.exceptional_shifts += 1;
                *shift = spread_direction(self.exceptional_shifts);
            }
        }
    }
}

/// Sets `shifts` to the eigenvalues of the diagonal block of that order which ends before `end`.
/// A single shift is Wilkinson's.
pub fn trailing(backend: Backend, matrix: &Matrix, end: usize, shifts: &mut [Complex64]) {
    match shifts.len() {
        count @ ..=2 => {
            let (i, j) = (end - 2, end - 1);
            let block = [(i, i), (i, j), (j, i), (j, j)].map(|(i, j)| matrix.entry(i, j).into());
            shifts.copy_from_slice(&eigenvalues_2x2(block).map(Complex64::from)[..count]);
        }
        ..=4 => of_block::<4>(backend, matrix, end, shifts),
        _ => of_block::<MAX_SHIFTS>(backend, matrix, end, shifts),
    }
}

fn of_block<const ROOM: usize>(backend: Backend, matrix: &Matrix, end: usize, shifts: &mut [Complex64]) {
    let order = shifts.len().min(ROOM);
    let start = end - order;
    // Centred on the corner, where convergence happens, so that nearby eigenvalues keep digits.
    let centre = matrix.entry(end - 1, end - 1);
    let mut block = [[Complex64::ZERO; ROOM]; ROOM];
    for (i, row) in block.iter_mut().enumerate().take(order) {
        for (j, entry) in row.iter_mut().enumerate().take(order) {
            *entry = matrix.entry(start + i, start + j);
        }
        row[i] -= centre;
    }
    // Each start leaves its diagonal entry by as much as the coupling suggests.
    for (k, shift) in shifts.iter_mut().enumerate() {
        let i = order - 1 - k;
        let j = i.max(1);
        let reach = (block[j][j - 1] * block[j - 1][j]).l1_norm().sqrt();
        let direction = Complex64::new(0.25, 0.125 * (k + 1) as f64 / order as f64);
        *shift = block[i][i] + direction * (reach + SETTLED_STEP * centre.l1_norm());
    }
    reduce_to_hessenberg(&mut block, order);
    let monic = characteristic_polynomial(&block, order);
    dispatch!(backend, |zero| aberth(zero, &monic[..order], shifts));
    for shift in shifts {
        *shift = if shift.is_finite() { *shift + centre } else { centre };
    }
}

/// By Gaussian similarity transformations with partial pivoting.
fn reduce_to_hessenberg<const ROOM: usize>(block: &mut [[Complex64; ROOM]; ROOM], order: usize) {
    for column in 0..order - 2 {
        let next = column + 1;
        let size = |i: usize| block[i][column].l1_norm();
        let pivot = (next..order).fold(next, |best, i| if size(i) > size(best) { i } else { best });
        if block[pivot][column].norm_sqr() < f64::MIN_POSITIVE {
            continue;
        }
        block.swap(next, pivot);
        block[..order].iter_mut().for_each(|row| row.swap(next, pivot));
        let inverse = block[next][column].inv();
        for i in next + 1..order {
            if block[i][column] == Complex64::ZERO {
                continue;
            }
            let factor = block[i][column] * inverse;
            for j in column..order {
                let above = block[next][j];
                block[i][j] -= factor * above;
            }
            for row in &mut block[..order] {
                row[next] += factor * row[i];
            }
        }
    }
}

/// det(xI - H) without its leading one, by expanding each leading minor along its last column.
fn characteristic_polynomial<const ROOM: usize>(
    hessenberg: &[[Complex64; ROOM]; ROOM],
    order: usize,
) -> [Complex64; ROOM] {
    // minors[k] belongs to the leading block of order k.
    let mut minors = [[Complex64::ZERO; ROOM]; ROOM];
    let mut minor = [Complex64::ZERO; ROOM];
    for k in 0..order {
        minor[k] = Complex64::ONE;
        minors[k] = minor;
        minor.copy_within(..ROOM - 1, 1);
        minor[0] = Complex64::ZERO;
        let mut chain = Complex64::ONE;
        for i in (0..=k).rev() {
            let weight = chain * hessenberg[i][k];
            for (sum, term) in minor.iter_mut().zip(&minors[i][..=i]) {
                *sum -= weight * term;
            }
            chain *= hessenberg[i][i.saturating_sub(1)];
        }
    }
    minor
}

#[inline(always)]
fn aberth<V: Lanes>(zero: V, monic: &[Complex64], roots: &mut [Complex64]) {
    let (one, tiny) = (zero.splat(1.0), zero.splat(f64::MIN_POSITIVE));
    for _ in 0..MAX_SWEEPS {
        let mut moving = false;
        for first in (0..roots.len()).step_by(V::WIDTH) {
            let z = Cx::gather(zero, &roots[first..]);
            let (mut value, mut slope, mut sum) = (Cx::real(one), Cx::real(zero), Cx::real(zero));
            for (&coefficient, &other) in monic.iter().rev().zip(roots.iter()) {
                slope = slope.mul_add(z, value);
                value = value.mul_add(z, Cx::splat(zero, coefficient));
                let gap = z - Cx::splat(zero, other);
                sum = gap.conj().scale_add(one / (gap.norm_sqr() + tiny), sum);
            }
            let denominator = (-value).mul_add(sum, slope);
            let step = (value * denominator.conj()).scale(one / (denominator.norm_sqr() + tiny));
            (z - step).scatter(&mut roots[first..]);
            let settled = z.l1_norm().mul_add(zero.splat(SETTLED_STEP), zero.splat(SETTLED_AT_CENTRE));
            moving |= settled.any_below(step.l1_norm());
        }
        if !moving {
            return;
        }
    }
}
