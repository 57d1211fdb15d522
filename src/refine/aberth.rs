//! The Ehrlich-Aberth iteration, in rising precision. Converged roots retire from it.

use super::starts;
use super::sums::Sums;
use super::verdict::{discarded, judge_fine, judge_rough};
use crate::error::Result;
use crate::evaluate::{Evaluation, Evaluator, Precision, Probe};
use crate::root::{Root, Stage};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use crate::scaling::{Annulus, Piece, spread_direction};
use crate::simd::{Cx, Lanes};
use num_complex::Complex64;

/// Sweeps in one precision, in all and without a root retiring. Simple roots need about ten, a
/// multiple root about forty, and estimates that must travel far along a curve several hundred.
const MAX_SWEEPS: usize = 2000;
const MAX_IDLE_SWEEPS: usize = 150;
/// A step is at most this many times Newton's step or the last one. Midway between two roots
/// Aberth's step is huge, and a crowd thrown far takes as many sweeps to return as it has members.
const STEP_GROWTH: f64 = 3.0;
/// Sweeps that outside estimates get before those still moving start over from the polygon.
const PATIENCE: usize = 50;
/// Every so many sweeps the steps are twisted by `TWIST`, to break symmetries that trap them.
const SWEEPS_PER_TWIST: usize = 8;
const TWIST: f64 = 0.1;
/// A relative Newton step below this over the degree ends the rough stage: the error that it
/// leaves is small enough for one compensated step to reach the last bit.
pub const POLISHABLE_STEP: f64 = 3e-5;
/// The same when nothing follows: the error left is at rounding level.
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
    pub probes: Vec<Probe>,
    sums: Sums,
}

impl Aberth {
    /// Must precede the work on `piece`.
    pub fn prepare(&mut self, piece: &Piece) -> Result<()> {
        self.sums.reserve(piece.degree())?;
        self.evaluator.prepare(piece)
    }

    /// Evaluates at the roots that `chosen` picks, into `probes`.
    pub fn probe(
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
        let degree = piece.degree() as f64;
        let small_step = if polish { POLISHABLE_STEP } else { FINAL_ROUGH_STEP } / degree;
        let mut sweep = Sweep::new(piece, Stage::Rough, Precision::Plain);
        let judge = |root: &mut Root, at: &Evaluation<f64>| judge_rough(root, at, small_step);
        if origin == Origin::Qr {
            let vet = |root: &mut Root, at: &Evaluation<f64>| {
                if discarded(at, degree) {
                    root.stage = Stage::Lost;
                } else {
                    judge(root, at);
                }
            };
            self.iterate(&mut sweep, 1, roots, vet, context)?;
            context.counts.restarted += starts::redistribute(piece, roots) as u64;
        }
        if origin != Origin::Polygon && !self.iterate(&mut sweep, PATIENCE, roots, judge, context)? {
            let moving = roots.iter_mut().filter(|root| root.stage == Stage::Rough);
            moving.for_each(|root| root.stage = Stage::Lost);
            let restarted = starts::redistribute(piece, roots);
            if origin == Origin::Qr {
                context.counts.restarted += restarted as u64;
            }
        }
        self.iterate(&mut sweep, MAX_SWEEPS, roots, judge, context).map(|_| ())
    }

    /// Takes every root on to `Stage::Settled`, if the sweeps suffice.
    pub fn polish(&mut self, piece: &Piece, roots: &mut [Root], context: &mut Context) -> Result<()> {
        for (stage, precision) in
            [(Stage::Polish, Precision::Compensated), (Stage::Careful, Precision::Careful)]
        {
            let earlier = roots.iter_mut().filter(|root| root.stage != Stage::Settled);
            if earlier.map(|root| root.stage = stage).count() == 0 {
                break;
            }
            let judge = |root: &mut Root, at: &Evaluation<f64>| judge_fine(root, at, piece.degree());
            self.iterate(&mut Sweep::new(piece, stage, precision), MAX_SWEEPS, roots, judge, context)?;
        }
        Ok(())
    }

    /// Runs up to `limit` sweeps, and tells whether the stage is then empty. `judge` may retire a
    /// root to another stage; the others take an Aberth step.
    fn iterate(
        &mut self,
        sweep: &mut Sweep,
        limit: usize,
        roots: &mut [Root],
        judge: impl Fn(&mut Root, &Evaluation<f64>),
        context: &mut Context,
    ) -> Result<bool> {
        let (piece, stage) = (sweep.piece, sweep.stage);
        self.sums.begin();
        let mut idle_sweeps = 0;
        for _ in 0..limit {
            self.probe(piece, roots, |root| root.stage == stage, sweep.precision, context)?;
            let active = self.probes.len();
            self.probes.retain(|probe| {
                let root = &mut roots[probe.root];
                judge(root, &probe.evaluation);
                root.stage == stage
            });
            report_sweep(active as f64 / roots.len() as f64, context)?;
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

/// The number of sweeps is not known ahead, so each full one closes a fifth of what is left.
fn report_sweep(share: f64, context: &mut Context) -> Result<()> {
    let done = context.progress.fraction();
    context.progress.report(done + (1.0 - done) * share / 5.0)
}

struct Sweep<'a> {
    piece: &'a Piece<'a>,
    stage: Stage,
    precision: Precision,
    count: usize,
    annulus: Annulus,
}

impl<'a> Sweep<'a> {
    fn new(piece: &'a Piece, stage: Stage, precision: Precision) -> Self {
        Self { piece, stage, precision, count: 0, annulus: Annulus::of(piece) }
    }

    fn advance(&self, root: &mut Root, probe: &Probe, sum: Complex64) {
        let step = aberth_step(&probe.evaluation, (probe.point * sum).into());
        let mut step = Complex64::from(step);
        if !step.is_finite() {
            step = spread_direction(probe.root + self.count) * TWIST;
        } else if self.count.is_multiple_of(SWEEPS_PER_TWIST) {
            step *= 1.0 + spread_direction(probe.root + self.count) * TWIST;
        }
        let at = &probe.evaluation;
        let limit = STEP_GROWTH * (at.value.l1_norm() / at.slope.l1_norm()).max(root.stride);
        if step.l1_norm() > limit {
            step *= limit / step.l1_norm();
        }
        root.stride = step.l1_norm();
        root.point = self.annulus.confine(probe.point - probe.point * step, probe.root);
    }
}

/// The relative Aberth step, given z Σ 1/(z - zⱼ).
#[inline(always)]
pub fn aberth_step<V: Lanes>(at: &Evaluation<V>, repulsion: Cx<V>) -> Cx<V> {
    at.value * (-at.value).mul_add(repulsion, at.slope).recip()
}
