//! Derivatives at a point in twice the precision, and the test for a multiple root there.

use crate::evaluate::Frame;
use crate::scaling::{ROUNDOFF as U, modulus};
use crate::simd::{Cx, DoubleCx};
use num_complex::Complex64;

/// Exact coefficients allow (x - 1)^56. Above this bound the scaled derivatives underflow.
pub const MAX_MULTIPLICITY: usize = 100;
/// The rounding error of a derivative is taken as this many u², times the root of the number of
/// terms, times the sum of the terms' moduli. That is the size of random errors, with a margin.
const ROUNDING_LEVEL: f64 = 8.0;
/// Derivative m must change by less than this fraction over the uncertainty of the centre.
const STEADY_DERIVATIVE: f64 = 1.0 / 64.0;

/// The first Taylor coefficients about a point, computed in twice the precision.
pub struct Taylor {
    /// The length that offsets from the point are measured in.
    pub unit: f64,
    pub terms: [Complex64; MAX_MULTIPLICITY + 2],
    pub noise: [f64; MAX_MULTIPLICITY + 2],
}

impl Taylor {
    pub fn at(frame: &Frame, point: Complex64, order: usize) -> Self {
        let x = point * frame.point_scale;
        let (exact_x, modulus) = (DoubleCx::exact(x.into()), x.norm());
        let unit = 1.0 / frame.len().next_power_of_two() as f64;
        let mut sums = [(DoubleCx::<f64>::default(), 0.0); MAX_MULTIPLICITY + 2];
        let sums = &mut sums[..=order];
        let scaled = |(sum, size): (DoubleCx<f64>, f64), factor: f64| {
            (Cx { re: sum.re.scale(factor), im: sum.im.scale(factor) }, size * factor)
        };
        for (terms, factor) in frame.segments() {
            for term in terms.iter().rev() {
                let mut lower = (DoubleCx::exact(term.coefficient.into()), term.size);
                for sum in sums.iter_mut() {
                    let next = (sum.0.times(exact_x).plus(lower.0), sum.1 * modulus + lower.1);
                    lower = scaled(std::mem::replace(sum, next), unit);
                }
            }
            sums.iter_mut().for_each(|sum| *sum = scaled(*sum, factor.unwrap_or(1.0)));
        }
        let mut taylor = Self {
            unit: unit / frame.point_scale,
            terms: [Complex64::ZERO; MAX_MULTIPLICITY + 2],
            noise: [0.0; MAX_MULTIPLICITY + 2],
        };
        let rounding = ROUNDING_LEVEL * U * U * (frame.len() as f64).sqrt();
        for (k, (sum, size)) in sums.iter().enumerate() {
            (taylor.terms[k], taylor.noise[k]) = (sum.rounded().into(), size * rounding);
        }
        taylor
    }

    /// Whether the coefficients are those of a root of exactly this `multiplicity`, at most
    /// `offset` away, but for rounding.
    pub fn has_root_of(&self, multiplicity: usize, offset: f64) -> bool {
        let leading = modulus(self.terms[multiplicity]);
        let drift = modulus(self.terms[multiplicity + 1]) * offset + self.noise[multiplicity];
        // Coefficient k of leading · (t + 2·offset)^multiplicity.
        let mut expected = leading;
        drift < STEADY_DERIVATIVE * leading
            && (0..multiplicity).rev().all(|k| {
                expected *= 2.0 * offset * (k + 1) as f64 / (multiplicity - k) as f64;
                modulus(self.terms[k]) <= self.noise[k] + expected
            })
    }
}
