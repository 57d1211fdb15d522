//! The rounds of the last stage: evaluate at the nodes, prove what the weights allow, move the nodes.

use super::distances::{Distances, Neighbourhood};
use super::iteration::Iteration;
use super::long_horner::LongHorner;
use super::node::{COARSE, Disc, FINE, Node};
use super::point::Point;
use super::proof::{self, POINT_ERROR, is_finished};
use crate::error::Result;
use crate::exact::Polynomial;
use crate::number::{ROUNDOFF as U, Wide, modulus, round_up, scale_real, spread_direction};
use crate::proof::Root;
use crate::runtime::Context;
use crate::runtime::memory::Buffer;
use num_complex::Complex64;

/// A weight is wanted to this many levels below the distance to the next node. That is all that the
/// iteration in doubles can use.
const LEVELS_BELOW_NEAREST: f64 = 56.0;
/// A weight is also wanted to this many levels below the node's modulus: six under `SINGLE_RADIUS`.
const LEVELS_BELOW_MODULUS: f64 = 70.0;
/// A value that misses its target by fewer levels is not computed again. Both targets have that room.
const SPARE_LEVELS: f64 = 3.0;
/// Nodes relatively closer than this count as equal. It is 2^-76: far below any distance that a finished
/// cluster needs, and far enough above the last bit of a node for the distance to have digits.
const TIE: f64 = 1e-23;
/// One of two equal nodes is moved by this fraction of its modulus: a little under √u, the distance at
/// which doubles leave the two estimates of a double root.
const NUDGE: f64 = 1e-9;
/// A node takes `FINE` limbs when another is relatively closer, or its step shorter, than this. `COARSE`
/// ones would leave that distance only 16 bits.
const FINE_DISTANCE: f64 = 1e-10;
/// The most that the discs may blur a product, as `Node::correction_error` assumes. The worst of them
/// become nodes to keep it so.
const MAX_BLUR: f64 = 1.0 / 16.0;
/// A finished node becomes a disc if others are this many radii away. It then adds a millionth to their
/// blur, so thousands of discs stay far below `MAX_BLUR`.
const RETIRING_DISTANCE: f64 = 1e6;
/// Rounds in which every unproved node is short of precision, before they are given up. A few more
/// rounds still tighten the radii that are returned; the value is not critical.
const STARVED_ROUNDS: usize = 8;
/// Finished nodes rest, but the weights of a finished cluster can keep a neighbour from its proof. So
/// after this many rounds in which none has finished, all move. Simple roots finish in fewer.
const IDLE_ROUNDS: usize = 4;
/// A weight this many times a node's step and its distance to the next shows a surplus node. In a
/// cluster that has the right number, the three are about equal.
const TRAPPED_WEIGHT: f64 = 1e6;
/// The most rounds: in all, and more for each node. That is far more than any input has taken: a cluster
/// takes a round for each member, and a start at the wrong level one for each thirty levels.
const MAX_ROUNDS: (usize, usize) = (500, 4);

/// Refines and proves the `roots` of `p` that are not `proved`, in at most `max_bits`. Tells whether
/// all were finished. Each gets a true radius in any case.
pub fn finish(p: &Polynomial, roots: &mut [Root], max_bits: u64, context: &mut Context) -> Result<bool> {
    let mut secular = Secular::new(p, roots, max_bits)?;
    let (count, mut starved_rounds) = (secular.nodes.len(), 0);
    let (mut fewest_left, mut idle_rounds) = (count, 0);
    let mut rounds = 0..MAX_ROUNDS.0 + MAX_ROUNDS.1 * count;
    let finished = loop {
        let starved = secular.prove(context)?;
        let left = secular.nodes.iter().filter(|node| !is_finished(node)).count();
        context.progress.report(1.0 - left as f64 / count as f64)?;
        starved_rounds += usize::from(starved);
        if left == 0 || starved_rounds > STARVED_ROUNDS || rounds.next().is_none() {
            break left == 0;
        }
        idle_rounds = if left < fewest_left { 0 } else { idle_rounds + 1 };
        fewest_left = fewest_left.min(left);
        secular.improve(roots, idle_rounds >= IDLE_ROUNDS, context)?;
    };
    secular.discs_of_nodes(context)?.for_each(|disc| land(disc, &mut roots[disc.root]));
    Ok(finished)
}

/// Gives true radii to the `roots` of `p` that are not `proved`, and leaves them where they are.
pub fn enclose(p: &Polynomial, roots: &mut [Root], max_bits: u64, context: &mut Context) -> Result<()> {
    let mut secular = Secular::new(p, roots, max_bits)?;
    secular.prove(context)?;
    for disc in secular.discs_of_nodes(context)? {
        let root = &mut roots[disc.root];
        let radius = round_up(disc.radius + modulus(disc.centre.to(point_of(root))));
        root.set_radius(scale_real(radius, disc.centre.exponent - root.exponent));
    }
    Ok(())
}

fn point_of(root: &Root) -> Point {
    Point::new(root.point, Complex64::ZERO, root.exponent)
}

/// Rounds a disc. A part that may be zero, and is below the last bit of the other, becomes zero.
/// A crowded root keeps no bits below that last one, so that roots which only they part are one value.
fn land(disc: Disc, root: &mut Root) {
    let Point { high, low, exponent } = disc.centre;
    let larger = high.re.abs().max(high.im.abs());
    let spacing = larger.next_up() - larger;
    let snapped = |part: f64| match part {
        _ if disc.crowded => (part / spacing).round() * spacing,
        _ if part.abs() <= disc.radius.min(U * larger) => 0.0,
        _ => part,
    };
    (root.point, root.exponent) = (Complex64::new(snapped(high.re), snapped(high.im)), exponent);
    root.set_radius(round_up(disc.radius + modulus(high - root.point + low)));
}

struct Secular {
    horner: LongHorner,
    leading: Wide,
    max_bits: f64,
    degree: usize,
    /// A bound on the relative rounding error of a weight: 2u for each distance, and √5 u to multiply.
    rounding: f64,
    nodes: Vec<Node>,
    discs: Vec<Disc>,
    distances: Distances,
    iteration: Iteration,
}

impl Secular {
    fn new(p: &Polynomial, roots: &[Root], max_bits: u64) -> Result<Self> {
        let (mut nodes, mut discs, horner) = (Vec::new(), Vec::new(), LongHorner::new(p)?);
        let (lowest, highest) = horner.polygon.level_bounds();
        for (index, root) in roots.iter().enumerate() {
            let centre = point_of(root);
            if root.proved {
                let radius = scale_real(root.radius, root.exponent - centre.exponent);
                discs.try_push(Disc { root: index, centre, radius, crowded: false })?;
            } else {
                nodes.try_push(Node::new(index, confined(centre, lowest, highest), COARSE))?;
            }
        }
        Ok(Self {
            horner,
            leading: p.rounded(p.degree()),
            max_bits: max_bits as f64,
            degree: p.degree(),
            rounding: 5.0 * U * (p.degree() + 4) as f64,
            nodes,
            discs,
            distances: Distances::default(),
            iteration: Iteration::default(),
        })
    }

    /// Sets the weights and the discs that they prove. Tells whether the limit on the precision has
    /// held back every node that is not finished.
    fn prove(&mut self, context: &mut Context) -> Result<bool> {
        while !self.multiply_distances(context)? {}
        let Self { horner, nodes, rounding, .. } = self;
        let floor = |node: &Node| horner.polygon.largest_term(node.point.level()) - self.max_bits;
        for node in nodes.iter_mut() {
            let below_modulus = node.point.size().log2() - LEVELS_BELOW_MODULUS;
            let length =
                below_modulus.min(node.nearest.log2() - LEVELS_BELOW_NEAREST) + node.point.exponent as f64;
            node.target_level = floor(node).max(node.product.level() + length);
            let bits = self.max_bits - (node.target_level - floor(node));
            context.counts.bits = context.counts.bits.max(bits.ceil() as u64);
        }
        horner.evaluate(nodes, |node| node.error_level > node.target_level + SPARE_LEVELS, context)?;
        for node in nodes.iter_mut() {
            node.weight = node.value.over(node.product);
            node.noise = (node.error_level - node.product.level() - node.point.exponent as f64).exp2();
            (node.offset, node.in_cluster) = (Complex64::ZERO, false);
        }
        let rounding = *rounding;
        let note = |node: &mut Node, around: Neighbourhood| {
            node.proved = proof::single(node, around.crowding, rounding)
        };
        self.distances.run(nodes, |node| node.bound(rounding), std::iter::empty(), note, context)?;
        proof::clusters(nodes, rounding, context)?;
        Ok(nodes.iter().all(|node| is_finished(node) || node.target_level <= floor(node)))
    }

    /// Sets the products, and tells whether they serve. If not, parts the nodes that are equal and
    /// recalls the discs that are in the way.
    fn multiply_distances(&mut self, context: &mut Context) -> Result<bool> {
        let Self { nodes, discs, leading, .. } = self;
        sort_by_tier(nodes);
        let note = |node: &mut Node, around: Neighbourhood| {
            (node.product, node.nearest, node.blur) =
                (around.product.times(*leading), around.nearest, around.crowding);
        };
        let rounded = |point: Point| POINT_ERROR * point.high.l1_norm();
        let further = discs.iter().map(|disc| (disc.centre, disc.radius + rounded(disc.centre)));
        self.distances.run(nodes, |node| rounded(node.point), further, note, context)?;
        let mut serve = true;
        for index in 0..nodes.len() {
            let Node { point, nearest, blur, root, .. } = nodes[index];
            if nearest > TIE * point.size() && blur < MAX_BLUR {
                continue;
            }
            serve = false;
            let share =
                |disc: &Disc| disc.centre.length_for(disc.radius, point) / modulus(point.to(disc.centre));
            let worst = discs.iter().map(share).fold(0.0, f64::max);
            if nearest <= TIE * point.size() || discs.is_empty() {
                nodes[index].move_to(point.plus(spread_direction(root) * NUDGE * point.size()), FINE);
            } else if worst * discs.len() as f64 >= MAX_BLUR / 4.0 {
                for disc in discs.extract_if(.., |disc| 8.0 * share(disc) >= worst) {
                    nodes.try_push(Node { recalled: true, ..Node::new(disc.root, disc.centre, FINE) })?;
                }
            }
            context.progress.poll()?;
        }
        Ok(serve)
    }

    /// Moves the unfinished nodes, or all if the work has `stalled`, and retires finished ones into `roots`.
    fn improve(&mut self, roots: &mut [Root], stalled: bool, context: &mut Context) -> Result<()> {
        sort_by_tier(&mut self.nodes);
        self.iteration.run(&mut self.nodes, |node| stalled || !is_finished(node), self.degree, context)?;
        if stalled {
            eject_surplus(&mut self.nodes);
        }
        let retires = |node: &mut Node| {
            let apart = |disc: Disc| RETIRING_DISTANCE * disc.radius < node.nearest;
            is_finished(node) && !node.recalled && !node.in_cluster && node.proved.is_some_and(apart)
        };
        for disc in self.nodes.extract_if(.., retires).filter_map(|node| node.proved) {
            land(disc, &mut roots[disc.root]);
            self.discs.try_push(disc)?;
        }
        let relative_step = |node: &Node| node.offset.l1_norm() / node.point.size();
        let others_are_far = self.nodes.iter().any(|node| relative_step(node) > FINE_DISTANCE);
        let (lowest, highest) = self.horner.polygon.level_bounds();
        for node in &mut self.nodes {
            // Once fine, always: a cluster that coarse limbs made equal must not be rounded again.
            let close = node.limbs == FINE || node.nearest < FINE_DISTANCE * node.point.size();
            let step = relative_step(node);
            // A node at its rounding error waits, with its value, until the others let it be proved.
            if step > 0.0 && (close || !others_are_far || step > 32.0 * U) {
                let limbs = if close || !others_are_far { FINE } else { COARSE };
                node.move_to(confined(node.point.plus(node.offset), lowest, highest), limbs);
            }
        }
        Ok(())
    }

    /// Follows `prove`.
    fn discs_of_nodes(&mut self, context: &mut Context) -> Result<impl Iterator<Item = Disc>> {
        if self.nodes.iter().any(|node| node.proved.is_none()) {
            proof::enclose_all(
                &mut self.nodes,
                self.rounding,
                self.horner.polygon.level_bounds().1,
                context,
            )?;
        }
        Ok(self.nodes.iter().filter_map(|node| node.proved))
    }
}

/// A cluster can draw more nodes than it has roots. Their weights then stay as long as the way to
/// the roots that lack a node, while they close in until the secular form is all cancellation. So
/// the one whose weight is most out of proportion is thrown that far.
fn eject_surplus(nodes: &mut [Node]) {
    let reach = |node: &Node| modulus(node.correction()).min(node.point.size() / 2.0);
    let excess = |node: &Node| reach(node) / node.nearest.max(node.offset.l1_norm());
    let trapped = nodes.iter_mut().filter(|node| excess(node) > TRAPPED_WEIGHT);
    if let Some(node) = trapped.max_by(|a, b| excess(a).total_cmp(&excess(b))) {
        node.offset = spread_direction(node.root) * reach(node);
    }
}

fn sort_by_tier(nodes: &mut [Node]) {
    nodes.sort_unstable_by_key(|node| (node.point.exponent, node.root));
}

/// The point, or if it is not between these levels, one in its direction that nearly is.
fn confined(point: Point, lowest: f64, highest: f64) -> Point {
    let excess = (point.level() - point.level().clamp(lowest, highest)) as i64;
    if excess == 0 { point } else { Point::new(point.high, point.low, point.exponent - excess) }
}
