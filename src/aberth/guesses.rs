//! The rough sweeps from the caller's guesses. They serve only if each soon reaches a root of its own.
//!
//! Otherwise all start over. New starts for the poor ones alone would have to travel between the others to
//! the roots that are left, which at a high degree takes far longer than a cold solve.

use super::mirror::{pair_up, part_all};
use super::retire::DISCARDED_STEP;
use super::sweep::{Judge, Phase, Sweeper};
use crate::error::Result;
use crate::evaluate::{Evaluation, Precision};
use crate::number::{ROUNDOFF as U, modulus};
use crate::proof::{Root, State, mark_isolated};
use crate::runtime::Context;

/// The sweeps go on only while at most one guess in this many is behind.
const GUESSES_PER_STRAGGLER: usize = 8;
/// Sweeps that all guesses get. One is too few to tell a coarse step along a path from random points.
const FIRST_SWEEPS: usize = 2;
/// Sweeps that follow. A guess that is nearer to its root than to the others has then converged.
const USUAL_SWEEPS: usize = 3;
/// The stragglers get these, which cost about one cold solve.
const LAST_SWEEPS: usize = 15;
/// Where the slope is noise too, Newton's step may look far too short. It counts as at least this over the degree. Roots
/// so ill-conditioned lie further apart, unless they are multiple.
const BLIND_STEP: f64 = 0.1;
/// Guesses count as a conjugate pair within this over the degree: a hundredth of the usual spacing.
const PAIRED: f64 = 0.05;

/// Tells whether each guess has reached a root of its own.
pub fn follow(
    sweeper: &mut Sweeper,
    phase: &mut Phase,
    roots: &mut [Root],
    judge: Judge,
    context: &mut Context,
) -> Result<bool> {
    let (piece, degree) = (phase.piece, phase.piece.degree() as f64);
    // Equal guesses would take equal steps, and their sums would take quadratic time even in a tree.
    roots.iter_mut().for_each(|root| root.radius = U * root.point.l1_norm());
    if !are_isolated(roots) {
        return Ok(false);
    }
    if piece.is_real() {
        pair_up(roots, PAIRED / degree);
    }
    let judge = |root: &mut Root, at: &Evaluation<f64>| {
        measure(root, at);
        judge(root, at);
    };
    let mut have_stopped = sweeper.iterate(phase, FIRST_SWEEPS, roots, &judge, context)?;
    // At first a guess is behind if it is no better than a random point, and later if it moves at all.
    for (sweeps, poor_step) in [(USUAL_SWEEPS, DISCARDED_STEP / degree), (LAST_SWEEPS, 0.0)] {
        let is_behind =
            |root: &&Root| root.state == State::Rough && root.radius > poor_step * modulus(root.point);
        if have_stopped || roots.iter().filter(is_behind).count() * GUESSES_PER_STRAGGLER > roots.len() {
            break;
        }
        have_stopped = sweeper.iterate(phase, sweeps, roots, &judge, context)?;
    }
    if !have_stopped {
        return Ok(false);
    }
    part_all(roots);
    // In the noise of doubles, a root and a poor guess look alike.
    let is_slow = |root: &Root| root.state == State::Slow;
    if roots.iter().any(is_slow) {
        let evaluations = sweeper.probe(piece, roots, is_slow, Precision::Compensated, context)?;
        for (root, at) in roots.iter_mut().filter(|root| is_slow(root)).zip(evaluations) {
            measure(root, at);
            // The slope is noise: its usual error is about 1/n of its bound.
            if at.slope.l1_norm() * degree < at.slope_error {
                root.radius = root.radius.max(modulus(root.point) * BLIND_STEP / degree);
            }
        }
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
