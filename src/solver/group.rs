//! The pipeline for a group of small polynomials of one degree, one per SIMD lane.

use super::coefficient::copy_ascending;
use super::{Coefficient, Method, order};
use crate::bounds::{mark_isolated, symmetrise};
use crate::error::Result;
use crate::refine::starts;
use crate::root::{Root, Stage};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Polygon, balance, best_cut};
use crate::simd::float_mode::FloatMode;
use crate::simd::{Backend, MAX_LANES};
use crate::{qr, refine};
use num_complex::Complex64;
use std::ops::Range;

/// With the end coefficients in this range and none above it, the roots can be squared, and
/// what Horner's rule loses to underflow is under the floor of its error bound.
const TAME_SIZES: Range<f64> = 1e-60..1e60;
/// Rough sweeps before a member is left to the single path. From the polygon about six suffice;
/// estimates from the QR that need more than three are not worth keeping.
const SWEEPS_FROM_POLYGON: usize = 20;
const SWEEPS_FROM_QR: usize = 3;

#[derive(Default)]
pub struct Group {
    qr: qr::Lockstep,
    refine: refine::Lockstep,
    /// The lane of each member that has one.
    lanes: [Option<usize>; MAX_LANES],
    degree: usize,
    real: bool,
    coeffs: Vec<Complex64>,
    polygon: Polygon,
    monic: Vec<Complex64>,
    roots: Vec<Root>,
}

impl Group {
    /// Above these degrees one polynomial fills the lanes as well.
    pub const DEGREES: Range<usize> = 1..refine::Lockstep::MAX_DEGREE + 1;

    /// The most members.
    pub fn capacity(backend: Backend) -> usize {
        2 * backend.width()
    }

    /// Works on the polynomials in `coeffs`, leaving out those that need scaling or are invalid.
    pub fn solve<T: Coefficient>(
        &mut self,
        degree: usize,
        coeffs: &[T],
        descending: bool,
        method: Method,
        context: &mut Context,
    ) -> Result<()> {
        let (backend, by_qr) = (context.backend, method == Method::Qr);
        (self.degree, self.real, self.lanes) = (degree, T::REAL, [None; MAX_LANES]);
        self.roots.reset(degree)?;
        self.refine.reset(Self::capacity(backend), degree)?;
        if by_qr {
            self.qr.reset(Self::capacity(backend), degree)?;
        }
        let (mut used, mut scales) = (0, [0.0; MAX_LANES]);
        for (member, coeffs) in coeffs.chunks(degree + 1).enumerate() {
            copy_ascending(coeffs, descending, &mut self.coeffs)?;
            if let Some(scale) = self.admit(used, by_qr)? {
                (self.lanes[member], scales[used]) = (Some(used), scale);
                used += 1;
            }
        }
        if used == 0 {
            return Ok(());
        }
        if by_qr {
            let points = &mut self.refine.points;
            context.counts.qr_steps +=
                FloatMode::FLUSH_TO_ZERO.run(|| self.qr.eigenvalues(backend, used, T::REAL, points));
            for (lane, &scale) in scales[..used].iter().enumerate() {
                (0..degree).for_each(|root| points.set(root, lane, points.get(root, lane).scale(scale)));
            }
        }
        let sweeps = if by_qr { SWEEPS_FROM_QR } else { SWEEPS_FROM_POLYGON };
        context.counts.evaluations += used as u64 * self.refine.refine(backend, T::REAL, sweeps);
        Ok(())
    }

    /// Loads `coeffs` into `lane` if they are tame, and returns the scale of the estimates.
    fn admit(&mut self, lane: usize, by_qr: bool) -> Result<Option<f64>> {
        let coeffs = &self.coeffs;
        let ends_are_tame = [0, self.degree].iter().all(|&end| TAME_SIZES.contains(&coeffs[end].l1_norm()));
        if !ends_are_tame || !coeffs.iter().all(|coefficient| coefficient.l1_norm() < TAME_SIZES.end) {
            return Ok(None);
        }
        self.polygon.build(coeffs)?;
        let whole = self.polygon.pieces(coeffs).next();
        let Some(piece) = whole.filter(|piece| piece.degree() == self.degree && piece.exponent == 0) else {
            return Ok(None);
        };
        let (edges, mut scale) = (0..piece.edges(), 1.0);
        if !by_qr {
            for (root, start) in starts::on_edges(&piece, edges).enumerate() {
                self.refine.points.set(root, lane, start.into());
            }
        } else if best_cut(&piece, &edges).is_none() {
            scale = balance(&piece, &edges, &mut self.monic)?;
            self.qr.load(lane, &self.monic);
        } else {
            return Ok(None);
        }
        for (power, &coefficient) in coeffs.iter().enumerate() {
            self.refine.coeffs.set(power, lane, coefficient.into());
        }
        Ok(Some(scale))
    }

    /// The roots of `member` in their final order, if each is proved to the last bit and isolated.
    pub fn roots(&mut self, member: usize) -> Option<&[Root]> {
        let lane = self.lanes[member]?;
        self.roots.clear();
        for root in 0..self.degree {
            // Adding zero turns -0 into 0.
            let point = Complex64::from(self.refine.points.get(root, lane)) + Complex64::ZERO;
            let radius = self.refine.radii.get(root, lane).re;
            self.roots.push(Root { radius, ..Root::new(point, Stage::Settled) });
        }
        mark_isolated(&mut self.roots);
        if self.roots.iter().any(|root| !root.proved) || self.real && !symmetrise(&mut self.roots) {
            return None;
        }
        order::sort(&mut self.roots, self.real);
        Some(&self.roots)
    }
}
