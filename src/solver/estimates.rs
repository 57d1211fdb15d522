//! Working-precision estimates: from the QR, the Newton polygon or the caller.

use super::plan::Plan;
use crate::aberth::{Aberth, Origin};
use crate::error::Result;
use crate::exact::Polynomial;
use crate::number::{scale_complex, short_level};
use crate::polygon::{Annulus, Piece, Polygon};
use crate::proof::{Root, State};
use crate::qr::QrEstimator;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;

/// The share of the time that the QR takes, where it runs.
const QR_SHARE: f64 = 0.85;
/// A run of coefficients fits in doubles if its polygon rises this many levels at most.
const TALLEST_RUN: f64 = 900.0;

#[derive(Default)]
pub struct Estimator {
    by_qr: QrEstimator,
    pub aberth: Aberth,
}

impl Estimator {
    /// Sets `roots` to estimates in the variable of `piece`. This is a `share` of the whole work.
    pub fn estimate(
        &mut self,
        piece: &Piece,
        plan: Plan,
        share: f64,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<()> {
        let mut units = share * roots.len() as f64;
        match plan.origin {
            Origin::Caller => adopt_guesses(piece, roots),
            Origin::Polygon => {}
            Origin::Qr => {
                let (annulus, estimates) = (
                    Annulus::of(piece),
                    self.by_qr.estimates(piece, plan.refine, QR_SHARE * share, context)?,
                );
                for (index, (root, &estimate)) in roots.iter_mut().zip(estimates).enumerate() {
                    root.restart(annulus.confine(estimate, index));
                }
                units *= 1.0 - QR_SHARE;
            }
        }
        roots.iter_mut().for_each(|root| root.exponent = piece.exponent);
        context.progress.begin_span(units);
        if plan.refine || plan.origin != Origin::Qr {
            self.aberth.rough(piece, roots, plan.origin, plan.refine, context)?;
        }
        Ok(())
    }

    /// The same for a polynomial that doubles cannot hold: from runs of its rounded coefficients.
    /// With refinement off, estimates that are no better than random points are left as lost.
    pub fn estimate_rounded(
        &mut self,
        exact: &Polynomial,
        plan: Plan,
        share: f64,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<()> {
        let (mut whole, mut polygon, mut coeffs) = (Polygon::default(), Polygon::default(), Vec::new());
        whole.build_from(exact.heights())?;
        for (powers, level) in whole.runs(TALLEST_RUN) {
            let (exponent, unit) = (level.round() as i64, exact.rounded(powers.start).exponent);
            let fraction = short_level(level - exponent as f64);
            coeffs.assign((0..powers.len() + 1).map(|k| {
                let tilt = k as f64 * fraction;
                exact.rounded(powers.start + k).at(unit - k as i64 * exponent - tilt as i64)
                    * tilt.fract().exp2()
            }))?;
            polygon.build(&coeffs)?;
            let (roots, scale) = (&mut roots[powers], fraction.exp2());
            roots.iter_mut().for_each(|root| (root.point, root.exponent) = (root.point / scale, -exponent));
            for (piece, roots) in polygon.share_out(&coeffs, roots) {
                self.estimate(&piece, plan, share, roots, context)?;
                if !plan.refine && !self.aberth.assess(&piece, roots, false, context)? {
                    roots[0].state = State::Lost;
                }
            }
            roots.iter_mut().for_each(|root| {
                (root.point, root.exponent) = (root.point * scale, root.exponent + exponent)
            });
        }
        Ok(())
    }
}

/// Brings guesses into the piece's variable and annulus. One from outside may be for another piece, and gives up its slot.
fn adopt_guesses(piece: &Piece, roots: &mut [Root]) {
    let annulus = Annulus::of(piece);
    for (index, root) in roots.iter_mut().enumerate() {
        let guess = scale_complex(root.point, root.exponent - piece.exponent);
        root.restart(annulus.confine(guess, index));
        if root.point != guess {
            root.slot = Root::NO_SLOT;
        }
    }
}
