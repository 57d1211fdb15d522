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

use super::sections::peak;
use super::{Piece, Polygon, balance, scale_real};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// A shorter polygon is left whole.
const SHORTEST: usize = 9;
/// Up to this degree the QR bears a rise of this many levels, and measures faster than peeling.
const LONGEST_TOLERANT: usize = 32;
const TOLERATED_LEVELS: f64 = 10.0;
/// Each round must cut the error by this factor, which also bounds their number.
const SLOWEST_RATE: f64 = 0.8;
/// Vertices that are tried, the most promising first.
const ATTEMPTS: usize = 2;
/// Below this `promise` the factors were not seen to converge.
const LEAST_PROMISE: f64 = 0.1;

/// How far the peeling goes.
#[derive(Clone, Copy)]
pub struct Depth {
    /// A polygon that rises fewer levels is left whole.
    lowest: f64,
    /// The relative error of the factors.
    tolerance: f64,
}

impl Depth {
    /// For estimates that will be refined: as flat as can be, within what the QR drops anyway.
    pub const ROUGH: Self = Self { lowest: 2.0, tolerance: 1e-8 };
    /// For the bare QR: only where the height would cost it two digits, and to rounding level.
    pub const EXACT: Self = Self { lowest: 7.0, tolerance: 1e-15 };

    /// Whether to look for factors of this whole polynomial.
    pub fn peels(self, piece: &Piece) -> bool {
        let degree = piece.coeffs.len() - 1;
        let lowest = if degree <= LONGEST_TOLERANT { TOLERATED_LEVELS } else { self.lowest };
        degree >= SHORTEST && peak(piece, &(0..piece.edges())).1 >= lowest
    }
}

#[derive(Default)]
pub struct Peeler {
    coeffs: Vec<Complex64>,
    polygon: Polygon,
    factors: Vec<Complex64>,
}

impl Peeler {
    /// Makes room for polynomials of this `degree`.
    pub fn reserve(&mut self, degree: usize) -> Result<()> {
        if degree >= SHORTEST {
            self.coeffs.reset(degree + 1)?;
            self.polygon.reserve(degree + 1)?;
            self.factors.reset(degree)?;
        }
        Ok(())
    }

    /// Replaces the balanced `monic` by its factors, each balanced and without its leading 1. Calls
    /// `visit` on each, with its part of `items` and the scale of its roots.
    pub fn for_each_factor<T>(
        &mut self,
        monic: &mut [Complex64],
        items: &mut [T],
        scale: f64,
        depth: Depth,
        visit: &mut impl FnMut(&[Complex64], &mut [T], f64) -> Result<()>,
    ) -> Result<()> {
        let Some(cut) = self.split(monic, depth)? else { return visit(monic, items, scale) };
        let (inner, outer) = (monic.split_at_mut(cut), items.split_at_mut(cut));
        for (monic, items) in [(inner.0, outer.0), (inner.1, outer.1)] {
            self.load(monic)?;
            let piece = self.polygon.whole(&self.coeffs);
            let scale =
                scale * scale_real(balance(&piece, &(0..piece.edges()), &mut self.factors)?, piece.exponent);
            monic.copy_from_slice(&self.factors);
            self.for_each_factor(monic, items, scale, depth, visit)?;
        }
        Ok(())
    }

    fn load(&mut self, monic: &[Complex64]) -> Result<()> {
        self.coeffs.assign((0..monic.len() + 1).map(|power| *monic.get(power).unwrap_or(&Complex64::ONE)))?;
        self.polygon.build(&self.coeffs)
    }

    /// Writes two monic factors over `monic`, and returns the degree of the inner one.
    fn split(&mut self, monic: &mut [Complex64], depth: Depth) -> Result<Option<usize>> {
        if monic.len() < SHORTEST {
            return Ok(None);
        }
        self.load(monic)?;
        self.factors.set_length(monic.len())?;
        let piece = self.polygon.whole(&self.coeffs);
        if !depth.peels(&piece) {
            return Ok(None);
        }
        let mut best_tried = f64::INFINITY;
        for _ in 0..ATTEMPTS {
            let scores = (1..piece.edges()).map(|vertex| (promise(&piece, vertex), piece.power(vertex)));
            let Some((score, cut)) =
                scores.filter(|score| score.0 < best_tried).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            if score > LEAST_PROMISE && factorise(&self.coeffs, cut, depth.tolerance, &mut self.factors) {
                monic.copy_from_slice(&self.factors);
                return Ok(Some(cut));
            }
            best_tried = score;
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
