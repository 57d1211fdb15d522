//! The sum over the grid points about a point, one point in each lane.
//!
//! Let x be measured from the middle of its cell, w = e^{x/v}, and gₖ = e^{-k(k+1)/2v}. But for a factor, the sum is
//!
//! ```text
//!   H = w R(w) + L(1/w),      R(w) = Σₖ gₖ rₖ wᵏ,      L(w) = Σₖ gₖ lₖ wᵏ,
//! ```
//!
//! where rₖ and lₖ are the values k steps on from the right and the left end of the cell.

use super::gaussian::{Grid, Sizes};
use super::shape::MAX_REACH;
use super::values::Values;
use crate::evaluate::horner::Evaluation;
use crate::number::{Fixed, FixedCx, LN_2, RECIP_TAU, angle_in_turns, log_of_modulus, nearest, scale_real};
use crate::simd::{Cx, Lanes, MAX_WIDTH, SHIFTER};
use std::f64::consts::{LOG2_E, TAU};

pub struct Interpolator<'a, V, const N: usize> {
    grid: &'a Grid<N>,
    values: Values<'a, V, N>,
    /// 1/ρ is this power of two times this number near 1.
    recip_radius: (f64, Fixed<V, N>),
    /// 1/v and 4/2πv.
    recip_variance: Fixed<V, N>,
    turns_per_quarter: Fixed<V, N>,
    weights: [Fixed<V, N>; MAX_REACH],
    error: f64,
    /// The level of Σ|bₘ||y/ρ|ᵐ in the units of H at the ring's middle, and its mean slopes in |Im x|, outwards and inwards.
    /// It is convex, and so lies below those chords.
    size: (f64, [f64; 2]),
}

impl<'a, V: Lanes, const N: usize> Interpolator<'a, V, N> {
    #[inline(always)]
    pub fn new(grid: &'a Grid<N>, sizes: Sizes, values: Values<'a, V, N>) -> Self {
        // The ranges of `exp_and_recip` and `cis_of_turns`, for w.
        assert!(0.5 / grid.shape.variance <= 0.4 && grid.shape.height / (TAU * grid.shape.variance) <= 0.625);
        let (zero, whole) = (values.zero, nearest(grid.shape.level));
        let fraction = Fixed::short(zero.splat(whole as f64 - grid.shape.level));
        let recip_radius =
            (scale_real(1.0, -whole), exp_apart(fraction * Fixed::splat(zero, const { LN_2.limbs() })).0);
        let recip_variance = grid.recip_variance(zero);
        let (one, root) =
            (Fixed::short(zero.splat(1.0)), exp_apart(recip_variance.scaled(zero.splat(0.5))).1);
        let (mut weights, mut ratio, step) = ([one; MAX_REACH], one, root * root);
        for k in 1..grid.shape.reach {
            ratio = ratio * step;
            weights[k] = weights[k - 1] * ratio;
        }
        let turns_per_quarter =
            recip_variance.scaled(zero.splat(4.0)) * Fixed::splat(zero, const { RECIP_TAU.limbs() });
        let [outer, middle, inner] = sizes.plain;
        let size = (
            (grid.unit(sizes) * middle).log2(),
            [outer, inner].map(|edge| (edge / middle).log2() / grid.shape.height),
        );
        Self {
            grid,
            values,
            recip_radius,
            recip_variance,
            turns_per_quarter,
            weights,
            error: grid.error(sizes),
            size,
        }
    }

    #[inline(always)]
    pub fn at(&self, point: Cx<V>) -> Evaluation<V> {
        let zero = self.values.zero;
        let (cells, quarter) = self.locate(point);
        let (modulus, recip_modulus) = exp_apart((quarter.re * self.recip_variance).scaled(zero.splat(4.0)));
        let turn = (quarter.im * self.turns_per_quarter).cis_of_turns();
        let w = turn.times_real(modulus).carried();
        let recip_w = Cx { re: turn.re, im: -turn.im }.times_real(recip_modulus).carried();
        let [(right, right_slope), (left, left_slope)] = self.sides(&cells, [w, recip_w]);
        // The moment is the sum with each term times its signed distance from the left end of the cell.
        let right = right.times(w);
        let moment = right_slope.times(w).times(w).plus(right).minus(left_slope.times(recip_w));
        self.finish(quarter.rounded().scale(zero.splat(4.0)), right.plus(left).rounded(), moment.rounded())
    }

    /// The index of the right end of each point's cell, and x/4.
    #[inline(always)]
    fn locate(&self, point: Cx<V>) -> ([isize; MAX_WIDTH], FixedCx<V, N>) {
        let (zero, size) = (self.values.zero, self.grid.shape.size as f64);
        let recip_tau = Fixed::splat(zero, const { RECIP_TAU.limbs() });
        let y = FixedCx::exact(point.scale(zero.splat(self.recip_radius.0)))
            .times_real(self.recip_radius.1)
            .carried();
        let rough_turns = Fixed::<V, N>::shorten(angle_in_turns(y.rounded()));
        let mut turns = Fixed::short(rough_turns);
        let mut logarithm = Fixed::short(Fixed::<V, N>::shorten(log_of_modulus(y.rounded())));
        if N > 1 {
            // What the rough logarithm leaves is below 2^-45, and two terms of its series suffice.
            let mut rest = y.times_real(exp_apart(logarithm).1).carried().times((-turns).cis_of_turns());
            rest.re = rest.re - Fixed::short(zero.splat(1.0));
            let rest = rest.minus(rest.times(rest.scaled(zero.splat(0.5)))).carried();
            (turns, logarithm) = (turns + rest.im * recip_tau, logarithm + rest.re);
        }
        let right_end = (rough_turns + zero.splat(0.5 / size)).times_rounded(zero.splat(size));
        let middle = Fixed::short((right_end - zero.splat(0.5)) * zero.splat(1.0 / size));
        let (mut cells, ends) = ([0; MAX_WIDTH], (right_end + zero.splat(SHIFTER)).to_array());
        for lane in 0..V::WIDTH {
            cells[lane] = ends[lane].to_bits() as isize & (self.grid.shape.size as isize - 1);
        }
        (cells, Cx { re: turns - middle, im: -(logarithm * recip_tau) }.scaled(zero.splat(size / 4.0)))
    }

    /// R and L with their derivatives, by Horner's rule from the outside in.
    #[inline(always)]
    fn sides(
        &self,
        cells: &[isize; MAX_WIDTH],
        at: [FixedCx<V, N>; 2],
    ) -> [(FixedCx<V, N>, FixedCx<V, N>); 2] {
        let (zero, reach) = (FixedCx::zero(self.values.zero), self.grid.shape.reach);
        let (mut sums, mut taps) = ([(zero, zero); 2], [[zero; MAX_WIDTH]; 2]);
        for vector in (0..reach.div_ceil(V::WIDTH)).rev() {
            let first = vector * V::WIDTH;
            self.load_taps(cells, first as isize, &mut taps[0]);
            self.load_taps(cells, -((first + V::WIDTH) as isize), &mut taps[1]);
            for k in (0..V::WIDTH.min(reach - first)).rev() {
                for (side, (sum, slope)) in sums.iter_mut().enumerate() {
                    let term = taps[side][[k, V::WIDTH - 1 - k][side]].times_real(self.weights[first + k]);
                    *slope = slope.times_plus(at[side], *sum).carried();
                    *sum = sum.times_plus(at[side], term).carried();
                }
            }
        }
        sums
    }

    /// Tap i gets the value at `offset` + i from each cell.
    #[inline(always)]
    fn load_taps(&self, cells: &[isize; MAX_WIDTH], offset: isize, taps: &mut [FixedCx<V, N>; MAX_WIDTH]) {
        for limb in 0..N {
            let rows = self.values.transposed_runs(limb, cells, offset);
            let row = |index: usize| rows[index / V::WIDTH][index % V::WIDTH];
            for (index, tap) in taps.iter_mut().enumerate().take(V::WIDTH) {
                tap.set_limb(limb, Cx::new(row(2 * index), row(2 * index + 1)));
            }
        }
    }

    #[inline(always)]
    fn finish(&self, x: Cx<V>, sum: Cx<V>, moment: Cx<V>) -> Evaluation<V> {
        let (zero, grid) = (self.values.zero, self.grid);
        let step = TAU / grid.shape.size as f64;
        // Off the real axis the factor that H lacks grows as e^{(Im x)²/2v}.
        let (height, (middle, [outwards, inwards])) = (x.im.abs(), self.size);
        let slope = x.im.if_below(zero, zero.splat(outwards), zero.splat(inwards));
        let level = height
            .mul_add(zero.splat(-0.5 * LOG2_E / grid.shape.variance), slope)
            .mul_add(height, zero.splat(middle));
        let unit = zero.splat(1.0) / level.rough_power();
        let (value, value_error) = (sum.scale(unit), unit * zero.splat(self.error));
        // y·d/dy is d/dx over ih, and d/dx multiplies a term by its distance from x over v.
        let (per_distance, offset) =
            (zero.splat(1.0 / (grid.shape.variance * step)), Cx::new(x.re + zero.splat(0.5), x.im));
        let turned = (moment.scale(unit) - value * offset).scale(per_distance);
        // The nearest alias is multiplied by at most 2π, which is under 4·`reach`/v. The others are far smaller.
        let lever = (offset.l1_norm() + zero.splat(grid.shape.reach as f64)) * per_distance * zero.splat(4.0);
        let displacement = zero.splat(Grid::<N>::DISPLACEMENT);
        let slope_error = lever * value.l1_norm().mul_add(zero.splat(f64::EPSILON), value_error)
            + displacement * zero.splat(grid.shape.half_width.powi(2));
        let value_error = (turned.l1_norm() + slope_error).mul_add(displacement, value_error);
        let evaluation =
            Evaluation { value, slope: Cx::new(turned.im, -turned.re), value_error, slope_error };
        evaluation.times_power(grid.centre, grid.degree, grid.floor)
    }
}

/// `exp_and_recip`, compiled only once.
#[inline(always)]
fn exp_apart<V: Lanes, const N: usize>(x: Fixed<V, N>) -> (Fixed<V, N>, Fixed<V, N>) {
    x.0[0].apart(
        #[inline(always)]
        || x.exp_and_recip(),
    )
}
