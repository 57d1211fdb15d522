//! Sweeps in doubles: evaluate at each estimate that still moves, judge it, and take Aberth's step.

use super::mirror::{Parting, has_mirror, reflect};
use super::movers::Movers;
use super::step::{correction, safeguard};
use super::sums::Sums;
use super::twins::Twins;
use crate::error::Result;
use crate::evaluate::{Evaluation, Evaluator, Precision, Probe, Query};
use crate::polygon::{Annulus, Piece};
use crate::proof::{Root, State};
use crate::runtime::Context;
use num_complex::Complex64;

/// The most sweeps in which no root retires: several times what a multiple root needs.
const MAX_IDLE_SWEEPS: usize = 150;

/// Looks at the evaluation for a root, and may retire it to another state.
pub type Judge<'a> = &'a (dyn Fn(&mut Root, &Evaluation<f64>) + Sync);

/// A run of sweeps over the roots in one state.
pub struct Phase<'a> {
    pub piece: &'a Piece<'a>,
    state: State,
    precision: Precision,
    annulus: Annulus,
    /// How many have been done.
    pub sweeps: usize,
    parting: Parting,
    pub twins: Twins,
    /// A root is ready for polishing after a step below this fraction of its spacing: in the first sweep, and later.
    pub last_steps: [f64; 2],
}

impl<'a> Phase<'a> {
    pub fn new(piece: &'a Piece, state: State, precision: Precision) -> Self {
        Self {
            piece,
            state,
            precision,
            annulus: Annulus::of(piece),
            sweeps: 0,
            parting: Parting::default(),
            twins: Twins::default(),
            last_steps: [0.0; 2],
        }
    }

    /// Takes the step for the root with this `index`, which is the first of `roots`. `sum` is Σ 1/(z - zⱼ). Returns
    /// how many of it and its mirror image go on.
    #[inline(always)]
    fn advance(&self, roots: &mut [Root], index: usize, probe: &Probe, sum: Complex64) -> u8 {
        let (at, sum) = (&probe.evaluation, probe.point * sum);
        let (root, newton) = (&mut roots[0], at.value.l1_norm() / at.slope.l1_norm());
        let step = correction(at.value, at.slope, sum.into()).into();
        let step = safeguard(step, (index, self.sweeps), newton.max(root.stride), 1.0);
        // The spacing is 1/n of the modulus, or less where the sum shows a close neighbour.
        if newton * sum.l1_norm().max(self.piece.degree() as f64)
            < self.last_steps[usize::from(self.sweeps > 1)]
        {
            root.state = State::Polish;
        }
        root.stride = step.l1_norm();
        root.point = self.annulus.confine(probe.point - probe.point * step, index);
        let (Root { point, stride, .. }, goes_on) = (*root, root.state == self.state);
        reflect(roots, 0);
        if goes_on
            && has_mirror(roots, 0)
            && let Some(alone) = self.parting.point(point, stride * point.l1_norm())
        {
            (roots[1].point, roots[1].is_mirror) = (self.annulus.confine(alone, index + 1), false);
            return 2;
        }
        goes_on.into()
    }

    /// Brings the twins up to date after work on the roots of these `queries`, and on their mirror images.
    fn move_twins(&self, roots: &mut [Root], queries: &[Query]) {
        if self.twins.count > 0 {
            queries
                .iter()
                .for_each(|query| self.twins.follow(roots, self.twins.leaders(query.root as usize)));
        }
    }
}

#[derive(Default)]
pub struct Sweeper {
    evaluator: Evaluator,
    movers: Movers,
    sums: Sums,
}

impl Sweeper {
    /// Must precede the work on `piece`.
    pub fn prepare(&mut self, piece: &Piece) -> Result<()> {
        self.sums.reserve(piece.degree())?;
        self.evaluator.prepare(piece)
    }

    /// The evaluation at each of `roots` that is `wanted`.
    pub fn probe(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        wanted: fn(&Root) -> bool,
        precision: Precision,
        context: &mut Context,
    ) -> Result<impl Iterator<Item = &Evaluation<f64>> + use<'_>> {
        self.movers.choose(roots, wanted)?;
        self.evaluate(piece, roots, precision, context)?;
        Ok(self.movers.queries.iter().map(|query| &self.evaluator.probes[query.probe as usize].evaluation))
    }

    fn evaluate(
        &mut self,
        piece: &Piece,
        roots: &[Root],
        precision: Precision,
        context: &mut Context,
    ) -> Result<()> {
        let point = |query: &Query| roots[query.root as usize].point;
        self.evaluator.evaluate(piece, precision, (&mut self.movers.queries, point), context)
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
        self.movers.choose(roots, |root| root.state == state && !root.is_mirror)?;
        for _ in 0..limit {
            let active = self.movers.queries.len();
            if active == 0 || idle_sweeps > MAX_IDLE_SWEEPS {
                break;
            }
            self.evaluate(piece, roots, phase.precision, context)?;
            let (probes, movers) = (&self.evaluator.probes, &mut self.movers);
            let mut retired = movers.update(roots, context, |_, query, roots| {
                judge(&mut roots[0], &probes[query.probe as usize].evaluation);
                reflect(roots, 0);
                u8::from(roots[0].state == state)
            })?;
            phase.move_twins(roots, movers.previous());
            report_sweep(state, roots, active, context)?;
            if !movers.queries.is_empty() {
                phase.sweeps += 1;
                phase.parting =
                    Parting::new(phase.sweeps, movers.queries.len(), roots.len(), phase.twins.count);
                self.sums.compute(piece, roots, &movers.queries, context)?;
                retired += movers.update(roots, context, |place, query, roots| {
                    phase.advance(
                        roots,
                        query.root as usize,
                        &probes[query.probe as usize],
                        self.sums.get(place, query),
                    )
                })?;
                phase.move_twins(roots, movers.previous());
            }
            idle_sweeps = if retired == 0 { idle_sweeps + 1 } else { 0 };
        }
        Ok(self.movers.queries.is_empty())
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
