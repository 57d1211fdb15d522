//! Sweeps in doubles: evaluate at each estimate that still moves, judge it, and take Aberth's step.

use super::mirror::{has_mirror, parting_point, reflect};
use super::step::{correction, safeguard};
use super::sums::Sums;
use crate::error::Result;
use crate::evaluate::{Evaluation, Evaluator, Precision, Probe};
use crate::polygon::{Annulus, Piece};
use crate::proof::{Root, State};
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// The most sweeps in which no root retires: several times what a multiple root needs.
const MAX_IDLE_SWEEPS: usize = 150;

/// Looks at the evaluation for a root, and may retire it to another state.
pub type Judge<'a> = &'a dyn Fn(&mut Root, &Evaluation<f64>);

/// A run of sweeps over the roots in one state.
pub struct Phase<'a> {
    pub piece: &'a Piece<'a>,
    state: State,
    precision: Precision,
    annulus: Annulus,
    /// How many have been done.
    pub sweeps: usize,
    /// A root is ready for polishing after a step below this fraction of its spacing.
    pub last_step: f64,
}

impl<'a> Phase<'a> {
    pub fn new(piece: &'a Piece, state: State, precision: Precision) -> Self {
        Self { piece, state, precision, annulus: Annulus::of(piece), sweeps: 0, last_step: 0.0 }
    }

    /// Takes the step for the root of `probe`. `sum` is Σ 1/(z - zⱼ).
    fn advance(&self, roots: &mut [Root], probe: &Probe, sum: Complex64) {
        let (at, index, sum) = (&probe.evaluation, probe.root, probe.point * sum);
        let (root, newton) = (&mut roots[index], at.value.l1_norm() / at.slope.l1_norm());
        let step = correction(at.value, at.slope, sum.into()).into();
        let step = safeguard(step, (index, self.sweeps), newton.max(root.stride), 1.0);
        // The spacing is 1/n of the modulus, or less where the sum shows a close neighbour.
        if newton * sum.l1_norm().max(self.piece.degree() as f64) < self.last_step {
            root.state = State::Polish;
        }
        root.stride = step.l1_norm();
        root.point = self.annulus.confine(probe.point - probe.point * step, index);
        let Root { point, stride, state, .. } = *root;
        reflect(roots, index);
        if has_mirror(roots, index)
            && state == self.state
            && let Some(alone) = parting_point(point, stride * point.l1_norm(), self.sweeps)
        {
            (roots[index + 1].point, roots[index + 1].is_mirror) =
                (self.annulus.confine(alone, index + 1), false);
        }
    }
}

#[derive(Default)]
pub struct Sweeper {
    evaluator: Evaluator,
    probes: Vec<Probe>,
    sums: Sums,
}

impl Sweeper {
    /// Must precede the work on `piece`.
    pub fn prepare(&mut self, piece: &Piece) -> Result<()> {
        self.sums.reserve(piece.degree())?;
        self.evaluator.prepare(piece)
    }

    /// Evaluates at the roots that `chosen` picks.
    pub fn probe(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        chosen: impl Fn(&Root) -> bool,
        precision: Precision,
        context: &mut Context,
    ) -> Result<&[Probe]> {
        self.probes.reset(roots.len())?;
        let chosen = roots.iter().enumerate().filter(|(_, root)| chosen(root));
        self.probes.extend(chosen.map(|(index, root)| Probe::new(index, root.point)));
        if !self.probes.is_empty() {
            self.evaluator.evaluate(piece, precision, &mut self.probes, context)?;
        }
        Ok(&self.probes)
    }

    /// Runs up to `limit` sweeps, and tells whether all roots have then left the state of the `phase`.
    pub fn iterate(
        &mut self,
        phase: &mut Phase,
        limit: usize,
        roots: &mut [Root],
        judge: Judge,
        context: &mut Context,
    ) -> Result<bool> {
        let (piece, state, mut idle_sweeps) = (phase.piece, phase.state, 0);
        self.sums.begin();
        for _ in 0..limit {
            let moves = |root: &Root| root.state == state && !root.is_mirror;
            let active = self.probe(piece, roots, moves, phase.precision, context)?.len();
            self.probes.retain(|probe| {
                judge(&mut roots[probe.root], &probe.evaluation);
                reflect(roots, probe.root);
                roots[probe.root].state == state
            });
            report_sweep(state, roots, active, context)?;
            if self.probes.is_empty() {
                return Ok(true);
            }
            idle_sweeps = if self.probes.len() == active { idle_sweeps + 1 } else { 0 };
            if idle_sweeps > MAX_IDLE_SWEEPS {
                break;
            }
            phase.sweeps += 1;
            let sums = self.sums.compute(piece, roots, &self.probes, context)?;
            for (probe, &sum) in self.probes.iter().zip(sums) {
                phase.advance(roots, probe, sum);
                idle_sweeps *= usize::from(roots[probe.root].state == state);
            }
        }
        Ok(roots.iter().all(|root| root.state != state))
    }
}

/// The number of rough sweeps is not known ahead, so each closes a part of what is left: a fifth while all
/// roots are `active`, and up to a half as they retire. Polishing counts the roots that have a small
/// radius, and leaves the others' share to the last stage.
fn report_sweep(state: State, roots: &[Root], active: usize, context: &mut Context) -> Result<()> {
    let (done, count) = (context.progress.fraction(), roots.len() as f64);
    context.progress.report(match state {
        _ if !context.progress.is_watched() => done,
        State::Polish => roots.iter().filter(|root| root.is_accurate()).count() as f64 / count,
        _ => done + (1.0 - done) * (0.5 - 0.3 * active as f64 / count),
    })
}
