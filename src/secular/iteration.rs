//! Aberth's iteration on the secular form, in working precision.
//!
//! The estimate of root i is xᵢ = bᵢ + δ. With its own pole multiplied out, p is a multiple of
//!
//! ```text
//!   f(x) · Π (x - bⱼ),      f = Wᵢ + δ (1 + Σ Wⱼ/(x - bⱼ)),      over j ≠ i.
//! ```

use super::distances::{gap, if_own};
use super::node::Node;
use crate::aberth::safeguard;
use crate::error::Result;
use crate::number::{ROUNDOFF as U, modulus, scale_complex, scale_real, spread_direction};
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};
use crate::simd::{Cx, Lanes, MAX_WIDTH, dispatch};
use num_complex::Complex64;

/// The most sweeps in a round. A cluster shrinks into the noise in twenty. Estimates that travel further go on in the next round.
const MAX_SWEEPS: usize = 48;
/// An estimate stays within this factor of its node's modulus, where the tier's units serve:
/// it is 30 of the tier's 200 levels.
const REACH: f64 = 1e9;
/// The whole form is scaled down until no weight is more levels than this above its node,
/// so that the sums stay within the range of doubles.
const HEAVIEST: f64 = 200.0;
/// A relative step below this over the number of nodes ends the work on an estimate. The members
/// of a cluster that take such steps are within a thousandth of an ulp.
const LAST_STEP: f64 = U / 512.0;

/// A node in the units of the tier at hand.
#[derive(Clone, Copy, Default)]
struct Pole {
    high: Complex64,
    low: Complex64,
    offset: Complex64,
    weight: Complex64,
    /// The uncertainty of `weight`.
    noise: f64,
}

struct Mover {
    index: usize,
    offset: Complex64,
    /// The length of the last step.
    stride: f64,
    done: bool,
}

/// Over j ≠ i: Σ Wⱼ/(x - bⱼ), minus its derivative, Σ 1/(x - bⱼ), Σ 1/(x - xⱼ), and the noise of the first.
type Sums = [Complex64; 5];

#[derive(Default)]
pub struct Iteration {
    poles: Vec<Pole>,
    movers: Vec<Mover>,
}

impl Iteration {
    /// Sets the offsets of the nodes that `moves` picks. The nodes are sorted by tier.
    pub fn run(
        &mut self,
        nodes: &mut [Node],
        moves: impl Fn(&Node) -> bool,
        degree: usize,
        context: &mut Context,
    ) -> Result<()> {
        let Self { poles, movers } = self;
        let heaviest =
            nodes.iter().map(|node| node.weight.level() - node.point.level()).fold(HEAVIEST, f64::max);
        let (scale, backend) = ((heaviest - HEAVIEST) as i64, context.backend);
        // The typical rounding error of a weight, not a bound.
        let rounding = U * (2.0 + (degree as f64).sqrt());
        movers.reset(nodes.len())?;
        let mover = |index| Mover { index, offset: Complex64::ZERO, stride: 0.0, done: false };
        movers.extend((0..nodes.len()).filter(|&index| moves(&nodes[index])).map(mover));
        for sweep in 1..=MAX_SWEEPS {
            for movers in
                movers.chunk_by_mut(|a, b| nodes[a.index].point.exponent == nodes[b.index].point.exponent)
            {
                let tier = nodes[movers[0].index].point.exponent;
                poles.assign(nodes.iter().map(|node| {
                    let point = node.point.seen_from(tier);
                    let (shift, weight) =
                        (node.point.exponent - point.exponent, node.weight.at(point.exponent + scale));
                    let noise = rounding * weight.l1_norm() + scale_real(node.noise, shift - scale);
                    Pole {
                        high: point.high,
                        low: point.low,
                        offset: scale_complex(node.offset, shift),
                        weight,
                        noise,
                    }
                }))?;
                let (constant, terms) = (scale_real(1.0, -scale), movers.len() * poles.len());
                let work = |movers: &mut [Mover]| {
                    for movers in movers.chunks_mut(backend.width()) {
                        let sums = dispatch!(backend, |zero| sum(zero, movers, poles));
                        for (mover, sums) in movers.iter_mut().zip(sums) {
                            mover.advance(&poles[mover.index], constant, sums, sweep, poles.len());
                        }
                    }
                };
                threads::for_each(
                    context,
                    terms,
                    movers.chunks_mut(threads::points_per_task(poles.len())),
                    work,
                )?;
            }
            movers.iter().for_each(|mover| nodes[mover.index].offset = mover.offset);
            movers.retain(|mover| !mover.done);
        }
        Ok(())
    }
}

impl Mover {
    fn advance(&mut self, pole: &Pole, constant: f64, sums: Sums, sweep: usize, count: usize) {
        let [sum, minus_slope, poles, estimates, noise] = sums;
        let (delta, rest) = (self.offset, sum + constant);
        let value = pole.weight + delta * rest;
        if value.l1_norm() <= 2.0 * (pole.noise + delta.l1_norm() * (noise.re + U * constant)) {
            self.done = true;
            return;
        }
        let of_form = (rest - delta * minus_slope) * recip(value);
        let inverse_newton = of_form + poles;
        // Beside a node that has not moved, both sums are huge and equal, and would swallow the rest.
        let (step, size) = (recip(of_form + (poles - estimates)), modulus(pole.high));
        let reference = self.stride.max(1.0 / inverse_newton.l1_norm());
        let step = safeguard(step, (self.index, sweep), reference, delta.l1_norm().max(U * size));
        (self.offset, self.stride) = (delta - step, step.l1_norm());
        self.done = self.stride * count as f64 <= LAST_STEP * size;
        let reached = modulus(pole.high + self.offset) / size;
        if reached > REACH {
            (self.offset, self.done) = (self.offset * (REACH / reached), true);
        } else if reached < 1.0 / REACH {
            (self.offset, self.done) = (spread_direction(self.index) * (size / REACH) - pole.high, true);
        }
    }
}

#[inline(always)]
fn sum<V: Lanes>(zero: V, movers: &[Mover], poles: &[Pole]) -> [Sums; MAX_WIDTH] {
    let b = [
        Cx::gather_by(zero, movers, |mover| poles[mover.index].high),
        Cx::gather_by(zero, movers, |mover| poles[mover.index].low),
    ];
    let delta = Cx::gather_by(zero, movers, |mover| mover.offset);
    let own = Cx::gather_by(zero, movers, |mover| (mover.index as f64).into()).re;
    let (one, mut index, mut sums) = (zero.splat(1.0), zero, [Cx::real(zero); 5]);
    for pole in poles {
        let to_pole = gap(b, pole.high, pole.low) + delta;
        let to_estimate = to_pole - Cx::splat(zero, pole.offset);
        let (pole_square, estimate_square) = (to_pole.norm_sqr(), to_estimate.norm_sqr());
        let shared = if_own(own, index, zero, one / (pole_square * estimate_square));
        let inverse = to_pole.conj().scale(shared * estimate_square);
        let term = inverse * Cx::splat(zero, pole.weight);
        sums[0] = sums[0] + term;
        sums[1] = term.mul_add(inverse, sums[1]);
        sums[2] = sums[2] + inverse;
        sums[3] = to_estimate.conj().scale_add(shared * pole_square, sums[3]);
        sums[4].re = inverse.l1_norm().mul_add(zero.splat(pole.noise), sums[4].re);
        index = index + one;
    }
    let mut by_lane = [Sums::default(); MAX_WIDTH];
    for (which, sum) in sums.into_iter().enumerate() {
        let mut values = [Complex64::ZERO; MAX_WIDTH];
        sum.scatter(&mut values);
        by_lane.iter_mut().zip(values).for_each(|(sums, value)| sums[which] = value);
    }
    by_lane
}

/// `finv`, without its slow `hypot`.
fn recip(value: Complex64) -> Complex64 {
    let size = modulus(value);
    value.conj() / size / size
}
