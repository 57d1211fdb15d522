//! The pipeline for one piece: estimates, refinement, bounds.

use crate::bounds::{Weierstrass, mark_crowded, symmetrise};
use crate::error::Result;
use crate::evaluate::{Evaluation, Precision};
use crate::qr::Qr;
use crate::refine::{Aberth, Clusters, Origin, disc_radius, discarded, starts};
use crate::root::{Root, Stage};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Annulus, Piece, balance, for_each_section, modulus, scale_complex, spread_direction};
use num_complex::Complex64;

/// How far a suspect estimate may be thrown in each further round, relative to its modulus.
const THROWS: [f64; 6] = [1e-6, 1e-3, 0.03, 0.3, 0.5, 0.5];
/// Equal guesses are moved this far apart, relatively, so that they repel each other.
const TIE_BREAK: f64 = 1e-6;
/// The shares of the time that the QR takes, and polishing with bounds after either method.
const QR_SHARE: f64 = 0.85;
const POLISH_SHARE: f64 = 0.3;

/// What to do with each piece of a polynomial.
#[derive(Clone, Copy)]
pub struct Plan {
    pub origin: Origin,
    pub refine: bool,
    pub real: bool,
    pub radii: bool,
}

#[derive(Default)]
pub struct Stages {
    qr: Qr,
    monic: Vec<Complex64>,
    eigenvalues: Vec<Complex64>,
    aberth: Aberth,
    weierstrass: Weierstrass,
    clusters: Clusters,
}

impl Stages {
    /// Sets `roots` to those of `piece`, in its variable, and tells whether they converged. They
    /// hold the caller's guesses on entry, if that is the plan.
    pub fn solve(
        &mut self,
        piece: &Piece,
        plan: Plan,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        self.aberth.prepare(piece)?;
        let mut units = roots.len() as f64;
        match plan.origin {
            Origin::Caller => adopt_guesses(piece, roots),
            Origin::Polygon => {
                let starts = starts::on_edges(piece, 0..piece.edges());
                roots.iter_mut().zip(starts).for_each(|(root, start)| root.restart(start));
            }
            Origin::Qr => {
                self.estimate_by_qr(piece, plan.refine, roots, context)?;
                units *= 1.0 - QR_SHARE;
            }
        }
        context.progress.begin_stage(units * (1.0 - POLISH_SHARE));
        if plan.refine || plan.origin != Origin::Qr {
            self.aberth.rough(piece, roots, plan.origin, plan.refine, context)?;
        }
        context.progress.begin_stage(units * POLISH_SHARE);
        if plan.refine {
            self.refine(piece, plan.real, roots, context)
        } else {
            self.assess(piece, plan, roots, context)
        }
    }

    fn estimate_by_qr(
        &mut self,
        piece: &Piece,
        rough: bool,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<()> {
        let annulus = Annulus::of(piece);
        for_each_section(piece, 0..piece.edges(), &mut |edges| {
            let roots = &mut roots[piece.power(edges.start)..piece.power(edges.end)];
            context.progress.begin_stage(QR_SHARE * roots.len() as f64);
            let scale = balance(piece, edges, &mut self.monic)?;
            self.eigenvalues.set_length(roots.len())?;
            self.qr.eigenvalues(&self.monic, rough, &mut self.eigenvalues, context)?;
            for (index, (root, eigenvalue)) in roots.iter_mut().zip(&self.eigenvalues).enumerate() {
                root.restart(annulus.confine(eigenvalue * scale, index));
            }
            Ok(())
        })
    }

    /// Polishes the roots, bounds them and collapses the multiple ones.
    fn refine(
        &mut self,
        piece: &Piece,
        real: bool,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        let mut throws = THROWS.into_iter();
        let mut converged;
        let crowded = loop {
            self.aberth.polish(piece, roots, context)?;
            converged = roots.iter().all(|root| root.stage == Stage::Settled);
            if !self.enclose(piece, roots, context)? {
                break false;
            }
            self.clusters.find(piece, roots, context)?;
            match throws.next() {
                Some(throw) if converged && (self.doubtful(roots) || !self.clusters.surplus.is_empty()) => {
                    self.throw_suspects(piece, roots, throw);
                    self.aberth.rough(piece, roots, Origin::Polygon, true, context)?;
                }
                _ => {
                    if self.clusters.encircle(roots, context)? {
                        self.enclose_crowded(piece, roots, context)?;
                    }
                    converged &= !self.doubtful(roots) && self.weierstrass.leaves_a_digit(roots);
                    self.clusters.collapse(roots);
                    break true;
                }
            }
        };
        converged &= !real || symmetrise(roots);
        // Crowded estimates have moved since they were judged.
        let in_noise = |at: &Evaluation<f64>| at.value.norm_sqr().sqrt() <= 2.0 * at.value_error;
        Ok(converged && (!crowded || self.all_pass(piece, roots, |root| root.crowded, in_noise, context)?))
    }

    /// Whether a plain evaluation at each root that `chosen` picks passes `test`.
    fn all_pass(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        chosen: impl Fn(&Root) -> bool,
        test: impl Fn(&Evaluation<f64>) -> bool,
        context: &mut Context,
    ) -> Result<bool> {
        let annulus = Annulus::of(piece);
        if !roots.iter().all(|root| annulus.contains(root.point)) {
            return Ok(false);
        }
        self.aberth.probe(piece, roots, chosen, Precision::Plain, context)?;
        Ok(self.aberth.probes.iter().all(|probe| test(&probe.evaluation)))
    }

    /// Judges and bounds working-precision results without improving them.
    fn assess(
        &mut self,
        piece: &Piece,
        plan: Plan,
        roots: &mut [Root],
        context: &mut Context,
    ) -> Result<bool> {
        let converged = plan.origin == Origin::Qr || roots.iter().all(|root| root.stage != Stage::Rough);
        if plan.radii {
            self.aberth.probe(piece, roots, |_| true, Precision::Compensated, context)?;
            for probe in &self.aberth.probes {
                roots[probe.root].radius = disc_radius(probe.point, &probe.evaluation, piece.degree());
            }
            self.enclose(piece, roots, context)?;
        }
        if plan.real {
            // Unrefined estimates may move far; the test that follows decides.
            _ = symmetrise(roots);
        }
        let usable = |at: &Evaluation<f64>| !discarded(at, piece.degree() as f64);
        Ok(converged && self.all_pass(piece, roots, |_| true, usable, context)?)
    }

    /// Makes the radii valid together, and tells whether any estimate is crowded.
    fn enclose(&mut self, piece: &Piece, roots: &mut [Root], context: &mut Context) -> Result<bool> {
        let crowded = mark_crowded(roots);
        if crowded {
            self.enclose_crowded(piece, roots, context)?;
        }
        Ok(crowded)
    }

    fn enclose_crowded(&mut self, piece: &Piece, roots: &mut [Root], context: &mut Context) -> Result<()> {
        self.aberth.probe(piece, roots, |root| root.crowded, Precision::Careful, context)?;
        self.weierstrass.enclose(piece, roots, &self.aberth.probes, context)
    }

    /// Whether a root may be missing. The members of a multiple root, which are marked as taken,
    /// have had their count confirmed by its derivatives.
    fn doubtful(&self, roots: &[Root]) -> bool {
        self.weierstrass.suspects().any(|(index, _)| !roots[index].taken)
    }

    /// Throws estimates out of clouds that seem to have too many.
    fn throw_suspects(&mut self, piece: &Piece, roots: &mut [Root], throw: f64) {
        let annulus = Annulus::of(piece);
        for root in roots.iter_mut().filter(|root| root.crowded) {
            *root = Root {
                stage: Stage::Careful,
                radius: f64::INFINITY,
                radius_if_all_isolated: f64::INFINITY,
                ..*root
            };
        }
        for (index, correction) in self.weierstrass.suspects() {
            if roots[index].taken {
                continue;
            }
            let point = roots[index].point;
            let distance = correction.min(throw * modulus(point));
            roots[index].restart(annulus.confine(point + spread_direction(index) * distance, index));
        }
        for &(index, outside) in &self.clusters.surplus {
            roots[index].restart(annulus.confine(outside, index));
        }
    }
}

/// Brings guesses into the piece's variable and annulus, no two the same.
fn adopt_guesses(piece: &Piece, roots: &mut [Root]) {
    let annulus = Annulus::of(piece);
    for (index, root) in roots.iter_mut().enumerate() {
        root.restart(annulus.confine(scale_complex(root.point, -piece.exponent), index));
    }
    roots.sort_unstable_by(|a, b| super::order::by_parts(a.point, b.point));
    for ties in roots.chunk_by_mut(|a, b| a.point == b.point) {
        for (rank, root) in ties.iter_mut().enumerate().skip(1) {
            root.point *= 1.0 + spread_direction(rank) * TIE_BREAK;
        }
    }
}
