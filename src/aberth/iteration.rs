//! The course of the iteration: rough sweeps from each kind of start, then polishing.

use super::floats::FloatSweeps;
use super::guesses;
use super::mirror::{pair_up, part_all};
use super::retire::{discarded, retire};
use super::starts;
use super::sweep::{Judge, Phase, Sweeper};
use super::twins::Twins;
use crate::error::Result;
use crate::evaluate::{Evaluation, Precision, may_use_grids};
use crate::number::spread_direction;
use crate::polygon::{Annulus, Piece};
use crate::proof::{Root, State, disc_radius, mark_isolated, settle};
use crate::runtime::Context;

/// The most sweeps in working precision. Simple roots need about ten, a
/// multiple root about forty, and estimates that must travel far along a curve several hundred.
const MAX_SWEEPS: usize = 2000;
/// Sweeps in twice the precision. What is left then is cheaper to finish in the secular form.
const POLISHING_SWEEPS: usize = 40;
const TRIPLE_BITS: u64 = 3 * f64::MANTISSA_DIGITS as u64;
/// Sweeps that the QR's estimates get before those still moving start over from the polygon. It is a
/// little more than a multiple root needs.
const SWEEPS_FROM_QR: usize = 50;
/// Converged estimates that are relatively this close are taken for one root. Their errors are mostly far
/// smaller, and distinct roots so close only take a few more sweeps.
const SAME_ROOT: f64 = 1e-8;
/// Converged estimates count as a conjugate pair within this. Their errors are mostly far smaller.
const PAIRED_ESTIMATES: f64 = 1e-9;
/// A QR that lost more than one estimate in this many has broken down, and only those that have
/// converged are kept. The others may lie anywhere in the noise, far from where the polygon's would end.
const ESTIMATES_PER_LOST: usize = 8;
/// A relative Newton step below this over the degree ends the rough sweeps: the error that it
/// leaves is small enough for one compensated step to reach the last bit.
const POLISHABLE_STEP: f64 = 3e-5;
/// An Aberth step ends the rough sweeps below this over the degree, and leaves as small an error. In a first sweep the
/// neighbours are about as good, and it converges cubically. Later some of them lag, and it is nearer to quadratic.
const POLISHABLE_ABERTH_STEPS: [f64; 2] = [4e-3, 1.5e-4];
/// With refinement off the rough sweeps go on to this step, which leaves an error at rounding level.
const FINAL_ROUGH_STEP: f64 = 1e-8;

/// Where the estimates come from, which decides how far they are trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Polygon,
    Qr,
    Caller,
}

#[derive(Default)]
pub struct Aberth {
    floats: FloatSweeps,
    sweeper: Sweeper,
}

impl Aberth {
    /// Iterates in working precision, from the polygon or else from the points of `roots`. With `polish`
    /// false, that is to be the result. If the caller's guesses fail, a root is left without a slot, and all are
    /// matched to the guesses afterwards.
    pub fn rough(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        origin: Origin,
        polish: bool,
        context: &mut Context,
    ) -> Result<()> {
        self.sweeper.prepare(piece)?;
        let degree = piece.degree() as f64;
        let small_step = if polish { POLISHABLE_STEP } else { FINAL_ROUGH_STEP } / degree;
        let mut phase = Phase::new(piece, State::Rough, Precision::Plain);
        phase.last_steps = if polish { POLISHABLE_ABERTH_STEPS } else { [0.0; 2] };
        let judge = |root: &mut Root, at: &Evaluation<f64>| retire(root, at, small_step);
        let is_cold = match origin {
            Origin::Polygon => true,
            Origin::Qr => self.follow_qr(&mut phase, roots, &judge, context).map(|()| false)?,
            Origin::Caller => !guesses::follow(&mut self.sweeper, &mut phase, roots, &judge, context)?,
        };
        if is_cold {
            roots[0].slot = Root::NO_SLOT;
            (phase.sweeps, phase.twins) = (0, Twins::of(piece));
            starts::on_polygon(piece, phase.twins, roots);
            self.floats.run(piece, phase.twins, roots, context)?;
            let annulus = Annulus::of(piece);
            (0..).zip(&mut *roots).for_each(|(index, root)| root.point = annulus.confine(root.point, index));
        }
        self.sweeper.iterate(&mut phase, MAX_SWEEPS, roots, &judge, context)?;
        if roots.iter().any(|root| root.is_mirror) {
            part_all(roots);
            phase.twins = Twins::default();
            if scatter_duplicates(piece, roots) {
                self.sweeper.iterate(&mut phase, MAX_SWEEPS, roots, &judge, context)?;
            }
        }
        Ok(())
    }

    /// Vets the QR's estimates, and starts over from the polygon where they fail.
    fn follow_qr(
        &mut self,
        phase: &mut Phase,
        roots: &mut [Root],
        judge: Judge,
        context: &mut Context,
    ) -> Result<()> {
        let piece = phase.piece;
        let vet = |root: &mut Root, at: &Evaluation<f64>| {
            if discarded(at, piece.degree() as f64) {
                root.state = State::Lost;
            } else {
                judge(root, at);
            }
        };
        self.sweeper.iterate(phase, 1, roots, &vet, context)?;
        let lost = roots.iter().filter(|root| root.state == State::Lost).count();
        if lost * ESTIMATES_PER_LOST > roots.len() {
            lose(roots, |root| root.state != State::Polish);
        }
        context.counts.restarted += starts::redistribute(piece, roots) as u64;
        if !self.sweeper.iterate(phase, SWEEPS_FROM_QR, roots, judge, context)? {
            lose(roots, |root| root.state == State::Rough);
            context.counts.restarted += starts::redistribute(piece, roots) as u64;
        }
        Ok(())
    }

    /// Takes every root on to `State::Settled`, if the sweeps suffice. Where many are left
    /// with a relative radius above `tolerance`, the FFT in three times the precision is far cheaper than the last stage.
    pub fn polish(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        (tolerance, max_bits): (f64, u64),
        context: &mut Context,
    ) -> Result<()> {
        self.sweeper.prepare(piece)?;
        if piece.is_real() {
            pair_up(roots, PAIRED_ESTIMATES);
        }
        roots.iter_mut().for_each(|root| root.state = State::Polish);
        let judge = |root: &mut Root, at: &Evaluation<f64>| settle(root, at, piece.degree());
        let mut phase = Phase::new(piece, State::Polish, Precision::Compensated);
        self.sweeper.iterate(&mut phase, POLISHING_SWEEPS, roots, &judge, context)?;
        let is_left = |root: &Root| !root.is_within(tolerance);
        if max_bits >= TRIPLE_BITS
            && may_use_grids(piece, Precision::Triple, roots.iter().filter(|root| is_left(root)).count())
        {
            for root in roots.iter_mut().filter(|root| is_left(root)) {
                root.state = State::Polish;
                root.set_radius(f64::INFINITY);
            }
            context.counts.bits = context.counts.bits.max(TRIPLE_BITS);
            let mut phase = Phase::new(piece, State::Polish, Precision::Triple);
            self.sweeper.iterate(&mut phase, POLISHING_SWEEPS, roots, &judge, context)?;
        }
        part_all(roots);
        Ok(())
    }

    /// Tells whether each estimate is better than a random point, and if asked gives it a radius.
    pub fn assess(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        radii: bool,
        context: &mut Context,
    ) -> Result<bool> {
        self.sweeper.prepare(piece)?;
        let (annulus, degree) = (Annulus::of(piece), piece.degree());
        let mut usable = true;
        for (index, root) in roots.iter_mut().enumerate().filter(|(_, root)| !annulus.contains(root.point)) {
            // It was made real, and so too small to evaluate at. It stays real.
            (root.point, usable) = (annulus.confine(root.point, index).norm().into(), false);
        }
        let precision = if radii { Precision::Compensated } else { Precision::Plain };
        let evaluations = self.sweeper.probe(piece, roots, |_| true, precision, context)?;
        for (root, at) in roots.iter_mut().zip(evaluations) {
            usable &= !discarded(at, degree as f64);
            if radii {
                root.radius = disc_radius(root.point, at, degree);
            }
        }
        Ok(usable)
    }
}

/// A mirror image feels no repulsion, and may land on a root that a free estimate has taken. This moves
/// such estimates a spacing apart to iterate on, and tells whether there were any.
fn scatter_duplicates(piece: &Piece, roots: &mut [Root]) -> bool {
    roots.iter_mut().for_each(|root| root.radius = SAME_ROOT * root.point.l1_norm());
    mark_isolated(roots);
    let mut any = false;
    for (index, root) in roots.iter_mut().enumerate() {
        if !std::mem::take(&mut root.proved) && root.state == State::Polish {
            let moved = root.point * (1.0 + spread_direction(index) / (2 * piece.degree()) as f64);
            root.restart(Annulus::of(piece).confine(moved, index));
            any = true;
        }
        root.radius = f64::INFINITY;
    }
    any
}

fn lose(roots: &mut [Root], doubtful: impl Fn(&Root) -> bool) {
    roots.iter_mut().filter(|root| doubtful(root)).for_each(|root| root.state = State::Lost);
}
