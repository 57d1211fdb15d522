//! Line 1 of `Fast_QR`. The paper takes Wilkinson's shift. A pass needs one for each lane, so it takes the
//! eigenvalues of a larger trailing block. Stalls get exceptional shifts.

use super::matrix::Matrix;
use crate::number::spread_direction;
use crate::simd::{Backend, Cx, Lanes, Reals, dispatch};
use num_complex::Complex64;

/// The most shifts in one pass, over all lanes and threads. The block that gives them costs its order cubed.
pub const MAX_SHIFTS: usize = 16;
/// The most rows of the trailing block beyond one per shift. More gain little, and shifts from
/// deep in the matrix make long iterations less stable.
const MAX_SPARE_ROWS: usize = 4;
const MAX_ORDER: usize = MAX_SHIFTS + MAX_SPARE_ROWS;
/// Aberth sweeps on the block's characteristic polynomial. Simple roots need about five.
const MAX_SWEEPS: usize = 20;
/// A relative step this small leaves an error near rounding level, as convergence is cubic.
const SETTLED_STEP: f64 = 1e-4;
/// An absolute step this small settles an eigenvalue at the centre of the expansion, where no relative
/// one would. Its square is below rounding level.
const SETTLED_AT_CENTRE: f64 = 1e-9;
/// Passes without a deflation between exceptional shifts; LAPACK uses the same number.
const PASSES_BEFORE_EXCEPTIONAL: usize = 10;
/// Passes without a deflation after which the last row is split off by force. Five rounds of
/// exceptional shifts have then failed, and the caller vets the estimate.
const PASSES_BEFORE_GIVING_UP: usize = 50;
/// Shifts below this fraction of the coupling above them come from a nearly nilpotent block,
/// as on zⁿ - 1, and would make no progress. A converging shift is about 1 in modulus.
const STALLED_SHIFT: f64 = 0.1;

/// The eigenvalues of `[a, b; c, d]`, Wilkinson's shift (the one nearer to d) first.
#[inline(always)]
pub fn eigenvalues_2x2<V: Reals>([a, b, c, d]: [Cx<V>; 4]) -> [Cx<V>; 2] {
    let zero = a.re.splat(0.0);
    let half_gap = (a - d).scale(zero.splat(0.5));
    let product = b * c;
    let root = half_gap.mul_add(half_gap, product).sqrt();
    let alignment = half_gap.re.mul_add(root.re, half_gap.im * root.im);
    let far = Cx::if_below(alignment, zero, half_gap - root, half_gap + root);
    let near = Cx::if_below(far.norm_sqr(), zero.tiny(), Cx::real(zero), product * far.recip());
    [d - near, a + near]
}

/// Watches the iteration for stalls, and answers them with exceptional shifts.
#[derive(Clone, Copy, Default)]
pub struct Stalls {
    idle_passes: usize,
    was_exceptional: bool,
    exceptional_shifts: usize,
}

impl Stalls {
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

/// The rows beyond one per shift that are worth taking for a pass over so many `rows`. They save a
/// tenth of the steps.
pub fn spare_rows(rows: usize) -> usize {
    (rows.isqrt() / 6).min(MAX_SPARE_ROWS)
}

/// Sets `shifts` to eigenvalues of a diagonal block that ends before `end`: with `spare_rows`, those
/// that the rows above disturb least. A single shift from two rows is Wilkinson's.
pub fn trailing(backend: Backend, matrix: &Matrix, end: usize, spare_rows: usize, shifts: &mut [Complex64]) {
    let order = shifts.len() + spare_rows;
    match order {
        ..=2 => {
            let (i, j) = (end - 2, end - 1);
            let block = [(i, i), (i, j), (j, i), (j, j)].map(|(i, j)| matrix.entry(i, j).into());
            shifts.copy_from_slice(&eigenvalues_2x2(block).map(Complex64::from)[..shifts.len()]);
        }
        3..=4 => of_block::<4>(backend, matrix, end, order, shifts),
        5..=8 => of_block::<8>(backend, matrix, end, order, shifts),
        9..=12 => of_block::<12>(backend, matrix, end, order, shifts),
        _ => of_block::<MAX_ORDER>(backend, matrix, end, order, shifts),
    }
}

#[inline(never)]
fn of_block<const ROOM: usize>(
    backend: Backend,
    matrix: &Matrix,
    end: usize,
    order: usize,
    chosen: &mut [Complex64],
) {
    assert!(order <= ROOM);
    let start = end - order;
    let shifts = &mut [Complex64::ZERO; ROOM][..order];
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
    expand_minors(&mut block, order);
    let mut disturbances = [0.0; ROOM];
    dispatch!(backend.narrowed(order), |zero| aberth(zero, &block, shifts, &mut disturbances));
    let mut ranked = [(0.0, Complex64::ZERO); ROOM];
    for ((rank, &shift), disturbance) in ranked.iter_mut().zip(&*shifts).zip(disturbances) {
        *rank = if shift.is_finite() { (disturbance, shift + centre) } else { (f64::INFINITY, centre) };
    }
    ranked[..order].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    chosen.iter_mut().zip(ranked).for_each(|(shift, rank)| *shift = rank.1);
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
            let (upper, lower) = block.split_at_mut(i);
            for (entry, above) in lower[0][column..order].iter_mut().zip(&upper[next][column..]) {
                *entry -= factor * above;
            }
            for row in &mut block[..order] {
                row[next] += factor * row[i];
            }
        }
    }
}

/// Let dᵢ be det(xI - H) for the trailing block from row i. Expanding along its first row gives
/// dᵢ = x dᵢ₊₁ - Σ wᵢⱼ dⱼ₊₁ over j ≥ i. This replaces the upper triangle of H by those weights.
///
/// The recurrence is run afresh for each x: coefficients would lose clustered eigenvalues.
fn expand_minors<const ROOM: usize>(block: &mut [[Complex64; ROOM]; ROOM], order: usize) {
    for i in 0..order {
        let mut chain = Complex64::ONE;
        for j in i + 1..order {
            chain *= block[j][j - 1];
            block[i][j] *= chain;
        }
    }
}

/// Takes `roots` to the zeros of d₀. A root's disturbance is |d₁/d₀'|², the squared residue of
/// the resolvent's top left entry: its sensitivity to what lies above the block.
#[inline(always)]
fn aberth<V: Lanes, const ROOM: usize>(
    zero: V,
    weights: &[[Complex64; ROOM]; ROOM],
    roots: &mut [Complex64],
    disturbances: &mut [f64; ROOM],
) {
    let (order, one, tiny) = (roots.len().min(ROOM), zero.splat(1.0), zero.splat(f64::MIN_POSITIVE));
    // dⱼ₊₁ and its derivative.
    let mut minors = [(Cx::real(zero), Cx::real(zero)); ROOM];
    for _ in 0..MAX_SWEEPS {
        let mut moving = false;
        for first in (0..order).step_by(V::WIDTH) {
            let z = Cx::gather(zero, &roots[first..]);
            let (mut value, mut slope, mut sum) = (Cx::real(one), Cx::real(zero), Cx::real(zero));
            for i in (0..order).rev() {
                minors[i] = (value, slope);
                let (mut lower_value, mut lower_slope) = (Cx::real(zero), value);
                for j in (i + 1..order).rev() {
                    let weight = -Cx::splat(zero, weights[i][j]);
                    lower_value = weight.mul_add(minors[j].0, lower_value);
                    lower_slope = weight.mul_add(minors[j].1, lower_slope);
                }
                let diagonal = z - Cx::splat(zero, weights[i][i]);
                (value, slope) = (value.mul_add(diagonal, lower_value), slope.mul_add(diagonal, lower_slope));
                let gap = z - Cx::splat(zero, roots[i]);
                sum = gap.conj().scale_add((gap.norm_sqr() + tiny).rough_recip(), sum);
            }
            let denominator = (-value).mul_add(sum, slope);
            let inverse = (denominator.norm_sqr() + tiny).near_recip();
            let step = (value * denominator.conj()).scale(inverse);
            (z - step).scatter(&mut roots[first..]);
            let residues = (minors[0].0.norm_sqr() * inverse).to_array();
            disturbances[first..]
                .iter_mut()
                .zip(&residues[..V::WIDTH])
                .for_each(|(slot, &residue)| *slot = residue);
            let settled = z.l1_norm().mul_add(zero.splat(SETTLED_STEP), zero.splat(SETTLED_AT_CENTRE));
            moving |= settled.any_below(step.l1_norm());
        }
        if !moving {
            return;
        }
    }
}
