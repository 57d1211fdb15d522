//! Takes the outlying roots off a section, as factors of their own.
//!
//! The QR is fastest, and keeps most digits, on a flat polygon. Cutting off a steep end would drop
//! terms that matter, so the two sides are corrected against each other until their product is right:
//!
//! ```text
//!   outer = p / inner, from the top down;      inner = p / outer, from the bottom up.
//! ```
//!
//! Each division runs in its stable direction, and the error falls by about the dropped terms' size.

use super::balance::balance;
use super::sections::peak;
use crate::error::Result;
use crate::number::scale_real;
use crate::polygon::{Piece, Polygon};
use crate::runtime::memory::Buffer;
use num_complex::Complex64;
use std::ops::Range;

/// A polynomial of lower degree is left whole: its QR takes no longer than one attempt to peel it.
const LOWEST_PEELED_DEGREE: usize = 9;
/// Up to this degree the QR bears a higher rise, and measures faster than peeling.
const HIGHEST_TOLERANT_DEGREE: usize = 32;
/// Each round must cut the error by this factor, which also bounds their number: about 150
/// reach rounding level. Slower ones would cost more than the flatter factors save.
const SLOWEST_RATE: f64 = 0.8;
/// Vertices that are tried, the most promising first. Each failure costs a few rounds, and the promise
/// of a third is mostly too low.
const ATTEMPTS: usize = 2;
/// Below this `promise` the factors were not seen to converge.
const LEAST_PROMISE: f64 = 0.1;

/// How far the peeling goes.
#[derive(Clone, Copy)]
pub struct Depth {
    /// A polygon that rises fewer levels is left whole: up to `HIGHEST_TOLERANT_DEGREE`, and above it.
    least_rise: [f64; 2],
    /// The relative error of the factors.
    tolerance: f64,
}

impl Depth {
    /// For estimates that will be refined: as flat as can be, within what the QR drops anyway.
    pub const ROUGH: Self = Self { least_rise: [5.0, 2.0], tolerance: 1e-8 };
    /// For the bare QR: only where the height would cost it two digits, and to rounding level.
    pub const BARE: Self = Self { least_rise: [10.0, 7.0], tolerance: 1e-15 };

    /// The degrees of the inner factors that are worth trying for `edges`, the most promising first.
    fn cuts(self, piece: &Piece, edges: &Range<usize>) -> Cuts {
        let (first, mut cuts) = (piece.power(edges.start), [None; ATTEMPTS]);
        let degree = piece.power(edges.end) - first;
        let least_rise = self.least_rise[usize::from(degree > HIGHEST_TOLERANT_DEGREE)];
        if degree >= LOWEST_PEELED_DEGREE && peak(piece, edges).1 >= least_rise {
            let mut best_tried = f64::INFINITY;
            for cut in &mut cuts {
                let scores = (edges.start + 1..edges.end).map(|vertex| (promise(piece, vertex), vertex));
                let untried = scores.filter(|score| score.0 > LEAST_PROMISE && score.0 < best_tried);
                if let Some((score, vertex)) = untried.max_by(|a, b| a.0.total_cmp(&b.0)) {
                    (*cut, best_tried) = (Some(piece.power(vertex) - first), score);
                }
            }
        }
        cuts
    }
}

type Cuts = [Option<usize>; ATTEMPTS];

#[derive(Default)]
pub struct Peeler {
    coeffs: Vec<Complex64>,
    polygon: Polygon,
    factors: Vec<Complex64>,
}

impl Peeler {
    /// Makes room for polynomials of this `degree`.
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        if degree >= LOWEST_PEELED_DEGREE {
            self.coeffs.reset(degree + 1)?;
            self.polygon.reserve(degree + 1)?;
            self.factors.reset(degree)?;
        }
        Ok(())
    }

    /// Calls `visit` on each factor of a section, balanced and without its leading 1, with its part of
    /// `roots` and the scale of its roots. `monic` is room for them.
    pub fn for_each_factor(
        &mut self,
        (piece, edges): (&Piece, &Range<usize>),
        monic: &mut Vec<Complex64>,
        roots: &mut [Complex64],
        depth: Depth,
        visit: &mut impl FnMut(&[Complex64], &mut [Complex64], f64) -> Result<()>,
    ) -> Result<()> {
        let scale = balance(piece, edges, monic)?;
        self.take_apart((monic, scale), depth.cuts(piece, edges), roots, depth, visit)
    }

    fn take_apart(
        &mut self,
        (monic, scale): (&mut [Complex64], f64),
        cuts: Cuts,
        roots: &mut [Complex64],
        depth: Depth,
        visit: &mut impl FnMut(&[Complex64], &mut [Complex64], f64) -> Result<()>,
    ) -> Result<()> {
        let Some(cut) = self.split(monic, cuts, depth)? else { return visit(monic, roots, scale) };
        let (factors, roots) = (monic.split_at_mut(cut), roots.split_at_mut(cut));
        for (monic, roots) in [(factors.0, roots.0), (factors.1, roots.1)] {
            self.load(monic)?;
            self.polygon.build(&self.coeffs)?;
            let piece = self.polygon.whole(&self.coeffs);
            let edges = 0..piece.edges();
            let scale = scale * scale_real(balance(&piece, &edges, &mut self.factors)?, piece.exponent);
            monic.copy_from_slice(&self.factors);
            self.take_apart((monic, scale), depth.cuts(&piece, &edges), roots, depth, visit)?;
        }
        Ok(())
    }

    fn load(&mut self, monic: &[Complex64]) -> Result<()> {
        self.coeffs.assign((0..monic.len() + 1).map(|power| *monic.get(power).unwrap_or(&Complex64::ONE)))
    }

    /// Writes two monic factors over `monic`, and returns the degree of the inner one.
    fn split(&mut self, monic: &mut [Complex64], cuts: Cuts, depth: Depth) -> Result<Option<usize>> {
        for cut in cuts.into_iter().flatten() {
            self.load(monic)?;
            self.factors.set_length(monic.len())?;
            if factorise(&self.coeffs, cut, depth.tolerance, &mut self.factors) {
                monic.copy_from_slice(&self.factors);
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }
}

/// By how many levels a cut there parts the sides. Few terms lie on the polygon, so a gap counts
/// for more between long edges.
fn promise(piece: &Piece, vertex: usize) -> f64 {
    let length = |edge: usize| (piece.power(edge + 1) - piece.power(edge)) as f64;
    piece.gap(vertex) * length(vertex - 1).min(length(vertex)).sqrt()
}

/// Sets `factors` to the monic inner factor of degree `cut` and the outer one, if they converge.
fn factorise(p: &[Complex64], cut: usize, tolerance: f64, factors: &mut [Complex64]) -> bool {
    let (inner, outer) = factors.split_at_mut(cut);
    let (degree, inverse) = (outer.len(), p[cut].inv());
    inner.iter_mut().zip(p).for_each(|(term, coefficient)| *term = coefficient * inverse);
    let dot = |a: &[Complex64], b: &[Complex64]| {
        a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum::<Complex64>()
    };
    let mut last_change = f64::INFINITY;
    loop {
        for k in (0..degree).rev() {
            let known = &outer[k + 1..degree.min(k + 1 + cut)];
            let leading = (k + cut).checked_sub(degree).map_or(Complex64::ZERO, |power| inner[power]);
            outer[k] = p[k + cut] - leading - dot(known, inner);
        }
        // Each term's change counts against the largest so far, at the scale of the inner roots.
        let (inverse, ratio) = (outer[0].inv(), inner[0].norm_sqr().powf(-0.5 / cut as f64));
        let (mut change, mut size) = (0.0f64, 0.0f64);
        for k in 0..cut {
            let leading = k.checked_sub(degree).map_or(Complex64::ZERO, |power| inner[power]);
            let term = (p[k] - leading - dot(&outer[1..degree.min(k + 1)], &inner[..k])) * inverse;
            size = (size * ratio).max(term.l1_norm());
            (change, inner[k]) = (change.max((term - inner[k]).l1_norm() / size), term);
        }
        if change < tolerance || !(..SLOWEST_RATE * last_change).contains(&change) {
            let finite = factors.iter().all(|term| term.is_finite());
            return finite && change < tolerance && factors[0].norm_sqr().min(factors[cut].norm_sqr()) > 0.0;
        }
        last_change = change;
    }
}
