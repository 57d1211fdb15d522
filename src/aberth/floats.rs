//! The first sweeps in floats, which take half the time of doubles and never leave the vectors.
//!
//! They only move the starts, so nothing rests on them. The variable is scaled to put the roots about
//! the unit circle.

use super::float_step::{NOISE, Term, WIDEST, step_at};
use super::mirror::{Parting, has_mirror};
use super::twins::Twins;
use crate::error::Result;
use crate::polygon::Piece;
use crate::proof::Root;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::simd::float_mode::FloatMode;
use crate::simd::{Cx, Lanes, MAX_LANES, Reals, dispatch};
use num_complex::Complex64;

/// Above this degree the FFT and the tree code measure faster, in doubles.
const HIGHEST_DEGREE: usize = 1000;
/// The polygon may rise this many levels above its chord. The end terms are then normal floats with
/// room for their rounding errors.
const TALLEST: f64 = 80.0;
/// The terms and their scale factors must be doubles with a wide margin.
const LARGEST_SCALING: f64 = 400.0;
/// The polynomial is reversed where |z|ⁿ is above this level. Below it the derivative stays far from overflow.
const MOST_GROWTH: f64 = 90.0;
/// Simple roots take five sweeps, and a few stragglers twice that. Doubles go on with the rest.
const MAX_SWEEPS: usize = 16;
/// An estimate stops after a relative step below this over the degree. Convergence is cubic, so it then
/// needs only one Newton step in doubles. From 0.02 to 0.1 the time is the same.
const LAST_STEP: f64 = 0.05;

#[derive(Default)]
pub struct FloatSweeps {
    /// From the highest power down.
    terms: Vec<Term>,
    points: Vec<Cx<f32>>,
    /// The indices of the points that move in this sweep, and the lengths of their last steps.
    moving: Vec<(usize, f32)>,
    next: Vec<(usize, f32)>,
    twins: Twins,
    real: bool,
}

impl FloatSweeps {
    /// Improves the points of `roots`, if floats can hold the piece.
    pub fn run(
        &mut self,
        piece: &Piece,
        twins: Twins,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<()> {
        let Some(scale) = self.load(piece)? else { return Ok(()) };
        let narrow = |point: Complex64| Cx::new((point.re / scale) as f32, (point.im / scale) as f32);
        self.points.assign(roots.iter().map(|root| narrow(root.point)))?;
        (self.twins, self.real) = (twins, piece.is_real());
        self.moving.reset(roots.len())?;
        self.next.reset(roots.len())?;
        self.moving
            .extend((0..roots.len()).filter(|&index| !roots[index].is_mirror).map(|index| (index, 0.0)));
        FloatMode::FLUSH_TO_ZERO.run(|| self.iterate(roots, context))?;
        for (root, point) in roots.iter_mut().zip(&self.points) {
            root.point = widen(*point) * scale;
        }
        Ok(())
    }

    fn iterate(&mut self, roots: &mut [Root], context: &mut Context) -> Result<()> {
        for sweep in 1..=MAX_SWEEPS {
            if self.moving.is_empty() {
                break;
            }
            context.counts.evaluations += self.moving.len() as u64;
            let backend = context.backend.narrowed(self.moving.len().div_ceil(2));
            dispatch!(backend, |zero| self.sweep(zero.narrow(zero), roots, sweep));
            context.progress.report(1.0 - 0.8f64.powi(sweep as i32))?;
        }
        Ok(())
    }

    /// Sets the terms, and returns the factor from their variable to that of the piece.
    fn load(&mut self, piece: &Piece) -> Result<Option<f64>> {
        let (degree, level, (low, high)) =
            (piece.degree(), piece.mean_level(&(0..piece.edges())), piece.level_bounds());
        let (top, tilt) = (piece.largest_term(level), level + piece.exponent as f64);
        let fits = degree <= HIGHEST_DEGREE
            && top - piece.term(0, level) < TALLEST
            && (level - low).max(high - level) < WIDEST
            && top.abs().max(tilt.abs() * degree as f64) < LARGEST_SCALING;
        if !fits {
            return Ok(None);
        }
        let (mut factor, ratio) = ((-top).exp2(), tilt.exp2());
        self.terms.assign(piece.coeffs.iter().map(|coefficient| {
            let term = Cx::new((coefficient.re * factor) as f32, (coefficient.im * factor) as f32);
            factor *= ratio;
            Term(term, term.l1_norm())
        }))?;
        self.terms.reverse();
        Ok(Some(level.exp2()))
    }

    #[inline(always)]
    fn sweep<V: Reals<Scalar = f32>>(&mut self, zero: V, roots: &mut [Root], sweep: usize) {
        let Self { terms, points, moving, next, twins, real } = self;
        let small = zero.splat(LAST_STEP / points.len() as f64 + 4.0 * NOISE);
        let far = zero.splat((2.0 * MOST_GROWTH / points.len() as f64).exp2());
        let parting = Parting::new(sweep, moving.len(), points.len(), twins.count);
        next.clear();
        for vector in moving.chunks(V::WIDTH) {
            let [mut re, mut im, mut strides] = [[1.0; MAX_LANES]; 3];
            for (lane, &(index, stride)) in vector.iter().enumerate().take(V::WIDTH) {
                (re[lane], im[lane], strides[lane]) = (points[index].re, points[index].im, stride);
            }
            let z = Cx::new(zero.load(&re), zero.load(&im));
            let step = step_at(z, zero.load(&strides), far, (terms, *real), points);
            let (moved, length) = (z - step, step.l1_norm());
            let goes_on = (small * z.l1_norm()).if_below(length, length, zero).to_array();
            let (re, im) = (moved.re.to_array(), moved.im.to_array());
            for (lane, &(index, _)) in vector.iter().enumerate().take(V::WIDTH) {
                let (point, stride) = (Cx::new(re[lane], im[lane]), goes_on[lane]);
                points[index] = point;
                next.extend((stride > 0.0).then_some((index, stride)));
                if has_mirror(roots, index) {
                    points[index + 1] = point.conj();
                    if let Some(alone) = parting.point(widen(point), stride.into()).filter(|_| stride > 0.0) {
                        (points[index + 1], roots[index + 1].is_mirror) =
                            (Cx::new(alone.re as f32, alone.im as f32), false);
                        next.push((index + 1, stride));
                    }
                }
            }
            if twins.count > 0 {
                for index in vector.iter().flat_map(|&(index, _)| twins.leaders(index)) {
                    points[index - twins.count] = points[index].recip();
                }
            }
        }
        std::mem::swap(moving, next);
    }
}

fn widen(point: Cx<f32>) -> Complex64 {
    Complex64::new(point.re.into(), point.im.into())
}
