//! The coefficients that matter on one ring of the plane, scaled so that Horner's rule neither
//! overflows nor underflows there. Every scaling is by a power of two, so nothing is rounded.

use super::horner::Horner;
use super::probe::{Precision, Probe};
use super::ring::Ring;
use crate::error::Result;
use crate::number::{nearest, scale_complex, scale_real};
use crate::polygon::Piece;
use crate::runtime::memory::Buffer;
use crate::simd::{Backend, Cx, Lanes, Twice, dispatch};
use num_complex::Complex64;

/// Terms between rescalings of the running value. A point is scaled to within half a level of
/// 1, so the value drifts by at most 128 levels in between.
const SEGMENT: usize = 256;

#[derive(Clone, Copy)]
struct Term {
    coefficient: Complex64,
    /// At least the coefficient's modulus.
    size: f64,
}

/// The polynomial p(y)/y^`lowest_power`, times a constant, in the variable x = `point_scale`·y.
#[derive(Default)]
pub struct Frame {
    /// From the lowest power up.
    terms: Vec<Term>,
    lowest_power: usize,
    degree: usize,
    floor: f64,
    real: bool,
    point_scale: f64,
    /// The level of x in the middle of the ring, and of the largest term there.
    tilt: f64,
    largest_term: f64,
}

impl Frame {
    pub fn reserve(&mut self, piece: &Piece) -> Result<()> {
        self.terms.reset(piece.coeffs.len())
    }

    pub fn build(&mut self, piece: &Piece, ring: &Ring) -> Result<()> {
        let level = ring.middle();
        let whole = nearest(level);
        self.point_scale = scale_real(1.0, -whole);
        (self.tilt, self.largest_term) = (level - whole as f64, piece.largest_term(level));
        (self.lowest_power, self.degree, self.floor) = (ring.powers.start, piece.degree(), ring.floor);
        let coeffs = &piece.coeffs[ring.powers.clone()];
        self.real = coeffs.iter().all(|coefficient| coefficient.im == 0.0);
        self.terms.reset(coeffs.len())?;
        for (segment, coeffs) in coeffs.chunks(SEGMENT).enumerate() {
            let (first, offset) = (self.lowest_power + segment * SEGMENT, self.exponent(segment));
            self.terms.extend(coeffs.iter().enumerate().map(|(k, &coefficient)| {
                let exponent = (first + k) as i64 * (whole + piece.exponent) + offset;
                let coefficient = scale_complex(coefficient, exponent);
                Term { coefficient, size: coefficient.l1_norm() }
            }));
        }
        Ok(())
    }

    /// The power of two that the coefficients of `segment` share.
    fn exponent(&self, segment: usize) -> i64 {
        nearest((self.lowest_power + segment * SEGMENT) as f64 * self.tilt - self.largest_term)
    }

    /// The segments from the top down, each with the factor to apply to the state after it.
    #[inline(always)]
    fn segments(&self) -> impl Iterator<Item = (&[Term], Option<f64>)> {
        self.terms.chunks(SEGMENT).enumerate().rev().map(|(segment, terms)| {
            let factor = |below| scale_real(1.0, self.exponent(below) - self.exponent(segment));
            (terms, segment.checked_sub(1).map(factor))
        })
    }

    /// Evaluates at each of `probes`, which lie in the ring.
    pub fn evaluate(&self, backend: Backend, precision: Precision, probes: &mut [Probe]) {
        match precision {
            Precision::Plain => {
                // Two vectors at a time hide the latency of the recurrence.
                let width = backend.width();
                let paired = (probes.len() + width - 1) / (2 * width) * (2 * width);
                let (pairs, rest) = probes.split_at_mut(paired.min(probes.len()));
                dispatch!(backend, |zero| {
                    self.run::<_, false, false>(Twice::of(zero), pairs);
                    self.run::<_, false, false>(zero, rest);
                });
            }
            _ if self.real => {
                dispatch!(backend, |zero| self.run::<_, true, true>(zero, probes));
            }
            _ => dispatch!(backend, |zero| self.run::<_, true, false>(zero, probes)),
        }
    }

    #[inline(always)]
    fn run<V: Lanes, const COMPENSATED: bool, const REAL: bool>(&self, zero: V, probes: &mut [Probe]) {
        for probes in probes.chunks_mut(V::WIDTH) {
            let x = Probe::points(zero, probes).scale(zero.splat(self.point_scale));
            let mut horner = Horner::<V, COMPENSATED>::new(x);
            for (terms, factor) in self.segments() {
                for term in terms.iter().rev() {
                    horner.push::<REAL>(Cx::splat(zero, term.coefficient), zero.splat(term.size));
                }
                if let Some(factor) = factor {
                    horner.rescale(zero.splat(factor));
                }
            }
            let evaluation = horner.finish(self.terms.len());
            Probe::store(evaluation.times_power(self.lowest_power, self.degree, self.floor), probes);
        }
    }
}
