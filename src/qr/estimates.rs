//! The QR's estimates for a piece: section by section, and factor by factor.

use super::iteration::Qr;
use super::peel::{Depth, Peeler};
use super::sections::for_each_section;
use crate::error::Result;
use crate::polygon::Piece;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

#[derive(Default)]
pub struct QrEstimator {
    qr: Qr,
    peeler: Peeler,
    monic: Vec<Complex64>,
    estimates: Vec<Complex64>,
}

impl QrEstimator {
    /// In the variable of `piece`, and unvetted. This is a `share` of the whole work.
    pub fn estimates(
        &mut self,
        piece: &Piece,
        rough: bool,
        share: f64,
        context: &mut Context,
    ) -> Result<&[Complex64]> {
        let Self { qr, peeler, monic, estimates } = self;
        // For the whole, so that a later polynomial with other factors does not allocate.
        qr.reserve(piece.degree())?;
        peeler.reserve(piece.degree())?;
        monic.reset(piece.degree())?;
        estimates.set_length(piece.degree())?;
        let mut solve = |monic: &[Complex64], eigenvalues: &mut [Complex64], scale: f64| {
            context.progress.begin_span(share * monic.len() as f64);
            qr.eigenvalues(monic, rough, eigenvalues, context)?;
            eigenvalues.iter_mut().for_each(|eigenvalue| *eigenvalue *= scale);
            Ok(())
        };
        let depth = if rough { Depth::ROUGH } else { Depth::BARE };
        for_each_section(piece, 0..piece.edges(), &mut |edges| {
            let own = &mut estimates[piece.power(edges.start)..piece.power(edges.end)];
            peeler.for_each_factor((piece, edges), monic, own, depth, &mut solve)
        })?;
        Ok(estimates)
    }
}
