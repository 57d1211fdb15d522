//! The rough sweeps from the caller's guesses. They serve only if each soon reaches a root of its own.
//!
//! Otherwise all start over. New starts for the poor ones alone would have to travel between the others to
//! the roots that are left, which at a high degree takes far longer than a cold solve.

use super::mirror::{pair_up, part_all};
use super::sweep::{Judge, Phase, Sweeper};
use crate::error::Result;
use crate::evaluate::{Evaluation, Precision};
use crate::number::{ROUNDOFF as U, modulus};
use crate::proof::{Root, State, mark_isolated};
use crate::runtime::Context;

/// Sweeps that all guesses get. Any that is nearer to its root than to the others converges in
/// these, and together they cost about one cold solve.
const FIRST_SWEEPS: usize = 5;
/// Where at most one guess in this many still moves after them, it gets more sweeps. These cost as much again.
const GUESSES_PER_STRAGGLER: usize = 8;
const LATER_SWEEPS: usize = 15;
/// Guesses count as a conjugate pair within this over the degree: a hundredth of the usual spacing.
const PAIRED: f64 = 0.05;

/// Tells whether the guesses have served.
pub fn follow(
    sweeper: &mut Sweeper,
    phase: &mut Phase,
    roots: &mut [Root],
    judge: Judge,
    context: &mut Context,
) -> Result<bool> {
    let piece = phase.piece;
    // Equal guesses would take equal steps, and no tree can part them.
    roots.iter_mut().for_each(|root| root.radius = U * root.point.l1_norm());
    if !are_isolated(roots) {
        return Ok(false);
    }
    if piece.is_real() {
        pair_up(roots, PAIRED / piece.degree() as f64);
    }
    let judge = |root: &mut Root, at: &Evaluation<f64>| {
        measure(root, at);
        judge(root, at);
    };
    let have_stopped = sweeper.iterate(phase, FIRST_SWEEPS, roots, &judge, context)?;
    part_all(roots);
    if !have_stopped {
        let stragglers = roots.iter().filter(|root| root.state == State::Rough).count();
        if stragglers * GUESSES_PER_STRAGGLER > roots.len()
            || !sweeper.iterate(phase, LATER_SWEEPS, roots, &judge, context)?
        {
            return Ok(false);
        }
    }
    // In the noise of doubles, a root and a poor guess look alike.
    let is_slow = |root: &Root| root.state == State::Slow;
    if roots.iter().any(is_slow) {
        let evaluations = sweeper.probe(piece, roots, is_slow, Precision::Compensated, context)?;
        roots
            .iter_mut()
            .filter(|root| is_slow(root))
            .zip(evaluations)
            .for_each(|(root, at)| measure(root, at));
    }
    Ok(are_isolated(roots))
}

/// Tests the radii, which are no proof, and forgets them.
fn are_isolated(roots: &mut [Root]) -> bool {
    mark_isolated(roots);
    roots.iter_mut().fold(true, |all, root| {
        root.radius = f64::INFINITY;
        std::mem::take(&mut root.proved) && all
    })
}

/// Sets the radius to Newton's step. That tells about how far the root is, and estimates that share one are that close.
#[inline]
fn measure(root: &mut Root, at: &Evaluation<f64>) {
    root.radius = modulus(root.point) * (at.value.l1_norm() / at.slope.l1_norm() + 4.0 * U);
}
