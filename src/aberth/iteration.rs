//! The Ehrlich-Aberth iteration, in working and in twice the precision. Converged roots retire from it.

use super::retire::{discarded, retire};
use super::starts;
use super::step::{correction, safeguard};
use super::sums::Sums;
use crate::error::Result;
use crate::evaluate::{Evaluation, Evaluator, Precision, Probe, uses_grids};
use crate::polygon::{Annulus, Piece};
use crate::proof::{Root, State, disc_radius, settle};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// The most sweeps in working precision. Simple roots need about ten, a
/// multiple root about forty, and estimates that must travel far along a curve several hundred.
const MAX_SWEEPS: usize = 2000;
/// The most sweeps in which no root retires: several times what a multiple root needs.
const MAX_IDLE_SWEEPS: usize = 150;
/// Sweeps in twice the precision. What is left then is cheaper to finish in the secular form.
const POLISHING_SWEEPS: usize = 40;
const TRIPLE_BITS: u64 = 3 * f64::MANTISSA_DIGITS as u64;
/// Sweeps that outside estimates get before those still moving start over from the polygon. It is a
/// little more than a multiple root needs.
const PATIENCE: usize = 50;
/// A QR that lost more than one estimate in this many has broken down, and only those that have
/// converged are kept. The others may lie anywhere in the noise, far from where the polygon's would end.
const ESTIMATES_PER_LOST: usize = 8;
/// A relative Newton step below this over the degree ends the rough sweeps: the error that it
/// leaves is small enough for one compensated step to reach the last bit.
const POLISHABLE_STEP: f64 = 3e-5;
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
    evaluator: Evaluator,
    probes: Vec<Probe>,
    sums: Sums,
}

impl Aberth {
    fn prepare(&mut self, piece: &Piece) -> Result<()> {
        self.sums.reserve(piece.degree())?;
        self.evaluator.prepare(piece)
    }

    /// Evaluates at the roots that `chosen` picks, into `probes`.
    fn probe(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        chosen: impl Fn(&Root) -> bool,
        precision: Precision,
        context: &mut Context,
    ) -> Result<()> {
        self.probes.reset(roots.len())?;
        let chosen = roots.iter().enumerate().filter(|(_, root)| chosen(root));
        self.probes.extend(chosen.map(|(index, root)| Probe::new(index, root.point)));
        if self.probes.is_empty() {
            return Ok(());
        }
        self.evaluator.evaluate(piece, precision, &mut self.probes, context)
    }

    /// Iterates in working precision. With `polish` false, that is to be the result.
    pub fn rough(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        origin: Origin,
        polish: bool,
        context: &mut Context,
    ) -> Result<()> {
        self.prepare(piece)?;
        let degree = piece.degree() as f64;
        let small_step = if polish { POLISHABLE_STEP } else { FINAL_ROUGH_STEP } / degree;
        let mut sweep = Sweep::new(piece, State::Rough, Precision::Plain);
        let judge = |root: &mut Root, at: &Evaluation<f64>| retire(root, at, small_step);
        if origin == Origin::Qr {
            let vet = |root: &mut Root, at: &Evaluation<f64>| {
                if discarded(at, degree) {
                    root.state = State::Lost;
                } else {
                    judge(root, at);
                }
            };
            self.iterate(&mut sweep, 1, roots, vet, context)?;
            let lost = roots.iter().filter(|root| root.state == State::Lost).count();
            if lost * ESTIMATES_PER_LOST > roots.len() {
                let doubtful = roots.iter_mut().filter(|root| root.state != State::Polish);
                doubtful.for_each(|root| root.state = State::Lost);
            }
            context.counts.restarted += starts::redistribute(piece, roots) as u64;
        }
        if origin != Origin::Polygon && !self.iterate(&mut sweep, PATIENCE, roots, judge, context)? {
            let moving = roots.iter_mut().filter(|root| root.state == State::Rough);
            moving.for_each(|root| root.state = State::Lost);
            let restarted = starts::redistribute(piece, roots);
            if origin == Origin::Qr {
                context.counts.restarted += restarted as u64;
            }
        }
        self.iterate(&mut sweep, MAX_SWEEPS, roots, judge, context).map(|_| ())
    }

    /// Takes every root on to `State::Settled`, if the sweeps suffice. Where many are left
    /// without a small radius, the FFT in three times the precision is far cheaper than the last stage.
    pub fn polish(
        &mut self,
        piece: &Piece,
        roots: &mut [Root],
        max_bits: u64,
        context: &mut Context,
    ) -> Result<()> {
        self.prepare(piece)?;
        roots.iter_mut().for_each(|root| root.state = State::Polish);
        let judge = |root: &mut Root, at: &Evaluation<f64>| settle(root, at, piece.degree());
        let mut sweep = Sweep::new(piece, State::Polish, Precision::Compensated);
        self.iterate(&mut sweep, POLISHING_SWEEPS, roots, judge, context)?;
        if max_bits >= TRIPLE_BITS
            && uses_grids(piece, roots.iter().filter(|root| !root.is_accurate()).count())
        {
            for root in roots.iter_mut().filter(|root| !root.is_accurate()) {
                root.state = State::Polish;
                root.set_radius(f64::INFINITY);
            }
            (sweep.precision, context.counts.bits) =
                (Precision::Triple, context.counts.bits.max(TRIPLE_BITS));
            self.iterate(&mut sweep, POLISHING_SWEEPS, roots, judge, context)?;
        }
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
        self.prepare(piece)?;
        let (annulus, degree) = (Annulus::of(piece), piece.degree());
        let mut usable = true;
        for (index, root) in roots.iter_mut().enumerate().filter(|(_, root)| !annulus.contains(root.point)) {
            // It was made real, and so too small to evaluate at. It stays real.
            (root.point, usable) = (annulus.confine(root.point, index).norm().into(), false);
        }
        self.probe(
            piece,
            roots,
            |_| true,
            if radii { Precision::Compensated } else { Precision::Plain },
            context,
        )?;
        for probe in &self.probes {
            usable &= !discarded(&probe.evaluation, degree as f64);
            if radii {
                roots[probe.root].radius = disc_radius(probe.point, &probe.evaluation, degree);
            }
        }
        Ok(usable)
    }

    /// Runs up to `limit` sweeps, and tells whether all have then retired. `judge` may retire a
    /// root to another state; the others take an Aberth step.
    fn iterate(
        &mut self,
        sweep: &mut Sweep,
        limit: usize,
        roots: &mut [Root],
        judge: impl Fn(&mut Root, &Evaluation<f64>),
        context: &mut Context,
    ) -> Result<bool> {
        let (piece, state) = (sweep.piece, sweep.state);
        self.sums.begin();
        let mut idle_sweeps = 0;
        for _ in 0..limit {
            self.probe(piece, roots, |root| root.state == state, sweep.precision, context)?;
            let active = self.probes.len();
            self.probes.retain(|probe| {
                let root = &mut roots[probe.root];
                judge(root, &probe.evaluation);
                root.state == state
            });
            report_sweep(state, roots, active, context)?;
            if self.probes.is_empty() {
                return Ok(true);
            }
            idle_sweeps = if self.probes.len() == active { idle_sweeps + 1 } else { 0 };
            if idle_sweeps > MAX_IDLE_SWEEPS {
                break;
            }
            sweep.count += 1;
            let sums = self.sums.compute(piece, roots, &self.probes, context)?;
            for (probe, &sum) in self.probes.iter().zip(sums) {
                sweep.advance(&mut roots[probe.root], probe, sum);
            }
        }
        Ok(false)
    }
}

/// The number of rough sweeps is not known ahead, so each closes a part of what is left: a fifth while all
/// roots are `active`, and up to a half as they retire. Polishing counts the roots that have a
/// small radius, and leaves the others' share to the last stage.
fn report_sweep(state: State, roots: &[Root], active: usize, context: &mut Context) -> Result<()> {
    let (done, count) = (context.progress.fraction(), roots.len() as f64);
    context.progress.report(match state {
        _ if !context.progress.is_watched() => done,
        State::Polish => roots.iter().filter(|root| root.is_accurate()).count() as f64 / count,
        _ => done + (1.0 - done) * (0.5 - 0.3 * active as f64 / count),
    })
}

struct Sweep<'a> {
    piece: &'a Piece<'a>,
    state: State,
    precision: Precision,
    count: usize,
    annulus: Annulus,
}

impl<'a> Sweep<'a> {
    fn new(piece: &'a Piece, state: State, precision: Precision) -> Self {
        Self { piece, state, precision, count: 0, annulus: Annulus::of(piece) }
    }

    fn advance(&self, root: &mut Root, probe: &Probe, sum: Complex64) {
        let at = &probe.evaluation;
        let step = correction(at.value, at.slope, (probe.point * sum).into()).into();
        let reference = (at.value.l1_norm() / at.slope.l1_norm()).max(root.stride);
        let step = safeguard(step, (probe.root, self.count), reference, 1.0);
        root.stride = step.l1_norm();
        root.point = self.annulus.confine(probe.point - probe.point * step, probe.root);
    }
}
